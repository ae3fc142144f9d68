"""The best way on to a destination from every hop, with at most so many changes.

The search works backwards in rounds, each of which allows one more change. A way's *label* is one
number, which orders ways by arrival, then by walking, then by fare. A way with more changes
replaces one with fewer only if it arrives sooner.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled, compiled_inner, record
from ...model.timetable.changes import NEVER
from ...model.timetable.timetable import Bools, Ints
from .scan import FARE_PARTS, Int32s, Scan, catchable

NO_WAY = 1 << 62
_ARRIVAL, _WALK = 42, 26  # the bits at which these start
RIDE = record([("board", np.int32), ("alight", np.int32)])  # calls of one vehicle
#: A journey, by the rank of its first hop. Each of the other fields is for the whole journey.
WAY = record([
    *((name, np.int64) for name in ("board", "changes", "leaves_s", "arrives_s", "walk_s")),
    ("fare_s", np.float64),
])  # fmt: skip


class Onward(NamedTuple):
    """The arrays are by rank."""

    labels: Ints  # a row for each number of changes; more would not help, or are not allowed
    egress_s: Int32s  # the walk to the destination on alighting, or NEVER


@compiled
def onward(scan: Scan, ends: Ints, walks_s: Ints, most_changes: int) -> Onward:
    count = len(scan.hop)
    egress_s, alighting = np.full(count, NEVER, np.int32), np.full(count, NO_WAY)
    for number, end in enumerate(ends):
        egress_s[end] = walks_s[number]
        alighting[end] = _label(scan.arrives_s[end] + walks_s[number], walks_s[number])
    rows = [np.full(count, NO_WAY)]
    improved = np.zeros(len(scan.departures.starts), np.bool_)
    for changes in range(most_changes + 1):
        row = rows[-1].copy()
        improved[:] = False
        if not _ride_back(scan, alighting, row, improved) and changes:
            break
        if changes < most_changes:
            _change_back(scan, improved, rows[-1], row, alighting)
        rows.append(row)
    labels = np.empty((len(rows) - 1, count), np.int64)
    for changes in range(len(labels)):
        row = rows[changes + 1]
        for rank in range(count):
            labels[changes, rank] = row[rank]
    return Onward(labels, egress_s)


@compiled_inner
def _ride_back(scan: Scan, alighting: Ints, row: Ints, improved: Bools) -> bool:
    """Lowers the row's labels, and marks the gates in at which any fell."""
    any_improved = False
    for rank in range(len(row) - 1, -1, -1):
        label = alighting[rank]
        for stay in range(scan.stay_starts[rank], scan.stay_starts[rank + 1]):
            label = min(label, row[scan.stays[stay]])
        if label >> _ARRIVAL < row[rank] >> _ARRIVAL:
            row[rank] = label + scan.fare[rank]
            any_improved = improved[scan.gate_in[rank]] = True
    return any_improved


@compiled_inner
def _change_back(scan: Scan, improved: Bools, old: Ints, row: Ints, alighting: Ints) -> None:
    """Offers the newly improved departures to the arrivals that can catch them."""
    departures, arrivals, edges = scan.departures, scan.arrivals, scan.edges_in
    for gate in range(len(improved)):
        if not improved[gate]:
            continue
        low, high = departures.starts[gate], departures.starts[gate + 1] - 1
        while row[departures.rank[high]] == old[departures.rank[high]]:
            high -= 1
        for edge in range(edges.starts[gate], edges.starts[gate + 1]):
            other, seconds = edges.gate[edge], edges.seconds[edge]
            best, slot, walking = NO_WAY, high, _label(0, edges.walk_s[edge])
            for place in range(arrivals.starts[other + 1] - 1, arrivals.starts[other] - 1, -1):
                while slot >= low and departures.time_s[slot] >= arrivals.time_s[place] + seconds:
                    best, slot = min(best, row[departures.rank[slot]]), slot - 1
                rank = arrivals.rank[place]
                alighting[rank] = min(alighting[rank], best + walking)


@compiled_inner
def _label(arrives_s: int, walk_s: int) -> int:
    label: Any = (np.int64(arrives_s) << _ARRIVAL) + (np.int64(walk_s) << _WALK)
    return label  # type: ignore[no-any-return]


@compiled_inner
def _label_at(table: Onward, rank: int, changes: int) -> int:
    return table.labels[min(changes, len(table.labels) - 1), rank]  # type: ignore[no-any-return]


@compiled_inner
def soonest_s(table: Onward, rank: int, changes: int) -> int:
    """The earliest arrival for someone aboard a hop with so many changes left, or NEVER."""
    label = _label_at(table, rank, changes)
    return NEVER if label >= NO_WAY else label >> _ARRIVAL


def arrivals_s(table: Onward, ranks: Ints | Int32s) -> Ints:
    """`soonest_s` for each number of changes, from some hops."""
    labels = table.labels[:, ranks]
    return np.where(labels < NO_WAY, labels >> _ARRIVAL, NEVER)


@compiled
def ways_from(
    table: Onward, boards: Ints, leaves_s: Ints, access_s: Ints, until_s: int, most_changes: int
) -> NDArray[Any]:
    """From each first hop, the ways that no other beats on both arrival and changes."""
    rounds = min(most_changes + 1, len(table.labels))
    ways, count = np.empty(len(boards) * rounds, WAY), 0
    for start, board in enumerate(boards):
        before = NO_WAY
        for changes in range(rounds):
            label = _label_at(table, board, changes)
            if label < before and label >> _ARRIVAL <= until_s:
                way, count = ways[count], count + 1
                way.board, way.changes = board, changes
                way.leaves_s, way.arrives_s = leaves_s[start], label >> _ARRIVAL
                way.walk_s = access_s[start] + ((label & (1 << _ARRIVAL) - 1) >> _WALK)
                way.fare_s = (label & (1 << _WALK) - 1) / FARE_PARTS
            before = label
    return ways[:count]


@compiled
def ranks_on(scan: Scan, table: Onward, rank: int, changes: int) -> Ints:
    """The hops of the best way on. Of equals it stays aboard, and else takes the first vehicle."""
    ranks = [rank]
    while changes and _label_at(table, rank, changes - 1) == _label_at(table, rank, changes):
        changes -= 1
    while True:
        rest = _label_at(table, rank, changes) - scan.fare[rank]
        walk_s = table.egress_s[rank]
        if walk_s < NEVER and rest == _label(scan.arrives_s[rank] + walk_s, walk_s):
            return np.array(ranks)
        following = _stay_with(scan, table, rank, changes, rest)
        if following < 0:
            changes -= 1
            following = _change_with(scan, table, rank, changes, rest)
        rank = following
        ranks.append(rank)


@compiled_inner
def _stay_with(scan: Scan, table: Onward, rank: int, changes: int, label: int) -> int:
    for stay in range(scan.stay_starts[rank], scan.stay_starts[rank + 1]):
        if _label_at(table, scan.stays[stay], changes) == label:
            return int(scan.stays[stay])
    return -1


@compiled_inner
def _change_with(scan: Scan, table: Onward, rank: int, changes: int, label: int) -> int:
    edges, queues, gate = scan.edges_out, scan.departures, scan.gate_out[rank]
    for edge in range(edges.starts[gate], edges.starts[gate + 1]):
        slot, end = catchable(scan, rank, edge)
        wanted = label - _label(0, edges.walk_s[edge])
        while slot < end and queues.time_s[slot] <= label >> _ARRIVAL:
            if _label_at(table, queues.rank[slot], changes) == wanted:
                return int(queues.rank[slot])
            slot += 1
    raise AssertionError("a label has no way on")


@compiled
def rides_of(scan: Scan, table: Onward, ways: NDArray[Any]) -> tuple[Ints, NDArray[Any]]:
    """The number of rides in each way, and all those rides."""
    lengths, calls = np.zeros(len(ways), np.int64), [0][:0]
    for number, way in enumerate(ways):
        for rank in ranks_on(scan, table, way.board, way.changes):
            hop = scan.hop[rank]
            if lengths[number] and calls[-1] == hop:
                calls[-1] = hop + 1
            else:
                calls.append(hop)
                calls.append(hop + 1)
                lengths[number] += 1
    rides = np.zeros(len(calls) // 2, RIDE)
    for number, ride in enumerate(rides):
        ride.board, ride.alight = calls[2 * number], calls[2 * number + 1]
    return lengths, rides
