"""The transit game, against reference values and a program written out by hand."""

import json
import random
from itertools import combinations, pairwise, permutations, product
from math import prod
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from scipy.optimize import linprog

from rideshare_cli import InputError, json_schema, solve_transit_game
from rideshare_cli.feeds import games
from rideshare_cli.patrol.game import listing
from tests.support.timetables import write

GRID = Path(__file__).parents[2] / "examples" / "grid.csv"
ENDS = {"entries": ["a1", "a2", "a3"], "exits": ["f1", "f2", "f3"], "base": "c2"}
METHODS = ("accelerated", "single-oracle", "double-oracle", "accelerated-double", "full")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("steps", "value"), [(4, 0.3600), (5, 0.3617)])
def test_the_grid_has_its_known_value(method, steps, value):
    summary = solve_transit_game(GRID, **ENDS, longest_walk=steps, method=method)["summary"]

    assert (round(summary["value"], 4), summary["gap"]) == (value, 0)


def caught(chances, path, walk):
    """Equations 3 to 6, read straight from the paper."""

    def at(phase):
        patrol = [walk[(phase + step) % len(walk)] for step in range(len(path))]
        met = [(node, node) for node, other in zip(path, patrol, strict=True) if node == other]
        met += [
            e for e, o in zip(pairwise(path), pairwise(patrol), strict=True) if o in (e, e[::-1])
        ]
        return 1 - prod(1 - chances[place] for place in met)

    return np.mean([at(phase) for phase in range(len(walk))])


@pytest.mark.parametrize("seed", range(12))
def test_every_method_agrees_with_the_whole_table_on_any_graph(seed):
    chance, nodes = random.Random(seed), "abcdefg"
    edges = {*pairwise(nodes), *chance.sample(list(permutations(nodes, 2)), 9)}
    edges |= {edge[::-1] for edge in sorted(edges) if chance.random() < 0.7}
    edges -= {("a", "g")}
    chances = {
        e: chance.choice([0, 0.3, 0.6, 1])
        for e in sorted({*edges, *zip(nodes, nodes, strict=True)})
    }
    write(
        "edges.csv",
        "from,to,chance,one way\n" + "".join(f"{a},{b},{p},yes\n" for (a, b), p in chances.items()),
    )
    middles = (own for size in range(6) for own in permutations("bcdef", size))
    paths = [p for own in middles if set(pairwise(p := ("a", *own, "g"))) <= edges]
    rests = (own for size in range(4) for own in product(nodes, repeat=size))
    walks = [("d", *own) for own in rests if set(pairwise(("d", *own, "d"))) <= set(chances)]
    table = np.array([[caught(chances, path, walk) for walk in walks] for path in paths])
    value = -linprog(
        [0] * len(walks) + [-1], np.hstack([-table, np.ones((len(paths), 1))]), np.zeros(len(paths)),
        [[1] * len(walks) + [0]], [1],
    ).fun  # fmt: skip

    for method in METHODS:
        game = solve_transit_game(
            "edges.csv", entries="a", exits="g", base="d", longest_walk=4, method=method
        )

        assert game["summary"]["value"] == pytest.approx(value, abs=2e-6)
        patrols = [
            (walks.index(tuple(own["nodes"][:-1])), own["chance"]) for own in game["patroller"]
        ]
        evasions = [(paths.index(tuple(own["nodes"])), own["chance"]) for own in game["evader"]]
        assert min(sum(share * table[:, n] for n, share in patrols)) > value - 2e-6
        assert max(sum(share * table[n] for n, share in evasions)) < value + 2e-6


def test_a_wide_area_beyond_the_patrol_costs_no_search():
    cells = list(product(range(30), range(3)))
    near = [(a, b) for a, b in combinations(cells, 2) if max(map(abs, np.subtract(a, b))) == 1]
    write("wide.csv", "from,to\n" + "".join(f"{a[0]}-{a[1]},{b[0]}-{b[1]}\n" for a, b in near))
    sides = {name: [f"{x}-{y}" for y in range(3)] for name, x in (("entries", 0), ("exits", 29))}

    summary = solve_transit_game("wide.csv", **sides, base="15-1", longest_walk=4)["summary"]

    assert summary["gap"] == 0
    assert 1 / 3 <= summary["value"] <= 0.36


@pytest.mark.parametrize("stop", [{"gap": 0.05}, {"time_limit": 1e-9}])
def test_stopped_early_it_gives_bounds_that_hold(stop):
    summary = solve_transit_game(GRID, **ENDS, longest_walk=4, method="double-oracle", **stop)[
        "summary"
    ]

    assert summary["lower"] <= 0.36 <= summary["upper"]
    assert 0 < summary["gap"] <= stop.get("gap", 1)


def test_the_command_prints_both_mixes(rideshare):
    command = (
        "game",
        GRID,
        "--entries",
        "a1,a2,a3",
        "--exits",
        "f1,f2,f3",
        "--base",
        "c2",
        "--longest-walk",
        4,
    )

    assert rideshare(*command).stdout.startswith("The value is 0.3600")
    game = json.loads(rideshare(*command, "--format", "json").stdout)
    jsonschema.validate(game, json_schema("game"))
    assert [
        sum(own["chance"] for own in game[side]) for side in ("patroller", "evader")
    ] == pytest.approx([1, 1])
    assert rideshare(*command, "--format", "csv").stdout.startswith(
        "player,strategy,chance,step,node\npatroller,1,"
    )


@pytest.mark.parametrize(
    ("rows", "change", "complaint"),
    [
        ("in,mid\nmid,out", {"base": "mud"}, "no edge has the node 'mud'. Did you mean 'mid'"),
        ("in,mid\nout,mid,,yes", {}, "No path leads from an entry to an exit"),
        ("in,mid\nmid,out", {"exits": ["in"]}, "'in' is an entry and an exit"),
        ("in,mid,150%\nmid,out", {}, "row 2: chance '150%' is not a share"),
        ("in,mid,0.5\nmid,in,0.6\nmid,out", {}, "row 2 gives this edge another chance"),
        ("in,mid\nMid,out", {}, "row 3: 'Mid' is nearly the node 'mid'"),
        ("in,mid\nmid,out\nout,", {}, "row 4: it needs a node"),
        ("in,mid\nmid,out\nout,a\na,b\nb,c", {}, "has 6 nodes, and the limit is 5"),
        (
            "in,mid\nmid,out",
            {"longest_walk": 9},
            "too many walks to list. Use --method double-oracle",
        ),
    ],
)
def test_bad_input_is_explained(monkeypatch, rows, change, complaint):
    monkeypatch.setattr(games, "MOST_NODES", 5)
    monkeypatch.setattr(listing, "MOST_LISTED", 50)
    write("edges.csv", f"from,to,chance,one_way\n{rows}\n")
    given = {"entries": ["in"], "exits": ["out"], "base": "mid", "longest_walk": 2} | change

    with pytest.raises(InputError, match=complaint):
        solve_transit_game("edges.csv", **given)
