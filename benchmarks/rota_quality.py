"""Measures `carpool rota` against `carpool match` on each day apart. Name cases to run only those.

Both are given the same people, and run at their defaults with shared costs. Times are of CPU.
"""

import logging
import sys
import tempfile
import time
from collections import Counter, defaultdict
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from statistics import fmean

import numpy as np
from commuters import NEWPORT, commuters, newport, west_yorkshire, write_people
from measuring import machine, report

import rideshare_cli as rideshare
from rideshare_cli.checking.cars import trip_of
from rideshare_cli.model.documents.rota_reports import CarPlans
from rideshare_cli.operations import car_inputs

DATES = [day for n in range(28) if (day := date(2027, 3, 1) + timedelta(n)).weekday() < 5]
PEOPLE = 500
NO_HURRY_S = 3600  # so that a busy machine cuts neither search short
#: Each has a place, whether times are by shifts, and whether attendance is uneven.
CASES = {
    "county": ("West Yorkshire", False, False),
    "county-uneven": ("West Yorkshire", False, True),
    "town": ("Newport", False, False),
    "town-uneven": ("Newport", False, True),
    "works": ("One works", True, False),
    "works-uneven": ("One works", True, True),
}


def people_of(place: str, by_shifts: bool, is_uneven: bool, count: int) -> list[dict]:
    """When uneven, each comes on two to five weekdays, and a third are away for up to a week."""
    chance = np.random.default_rng(0)
    if place == "One works":  # within 30 km of it, in straight lines
        km, angle = chance.uniform(3, 30, count), chance.uniform(0, 2 * np.pi, count)
        homes = np.column_stack([52 + km * np.sin(angle) / 111, -1 + km * np.cos(angle) / 68])
        trips = np.hstack([homes.round(6), np.tile([52, -1], (count, 1))])
    else:
        trips = newport(count, chance) if place == "Newport" else west_yorkshire(count, chance)
    rows = commuters(trips, chance, returning=True)
    for row in rows:
        if by_shifts:
            start_s = 3600 * chance.choice([8, 8.5, 9])
            row |= {"earliest": start_s - 3600, "latest": start_s}
            row |= {"return_earliest": start_s + 8 * 3600, "return_latest": start_s + 9.25 * 3600}
        weekdays, away = range(5), []
        if is_uneven:
            weekdays = chance.permutation(5)[: chance.integers(2, 6)].tolist()
            away = DATES[chance.integers(20) :][: chance.integers(1, 6)] * (chance.random() < 1 / 3)
        row["days"] = " ".join(f"{DATES[n]:%a}" for n in weekdays)
        row["away"] = "; ".join(map(str, away))
    return rows


def timed(job, *arguments, **named) -> tuple[dict, float]:
    started = time.process_time()
    return job(*arguments, **named), time.process_time() - started


def separate_days(rows: list[dict], roads: Path | None) -> tuple[float, float, float]:
    """Their kilometres and their value in all, and the mean seconds of one."""
    settings = rideshare.CarSettings(roads=roads, payments="share", time_limit=NO_HURRY_S)
    days = Counter(
        tuple(
            n for n, r in enumerate(rows) if f"{day:%a}" in r["days"] and str(day) not in r["away"]
        )
        for day in DATES
    )
    km = value = seconds = 0.0
    for present, times in days.items():
        table = write_people(Path(FOLDER, "day.csv"), [rows[n] for n in present])
        plan, taken_s = timed(rideshare.match_cars, table, settings=settings)
        km, seconds = km + times * plan["summary"]["vehicle_km"], seconds + times * taken_s
        value += times * plan["summary"]["value"]
    return km, value, seconds / len(DATES)


def planned(rows: list[dict], roads: Path | None) -> tuple[dict, float]:
    table = write_people(Path(FOLDER, "people.csv"), rows)
    settings = rideshare.RotaSettings(roads=roads, time_limit=NO_HURRY_S)
    return timed(rideshare.plan_rota, table, DATES[0], DATES[-1], settings=settings)


def value_of(rota: dict) -> float:
    """As `match` counts it: what everyone saves in fuel and time."""
    plans, value = CarPlans(rota), 0.0
    for day in rota["days"]:
        people = {person["id"]: person for person in plans.of(day, day["cars"])["people"]}
        for car in day["cars"]:
            is_back, starts = car["leg"] == "return", {}
            for stop in car["stops"]:
                if (start := starts.setdefault(who := stop["person"], stop)) is stop:
                    continue
                trip, way = (
                    trip_of(people[who], is_back),
                    people[who]["back"] if is_back else people[who],
                )
                times_s = start["time_s"] - start["access_s"], stop["time_s"] + stop["access_s"]
                value += trip.cost_alone(way["solo_duration_s"], 1000 * way["solo_km"])
                value -= trip.time_cost(*times_s, way["solo_duration_s"])
                value += (
                    trip.costs.time_cost * (start.get("kerb_s", 0) + stop.get("kerb_s", 0)) / 3600
                )
            value -= trip.car_cost(times_s[1] - times_s[0], 1000 * car["km"])  # the driver's
    return value


def habits(rota: dict) -> str:
    """Of those who share: how many take turns, and the people whom they meet."""
    met, takers = defaultdict(set), set()
    for car in (car for day in rota["days"] for car in day["cars"]):
        aboard = {stop["person"] for stop in car["stops"]}
        takers |= set(car["takers"]) if len(car["takers"]) > 1 else set()
        for who in aboard:
            met[who] |= aboard - {who}
    furthest = max(abs(account["turns_ahead"]) for account in rota["ledger"])
    return (
        f"{len(met)} share, {len(takers) / len(met):.0%} of them take turns, each meets "
        f"{fmean(map(len, met.values())):.1f} others, and none ends over {furthest:.2f} from fair"
    )


def measured(name: str) -> None:
    rows, roads = people_of(*CASES[name], PEOPLE), NEWPORT if "town" in name else None
    rota, rota_s = planned(rows, roads)
    assert not (breaches := rideshare.verify_plan(rota)["breaches"]), breaches[:5]
    best_km, best_value, day_s = separate_days(rows, roads)
    km, alone_km = rota["summary"]["vehicle_km"], rota["summary"]["solo_vehicle_km"]
    figure = f"{km / best_km - 1:+.1%} ({km:,.0f} km, {best_km:,.0f} apart, {alone_km:,.0f} alone)"
    report(f"{name}: distance over separate days'", figure, "At most 5%", km <= 1.05 * best_km)
    figure = f"{rota_s / day_s:.1f} ({rota_s:.1f} s, {day_s:.1f} s)"
    report(f"{name}: time over one day's", figure, "At most 8", rota_s <= 8 * day_s)
    print(
        f"| {name} | {value_of(rota) / best_value:.0%} of their value. {habits(rota)} | | |",
        flush=True,
    )


if __name__ == "__main__":
    print(machine())
    logging.disable()  # of the few homes that are off the map
    car_inputs.read_streets = cache(car_inputs.read_streets)
    with tempfile.TemporaryDirectory() as FOLDER:
        for warm_up in (planned, separate_days):  # compiles
            warm_up(people_of("One works", True, False, 100), None)
        for case in sys.argv[1:] or CASES:
            measured(case)
