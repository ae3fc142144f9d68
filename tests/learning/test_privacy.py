import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rideshare_cli import InputError, learn_commutes, render
from rideshare_cli.learning.blurring import stand_in
from rideshare_cli.model.geo import distance_m
from rideshare_cli.model.people.cars import Point
from tests.support.traces import (
    DEVICES,
    HOME,
    WORK,
    Life,
    Lived,
    apart_m,
    off_m,
    write_calendar,
    write_csv,
)  # fmt: skip

POINTS = st.builds(Point, st.floats(-75, 75), st.floats(-180, 180))
AT_HOME = f"DTSTART:20270302T190000 DURATION:PT1H SUMMARY:Secret DESCRIPTION:Secret CATEGORIES:Secret LOCATION:1~Secret~Street GEO:{HOME[0]};{HOME[1]}"


@given(POINTS, st.floats(100, 20_000))
def test_a_home_is_always_moved_but_never_further_than_the_blur(home, blur_m):
    shown = stand_in(home, blur_m)

    assert (
        blur_m / 20 < distance_m(home.lon, home.lat, shown.lon, shown.lat) <= blur_m + 8
    )  # rounding


@given(POINTS, st.floats(-0.002, 0.002), st.floats(-0.002, 0.002), st.floats(500, 20_000))
def test_a_run_with_a_larger_blur_tells_nothing_new(home, north, east, blur_m):
    neighbour = Point(home.lat + north, home.lon + east)

    if stand_in(home, 500) == stand_in(neighbour, 500):
        assert stand_in(home, blur_m) == stand_in(neighbour, blur_m)


def test_runs_on_other_weeks_and_devices_cannot_be_averaged(learnt):
    origins = [
        learnt(Life(weeks=1), device, seed, blur=500)["people"][0]["origin"]
        for seed, device in enumerate(DEVICES)
    ]

    assert origins == [origins[0]] * len(DEVICES)
    assert 80 < off_m(origins[0], HOME) <= 500


@pytest.mark.parametrize("starts", [False, True])
def test_no_output_has_a_point_near_home_or_a_word_of_a_calendar(learnt, starts):
    given = {"calendars": write_calendar("a.ics", AT_HOME)}
    if starts:
        given["starts"] = write_csv("now.csv", {"Sample A": [(1_804_006_800, *WORK)]})
    report = learnt(Life(), blur=500, **given)

    written = "".join(render(report, form) for form in ("text", "json", "csv"))

    positions = {
        (float(a), float(b)) for a, b in re.findall(r'(53\.\d+),(?: "lon": )?(-1\.\d+)', written)
    }
    (person,) = report["people"]
    assert [p for p in positions if apart_m(p, HOME) < 600] == [tuple(person["origin"].values())]
    assert len(positions) <= 3
    assert person["appointments"][0]["place"] == person["origin"]
    assert "secret" not in written.casefold()
    assert {key for trip in report["trips"] for key in trip} == {"person", "start", "end"}
    assert {path.name for path in Path().iterdir()} <= {"trace.csv", "a.ics", "now.csv"}


def test_a_workplace_that_is_someones_home_is_blurred_too():
    lives = {"Sample A": Life(weeks=1), "Sample B": Life(home=WORK, work=None, weeks=1)}
    path = write_csv(
        "t.csv", {who: Lived(life).fixes(DEVICES["sparse phone"]) for who, life in lives.items()}
    )

    (person,) = learn_commutes(path)["people"]

    assert off_m(person["destination"], WORK) > 80


def test_so_is_a_place_where_they_spend_long_nights(learnt):
    (person,) = learnt(Life(leaves=20, hours=11, days=(1, 4), errands=False), blur=500)["people"]

    assert off_m(person["destination"], WORK) > 80


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.csv", "time,lat,lon\nsecret,53.4321,-1.4321\n"),
        ("t.csv", "time,lat,lon\n2027-03-01T08:00Z,534321,secret\n"),
        ("t.csv", "2027-03-01T08:00Z,53.4321,-1.4321\n"),
        ("t.csv", 'time,lat,lon\n"secret,53.4321,-1.4321\n'),
        ("t.gpx", '<gpx><trk><secret4321 lat=53.4321></trk></gpx>'),
        ("t.gpx", "<gpx><trk>&secret4321;</trk></gpx>"),
    ],
)  # fmt: skip
def test_an_error_repeats_nothing_of_a_trace(name, text):
    Path(name).write_text(text)

    with pytest.raises(InputError, match=name) as raised:
        learn_commutes(name)

    assert not re.search("secret|4321", str(raised.value))


def test_nor_does_a_warning_of_a_calendar(learnt, caplog):
    write_calendar(
        "c/1.ics",
        "DTSTART:Secret SUMMARY:Secret",
        "DTSTART:20270301T090000 RRULE:Secret",
        "DTSTART;TZID=Secret:20270301T090000",
    )
    write_calendar("c/2.ics", "DTSTART:20270301T090000", head="Secret line\n")
    write_calendar("c/3.ics", "DTSTART:20270301T090000", head="X-WR-TIMEZONE:Secret\n")

    report = learnt(Life(weeks=1), calendars="c")

    assert [len(each["problems"]) for each in report["calendars"]] == [3, 1, 0]
    assert "secret" not in (caplog.text + render(report, "json")).casefold()


def test_a_blur_too_small_to_hide_a_house_gets_a_warning(learnt, caplog):
    learnt(Life(weeks=1), blur=20)

    assert "--blur 20 is too little to hide a house" in caplog.text
