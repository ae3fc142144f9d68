"""All that a team can do in a day, as a graph in order of time.

An arc is a whole ride, as a team that stays aboard cannot check anyone twice. Summed hop by hop,
long rides would seem to catch more people than are on them.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...model.compiled import record
from ...model.patrols import Terms
from ...model.streets.graph import Records, runs
from ...model.timetable.network import Network
from ...model.timetable.timetable import Ints

NOTHING = -1
#: A ride has two calls. Any other arc may have a break, and then a wait at a stop.
_FIELDS = ("tail", "head", "board", "alight", "stop", "break_s", "from_s", "until_s")
ARC = record([(name, np.int32) for name in _FIELDS])
_MOST_ARCS = 1_500_000
_SPACINGS_S = (0, 180, 360, 720, 1440, 2880, 86_400)
_TICK_S = 900


class Moves(NamedTuple):
    arcs: Records  # in order of tail, which comes before the head
    first_arc: Ints  # of each node, and then the number of arcs
    starts_s: Ints  # of the shifts
    sources: Ints  # each shift's first node, and its last
    sinks: Ints
    break_windows_s: Ints  # for each break, the first and last start, from the shift's


class _Queue(NamedTuple):
    """Nodes at which a team waits: those of one gate after another, each in order of time."""

    nodes: Ints
    gates: Ints
    times_s: Ints
    stops: Ints

    def next_after(self, gates: Ints, times_s: Ints) -> Ints:
        """The first place in each gate's queue at or after a time, or NOTHING."""
        places = np.searchsorted((self.gates << 32) + self.times_s, (gates << 32) + times_s)
        return np.where(np.append(self.gates, NOTHING)[places] == gates, places, NOTHING)


def break_windows_s(terms: Terms) -> Ints:
    """Breaks that start in these leave no stretch of work that is too long."""
    cycle_s = terms.shift_s + terms.break_s
    breaks = -(-cycle_s // (terms.work_s + terms.break_s)) - 1 if terms.break_s else 0
    middles_s = np.arange(1, breaks + 1) * cycle_s / (breaks + 1) - terms.break_s
    spare_s = (terms.work_s + terms.break_s - cycle_s / (breaks + 1)) / (2 if breaks > 1 else 1)
    edges_s = np.column_stack([np.ceil(middles_s - spare_s), np.floor(middles_s + spare_s)])
    return edges_s.astype(np.int64)


def usable_calls(network: Network, base: int, from_s: int, until_s: int) -> tuple[Ints, int]:
    """On a large network, only each vehicle's busiest call in so many seconds, and its ends."""
    calls, changes = network.calls, network.changes
    is_usable = (network.can_board | network.can_alight) & (calls.departs_s >= from_s)
    usable = np.flatnonzero(is_usable & (calls.arrives_s <= until_s))
    busy = np.bincount(calls.station)[calls.station[usable]]
    is_end = ~(calls.continues & np.roll(calls.continues, 1)) | (calls.station == base)
    for spacing_s in _SPACINGS_S:
        kept = usable
        if spacing_s:
            periods = (calls.vehicle[usable] << 32) + calls.departs_s[usable] // spacing_s
            order = np.lexsort((-busy, periods))
            busiest = order[np.unique(periods[order], return_index=True)[1]]
            kept = np.union1d(usable[busiest], usable[is_end[usable]])
        rides = (np.bincount(calls.vehicle[kept]) ** 2).sum() // 2
        if rides + 2 * np.diff(changes.edge_starts)[changes.gate_out[kept]].sum() <= _MOST_ARCS:
            break
    return kept, spacing_s


def moves_of(network: Network, terms: Terms, kept: Ints, starts_s: Ints) -> Moves:
    return _Builder(network, terms, kept, starts_s).moves()


class _Builder:
    def __init__(self, network: Network, terms: Terms, kept: Ints, starts_s: Ints) -> None:
        self._calls, self._changes, self._terms = network.calls, network.changes, terms
        calls, gate_in = network.calls, network.changes.gate_in
        self._starts_s, self._windows_s = starts_s, break_windows_s(terms)
        self._times_s: list[Ints] = []
        self._alights, boards = kept[network.can_alight[kept]], kept[network.can_board[kept]]
        self._boards = boards = boards[np.lexsort((calls.departs_s[boards], gate_in[boards]))]
        # The base has a queue for before a team's first ride, and another for after its last.
        edges_s = np.append(0, [*self._windows_s[:, 0], terms.shift_s])
        ticks_s = np.union1d(
            np.arange(starts_s[0], starts_s[-1] + terms.shift_s, _TICK_S),
            starts_s[:, None] + np.append(edges_s, self._windows_s[:, 0] + terms.break_s),
        )
        gate, office = np.zeros_like(ticks_s), calls.stop[calls.at(terms.base)[0]]
        # Of nodes at one time, those that are made first come first.
        self._arrivals = self._nodes(calls.arrives_s[self._alights])
        self._before = _Queue(self._nodes(ticks_s), gate, ticks_s, gate + office)
        departs_s = calls.departs_s[boards]
        self._waits = _Queue(self._nodes(departs_s), gate_in[boards], departs_s, calls.stop[boards])
        self._boardings = self._nodes(departs_s)
        self._after = self._before._replace(nodes=self._nodes(ticks_s))

    def moves(self) -> Moves:
        arcs = np.concatenate(
            [*self._rides(), *self._changing(), *self._waiting(), *self._at_base()]
        )
        order = np.argsort(np.concatenate(self._times_s), kind="stable")
        place = np.argsort(order)
        arcs["tail"], arcs["head"] = place[arcs["tail"]], place[arcs["head"]]
        arcs = arcs[arcs["tail"] < arcs["head"]]  # a ride that takes no time could close a loop
        arcs = arcs[np.argsort(arcs["tail"], kind="stable")].view(ARC)
        ticks_s, ends_s = self._before.times_s, self._starts_s + self._terms.shift_s
        return Moves(
            arcs,
            first_arc=np.searchsorted(arcs["tail"], np.arange(len(place) + 1)),
            starts_s=self._starts_s,
            sources=place[self._before.nodes[np.searchsorted(ticks_s, self._starts_s)]],
            sinks=place[self._after.nodes[np.searchsorted(ticks_s, ends_s)]],
            break_windows_s=self._windows_s,
        )

    def _nodes(self, times_s: Ints) -> Ints:
        first = sum(map(len, self._times_s))
        self._times_s.append(times_s)
        return np.arange(first, first + len(times_s))

    def _rides(self) -> Iterator[Records]:
        vehicles, alights = self._calls.vehicle, self._alights
        firsts = np.searchsorted(alights, self._boards, "right")
        counts = np.searchsorted(vehicles[alights], vehicles[self._boards], "right") - firsts
        ends = runs(firsts, counts)
        tails, boards = np.repeat(self._boardings, counts), np.repeat(self._boards, counts)
        rides = _arcs(tails, self._arrivals[ends], board=boards, alight=alights[ends])
        aboard_s = self._calls.arrives_s[rides["alight"]] - self._calls.departs_s[boards]
        yield rides[aboard_s >= self._terms.min_ride_s]
        yield _arcs(self._waits.nodes, self._boardings)

    def _changing(self) -> Iterator[Records]:
        calls, changes, waits = self._calls, self._changes, self._waits
        firsts = changes.edge_starts[changes.gate_out[self._alights]]
        counts = changes.edge_starts[changes.gate_out[self._alights] + 1] - firsts
        edges = runs(firsts, counts)
        tails, alights = np.repeat(self._arrivals, counts), np.repeat(self._alights, counts)
        gates, ready_s = changes.edge_gate[edges], calls.arrives_s[alights] + changes.edge_s[edges]
        yield from self._resting(waits, tails, gates, ready_s)
        # The queue would let a team get back on, so they join it once their vehicle has gone.
        is_still_in = (gates == changes.gate_in[alights]) & (ready_s <= calls.departs_s[alights])
        gone_s = np.where(is_still_in, calls.departs_s[alights] + 1, ready_s)
        yield _joining(waits, tails, waits.next_after(gates, gone_s), ready_s)
        keys = (waits.gates << 32) + waits.times_s
        firsts, ends = (np.searchsorted(keys, (gates << 32) + each) for each in (ready_s, gone_s))
        places, own = runs(firsts, ends - firsts), np.repeat(np.arange(len(tails)), ends - firsts)
        places[self._boards[places] == alights[own]] = NOTHING
        yield _joining(waits._replace(nodes=self._boardings), tails[own], places, ready_s[own])

    def _waiting(self) -> Iterator[Records]:
        for queue in (self._before, self._waits, self._after):
            follows = np.diff(queue.gates, append=NOTHING) == 0
            places = np.where(follows, np.arange(len(follows)) + 1, NOTHING)
            yield _joining(queue, queue.nodes, places, queue.times_s)
            yield from self._resting(queue, queue.nodes, queue.gates, queue.times_s)

    def _at_base(self) -> Iterator[Records]:
        calls, before, waits = self._calls, self._before, self._waits
        for gate in np.unique(waits.gates[calls.station[self._boards] == self._terms.base]):
            places = waits.next_after(before.gates + gate, before.times_s)
            yield _joining(waits, before.nodes, places, before.times_s)
        yield _arcs(before.nodes, self._after.nodes)
        is_home = calls.station[self._alights] == self._terms.base
        tails, times_s = self._arrivals[is_home], calls.arrives_s[self._alights[is_home]]
        yield _joining(self._after, tails, self._after.next_after(0 * tails, times_s), times_s)
        yield from self._resting(self._after, tails, 0 * tails, times_s)

    def _resting(self, queue: _Queue, tails: Ints, gates: Ints, from_s: Ints) -> Iterator[Records]:
        if len(self._windows_s):
            until_s = from_s + self._terms.break_s
            yield _joining(queue, tails, queue.next_after(gates, until_s), until_s, from_s)


def _joining(
    queue: _Queue, tails: Ints, places: Ints, from_s: Ints, break_s: ArrayLike = NOTHING
) -> Records:
    is_found = places != NOTHING
    places, breaks_s = places[is_found], np.broadcast_to(break_s, len(tails))[is_found]
    return _arcs(
        tails[is_found],
        queue.nodes[places],
        stop=queue.stops[places],
        break_s=breaks_s,
        from_s=from_s[is_found],
        until_s=queue.times_s[places],
    )


def _arcs(tails: Ints, heads: Ints, **fields: Any) -> Records:
    arcs = np.zeros(len(tails), ARC)
    given = {"tail": tails, "head": heads, **fields}
    for name in _FIELDS:
        arcs[name] = given.get(name, NOTHING)
    return arcs
