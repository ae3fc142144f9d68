"""Events against planning the cars and the public transport apart: the stranded, the km, the time.

    python benchmarks/event_quality.py [quality|speed] [--stores DIR] [--seeds N]

Apart, guests with no car take public transport if `plan` finds it both ways, and `carpool match`
has the others. Or else `carpool match` has everyone, and `plan` those whom it leaves.
"""

import argparse
import logging
import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from event_guests import EVENTS, Event, Row, guests, write
from measuring import RIDESHARE, machine, measure, report
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array

import rideshare_cli as rideshare
from rideshare_cli.operations.car_inputs import travel_by
from rideshare_cli.store.address import Address

USUAL = rideshare.EventSettings()
BY_DISTANCE = {"time_cost": 0, "delay_cost": 0, "driving_cost": 0}
LIMIT_S = 600  # the usual detour, and the usual longer ride


def shifted(time: str, minutes: float) -> str:
    return f"{datetime.strptime(time, '%H:%M') + timedelta(minutes=minutes):%H:%M}"


def trips_of(rows: list[Row], event: Event, *, both_ways: bool) -> list[Row]:
    trips: list[Row] = []
    for row in rows:
        there = {"origin": row["home"], "destination": event.venue}
        back = {"origin": event.venue, "destination": row["home"]}
        trips.append(
            {"id": f"{row['name']} out", **there, "earliest": "", "latest": event.arrive_by}
        )
        if both_ways:
            trips.append(
                {"id": f"{row['name']} back", **back, "earliest": event.leave_after, "latest": ""}
            )
    return trips


def people_of(rows: list[Row], event: Event, *, both_ways: bool) -> list[Row]:
    back = {"return_earliest": event.leave_after, "return_latest": shifted(event.leave_after, 240)}
    return [
        {
            "id": row["name"],
            "origin": row["home"],
            "destination": event.venue,
            "car": row["car"],
            "seats": row["seats"] or 0,
            "earliest": shifted(event.arrive_by, -240),
            "preferred": "",
            "latest": event.arrive_by,
        }
        | (back if both_ways else {})
        for row in rows
    ]


def by_transit(rows: list[Row], event: Event, db: Path, folder: Path) -> set[object]:
    """Those who have it both ways, and wait no longer than an event allows."""
    if not rows:
        return set()
    trips = write(folder / "trips.csv", trips_of(rows, event, both_ways=True))
    settings = rideshare.Settings(engine="native", slack=0, jobs=1)
    plan = rideshare.plan_journeys(trips, db=db, date=event.date, settings=settings)
    fits = {
        each["id"]
        for each in plan["travellers"]
        if (legs := each["legs"])
        and legs[-1]["arrives"][11:16] >= shifted(event.arrive_by, -USUAL.max_wait)
        and legs[0]["departs"][11:16] <= shifted(event.leave_after, USUAL.max_wait)
    }
    return {row["name"] for row in rows if {f"{row['name']} out", f"{row['name']} back"} <= fits}


def by_car(
    rows: list[Row], event: Event, db: Path, folder: Path, costs: Any
) -> tuple[list[Row], float]:
    """Those who are left, and the km."""
    people = write(folder / "people.csv", people_of(rows, event, both_ways=True))
    settings = rideshare.CarSettings(method="detour", time_limit=3600, **costs)
    plan = rideshare.match_cars(people, db=db, settings=settings)
    left = {p["id"] for p in plan["people"] if p["role_taken"] == "unmatched" and not p["car"]}
    return [row for row in rows if row["name"] in left], plan["summary"]["vehicle_km"]


def apart(
    rows: list[Row], event: Event, db: Path, folder: Path, costs: Any
) -> list[tuple[int, float]]:
    """The stranded and the km, with public transport first and then with cars first."""
    served = by_transit([row for row in rows if row["car"] == "no"], event, db, folder)
    left, km = by_car([row for row in rows if row["name"] not in served], event, db, folder, costs)
    others, their_km = by_car(rows, event, db, folder, costs)
    return [(len(left), km), (sum(row["name"] not in served for row in others), their_km)]


def fewest_stranded(plan: Any, db: Path) -> int:
    """Exactly, by every order of every car's stops, were all lifts to go the whole way."""
    travel, venue = travel_by(None, USUAL.speed, Address.of(db)), plan["event"]["venue"]
    people = plan["people"]
    kerbs = travel.kerbs(
        np.array([(p["lat"], p["lon"]) for p in (*(g["home"] for g in people), venue)])
    )
    seconds = travel.matrices(kerbs.points)[0].astype(int)
    needy = {d: [n for n, g in enumerate(people) if not g[d]["alone"]] for d in ("out", "back")}
    rows = {key: n for n, key in enumerate((d, n) for d in needy for n in needy[d])}
    entries, stranded = [], sorted({n for _, n in rows})
    entries += [(row, stranded.index(n)) for (_, n), row in rows.items()]
    width, height = len(stranded), len(rows)
    for direction, table in (("out", seconds.tolist()), ("back", seconds.T.tolist())):
        riders = [n for n in needy[direction] if kerbs.walk_m[n] <= USUAL.max_walk]
        for driver in (n for n, guest in enumerate(people) if guest["seats"]):
            loads = set(map(frozenset, _loads(table, driver, riders, people[driver]["seats"], [])))
            for load in loads - {own - {n} for own in loads for n in own}:
                entries += [(height, width), *((rows[direction, n], width) for n in load)]
                width += 1
            height += 1
    matrix = coo_array((np.ones(len(entries)), tuple(np.array(entries).T)), (height, width))
    is_need = np.arange(height) < len(rows)
    limits = LinearConstraint(matrix, is_need, np.where(is_need, np.inf, 1))
    costs = (np.arange(width) < len(stranded)).astype(float)
    return round(milp(costs, constraints=limits, integrality=np.ones(width), bounds=(0, 1)).fun)


def _loads(
    seconds: list[list[int]],
    driver: int,
    riders: list[int],
    seats: int,
    later: list[int],
    rest_s: int = 0,
) -> Iterator[list[int]]:
    """Built from the venue, which is last in the table, back towards the driver's home."""
    for rider in riders if len(later) < seats else ():
        aboard_s = seconds[rider][later[0] if later else -1] + rest_s
        fits = seconds[driver][rider] + aboard_s <= seconds[driver][-1] + LIMIT_S
        if fits and rider not in later and aboard_s <= seconds[rider][-1] + LIMIT_S:
            yield [rider, *later]
            yield from _loads(seconds, driver, riders, seats, [rider, *later], aboard_s)


def quality(place: str, seed: int, db: Path, folder: Path) -> None:
    event, rows = EVENTS[place], guests(place, 150, seed, db)
    plan = rideshare.plan_event(
        write(folder / "guests.csv", rows),
        to=event.venue,
        date=event.date,
        arrive_by=event.arrive_by,
        leave_after=event.leave_after,
        db=db,
    )
    assert not rideshare.verify_plan(plan, db=db)["breaches"]
    stranded, km = plan["summary"]["stranded"], plan["summary"]["vehicle_km"]
    first, second = apart(rows, event, db, folder, {})
    fewest = fewest_stranded(plan, db)
    what = f"150 guests in {place}, seed {seed}"
    figure = f"{stranded}; apart {first[0]} or {second[0]}; at best {fewest} with whole lifts"
    report(f"{what}: stranded", figure, "no more", stranded <= min(first[0], second[0], fewest))
    figure = f"{km:,.0f}; apart {first[1]:,.0f} or {second[1]:,.0f}"
    report(f"{what}: km", figure, "less", km < min(first[1], second[1]))
    least_km = min(km for _, km in apart(rows, event, db, folder, BY_DISTANCE))
    print(f"{what}: apart, {least_km:,.0f} km if only distance costs", flush=True)


def speed(place: str, db: Path, folder: Path) -> None:
    """Each command is first run on a hundred, so that compiling is not counted."""
    event = EVENTS[place]
    for count in (100, 1000):
        rows = guests(place, count, 0, db)
        sheet = write(folder / "guests.csv", rows)
        trips = write(folder / "trips.csv", trips_of(rows, event, both_ways=True))
        people = write(folder / "people.csv", people_of(rows, event, both_ways=True))
        times = "--arrive-by", event.arrive_by, "--leave-after", event.leave_after
        ours, plan, match = (
            measure(
                [*RIDESHARE, *command, "--db", db, "--format", "json"],
                {"RIDESHARE_COMPILE": "always"},
            ).cpu_s
            for command in (
                ("event", sheet, "--to", event.venue, "--date", event.date, *times, "--jobs", 1),
                ("plan", trips, "--date", event.date, "--engine", "native", "--jobs", 1),
                ("carpool", "match", people, "--time-limit", 3600),
            )
        )
    figure = f"{ours / (plan + match):.2f} times ({ours:.0f} s; {plan:.0f} s and {match:.0f} s)"
    report(
        f"1,000 guests in {place}, against plan and match",
        figure,
        "3 times",
        ours <= 3 * (plan + match),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["quality", "speed"])
    parser.add_argument("--stores", type=Path, help="a folder in which to keep the stores")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--place", choices=list(EVENTS))
    chosen = parser.parse_args()
    logging.disable(logging.WARNING)
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for place in [chosen.place] if chosen.place else EVENTS:
            db = EVENTS[place].store((chosen.stores or folder) / f"{place}.db")
            for seed in range(chosen.seeds if "quality" in chosen.parts else 0):
                quality(place, seed, db, folder)
            if "speed" in chosen.parts:
                speed(place, db, folder)


if __name__ == "__main__":
    main()
