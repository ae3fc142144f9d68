"""A scan of only some hops, with only the gates and changes that join them."""

import numpy as np

from ...model.compiled import compiled
from ...model.timetable.timetable import Ints
from .scan import Edges, Int32s, Queues, Scan, first_at_least


@compiled
def subset(scan: Scan, ranks: Ints) -> Scan:
    """The ranks ascend. Everything keeps its order, so that ties fall as in the whole scan."""
    gate_in, gates_in, number_in = _renumbered(scan.gate_in[ranks], len(scan.edges_in.starts))
    gate_out, gates_out, number_out = _renumbered(scan.gate_out[ranks], len(scan.edges_out.starts))
    departs_s, arrives_s = scan.departs_s[ranks], scan.arrives_s[ranks]
    stay_starts, stays = _stays(scan, ranks)
    return Scan(
        hop=scan.hop[ranks],
        departs_s=departs_s,
        arrives_s=arrives_s,
        gate_in=gate_in,
        gate_out=gate_out,
        vehicle=scan.vehicle[ranks],
        fare=scan.fare[ranks],
        stay_starts=stay_starts,
        stays=stays,
        departures=_queues(gate_in, len(gates_in), departs_s),
        arrivals=_queues(gate_out, len(gates_out), arrives_s),
        edges_out=_edges(scan.edges_out, gates_out, number_in),
        edges_in=_edges(scan.edges_in, gates_in, number_out),
        rank_of=scan.rank_of[:0],
    )


@compiled
def _renumbered(gates: Int32s, count: int) -> tuple[Int32s, Int32s, Int32s]:
    """The hops' gates by new numbers, the old number of each, and the new of each old, or -1."""
    new, old, used = np.full(count, -1, np.int32), np.empty(len(gates), np.int32), 0
    for place, gate in enumerate(gates):
        if new[gate] < 0:
            new[gate], old[used], used = used, gate, used + 1
        gates[place] = new[gate]
    return gates, old[:used], new


@compiled
def _stays(scan: Scan, ranks: Ints) -> tuple[Int32s, Int32s]:
    starts, most = np.zeros(len(ranks) + 1, np.int32), 0
    for rank in ranks:
        most += scan.stay_starts[rank + 1] - scan.stay_starts[rank]
    stays, count = np.empty(most, np.int32), 0
    for place, rank in enumerate(ranks):
        for stay in range(scan.stay_starts[rank], scan.stay_starts[rank + 1]):
            end = min(place + scan.stays[stay] - rank + 1, len(ranks))
            found = first_at_least(ranks, place, end, scan.stays[stay])
            if found < len(ranks) and ranks[found] == scan.stays[stay]:
                stays[count], count = found, count + 1
        starts[place + 1] = count
    return starts, stays[:count]


@compiled
def _queues(gates: Int32s, count: int, times_s: Int32s) -> Queues:
    starts = np.zeros(count + 1, np.int32)
    for gate in gates:
        starts[gate + 1] += 1
    for gate in range(count):
        starts[gate + 1] += starts[gate]
    filled, ranks, queued_s = starts.copy(), np.empty_like(gates), np.empty_like(gates)
    for rank, gate in enumerate(gates):
        place, filled[gate] = filled[gate], filled[gate] + 1
        while (
            place > starts[gate] and queued_s[place - 1] > times_s[rank]
        ):  # they are nearly in order
            ranks[place], queued_s[place], place = ranks[place - 1], queued_s[place - 1], place - 1
        ranks[place], queued_s[place] = rank, times_s[rank]
    return Queues(starts, ranks, queued_s)


@compiled
def _edges(edges: Edges, gates: Int32s, numbers: Int32s) -> Edges:
    starts, most = np.zeros(len(gates) + 1, np.int32), 0
    for gate in gates:
        most += edges.starts[gate + 1] - edges.starts[gate]
    kept, count = np.empty(most, np.int32), 0
    for number, gate in enumerate(gates):
        for edge in range(edges.starts[gate], edges.starts[gate + 1]):
            kept[count] = edge
            count += numbers[edges.gate[edge]] >= 0
        starts[number + 1] = count
    kept = kept[:count]
    return Edges(starts, numbers[edges.gate[kept]], edges.seconds[kept], edges.walk_s[kept])


@compiled
def starts_among(
    boards: Ints, leaves_s: Ints, access_s: Ints, ranks: Ints
) -> tuple[Ints, Ints, Ints]:
    """Those that a subset has, by its own ranks."""
    places, kept = _among(boards, ranks)
    return places, leaves_s[kept], access_s[kept]


@compiled
def ends_among(ends: Ints, egress_s: Ints, ranks: Ints) -> tuple[Ints, Ints]:
    places, kept = _among(ends, ranks)
    return places, egress_s[kept]


@compiled
def _among(wanted: Ints, ranks: Ints) -> tuple[Ints, Ints]:
    """The places in some ascending ranks of those wanted that are there, and which those are."""
    places, kept, count = np.empty_like(wanted), np.empty_like(wanted), 0
    for number, rank in enumerate(wanted):
        place = first_at_least(ranks, 0, len(ranks), rank)
        if place < len(ranks) and ranks[place] == rank:
            places[count], kept[count], count = place, number, count + 1
    return places[:count], kept[:count]
