"""Travellers on trains: what they notice, what they do then, and what they pay."""

from itertools import product

import pytest

from tests.support.plans import people, planned, vehicles
from tests.support.simulating import by_id, day_of, distribution, realtime, simulated
from tests.support.timetables import write

TRAINS = """
        York   Selby  Leeds  Shipley
    T1  09:00  -      09:25  -
    T2  -      -      09:30  09:45
    T3  -      -      09:50  10:05
    T4  09:30  -      09:55  -
    T5  -      -      10:20  10:35
    T6  -      09:05  09:24  -
"""
ONE = "id,origin,destination,earliest,latest\na,York,Shipley,09:00,09:50"
PAIR = """
    id,origin,destination,earliest,latest,party
    a,York,Shipley,09:00,09:50,{0}
    b,Selby,Shipley,09:00,09:50,{0}
"""


def test_a_change_fails_as_often_as_its_analytic_chance():
    """Five minutes lie between the trains, and the change takes two."""
    plan, minutes = planned(TRAINS, ONE), (0, 0, 1, 3, 4, 8)
    chance = sum(off - on > 3 for off, on in product(minutes, repeat=2)) / len(minutes) ** 2

    report = simulated(plan, distribution(*minutes), runs=3000)

    (person,), (change,) = report["people"], report["changes"]
    assert person["missed_change"] == pytest.approx(chance, abs=0.025)
    assert change["interval"][0] < chance < change["interval"][1]
    assert change["fails"] == person["missed_change"] == report["summary"]["missed_change"]
    assert (change["at"], change["spare_s"], change["people"]) == ("Leeds", 180, 1)
    assert person["p90_arrival"] > "2030-05-14T10:05" > person["median_arrival"]


@pytest.mark.parametrize(
    ("updates", "day"),
    [
        (["T1 +3"], "09:03 board T1, 09:30 board T2, 09:45 arrive"),
        (["T1 +4"], "09:04 board T1, 09:31 miss T2, 09:50 board T3, 10:05 arrive"),
        (["T1 +10", "T2 +8"], "09:10 board T1, 09:38 board T2, 09:53 arrive"),
        (["T2 cancelled"], "09:00 board T1, 09:30 cancelled T2, 09:50 board T3, 10:05 arrive"),
        (["T1 cancelled"], "09:00 cancelled T1, 09:30 board T4, 10:20 board T5, 10:35 arrive"),
        (["T1 +90"], "09:30 overdue T1, 09:30 board T4, 10:20 board T5, 10:35 arrive"),
        (
            ["T1 +29", "T5 cancelled"],
            "09:29 board T1, 09:54 miss T2, 10:20 cancelled T5, 10:20 stranded",
        ),
    ],
)
def test_a_traveller_goes_on_by_what_has_happened_so_far(updates, day):
    """In the last case, nothing could have told them that the last train would not come."""
    report = simulated(planned(TRAINS, ONE), realtime(*updates))

    assert day_of(report, "a") == day
    assert by_id(report, "on_time") == {"a": day.endswith("09:45 arrive")}
    assert by_id(report, "stranded") == {"a": "stranded" in day}


FAST_OR_SLOW = """
        York   Leeds  Selby  Shipley
    T1  09:00  09:25  -      -
    T2  -      09:30  -      09:45
    F   -      09:50  09:20  10:00
    S   -      09:45  -      10:10
"""


@pytest.mark.parametrize(
    ("late", "taken"), [("Selby+25", "09:45 board S"), ("Shipley+25", "09:50 board F")]
)
def test_a_delay_is_allowed_for_only_once_it_has_begun(late, taken):
    report = simulated(planned(FAST_OR_SLOW, ONE), realtime("T1 +10", f"F {late}"))

    assert day_of(report, "a").startswith(f"09:10 board T1, 09:35 miss T2, {taken}")


def test_a_grace_counts_from_their_latest_time_or_else_the_planned_arrival():
    plan, late = planned(TRAINS, f"{ONE}\nb,Leeds,Shipley,09:30,"), realtime("T2 +6")

    assert by_id(simulated(plan, late), "on_time") == {"a": 0, "b": 0}
    assert by_id(simulated(plan, late, grace=1), "on_time") == {"a": 1, "b": 0}
    assert by_id(simulated(plan, late, grace=6), "on_time") == {"a": 1, "b": 1}


def test_someone_whose_stop_is_skipped_comes_back_from_the_next():
    trains = "York Leeds Shipley\nT1 09:00 09:25 09:40\nT2 - 10:05 09:50"
    plan = planned(trains, "id,origin,destination\na,York,Leeds")

    assert day_of(simulated(plan, realtime("T1 Leeds!")), "a") == (
        "09:00 board T1, 09:40 cancelled T1, 09:50 board T2, 10:05 arrive"
    )


def test_a_full_train_leaves_a_party_behind_whole():
    rows = [
        f"{who},Leeds,Shipley,09:30,09:45,{party}"
        for who, party in zip("abc", ("", "x", "x"), strict=True)
    ]
    plan = planned(TRAINS, "\n".join(["id,origin,destination,earliest,latest,party", *rows]))

    report = simulated(plan, capacity=2)

    assert by_id(report, "left_behind") == {"a": 0, "b": 1, "c": 1}
    assert day_of(report, "c") == "09:30 full T2, 09:50 board T3, 10:05 arrive"
    assert {v["trip"]: (v["planned"], v["most"], v["full"]) for v in report["loads"]} == {
        "T2": (3, 1, 1),
        "T3": (0, 2, 0),
    }


@pytest.mark.parametrize(
    ("party", "options", "updates", "arrival"),
    [
        ("x", {}, ["T1 +10"], "10:05"),
        ("", {}, ["T1 +10"], "09:45"),
        ("", {"wait_for": "group"}, ["T1 +10"], "10:05"),
        ("x", {"wait_for": "nobody"}, ["T1 +10"], "09:45"),
        ("x", {}, ["T1 cancelled"], "10:35"),
        ("x", {"max_wait": 15}, ["T1 cancelled"], "09:45"),
        ("x", {"max_wait": 60}, ["T1 +10"], "09:45"),  # by then the last train would have gone
    ],
)
def test_companions_wait_by_the_rule(party, options, updates, arrival):
    plan = planned(TRAINS, PAIR.format(party))
    assert vehicles(plan) == {"a": "T1 T2", "b": "T6 T2"}

    report = simulated(plan, realtime(*updates), **options)

    assert day_of(report, "b").endswith(f"{arrival} arrive")
    assert by_id(report, "lost_companion") == dict.fromkeys("ab", arrival == "09:45")


@pytest.mark.parametrize(("wait_for", "extra"), [("group", 0), ("nobody", 15)])
def test_a_group_ticket_that_breaks_is_paid_for_again(wait_for, extra):
    """One alone is too few for the ticket, so each buys a full fare from Leeds."""
    rule = 'rule = "discount"\ndiscount = 0.5\nmin_size = 2'
    write("fares.toml", f'currency = "GBP"\n[base]\nper_minute = 1\n[group]\n{rule}')
    plan = planned(TRAINS, PAIR.format(""), fares="fares.toml")

    report = simulated(plan, realtime("T1 +10"), wait_for=wait_for)

    costs = {who: each["cost"] + extra for who, each in people(plan).items()}
    assert by_id(report, "cost") == pytest.approx(costs)
    assert by_id(report, "broken_ticket") == dict.fromkeys("ab", bool(extra))
    assert report["summary"]["planned_saving"] == plan["summary"]["cost_improvement"] > 0
    assert (report["summary"]["saving"] < 0) == bool(extra)


def test_fares_by_the_hop_follow_who_is_really_aboard():
    plan = planned(TRAINS, PAIR.format(""))

    report = simulated(plan, realtime("T1 +10"))

    assert by_id(report, "planned_cost") == pytest.approx({"a": 25 + 9, "b": 19 + 9})
    assert by_id(report, "cost") == pytest.approx({"a": 25 + 15, "b": 19 + 15})
    assert report["summary"]["saving"] == 0


def test_a_vehicle_that_runs_on_as_another_carries_its_delay_and_its_passengers():
    trips = "route_id,service_id,trip_id,block_id\nR,S,T1,b\nR,S,T2,b"
    trains = "York Leeds Shipley\nT1 09:00 09:25 -\nT2 - 09:26 09:45"

    report = simulated(planned(trains, ONE, files={"trips": trips}), realtime("T1 +10"))

    assert day_of(report, "a") == "09:10 board T1, 09:35 board T2, 09:54 arrive"
