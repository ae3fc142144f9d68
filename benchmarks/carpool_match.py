"""Measures `carpool match`. Name sections to run only those."""

import csv
import json
import logging
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from pathlib import Path
from statistics import fmean
from unittest.mock import patch

import numpy as np
from commuters import NEWPORT, commuters, melbourne, newport, west_yorkshire, write_people
from measuring import RIDESHARE, machine, measure, report

import rideshare_cli as rideshare
from rideshare_cli.carpool.detour import district, listing, matching
from rideshare_cli.model.travel import as_points
from rideshare_cli.operations import car_inputs

MOSTLY_EITHER = (0.05, 0.28, 0.67)  # as in the paper's hardest region
PLACES = ("Melbourne", "Newport", "West Yorkshire")
PAPER_LIMIT_S = 300
#: The papers' rules, which were the first release's.
PAPERS = {"max_detour": "none", "max_ride": "none", "walk_share": "100%", "reuse_seats": False}


def table(
    place: str, count: int, seed: int, roles=(0, 0, 1), workplaces=8, map_rules="first", **more
) -> Path:
    if place == "Melbourne":
        return write_people(Path(FOLDER, "people.csv"), melbourne(count, seed))
    chance = np.random.default_rng(seed)
    trips = (
        newport(count, chance, workplaces, map_rules)
        if place == "Newport"
        else west_yorkshire(count, chance)
    )
    return write_people(Path(FOLDER, "people.csv"), commuters(trips, chance, roles, **more))


def match(people: Path, place: str, **settings) -> tuple[dict, float]:
    """A verified plan, and the seconds of CPU that it took. The map is read only once."""
    on_map = {"roads": NEWPORT, "map_rules": "first"} if place == "Newport" else {}
    chosen = rideshare.CarSettings(**on_map | PAPERS | settings)
    started = time.process_time()
    plan = rideshare.match_cars(people, settings=chosen)
    seconds = time.process_time() - started
    assert not (breaches := rideshare.verify_plan(plan)["breaches"]), breaches[:5]
    return plan, seconds


def show(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{c:,.1f}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def fixed_routes(people: Path, place: str, **settings) -> None:
    plan, seconds = match(people, place, **settings)
    figures = (plan["summary"][key] for key in ("people", "feasible_pairs", "matched", "bound"))
    show(place, plan["settings"]["model"], *figures, seconds)


def core() -> None:
    fixed_routes(table("Newport", 1000, 0, MOSTLY_EITHER, workplaces=1), "Newport", max_walk=550)


def models() -> None:
    show("Place", "Model", "People", "Pairs", "Served", "Bound", "Seconds")
    for count in (200, 1000):
        people = table("Newport", count, 0, MOSTLY_EITHER, workplaces=1)
        for model in ("core", "m3", "m2", "m1"):
            fixed_routes(people, "Newport", model=model, max_walk=550, time_limit=PAPER_LIMIT_S)


def large() -> None:
    for place, walk_m in (("Newport", 500), ("West Yorkshire", 1000)):
        for roles in (MOSTLY_EITHER, (0.15, 0.85, 0)):
            fixed_routes(table(place, 5000, 0, roles), place, max_walk=walk_m, time_limit=45)


def detours() -> None:
    show("Place", "People", "Trips", "Greedy", "Value", "More", "Seconds")
    for place, count, back in (
        ("Newport", 215, False),
        ("Newport", 1000, False),
        ("West Yorkshire", 1000, False),
        ("West Yorkshire", 1000, True),
    ):
        plan, seconds = match(table(place, count, 0, returning=back), place, method="detour")
        greedy, value = plan["summary"]["greedy_value"], plan["summary"]["value"]
        show(
            place,
            count,
            "Return" if back else "One way",
            greedy,
            value,
            f"{value / greedy - 1:.1%}",
            seconds,
        )


def against_exact() -> None:
    shares = []
    for seed in range(20):
        exact = match(
            people := table("Newport", 24, seed, workplaces=2), "Newport", method="detour"
        )[0]["summary"]
        assert exact["optimal"]
        with patch.object(listing, "_EXACT_POOLS", 0):
            found = match(people, "Newport", method="detour")[0]["summary"]
        if exact["value"]:
            shares.append([found[name] / exact["value"] for name in ("value", "greedy_value")])
    for name, own in zip(("Local search", "Greedy"), zip(*shares, strict=True), strict=True):
        show(name, f"mean {fmean(own):.2%} of exact", f"worst {min(own):.2%}")


def against_vroom() -> None:
    """Fuel is the only cost, and everyone's places are on the road, as VROOM has no walks."""
    from peer_vroom import vehicle_km

    show("Place", "People", "Seed", "Alone km", "Our km", "CPU s", "VROOM km", "CPU s")
    rules = {"method": "detour", "time_cost": 0, "delay_cost": 0, "driving_cost": 0, "max_walk": 0}
    rules["reuse_seats"] = True
    ratios, times = [], []
    for place, (count, seed) in product(PLACES, ((200, 0), (200, 1), (400, 2))):
        people = table(place, count, seed, (0.3, 0.7, 0), map_rules="safe")
        travel = car_inputs.travel_by(NEWPORT if place == "Newport" else None, 60)
        with people.open() as stream:
            rows = list(csv.DictReader(stream))
        for row, end in product(rows, ("origin", "destination")):
            row[end] = "{},{}".format(*travel.on_road(as_points(row[end].split(",")))[0])
        with people.open("w", newline="") as stream:
            csv.writer(stream).writerows([rows[0], *map(dict.values, rows)])
        with searching() as spent:
            ours = (plan := match(people, place, map_rules="safe", **rules)[0])["summary"]
        peer_km, peer_s = vehicle_km(plan, travel)
        times.append(sum(spent) / peer_s)
        show(
            place,
            count,
            seed,
            ours["solo_vehicle_km"],
            ours["vehicle_km"],
            sum(spent),
            peer_km,
            peer_s,
        )
        ratios.append(ours["vehicle_km"] / peer_km)
    figure = f"{fmean(ratios):.3f} on average, {max(ratios):.4f} at worst"
    report("Our distance over VROOM's", figure, "Under 1; at most 1", max(ratios) <= 1)
    report("Our CPU over VROOM's", f"{max(times):.2f} at worst", "At most 1", max(times) <= 1)


@contextmanager
def searching() -> Iterator[list[float]]:
    """Counts the CPU that is spent once the travel times are known, as VROOM is given them."""
    spent: list[float] = []

    def timed(*arguments):
        started = time.process_time()
        planned = district.plan_district(*arguments)
        spent.append(time.process_time() - started)
        return planned

    with patch.object(matching, "plan_district", timed):
        yield spent


def memory() -> None:
    peaks = []
    for count, method in ((10_000, "detour"), (10_000, "fixed-route")):
        command = (
            "carpool",
            "match",
            table("", count, 0),
            *("--method", method),
            "-o",
            Path(FOLDER, "plan.json"),
        )
        run = measure([*RIDESHARE, *command])
        plan = json.loads(command[-1].read_text())
        show(
            method,
            count,
            plan["summary"]["matched"],
            plan["summary"].get("value", ""),
            run.cpu_s,
            run.peak_mb,
        )
        peaks.append(run.peak_mb)
    report("Memory for 10,000", f"{max(peaks):,.0f} MB", "Under 1,000", max(peaks) < 1000)


def trends() -> None:
    show("Change", "Fewer trips", "Lower cost", "Less CO2")
    changes = [{}, *({"fuel_cost": cost} for cost in (0.075, 0.3))]
    changes += [{"time_cost": cost, "delay_cost": cost / 2} for cost in (0, 12)]
    cases = [(500, change) for change in changes] + [(n, {}) for n in (125, 250, 1000, 2000)]
    for count, change in cases:
        own = [
            match(table("", count, seed), "", method="detour", **change)[0]["summary"]
            for seed in range(3)
        ]
        ratios = (("cars_saved", "people"), ("value", "solo_cost"), ("km_saved", "solo_vehicle_km"))
        show(
            f"{count} {change}",
            *(f"{fmean(each[a] / each[b] for each in own):.1%}" for a, b in ratios),
        )


def ownership() -> None:
    for model in ("own", "limited", "unlimited"):
        own = match(table("", 500, 0, returning=True), "", ownership=model)[0]["summary"]
        show(model, f"{own['cars_saved'] / 1000:.1%}", f"{own['value'] / own['solo_cost']:.1%}")


if __name__ == "__main__":
    print(machine())
    logging.disable()  # of the few homes that are off the map
    car_inputs.read_streets = cache(car_inputs.read_streets)
    car_inputs.read_first_roads = cache(car_inputs.read_first_roads)
    with tempfile.TemporaryDirectory() as FOLDER:
        for method in ("fixed-route", "detour"):  # compiles
            match(table("", 300, 0), "", method=method)
        match(table("Melbourne", 200, 1), "", method="detour")  # so few pools that all are listed
        every = (
            memory,  # first, as a child's peak counts what its parent held
            core,
            models,
            large,
            detours,
            against_exact,
            against_vroom,
            trends,
            ownership,
        )
        for section in every:
            if section.__name__ in sys.argv[1:] or not sys.argv[1:]:
                section()
