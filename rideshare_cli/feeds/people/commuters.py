"""Reads a table of people as they are on each of some dates."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from ...errors import InputError
from ...model.people.cars import Person
from ..files.files import File
from .days import DAYS, WORKING_DAYS, DailyCells, parse_attendance, parse_periods, parse_weekdays
from .people import People, person_of, read_people
from .rows import Row

MOST_BYTES, MOST_PEOPLE, MOST_PERSON_DAYS = 8 * 2**20, 5000, 300_000


class Attendance(NamedTuple):
    id: str
    away: frozenset[date]
    trips: dict[date, int]  # places in the table


def read_commuters(
    file: File, usual: Person, dates: Sequence[date], *, is_seated: bool = False
) -> tuple[People, list[Attendance]]:
    """The table has each person once for each different day that they have."""
    if file.size > MOST_BYTES:
        raise InputError(
            f"{file.path} is over {MOST_BYTES // 2**20} MB, the limit. Make a rota for each site."
        )
    read = read_people(file, usual, is_seated=is_seated)
    _check_size(file, len(read.people), len(dates))
    table, attendances = People([], [], {}, read.notes, []), []
    for place, (person, cells) in enumerate(zip(read.people, read.cells, strict=True)):
        row, daily = Row(cells, read.rows[place]), DailyCells(cells)
        weekdays = _weekdays(row)
        absences = row.value("away", partial(_absences, near=dates[len(dates) // 2])) or ()
        due = [day for day in dates if day.weekday() in weekdays]
        away = frozenset(day for day in due if any(a <= day <= b for a, b in absences))
        problems = [*read.problems.get(place, ()), *(f"{row.where}: {p}." for p in row.problems)]
        numbers = {tuple(daily.on(None).values()): _add(table, person, row.where, problems)}
        trips = {}
        for day in (day for day in due if day not in away and not problems):
            if (key := tuple((changed := daily.on(day)).values())) not in numbers:
                own = Row({**cells, **changed}, f"{row.where}, on {day:%a} {day}")
                other = person_of(own, _unseated(usual, person, cells))
                faults = [f"{own.where}: {problem}." for problem in own.problems]
                numbers[key] = _add(table, replace(other, id=person.id), own.where, faults)
            trips[day] = numbers[key]
        attendances.append(Attendance(person.id, away, trips))
    return table, attendances


def _weekdays(row: Row) -> frozenset[int]:
    """From `days`, or else from a column of ticks for each day."""
    if row.cells.get("days", "").casefold() == "none":
        return frozenset()
    if (weekdays := row.value("days", parse_weekdays)) is not None:
        return weekdays
    if row.cells.keys() & DAYS:
        return frozenset(n for n, day in enumerate(DAYS) if row.value(day, parse_attendance))
    return WORKING_DAYS


def _absences(text: str, near: date) -> tuple[tuple[date, date], ...]:
    return () if text.casefold() in ("no", "never", "nil") else parse_periods(text, near)


def _unseated(usual: Person, person: Person, cells: dict[str, str]) -> Person:
    """A row that was found to offer no seats offers none on its other days."""
    is_found = person.has_car and not person.seats and not cells.get("seats")
    return replace(usual, seats=0) if is_found else usual


def _add(table: People, person: Person, where: str, problems: list[str]) -> int:
    if problems:
        table.problems[len(table.people)] = problems
    table.people.append(replace(person, day=None))
    table.rows.append(where)
    return len(table.people) - 1


def _check_size(file: File, people: int, days: int) -> None:
    if people > MOST_PEOPLE:
        raise InputError(
            f"{file.path} has {people:,} people, and the limit is {MOST_PEOPLE:,}. "
            "Make a rota for each site."
        )
    if people * days > MOST_PERSON_DAYS:
        raise InputError(
            f"{people:,} people can be planned for at most {MOST_PERSON_DAYS // people} days at "
            "once. Give an earlier --to, and go on from there with --carry."
        )
