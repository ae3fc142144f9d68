"""Pure strategies, and the chance that a walk intercepts a path (equations 3 to 6)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled, compiled_inner, foresee
from ...model.timetable.timetable import Floats, Ints

#: Nodes in order. A walk's last step, back to its base, is not written.
Strategy = tuple[int, ...]
_INTERPRETED_PAIR_S = 1e-4


class Table(NamedTuple):
    """Strategies as rows, padded to one width."""

    nodes: Ints
    lengths: Ints

    @classmethod
    def of(cls, strategies: Sequence[Strategy]) -> "Table":
        width = max(map(len, strategies))
        rows = [own + (0,) * (width - len(own)) for own in strategies]
        return cls(np.array(rows, np.int64), np.array(list(map(len, strategies)), np.int64))

    def strategy(self, row: int) -> Strategy:
        return tuple(self.nodes[row, : self.lengths[row]].tolist())


class Mix(NamedTuple):
    table: Table
    chances: Floats

    @classmethod
    def of(cls, strategies: Sequence[Strategy], chances: Floats) -> "Mix":
        played = np.flatnonzero(chances > 1e-9).tolist()
        table = Table.of([strategies[n] for n in played])
        return cls(table, chances[played] / chances[played].sum())


def payoffs(chances: Floats, paths: Table, walks: Table) -> Floats:
    """A row for each path, and a column for each walk."""
    foresee(_payoffs, len(paths.lengths) * len(walks.lengths) * _INTERPRETED_PAIR_S)
    return _payoffs(chances, paths, walks)


@compiled
def _payoffs(chances: Floats, paths: Table, walks: Table) -> Floats:
    found = np.zeros((len(paths.lengths), len(walks.lengths)))
    for row, length in enumerate(paths.lengths):
        for column, period in enumerate(walks.lengths):
            path, walk = paths.nodes[row], walks.nodes[column]
            found[row, column] = interception(chances, path, length, walk, period)
    return found


@compiled_inner
def interception(chances: Floats, path: Ints, length: int, walk: Ints, period: int) -> float:
    """The evader sets out at each phase of the walk as often."""
    escapes = 0.0
    for phase in range(period):
        free, place, before = 1.0, phase, -1
        for step in range(length):
            came_from = path[step - 1] if step else -1
            free *= escape(chances, came_from, path[step], before, walk[place])
            before, place = walk[place], place + 1 if place + 1 < period else 0
        escapes += free
    return 1 - escapes / period


@compiled_inner
def escape(chances: Floats, came_from: int, node: int, patrol_from: int, patrol: int) -> float:
    """The chance of getting through one step, on its edge and at its end. -1 is no edge."""
    free = 1 - chances[node, node] if node == patrol else 1.0
    along = came_from == patrol_from and node == patrol
    if came_from >= 0 and (along or (came_from == patrol and node == patrol_from)):
        free *= 1 - chances[came_from, node]
    return float(free)
