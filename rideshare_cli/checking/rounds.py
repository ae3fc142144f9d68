"""The checker's own search: forwards in rounds of changes, where the planner's goes backwards."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model.compiled import compiled, compiled_inner
from ..model.people.trips import Traveller
from ..model.timetable.changes import NEVER
from ..model.timetable.network import Network
from ..model.timetable.timetable import Bools, Floats, Ints


class Events(NamedTuple):
    """Hops in order of departure. Each is known by its place in that order."""

    hop: Ints
    departs_s: Ints
    arrives_s: Ints
    gate_in: Ints
    gate_out: Ints
    then: Ints  # the place of the vehicle's next hop, or -1
    queue_starts: Ints  # of each gate in
    queued: Ints
    queued_s: Ints
    edge_starts: Ints
    edge_gate: Ints
    edge_s: Ints
    edge_walk_s: Ints
    edge_aboard: Bools
    edge_tail: Ints  # the gate out
    edges_into: Ints  # the edges, in order of gate in
    into_starts: Ints
    has_seats: Bools  # by gate out: whether any edge is ridden


def events_of(network: Network, *, mirrored: bool = False) -> Events:
    """In a mirror, time is negated and every hop and change runs the other way."""
    calls, rules = network.calls, network.changes
    hops = np.flatnonzero(network.open)
    began_s = np.array([vehicle.start_s for vehicle in network.day.vehicles], np.int64)
    hops = hops[np.lexsort((began_s[calls.vehicle[hops]], calls.departs_s[hops]))]
    tails = np.repeat(np.arange(len(rules.edge_starts) - 1), np.diff(rules.edge_starts))
    heads, edges, gates = rules.edge_gate, np.arange(len(tails)), len(rules.edge_starts) - 1
    if mirrored:
        hops = hops[np.argsort(calls.arrives_s[hops + 1], kind="stable")[::-1]]
        tails, heads, gates = heads, tails, rules.gates_in
        edges = np.argsort(tails, kind="stable")
    times_s = calls.departs_s[hops], calls.arrives_s[hops + 1]
    ends = rules.gate_in[hops], rules.gate_out[hops + 1]
    nothing, most_gates = hops[:0], max(rules.gates_in, len(rules.edge_starts))
    every = Events(
        hop=hops,
        departs_s=-times_s[1] if mirrored else times_s[0],
        arrives_s=-times_s[0] if mirrored else times_s[1],
        gate_in=ends[mirrored],
        gate_out=ends[not mirrored],
        then=nothing,
        queue_starts=np.zeros(most_gates + 1, np.int64),
        queued=nothing,
        queued_s=nothing,
        edge_starts=np.searchsorted(tails[edges], np.arange(gates + 1)),
        edge_gate=heads[edges],
        edge_s=rules.edge_s[edges],
        edge_walk_s=rules.edge_walk_s[edges],
        edge_aboard=rules.edge_aboard[edges],
        edge_tail=tails[edges],
        edges_into=np.argsort(heads[edges], kind="stable"),
        into_starts=np.searchsorted(np.sort(heads), np.arange(most_gates + 1)),
        has_seats=np.bincount(tails, rules.edge_aboard, gates) > 0,
    )
    return only(every, np.arange(len(hops)), step=-1 if mirrored else 1)


def only(events: Events, places: Ints, step: int = 1) -> Events:
    """Some of the events, in ascending order. `step` leads from a hop to its vehicle's next."""
    hops, gate_in, departs_s = events.hop[places], events.gate_in[places], events.departs_s[places]
    by_hop, queued = np.argsort(hops), np.argsort(gate_in, kind="stable")
    then, follows = np.full(len(hops), -1), np.diff(hops[by_hop]) == 1
    earlier, later = by_hop[:-1][follows], by_hop[1:][follows]
    then[earlier if step > 0 else later] = later if step > 0 else earlier
    return events._replace(
        hop=hops,
        departs_s=departs_s,
        arrives_s=events.arrives_s[places],
        gate_in=gate_in,
        gate_out=events.gate_out[places],
        then=then,
        queue_starts=np.append(
            0, np.bincount(gate_in, minlength=len(events.queue_starts) - 1).cumsum()
        ),
        queued=queued,
        queued_s=departs_s[queued],
    )


class Prices(NamedTuple):
    """What a journey pays for each second of its start time and of walking, and for each hop."""

    leaving: float = 0
    walking: float = 0
    hops: Floats | float = 0


FREE = Prices()


class Period:
    """One traveller's journeys between two times. Its arrays are by place, from `first`."""

    def __init__(
        self,
        network: Network,
        events: Events,
        traveller: Traveller,
        from_s: int,
        until_s: int,
        *,
        mirrored: bool = False,
    ) -> None:
        self.events = events
        if mirrored:
            from_s, until_s = -until_s, -from_s
        self.first, stop = events.departs_s.searchsorted([from_s, until_s + 1]).tolist()
        part = slice(self.first, max(self.first, stop))
        self.hops, self.departs_s = events.hop[part], events.departs_s[part]
        self.arrives_s, self.gate_out = events.arrives_s[part], events.gate_out[part]
        hops = self.hops  # not through self, which would then wait for the collector
        walks_s: tuple[Callable[[], Ints], ...] = (
            lambda: network.access_s(traveller.origin, hops),
            lambda: network.egress_s(traveller.destination, hops + 1),
        )
        self.access_s, self._egress_s = walks_s[mirrored](), walks_s[not mirrored]
        self._until_s, near = until_s, np.flatnonzero(self.access_s < NEVER)
        self.starts = near[self.departs_s[near] - self.access_s[near] >= from_s]

    @cached_property
    def egress_s(self) -> Ints:
        return self._egress_s()

    @cached_property
    def ends(self) -> Ints:
        return np.flatnonzero(self.arrives_s + self.egress_s <= self._until_s)

    def least(
        self, most_changes: int, prices: Prices, ties: Prices = FREE, seeds: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """By changes allowed and place, the least paid by the end of a hop; and then for ties.

        With `seeds` of that shape, journeys go on from those instead of from the origin.
        """
        count, starts = len(self.hops), self.starts
        offered, hops = np.full((1, count, 2), np.inf), np.empty((count, 2))
        for column, own in enumerate((prices, ties)):
            hops[:, column] = own.hops
            leaves_s = self.departs_s[starts] - self.access_s[starts]
            offered[0, starts, column] = (
                own.leaving * leaves_s + own.walking * self.access_s[starts]
            )
        if seeds is not None:
            offered = np.stack([seeds, np.zeros_like(seeds)], axis=2)
        walking = float(prices.walking), float(ties.walking)
        rows, waiting = [np.full((count, 2), np.inf)], np.full((count, 2), np.inf)
        for changes in range(most_changes + 1):
            aboard = offered[changes] if changes < len(offered) else np.full((count, 2), np.inf)
            row, following = rows[-1].copy(), np.full((count, 2), np.inf)
            is_last = changes == most_changes
            improved = _round(
                self.events, self.first, hops, walking, aboard, waiting, row, following, is_last
            )
            if changes >= len(offered) and not improved:
                break
            rows.append(row)
            waiting = following
        table = np.array(rows[1:])
        return table[..., 0], table[..., 1]


@compiled
def _round(
    events: Events,
    first: int,
    hops: Floats,
    walking: tuple[float, float],
    aboard: Floats,
    waiting: Floats,
    row: Floats,
    following: Floats,
    is_last: bool,
) -> bool:
    """Rides on from those who are aboard or waiting, and notes who could wait in the next round."""
    at_gate = np.full((len(events.queue_starts), 2), np.inf)
    told, told_s = np.full((len(events.edge_starts), 2), np.inf), np.zeros(len(events.edge_starts))
    improved = False
    for place in range(len(row)):
        event = first + place
        gate, out, arrives_s = (
            events.gate_in[event],
            events.gate_out[event],
            events.arrives_s[event],
        )
        if hops[place, 0] == np.inf and waiting[place, 0] == np.inf:
            continue
        _lower(at_gate, gate, waiting[place, 0], waiting[place, 1])
        _lower(aboard, place, at_gate[gate, 0], at_gate[gate, 1])
        paid, tie = aboard[place, 0] + hops[place, 0], aboard[place, 1] + hops[place, 1]
        if not paid < row[place, 0] - 1e-9:
            continue
        row[place, 0], row[place, 1], improved = paid, tie, True
        if events.then[event] >= 0:
            _lower(aboard, events.then[event] - first, paid, tie)
        # Someone who got here no later, and has paid no more, has made these changes already.
        is_news = not is_last and (
            arrives_s < told_s[out] or (paid, tie) < (told[out, 0], told[out, 1])
        )
        if is_news:
            told[out, 0], told[out, 1], told_s[out] = paid, tie, arrives_s
        elif not events.has_seats[out]:
            continue
        for edge in range(events.edge_starts[out], events.edge_starts[out + 1]):
            onto, walk_s = events.edge_gate[edge], events.edge_walk_s[edge]
            slot, end = events.queue_starts[onto], events.queue_starts[onto + 1]
            slot = _first_from(events.queued_s, slot, end, arrives_s + events.edge_s[edge])
            if events.edge_aboard[edge]:
                for later in events.queued[slot:end]:
                    _lower(aboard, later - first, paid, tie)
            elif slot < end:
                walked = paid + walking[0] * walk_s, tie + walking[1] * walk_s
                _lower(following, events.queued[slot] - first, *walked)
    return improved


@compiled_inner
def _lower(labels: Floats, place: int, paid: float, tie: float) -> None:
    if 0 <= place < len(labels) and (paid, tie) < (labels[place, 0], labels[place, 1]):
        labels[place, 0], labels[place, 1] = paid, tie


@compiled_inner
def _first_from(times_s: Ints, low: int, high: int, time_s: int) -> int:
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if times_s[middle] < time_s else (low, middle)
    return low
