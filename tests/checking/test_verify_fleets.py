"""Each fault is put into a sound plan, and must be named."""

import pytest

from rideshare_cli import verify_plan
from tests.support.fleets import by_id, planned

BOOKINGS = [
    "a 2>20 pickup_time=9:00 passengers=2 wheelchairs=1",
    "b 4>18 pickup_time=9:05",
    "c 20>2 pickup_time=15:00",
    "far 5>6 pickup_time=22:00",
]
VEHICLES = [
    "bus 0 seats=2 wheelchairs=1 earliest=8:00 latest=18:00 break=30",
    "spare 90 seats=2 latest=18:00",
]


def request(who, **changes):
    return lambda plan: by_id(plan)[who].update(changes)


def vehicle(**changes):
    return lambda plan: plan["vehicles"][0].update(changes)


def run(**changes):
    return lambda plan: plan["cars"][0].update(changes)


def rest(**changes):
    return lambda plan: plan["cars"][0]["breaks"][0].update(changes)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (request("a", pickup_latest_s=8 * 3600), "pick-up at 09:0"),
        (request("c", dropoff_earliest_s=17 * 3600), "drop-off at 15:18:00 is outside"),
        (request("a", max_ride="15"), "over their limit"),
        (request("a", boarding_s=900), "cannot reach its stop"),
        (request("a", origin={"lat": 0.0, "lon": 0.001}), "not at their origin"),
        (request("c", promised_pickup_s=15 * 3600 - 60), "60 s after the promised time"),
        (request("c", pickup_s=0), "not those of its stops"),
        (request("c", status="left_out"), "said to be left out"),
        (request("c", solo_km=1.0), "direct drive is misstated"),
        (request("far", status="served", vehicle="bus"), "has 0 stops"),
        (request("far", reason=""), "no reason"),
        (request("far", pickup_earliest_s=0, pickup_latest_s=80_000), "reason is not true"),
        (request("far", cause="busy", pickup_earliest_s=0), "spare is unused"),
        (request("far", return_of="c"), "only one way"),
        (vehicle(seats=1), "needs 2 seats"),
        (vehicle(wheelchairs=0), "1 wheelchair places"),
        (vehicle(earliest_s=9 * 3600 + 60), "outside its shift"),
        (vehicle(max_duty_s=3600), "over its max_duty"),
        (vehicle(depot={"lat": 1.0, "lon": 0.0}), "at its depot"),
        (vehicle(break_s=3600), "too short"),
        (run(breaks=[]), "has no break"),
        (run(km=1.0), "not 1.0"),
        (run(driver="ghost"), "no such vehicle"),
        (rest(after_stop=1), "nobody aboard"),
        (rest(duration_s=5 * 3600), "no time for its break"),
        (lambda plan: plan["cars"][0]["stops"].pop(1), "does not pick up a once"),
        (lambda plan: plan["cars"].append(plan["cars"][0]), "2 runs have this id"),
        (lambda plan: plan["summary"].update(served=4), "served is 4, not 3"),
    ],
)
def test_a_fault_is_found(spoil, words):
    spoil(plan := planned(BOOKINGS, VEHICLES))

    assert words in "; ".join(breach["what"] for breach in verify_plan(plan)["breaches"])
