"""Reads the graph of a transit game: a row for each edge."""

import unicodedata
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model.timetable.feed import Note
from ..model.transit_game import Graph
from .files.files import File
from .files.tables import Columns
from .files.values import parse_share, parse_yes_or_no
from .people.rows import Row, read_rows

MOST_NODES, MOST_BYTES = 2000, 2 * 2**20
_COLUMNS = Columns(
    {
        "from": ["source", "tail", "origin", "node 1"],
        "to": ["target", "head", "destination", "node 2"],
        "chance": ["probability", "p", "interception", "chance of interception"],
        "one_way": ["directed"],
    },
    required=["from", "to"],
)


class _Edge(NamedTuple):
    id: str  # its row
    ends: tuple[str, str]
    chance: float | None
    is_one_way: bool


def read_graph(file: File, usual_chance: float) -> tuple[Graph, list[Note]]:
    """A row from a node to itself gives the chance at that node."""
    if file.size > MOST_BYTES:
        raise InputError(
            f"{file.path} is over {MOST_BYTES // 2**20} MB, which is the limit for a game's graph. "
            "Give a smaller area."
        )
    stated: dict[tuple[str, str], _Edge] = {}
    spellings: dict[str, str] = {}

    def edge_of(row: Row) -> _Edge:
        ends = row.cells["from"], row.cells["to"]
        is_one_way = bool(row.value("one_way", parse_yes_or_no))
        edge = _Edge(row.where, ends, row.value("chance", parse_share), is_one_way)
        if not all(ends):
            row.problems.append("it needs a node under both `from` and `to`")
        for name in ends:
            spelt = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
            if (first := spellings.setdefault(spelt, name)) != name:
                row.problems.append(f"{name!r} is nearly the node {first!r}. Spell them one way")
        for way in (ends, ends[::-1])[: 1 if is_one_way else 2]:
            if stated.setdefault(way, edge).chance != edge.chance:
                row.problems.append(f"{stated[way].id} gives this edge another chance. Keep one")
                break
        return edge

    notes = read_rows(file, _COLUMNS, edge_of, thing="edge")[1]
    names = list(dict.fromkeys(name for way in stated for name in way))
    if len(names) > MOST_NODES:
        raise InputError(
            f"{file.path} has {len(names):,} nodes, and the limit is {MOST_NODES:,}. "
            "Give a smaller area."
        )
    numbers = {name: number for number, name in enumerate(names)}
    joined = np.eye(len(names), dtype=bool)
    chances = np.full(joined.shape, usual_chance)
    for (one, other), edge in stated.items():
        joined[place := (numbers[one], numbers[other])] = True
        chances[place] = usual_chance if edge.chance is None else edge.chance
    return Graph(names, joined, chances), notes
