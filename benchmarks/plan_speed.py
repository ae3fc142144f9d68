"""Measures planning's speed and scale side by side, as ratios from one run.

Name some rows to measure only those: pddl, native, query, growth, country, start_up.
"""

import json
import random
import sys
import tempfile
from datetime import date
from functools import cached_property
from pathlib import Path

import baseline
import numpy as np
import peer_nigiri
from measuring import RIDESHARE, Cost, data_folder, machine, measure, report
from networks import placed

import rideshare_cli as rideshare
from rideshare_cli.model.geo import distance_m
from rideshare_cli.model.timetable.network import Network

LIRR_DAY, GB_DAY = date(2025, 9, 2), date(2020, 3, 21)
ROWS = "pddl", "native", "query", "growth", "country", "start_up"
EXACT = rideshare.Settings(min_change=0, max_walk=0, change_penalty=0)


def random_trips(network: Network, count: int, path: Path, *, windows: bool) -> Path:
    """Of 25 to 100 km, with ends weighted by service, as in the Long Island files."""
    chance, stops = np.random.default_rng(0), network.day.stops
    ends = chance.choice(network.calls.stop, (count * 12, 2))
    points = np.array([(stop.lon, stop.lat) for stop in stops], float)
    metres = distance_m(*points[ends[:, 0]].T, *points[ends[:, 1]].T)
    chosen = ends[(metres >= 25_000) & (metres <= 100_000)][:count].tolist()
    assert len(chosen) == count
    hours = random.Random(0).choices(range(6, 18), k=count)
    rows = (
        f"{stops[a].code},{stops[b].code},"
        + (f"{hour}:00,{hour + 4}:00" if windows else "05:00,23:59")
        for (a, b), hour in zip(chosen, hours, strict=True)
    )
    path.write_text("\n".join(["origin,destination,earliest,latest", *rows]))
    return path


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder, data = folder, data_folder()
        self.lirr = folder / "lirr.db"
        rideshare.import_files(data / "gtfs" / "lirr.zip", db=self.lirr)
        self.small, self.large = (
            data.parent / "bench" / f"lirr-{n}-allday.csv" for n in (675, 13500)
        )
        self.four = folder / "four.csv"
        self.four.write_text("\n".join(self.small.read_text().splitlines()[:5]))
        for method in ("improved", "published"):  # compiles
            self.plan(self.large, "--method", method, "--engine", "native")

    @cached_property
    def gb(self) -> Path:
        db = self.folder / "gb.db"
        rideshare.import_files(data_folder() / "cif" / "gb-rail-2020-03-sample.zip", db=db)
        return db

    def plan(self, trips: Path, *options: object) -> Cost:
        on_lirr = (
            "--db",
            self.lirr,
            "--date",
            LIRR_DAY,
            "--min-change",
            0,
            "--max-walk",
            0,
            "--change-penalty",
            0,
        )
        return measure(
            [*RIDESHARE, "plan", trips, *on_lirr, *options, "-o", self.folder / "plan.json"]
        )

    def pddl(self) -> None:
        self._against_plain_calls("pddl", self.small, 20)

    def native(self) -> None:
        self._against_plain_calls("native", self.large, 500)

    def _against_plain_calls(self, engine: str, trips: Path, target: int) -> None:
        # Speed drifts on a shared machine, so each turn times both, and the middle ratio counts.
        turns = {method: [] for method in ("improved", "published")}
        problem = placed(trips, self.lirr, LIRR_DAY, EXACT)
        for _ in range(3):
            plain_s = baseline.cpu_s_a_group(*problem, sample=8)
            for method, own in turns.items():
                cost = self.plan(trips, "--engine", engine, "--method", method, "--jobs", 1)
                groups = json.loads((self.folder / "plan.json").read_text())["groups"]
                own.append((plain_s, cost.cpu_s / len(groups), cost))
        for method, own in turns.items():
            plain_s, each_s, cost = sorted(own, key=lambda turn: turn[0] / turn[1])[1]
            figure = f"{plain_s / each_s:.0f} times less ({1000 * each_s:.1f} ms, {plain_s:.2f} s)"
            what = f"`{engine}`, `{method}`, {trips.stem}: CPU time a group"
            met = plain_s / each_s >= target and cost.peak_mb < 1024
            report(what, f"{figure}; {cost.peak_mb:.0f} MB", str(target), met)

    def growth(self) -> None:
        network, _ = placed(self.four, self.lirr, LIRR_DAY, EXACT)
        few, many = (
            random_trips(network, n, self.folder / f"{n}.csv", windows=False)
            for n in (13_500, 135_000)
        )
        both = {trips: self.plan(trips, "--engine", "native", "--jobs", 2) for trips in (few, many)}
        ratio = both[many].wall_s / both[few].wall_s
        report(
            "135,000 trips against 13,500",
            f"{ratio:.1f} times ({both[many].wall_s:.0f} s, {both[few].wall_s:.1f} s)",
            "At most 12",
            ratio <= 12,
        )
        ratio = self.plan(many, "--engine", "native", "--jobs", 1).wall_s / both[many].wall_s
        report(
            "Two cores against one, 135,000 trips", f"{ratio:.2f} times faster", "1.7", ratio >= 1.7
        )

    def gb_network(self) -> Network:
        (one := self.folder / "one.csv").write_text("from,to\nLDS,YRK")
        return placed(one, self.gb, GB_DAY, rideshare.Settings())[0]

    def query(self) -> None:
        ours_s, theirs_s, same = peer_nigiri.compare(self.gb_network().day, self.folder, 500)
        times = f"{1000 * ours_s:.2f} ms, {1000 * theirs_s:.2f} ms"
        figure = f"{theirs_s / ours_s:.1f} times faster ({times}); {same} of 500 the same"
        report(
            "An earliest-arrival query on GB rail, against pynigiri",
            figure,
            "No slower",
            ours_s <= theirs_s and same == 500,
        )

    def country(self) -> None:
        trips = random_trips(self.gb_network(), 100_000, self.folder / "gb.csv", windows=True)
        options = (
            "--db",
            self.gb,
            "--date",
            GB_DAY,
            "--engine",
            "native",
            "-o",
            self.folder / "plan.json",
        )
        cost = measure([*RIDESHARE, "plan", trips, *options], whole_family=True)
        report(
            "100,000 trips on GB rail",
            f"{cost.wall_s:.0f} s, {cost.peak_mb:,.0f} MB in all processes",
            "Under 4 GB",
            cost.peak_mb < 4096,
        )

    def start_up(self) -> None:
        bare_s = min(measure([sys.executable, "-c", "import click"]).wall_s for _ in range(9))
        help_s = min(measure([*RIDESHARE, "--help"]).wall_s for _ in range(9))
        four_s = min(self.plan(self.four, "--engine", "native").wall_s for _ in range(5))
        for what, seconds, target in (
            ("`--help`", help_s, 3),
            ("A warm native plan for four", four_s, 30),
        ):
            figure = f"{seconds / bare_s:.1f} times ({seconds:.2f} s, {bare_s:.3f} s)"
            report(
                f"{what}, against importing click",
                figure,
                f"At most {target}",
                seconds <= target * bare_s,
            )


def main() -> None:
    if not set(sys.argv[1:]) <= set(ROWS):
        sys.exit(__doc__)
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        for name in sys.argv[1:] or ROWS:
            getattr(bench, name)()


if __name__ == "__main__":
    main()
