import csv
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import gpxpy
import icalendar
import pytest
import recurring_ical_events

from rideshare_cli import learn_commutes
from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.traces.calendars import CalendarFile
from rideshare_cli.feeds.traces.traces import read_traces
from tests.support.traces import matched_by_person

SAMPLE = Path(__file__).parents[2] / "examples" / "traces" / "Sample D.gpx"
#: A day in each file, with its appointments in UTC and what else is on it, read from its text.
DAYS = {
    "Office-2012-owa.ics": ("2020-10-28", ["03:30", "18:30"], {}),
    "USHolidays.ics": ("2020-11-11", [], {"all_day": 1}),
    "daylight_saving_time.ics": ("2019-02-28", ["07:30", "14:00", "14:00", "17:00", "19:00"], {}),
    "exchange-custom-tz.ics": ("2019-04-30", ["02:00"], {}),
    "exchange_whole_day_moved_recurrence.ics": ("2026-02-27", [], {"all_day": 1}),
    "issue_27_t1.ics": ("2020-04-28", ["12:00"], {}),
    "issue_28_rrule_with_UTC_endinginZ.ics": ("2020-04-17", [], {"all_day": 1}),
    "issue_48_dst.ics": ("2020-11-13", ["14:15", "16:15", "18:30", "20:15"], {}),
    "issue_62_moved_event.ics": ("2021-12-17", [], {"free": 1}),
    "ms_timezones.ics": ("2020-09-10", ["07:00"], {"free": 1}),
    "tentative-apple-calendar.ics": ("2022-07-06", [], {"cancelled": 1}),
    "x_location.ics": ("2016-10-31", ["13:00"], {}),
}


def test_the_trips_that_travellers_logged_are_found(data):
    logged = list(csv.DictReader((data / "gps" / "mobilitynet-trips.csv").read_text().splitlines()))

    found = learn_commutes(data / "gps" / "mobilitynet-points.csv")["trips"]

    assert matched_by_person(logged, found) >= 42
    assert len(found) <= 58


@pytest.mark.parametrize("name", ["cerknicko-jezero", "cerknicko-without-times", "korita-zbevnica"])
def test_tracks_are_read_as_gpxpy_reads_them(data, name):
    path = data / "gps" / f"{name}.gpx"
    points = list(gpxpy.parse(path.read_text()).walk(only_points=True))
    timed = {(int(p.time.timestamp()), p.latitude, p.longitude) for p in points if p.time}

    found = read_traces([path], None)

    ours = found.fixes[name][["time_s", "lat", "lon"]].tolist()
    assert set(ours) <= timed
    assert {time_s // 30 for time_s, _, _ in ours} == {time_s // 30 for time_s, _, _ in timed}
    assert found.points == len(points)
    assert bool(found.notes) == any(p.time is None for p in points)


def test_every_calendar_is_read_or_explained(data):
    read = learn_commutes(SAMPLE, calendars=data / "calendars", first="2020-09-01")["calendars"]

    assert sorted(Path(each["file"]).name for each in read) == sorted(DAYS)
    assert all(each["events"] for each in read)
    assert {Path(e["file"]).name: e["problems"][0] for e in read if e["problems"]} == {
        "Office-2012-owa.ics": "event 1 has an unknown time zone, and is read as UTC+10:00",
        "ms_timezones.ics": "event 2 has a DTSTART that cannot be read, and is left out",
    }


@pytest.mark.parametrize("name", DAYS)
def test_a_day_of_each_calendar(data, name):
    day, starts, passed_over = DAYS[name]

    found = CalendarFile(File.at(data / "calendars" / name)).expand(
        *[date.fromisoformat(day)] * 2, UTC
    )

    assert sorted(f"{each.start:%H:%M}" for each in found.diary.appointments) == starts
    assert found.passed_over == passed_over


@pytest.mark.parametrize("name", DAYS)
def test_nothing_that_the_library_expands_is_lost(data, name):
    path, first = (
        data / "calendars" / name,
        datetime.fromisoformat(f"{DAYS[name][0]}T00:00Z") - timedelta(40),
    )
    end = first + timedelta(180)
    calendar = icalendar.Calendar.from_ical(path.read_bytes())
    calendar.subcomponents = [each for each in calendar.subcomponents if not each.errors]

    found = CalendarFile(File.at(path)).expand(first.date(), (end - timedelta(1)).date(), UTC)

    expected = recurring_ical_events.of(calendar).between(first, end)
    assert len(found.diary.appointments) + found.passed_over.total() == len(expected)
