"""Reads a trips table."""

import difflib
from collections.abc import Callable
from datetime import date
from typing import TypeVar

from ..errors import InputError, all_problems
from ..model.clock import DAY_S
from ..model.feed import Note
from ..model.trips import Trip
from .files import File, explained
from .tables import Columns, Table, clean, read_table
from .text import guessed_encoding
from .values import parse_date, parse_delay, parse_number, parse_time


def _place_headings(*words: str) -> list[str]:
    return [f"{word} {kind}" for word in words for kind in ("", "stop", "station", "id", "place")]


COLUMNS = Columns(
    {
        "id": ["name", "traveller", "traveler", "person", "passenger", "who", "traveller id"],
        "origin": [*_place_headings("origin", "from"), "start", "source", "departure station"],
        "destination": [*_place_headings("destination", "to"), "dest", "end", "arrival station"],
        "earliest": [
            "earliest departure", "earliest time", "depart after", "leave after", "not before",
            "depart", "departs", "departure", "departure time", "leave", "ready", "start time",
        ],
        "latest": [
            "latest arrival", "latest time", "arrive by", "arrive before", "arrive", "arrives",
            "arrival", "arrival time", "deadline", "end time",
        ],
        "date": ["travel date"],
        "max_delay": ["maximum delay"],
        "time_weight": [],
        "party": [],
    },
    required=["origin", "destination"],
)  # fmt: skip

# "From 23:00 by 00:30" can only mean the small hours; "from 09:00 by 08:00" is a slip.
_SMALL_HOURS_S = 4 * 3600
_NO_VALUE = ("", "-", "–", "n/a", "na", "none", "null", "any")

Value = TypeVar("Value")


def read_trips(file: File) -> tuple[list[Trip], list[Note]]:
    """Every row, or an InputError that lists every bad one."""
    with explained(file):
        table = read_table(file, COLUMNS)
        rows = list(table.rows)
    trips, problems = [], []
    rows_by_id: dict[str, int] = {}
    for position, (number, cells) in enumerate(rows, start=1):
        where = f"{file.path}, row {number}"
        row = _Row({name: clean(cells[place]) for name, place in table.places.items()})
        trip = row.trip(f"t{position}", where)
        if clean("".join(cells[len(table.header) :])):
            row.problems[:] = ['it has more cells than the header. Put "quotes" round any comma']
        if rows_by_id.setdefault(trip.id, number) != number:
            row.problems.append(
                f"the id {trip.id!r} is also on row {rows_by_id[trip.id]}. Give each its own"
            )
        trips.append(trip)
        problems += [f"{where}: {problem}." for problem in row.problems]
    if problems:
        raise all_problems(problems)
    if not trips:
        raise InputError(f"{file.path} has a header but no trips. Add a row for each traveller.")
    return trips, _unused_columns(file, table) + guessed_encoding(file)


def _unused_columns(file: File, table: Table) -> list[Note]:
    notes = []
    missing = [name for name in COLUMNS.synonyms if name not in table.places]
    for heading in table.unused_headings:
        close = difflib.get_close_matches(heading.casefold(), missing, n=1, cutoff=0.7)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        notes.append(Note(f"the column {clean(heading)!r} is not used{hint}", file.path))
    return notes


def _weight(text: str) -> float:
    if not 0 <= (weight := parse_number(text)) <= 1000:
        raise ValueError("is not from 0 to 1,000")
    return weight


class _Row:
    def __init__(self, cells: dict[str, str]) -> None:
        self._cells = cells
        self.problems: list[str] = []

    def trip(self, default_id: str, where: str) -> Trip:
        self.problems += [
            f"the {name} is empty" for name in COLUMNS.required if not self._cells[name]
        ]
        earliest_s, earliest_day = self._value("earliest", parse_time) or (None, None)
        latest_s, latest_day = self._value("latest", parse_time) or (None, None)
        day: date | None = self._value("date", parse_date) or earliest_day or latest_day
        if day and earliest_day and earliest_s is not None:
            earliest_s += (earliest_day - day).days * DAY_S
        if day and latest_day and latest_s is not None:
            latest_s += (latest_day - day).days * DAY_S
        if earliest_s is not None and latest_s is not None and latest_s < earliest_s:
            if latest_day is None and latest_s <= _SMALL_HOURS_S < earliest_s < DAY_S:
                latest_s += DAY_S
            else:
                self.problems.append(
                    f"latest {self._cells['latest']!r} is before earliest "
                    f"{self._cells['earliest']!r}. For the next morning, add 24 hours: 30:00"
                )
        if not all(0 <= time_s < 2 * DAY_S for time_s in (earliest_s or 0, latest_s or 0)):
            self.problems.append("its times are not on its date or the day after. Check the dates")
        return Trip(
            id=self._cells.get("id") or default_id,
            origin=self._cells["origin"],
            destination=self._cells["destination"],
            earliest_s=earliest_s,
            latest_s=latest_s,
            day=day,
            max_delay=str(self._value("max_delay", parse_delay) or ""),
            time_weight=self._value("time_weight", _weight),
            party=self._value("party", str) or "",
            where=where,
        )

    def _value(self, name: str, parse: Callable[[str], Value]) -> Value | None:
        text = self._cells.get(name, "")
        if text.casefold() in _NO_VALUE:
            return None
        try:
            return parse(text)
        except ValueError as error:
            self.problems.append(f"{name} {text!r} {error}")
            return None
