"""A game's graph in the forms that its searches read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ...model.timetable.timetable import Bools, Floats, Ints
from ...model.transit_game import Game


class Steps(NamedTuple):
    """Node `n` leads to `heads[first[n]:first[n + 1]]`."""

    first: Ints
    heads: Ints

    @classmethod
    def of(cls, joined: Bools, order: Floats) -> "Steps":
        """Each node's steps are in the order of their heads."""
        tails, heads = np.nonzero(joined)
        first = np.searchsorted(tails, np.arange(len(joined) + 1))
        return cls(first, heads[np.lexsort((order[heads], tails))])


def spread(joined: Bools, sources: Sequence[int]) -> tuple[Floats, Ints]:
    """The steps from the nearest source to each node, and the node before it or a negative."""
    if not sources:
        return np.full(len(joined), np.inf), np.full(len(joined), -1)
    steps, before, _ = dijkstra(
        csr_array(joined), indices=sources, unweighted=True, min_only=True, return_predecessors=True
    )
    return steps, before


def evaders_edges(game: Game) -> Bools:
    """It never waits, and passes no entry or exit on its way (equation 1)."""
    joined: Bools = game.graph.joined & ~np.eye(len(game.graph.joined), dtype=bool)
    joined[:, list(game.entries)] = joined[list(game.exits)] = False
    return joined


def traced(before: Ints, node: int) -> list[int]:
    """From a node back to its source."""
    nodes = [node]
    while before[nodes[-1]] >= 0:
        nodes.append(int(before[nodes[-1]]))
    return nodes
