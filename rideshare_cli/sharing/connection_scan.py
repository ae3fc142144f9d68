"""The best way on from every hop to one destination: a backward connection scan, compiled."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numba
import numpy as np

from ..model.changes import NEVER
from ..model.network import Network
from ..model.timetable import Bools, Ints

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    return cast(_Function, numba.njit(cache=True, nogil=True)(function))


class Scan(NamedTuple):
    """A network's arrays. Each gate in has a run of *slots*: its hops, in order of departure."""

    hops: Ints  # in order of departure
    departs_s: Ints
    arrives_s: Ints
    continues: Bools
    gate_out: Ints
    gate_in: Ints
    edge_starts: Ints
    edge_gate: Ints
    edge_s: Ints
    slot_starts: Ints
    slot_departs_s: Ints
    slot_of: Ints

    @classmethod
    def of(cls, network: Network) -> "Scan":
        calls, changes = network.calls, network.changes
        hops = calls.hops[np.argsort(calls.departs_s[calls.hops], kind="stable")]
        slots = hops[np.argsort(changes.gate_in[hops], kind="stable")]
        slot_of = np.zeros(len(calls), np.int64)
        slot_of[slots] = np.arange(len(slots))
        return cls(
            *(hops, calls.departs_s, calls.arrives_s, calls.continues),
            *(changes.gate_out, changes.gate_in, changes.edge_starts, changes.edge_gate),
            changes.edge_s,
            np.searchsorted(changes.gate_in[slots], np.arange(changes.gates_in + 1)),
            calls.departs_s[slots],
            slot_of,
        )


class Onward(NamedTuple):
    """For someone aboard each hop: the earliest arrival, then the least fare, then fewest rides."""

    arrives_s: Ints  # NEVER where the destination cannot be reached
    fare_s: Ints
    ride_count: Ints
    alight: Ints  # the call at which to leave this vehicle
    then: Ints  # the hop to board next, or -1

    def rides_from(self, board: int) -> list[tuple[int, int]]:
        rides = []
        while board >= 0:
            rides.append((board, int(self.alight[board])))
            board = int(self.then[board])
        return rides


def onward(scan: Scan, egress_s: Ints, from_s: int, until_s: int) -> Onward:
    """`egress_s` is the walk to the destination from each call. Only hops in the period count."""
    best = Onward(*np.full((5, len(egress_s)), NEVER))
    first, stop = np.searchsorted(scan.departs_s[scan.hops], [from_s, until_s + 1])
    _scan(scan, egress_s, first, stop, best)
    return best


@compiled
def _scan(scan: Scan, egress_s: Ints, first: int, stop: int, best: Onward) -> None:
    best_from = np.full(len(scan.hops), -1)  # for each slot, the best hop in it or a later one
    while stop > first:
        now_s = scan.departs_s[scan.hops[stop - 1]]
        start, instant = stop, False
        while start > first and scan.departs_s[scan.hops[start - 1]] == now_s:
            start -= 1
            instant |= scan.arrives_s[scan.hops[start] + 1] == now_s
        # Hops that take no time can follow each other in any order, so go round until settled.
        changed = True
        while changed:
            changed = False
            for position in range(stop - 1, start - 1, -1):
                hop = scan.hops[position]
                changed |= _improve(scan, egress_s, hop, best, best_from)
                slot = scan.slot_of[hop]
                later = (
                    best_from[slot + 1]
                    if slot + 1 < scan.slot_starts[scan.gate_in[hop] + 1]
                    else -1
                )
                winner = later if later >= 0 and _label(best, later) < _label(best, hop) else hop
                changed |= best_from[slot] != winner
                best_from[slot] = winner
            changed &= instant
        stop = start


@compiled
def _label(best: Onward, hop: int) -> tuple[int, int, int]:
    return best.arrives_s[hop], best.fare_s[hop], best.ride_count[hop]


@compiled
def _improve(scan: Scan, egress_s: Ints, hop: int, best: Onward, best_from: Ints) -> bool:
    call = hop + 1
    arrives_s = scan.arrives_s[call]
    label = (NEVER, 0, 0)
    alight, then = call, -1
    if egress_s[call] < NEVER:
        label = (arrives_s + egress_s[call], 0, 1)
    if scan.continues[call] and _label(best, call) < label:
        label = _label(best, call)
        alight, then = best.alight[call], best.then[call]
    gate = scan.gate_out[call]
    for edge in range(scan.edge_starts[gate], scan.edge_starts[gate + 1]):
        low, end = (
            scan.slot_starts[scan.edge_gate[edge]],
            scan.slot_starts[scan.edge_gate[edge] + 1],
        )
        high, ready_s = end, arrives_s + scan.edge_s[edge]
        while low < high:
            middle = (low + high) // 2
            if scan.slot_departs_s[middle] < ready_s:
                low = middle + 1
            else:
                high = middle
        other = best_from[low] if low < end else -1
        if other >= 0:
            changing = (best.arrives_s[other], best.fare_s[other], best.ride_count[other] + 1)
            if changing < label:
                label = changing
                alight, then = call, other
    reaches_s, fare_s, ride_count = label
    paid = (reaches_s, fare_s + arrives_s - scan.departs_s[hop], ride_count)
    if reaches_s >= NEVER or paid >= _label(best, hop):
        return False
    best.arrives_s[hop], best.fare_s[hop], best.ride_count[hop] = paid
    best.alight[hop], best.then[hop] = alight, then
    return True
