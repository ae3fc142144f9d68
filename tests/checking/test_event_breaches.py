from copy import deepcopy

import pytest

from rideshare_cli import verify_plan
from tests.support.events import at, event, guests, railway


def put(path, value):
    def change(plan):
        *steps, last = path
        here = guests(plan) | plan
        for step in steps:
            here = here[step]
        here[last] = value

    return change


def strand(who):
    way = {"status": "stranded", "legs": [], "reason": "None.", "remedy": "None."}
    return lambda plan: guests(plan)[who]["back"].update(way)


CHANGES = [
    ("A way that can be made", put(("Eve", "back", "legs", 1, "trip"), "T1")),
    ("A way that can be made", put(("settings", "margin"), 20)),
    ("There in time", put(("Cat", "out", "latest"), "2030-05-14T11:50:00+01:00")),
    ("There in time", put(("settings", "max_wait"), 10)),
    ("A way or a reason", put(("Eve", "out", "status"), "stranded")),
    ("A seat for each", put(("Cat", "seats"), 0)),
    ("A car that can be driven", put(("settings", "speed"), 50)),
    ("A car that can be driven", put(("Dan", "out", "legs", 0, "driver"), "Ann")),
    ("The limits of cars", put(("settings", "max_detour"), "1min")),
    ("The limits of cars", put(("settings", "max_ride"), "1")),
    ("Whoever drives out drives home", lambda plan: plan["cars"].pop()),
    ("A ticket for every ride", lambda plan: plan["tickets"].pop()),
    ("A ticket for every ride", put(("tickets", 0, "price"), 1.0)),
    ("Each car pays for itself", put(("Dan", "payments", 0, "amount"), 9.0)),
    ("Not much worse off", put(("Ann", "out", "alone", "duration_s"), 600)),
    ("Stranded only with no way", strand("Eve")),
    ("Told of no way home", strand("Dan")),
    ("Companions together", put(("Dan", "companions"), ["Eve"])),
    ("Wrong figure", put(("Eve", "out", "alone"), None)),
    ("Wrong figure", put(("summary", "vehicle_km"), 1.0)),
]


def test_each_broken_promise_is_named():
    railway("Far Town\nT1 11:10 11:40\nB1 18:45 18:15", Far=(0, 60), Town=(0, 0.2))
    plan = event(
        f"name,home,car\nAnn,{at(0, 65)},yes\nCat,{at(20, 0)},yes\nDan,{at(10, 4)},no\nEve,Far,no"
    )
    for number, (name, change) in enumerate(CHANGES):
        change(broken := deepcopy(plan))
        assert name in {each["name"] for each in verify_plan(broken)["breaches"]}, number


@pytest.mark.parametrize("seats", [0, 1])
def test_an_empty_seat_that_passes_a_stranded_guest_is_a_breach(seats):
    plan = event(f"name,home,car,seats\nAnn,{at(20, 0)},yes,0\nBob,{at(10, 0)},no,")
    guests(plan)["Ann"]["seats"] = seats
    assert len(verify_plan(plan)["breaches"]) == 2 * seats
