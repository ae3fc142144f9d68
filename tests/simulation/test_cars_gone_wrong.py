"""Traffic and no-shows, in plans that are followed and in those that are made again on the day."""

from math import exp
from statistics import NormalDist

import pytest

import rideshare_cli as api
from tests.support import fleets
from tests.support.cars import brief, match, table
from tests.support.simulating import by_id, day_of, distribution, simulated


def first_with(plan, *absent, **settings):
    """The log of a run in which just these people do not turn up, or vehicles fail."""
    for seed in range(200):
        report = simulated(plan, runs=1, seed=seed, **settings)
        failed = {e["agent"] for e in report["log"] if e["event"] == "no_show"}
        failed |= {e["agent"] for e in report["log"] if e["event"] == "cancelled" and e["vehicle"]}
        if failed == set(absent):
            return report
    raise AssertionError("no seed gives that")


def test_driving_times_vary_as_stated():
    plan = match("a driver 0,0>60,0 08:00-09:10")

    (person,) = simulated(plan, traffic="20%", runs=1000)["people"]

    assert person["median_late_s"] == pytest.approx(0, abs=60)
    assert person["p90_late_s"] == pytest.approx(
        3600 * (exp(0.2 * NormalDist().inv_cdf(0.9)) - 1), rel=0.12
    )


def test_cars_that_share_a_road_queue_and_others_do_not():
    together = (f"p{n} driver 0,0>10,0 08:00-09:00" for n in range(6))
    plan = match(
        *together, "against driver 10,0>0,0 08:00-09:00", "later driver 0,0>10,0 08:30-09:00"
    )

    late_s = by_id(simulated(plan, road_capacity=60), "median_late_s")

    assert [late_s.pop("against"), late_s.pop("later")] == [0, 0]
    assert sorted(late_s.values()) == pytest.approx([0, 60, 120, 180, 240, 300], abs=2)


LIFTS = (
    "d driver 0,0>20,0 08:00-08:30",
    "own rider 2,0>20,0 08:00-08:30 car=yes",
    "none rider 4,0>20,0 08:00-08:30 car=no",
)


def test_a_driver_waits_five_minutes_for_a_rider_who_does_not_come():
    plan = match(*LIFTS, payments="share")
    assert brief(plan)[0].startswith("d +own +none")

    report = first_with(plan, "own", no_show="30%")

    assert by_id(report, "median_late_s") == {"d": 300, "own": None, "none": 300}
    assert by_id(report, "cost")["d"] == pytest.approx(-by_id(report, "cost")["none"])


def test_when_a_driver_does_not_come_riders_drive_themselves_or_are_stranded():
    report = first_with(match(*LIFTS, payments="share"), "d", no_show="30%")

    assert day_of(report, "own") == "08:07 no_lift d, 08:25 arrive"
    assert day_of(report, "none") == "08:09 no_lift d, 08:09 stranded"
    assert by_id(report, "cost")["own"] == 0
    assert report["summary"]["figures"][0]["mean"] == pytest.approx(18)


def test_whoever_drove_there_after_all_drives_back():
    back = "return_earliest=17:00 return_latest=18:00"
    report = first_with(match(*(f"{each} {back}" for each in LIFTS[:2])), "d", no_show="30%")

    assert day_of(report, "own").endswith("08:25 arrive, 17:18 arrive")
    assert by_id(report, "stranded")["own"] == 0


def test_the_dispatcher_finds_another_car_for_the_rider_of_one_that_does_not_come():
    people = (
        "d driver 0,0>20,0 08:00-08:25",
        "e driver 0,1>20,1 08:05-08:45",
        "r rider 4,0>20,0 08:00-08:45 car=no",
    )
    plan = api.simulate_cars(table(*people))
    assert by_id(plan, "driver")["r"] == "d"

    report = first_with(plan, "d", no_show="30%")

    assert "driver_cancelled d" in day_of(report, "r")
    assert "board e" in day_of(report, "r")
    assert (by_id(report, "lost_lift")["r"], by_id(report, "on_time")["r"]) == (1, 1)


def test_a_dispatched_car_that_sets_out_late_is_late_for_its_rider():
    plan = api.simulate_cars(table("d driver 0,0>20,0 08:00-08:25", "r rider 4,0>20,0 08:00-08:25"))

    assert by_id(simulated(plan, distribution(7)), "median_late_s") == {"d": 420, "r": 420}


TWO_BUSES = (
    "near 0 seats=4 earliest=8:00 latest=14:00",
    "far 12 seats=4 earliest=8:00 latest=14:00",
)


def test_the_fleet_is_planned_again_when_a_vehicle_fails():
    plan = fleets.planned(["a 2>6 pickup_earliest=9:00 pickup_latest=9:00"], TWO_BUSES)

    report = first_with(plan, "near", cancel="50%")

    assert day_of(report, "a") == "09:08 board far, 09:12 arrive"
    assert report["summary"]["figures"][1]["mean"] == 1
    assert by_id(simulated(plan, cancel="100%", runs=1), "stranded") == {"a": 1}


def test_the_fleet_is_planned_again_when_a_vehicle_falls_far_behind():
    times = "pickup_earliest={0} pickup_latest={0}".format
    plan = fleets.planned([f"a 0>3 {times('9:00')}", f"b 3>1 {times('9:25')}"], TWO_BUSES)
    assert list(fleets.runs(plan)) == ["near"]

    reports = (simulated(plan, distribution(0, 40), runs=1, seed=seed) for seed in range(20))
    days = {day_of(report, "b") for report in reports}

    assert "09:25 board near, 09:27 arrive" in days
    assert any("board far" in day for day in days)
