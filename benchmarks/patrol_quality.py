"""Measures the transit game and `patrol`. Name `game` or `rosters` to run only that."""

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import get_args

from measuring import RIDESHARE, data_folder, machine, measure, report

import rideshare_cli as rideshare
from rideshare_cli.model.transit_game import Method

GRID = Path(__file__).parents[1] / "examples" / "grid.csv"
VALUES = {4: 0.3600, 5: 0.3617, 6: 0.3649, 7: 0.3658}
LEAST = {2: 0.74, 4: 0.93, 8: 0.99}
FARES = 'currency = "USD"\n[base]\nflat = 3\nper_minute = 0.15\n[group]\nrule = "none"\n'
ABOARD_ONLY = ("--break-length", "none", "--station-check", 0)


def game(folder: Path) -> None:
    ends = {"entries": ["a1", "a2", "a3"], "exits": ["f1", "f2", "f3"], "base": "c2"}
    for steps, value in VALUES.items():
        for method in get_args(Method):
            started = time.process_time()
            found = rideshare.solve_transit_game(
                GRID, **ends, longest_walk=steps, method=method, time_limit=600
            )["summary"]
            figure = f"{found['value']:.4f} in {time.process_time() - started:.1f} s"
            is_met = round(found["value"], 4) == value and not found["gap"]
            report(f"Walks of {steps}, {method}", figure, f"{value:.4f}", is_met)


def rosters(folder: Path) -> None:
    db, result, fares = folder / "lirr.db", folder / "result.json", folder / "fares.toml"
    rideshare.import_files(data_folder() / "gtfs" / "lirr.zip", db=db)
    fares.write_text(FARES)
    day = ("--db", db, "--date", "2025-09-02", "--output", result)
    terms = ("--base", "Jamaica", "--fine", 100, "--fares", fares)
    planning = ("--engine", "native", "--jobs", 1)
    benches = data_folder().parent / "bench"
    for command in (("plan", *planning), ("patrol", *terms)):  # compiles
        measure([*RIDESHARE, *command, benches / "lirr-675-windows.csv", *day])
    for name in ("allday", "windows"):
        trips = benches / f"lirr-13500-{name}.csv"
        plan_s = measure([*RIDESHARE, "plan", trips, *planning, *day]).cpu_s
        for teams, rules in (*((teams, ABOARD_ONLY) for teams in LEAST), (4, ())):
            cost = measure([*RIDESHARE, "patrol", trips, "--teams", teams, *terms, *rules, *day])
            summary = json.loads(result.read_text())["summary"]
            assert not rideshare.verify_plan(result, db=db)["breaches"]
            share, bound, times = summary["revenue_share"], summary["bound"], cost.cpu_s / plan_s
            days = rideshare.simulate_plan(
                result, db=db, settings=rideshare.SimulationSettings(runs=400)
            )
            simulated = days["summary"]["figures"][0]["mean"]
            report(
                f"{name}, {teams} teams" + " with breaks and stations" * (not rules),
                f"{share:.1%} of at most {bound:.1%}; at random {summary['random_share']:.1%}; "
                f"simulated {simulated:.1%}; {times:.1f} times planning's {plan_s:.0f} s",
                f"{LEAST[teams]:.0%}, a tenth from the bound, simulated within 2 points, twice",
                share >= max(LEAST[teams], 0.9 * bound)
                and abs(simulated - share) <= 0.02
                and times <= 2,
            )


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        for section in (game, rosters):
            if section.__name__ in sys.argv[1:] or not sys.argv[1:]:
                section(Path(scratch))
