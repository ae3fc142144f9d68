"""Grows a subgame until neither player has a better response (Algorithms 1 and 2)."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...carpool.programs import Program
from ...model.timetable.timetable import Floats
from ...model.transit_game import Game, Method
from .evader import best_path
from .graphs import evaders_edges, spread, traced
from .listing import every_path, every_walk
from .patroller import best_walk
from .payoffs import Mix, Strategy, Table, payoffs

_GAIN = 1e-7  # below which a response is no better
_WHOLE = 100_000  # payoffs that are given to the solver all at once
_SIFTED = 8  # of the listed strategies, the most that enter the program at a time


class Equilibrium(NamedTuple):
    value: float  # of the two mixes against each other
    lower: float  # what the patroller's mix is proven to get against any path
    upper: float  # and the evader's to concede to any walk
    evader: Mix
    patroller: Mix
    rounds: int
    paths: int  # that were listed or found
    walks: int


def solve(
    game: Game, method: Method, gap: float, deadline: float, tick: Callable[[int], None]
) -> Equilibrium:
    """At the deadline, each side gets its mix with the best proven bound."""
    subgame = _Subgame(game, method)
    (evader, patroller), lower, upper, rounds = subgame.mixes, 0.0, 1.0, 0
    shortest = _shortest_crossings(game) if method.startswith("accelerated") else None
    with suppress(TimeoutError):
        while upper - lower > max(gap, 3 * _GAIN):
            subgame.solve(deadline)
            tick(rounds := rounds + 1)
            (paths, walks), value = subgame.mixes, subgame.value
            path = walk = None
            if subgame.listed_walks is None:
                walk = best_walk(game, paths, value + _GAIN, deadline)
            if (most := subgame.against_paths(walk) if walk else value) <= upper:
                upper, evader = most, paths
            if shortest:
                path = best_path(game, walks, value - _GAIN, deadline, shortest)
            if not (shortest and (path or walk)):
                if subgame.listed_paths is None:
                    path = best_path(game, walks, value - _GAIN, deadline)
                if (least := subgame.against_walks(path) if path else value) >= lower:
                    lower, patroller = least, walks
            elif not lower:
                patroller = walks
            subgame.add([path] if path else [], [walk] if walk else [])
    between = payoffs(game.graph.chances, evader.table, patroller.table)
    value = float(evader.chances @ between @ patroller.chances)
    return Equilibrium(value, lower, upper, evader, patroller, rounds, *subgame.sizes())


def _shortest_crossings(game: Game) -> float:
    """The steps between the entry and the exit that are furthest apart."""
    joined = evaders_edges(game)
    steps = np.array([spread(joined, [entry])[0][list(game.exits)] for entry in game.entries])
    return float(steps[np.isfinite(steps)].max())


class _Subgame:
    """A player whose strategies are all listed has them all in it, though not all in the solver.

    The solver is given those that improve on its last answer, until none does. So the answer is
    that of the whole program, whose table may be too large to hold.
    """

    def __init__(self, game: Game, method: Method) -> None:
        self._chances = game.graph.chances
        self.listed_paths = every_path(game) if method == "full" else None
        self.listed_walks = None if "double" in method else every_walk(game)
        to_go, way_out = spread(evaders_edges(game).T, game.exits)
        self._paths = [tuple(traced(way_out, min(game.entries, key=to_go.__getitem__)))]
        self._walks: list[Strategy] = [(game.base,)]
        self.mixes = Mix.of(self._paths, np.ones(1)), Mix.of(self._walks, np.ones(1))
        self.value = 0.0
        if self.listed_paths and self.listed_walks and np.prod(self.sizes()) <= _WHOLE:
            self._paths, self._walks = (
                list(map(own.strategy, range(len(own.lengths))))
                for own in (self.listed_paths, self.listed_walks)
            )

    def sizes(self) -> tuple[int, int]:
        paths, walks = self.listed_paths, self.listed_walks
        return len(paths.lengths if paths else self._paths), len(
            walks.lengths if walks else self._walks
        )

    def add(self, paths: list[Strategy], walks: list[Strategy]) -> None:
        self._paths += paths
        self._walks += walks

    def against_paths(self, walk: Strategy) -> float:
        return float(self._of_walks(Table.of([walk]))[0])

    def against_walks(self, path: Strategy) -> float:
        return float(self._of_paths(Table.of([path]))[0])

    def solve(self, deadline: float) -> None:
        while True:
            self._solve_program(deadline)
            paths, walks = [], []
            if listed := self.listed_paths:
                paths = _best(listed, self.value - self._of_paths(listed))
            if listed := self.listed_walks:
                walks = _best(listed, self._of_walks(listed) - self.value)
            if not (paths or walks):
                return
            self.add(paths, walks)

    def _of_paths(self, paths: Table) -> Floats:
        return payoffs(self._chances, paths, self.mixes[1].table) @ self.mixes[1].chances

    def _of_walks(self, walks: Table) -> Floats:
        return self.mixes[0].chances @ payoffs(self._chances, self.mixes[0].table, walks)

    def _solve_program(self, deadline: float) -> None:
        table = payoffs(self._chances, Table.of(self._paths), Table.of(self._walks))
        program = Program()
        played = program.variables(len(self._walks), high=np.inf, whole=False)
        value = program.variables(1, gain=1, low=-np.inf, high=np.inf, whole=False)
        paths = program.rows(len(self._paths), high=0)
        program.add(paths[:, None], played, -table)
        program.add(paths, value)
        program.add(program.rows(1, 1, 1), played)
        # Tighter than `_GAIN`, so that no strategy in the program can seem to improve on it.
        exact = {f"{side}_feasibility_tolerance": 1e-9 for side in ("primal", "dual")}
        solution = program.solve(deadline, None, **exact)
        if not solution.proven or solution.values is None or time.monotonic() > deadline:
            raise TimeoutError
        self.value = float(solution.values[value[0]])
        self.mixes = (
            Mix.of(self._paths, np.abs(solution.duals)[paths]),
            Mix.of(self._walks, solution.values[played]),
        )


def _best(listed: Table, gains: Floats) -> list[Strategy]:
    """The first of those that gain the same, as many are one walk begun at another point."""
    better = np.flatnonzero(gains > _GAIN)
    firsts = np.unique(gains[better].round(9), return_index=True)[1]
    return list(map(listed.strategy, better[firsts[-_SIFTED:]].tolist()))
