"""The services that connect a part's stations in its direction, direct or stopping (4.4)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled, compiled_inline, compiled_inner, int_list
from ...model.timetable.network import Network
from ...model.timetable.timetable import Bools, Ints
from ...routing.transit.scan import first_at_least

UNREACHABLE = 200
Counts = NDArray[np.uint8]
# One number sorts nodes by position, then gate, then time.
_GATE_BITS, _TIME_BITS = 28, 24


class _Day(NamedTuple):
    station: Ints
    departs_s: Ints
    arrives_s: Ints
    continues: Bools
    gate_out: Ints
    gate_in: Ints
    edge_starts: Ints
    edge_gate: Ints
    edge_s: Ints


class _Graph(NamedTuple):
    """Nodes are calls, by position along the part, then gate in, then departure."""

    calls: Ints
    starts: Ints  # of each position's nodes
    ride_starts: Ints
    rides: Ints  # from each node, the later nodes that its vehicle reaches
    change_starts: Ints
    changes: Ints  # from each node, the first node that can be caught at each gate there
    same_gate: Bools  # as the next node, which therefore leaves no earlier


class RelevantTimetable:
    """Every way along a part, by where it starts and ends.

    A start or an end may be a call that allows no boarding or alighting: that is no obstacle to
    someone who stays aboard from the part before.
    """

    def __init__(
        self, network: Network, stations: Sequence[int], from_s: int, until_s: int
    ) -> None:
        calls, changes = network.calls, network.changes
        day = _Day(
            station=calls.station,
            departs_s=calls.departs_s,
            arrives_s=calls.arrives_s,
            continues=calls.continues,
            gate_out=changes.gate_out,
            gate_in=changes.gate_in,
            edge_starts=changes.edge_starts,
            edge_gate=changes.edge_gate,
            edge_s=changes.edge_s,
        )
        found = [calls.at(station) for station in stations]
        positions = np.repeat(np.arange(len(found)), list(map(len, found)))
        every = np.concatenate(found)
        order = every.argsort(kind="stable")  # numpy merges sorted runs faster than numba does
        self._graph = graph = _graph(
            day, every[order], positions[order], len(found), from_s, until_s
        )
        self.starts: Ints = graph.calls[: graph.starts[1]]
        self.ends: Ints = graph.calls[graph.starts[-2] :]
        #: The fewest vehicles from each start (rows) to each end, or UNREACHABLE.
        self.vehicles: Counts = _fewest_vehicles(graph, 0, len(self.ends))[0][
            : len(self.starts)
        ].copy()

    def bytes_held(self) -> int:
        return self.vehicles.nbytes + sum(array.nbytes for array in self._graph)

    def rides(self, start: int, end: int) -> list[tuple[int, int]]:
        """The (boarding call, alighting call) pairs from a start to an end."""
        return _rides(self._graph, start, end)


@compiled
def _graph(
    day: _Day, calls: Ints, positions: Ints, length: int, from_s: int, until_s: int
) -> _Graph:
    """The calls ascend."""
    timely = (day.departs_s[calls] >= from_s) & (day.arrives_s[calls] <= until_s)
    calls, positions = calls[timely], positions[timely]
    boards, alights = _rides_onward(day, calls, positions)

    useful = np.zeros(len(calls), np.bool_)
    for ride, board in enumerate(boards):
        useful[board] = useful[alights[ride]] = True
    kept = np.flatnonzero(useful)
    gates = (positions[kept] << _GATE_BITS) + day.gate_in[calls[kept]]
    keys = (gates << _TIME_BITS) + day.departs_s[calls[kept]] - from_s
    order = np.argsort(keys, kind="mergesort")
    kept, keys = kept[order], keys[order]
    node_of = np.zeros(len(calls), np.int64)
    node_of[kept] = np.arange(len(kept))
    calls, positions = calls[kept], positions[kept]

    ride_starts, rides = _by_boarding(boards, alights, node_of, len(calls))
    change_starts, changes, same_gate = _changes(day, calls, positions, keys, from_s)
    starts = np.searchsorted(positions, np.arange(length + 1))
    return _Graph(calls, starts, ride_starts, rides, change_starts, changes, same_gate)


@compiled
def _rides_onward(day: _Day, calls: Ints, positions: Ints) -> tuple[Ints, Ints]:
    """Pairs of places in `calls`, which ascend, that one vehicle joins in the part's direction."""
    ends, last_call, end = np.empty_like(calls), -1, 0  # of the places of each one's vehicle
    for board, call in enumerate(calls):
        last_call = max(last_call, call)
        while day.continues[last_call]:
            last_call += 1
        while end < len(calls) and calls[end] <= last_call:
            end += 1
        ends[board] = end
    most, count = (ends - np.arange(len(calls))).sum(), 0
    boards, alights = np.empty(most, np.int64), np.empty(most, np.int64)
    for board in range(len(calls)):
        for alight in range(board + 1, ends[board]):
            boards[count], alights[count] = board, alight
            count += (positions[alight] > positions[board]) & (calls[alight] > calls[board])
    return boards[:count], alights[:count]


@compiled
def _by_boarding(boards: Ints, alights: Ints, node_of: Ints, nodes: int) -> tuple[Ints, Ints]:
    starts, rides = np.zeros(nodes + 1, np.int64), np.zeros(len(boards), np.int64)
    for board in boards:
        starts[node_of[board] + 1] += 1
    starts = np.cumsum(starts)
    filled = starts.copy()
    for ride, board in enumerate(boards):
        rides[filled[node_of[board]]] = node_of[alights[ride]]
        filled[node_of[board]] += 1
    return starts, rides


@compiled
def _changes(
    day: _Day, calls: Ints, positions: Ints, keys: Ints, from_s: int
) -> tuple[Ints, Ints, Bools]:
    starts, changes = np.zeros(len(calls) + 1, np.int64), int_list()
    gates, same_gate = keys >> _TIME_BITS, np.zeros(len(calls), np.bool_)
    low = high = 0  # the nodes at this position
    for node, call in enumerate(calls):
        if node == high:
            low, high = node, first_at_least(positions, node, len(calls), positions[node] + 1)
        same_gate[node] = node + 1 < len(calls) and gates[node + 1] == gates[node]
        gate_out = day.gate_out[call]
        for edge in range(day.edge_starts[gate_out], day.edge_starts[gate_out + 1]):
            gate = (positions[node] << _GATE_BITS) + day.edge_gate[edge]
            if gates[low] <= gate <= gates[high - 1]:
                ready_s = max(day.arrives_s[call] + day.edge_s[edge] - from_s, 0)
                first = first_at_least(keys, low, high, (gate << _TIME_BITS) + ready_s)
                if first < high and gates[first] == gate:
                    changes.append(int(first))
        starts[node + 1] = len(changes)
    return starts, np.array(changes, np.int64), same_gate


@compiled
def _fewest_vehicles(graph: _Graph, first_end: int, ends: int) -> tuple[Counts, Counts]:
    """For each node, the vehicles to some ends: from boarding there, and from alighting there."""
    boarding = np.full((len(graph.calls), ends), UNREACHABLE, np.uint8)
    alighting, this_or_later = boarding.copy(), boarding.copy()
    for end in range(ends):
        alighting[graph.starts[-2] + first_end + end, end] = 1
    _count_back(graph, boarding, alighting, this_or_later)
    return boarding, alighting


@compiled_inner
def _count_back(graph: _Graph, boarding: Counts, alighting: Counts, this_or_later: Counts) -> None:
    for position in range(len(graph.starts) - 3, -1, -1):
        for node in range(graph.starts[position + 1] - 1, graph.starts[position] - 1, -1):
            for later in graph.rides[graph.ride_starts[node] : graph.ride_starts[node + 1]]:
                _lower(boarding, node, alighting, later, 0)
            _lower(this_or_later, node, boarding, node, 0)
            if graph.same_gate[node]:
                _lower(this_or_later, node, this_or_later, node + 1, 0)
        for node in range(graph.starts[position], graph.starts[position + 1]):
            for first in graph.changes[graph.change_starts[node] : graph.change_starts[node + 1]]:
                _lower(alighting, node, this_or_later, first, 1)


@compiled_inline
def _lower(counts: Counts, node: int, others: Counts, other: int, extra: int) -> None:
    for end in range(counts.shape[1]):
        counts[node, end] = min(counts[node, end], np.uint8(others[other, end] + extra))


@compiled
def _rides(graph: _Graph, node: int, end: int) -> list[tuple[int, int]]:
    boarding, alighting = _fewest_vehicles(graph, end, 1)
    rides = []
    while True:
        needed, ride = boarding[node, 0], graph.ride_starts[node]
        while alighting[graph.rides[ride], 0] != needed:
            ride += 1
        alight = graph.rides[ride]
        rides.append((graph.calls[node], graph.calls[alight]))
        if alight >= graph.starts[-2]:
            return rides
        for node in graph.changes[graph.change_starts[alight] : graph.change_starts[alight + 1]]:
            while boarding[node, 0] != needed - 1 and graph.same_gate[node]:
                node += 1
            if boarding[node, 0] == needed - 1:
                break
