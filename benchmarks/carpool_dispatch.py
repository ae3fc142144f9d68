"""Rebuilds the 12 instances of Manna and Prestwich from census flows, and replays each.

Usage: carpool_dispatch.py [drivers|taxis] [SEEDS] [early|late]

`carpool_dispatch.py month` instead measures the memory of a live run, for a week and for a month.
"""

import json
import sys
import tempfile
import time
from datetime import datetime, timedelta
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
from commuters import commuters, kilometres, scattered, west_yorkshire, write_people
from measuring import RIDESHARE, data_folder, machine, measure, report

import rideshare_cli as rideshare
from rideshare_cli.carpool.dispatch import assigning, policies
from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.study.flows import read_flows
from rideshare_cli.feeds.study.zones import read_zones
from rideshare_cli.study.zoning import zones_named

RIDERS, DRIVERS, LONGEST = (134, 311, 456, 758), (10, 25, 50), 85
SPARE_S, HOUR_S = 1200, 3600
#: As in the paper: hourly steps, at each of which the coming hour's requests are known.
TIMING = {"step": 60, "notice": 60, "scenarios": 70, "payments": "none"}
PAPERS = {
    "objective": "people",
    **dict.fromkeys(("max_detour", "max_ride", "max_slip", "answer_by"), "none"),
}


def census_trips(count: int, chance: np.random.Generator) -> np.ndarray:
    """Of 20 km or more, between Yorkshire's districts, about 4 km from their centres."""
    folder = data_folder() / "demand"
    flows = read_flows(File.at(folder / "census2011-district-flows.csv"))
    zones = read_zones(File.at(folder / "district-centres-2021.csv"))
    centres = np.array(
        [zones[own[0]].centre[::-1] if own else (0, 0) for own in zones_named(flows.names, zones)]
    )
    inside = ((centres > (53.3, -2.2)) & (centres < (54.4, 0.2))).all(axis=1)
    weights = flows.trips * inside[flows.origins] * inside[flows.destinations]
    drawn = chance.choice(len(weights), 30 * count, p=weights / weights.sum())
    trips = np.hstack(
        [
            scattered(centres[end[drawn]], 4000, chance)
            for end in (flows.origins, flows.destinations)
        ]
    )
    return trips[kilometres(trips) >= 20][:count]


def instance(riders: int, drivers: int, fleet: str, seed: int) -> tuple[list[dict], list[dict]]:
    """The day as it turns out, and the forecast. Drivers come from the longest trips."""
    chance = np.random.default_rng([seed, riders])
    trips = census_trips(riders + LONGEST, chance)
    trips, rows = trips[np.argsort(-kilometres(trips))], []
    for number, (trip, km) in enumerate(zip(trips, kilometres(trips), strict=True)):
        start_s = chance.integers(8 * 60, 20 * 60) * 60
        rows.append({
            "id": f"p{number}", "role": "rider", "seats": 3,
            "origin": f"{trip[0]},{trip[1]}", "destination": f"{trip[2]},{trip[3]}",
            "earliest": start_s, "latest": start_s + 60 * np.ceil(km) + SPARE_S,
        })  # fmt: skip
    forecast = [
        row | {"probability": (0.9, 0.75, 0.5)[n % 3]} for n, row in enumerate(rows[LONGEST:])
    ]
    day = [row for row in forecast if chance.random() < row["probability"]]
    shift = (
        {"destination": "", "earliest": 8 * HOUR_S, "latest": 21 * HOUR_S}
        if fleet == "taxis"
        else {}
    )
    cars = [
        rows[n] | {"role": "driver", "announced": 0} | shift
        for n in chance.permutation(LONGEST)[:drivers]
    ]
    return cars + day, forecast


def replay(people: Path, **settings) -> tuple[float, float, float, float]:
    """People matched, mean minutes late, profit, and the slowest step's seconds."""
    steps_s = [0.0]

    def timed(*arguments):
        started = time.perf_counter()
        plans = policies.decide(*arguments)
        steps_s.append(time.perf_counter() - started)
        return plans

    with patch.object(assigning, "decide", timed):
        plan = rideshare.simulate_cars(
            people, settings=rideshare.CarSettings(**TIMING | PAPERS | settings)
        )
    assert not (breaches := rideshare.verify_plan(plan)["breaches"]), breaches[:5]
    summary = plan["summary"]
    return summary["matched"], summary["mean_delay_s"] / 60, summary["profit"], max(steps_s)


def run(
    riders: int, drivers: int, fleet: str, seed: int, folder: Path, promise: str = "early"
) -> list[tuple[float, ...]]:
    day, forecast = instance(riders, drivers, fleet, seed)
    people = write_people(folder / "day.csv", day)
    ahead = {"policy": "anticipate", "forecast": (write_people(folder / "forecast.csv", forecast),)}
    results = [replay(people, promise=promise, seed=seed, **policy) for policy in ({}, ahead)]
    with patch.object(
        policies, "MYOPIC", policies.MYOPIC._replace(steps_each=3 * policies.MYOPIC.steps_each)
    ):
        return [*results, replay(people, notice=1440, seed=seed)]


def line(name: str, means: np.ndarray) -> str:
    myopic, ahead, whole = means[:, 0]
    closed = f"{(ahead - myopic) / (whole - myopic):.0%}" if whole - myopic >= 1 else ""
    cells = [f"{matched:.1f} ({delay:.2f})" for matched, delay, *_ in means]
    return f"| {name} | {' | '.join([*cells, closed])} | {means[:, 2].round(1).tolist()} |"


def month(folder: Path) -> None:
    """A hundred commuters a day and a taxi that never signs off, over a clock change."""
    chance, peaks_mb = np.random.default_rng(0), []
    lines = [{"id": "taxi", "role": "driver", "origin": "53.8,-1.55"}]
    for day in range(31):
        rows = commuters(west_yorkshire(100, chance), chance, (0.3, 0.3, 0.4))
        for row in sorted(rows, key=lambda row: row["earliest"]):
            row |= {"id": f"{day} {row['id']}", "announced": row["earliest"] - 1800}
            row |= {"car": "no"} if row["role"] == "rider" and chance.random() < 0.2 else {}
            for name in ("earliest", "latest", "announced"):
                row[name] = str(
                    datetime(2030, 10, 10) + timedelta(days=day, seconds=int(row[name]))
                )
            lines.append(row)
    for days in (7, 31):
        (requests := folder / "requests.jsonl").write_text(
            "\n".join(map(json.dumps, lines[: 1 + 100 * days]))
        )
        options = "--state", folder / str(days), "--timezone", "Europe/London"
        cost = measure([*RIDESHARE, "carpool", "dispatch", requests, *options])
        print(f"{days} days: {cost.peak_mb:.0f} MB, {cost.cpu_s:.0f} s of CPU")
        peaks_mb.append(cost.peak_mb)
    ratio = peaks_mb[1] / peaks_mb[0]
    report("A month's memory over a week's", f"{ratio:.2f}", "At most 1.05", ratio <= 1.05)


def main() -> None:
    print(machine())
    seeds = int(sys.argv[2]) if sys.argv[2:] else 3
    with tempfile.TemporaryDirectory() as folder:
        run(134, 10, "drivers", 0, Path(folder))  # compiles
        if "month" in sys.argv:
            month(Path(folder))
            return
        for fleet in sys.argv[1:2] or ("drivers", "taxis"):
            print(f"| Riders, {fleet} | Myopic | Anticipate | Whole day | Closed | Profits |")
            every = []
            for riders, drivers in product(RIDERS, DRIVERS):
                runs = np.array(
                    [
                        run(riders, drivers, fleet, seed, Path(folder), *sys.argv[3:4])
                        for seed in range(seeds)
                    ]
                )
                every.append(runs.mean(axis=0))
                print(line(f"{riders}, {drivers}", every[-1]), flush=True)
            print(line("Mean", np.mean(every, axis=0)))
            print(f"Slowest step of anticipate on the largest: {runs[:, 1, 3].max():.1f} s")


if __name__ == "__main__":
    main()
