"""Events from a timetable and a sheet that are both written as text.

Places are kilometres east and north of the venue, and cars do a kilometre a minute.
"""

from math import cos, radians
from textwrap import dedent

from rideshare_cli import EventSettings, import_files, plan_event, verify_plan

from .timetables import DAY, gtfs, write

_KM = 1 / 111.195  # in degrees of latitude


def lon_lat(east, north):
    return round(-1.5 + east * _KM / cos(radians(53)), 6), round(53 + north * _KM, 6)


def at(east, north):
    return "{1} {0}".format(*lon_lat(east, north))


def railway(trains, **stations):
    import_files(gtfs(trains, at={name: lon_lat(*km) for name, km in stations.items()}))


def event(
    sheet, *, to=None, arrive_by="12:00", leave_after="18:00", date=DAY, keep=None, **settings
):
    """The plan is verified."""
    plan = plan_event(
        write("guests.csv", dedent(sheet).strip() + "\n"),
        to=to or at(0, 0),
        date=date,
        arrive_by=arrive_by,
        leave_after=leave_after,
        keep=keep,
        settings=EventSettings(**{"timezone": "Europe/London", "jobs": 1} | settings),
    )
    assert verify_plan(plan)["breaches"] == []
    return plan


def guests(plan):
    return {each["id"]: each for each in plan["people"]}


def ways(plan, direction="out"):
    """By guest, such as "Ann T1 taxi": a car goes by its driver."""
    return {
        who: " ".join(
            leg.get("driver") or leg["trip"] or leg["mode"] for leg in each[direction]["legs"]
        )
        for who, each in guests(plan).items()
    }


def stranded(plan):
    return {
        each["id"]
        for each in plan["people"]
        if "stranded" in (each["out"]["status"], (each["back"] or each["out"])["status"])
    }
