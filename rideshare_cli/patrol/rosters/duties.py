"""One team's shift, as a path through its moves: the one that gains most, or one at random."""

import numpy as np

from ...model.compiled import compiled, compiled_inner
from ...model.patrols import Duty, Stay
from ...model.streets.graph import Records
from ...model.timetable.timetable import Floats, Ints
from .moves import NOTHING, Moves


@compiled
def gains_to_come(moves: Moves, gains: Floats, shift: int) -> Floats:
    """From each of a shift's nodes, with each number of breaks taken, the most that can be gained.

    It is minus infinity where the shift cannot be finished.
    """
    source, sink, breaks = moves.sources[shift], moves.sinks[shift], len(moves.break_windows_s)
    to_come = np.full((sink - source + 1, breaks + 1), -np.inf)
    to_come[sink - source, breaks] = 0
    for number in range(moves.first_arc[sink] - 1, moves.first_arc[source] - 1, -1):
        arc = moves.arcs[number]
        for taken in range(breaks + 1 if arc.head <= sink else 0):
            after = _breaks_after(moves, shift, arc.break_s, taken)
            if after != NOTHING:
                gain = gains[number] + to_come[arc.head - source, after]
                to_come[arc.tail - source, taken] = max(to_come[arc.tail - source, taken], gain)
    return to_come


@compiled_inner
def _breaks_after(moves: Moves, shift: int, break_s: int, taken: int) -> int:
    """NOTHING if this is no time for a break."""
    if break_s == NOTHING:
        return taken
    if taken == len(moves.break_windows_s):
        return NOTHING
    since_s = break_s - moves.starts_s[shift]
    is_due = moves.break_windows_s[taken, 0] <= since_s <= moves.break_windows_s[taken, 1]
    return taken + 1 if is_due else NOTHING


@compiled
def follow(moves: Moves, gains: Floats, shift: int, to_come: Floats, draws: Floats) -> Ints:
    """The arcs of the best duty. With `draws`, the gains are instead the odds of each arc."""
    source, sink = moves.sources[shift], moves.sinks[shift]
    path, length, node, taken = np.zeros(sink - source, np.int64), 0, source, 0
    while node != sink:
        best, chosen, chosen_after = -np.inf, 0, 0
        for number in range(moves.first_arc[node], moves.first_arc[node + 1]):
            arc = moves.arcs[number]
            after = _breaks_after(moves, shift, arc.break_s, taken)
            if arc.head > sink or after == NOTHING or to_come[arc.head - source, after] == -np.inf:
                continue
            score = gains[number] + to_come[arc.head - source, after]
            if len(draws):  # a race of exponential times, which the highest odds most often win
                score = gains[number] / draws[number % len(draws)]
            if score > best:
                best, chosen, chosen_after = score, number, after
        path[length], node, taken = chosen, moves.arcs[chosen].head, chosen_after
        length += 1
    return path[:length].copy()


def duty_along(arcs: Records, starts_s: int, break_s: int, *, checks_stations: bool) -> Duty:
    rides, checks, breaks = [], list[Stay](), []
    for _, _, board, alight, stop, rests_s, from_s, until_s in arcs.tolist():
        if board != NOTHING:
            rides.append((board, alight))
        if rests_s != NOTHING:
            breaks.append(Stay(stop, rests_s, rests_s + break_s))
        if from_s < until_s and checks_stations:
            if checks and checks[-1].until_s == from_s:
                from_s = checks.pop().from_s
            checks.append(Stay(stop, from_s, until_s))
    return Duty(starts_s, tuple(rides), tuple(checks), tuple(breaks))
