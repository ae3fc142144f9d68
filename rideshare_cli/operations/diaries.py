"""Gives each calendar to its owner, and gathers their appointments for a period."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from ..errors import InputError
from ..feeds.files.files import READ_ERRORS, File, unreadable
from ..feeds.files.text import head_text
from ..feeds.traces.calendars import CalendarFile
from ..feeds.traces.traces import files_in, owner_key
from ..learning.clocks import Trace
from ..model.documents.commute_reports import CalendarReport
from ..model.people.cars import Point
from ..model.people.place import Place
from ..model.timetable.feed import Note
from ..model.traces import Diary
from . import Pathish, Progress, warn_of

_PROBLEMS_SHOWN = 5


class Calendars:
    def __init__(
        self, paths: Sequence[Path], traces: Mapping[str, Trace], progress: Progress
    ) -> None:
        notes: list[Note] = []
        found = [
            each for each in files_in(paths, notes) if each.is_named or _is_calendar(each.file)
        ]
        warn_of(notes)
        if not found:
            raise InputError(f"{paths[0]} holds no calendar. Give .ics files, or their folder.")
        people = {owner_key(person): person for person in traces}
        owners = [people.get(owner_key(each.owner)) for each in found]
        if len(traces) == 1 and not any(owners):
            owners = [next(iter(traces))] * len(found)
        self._traces = traces
        self._files: list[tuple[File, str | None, CalendarFile | str]] = []
        for done, ((file, _, _), owner) in enumerate(zip(found, owners, strict=True)):
            progress("Reading calendars", done, len(found))
            try:
                self._files.append((file, owner, CalendarFile(file)))
            except READ_ERRORS as error:
                self._files.append((file, owner, _cause(file, error)))

    def diaries(self, first: date, last: date) -> tuple[dict[str, Diary], list[CalendarReport]]:
        diaries: dict[str, Diary] = defaultdict(Diary)
        reports = []
        for file, owner, calendar in self._files:
            report: CalendarReport = {
                "file": file.path,
                "person": owner,
                "events": 0 if isinstance(calendar, str) else calendar.events,
                "appointments": 0,
                "passed_over": {},
                "problems": [],
            }
            reports.append(report)
            if isinstance(calendar, str):
                report["problems"].append(calendar)
            elif owner is None:
                example = f"{next(iter(self._traces))}.ics"
                report["problems"].append(
                    f"it is nobody's. Name it after its owner, as in {example}"
                )
            else:
                try:
                    diary, passed_over, faults = calendar.expand(
                        first, last, self._traces[owner].zone
                    )
                except InputError as error:
                    report["problems"].append(str(error))
                    continue
                diaries[owner].appointments += diary.appointments
                diaries[owner].away |= diary.away
                report["appointments"] = len(diary.appointments)
                report["passed_over"] = dict(passed_over)
                report["problems"] = faults[:_PROBLEMS_SHOWN]
                if more := len(faults[_PROBLEMS_SHOWN:]):
                    report["problems"].append(f"{more:,} more events have such faults")
                if not calendar.events:
                    report["problems"].append("it has no events")
        for diary in diaries.values():
            diary.appointments.sort(key=lambda each: (each.start, each.end))
        return diaries, reports


def _is_calendar(file: File) -> bool:
    is_named_so = file.name.casefold().endswith((".ics", ".ical", ".ifb", ".icalendar"))
    return is_named_so or "BEGIN:VCALENDAR" in head_text(file)[:200]


def _cause(file: File, error: BaseException) -> str:
    return unreadable(file, error).where.removeprefix(f"{file.path}: ")


def place_addresses(diaries: Iterable[Diary], db: Pathish | None) -> None:
    """By the store's postcodes and addresses. "Room 4" and "Reading" are not taken for places."""
    diaries = list(diaries)
    every = (each for diary in diaries for each in diary.appointments if not each.point)
    if not (addresses := {each.address for each in every if re.search(r"\d", each.address)}):
        return
    from .resolving import resolve_places

    points = {
        text: Point(place.lat, place.lon)
        for text, place in resolve_places(sorted(addresses), db).items()
        if isinstance(place, Place) and place.kind in ("postcode", "address")
        if place.lat is not None and place.lon is not None
    }
    for diary in diaries:
        diary.appointments = [
            replace(each, point=each.point or points.get(each.address))
            for each in diary.appointments
        ]
