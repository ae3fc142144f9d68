"""The patroller's best response, by branch and bound."""

import time
from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled
from ...model.timetable.timetable import Floats, Ints
from ...model.transit_game import Game
from .graphs import Steps
from .payoffs import Mix, Strategy, interception

_BURST = 5000  # steps of the search between looks at the clock


class _Search(NamedTuple):
    walk: Ints
    tried: Ints  # at each depth, the next of its node's steps
    gained: Floats  # by each depth
    best: Ints  # its length, then its nodes
    most: Floats  # one: the best walk's chance of intercepting


def best_walk(game: Game, paths: Mix, above: float, deadline: float) -> Strategy | None:
    """The walk that intercepts most often, if that is above a chance. Raises TimeoutError."""
    nodes, longest = len(game.graph.names), game.longest_walk
    gains = _gains(game, paths)
    steps = Steps.of(game.graph.joined, -gains.diagonal())
    step_gains = gains[np.repeat(np.arange(nodes), np.diff(steps.first)), steps.heads]
    to_come = np.full((longest + 1, nodes), -np.inf)  # by the steps left to the base
    to_come[0, game.base] = 0
    for left in range(longest):
        onward = step_gains + to_come[left, steps.heads]
        to_come[left + 1] = np.maximum.reduceat(onward, steps.first[:-1])
    search = _Search(
        walk=np.full(longest + 1, game.base),
        tried=np.zeros(longest + 1, np.int64),
        gained=np.zeros(longest + 1),
        best=np.zeros(longest + 1, np.int64),
        most=np.array([above]),
    )
    for period in range(1, longest + 1):
        search.tried[0], depth = steps.first[game.base], 0
        while depth >= 0:
            if time.monotonic() > deadline:
                raise TimeoutError
            depth = _advance(
                game.graph.chances, steps, step_gains, to_come, paths, search, period, depth
            )
    return tuple(search.best[1 : 1 + search.best[0]].tolist()) or None


def _gains(game: Game, paths: Mix) -> Floats:
    """The most that each step can intercept, at the one phase in which it meets each path."""
    chances = game.graph.chances
    gains = np.zeros(chances.shape)
    for row, share in enumerate(paths.chances):
        path = np.array(paths.table.strategy(row))
        own = np.zeros(chances.shape)
        own[path[:-1], path[1:]] = own[path[1:], path[:-1]] = chances[path[:-1], path[1:]]
        # Going the path's way, the edge and its end are met at one phase.
        own[path[:-1], path[1:]] *= 1 - chances[path[1:], path[1:]]
        own[:, path] += chances[path, path]
        gains += share * own
    return gains


@compiled
def _advance(
    chances: Floats,
    steps: Steps,
    gains: Floats,
    to_come: Floats,
    paths: Mix,
    search: _Search,
    period: int,
    depth: int,
) -> int:
    """Tries walks of exactly one period for a while. Returns the depth to go on from, or -1."""
    walk, tried, (nodes, lengths) = search.walk, search.tried, paths.table
    for _ in range(_BURST):
        step = tried[depth]
        if step == steps.first[walk[depth] + 1]:
            depth -= 1
            if depth < 0:
                return -1
            continue
        tried[depth] += 1
        head, gained = steps.heads[step], search.gained[depth] + gains[step]
        if gained + to_come[period - depth - 1, head] <= search.most[0] * period:
            continue
        if depth + 1 < period:
            depth += 1
            walk[depth], tried[depth], search.gained[depth] = head, steps.first[head], gained
            continue
        caught = 0.0
        for path, length in enumerate(lengths):
            caught += paths.chances[path] * interception(chances, nodes[path], length, walk, period)
        if caught > search.most[0]:
            search.most[0], search.best[0] = caught + 1e-12, period
            for place in range(period):
                search.best[1 + place] = walk[place]
    return depth
