"""A handout's journeys as an iCalendar file (RFC 5545)."""

import json
import uuid
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import icalendar

from ..handout import Handout, Journey, When
from ..words import one_line
from .message import details

_NAMESPACE = uuid.UUID(
    "6f1c2b0e-53a7-4c59-9d0b-1e8f4a7c3d21"
)  # to change it would change every UID
_EPOCH = datetime(2020, 1, 1, tzinfo=UTC)
_SHORTEST = timedelta(minutes=1)


class Slot(NamedTuple):
    """Where an entry lies in a calendar. Times are in UTC, or with no zone are local anywhere."""

    uid: str
    day: date
    start: datetime
    end: datetime


class Entry(NamedTuple):
    slot: Slot
    journey: Journey


def entries(handout: Handout, owner: str, assumed: date) -> list[Entry]:
    """`owner` is nobody else's name. A journey with no day is put on the `assumed` one."""
    own, seen = [], Counter[tuple[date, str]]()
    for journey in (each for each in handout.journeys if each.stops):
        day = journey.day or assumed
        name = json.dumps([owner, str(day), journey.key, seen[day, journey.key]])
        seen[day, journey.key] += 1
        start, end = (_instant(journey.stops[n].time, day, handout.timezone) for n in (0, -1))
        slot = Slot(str(uuid.uuid5(_NAMESPACE, name)), day, start, max(end, start + _SHORTEST))
        own.append(Entry(slot, journey))
    return own


def calendar(
    handout: Handout, own: Sequence[Entry], cancelled: Iterable[Slot], issued: datetime
) -> str:
    """Of two entries with one UID, a calendar keeps that which was `issued` later."""
    book = icalendar.Calendar()
    book.add("version", "2.0")
    book.add("prodid", "-//rideshare//handouts//EN")
    book.add("method", "PUBLISH")
    for slot, journey in own:
        status = "TENTATIVE" if journey.is_tentative else "CONFIRMED"
        event = _event(slot, journey.title, status, issued)
        event.add("location", _text(one_line(journey.stops[0].place)))
        event.add("description", _text(details(handout, journey)))
        book.add_component(event)
    for slot in cancelled:
        event = _event(slot, "Cancelled: no longer in your plan", "CANCELLED", issued)
        event.add("transp", "TRANSPARENT")
        book.add_component(event)
    if not book.subcomponents:
        book.add_component(_filler())
    text: str = book.to_ical().decode()
    return text


def _instant(when: When, day: date, timezone: str) -> datetime:
    if not isinstance(when, datetime):
        # Arithmetic on an aware datetime moves the wall clock, as these seconds do.
        midnight = datetime.combine(day, time(), ZoneInfo(timezone) if timezone else None)
        when = midnight + timedelta(seconds=when)
    when = when.replace(second=0, microsecond=0)  # as the page shows it
    return when.astimezone(UTC) if when.tzinfo else when


def _event(slot: Slot, title: str, status: str, issued: datetime) -> icalendar.Event:
    event = icalendar.Event()
    event.add("uid", slot.uid)
    # By the clock, so that it also grows when the last handouts' folder is gone.
    event.add("sequence", int((issued - _EPOCH).total_seconds()))
    event.add("dtstamp", issued)
    event.add("dtstart", slot.start)
    event.add("dtend", slot.end)
    event.add("summary", _text(one_line(title)))
    event.add("status", status)
    return event


def _text(value: str) -> str:
    return value.replace("\\N", "\\\u2060N")  # which icalendar would write as a new line


def _filler() -> icalendar.Timezone:
    """A calendar must hold something, and this shows nowhere."""
    zone, rule = icalendar.Timezone(), icalendar.TimezoneStandard()
    zone.add("tzid", "UTC")
    rule.add("dtstart", datetime(1970, 1, 1))
    rule.add("tzoffsetfrom", timedelta())
    rule.add("tzoffsetto", timedelta())
    zone.add_component(rule)
    return zone
