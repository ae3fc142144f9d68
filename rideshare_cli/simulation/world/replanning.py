"""The search behind a traveller's new way: a connection scan in rounds, each of one more ride.

Each vehicle is expected to stay as late as it is now, and one that is overdue to lose as much time
again. The truth is only ever compared with the present, or read once it is past.
"""

from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled, compiled_inner
from ...model.timetable.changes import NEVER
from ...model.timetable.timetable import Ints
from .timetable import Printed
from .vehicles import Truth

_MOST_RIDES = 6
_CHANGE_PENALTY_S = 300


class Search(NamedTuple):
    now_s: int
    until_s: int  # they must arrive before this
    gates: Ints  # at which they can board first, from the next field's times
    ready_s: Ints
    stops: Ints  # from which they can walk to their goal, in the next field's times
    walks_s: Ints


@compiled
def best_way(printed: Printed, truth: Truth, search: Search) -> tuple[int, Ints]:
    """The expected arrival, and the calls at which to board, alight, board again and so on."""
    now_s, vehicles = search.now_s, len(printed.first_calls) - 1
    egress_s = np.full(printed.stops, NEVER)
    for number, stop in enumerate(search.stops):
        egress_s[stop] = search.walks_s[number]
    ready_s = np.full(printed.gates_in, NEVER)
    for number, gate in enumerate(search.gates):
        ready_s[gate] = min(ready_s[gate], search.ready_s[number])
    reached_s = np.full(len(printed.edge_starts), NEVER)
    late_s, overdue_s = np.full(vehicles, -1), np.full(vehicles, 0)
    came_by = np.full((_MOST_RIDES, printed.gates_in, 2), -1)  # the ride that made each gate ready
    first = np.searchsorted(printed.hops_depart_s, now_s - truth.most_late_s)
    limit_s, arrival_s, last_round, last_board, last_alight = search.until_s, NEVER, -1, -1, -1

    for rides in range(_MOST_RIDES):
        boarded, next_ready_s, improved = np.full(vehicles, -1), ready_s.copy(), False
        for hop in printed.hops[first:]:
            if printed.departs_s[hop] >= limit_s:
                break
            vehicle, here_s = printed.vehicle[hop], ready_s[printed.gate_in[hop]]
            if here_s < NEVER and truth.departs_s[hop] >= now_s and truth.announced_s[hop] > now_s:
                if late_s[vehicle] < 0:
                    seen_s, overdue_s[vehicle] = _late_so_far(printed, truth, vehicle, now_s)
                    late_s[vehicle] = seen_s + overdue_s[vehicle]
                board = boarded[vehicle]
                is_nearer = board < 0 or here_s <= ready_s[printed.gate_in[board]]
                if is_nearer and here_s <= max(printed.departs_s[hop] + late_s[vehicle], now_s):
                    boarded[vehicle] = hop
            board, alight = boarded[vehicle], hop + 1
            if board < 0 or truth.announced_s[alight] <= now_s:
                continue
            arrives_s = max(printed.arrives_s[alight] + late_s[vehicle] + overdue_s[vehicle], now_s)
            if printed.can_alight[alight] and arrives_s + egress_s[printed.stop[alight]] < limit_s:
                limit_s = arrival_s = arrives_s + egress_s[printed.stop[alight]]
                last_round, last_board, last_alight = rides, board, alight
            out = printed.gate_out[alight]
            if arrives_s < reached_s[out]:
                reached_s[out] = arrives_s
                for edge in range(printed.edge_starts[out], printed.edge_starts[out + 1]):
                    gate = printed.edge_gate[edge]
                    if arrives_s + printed.edge_s[edge] < next_ready_s[gate]:
                        next_ready_s[gate], improved = arrives_s + printed.edge_s[edge], True
                        came_by[rides, gate, 0], came_by[rides, gate, 1] = board, alight
        if not improved:
            break
        ready_s = next_ready_s
        limit_s -= _CHANGE_PENALTY_S

    calls, count = np.empty(2 * _MOST_RIDES, np.int64), 0
    while last_round >= 0:
        calls[count], calls[count + 1], count = last_alight, last_board, count + 2
        gate, last_round = printed.gate_in[last_board], last_round - 1
        while last_round >= 0 and came_by[last_round, gate, 0] < 0:
            last_round -= 1
        last_board, last_alight = came_by[last_round, gate, 0], came_by[last_round, gate, 1]
    return arrival_s, calls[:count][::-1].copy()


@compiled_inner
def _late_so_far(printed: Printed, truth: Truth, vehicle: int, now_s: int) -> tuple[int, int]:
    """As it was when last seen, and by how much more it is overdue to be seen again."""
    late_s, due_s = 0, now_s
    for call in range(printed.first_calls[vehicle], printed.first_calls[vehicle + 1]):
        if truth.arrives_s[call] > now_s:
            due_s = printed.arrives_s[call]
            break
        late_s = max(truth.arrives_s[call] - printed.arrives_s[call], 0)
        if truth.departs_s[call] > now_s:
            due_s = printed.departs_s[call]
            break
        late_s = truth.departs_s[call] - printed.departs_s[call]
    return late_s, max(now_s - due_s - late_s, 0)
