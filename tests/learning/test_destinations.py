import csv
import json
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from rideshare_cli import InputError, render
from rideshare_cli.carpool.dispatch.forecast import draw_futures
from rideshare_cli.model.people.cars import Person, Point
from tests.support.traces import (
    DEVICES,
    GYM,
    HOME,
    SHOP,
    WORK,
    Life,
    held_out_hits,
    off_m,
    write_calendar,
    write_csv,
)  # fmt: skip


def start(day, hour, *places, who="Sample A"):
    """In March, a fix every five minutes."""
    time_s = datetime(2027, 3, day, hour, tzinfo=UTC).timestamp()
    return write_csv(
        "now.csv", {who: [(time_s + 300 * n, *place) for n, place in enumerate(places)]}
    )


def test_it_beats_the_most_frequent_place_on_held_out_days():
    lives = Life(weeks=9), Life(weeks=9, days=(1, 2, 3))

    hits = sum(
        (held_out_hits(life, DEVICES["poor phone"], 31, (0, 0.3)) for life in lives), Counter()
    )

    assert hits["most frequent"] < hits["most frequent other"] < hits[0] < hits[0.3]
    assert hits[0.3] > 0.9 * hits["trips"]


def test_the_way_that_they_have_come_outweighs_habit(learnt):
    towards_the_shop = np.linspace(HOME, SHOP, 4)[:3]

    (usual,), (turned,) = (
        learnt(Life(), starts=start(1, 8, *way))["forecast"] for way in ([HOME], towards_the_shop)
    )

    assert usual["destinations"][0]["label"] == "work"
    assert usual["destinations"][0]["probability"] > 0.9
    assert off_m(turned["destinations"][0]["destination"], SHOP) < 100


def test_an_appointments_place_is_likely_though_they_have_never_been(learnt):
    path = write_calendar("a.ics", "DTSTART:20270301T090000 DURATION:PT1H GEO:53.7;-1.9")

    (outlook,) = learnt(Life(), calendars=path, starts=start(1, 8, HOME))["forecast"]

    assert [likely["label"] for likely in outlook["destinations"]] == ["appointment", "work"]


def test_anticipate_takes_the_forecast_and_sends_a_taxi_towards_them(learnt, rideshare):
    Path("forecast.csv").write_text(render(learnt(Life(), starts=start(2, 17, WORK)), "csv"))
    Path("today.csv").write_text(
        "id,role,origin,destination,earliest,latest,announced,car\n"
        'Taxi,driver,"53.70,-1.55",,16:00,,16:00,yes\n'
        f'Sample A,rider,"{WORK[0]},{WORK[1]}","{GYM[0]},{GYM[1]}",17:00,17:15,17:00,no\n'
    )

    def carried(*options):
        plan = rideshare(
            "carpool",
            "simulate",
            "today.csv",
            "--objective",
            "people",
            "--format",
            "json",
            *options,
        )
        assert "not used" not in plan.stderr
        return any(
            stop["action"] == "pickup"
            for car in json.loads(plan.stdout)["cars"]
            for stop in car["stops"]
        )

    rows = list(csv.DictReader(Path("forecast.csv").read_text().splitlines()))
    assert len(rows) == 2
    assert 0.9 < sum(float(row["probability"]) for row in rows) <= 1
    assert not carried()
    assert carried("--policy", "anticipate", "--forecast", "forecast.csv", "--jobs", 1)


def test_only_one_of_someones_destinations_comes_in_a_future():
    rows = [("a", 0.5), ("b", 0.5), ("a", 0.3), ("", 0.5), ("", 0.5)]
    people = (
        Person(id=who, role="rider", origin=Point(*HOME), destination=None, probability=p)
        for who, p in rows
    )

    comes = draw_futures(
        [SimpleNamespace(id=p.id, person=p) for p in people], 4000, np.random.default_rng(0)
    )

    assert comes.mean(axis=0) == pytest.approx([p for _, p in rows], abs=0.03)
    assert not (comes[:, 0] & comes[:, 2]).any()
    assert (comes[:, 3] & comes[:, 4]).any()


def test_a_start_must_be_of_someone_with_a_trace(learnt):
    path = write_csv("now.csv", {who: [(1_800_000_000, *HOME)] for who in ("Sample Y", "Sample Z")})

    with pytest.raises(InputError, match="Sample Y and Sample Z, but no trace"):
        learnt(Life(weeks=1), starts=path)
