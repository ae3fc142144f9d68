"""Reads iCalendar files. The libraries' own messages quote events, so none is passed on."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from itertools import pairwise
from math import inf, prod
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import icalendar
import recurring_ical_events  # type: ignore[import-untyped]

from ...errors import InputError
from ...model.people.cars import Point
from ...model.timetable.clock import DAY_S
from ...model.traces import Appointment, Diary
from ..files.files import File
from ..files.limits import LimitError
from ..files.text import open_text
from ..files.values import parse_point
from . import limits

_DAY = timedelta(days=1)
_WHOLE_DAY = timedelta(hours=20)
_STEPS_S = {"SECONDLY": 1, "MINUTELY": 60, "HOURLY": 3600}
_TIMING = ("DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID")
_AGAIN = "Export it again, as iCalendar (.ics)"


class Expanded(NamedTuple):
    diary: Diary
    passed_over: Counter[str]  # occurrences, by why they are no appointments
    faults: list[str]


class CalendarFile:
    def __init__(self, file: File) -> None:
        limits.check_size(file, limits.CALENDAR_BYTES, "Export only the coming months")
        with open_text(file) as stream:
            text = stream.read()
        if not (
            begins := re.search(r"^[ \t]*(BEGIN:VCALENDAR)", text, re.MULTILINE | re.IGNORECASE)
        ):
            raise InputError(f"it is not a calendar. {_AGAIN}")
        rows = re.split(r"\r?\r?\n|\r", text[begins.start(1) :].rstrip("\x00\x1a \r\n"))
        # A space before a fold belongs to the text.
        lines = "\n".join(
            row if following.startswith((" ", "\t")) else row.rstrip(" \t")
            for row, following in pairwise([*rows, ""])
        )
        try:
            with warnings.catch_warnings(action="ignore"):
                self._calendars: list[Any] = icalendar.Calendar.from_ical(lines.encode(), True)
        except Exception:  # the parser raises many kinds
            self._calendars = []
        if not self._calendars:
            raise InputError(f"the calendar is broken or cut short. {_AGAIN}")
        if any(_word(each, "CALSCALE") not in ("", "GREGORIAN") for each in self._calendars):
            raise InputError("only a Gregorian calendar can be read. Export it as one")
        self.events = sum(len(calendar.walk("VEVENT")) for calendar in self._calendars)

    def expand(self, first: date, last: date, zone: tzinfo | None) -> Expanded:
        """On the clock of `zone`, which is also that of any time with no zone of its own."""
        found, seen = Expanded(Diary(), Counter(), []), 0
        for calendar in self._calendars:
            for event, own_zone in _occurrences(calendar, first, last, zone, found.faults):
                if (seen := seen + 1) > limits.OCCURRENCES:
                    raise LimitError(
                        f"it has over {limits.OCCURRENCES:,} events in the period, which is the "
                        "limit. Shorten it with --from and --to"
                    )
                start, end = (
                    _on_clock(event[name].dt, own_zone, zone) for name in ("DTSTART", "DTEND")
                )
                if start.date() > last or max(end - time.resolution, start).date() < first:
                    continue
                why = "cancelled" if _word(calendar, "METHOD") == "CANCEL" else ""
                if why := why or _why_not(event, end - start):
                    found.passed_over[why] += 1
                else:
                    found.diary.appointments.append(_appointment(event, start, end))
                if why == "away":
                    days = (first + n * _DAY for n in range((last - first).days + 1))
                    noons = (datetime.combine(day, time(12)) for day in days)
                    found.diary.away.update(noon.date() for noon in noons if start <= noon < end)
        return found


def _word(component: Any, name: str) -> str:
    return str(component.get(name, "")).strip().upper()


def _occurrences(
    calendar: Any, first: date, last: date, zone: tzinfo | None, faults: list[str]
) -> Iterator[tuple[Any, tzinfo | None]]:
    """Each with the zone that its name suggests, if the calendar does not define it.

    A series is expanded at a time, so that one that is broken does not take the rest with it.
    """
    series: dict[str, list[tuple[int, Any]]] = defaultdict(list)
    for number, event in enumerate(calendar.walk("VEVENT"), start=1):
        if fault := _fault(event, last):
            faults.append(f"event {number} {fault}, and is left out")
            continue
        if "TZID" in event["DTSTART"].params and _is_floating(event["DTSTART"].dt):
            taken = _named_offset(event, zone) or "local time"
            faults.append(f"event {number} has an unknown time zone, and is read as {taken}")
        series[str(event.get("UID", number))].append((number, event))
    stated = None
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        stated = ZoneInfo(str(calendar.get("X-WR-TIMEZONE", "")))
    for events in series.values():
        own = icalendar.Calendar({"X-WR-TIMEZONE": stated.key} if stated else {})
        own.subcomponents = [event for _, event in events]
        try:
            found = recurring_ical_events.of(own).between(first - _DAY, last + 2 * _DAY)
        except Exception:  # likewise
            faults.append(
                f"event {events[0][0]} has times or repeats that do not agree, and is left out"
            )
        else:
            own_zone = _named_offset(events[0][1], zone)
            yield from ((event, own_zone) for event in found)


def _named_offset(event: Any, zone: tzinfo | None) -> tzinfo | None:
    """Outlook's names start "(UTC-05:00)". If that is their own zone's, theirs has summer time."""
    name = str(event["DTSTART"].params.get("TZID", ""))
    if not (match := re.match(r"\((?:UTC|GMT)([-+])([01]\d):([0-5]\d)\)", name)):
        return None
    offset = int(f"{match[1]}1") * timedelta(hours=int(match[2]), minutes=int(match[3]))
    seasons = (datetime(date.today().year, month, 1).astimezone(zone) for month in (1, 7))
    is_theirs = min(each.utcoffset() or timedelta() for each in seasons) == offset
    return None if is_theirs else timezone(offset)


def _is_floating(moment: date) -> bool:
    return isinstance(moment, datetime) and moment.tzinfo is None


def _fault(event: Any, last: date) -> str:
    if broken := [name for name, _ in event.errors if name in _TIMING]:
        return f"has a {broken[0]} that cannot be read"
    if not isinstance(start := getattr(event.get("DTSTART"), "dt", None), date):
        return "has no start"
    rules = event.get("RRULE", [])
    try:
        if any(_repeats(rule, start, last) > limits.REPEATS for rule in _listed(rules)):
            return f"may repeat over {limits.REPEATS:,} times, which is the limit"
    except (LookupError, TypeError, ValueError, ZeroDivisionError):
        return "has a RRULE that cannot be read"
    return ""


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _repeats(rule: Any, start: date, last: date) -> float:
    """The most that the library would step through, as it counts from the first."""
    seconds = max(last.toordinal() - start.toordinal() + 3, 0) * DAY_S
    steps = seconds / _STEPS_S.get(rule["FREQ"][0].upper(), DAY_S)
    if int(rule.get("INTERVAL", [1])[0]) < 1:
        raise ValueError
    each = prod(len(rule.get(name, [0])) for name in ("BYHOUR", "BYMINUTE", "BYSECOND"))
    is_filtered = any(name.startswith("BY") for name in rule)
    if is_filtered and rule["FREQ"][0].upper() in _STEPS_S:
        return inf  # it may try every minute up to the year 9999, to find the next
    return float(min([steps * each, *([] if is_filtered else rule.get("COUNT", []))]))


def _on_clock(moment: date, own_zone: tzinfo | None, zone: tzinfo | None) -> datetime:
    if not isinstance(moment, datetime):
        return datetime.combine(moment, time())
    moment = moment.replace(tzinfo=moment.tzinfo or own_zone)
    try:
        return moment.astimezone(zone).replace(tzinfo=None) if moment.tzinfo else moment
    except (OverflowError, ValueError, OSError):  # at the end of time
        return moment.replace(tzinfo=None)


def _why_not(event: Any, length: timedelta) -> str:
    status = _word(event, "X-MICROSOFT-CDO-BUSYSTATUS")
    if _word(event, "STATUS") == "CANCELLED":
        return "cancelled"
    if length >= _WHOLE_DAY or not isinstance(event["DTSTART"].dt, datetime):
        # Birthdays and the like say nothing of being busy, which is then the standard's default.
        is_busy = status == "OOF" or (not status and _word(event, "TRANSP") == "OPAQUE")
        return "away" if is_busy else "all_day"
    is_free = status == "FREE" or _word(event, "TRANSP") == "TRANSPARENT"
    return "free" if is_free or length <= timedelta() else ""


def _appointment(event: Any, start: datetime, end: datetime) -> Appointment:
    groups = _listed(event.get("CATEGORIES", []))
    categories = (str(name) for group in groups for name in getattr(group, "cats", ()))
    statuses = _word(event, "STATUS"), _word(event, "X-MICROSOFT-CDO-BUSYSTATUS")
    traits = {"tentative": "TENTATIVE" in statuses, "meeting": "ATTENDEE" in event}
    address = ", ".join(str(_listed(event.get("LOCATION", ""))[0]).splitlines()).strip()
    return Appointment(
        start=start,
        end=end,
        title=str(event.get("SUMMARY", "")),
        categories=tuple(name.strip().casefold() for name in categories),
        traits=tuple(trait for trait, holds in traits.items() if holds),
        point=_point(event, address),
        address="" if "://" in address else address,  # a link may let anyone into a call
    )


def _point(event: Any, address: str) -> Point | None:
    geo, apple = event.get("GEO"), str(event.get("X-APPLE-STRUCTURED-LOCATION", ""))
    texts = [
        f"{geo.latitude:f},{geo.longitude:f}" if isinstance(geo, icalendar.vGeo) else "",
        *re.findall(r"geo:([-\d.]+,[-\d.]+)", f"{apple} {address}"),
        address if address.count(".") == 2 else "",  # "12, 3" is a room
    ]
    for text in texts:
        with suppress(ValueError):
            if (point := parse_point(text)) and any(point):
                return Point(*point)
    return None
