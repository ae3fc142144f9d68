"""Solves a transit game."""

import time
from collections.abc import Sequence
from difflib import get_close_matches
from typing import get_args

import numpy as np

from ..errors import InputError
from ..feeds.files.files import File
from ..feeds.files.values import parse_share
from ..feeds.games import read_graph
from ..model.documents.game_reports import GAME_FORMAT, GameReport, StrategyReport
from ..model.transit_game import Game, Graph, Method
from ..patrol.game.graphs import evaders_edges, spread
from ..patrol.game.payoffs import Mix
from ..patrol.game.solving import solve
from . import Pathish, Progress, no_progress, parsed, warn_of

MOST_STEPS = 100


def solve_transit_game(
    edges: Pathish,
    *,
    entries: Sequence[str],
    exits: Sequence[str],
    base: str,
    longest_walk: int,
    chance: str | float = "100%",
    method: Method = "accelerated",
    gap: float = 0,
    time_limit: float = 60,
    progress: Progress = no_progress,
) -> GameReport:
    """The best random patrol of a graph, against an evader who knows it."""
    if method not in get_args(Method):
        raise InputError(
            f"There is no method {method!r}. Use one of: {', '.join(get_args(Method))}."
        )
    if not 1 <= longest_walk <= MOST_STEPS:
        raise InputError(f"--longest-walk cannot be {longest_walk}. Give 1 to {MOST_STEPS} steps.")
    graph, notes = read_graph(
        File.given(edges), usual := parsed("--chance", str(chance), parse_share)
    )
    warn_of(notes)
    game = Game(
        graph,
        entries=_nodes(graph, "--entries", entries),
        exits=_nodes(graph, "--exits", exits),
        base=_nodes(graph, "--base", [base])[0],
        longest_walk=longest_walk,
    )
    if both := set(game.entries) & set(game.exits):
        raise InputError(f"{graph.names[min(both)]!r} is an entry and an exit. Make it only one.")
    if np.isinf(spread(evaders_edges(game), game.entries)[0][list(game.exits)]).all():
        raise InputError("No path leads from an entry to an exit. Check the edges, and one_way.")
    deadline = time.monotonic() + time_limit
    found = solve(game, method, gap, deadline, lambda done: progress("Solving", done, None))
    return {
        "format": GAME_FORMAT,
        "kind": "game",
        "settings": {
            "entries": [graph.names[node] for node in game.entries],
            "exits": [graph.names[node] for node in game.exits],
            "base": graph.names[game.base],
            "longest_walk": longest_walk,
            "chance": usual,
            "method": method,
            "gap": gap,
        },
        "summary": {
            "value": round(found.value, 6),
            "lower": round(found.lower, 6),
            "upper": round(found.upper, 6),
            "gap": round(max(found.upper - found.lower, 0.0), 6),
            "rounds": found.rounds,
            "paths": found.paths,
            "walks": found.walks,
        },
        "patroller": _strategies(graph, found.patroller, [game.base]),
        "evader": _strategies(graph, found.evader, []),
    }


def _nodes(graph: Graph, option: str, names: Sequence[str]) -> list[int]:
    names = [names] if isinstance(names, str) else list(map(str, names))
    if not names:
        raise InputError(f"{option} names no node. Give at least one.")
    for name in names:
        if name not in graph.names:
            close = get_close_matches(name, graph.names, n=1)
            fix = f"Did you mean {close[0]!r}?" if close else "Write it as the table does."
            raise InputError(f"{option}: no edge has the node {name!r}. {fix}")
    return list(map(graph.names.index, dict.fromkeys(names)))


def _strategies(graph: Graph, mix: Mix, ending: list[int]) -> list[StrategyReport]:
    return [
        {
            "chance": round(float(mix.chances[row]), 9),
            "nodes": [graph.names[node] for node in (*mix.table.strategy(row), *ending)],
        }
        for row in np.argsort(-mix.chances.round(9), kind="stable").tolist()
    ]
