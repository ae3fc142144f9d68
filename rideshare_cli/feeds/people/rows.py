"""What tables of travellers have in common: ids, windows, and every fault told at once."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import partial
from typing import Protocol, TypeVar

from ...errors import InputError, all_problems
from ...model.timetable.clock import DAY_S
from ...model.timetable.feed import Note
from ..files.files import File, explained
from ..files.tables import Columns, Table, clean, read_table
from ..files.text import guessed_encoding
from ..files.values import parse_date, parse_time

# "From 23:00 by 00:30" can only mean the small hours; "from 09:00 by 08:00" is a slip.
_SMALL_HOURS_S = 4 * 3600
_NO_VALUE = ("", "-", "–", "n/a", "na", "none", "null", "any")
_earliest, _latest = partial(parse_time, bound="earliest"), partial(parse_time, bound="latest")
SAME_ID = "Give each its own"
TOO_MANY_CELLS = 'it has more cells than the header. Put "quotes" round any comma'


class _Identified(Protocol):
    @property
    def id(self) -> str: ...


Value = TypeVar("Value")
Item = TypeVar("Item", bound=_Identified)


class Row:
    def __init__(self, cells: Mapping[str, str], where: str = "", position: int = 1) -> None:
        self.cells, self.where, self.position = cells, where, position
        self.problems: list[str] = []

    def value(self, name: str, parse: Callable[[str], Value]) -> Value | None:
        text = self.cells.get(name, "")
        if text.casefold() in _NO_VALUE:
            return None
        try:
            return parse(text)
        except ValueError as error:
            self.problems.append(f"{name} {text!r} {error}")
            return None

    def window(
        self, first: str = "earliest", last: str = "latest", day: date | None = None
    ) -> tuple[int | None, int | None, date | None]:
        """Two times, from the midnight of the row's date, and that date if it has one."""
        earliest_s, earliest_day = self.value(first, _earliest) or (None, None)
        latest_s, latest_day = self.value(last, _latest) or (None, None)
        day = day or self.value("date", parse_date) or earliest_day or latest_day
        if day and earliest_day and earliest_s is not None:
            earliest_s += (earliest_day - day).days * DAY_S
        if day and latest_day and latest_s is not None:
            latest_s += (latest_day - day).days * DAY_S
        if earliest_s is not None and latest_s is not None and latest_s < earliest_s:
            if latest_day is None and latest_s <= _SMALL_HOURS_S < earliest_s < DAY_S:
                latest_s += DAY_S
            else:
                self.problems.append(
                    f"{last} {self.cells[last]!r} is before {first} "
                    f"{self.cells[first]!r}. For the next morning, add 24 hours: 30:00"
                )
        if not all(0 <= time_s < 2 * DAY_S for time_s in (earliest_s or 0, latest_s or 0)):
            self.problems.append("its times are not on its date or the day after. Check the dates")
        return earliest_s, latest_s, day


def may_be_skipped(problems: Iterable[str]) -> bool:
    """Not a repeated id, as a result could not tell the two rows apart."""
    return not any(SAME_ID in problem for problem in problems)


def read_rows(
    file: File,
    columns: Columns,
    make: Callable[[Row], Item],
    *,
    own_ids: bool = True,
    thing: str = "",
) -> tuple[list[Item], list[Note]]:
    """Every row, or an InputError that lists every bad one. A row is a trip, or a `thing`."""
    items, notes, problems = read_any_rows(file, columns, make, own_ids=own_ids, thing=thing)
    if problems:
        raise all_problems([problem for own in problems.values() for problem in own])
    return items, notes


def read_any_rows(
    file: File,
    columns: Columns,
    make: Callable[[Row], Item],
    *,
    own_ids: bool = True,
    thing: str = "",
) -> tuple[list[Item], list[Note], dict[int, list[str]]]:
    """Bad rows too, with their problems by place, for a caller that has more checks to make."""
    with explained(file):
        table = read_table(file, columns)
        rows = list(table.rows)
    items, problems = [], {}
    rows_by_id: dict[str, int] = {}
    for position, (number, cells) in enumerate(rows, start=1):
        named = {name: clean(cells[place]) for name, place in table.places.items()}
        items.append(item := make(row := Row(named, f"{file.path}, row {number}", position)))
        if clean("".join(cells[len(table.header) :])):
            row.problems[:] = [TOO_MANY_CELLS]
        if own_ids and rows_by_id.setdefault(item.id, number) != number:
            row.problems.append(
                f"the id {item.id!r} is also on row {rows_by_id[item.id]}. {SAME_ID}"
            )
        if row.problems:
            problems[position - 1] = [f"{row.where}: {problem}." for problem in row.problems]
    if not items and thing:
        raise InputError(f"{file.path} has a header but no rows. Add one for each {thing}.")
    if not items:
        raise InputError(f"{file.path} has a header but no trips. Add a row for each traveller.")
    return items, _unused_columns(file, table, columns) + guessed_encoding(file), problems


def _unused_columns(file: File, table: Table, columns: Columns) -> list[Note]:
    notes = []
    missing = [name for name in columns.synonyms if name not in table.places]
    for heading in table.unused_headings:
        close = difflib.get_close_matches(heading.casefold(), missing, n=1, cutoff=0.7)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        notes.append(Note(f"the column {clean(heading)!r} is not used{hint}", file.path))
    return notes
