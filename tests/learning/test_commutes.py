from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from rideshare_cli import LearnSettings, learn_commutes
from tests.support.traces import (
    DEVICES,
    FRIEND,
    HOME,
    MONDAY,
    WORK,
    Life,
    Lived,
    hour_of,
    off_m,
    write_csv,
    write_gpx,
)  # fmt: skip

SPARSE, EXACT = DEVICES["sparse phone"], LearnSettings(blur=0)
LIVES = {
    "office": Life(),
    "three days": Life(days=(1, 2, 3)),
    "nights": Life(leaves=21.5, errands=False),
    "long days and weekends": Life(days=(3, 4, 5, 6), hours=11),
    "over a change of the clocks": Life(first=date(2027, 3, 15)),
    "in Sydney": Life(home=(-33.80, 151.08), work=(-33.87, 151.21), zone="Australia/Sydney"),
}


def one(fixes):
    (person,) = learn_commutes(write_csv("t.csv", {"Sample A": fixes}), settings=EXACT)["people"]
    return person


@pytest.mark.parametrize(
    ("life", "device"),
    [*((life, "poor phone") for life in LIVES), *(("office", device) for device in DEVICES if device != "poor phone")],
)  # fmt: skip
def test_a_planted_commute_is_recovered(learnt, life, device):
    life = LIVES[life]

    (person,) = learnt(life, device, seed=21)["people"]

    assert off_m(person["origin"], life.home) < 60
    assert off_m(person["destination"], life.work) < 60
    assert person["days"] == [f"{MONDAY + timedelta(day):%a}" for day in life.days]
    assert hour_of(person["preferred"]) == pytest.approx(life.leaves, abs=0.1)
    back = life.leaves + person["minutes"] / 60 + life.hours
    assert hour_of(person["return_earliest"]) == pytest.approx(back, abs=0.2)
    assert 2 <= person["spread_min"] <= 12
    assert (person["sureness"], person["by_day"]) == ("high", [])


def test_a_weekday_has_times_of_its_own(learnt):
    (person,) = learnt(Life(leaves_on={4: 7}, at_home=0))["people"]

    (friday,) = person["by_day"]
    assert (friday["day"], hour_of(friday["preferred"])) == ("Fri", pytest.approx(7, abs=0.15))
    assert person["spread_min"] < 10


def test_it_is_less_sure_of_a_short_trace_and_of_loose_hours(learnt):
    (short,), (loose,) = (learnt(life)["people"] for life in (Life(weeks=1), Life(spread_min=90)))

    assert (short["sureness"], short["notes"]) == ("medium", ["The trace is short."])
    assert loose["sureness"] == "low"
    assert "Their times vary; they may work shifts." in loose["notes"]


def test_someone_who_works_at_home_is_said_to_have_none(learnt):
    report = learnt(Life(work=None))

    assert report["people"] == []
    assert "may work at home" in report["without_commute"][0]["reason"]


def test_early_and_late_shifts_do_not_average_into_an_hour_that_is_never_kept():
    weeks = [
        Life(leaves=(5.5, 13.5)[n % 2], first=MONDAY + timedelta(weeks=n), weeks=1, errands=False)
        for n in range(4)
    ]

    person = one(np.vstack([Lived(week, n).fixes(SPARSE) for n, week in enumerate(weeks)]))

    assert min(abs(hour_of(person["preferred"]) - hour) for hour in (5.5, 13.5)) < 0.2
    assert person["sureness"] != "high"


def test_a_new_job_replaces_the_old_one():
    old, new = (
        Life(weeks=7, errands=False),
        Life(work=FRIEND, leaves=9, first=MONDAY + timedelta(weeks=7), errands=False),
    )

    person = one(np.vstack([Lived(life).fixes(SPARSE) for life in (old, new)]))

    assert off_m(person["destination"], FRIEND) < 60
    assert (len(person["days"]), person["sureness"]) == (5, "high")


def test_a_week_of_leave_takes_no_day_off_the_usual_ones():
    weeks = [
        replace(Life(weeks=1), first=MONDAY + timedelta(weeks=n), work=None if n == 2 else WORK)
        for n in range(4)
    ]

    person = one(np.vstack([Lived(week, n).fixes(SPARSE) for n, week in enumerate(weeks)]))

    assert (len(person["days"]), person["days_expected"]) == (5, 15)


def test_a_day_that_is_worked_now_and_then_is_pointed_out():
    weeks = [
        Life(
            weeks=1,
            first=MONDAY + timedelta(weeks=n),
            days=(0, 1, 2, *[4] * (n in (1, 4))),
            at_home=0,
        )
        for n in range(6)
    ]

    person = one(
        np.vstack(
            [Lived(week, n).fixes(SPARSE._replace(indoors=0)) for n, week in enumerate(weeks)]
        )
    )

    assert (person["days"], person["notes"]) == (
        ["Mon", "Tue", "Wed"],
        ["They also went on some Fridays."],
    )


def test_tracks_of_only_the_way_there_give_a_commute_with_no_return():
    fixes = Lived(Life(errands=False, at_home=0)).fixes(DEVICES["car logger"])
    hours = fixes[:, 0] % 86_400 / 3600

    person = one(fixes[(hours > 6) & (hours < 12)])

    assert off_m(person["origin"], HOME) < 400
    assert hour_of(person["preferred"]) == pytest.approx(8, abs=0.1)
    assert "return_earliest" not in person


@pytest.mark.parametrize("zone", [None, "America/New_York"])
def test_a_gpx_files_utc_is_put_on_the_local_clock(zone, caplog):
    life = Life(
        home=(40.85, -74.05), work=(40.75, -73.99), zone="America/New_York", first=date(2027, 3, 1)
    )
    path = write_gpx("sample-a.gpx", Lived(life).fixes(SPARSE))

    (person,) = learn_commutes(path, settings=LearnSettings(timezone=zone))["people"]

    assert hour_of(person["preferred"]) == pytest.approx(8, abs=0.1)
    assert person["sureness"] == "high"
    assert ("add --timezone" in caplog.text) == (zone is None)
