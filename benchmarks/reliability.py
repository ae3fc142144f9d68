"""Measures what `--reliability` gains and costs. docs/background/reliability.md has the figures.

python benchmarks/reliability.py TRIPS.csv [--chances 80% 95%] [--runs N] [--held-out]
"""

import argparse
import csv
import logging
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from measuring import data_folder, machine, report

import rideshare_cli as api
from rideshare_cli.model.documents.reports import PlanReport
from rideshare_cli.model.documents.simulation_reports import SimulationReport

_DATE, _TARGET = "2025-09-02", "95%"


class Trial(NamedTuple):
    plan: PlanReport
    played: SimulationReport
    cpu_s: float  # of planning


def halves(observed: Path, folder: Path) -> tuple[Path, Path]:
    """Of alternate dates."""
    with observed.open(newline="") as file:
        rows = list(csv.DictReader(file))
    dates, paths = sorted({row["date"] for row in rows}), (folder / "a.csv", folder / "b.csv")
    for first, path in enumerate(paths):
        with path.open("w", newline="") as file:
            (writer := csv.DictWriter(file, list(rows[0]))).writeheader()
            writer.writerows(row for row in rows if row["date"] in dates[first::2])
    return paths


def trial(trips: Path, db: Path, chance: str | None, delays: Sequence[Path], runs: int) -> Trial:
    """The first delays are planned for, and the last are played."""
    settings = api.Settings(
        engine="native", jobs=1, delays=(delays[0],) if chance else (), reliability=chance
    )
    started = time.process_time()
    plan = api.plan_journeys(trips, db=db, date=_DATE, settings=settings)
    cpu_s = time.process_time() - started
    played = api.SimulationSettings(delays=(delays[-1],), runs=runs, jobs=1, log=False)
    return Trial(plan, api.simulate_plan(plan, db=db, settings=played), cpu_s)


def compare(chance: str | None, own: Trial, usual: Trial) -> None:
    """People are compared only if both plans give them a journey."""
    going = {person["id"] for person in own.played["people"]}
    missed, usually_missed = (
        fmean(p["missed_change"] for p in each.played["people"] if p["id"] in going)
        for each in (own, usual)
    )
    minutes, usual_minutes = (
        fmean((t["duration_s"] or 0) / 60 for t in each.plan["travellers"] if t["id"] in going)
        for each in (own, usual)
    )
    summary = own.played["summary"]
    figures = (
        chance or "None",
        f"{len(going):,}",
        f"{missed:.2%} (were {usually_missed:.2%})",
        f"{summary['on_time']:.1%}",
        f"{own.plan['summary']['cost_improvement']:.1%}",
        f"{summary['saving']:.1%}",
        f"{minutes:.1f} min ({minutes - usual_minutes:+.1f})",
        f"{own.cpu_s:.1f} s",
    )
    print(f"| {' | '.join(figures)} |", flush=True)
    if chance == _TARGET:
        share = missed / usually_missed
        report(f"Missed changes at {chance}", f"{share:.2f} of before", "0.5", share <= 0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    usual = data_folder().parent / "bench" / "lirr-675-windows.csv"
    parser.add_argument("trips", type=Path, nargs="?", default=usual, help="on Long Island")
    parser.add_argument("--db", type=Path, help="a store that holds it already")
    parser.add_argument("--chances", nargs="+", default=["80%", "90%", _TARGET, "99%"])
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--held-out", action="store_true", help="play other dates' delays")
    given = parser.parse_args()
    logging.disable(logging.WARNING)  # that Caltrain's trips are not Long Island's
    print(machine())
    print("| Reliability | Journeys | Miss a change | On time | Saving | Kept | Mean | CPU |")
    with tempfile.TemporaryDirectory() as folder:
        observed = data_folder() / "delays" / "caltrain-observed-arrivals.csv"
        delays = halves(observed, Path(folder)) if given.held_out else (observed,)
        if not (db := given.db):
            api.import_files(data_folder() / "gtfs" / "lirr.zip", db=(db := Path(folder, "a.db")))
        compare(None, usual := trial(given.trips, db, None, delays, given.runs), usual)
        for chance in given.chances:
            compare(chance, trial(given.trips, db, chance, delays, given.runs), usual)


if __name__ == "__main__":
    main()
