import json
import math
import random
import subprocess
import sys
from datetime import datetime

import numpy as np
import pytest

from rideshare_cli import CarSettings, dispatch_cars, simulate_cars
from rideshare_cli.carpool.dispatch import policies
from rideshare_cli.carpool.dispatch.policies import consensus
from rideshare_cli.carpool.tours.solving import riders_of, solve
from tests.support.cars import brief, by_id, checked, crowd, row, table

#: Manna and Prestwich's rules.
PAPERS = {
    "objective": "people",
    "payments": "vcg",
    **dict.fromkeys(("max_detour", "max_ride", "max_slip", "answer_by"), "none"),
}


def simulate(*people, **settings):
    return checked(simulate_cars(table(*people), settings=CarSettings(**PAPERS | settings)))


def lines(*written):
    return [each if each[0] in "{[" else json.dumps(row(each)) for each in written]


def test_a_car_under_way_turns_off_for_a_new_rider():
    plan = simulate(
        "d driver 0,0>40,0 08:00-09:00 announced=07:00",
        "r rider 14,3>40,0 08:00-09:00 announced=08:10",
    )

    assert [stop["time"][:5] for stop in plan["cars"][0]["stops"]] == [
        "08:00",
        "08:15",
        "08:41",
        "08:41",
    ]
    assert plan["cars"][0]["km"] == pytest.approx(10 + 5 + 26.17, abs=0.01)
    assert by_id(plan, "wait_s")["r"] == pytest.approx(300, abs=1)


def test_a_taxi_takes_riders_in_turn_and_never_too_many():
    riders = [f"{who} rider 0,0>10,0 08:00-08:15" for who in "abc"]

    plan = simulate("t driver 0,0> - seats=2", *riders, "z rider 10,0>0,0 09:00-09:15")

    assert [len(car.split()) for car in brief(plan)] == [7]
    assert brief(plan)[0].endswith("+z -z")


@pytest.mark.parametrize(("late_km", "profit"), [(0, 2), (1, 1.89), (2, 1.56), (4, 0.22), (5, 0)])
def test_the_penalty_grows_with_the_delay(late_km, profit):
    plan = simulate(
        f"t driver {-late_km},0> 08:00-", "r rider 0,0>10,0 08:00-08:10", rider_delay="3min"
    )

    assert plan["summary"]["profit"] == pytest.approx(profit, abs=0.03)


def test_a_promise_is_kept_when_better_riders_come():
    people = "t driver 0,0> 07:00- seats=2", "first rider 0,0>30,0 08:00-08:30 announced=07:00"
    better = [f"{who} rider 0,0>-30,0 08:00-08:30 announced=07:30" for who in "xy"]

    assert brief(simulate(*people, *better)) == ["t +first -first"]
    assert by_id(simulate(*people, *better, promise="late"), "reason").keys() == {"first"}


@pytest.mark.parametrize(("probability", "left"), [("0.9", {"first"}), ("0.1", {"x", "y"})])
def test_anticipate_saves_the_car_for_riders_who_are_likely(probability, left):
    people = "t driver 0,0> 07:00- seats=2", "first rider 0,0>30,0 08:00-08:30 announced=07:00"
    better = [
        f"{who} rider 0,0>-30,0 08:00-08:30 announced=07:30 probability={probability}"
        for who in "xy"
    ]
    forecast = {"policy": "anticipate", "forecast": (table(*better, name="forecast.csv"),)}

    assert by_id(simulate(*people, *better, **forecast), "reason").keys() == left
    assert brief(simulate(*people, **forecast)) == ["t +first -first"]  # once they have not come


@pytest.mark.parametrize("car", ["driver -25,0> 07:00-", "driver 0,0>30,0 07:30-09:00"])
def test_a_taxi_moves_towards_a_likely_rider_and_a_driver_waits_for_one(car):
    people = (
        f"c {car} announced=07:00",
        "r rider 0,0>30,0 08:00-08:30 announced=07:55 probability=1",
    )
    forecast = (table(people[1], name="forecast.csv"),)

    assert brief(simulate(*people)) == []
    assert brief(simulate(*people, policy="anticipate", forecast=forecast)) == ["c +r -r"]


def test_a_taxi_is_told_to_go_on_from_its_last_rider_towards_a_likely_one():
    people = (
        "t driver 0,0> 07:00- announced=07:00",
        "first rider 0,0>10,0 07:00-07:20 announced=07:00",
        "r rider 45,0>75,0 08:00-08:30 announced=08:00 probability=1",
    )
    ahead = {"policy": "anticipate", "forecast": (table(people[2], name="forecast.csv"),)}
    settings = CarSettings(**PAPERS, **ahead, step=60)

    events = list(dispatch_cars(lines(*people), settings=settings, batch=True))

    assert brief(simulate(*people, step=60)) == ["t +first -first"]
    assert brief(simulate(*people, step=60, **ahead)) == ["t +first -first +r -r"]
    (told,) = (event for event in events if "heading" in event)
    assert (told["time"], len(told["stops"])) == ("07:00:00", 2)
    assert told["heading"]["lon"] == pytest.approx(45 / 111.195, abs=1e-3)


def test_past_days_are_a_forecast():
    people = "t driver 0,0> 07:00-", "first rider 0,0>30,0 08:00-08:30 announced=07:00"
    past = [f"{who} rider 0,0>-30,0 08:00-08:30" for who in ("first", "t", "z")]
    days = tuple(table(*past, name=f"{day}.csv") for day in "12")

    assert (
        by_id(simulate(*people, policy="anticipate", forecast=days), "promised_s")["first"]
        == 7.5 * 3600
    )


def test_a_future_starts_from_an_earlier_ones_plan_without_those_who_do_not_come(monkeypatch):
    likely = [
        f"{role}{n} {role} {n},0>30,0 08:00-09:00 announced=07:30 probability=0.5"
        for role in ("driver", "rider")
        for n in range(4)
    ]
    inherited = []

    def solving(problem, effort, start):
        for tour in start:
            assert problem.cars["seats"][tour.car]
            riders = riders_of(problem, tour)
            assert problem.trips["is_open"][riders].all()
            inherited.extend(riders)
        return solve(problem, effort, start)

    monkeypatch.setattr(policies, "solve", solving)
    forecast = (table(*likely, name="forecast.csv"),)
    simulate(
        "d driver 0,0>30,0 08:00-09:00 announced=07:00",
        "far rider 0,90>30,90 08:00-09:00 announced=07:00",
        policy="anticipate",
        forecast=forecast,
        step=30,
    )

    assert len(set(inherited)) == 4  # and the myopic plan carries nobody


def test_the_plan_that_agrees_most_is_not_just_the_fullest():
    one, both = [0, -1], [0, 1]

    assert consensus(np.array([both, one, one, one])) == 1
    assert consensus(np.array([one, [1, -1], both, both, both])) == 2


def test_a_cancelled_rider_frees_the_seat_and_a_cancelled_drivers_riders_come_first():
    plan = simulate(
        "d driver 0,0>20,0 08:00-09:00 seats=1 announced=07:00 cancelled=07:40",
        "fickle rider 0,0>20,0 08:00-09:00 announced=07:00 cancelled=07:10",
        "kept rider 1,1>20,0 08:00-09:00 announced=07:05",
        "spare driver 0,0>20,0 08:00-08:25 seats=1 announced=07:40",
        "new rider 0,0>20,0 08:00-08:30 announced=07:40 cancelled=23:00",
    )

    assert by_id(plan, "role_taken")["kept"] == "rider"
    assert brief(plan) == ["spare +kept -kept"]
    assert (plan["summary"]["cancelled"], plan["summary"]["let_down"]) == (3, 0)


def test_a_gain_is_settled_at_departure_and_later_riders_do_not_change_it():
    people = "d driver 0,0>40,0 08:00-09:30", "a rider 0,0>40,0 08:00-09:30"

    before, after = (
        simulate(*people),
        simulate(*people, "b rider 20,3>40,0 08:00-09:30 announced=08:10"),
    )

    assert by_id(after, "settled_s")["a"] == 8 * 3600
    assert by_id(after, "value")["a"] < by_id(before, "value")["a"]
    for plan in (before, after):
        assert by_id(plan, "value")["a"] - by_id(plan, "payment")["a"] == pytest.approx(8, abs=0.01)


def day(seed, count=30):
    chance = random.Random(seed)
    people = crowd(
        chance,
        count,
        width=4,
        extra=lambda: (
            f"announced={chance.choice(['07:3', '07:5', '08:0', '08:1'])}{chance.randrange(10)}"
        ),
    )
    return ["taxi driver 5,1> - announced=07:00", *sorted(people, key=lambda person: person[-5:])]


@pytest.mark.parametrize("policy", ["myopic", "anticipate"])
@pytest.mark.parametrize("promise", ["early", "late"])
def test_changing_the_future_changes_no_earlier_decision(policy, promise):
    forecast = table(*(f"f{p} probability=0.5" for p in day(9)[1:]), name="forecast.csv")
    settings = {"policy": policy, "promise": promise, "forecast": (forecast,), "scenarios": 12}
    past = [person for person in day(0) if person[-5:] <= "08:00"]
    futures = ([f"x{p}" for p in day(seed) if p[-5:] > "08:00"] for seed in (1, 2))

    plans = [
        simulate(*future, *past, **settings, jobs=jobs)
        for jobs, future in enumerate(futures, start=1)
    ]

    early = [
        {
            p["id"]: (p["driver"], p["promised_s"])
            for p in plan["people"]
            if p.get("promised_s", 9e9) <= 8 * 3600
        }
        for plan in plans
    ]
    assert early[0] == early[1]
    assert len(early[0]) >= 2
    assert plans[0]["cars"] != plans[1]["cars"]


@pytest.mark.parametrize("seed", range(6))
def test_the_stream_makes_the_simulations_promises_and_keeps_them(seed):
    people, chance = day(seed), random.Random(seed)
    settings = {"promise": ("early", "late")[seed % 2], "step": 3}
    cancels = {person.split()[0]: f"08:{chance.randint(20, 25)}" for person in people[2::5]}
    plan = simulate(*(f"{p} cancelled={cancels.get(p.split()[0], '')}" for p in people), **settings)
    messages = [
        json.dumps({"cancel": who, "time": at})
        for who, at in sorted(cancels.items(), key=lambda c: c[1])
    ]

    *events, summary = dispatch_cars(
        lines(*people, *messages), settings=CarSettings(**PAPERS | settings), batch=True
    )

    promised = {}
    for event in events:
        if event["event"] == "assigned":
            assert event["rider"] not in promised
            promised[event["rider"]] = event["driver"]
        elif event["event"] in ("cancelled", "driver_cancelled"):
            promised.pop(event.get("id") or event["rider"], None)
    assert promised == {p["id"]: p["driver"] for p in plan["people"] if p["role_taken"] == "rider"}
    assert summary | plan["summary"] == summary
    last_told = {
        e["rider"]: e["dropoff"]["time"] for e in events if e["event"] in ("assigned", "retimed")
    }
    assert all(
        last_told[s["person"]] == s["time"]
        for c in plan["cars"]
        for s in c["stops"]
        if s["action"] == "dropoff"
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("{oops", "not a JSON object"),
        ("[1]", "not a JSON object"),
        ("[" * 100_000, "not a JSON object"),
        ('{"id": "x", "origin": [1, 200], "destination": "1,1"}', "not on the globe"),
        ('{"id": "x", "origin": {"lat": NaN}, "seats": 1e999}', "not a whole number"),
        ('{"origin": "1,1", "destination": "1,2"}', "no id"),
        ("d driver 0,0>9,0 -", "in use"),
        ('{"cancel": "nobody"}', "no request 'nobody'"),
        ('{"time": "soon"}', "not a time"),
    ],
    ids=range(9),
)
def test_a_bad_line_gets_an_error_and_the_stream_goes_on(line, message, rideshare):
    stream = "\n".join(
        [*lines("d driver 0,0>9,0 08:00-", line), "", *lines("r rider 0,0>9,0 08:00-")]
    )

    events = map(json.loads, rideshare("carpool", "dispatch", stdin=stream).stdout.splitlines())
    error, assigned = (event for event in events if event["event"] in ("error", "assigned"))

    assert (error["event"], error["line"]) == ("error", 2)
    assert message in error["error"]
    assert (assigned["rider"], assigned["driver"], assigned["pickup"]["time"]) == (
        "r",
        "d",
        "08:00:00",
    )


@pytest.mark.parametrize("options", [[], ["--wall-clock"]])
def test_an_assignment_is_written_before_the_input_ends(options):
    command = [sys.executable, "-m", "rideshare_cli", "carpool", "dispatch", *options]
    hour = datetime.now().hour
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        print(
            *lines("t driver 0,0> -", "r rider 0,0>9,0 - car=no"),
            sep="\n",
            file=process.stdin,
            flush=True,
        )
        *_, first = (json.loads(process.stdout.readline()) for _ in range(3))
        process.stdin.close()
        rest = process.stdout.read()

    assert (first["event"], first["rider"]) == ("assigned", "r")
    assert int(first["time"][:2]) in ((hour, hour + 1, 0) if options else (0,))
    assert json.loads(rest.splitlines()[-1])["matched"] == 2


@pytest.mark.parametrize("seed", range(3))
def test_by_value_no_ride_is_taken_that_costs_more_than_it_saves(seed):
    people = crowd(random.Random(seed), 30, width=4)

    counted, valued = (simulate(*people, objective=aim)["summary"] for aim in ("people", "value"))

    assert counted["matched"] > valued["matched"] > 0
    assert valued["value"] > max(counted["value"], 0)
    assert valued["km_saved"] > 0


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("objective", ["people", "value"])
def test_a_rider_gets_the_car_with_the_least_detour(seed, objective):
    chance = random.Random(seed)
    starts = [(round(chance.uniform(-20, 0), 2), round(chance.uniform(-6, 6), 2)) for _ in range(6)]
    detours = [math.hypot(x, y) + 40 - math.hypot(40 - x, y) for x, y in starts]
    drivers = [
        f"d{n} driver {x},{y}>40,0 07:30-10:00 delay_cost=0" for n, (x, y) in enumerate(starts)
    ]

    plan = simulate(*drivers, "r rider 0,0>40,0 08:00-09:00 announced=07:00", objective=objective)

    assert brief(plan) == [f"d{detours.index(min(detours))} +r -r"]
