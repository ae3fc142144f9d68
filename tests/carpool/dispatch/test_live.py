"""What a dispatcher that is left running promises."""

import json
import random
import subprocess
import sys
from datetime import datetime, timedelta

import pytest

from rideshare_cli import CarSettings, InputError, StoreError, dispatch_cars
from rideshare_cli.operations import live_dispatch
from rideshare_cli.store.dispatch_journal import Journal
from tests.support.cars import crowd, row
from tests.support.timetables import write

DRIVER = "d driver 0,0>40,0 07:30-09:30 announced=07:00"


def lines(*written):
    """A dictionary is a line as it stands, and a pair adds fields to a row."""
    parts = (each if isinstance(each, tuple) else (each,) for each in written)
    return [
        json.dumps({k: v for p in own for k, v in (row(p) if isinstance(p, str) else p).items()})
        for own in parts
    ]


def run(*written, batch=False, state=None, **settings):
    return list(
        dispatch_cars(lines(*written), settings=CarSettings(**settings), batch=batch, state=state)
    )


def of(events, *kinds):
    return [event for event in events if event["event"] in kinds]


def pickups(events, rider):
    told = of(events, "assigned", "retimed")
    return [(e["driver"], e["pickup"]["time"][:5]) for e in told if e["rider"] == rider]


def test_a_request_is_acknowledged_and_a_ride_has_its_price_and_its_drivers_plan():
    events = run(f"{DRIVER} preferred=08:20", "r rider 10,0>40,0 07:30-09:30 preferred=08:30")

    assert [e["id"] for e in of(events, "accepted")] == ["d", "r"]
    (ride,), (plan,) = of(events, "assigned"), of(events, "itinerary")
    assert (ride["price"], plan["leave"]["time"][:5]) == (2.57, "08:20")
    assert [(s["action"], s["time"][:5]) for s in plan["stops"]] == [
        ("pickup", "08:30"),
        ("dropoff", "09:00"),
        ("end", "09:00"),
    ]
    assert {e["id"]: e["payment"] for e in of(events, "settled")} == {"r": 2.57, "d": -2.57}


@pytest.mark.parametrize("batch", [False, True])
@pytest.mark.parametrize(
    ("own", "options", "time"),
    [("", {}, "08:02"), ("decide_by=07:01", {}, "07:01"), ("", {"answer_by": "none"}, "08:16")],
)
def test_a_refusal_comes_while_there_is_time_to_go_another_way(own, options, time, batch):
    rider = f"r rider 0,0>22.5,0 07:30-08:30 announced=06:00 {own}"

    accepted, refused, _ = run(rider, {"time": "09:00"}, batch=batch, **options)

    assert (refused["event"], refused["time"][:5]) == ("unmatched", time)
    assert accepted["answer_by"]["time"] == refused["time"]


def test_a_pick_up_is_never_earlier_and_later_only_within_the_limit():
    first, behind = "a rider 2,0>40,0 07:30-09:30", "b rider {},0>40,0 07:30-09:30 car=no"

    assert pickups(run(DRIVER, first, behind.format(-2)), "a") == [("d", "07:32"), ("d", "07:36")]
    assert pickups(run(DRIVER, first, behind.format(-4)), "a") == [("d", "07:32")]
    cancelled = DRIVER, behind.format(-4), first, {"cancel": "b", "time": "07:29"}
    assert pickups(run(*cancelled), "a") == [("d", "07:40")]
    assert pickups(run(*cancelled, max_slip="none"), "a")[-1] == ("d", "07:32")


def test_riders_known_together_are_not_kept_waiting_in_the_car():
    riders = "a rider 1,0>40,0 07:30-09:30", "b rider 5,0>40,0 08:30-09:30"

    assert pickups(run(DRIVER, *riders, batch=True), "a") == [("d", "08:26")]


@pytest.mark.parametrize("is_breakdown", [False, True])
def test_a_driver_on_the_road_withdraws_and_their_riders_are_placed_again(is_breakdown):
    riders = "aboard rider 0,0>40,0 07:30-09:30", "ahead rider 30,0>40,0 07:30-09:30"
    spare = "spare driver 9,0>40,0 07:45-09:30 announced=07:35"

    events = run(
        DRIVER, *riders, spare, {"cancel": "d", "time": "07:40", "breakdown": is_breakdown}
    )

    drivers = {each["id"]: each["driver"] for each in events[-1]["outcomes"]}
    assert (drivers["aboard"], drivers["ahead"]) == ("spare" if is_breakdown else "d", "spare")
    assert pickups(events, "ahead")[-1][1] >= pickups(events, "ahead")[0][1]
    assert events[-1]["balance"] == 0


def test_a_taxi_signs_off_and_its_idle_hours_cost_nothing():
    early, late = (
        f"{who} rider 0,0>10,0 {hour}:00- car=no" for who, hour in (("a", "07"), ("b", "11"))
    )
    after = "c rider 0,0>10,0 15:00- car=no announced=14:00"

    events = run(
        "t driver 0,0> - announced=06:00", early, late, {"cancel": "t", "time": "12:00"}, after
    )

    assert ([e["id"] for e in of(events, "unmatched")], of(events, "error")) == (["c"], [])
    assert events[-1]["outcomes"][0]["value"] == pytest.approx(-9, abs=0.01)


def test_the_clock_runs_over_midnight_and_says_when_a_time_is_behind_it():
    pair = [
        f"{who} {role} 0,0>20,0 00:10-01:10 announced=23:55"
        for who, role in (("d", "driver"), ("r", "rider"))
    ]
    stale = "x rider 0,0>20,0 00:10-01:10 announced=00:00"

    events = run({"time": "23:50"}, *pair, {"time": "02:00"}, stale, {"time": "01:00"})

    assert of(events, "assigned")[0]["pickup"] == {"lat": 0, "lon": 0, "time": "00:10:00", "day": 1}
    assert [
        (e["event"], "behind the clock" in e[e["event"]]) for e in of(events, "error", "warning")
    ] == [
        ("error", True),
        ("warning", True),
    ]


def dated(who, role, earliest, latest, **more):
    return f"{who} {role} 0,0>30,0 -", {"earliest": earliest, "latest": latest, **more}


def test_dates_keep_days_apart_and_a_wrong_year_does_not_move_the_clock():
    driver = dated("d", "driver", "2030-05-14T07:30", "2030-05-14T08:30", announced="07:00")
    wrong = dated("x", "rider", "", "", announced="2300-05-14T07:00")
    riders = [
        dated(f"r{day}", "rider", "07:30", "08:30", date=f"2030-05-{day}") for day in (15, 14)
    ]

    events = run(driver, wrong, *riders)

    assert [(e["rider"], e["pickup"]["date"]) for e in of(events, "assigned")] == [
        ("r14", "2030-05-14")
    ]
    assert "days ahead of the clock" in of(events, "error")[0]["error"]


@pytest.mark.parametrize(
    ("earliest", "arrives"),
    [
        ("2030-03-31T00:45", "2030-03-31T02:15:00+01:00"),
        ("2030-10-27T01:45", "2030-10-27T01:15:00+00:00"),
        ("2030-10-27T01:45Z", "2030-10-27T02:15:00+00:00"),
    ],
)
def test_a_drive_takes_its_real_time_over_a_clock_change(earliest, arrives):
    pair = [
        (f"{role} {role} 0,0>29.999,0 -", {"earliest": earliest}) for role in ("driver", "rider")
    ]

    events = run(*pair, timezone="Europe/London")

    assert of(events, "assigned")[0]["dropoff"]["at"] == arrives


def test_an_unknown_field_is_reported():
    (warning,) = of(run((DRIVER, {"lattest": "07:45"})), "warning")

    assert (
        warning["warning"] == "The field 'lattest' is unknown, and not used. Did you mean 'latest'?"
    )


def stream(seed):
    chance = random.Random(seed)
    people = crowd(chance, 24, width=2, extra=lambda: chance.choice(["", "", "car=yes"]))
    written = [
        {"time": "06:00"},
        "t driver 5,1> - announced=06:30",
        "c rider 1,1>9,0 08:00- car=no",
    ]
    for number, person in enumerate(people):
        written.append(
            f"{person} announced={7 + (40 + 2 * number) // 60}:{(40 + 2 * number) % 60:02}"
        )
        if chance.random() < 0.25:
            written.append(
                {"cancel": f"p{chance.randint(0, number)}", "breakdown": chance.random() < 0.5}
            )
    return lines(*written, {"time": "11:00"}, {"cancel": "t"})


def once(events):
    return list({event.get("seq"): event for event in events}.values())


class Killed(BaseException):
    pass


@pytest.mark.parametrize("seed", range(4))
def test_stopped_around_any_write_it_gives_the_events_of_an_unbroken_run(seed, monkeypatch):
    chance, settings = random.Random(seed), CarSettings(payments=("share", "vcg")[seed % 2])
    options = {"settings": settings, "batch": seed > 1}
    unbroken = list(dispatch_cars(stream(seed), **options, state="whole"))

    def mortal(write):
        def wrapped(*arguments, **named):
            if (luck := chance.random()) > 0.04:
                write(*arguments, **named)
            if luck < 0.08:
                raise Killed

        return wrapped

    for name in ("commit", "sent"):
        monkeypatch.setattr(Journal, name, mortal(getattr(Journal, name)))
    events, kills = [], 0
    while not of(events, "summary"):
        try:
            for event in dispatch_cars(stream(seed), **options, state="broken"):
                events.append(event)
        except Killed:
            kills += 1

    assert once(events) == unbroken
    assert min(kills, len(of(unbroken, "assigned"))) >= 4


def test_killed_at_seeded_moments_it_gives_the_events_of_an_unbroken_run():
    unbroken, chance = list(dispatch_cars(stream(0), state="whole")), random.Random(0)
    requests = write("requests.jsonl", "\n".join(stream(0)))
    command = [
        sys.executable,
        "-m",
        "rideshare_cli",
        "carpool",
        "dispatch",
        requests,
        "--state",
        "s",
    ]
    written = []

    for most in (chance.randint(1, 20), chance.randint(1, 20), None):
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            if most:
                written += (process.stdout.readline() for _ in range(most))
                process.kill()
            written += process.stdout

    assert once(json.loads(line) for line in written if line.endswith("\n")) == unbroken


def test_a_restart_keeps_promises_and_a_line_sent_twice_counts_once():
    rider = "r rider 0,0>40,0 07:30-09:30"
    run(DRIVER, rider, state="s")

    events = run(
        rider, {"cancel": "d", "time": "07:10"}, {"time": "07:10", "cancel": "d"}, state="s"
    )

    assert [e["event"] for e in events] == ["cancelled", "driver_cancelled", "summary"]
    with pytest.raises(InputError, match="another --speed, 60"):
        run(state="s", speed=30)


def test_a_line_that_failed_may_be_tried_again_and_each_days_times_move_the_clock():
    day = [{"time": f"{hour:02}:00"} for hour in (7, 15, 23)]
    assert len(of(run(*day, {"cancel": "d"}, state="s"), "error")) == 1

    events = run(*day, {"cancel": "d"}, *day[:1], DRIVER, {"cancel": "d"}, state="s")

    assert [(e["event"], e["day"]) for e in of(events, "cancelled", "error")] == [("cancelled", 1)]


def test_a_state_is_for_one_dispatcher_and_damage_is_explained():
    next(first := dispatch_cars(lines(DRIVER), state="s"))
    write("bad/dispatch.db", "not a database" * 99)

    with pytest.raises(StoreError, match="Another dispatcher"):
        run(state="s")
    with pytest.raises(StoreError, match="cannot be used"):
        run(state="bad")
    first.close()


def test_over_a_month_only_the_last_days_are_held(monkeypatch):
    held, flush = [], live_dispatch.Session._flush

    def counting(session, digest):
        taxi = session._saved.state.vehicles.get("t")
        held.append(
            len(session._dispatcher.requests) + (len(taxi.made + taxi.track) if taxi else 0)
        )
        return flush(session, digest)

    monkeypatch.setattr(live_dispatch.Session, "_flush", counting)
    moments = (datetime(2030, 10, 10) + timedelta(hours=8 * n) for n in range(90))
    riders = [
        (f"r{n} rider 0,0>5,0 - car=no", {"announced": str(at)}) for n, at in enumerate(moments)
    ]

    summary = run("t driver 0,0> -", *riders, timezone="Europe/London")[-1]

    assert summary["matched"] == 91
    assert max(held) <= 10
