"""Prepared changes: the first departure that each hop's passengers can catch at each gate nearby.

One is left out if they could stay aboard and catch it further on, as most can in a town. That
keeps every arrival and number of changes, though not the least walking.
"""

from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled, compiled_inline
from .scan import Int32s, Scan, first_at_least

_NONE = -1


class Catches(NamedTuple):
    """Of the ranks from `first` on. The arrays are by place among those, and hold ranks."""

    first: int
    starts: Int32s
    caught: Int32s  # a hop has those from `starts[place]` up to `starts[place + 1]`
    later: Int32s  # the next departure from its gate; beyond every rank if there is none

    def cover(self, first: int, stop: int) -> bool:
        return self.first <= first and stop <= self.first + len(self.later)


@compiled
def catches_of(scan: Scan, first: int, stop: int) -> Catches:
    """Follows each vehicle backwards, noting what its later hops have caught at each gate."""
    count, most = stop - first, 0
    for gate in scan.gate_out[first:stop]:
        most += scan.edges_out.starts[gate + 1] - scan.edges_out.starts[gate]
    found, total = np.empty(most, np.int32), 0
    lows, highs = np.full(count, _NONE, np.int32), np.empty(count, np.int32)
    gates, run = len(scan.edges_in.starts), np.empty(count, np.int32)
    caught_slot, caught_by = np.empty(gates, np.int32), np.full(gates, _NONE, np.int32)
    for start in range(count):
        place, length = start, 0
        while 0 <= place < count and lows[place] == _NONE:
            run[length], length = place, length + 1
            place = _following(scan, first + place) - first
        for step in range(length - 1, -1, -1):
            lows[run[step]] = total
            total = _catch(scan, first + run[step], start, caught_slot, caught_by, found, total)
            highs[run[step]] = total

    starts, caught, filled = np.zeros(count + 1, np.int32), np.empty(total, np.int32), 0
    for place in range(count):
        for each in range(lows[place], highs[place]):
            caught[filled], filled = found[each], filled + 1
        starts[place + 1] = filled
    later, earliest = np.empty(count, np.int32), np.full(gates, len(scan.hop), np.int32)
    for rank in range(stop - 1, first - 1, -1):
        later[rank - first] = earliest[scan.gate_in[rank]]
        earliest[scan.gate_in[rank]] = rank
    return Catches(first, starts, caught, later)


@compiled_inline
def _following(scan: Scan, rank: int) -> int:
    stay = scan.stay_starts[rank]
    return int(scan.stays[stay]) if stay < scan.stay_starts[rank + 1] else _NONE


@compiled_inline
def _catch(
    scan: Scan,
    rank: int,
    run: int,
    caught_slot: Int32s,
    caught_by: Int32s,
    found: Int32s,
    total: int,
) -> int:
    """Adds to those found, and returns how many there now are."""
    edges, queues, gate_out = scan.edges_out, scan.departures, scan.gate_out[rank]
    for edge in range(edges.starts[gate_out], edges.starts[gate_out + 1]):
        gate, ready_s = edges.gate[edge], scan.arrives_s[rank] + edges.seconds[edge]
        low = queues.starts[gate]
        high = caught_slot[gate] if caught_by[gate] == run else queues.starts[gate + 1]
        if low < high and queues.time_s[high - 1] >= ready_s:
            slot = first_at_least(queues.time_s, low, high - 1, ready_s)
            caught_slot[gate], caught_by[gate] = slot, run
            found[total], total = queues.rank[slot], total + 1
    return total
