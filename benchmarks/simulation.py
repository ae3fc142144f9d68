"""Measures the simulator: its predictions on held-out dates, and its speed beside planning's.

    python benchmarks/simulation.py [held-out] [scale] [cores] [--keep FOLDER]

With --keep, the large plan and the time that it took stay in that folder, and are used again.
"""

import argparse
import json
import tempfile
from collections import defaultdict
from datetime import date
from itertools import combinations
from pathlib import Path

import numpy as np
from measuring import RIDESHARE, Cost, data_folder, machine, measure, report
from networks import placed
from plan_speed import LIRR_DAY, random_trips

import rideshare_cli as rideshare
from rideshare_cli.feeds.delays import read_delays
from rideshare_cli.model.delays.delays import Delays
from rideshare_cli.model.delays.records import DelayRecords, Observation
from rideshare_cli.model.delays.running import first_calls
from rideshare_cli.model.timetable.network import Network
from rideshare_cli.operations.networks import Ground
from rideshare_cli.store.address import Address
from rideshare_cli.store.database import reading

TRAVELLERS, RUNS = 100_000, 2000
MARGINS_MIN = (1, 2, 3, 5, 10)
CALTRAIN_DAYS = {False: date(2025, 2, 18), True: date(2025, 2, 22)}  # by whether it is a weekend


def observed_file() -> Path:
    return data_folder() / "delays" / "caltrain-observed-arrivals.csv"


class HeldOut:
    """Days drawn as `simulate` draws them, from some dates, against what other dates saw."""

    def __init__(self, folder: Path) -> None:
        db, settings = folder / "caltrain.db", rideshare.Settings()
        rideshare.import_files(data_folder() / "delays" / "caltrain-gtfs-2024-09.zip", db=db)
        with reading(Address.of(db)) as connection:
            ground = Ground(connection, settings)
            self.networks = [ground.network(day, settings) for day in CALTRAIN_DAYS.values()]
        self.observations = read_delays([observed_file()]).observations
        self.dates = sorted({each.day for each in self.observations if each.day})

    def compare(self, name: str, fitted: set[date]) -> None:
        seen = DelayRecords([each for each in self.observations if each.day in fitted])
        unseen = [each for each in self.observations if each.day not in fitted]
        arrivals: dict[int, list[tuple[float, bool]]] = defaultdict(list)
        changes: dict[int, list[tuple[float, bool]]] = defaultdict(list)
        for network in self.networks:
            delays, calls = Delays(network, seen), _calls_of(network)
            days = (delays.draw(np.random.default_rng(run)) for run in range(RUNS))
            late_s = np.array([day.arrives_s - network.calls.arrives_s for day in days]).T
            placed_ = [(o, calls[o.trip, o.stop]) for o in unseen if (o.trip, o.stop) in calls]
            for margin in MARGINS_MIN:
                within = (late_s <= 60 * margin).mean(axis=1)
                arrivals[margin] += [
                    (within[c], (o.delay_s or 0) <= 60 * margin) for o, c in placed_
                ]
            for (one, off), (other, on) in _pairs(placed_):
                short_s = late_s[off] - np.maximum(late_s[on], 0)
                really_s = (one.delay_s or 0) - max(other.delay_s or 0, 0)
                for margin in (0, *MARGINS_MIN):
                    changes[margin].append(((short_s > 60 * margin).mean(), really_s > 60 * margin))
        print(f"\n{name}: fitted on {len(fitted)} of {len(self.dates)} dates")
        _table("Arrives within", arrivals)
        _table("A change fails, with", changes)


def _calls_of(network: Network) -> dict[tuple[str, str], int]:
    stops, firsts = network.day.stops, first_calls(network.calls).tolist()
    return {
        (vehicle.code, stops[stop].code): first + place
        for vehicle, first in zip(network.day.vehicles, firsts, strict=False)
        for place, stop in enumerate(vehicle.stops)
        if not vehicle.day
    }


_Placed = tuple[Observation, int]


def _pairs(arrivals: list[_Placed]) -> list[tuple[_Placed, _Placed]]:
    """The data has few true changes, so any two trains of one date within an hour stand for one."""
    by_date = defaultdict(list)
    for each in sorted(arrivals, key=lambda each: each[0].time_s or 0):
        by_date[each[0].day].append(each)
    return [
        (one, other)
        for own in by_date.values()
        for one, other in combinations(own, 2)
        if one[0].trip != other[0].trip and (other[0].time_s or 0) - (one[0].time_s or 0) <= 3600
    ]


def _table(what: str, cases: dict[int, list[tuple[float, bool]]]) -> None:
    print(f"| {what} | Cases | Predicted | Seen | Error, in points | Brier score |")
    errors = []
    for margin, own in cases.items():
        predicted, seen = np.array(own).T
        errors.append(error := 100 * (predicted.mean() - seen.mean()))
        figures = f"{predicted.mean():.1%} | {seen.mean():.1%} | {error:+.1f}"
        brier = np.square(predicted - seen).mean()
        print(f"| {margin} min | {len(own):,} | {figures} | {brier:.3f} |")
    print(f"Mean absolute error: {np.abs(errors).mean():.1f} points")


def held_out(folder: Path) -> None:
    bench = HeldOut(folder)
    bench.compare("Earlier against later", set(bench.dates[: len(bench.dates) // 2]))
    bench.compare("Alternate dates", set(bench.dates[::2]))


def _long_island(folder: Path) -> tuple[Path, tuple[object, ...], Path]:
    """The store, the options that plan on it, and a small plan, which compiles what is needed."""
    db, small = folder / "lirr.db", folder / "small.json"
    options = ("--db", db, "--date", LIRR_DAY, "--engine", "native", "--jobs", 1)
    if not db.exists():
        rideshare.import_files(data_folder() / "gtfs" / "lirr.zip", db=db)
    if not small.exists():
        trips = data_folder().parent / "bench" / "lirr-675-windows.csv"
        measure([*RIDESHARE, "plan", trips, *options, "-o", small], {"RIDESHARE_COMPILE": "always"})
    return db, options, small


def _simulate(plan: Path, db: Path, *options: object) -> Cost:
    given = ("--db", db, "--delays", observed_file(), "-o", plan.with_name("simulated.json"))
    return measure(
        [*RIDESHARE, "simulate", plan, *given, *options], {"RIDESHARE_COMPILE": "always"}
    )


def scale(folder: Path) -> None:
    (db, options, small), plan, took = _long_island(folder), folder / "large.json", folder / "took"
    if not took.exists():
        trips = data_folder().parent / "bench" / "lirr-675-windows.csv"
        network = placed(trips, db, LIRR_DAY, rideshare.Settings())[0]
        trips = random_trips(network, TRAVELLERS, folder / "large.csv", windows=True)
        took.write_text(json.dumps(measure([*RIDESHARE, "plan", trips, *options, "-o", plan])))
    planning = Cost(*json.loads(took.read_text()))
    _simulate(small, db, "--runs", 2)
    one, three = (_simulate(plan, db, "--runs", runs, "--jobs", 1) for runs in (1, 3))
    ratio = one.cpu_s / planning.cpu_s
    times = f"{one.cpu_s:.0f} s against {planning.cpu_s:.0f} s of CPU: {ratio:.2f}"
    report(f"One run of {TRAVELLERS:,}, against planning them", times, "under 0.5", ratio < 0.5)
    report("Its memory", f"{one.peak_mb:,.0f} MB", "under 2,048 MB", one.peak_mb < 2048)
    print(f"Each further run takes {(three.cpu_s - one.cpu_s) / 2:.1f} s.")


def cores(folder: Path) -> None:
    db, _, small = _long_island(folder)
    _simulate(small, db, "--runs", 2)
    one, every = (_simulate(small, db, "--runs", 1000, *jobs) for jobs in (("--jobs", 1), ()))
    print(f"1,000 runs of 675: {one.wall_s:.1f} s on one core, and {every.wall_s:.1f} s on all.")


if __name__ == "__main__":
    parts = {"held-out": held_out, "scale": scale, "cores": cores}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts))
    parser.add_argument("--keep", type=Path)
    asked = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        (kept := asked.keep or Path(scratch)).mkdir(exist_ok=True)
        for part in asked.parts or parts:
            parts[part](kept)
