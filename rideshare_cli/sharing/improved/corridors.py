"""A traveller's corridor: the hops and changes usable within their window and limits."""

from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled, compiled_inner, int_list
from ...model.timetable.changes import NEVER
from ...model.timetable.timetable import Ints
from ...routing.transit.onward import Onward, soonest_s
from ...routing.transit.queries import Starts
from ...routing.transit.scan import Int32s, Scan, catchable
from ...routing.transit.searches import Prospect
from ..terms import Terms


class Corridor(NamedTuple):
    """A graph whose node is a hop, ridden after so many changes.

    Every journey within the limits is a path, though not the reverse.
    """

    hops: Ints
    changes: Ints
    vehicle: Int32s
    leaves_s: Ints  # when to set out to board here first; minus NEVER where that will not do
    access_s: Ints
    arrives_s: Int32s  # at the hop's end
    egress_s: Int32s  # the walk to the destination on alighting here, or NEVER
    soonest_s: Ints  # the earliest that any journey through here ends
    edge_starts: Ints
    heads: Ints
    walk_s: Ints  # along each edge
    backwards: Ints  # the nodes, each after all that it leads to
    deadline_s: int


def corridor_of(prospect: Prospect, terms: Terms) -> Corridor:
    limits = prospect.until_s, terms.limit_s, terms.most_changes
    return _explore(prospect.scan, prospect.table, prospect.starts, *limits)


@compiled
def _explore(
    scan: Scan, table: Onward, starts: Starts, deadline_s: int, limit_s: int, most_changes: int
) -> Corridor:
    """Last departure first, so that each node is met with its most lenient deadline."""
    node_of = np.full((most_changes + 1, len(table.egress_s)), -1, np.int32)
    ranks, changes, edge_starts, heads, walks_s = (
        int_list(),
        int_list(),
        [0],
        int_list(),
        int_list(),
    )

    def node(rank: int, made: int) -> int:
        if node_of[made, rank] < 0:
            node_of[made, rank] = len(ranks)
            ranks.append(rank)
            changes.append(made)
        return int(node_of[made, rank])

    for start in range(len(starts.boards) - 1, -1, -1):
        until_s = min(deadline_s, starts.leaves_s[start] + limit_s)
        if soonest_s(table, starts.boards[start], most_changes) <= until_s:
            node(starts.boards[start], 0)
        while len(edge_starts) <= len(ranks):
            rank, made = ranks[len(edge_starts) - 1], changes[len(edge_starts) - 1]
            for stay in range(scan.stay_starts[rank], scan.stay_starts[rank + 1]):
                if soonest_s(table, scan.stays[stay], most_changes - made) <= until_s:
                    heads.append(node(scan.stays[stay], made))
                    walks_s.append(0)
            gate = scan.gate_out[rank]
            first, end = scan.edges_out.starts[gate], scan.edges_out.starts[gate + 1]
            for edge in range(first, end if made < most_changes else first):
                slot, last = catchable(scan, rank, edge)
                while slot < last and scan.departures.time_s[slot] <= until_s:
                    other, slot = scan.departures.rank[slot], slot + 1
                    if _leads_on(scan, table, rank, other, most_changes - made - 1, until_s):
                        heads.append(node(other, made + 1))
                        walks_s.append(scan.edges_out.walk_s[edge])
            edge_starts.append(len(heads))

    own, made_at = np.array(ranks, np.int64), np.array(changes, np.int64)
    leaves_s, access_s = np.full(len(own), -NEVER), np.zeros(len(own), np.int64)
    for start, board in enumerate(starts.boards):
        until_s = min(deadline_s, starts.leaves_s[start] + limit_s)
        if soonest_s(table, board, most_changes) <= until_s:
            leaves_s[node(board, 0)] = starts.leaves_s[start]
            access_s[node(board, 0)] = starts.access_s[start]
    return Corridor(
        hops=scan.hop[own],
        changes=made_at,
        vehicle=scan.vehicle[own],
        leaves_s=leaves_s,
        access_s=access_s,
        arrives_s=scan.arrives_s[own],
        egress_s=table.egress_s[own],
        soonest_s=np.array(
            [soonest_s(table, own[n], most_changes - made_at[n]) for n in range(len(own))], np.int64
        ),
        edge_starts=np.array(edge_starts, np.int64),
        heads=np.array(heads, np.int64),
        walk_s=np.array(walks_s, np.int64),
        backwards=np.argsort(-(made_at * len(scan.hop) + own)),
        deadline_s=deadline_s,
    )


@compiled_inner
def _leads_on(scan: Scan, table: Onward, rank: int, other: int, left: int, until_s: int) -> bool:
    in_time = soonest_s(table, other, left) <= until_s
    return bool(in_time and scan.vehicle[other] != scan.vehicle[rank])
