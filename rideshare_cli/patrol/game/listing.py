"""Every pure strategy of a player."""

from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ...model.streets.graph import runs
from ...model.timetable.timetable import Ints
from ...model.transit_game import Game
from .graphs import Steps, evaders_edges, spread
from .payoffs import Table

MOST_LISTED, _MOST_CELLS = 2_000_000, 40_000_000  # strategies; and nodes in all of them


def every_walk(game: Game) -> Table:
    return _joined(list(_walks(game)))


def every_path(game: Game) -> Table:
    return _joined(list(_paths(game)))


def _walks(game: Game) -> Iterator[Ints]:
    home = spread(game.graph.joined.T, [game.base])[0]
    steps, begun, listed = Steps.of(game.graph.joined, home), np.array([[game.base]]), 0
    for left in range(game.longest_walk - 1, -1, -1):
        yield (closed := begun[home[begun[:, -1]] <= 1])
        listed += len(closed)
        if left:
            begun = _longer(begun, steps, listed, "walks", "double-oracle")
            begun = begun[home[begun[:, -1]] <= left]


def _paths(game: Game) -> Iterator[Ints]:
    joined = evaders_edges(game)
    way_out = spread(joined.T, game.exits)[0]
    steps = Steps.of(joined & np.isfinite(way_out), way_out)
    begun, listed = np.array(game.entries)[:, None], 0
    while len(begun):
        yield (whole := begun[way_out[begun[:, -1]] == 0])
        listed += len(whole)
        begun = _longer(begun, steps, listed, "paths", "accelerated")
        begun = begun[(begun[:, :-1] != begun[:, -1:]).all(axis=1)]


def _longer(begun: Ints, steps: Steps, listed: int, what: str, instead: str) -> Ints:
    """Each row with each next node."""
    counts = np.diff(steps.first)[begun[:, -1]]
    if listed > MOST_LISTED or (listed + counts.sum()) * begun.shape[1] > _MOST_CELLS:
        raise InputError(f"This game has too many {what} to list. Use --method {instead}.")
    heads = steps.heads[runs(steps.first[begun[:, -1]], counts)]
    return np.column_stack([np.repeat(begun, counts, axis=0), heads])


def _joined(by_length: list[Ints]) -> Table:
    width = by_length[-1].shape[1]
    nodes = np.vstack([np.pad(rows, ((0, 0), (0, width - rows.shape[1]))) for rows in by_length])
    return Table(nodes, np.repeat(np.arange(1, width + 1), list(map(len, by_length))))
