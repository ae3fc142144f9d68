"""Bookings on a road along the equator, where a kilometre takes a minute.

"a 2>10 pickup_time=9:00" goes from km 2 to km 10, and "bus 0 seats=4" is kept at km 0.
"""

import csv

from rideshare_cli import FleetSettings, plan_fleet, verify_plan
from tests.support.cars import DEGREES
from tests.support.timetables import write

BUS = "bus 0 seats=4"


def at(km):
    """A hair short, so that a drive is not rounded up to another second."""
    return f"0.0,{float(km) * DEGREES * (1 - 1e-6):.10f}"


def sheet(name, written):
    rows = []
    for line in written:
        who, places, *others = line.split()
        ends = ("origin", "destination") if ">" in places else ("depot",)
        cells = {"id": who, **dict(zip(ends, map(at, places.split(">")), strict=True))}
        rows.append(cells | dict(each.split("=") for each in others))
    with write(name, "").open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return name


def unchecked(bookings, vehicles=(BUS,), keep=None, **options):
    settings = FleetSettings(**{"boarding": 0, "wheelchair_boarding": 0} | options)
    tables = sheet("bookings.csv", bookings), sheet("vehicles.csv", vehicles)
    return plan_fleet(*tables, settings=settings, keep=keep)


def planned(bookings, vehicles=(BUS,), keep=None, **options):
    plan = unchecked(bookings, vehicles, keep, **options)
    assert verify_plan(plan)["breaches"] == []
    return plan


def runs(plan):
    """Each as "08:58 +a 09:00 -a 09:08 09:18"."""
    signs = {"pickup": "+", "dropoff": "-"}
    return {
        car["driver"]: " ".join(
            f"{signs[stop['action']]}{stop['person']} {stop['time'][:5]}"
            if stop["action"] in signs
            else stop["time"][:5]
            for stop in car["stops"]
        )
        for car in plan["cars"]
    }


def by_id(plan):
    return {request["id"]: request for request in plan["requests"]}
