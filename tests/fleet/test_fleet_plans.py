import random

import pytest

from rideshare_cli import FleetSettings, plan_fleet, verify_plan
from tests.support.fleets import BUS, by_id, planned, runs
from tests.support.timetables import write


def test_a_booking_is_picked_up_at_its_time_when_nothing_stands_in_the_way():
    plan = planned(["a 2>10 pickup_time=9:00", "b 10>4 pickup_time=15:00"], boarding=1)

    assert runs(plan) == {"bus": "08:58 +a 09:00 -a 09:09 +b 15:00 -b 15:07 15:12"}
    assert plan["summary"]["vehicle_km"] == pytest.approx(20)


def test_an_appointment_is_reached_with_time_in_hand():
    plan = planned(["a 2>10 appointment=10:00"], boarding=2)

    assert runs(plan) == {"bus": "09:36 +a 09:38 -a 09:48 10:00"}


def test_a_booking_with_no_time_is_not_served_at_midnight():
    assert runs(planned(["a 2>10"])) == {"bus": "07:58 +a 08:00 -a 08:08 08:18"}


def test_two_requests_come_before_one_however_far_they_go():
    bookings = ["near 0>1 pickup_time=9:30", "b 40>50 pickup_time=9:30", "c 41>50 pickup_time=9:30"]

    assert {who for who, own in by_id(planned(bookings)).items() if "vehicle" in own} == {"b", "c"}


def test_fewer_vehicles_come_before_less_driving_only_when_asked():
    bookings = ["a 1>2 pickup_time=9:00", "b 21>22 pickup_time=12:00"]
    vehicles = [BUS, "van 20 seats=4"]

    summaries = [
        planned(bookings, vehicles, fewest_vehicles=few)["summary"] for few in (False, True)
    ]

    assert [(own["vehicles"], round(own["vehicle_km"])) for own in summaries] == [(2, 8), (1, 42)]


def test_a_wheelchair_takes_its_own_place_and_no_seat():
    bookings = [
        f"{who} 1>30 pickup_time=9:00 wheelchair={chair}" for who, chair in ("ay", "by", "cn")
    ]

    plan = planned(bookings, ["bus 0 seats=1 wheelchairs=1"], wheelchair_boarding=4)

    assert (plan["summary"]["served"], by_id(plan)["c"]["status"]) == (2, "served")
    assert by_id(plan)["a"]["boarding_s"] == 240


LUNCH = "bus 0 seats=4 earliest=8:00 latest=18:00 break=30 break_earliest=12:00 break_latest=12:15"


def test_a_break_falls_between_jobs_and_moves_them():
    plan = planned(["a 0>20 pickup_time=11:55", "b 20>0 pickup_time=12:30"], [LUNCH])

    assert runs(plan) == {"bus": "11:45 +a 11:45 -a 12:05 +b 12:35 -b 12:55 12:55"}
    assert [(rest["after_stop"], rest["time"]) for rest in plan["cars"][0]["breaks"]] == [
        (2, "12:05:00")
    ]


@pytest.mark.parametrize("time", ["9:00", "15:00"])
def test_nobody_stays_out_for_a_break_that_their_work_does_not_span(time):
    (car,) = planned([f"a 0>20 pickup_time={time}"], [f"{LUNCH} max_duty=45"])["cars"]

    assert car["breaks"] == []


def test_a_vehicle_may_finish_at_another_depot():
    write("drives.csv", "from,to,minutes,km\nYard,A,5,4\nA,B,10,9\nB,Shed,3,2\nYard,Shed,20,20\n")
    write("bookings.csv", "from,to,time\nA,B,9:00\n")
    write("vehicles.csv", "id,depot,end_depot,seats\nbus,Yard,Shed,4\n")

    plan = plan_fleet("bookings.csv", "vehicles.csv", settings=FleetSettings(matrix="drives.csv"))

    assert runs(plan) == {"bus": "08:55 +r1 09:00 -r1 09:12 09:17"}
    assert (plan["summary"]["vehicle_km"], verify_plan(plan)["breaches"]) == (15, [])


@pytest.mark.parametrize(
    ("booking", "vehicle", "cause", "words"),
    [
        ("pickup_earliest=9:00 dropoff_latest=9:05", BUS, "times", "arrives at 09:10"),
        ("max_ride=8", BUS, "ride", "takes 10 min, and its limit on a ride is 8 min"),
        ("pickup_latest=9:00 dropoff_earliest=11:00", BUS, "ride", "120 min aboard"),
        ("passengers=5", BUS, "seats", "needs 5 seats, and the largest vehicle has 4"),
        ("wheelchairs=1", BUS, "wheelchairs", "no vehicle has one"),
        ("pickup_time=8:00", f"{BUS} earliest=8:00", "shift", "could be there at 08:20"),
        ("pickup_time=17:00", f"{BUS} latest=17:00", "shift", "would be back at 17:30"),
        ("pickup_time=9:00", f"{BUS} max_duty=59", "duty", "max_duty"),
        ("pickup_earliest=12:10 pickup_latest=12:20", LUNCH, "break", "miss their break"),
        ("pickup_time=9:00 return=20:00", f"{BUS} latest=17:00", "other_way", "Its return"),
    ],
)
def test_a_request_that_no_vehicle_could_serve_is_told_which_rule_bars_it(
    booking, vehicle, cause, words
):
    request = by_id(planned([f"a 20>30 {booking}"], [vehicle]))["a"]

    assert request["cause"] == cause
    assert words in request["reason"]


def test_the_time_that_a_reason_suggests_does_fit():
    others = ["a 0>30 pickup_time=9:00", "b 0>30 pickup_time=9:00"]

    reason = by_id(planned([*others, "c 0>-20 pickup_time=9:15"]))["c"]["reason"]

    assert reason == (
        "Only bus could take it, and that is busy with other bookings then. It would fit 30 min later."
    )
    assert planned([*others, "c 0>-20 pickup_time=9:45"])["summary"]["served"] == 3


def test_a_full_vehicle_is_called_full():
    bookings = [f"{who} 0>30 pickup_time=9:00 passengers=3" for who in "ab"]

    (reason,) = (own["reason"] for own in planned(bookings)["requests"] if "reason" in own)

    assert "is full then" in reason


def random_day(seed, count=24):
    chance = random.Random(seed)

    def booking(number):
        hour, minute = chance.randint(8, 14), chance.randrange(0, 60, 5)
        column = chance.choice(["pickup_time", "appointment", "pickup_earliest", "dropoff_latest"])
        back = f" return={hour + 2}:{minute:02}" * (chance.random() < 0.2)
        return (
            f"b{number} {chance.randint(0, 12)}>{chance.randint(13, 20)} {column}={hour}:{minute:02} "
            f"passengers={chance.randint(1, 3)} wheelchairs={int(chance.random() < 0.2)}{back}"
        )

    vehicles = [
        f"{LUNCH} wheelchairs=1",
        f"van 15 seats=3 earliest=9:00 latest=17:00 max_duty={chance.randint(120, 400)} break=20",
        "car 5 seats=2 latest=12:00",
    ]
    return list(map(booking, range(count))), vehicles


@pytest.mark.parametrize("seed", range(8))
def test_any_day_keeps_every_rule_and_late_bookings_move_nobody(seed):
    bookings, vehicles = random_day(seed)
    options = {"boarding": 2, "seed": seed, "fewest_vehicles": seed % 2 == 1}
    first = planned(bookings[:16], vehicles, **options)

    later = by_id(planned(bookings, vehicles, keep=first, **options))

    promised = {who: own["pickup_s"] for who, own in by_id(first).items() if "pickup_s" in own}
    assert {who: later[who]["pickup_s"] for who in promised} == promised
    assert sum("pickup_s" in own for own in later.values()) > len(promised)


def test_a_seed_gives_one_plan():
    assert planned(*random_day(0), seed=3) == planned(*random_day(0), seed=3)
