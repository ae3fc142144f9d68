"""Reads the JSON Lines that `carpool dispatch` and `carpool rehearse` write."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Annotated

import msgspec

from ...errors import InputError
from ...model.event_log import EventLog, LogEvent, Setup
from ...model.timetable.clock import DAY_S
from ..files.files import File
from ..files.text import open_text
from ..files.values import parse_time

#: These concern the input, or only lead up to a ride, whose times show in `board` and `alight`.
PASSED_OVER = ("warning", "error", "itinerary", "retimed", "settled")
_Count = Annotated[int, msgspec.Meta(ge=0, le=10**9)]
_Date = date


class _Stamp(msgspec.Struct, kw_only=True):
    time: str = ""
    date: _Date | None = None
    day: _Count = 0


class _Levels(msgspec.Struct):
    live: _Count
    recorded: _Count
    simulated: _Count


class _Line(_Stamp):
    event: str
    seq: int | None = None
    id: str = ""
    rider: str = ""
    driver: str = ""
    pickup: _Stamp | None = None
    dropoff: _Stamp | None = None
    setup: _Levels | None = None
    batch: bool | None = None


_decode = msgspec.json.Decoder(_Line, strict=False).decode


@lru_cache(2**16)
def seconds_of(text: str) -> int:
    """A log's hours may go on for days."""
    if match := re.fullmatch(r"(\d{1,5}):([0-5]\d):([0-5]\d)", text):
        return 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3])
    try:
        return parse_time(text)[0]
    except ValueError as error:
        raise ValueError(f"its time {text[:40]!r} {error}") from None


def is_event_line(file: File) -> bool:
    """Whether the file starts with one."""
    with open_text(file) as stream:
        first = next(filter(str.strip, stream), "")
    try:
        return "event" in msgspec.json.decode(first, type=dict[str, msgspec.Raw])
    except (msgspec.DecodeError, RecursionError):
        return False


def read_event_lines(file: File) -> EventLog:
    run, notes = _Run(), []
    with open_text(file) as stream:
        for number, text in enumerate(stream, start=1):
            try:
                if text.strip(" \t\r\n\x1a"):
                    run.take(_decode(text))
            except (msgspec.DecodeError, ValueError, OverflowError, RecursionError) as error:
                if text.endswith(("\n", "\r")) or text.rstrip().endswith("}"):
                    raise InputError(
                        f"line {number} is not an event ({error}). Mend or remove it"
                    ) from None
                notes.append(f"The last line of {file.path} is cut short, and is left out.")
    events = [*run.events, *(event for ride in run.rides.values() for event in ride)]
    people = {event.person for event in events}
    setup, batch = Setup(live=len(people)), None
    if not run.summary:
        notes.append(f"{file.path} has no summary, so its day may not be over.")
    elif run.summary.setup:
        setup, batch = Setup(*msgspec.structs.astuple(run.summary.setup)), run.summary.batch
    return EventLog(file.path, "dispatcher", events, people, setup, batch, tuple(notes))


class _Run:
    def __init__(self) -> None:
        self.events: list[LogEvent] = []
        self.rides: dict[str, list[LogEvent]] = {}  # as last promised, until they are over
        self.summary: _Line | None = None
        self._seen: set[tuple[int, LogEvent]] = set()
        self._first_day: date | None = None
        self._now_s = 0

    def take(self, line: _Line) -> None:
        self.summary = line if line.event == "summary" else None
        if self.summary:
            return
        self._now_s, who = self._seconds(line), line.rider or line.id or line.driver
        event = LogEvent(self._now_s, who, line.event, line.driver)
        if line.seq is not None:  # after a restart, an event may come again
            if (line.seq, event) in self._seen:
                return
            self._seen.add((line.seq, event))
        if line.event in ("assigned", "retimed"):
            self.rides[who] = [
                LogEvent(self._seconds(stop), who, name, line.driver)
                for name, stop in (("board", line.pickup), ("alight", line.dropoff))
                if stop
            ]
        elif line.event in ("cancelled", "driver_cancelled"):
            self.rides.pop(who, None)
        elif line.event == "finished":
            self.events += self.rides.pop(who, ())
        if line.event not in PASSED_OVER:
            self.events.append(event)

    def _seconds(self, stamp: _Stamp) -> int:
        """By the clock on the wall. A log may learn its date only part of the way through."""
        seconds = seconds_of(stamp.time)
        if stamp.date is None:
            return stamp.day * DAY_S + seconds
        if self._first_day is None:
            days = self._now_s // DAY_S + (seconds < self._now_s % DAY_S)
            self._first_day = stamp.date - timedelta(days=days)
        return (stamp.date - self._first_day).days * DAY_S + seconds
