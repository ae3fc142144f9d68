"""A transit game: its graph, and where its two players start and end."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from .timetable.timetable import Bools, Floats

Method = Literal["accelerated", "single-oracle", "double-oracle", "accelerated-double", "full"]


class Graph(NamedTuple):
    names: Sequence[str]
    joined: Bools  # from each node to each. The patroller may also stay put
    chances: Floats  # of an interception on each edge; the diagonal has those at the nodes


class Game(NamedTuple):
    graph: Graph
    entries: Sequence[int]
    exits: Sequence[int]
    base: int
    longest_walk: int  # steps
