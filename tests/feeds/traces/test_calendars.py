from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from rideshare_cli import InputError
from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.traces import limits
from rideshare_cli.feeds.traces.calendars import CalendarFile
from tests.support.traces import write_calendar

HOUR = "DTSTART:20270302T090000 DTEND:20270302T100000"


def march(*events, head=""):
    file = File.at(write_calendar("a.ics", *events, head=head))
    return CalendarFile(file).expand(date(2027, 3, 1), date(2027, 3, 31), ZoneInfo("Europe/London"))


def starts(found):
    return sorted(f"{each.start:%d %H:%M}" for each in found.diary.appointments)


def test_a_series_with_an_exception_a_move_and_a_cancellation():
    found = march(
        "UID:s DTSTART;TZID=Europe/Paris:20270201T100000 DURATION:PT1H RRULE:FREQ=WEEKLY EXDATE;TZID=Europe/Paris:20270308T100000",
        "UID:s RECURRENCE-ID;TZID=Europe/Paris:20270315T100000 DTSTART;TZID=Europe/Paris:20270316T150000 DURATION:PT1H",
        "UID:s RECURRENCE-ID;TZID=Europe/Paris:20270322T100000 DTSTART;TZID=Europe/Paris:20270322T100000 DURATION:PT1H STATUS:CANCELLED",
    )  # fmt: skip

    assert starts(found) == ["01 09:00", "16 14:00", "29 09:00"]
    assert found.passed_over == {"cancelled": 1}


def test_a_series_keeps_its_own_zones_hour_when_only_that_clock_changes():
    found = march(
        "DTSTART;TZID=America/New_York:20270308T090000 DURATION:PT1H RRULE:FREQ=WEEKLY;COUNT=4"
    )

    assert starts(found) == ["08 14:00", "15 13:00", "22 13:00", "29 14:00"]


def test_a_zone_that_only_outlook_knows_is_read_by_the_offset_in_its_name():
    found = march(
        *(
            f'DTSTART;TZID="({name})~Somewhere":20270330T090000 DURATION:PT1H'
            for name in ("UTC-05:00", "GMT+00:00")
        )
    )

    assert starts(found) == ["30 09:00", "30 15:00"]
    assert [fault.split(" as ")[1] for fault in found.faults] == ["UTC-05:00", "local time"]


def test_spaces_at_the_ends_of_lines_do_no_harm():
    assert starts(march("DTSTART:20270302T090000~ DURATION:PT1H~ RRULE:FREQ=DAILY;COUNT=2~~")) == [
        "02 09:00",
        "03 09:00",
    ]


def test_only_a_busy_whole_day_is_a_day_away():
    found = march(
        "DTSTART;VALUE=DATE:20270303 SUMMARY:Birthday",
        "DTSTART;VALUE=DATE:20270304 TRANSP:OPAQUE X-MICROSOFT-CDO-BUSYSTATUS:WORKINGELSEWHERE STATUS:CANCELLED",
        "DTSTART;VALUE=DATE:20270310 DTEND;VALUE=DATE:20270312 TRANSP:OPAQUE",
        "DTSTART:20270330T000000 DTEND:20270405T000000 X-MICROSOFT-CDO-BUSYSTATUS:OOF",
        f"{HOUR} TRANSP:TRANSPARENT",
    )

    assert (starts(found), sorted(day.day for day in found.diary.away)) == ([], [10, 11, 30, 31])
    assert found.passed_over == {"all_day": 1, "cancelled": 1, "away": 2, "free": 1}


@pytest.mark.parametrize(
    ("line", "point"),
    [
        ("GEO:53.8;-1.5", (53.8, -1.5)),
        ("X-APPLE-STRUCTURED-LOCATION;VALUE=URI:geo:53.8,-1.5", (53.8, -1.5)),
        (r"LOCATION:53.8\,~-1.5", (53.8, -1.5)),
        (r"LOCATION:12\,~3", None),
        ("GEO:0;0", None),
        ("GEO:north", None),
    ],
)
def test_places(line, point):
    assert [each.point for each in march(f"{HOUR} {line}").diary.appointments] == [point]


@pytest.mark.parametrize(
    ("event", "fault"),
    [
        ("SUMMARY:Nothing", "has no start"),
        ("DTSTART:soon", "has a DTSTART that cannot be read"),
        (f"{HOUR} RRULE:FREQ=SECONDLY", "may repeat over 100,000 times"),
        (f"{HOUR} RRULE:FREQ=DAILY;INTERVAL=0", "has a RRULE that cannot be read"),
        (f"{HOUR} RRULE:BYDAY=MO", "has a RRULE that cannot be read"),
        (f"{HOUR} RRULE:FREQ=SECONDLY;COUNT=2;BYSETPOS=9", "may repeat over 100,000 times"),
    ],
)
def test_a_bad_event_is_explained_and_the_rest_are_read(event, fault):
    found = march(HOUR, event)

    assert starts(found) == ["02 09:00"]
    assert found.faults[0].startswith(f"event 2 {fault}")


@pytest.mark.parametrize(
    "text", ["", "/etc", "BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART:20270302T090000"]
)
def test_a_file_that_is_no_whole_calendar_is_refused(text):
    Path("a.ics").write_text(text)

    with pytest.raises(InputError, match="Export it again"):
        CalendarFile(File.at(Path("a.ics")))


@pytest.mark.parametrize("limit", ["CALENDAR_BYTES", "OCCURRENCES"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 10)

    with pytest.raises(InputError, match="limit"):
        march(f"{HOUR} RRULE:FREQ=DAILY")
