"""Simulated, recorded and live people in one run of the dispatcher."""

import json
import random
import re
from datetime import UTC, datetime

import pytest

from rideshare_cli import (
    CarSettings,
    InputError,
    compare_logs,
    dispatch_cars,
    rehearse_dispatch,
    render,
    simulate_cars,
)
from rideshare_cli.operations import rehearsal_inputs
from tests.support.cars import crowd, row, table
from tests.support.logs import request_lines, saved
from tests.support.timetables import write

DRIVER = "d driver 0,0>40,0 07:30-09:30 announced=07:00"
RIDER = "r rider 10,0>40,0 07:30-09:30 announced=07:01"


def day(seed, count=15):
    """No two lines share a second, so that their order is the same however they are sent."""
    people = crowd(random.Random(seed), count)
    return [
        f"{each} announced=07:{30 + n}" + f" cancelled=08:{n:02}" * (n % 7 == 3)
        for n, each in enumerate(people)
    ]


def as_lines(people):
    rows = list(map(row, people))
    cancels = [{"cancel": r["id"], "time": r.pop("cancelled")} for r in rows if "cancelled" in r]
    return request_lines(*rows, *cancels)


def rehearse(*live, **options):
    return list(rehearse_dispatch(request_lines(*live) if live else None, **options))


def of(events, *kinds):
    return [event for event in events if event["event"] in kinds]


def story(events):
    passed_over = ("accepted", "itinerary", "settled", "finished", "summary")
    return [
        f"{e['time'][:5]} {e['event']} {e.get('rider') or e.get('id', '')} {e.get('driver', '')}".strip()
        for e in events
        if e["event"] not in passed_over
    ]


def apart(one, other):
    summary = compare_logs([saved("a", one), saved("b", other)])["summary"]
    return summary["distance_min"], summary["fidelity"]


@pytest.mark.parametrize("seed", range(3))
def test_an_all_recorded_run_equals_carpool_simulate(seed):
    people, settings = table(*day(seed)), CarSettings(boarding=seed)
    plan = simulate_cars(people, settings=settings)
    events = rehearse(recorded=people, settings=settings)

    compared = compare_logs([saved("log", events), write("plan", render(plan, "json"))])

    assert (compared["summary"]["distance_min"], compared["summary"]["fidelity"]) == (0, 1)
    riders = plan["summary"]["matched"] - plan["summary"]["cars"]
    assert compared["distances"][0]["events"] == 2 * riders > 0
    assert plan["summary"].items() <= events[-1].items()


@pytest.mark.parametrize(("seed", "batch"), [(0, True), (1, True), (2, False)])
def test_the_same_requests_as_live_lines_change_nothing(seed, batch):
    people = day(seed)
    lines = as_lines(people)
    write("sent.jsonl", "\n".join(lines))
    real = list(dispatch_cars(lines, batch=batch))
    thirds = {"recorded": table(*people[1::3]), "simulated": table(*people[2::3], name="s.csv")}

    runs = [
        rehearse_dispatch(lines, batch=batch),
        rehearse_dispatch(recorded="sent.jsonl", batch=batch),
        rehearse_dispatch(recorded=table(*people, name="all.csv"), batch=batch),
        rehearse_dispatch(as_lines(people[::3]), **thirds, batch=batch),
    ]

    live, *others = map(list, runs)
    assert live[:-1] == real[:-1]
    assert of(real, "assigned")
    assert [apart(events, real) for events in others] == [(0, 1)] * 3
    assert others[-1][-1]["setup"] == {"live": 5, "recorded": 5, "simulated": 5}


def test_shifting_every_time_by_two_minutes_gives_the_notes_fidelity():
    def later(match):
        return "{:02}:{:02}".format(*divmod(60 * int(match[1]) + int(match[2]) + 2, 60))

    people, settings = day(0), CarSettings(step=1)
    shifted = [re.sub(r"(\d+):(\d\d)", later, each) for each in people]

    one, other = (rehearse(recorded=table(*each), settings=settings) for each in (people, shifted))

    assert apart(one, other) == (2, pytest.approx(0.462, abs=5e-4))


def test_a_real_rider_is_placed_again_when_a_simulated_driver_fails_to_turn_up():
    spare = "spare driver 0,0>40,0 07:45-09:30 announced=07:20"

    events = rehearse(
        RIDER, simulated=table(DRIVER), recorded=table(spare, name="r.csv"), no_show="100%"
    )

    assert story(events) == [
        "07:05 assigned r d",
        "07:30 cancelled d",
        "07:30 driver_cancelled r d",
        "07:30 assigned r spare",
    ]


@pytest.mark.parametrize("batch", [True, False])
def test_someone_absent_never_rides_even_if_the_car_is_at_their_door(batch):
    rider = "r rider 0,0>40,0 07:30-09:30 announced=07:30"

    events = rehearse(DRIVER, simulated=table(rider), no_show="100%", batch=batch)

    assert story(events) == ["07:30 assigned r d", "07:30 cancelled r"]
    assert events[-1]["matched"] == 0


def test_a_real_rider_is_told_that_a_simulated_driver_is_late_but_a_recorded_one_is_never_late():
    late, other = write("late.csv", "delay_minutes\n7\n"), "x rider 0,90>9,90 07:30-09:30"

    held = rehearse(RIDER, simulated=table(DRIVER), delays=late)
    kept = rehearse(
        RIDER, recorded=table(DRIVER), simulated=table(other, name="s.csv"), delays=late
    )

    times = [
        [e["pickup"]["time"][:5] for e in of(run, "assigned", "retimed")] for run in (held, kept)
    ]
    assert times == [["07:40", "07:47"], ["07:40"]]


@pytest.mark.parametrize("seed", range(3))
def test_whatever_goes_wrong_nobody_vanishes_and_one_seed_gives_one_run(seed):
    people = day(seed, 18)
    options = {"simulated": table(*people[5:]), "no_show": "25%", "traffic": "40%"}
    options |= {"delays": write("late.csv", "delay_minutes\n0\n4\n15\n"), "batch": seed % 2 == 0}

    events, again, other = (
        list(rehearse_dispatch(as_lines(people[:5]), settings=CarSettings(seed=each), **options))
        for each in (seed, seed, seed + 9)
    )

    assert events == again != other
    assert sorted(each["id"] for each in events[-1]["outcomes"]) == sorted(
        row(each)["id"] for each in people
    )
    assert [e["time"] for e in events[:-1]] == sorted(e["time"] for e in events[:-1])
    assert events[-1]["balance"] == 0


def test_simulated_people_come_by_their_probability_to_one_of_their_destinations():
    rows = [
        f"p{n} rider 0,{n}>{east},{n} 07:30-09:30 probability={chance}"
        for n in range(100)
        for east, chance in ((9, 0.3), (-9, 0.3))
    ]

    ids = [e["id"] for e in of(rehearse(simulated=table(*rows)), "accepted")]

    assert 45 < len(ids) < 75
    assert not [who for who in ids if "(" in who]


def test_a_simulated_persons_further_trips_get_ids_of_their_own():
    rows = [f"a rider 0,0>9,0 {hour}:00-" for hour in (10, 12, 14)]

    events = rehearse(simulated=table(*rows))

    assert [e["id"] for e in of(events, "accepted")] == ["a", "a (2)", "a (3)"]


def test_the_more_real_of_two_with_one_id_takes_the_others_place():
    stand_ins = table(DRIVER, f"{RIDER} cancelled=07:20")

    events = rehearse(
        RIDER, simulated=stand_ins, recorded=table(DRIVER, name="r.csv"), no_show="100%"
    )

    assert story(events) == ["07:05 assigned r d"]
    assert events[-1]["setup"] == {"live": 1, "recorded": 1, "simulated": 0}


def test_a_live_line_meets_those_who_came_before_it():
    too_late = DRIVER.replace("announced=07:00", "announced=07:10")
    too_soon, breakdown = {"cancel": "d", "time": "06:00"}, {"cancel": "d", "time": "07:15"}

    events = rehearse(too_soon, too_late, breakdown, recorded=table(DRIVER, RIDER))

    assert [e["error"][:20] for e in of(events, "error")] == [
        "There is no request ",
        "The id 'd' is in use",
    ]
    assert story(events)[2:5] == [
        "07:05 assigned r d",
        "07:15 cancelled d",
        "07:15 driver_cancelled r d",
    ]


def test_a_real_person_has_their_answer_before_the_next_line_is_read():
    def lines():
        yield from request_lines(RIDER)
        raise AssertionError("It waited for another line.")

    events = rehearse_dispatch(lines(), recorded=table(DRIVER), batch=False)

    assert [next(events)["event"] for _ in range(3)] == ["accepted", "accepted", "assigned"]


@pytest.mark.parametrize("today", ["2030-05-14", "2030-03-31", "2030-10-27"])
def test_a_recorded_day_is_played_on_the_live_lines_date_even_when_the_clocks_change(today):
    write("sent.jsonl", request_lines(DRIVER.replace("=07", "=2029-10-28T07"))[0])
    rider, zone = RIDER.replace("=07", f"={today}T07"), CarSettings(timezone="Europe/London")

    (ride,) = of(rehearse(rider, recorded="sent.jsonl", settings=zone), "assigned")

    assert ride["pickup"]["at"][:16] == f"{today}T07:40"


def test_on_the_wall_clock_start_brings_the_tables_day_to_the_present():
    before = datetime.now(UTC)

    events = list(
        rehearse_dispatch([""], recorded=table(DRIVER, RIDER), wall_clock=True, start="07:00")
    )

    pickup = datetime.fromisoformat(of(events, "assigned")[0]["pickup"]["at"])
    assert (pickup - before).total_seconds() == pytest.approx(40 * 60, abs=30)


def test_a_recordings_bad_lines_are_named_and_passed_over(caplog):
    write("sent.jsonl", "\n".join([*request_lines(DRIVER, {"cancel": "x"}, DRIVER, RIDER), "{"]))

    events = rehearse(recorded="sent.jsonl")

    assert story(events) == ["07:00 warning d", "07:05 assigned r d"]
    assert re.findall(r"sent.jsonl, line (\d)", caplog.text) == ["2", "5"]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({}, "nobody to rehearse with"),
        ({"live": "sent.jsonl"}, "takes lines"),
        ({"recorded": "people.csv", "no_show": "5%"}, "only simulated people"),
        ({"simulated": "people.csv", "no_show": "some"}, "--no-show 'some'"),
        ({"recorded": "people.csv", "wall_clock": True}, "Add --live"),
        ({"recorded": "people.csv", "start": "07:00"}, "Add --wall-clock"),
        ({"recorded": "log.jsonl"}, "not those that it wrote"),
        ({"recorded": "long.jsonl"}, "the limit for a recording"),
        ({"recorded": "lost.csv"}, "lost.csv: No such file"),
    ],
)
def test_a_rehearsal_that_cannot_be_meant_is_refused(options, complaint, monkeypatch):
    saved("log.jsonl", rehearse(recorded=table(DRIVER)))
    write("long.jsonl", json.dumps({"time": "07:00"}) + "\n" * 2000)
    monkeypatch.setattr(rehearsal_inputs, "MOST_BYTES", 2000)

    with pytest.raises(InputError, match=complaint):
        list(rehearse_dispatch(**options))
