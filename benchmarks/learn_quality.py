"""How well and how quickly `learn` works: on real phones beside trackintel, and on planted lives.

python -m venv ../trackintel && ../trackintel/bin/pip install trackintel==1.4.2
python benchmarks/learn_quality.py --peer ../trackintel/bin/python [--year]
"""

import argparse
import csv
import json
import logging
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from datetime import datetime
from pathlib import Path

import numpy as np
from measuring import RIDESHARE, data_folder, machine, measure, report

from rideshare_cli import LearnSettings, learn_commutes
from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.people.cost_examples import read_examples
from rideshare_cli.learning.costs import CostModel, Setting

sys.path.append(str(Path(__file__).parents[1]))
from tests.support import traces as planted

PEER = Path(__file__).with_name("peer_trackintel.py")
COPIES, RUNS = 8, 3
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def peer_run(python: str, points: Path) -> dict:
    return json.loads(subprocess.check_output([python, PEER, points]))


def real_trips(peer: str | None) -> None:
    folder = data_folder() / "gps"
    with (folder / "mobilitynet-trips.csv").open() as stream:
        logged = list(csv.DictReader(stream))
    found = learn_commutes(points := folder / "mobilitynet-points.csv")["trips"]
    hits = planted.matched_by_person(logged, found)
    figure = f"{hits} of {len(logged)} matched, {len(found)} found"
    report("MobilityNet's trips", figure, "42, at most 58", hits >= 42 and len(found) <= 58)
    if peer:
        theirs = peer_run(peer, points)
        hits = planted.matched_by_person(logged, theirs["trips"])
        print(f"trackintel {theirs['version']}: {hits} matched, {len(theirs['trips'])} found")


def speed(peer: str, folder: Path) -> None:
    header, *rows = (data_folder() / "gps" / "mobilitynet-points.csv").read_text().splitlines(True)
    for copies in (1, COPIES):
        points = folder / "copies.csv"
        points.write_text(header + "".join(f"{n}-{row}" for n in range(copies) for row in rows))
        inside, whole = [], []
        for _ in range(RUNS):
            started = time.process_time()
            learn_commutes(points)
            inside.append((time.process_time() - started, peer_run(peer, points)["cpu_s"]))
            commands = [*RIDESHARE, "learn", points, "--format", "json"], [peer, PEER, points]
            whole.append(tuple(measure(command).cpu_s for command in commands))
        for what, pairs in (("once loaded", inside), ("as a command", whole)):
            ours_s, theirs_s = map(statistics.median, zip(*pairs, strict=True))
            figure = f"{theirs_s / ours_s:.1f} times ({ours_s:.2f} s against {theirs_s:.2f} s)"
            what = f"Speed on {copies * len(rows):,} points, {what}"
            report(what, figure, "10 times", theirs_s >= 10 * ours_s)


def some_life(chance: np.random.Generator, weeks: int) -> planted.Life:
    away = chance.uniform(0.03, 0.2, 2) * chance.choice([-1, 1], 2)
    days = sorted(chance.choice(5, chance.choice([3, 4, 5, 5]), replace=False).tolist())
    leaves = chance.uniform(5.5, 10)
    return planted.Life(
        home=tuple(np.add(planted.WORK, away).tolist()),
        days=tuple(days),
        leaves=leaves,
        weeks=weeks,
    )


def commutes(folder: Path) -> None:
    for name, device in planted.DEVICES.items():
        chance = np.random.default_rng(1000)
        lives = {f"{n:02}": some_life(chance, weeks=4) for n in range(25)}
        lives |= {f"home {n}": planted.Life(work=None) for n in range(5)}
        fixes = {
            who: planted.Lived(life, 1000 + n).fixes(device)
            for n, (who, life) in enumerate(lives.items())
        }
        path = planted.write_csv(folder / "lives.csv", fixes)
        people = learn_commutes(path, settings=LearnSettings(blur=0))["people"]
        right = Counter()
        for person in people:
            if (life := lives[person["id"]]).work is None:
                right["invented"] += 1
                continue
            ends = (person["origin"], life.home), (person["destination"], life.work)
            right["places"] += max(planted.off_m(*end) for end in ends) <= 100
            right["times"] += abs(planted.hour_of(person["preferred"]) - life.leaves) <= 5 / 60
            right["days"] += person["days"] == [WEEKDAYS[day] for day in life.days]
        figure = ", ".join(f"{key} {right[key]}" for key in ("places", "times", "days", "invented"))
        met = min(right[key] for key in ("places", "times", "days")) >= 22 and not right["invented"]
        report(f"25 planted commutes, {name}", figure, "22 of each, none invented", met)


def costs(folder: Path) -> None:
    for examples in (20, 60, 150):
        errors = []
        for seed in range(1000, 1030):
            rows = planted.planted_examples("", examples, seed)
            path = planted.write_examples(folder / "costs.csv", rows)
            model = CostModel(read_examples(File.at(path))[0])
            for (name, when), rate in planted.PLANTED_RATES.items():
                setting = Setting(kind=when) if name == "missed_cost" else Setting(when)
                errors.append(abs(model.amount(name, setting) / rate - 1))
        median, ninth = np.percentile(errors, [50, 90])
        figure = f"median error {median:.0%}, nine in ten within {ninth:.0%}"
        report(f"Planted costs, {examples} examples", figure, "median 15%", median <= 0.15)


def destinations() -> None:
    chance, hits, shares = np.random.default_rng(1000), Counter(), (0, 0.25, 0.5)
    for seed, device in enumerate([*planted.DEVICES.values()] * 5, start=1000):
        hits += planted.held_out_hits(some_life(chance, weeks=11), device, seed, shares)
    trips = hits.pop("trips")
    figure = ", ".join(f"{key}: {count / trips:.0%}" for key, count in hits.items())
    met = min(hits[share] for share in shares) > hits["most frequent other"]
    report(f"Destinations of {trips:,} held-out trips", figure, "above the most frequent", met)


def year(folder: Path) -> None:
    """A point every second as CSV, and every ten as GPX."""
    course = planted.Lived(planted.Life(weeks=52), 1000).fixes(planted.Device(20, 20, indoors=0))
    head = '<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>\n'
    forms = {
        "csv": (1, "time,lat,lon\n", "{0}Z,{1:.6f},{2:.6f}\n", ""),
        "gpx": (
            10,
            head,
            '<trkpt lat="{1:.6f}" lon="{2:.6f}"><time>{0}Z</time></trkpt>\n',
            "</trkseg></trk></gpx>",
        ),
    }
    for ending, (step_s, first, line, last) in forms.items():
        every_s = np.arange(int(course[0, 0]), int(course[-1, 0]), step_s, np.int32)
        with (path := folder / f"year.{ending}").open("w") as stream:
            stream.write(first)
            for times_s in np.array_split(every_s, 500):
                places = (np.interp(times_s, course[:, 0], axis).tolist() for axis in course.T[1:])
                stream.writelines(
                    map(line.format, times_s.astype("M8[s]").astype(str).tolist(), *places)
                )
            stream.write(last)
        cost = measure([*RIDESHARE, "learn", path])
        print(f"{len(every_s):,} points of {ending}: {cost.cpu_s:.0f} s, {cost.peak_mb:.0f} MB")
        path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--peer", help="a Python that has trackintel")
    parser.add_argument("--year", action="store_true", help="only a year's points; writes 1.3 GB")
    given = parser.parse_args()
    logging.disable(logging.WARNING)
    print(f"{datetime.now():%Y-%m-%d}, {machine()}")
    with tempfile.TemporaryDirectory() as name:
        if given.year:
            year(Path(name))
            return
        real_trips(given.peer)
        if given.peer:
            speed(given.peer, Path(name))
        commutes(Path(name))
        costs(Path(name))
        destinations()


if __name__ == "__main__":
    main()
