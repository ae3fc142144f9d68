"""The evader's best response, by branch and bound."""

import time
from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled
from ...model.timetable.timetable import Bools, Floats, Ints
from ...model.transit_game import Game
from .graphs import Steps, evaders_edges, spread, traced
from .payoffs import Mix, Strategy, escape

_BURST = 5000  # steps of the search between looks at the clock


class _Search(NamedTuple):
    path: Ints
    tried: Ints  # at each depth, the next of its node's steps
    free: Floats  # at each depth, the chance of each walk and phase with no interception yet
    is_on_path: Ints
    best: Ints  # its length, then its nodes
    least: Floats  # one: the best path's chance of interception


def best_path(
    game: Game, patrols: Mix, below: float, deadline: float, most_steps: float = np.inf
) -> Strategy | None:
    """The path least often intercepted, if that is below a chance. Raises TimeoutError.

    The phase is unknown, so it makes no difference how the evader reaches the patrolled nodes or
    leaves them. Only the way between is searched, and `most_steps` limits the whole path.
    """
    joined, nodes = evaders_edges(game), len(game.graph.names)
    is_safe = np.ones(nodes, bool)
    for row in range(len(patrols.chances)):
        is_safe[list(patrols.table.strategy(row))] = False
    safe = joined & is_safe & is_safe[:, None]
    steps_in, way_in = spread(safe, [node for node in game.entries if is_safe[node]])
    steps_out, way_out = spread(safe.T, [node for node in game.exits if is_safe[node]])
    steps_in[list(game.entries)] = steps_out[list(game.exits)] = 0
    is_start, is_end = np.isfinite(steps_in), np.isfinite(steps_out)
    if len(clear := np.flatnonzero(is_start & is_end & is_safe & (steps_in == 0))):
        return tuple(traced(way_out, int(clear[0]))) if below > 0 else None

    to_go = spread(joined.T, game.exits)[0]
    steps = Steps.of(joined & ~is_start & ~is_end[:, None] & np.isfinite(to_go), to_go)
    search = _Search(
        path=np.zeros(nodes + 1, np.int64),
        tried=np.zeros(nodes + 1, np.int64),
        free=np.zeros((nodes + 1, patrols.table.lengths.sum())),
        is_on_path=np.zeros(nodes, np.int64),
        best=np.zeros(nodes + 1, np.int64),
        least=np.array([below]),
    )
    for start in np.flatnonzero(is_start).tolist():
        search.path[0], depth = start, 0
        spare = most_steps - steps_in[start] - to_go
        while depth >= 0:
            if time.monotonic() > deadline:
                raise TimeoutError
            depth = _advance(game.graph.chances, steps, is_end, spare, patrols, search, depth)
    if not (middle := search.best[1 : 1 + search.best[0]].tolist()):
        return None
    return (*traced(way_in, middle[0])[:0:-1], *middle, *traced(way_out, middle[-1])[1:])


@compiled
def _advance(
    chances: Floats,
    steps: Steps,
    is_end: Bools,
    spare: Floats,
    patrols: Mix,
    search: _Search,
    depth: int,
) -> int:
    """Steps on to the node at `depth`, and so on for a while. Returns where to go on, or -1."""
    path, tried, (walks, periods) = search.path, search.tried, patrols.table
    for _ in range(_BURST):
        node, came_from, state, caught = path[depth], path[depth - 1] if depth else -1, 0, 1.0
        for walk, period in enumerate(periods):
            for phase in range(period):
                free = search.free[depth - 1, state] if depth else patrols.chances[walk] / period
                if free:
                    place = (phase + depth) % period
                    before = walks[walk, place - 1 if place else period - 1]
                    free *= escape(chances, came_from, node, before, walks[walk, place])
                search.free[depth, state], state, caught = free, state + 1, caught - free
        if is_end[node] and caught < search.least[0]:
            search.least[0], search.best[0] = caught - 1e-12, depth + 1
            for step in range(depth + 1):
                search.best[1 + step] = path[step]
        tried[depth] = steps.first[node if caught < search.least[0] else node + 1]
        search.is_on_path[node] = True
        while True:
            if tried[depth] == steps.first[path[depth] + 1]:
                search.is_on_path[path[depth]], depth = False, depth - 1
                if depth < 0:
                    return depth
                continue
            head = steps.heads[tried[depth]]
            tried[depth] += 1
            if not search.is_on_path[head] and depth + 1 <= spare[head]:
                depth += 1
                path[depth] = head
                break
    return depth
