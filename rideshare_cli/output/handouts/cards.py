"""Journeys as their traveller reads them: by the clock, and each different one once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from ...model.timetable.clock import DAY_S
from ..handout import Journey, Stop, When
from ..words import listing, long_date, minutes, on_the_clock

_CLOCKS_DIFFER = "The clocks change on the way. Each time is what a clock there shows."


class Row(NamedTuple):
    time: str
    day: str  # where it is not that of the row before
    place: str
    directions: tuple[str, ...]
    position: tuple[float, float] | None
    on_foot: bool


class Card(NamedTuple):
    title: str
    duration: str
    summary: str
    rows: tuple[Row, ...]
    notes: tuple[str, ...]
    is_tentative: bool


def cards(journeys: Iterable[Journey]) -> list[tuple[Card, str]]:
    """Each with the days on which it is made, in words."""
    days: dict[Card, list[date]] = defaultdict(list)
    for journey in journeys:
        days[card_of(journey)] += [_day(journey)] if journey.day else []
    return [(card, _days_text(own)) for card, own in days.items()]


def card_of(journey: Journey) -> Card:
    stops = journey.stops
    rows = tuple(_row(stop, before, journey) for before, stop in zip([None, *stops], stops))  # noqa: B905
    offsets = {stop.time.utcoffset() for stop in stops if isinstance(stop.time, datetime)}
    taken_s = _elapsed_s(stops[0].time, stops[-1].time) if stops else 0
    return Card(
        title=journey.title,
        duration=minutes(taken_s) if taken_s >= 60 else "",
        summary=journey.summary or _gist(rows),
        rows=rows,
        notes=(*[_CLOCKS_DIFFER] * (len(offsets) > 1), *journey.notes),
        is_tentative=journey.is_tentative,
    )


def clock_of(time: When) -> str:
    return f"{time:%H:%M}" if isinstance(time, datetime) else on_the_clock(time)


def _row(stop: Stop, before: Stop | None, journey: Journey) -> Row:
    days, day = _days_on(stop.time, journey.day), ""
    if before is None and journey.day is None:
        day = _relative(days)
    elif before and days != _days_on(before.time, journey.day):
        day = f"{journey.day + timedelta(days):%A}" if journey.day else _relative(days)
    directions = tuple(filter(None, stop.directions))
    return Row(clock_of(stop.time), day, stop.place, directions, stop.position, stop.on_foot)


def _days_on(time: When, day: date | None) -> int:
    return (
        (time.date() - (day or time.date())).days if isinstance(time, datetime) else time // DAY_S
    )


def _day(journey: Journey) -> date:
    """That on which they set out, which after midnight is not the timetable's."""
    assert journey.day
    days = _days_on(journey.stops[0].time, journey.day) if journey.stops else 0
    return journey.day + timedelta(days)


def _relative(days: int) -> str:
    return {-1: "day before", 0: "", 1: "next day"}.get(days, f"day {days + 1}")


def _elapsed_s(start: When, end: When) -> int:
    """Not by subtracting the times, which within one zone gives the wall clock's difference."""
    first, last = (at.timestamp() if isinstance(at, datetime) else at for at in (start, end))
    return int(last // 60 - first // 60) * 60


def _gist(rows: Sequence[Row]) -> str:
    ends = (rows[0], rows[-1]) if rows[1:] else rows
    return " to ".join(f"{row.time} {row.place}" for row in ends) + "." * bool(rows)


def _days_text(days: Sequence[date]) -> str:
    if len(days) == 1:
        return long_date(days[0])
    months = groupby(days, key=lambda day: f"{day:%B %Y}")
    return "; ".join(
        f"{listing([f'{day:%a} {day.day}' for day in own])} {month}" for month, own in months
    )
