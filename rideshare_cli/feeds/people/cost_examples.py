"""Reads the examples from which costs of time are learnt."""

from calendar import day_name
from typing import NamedTuple

from ...errors import InputError
from ...model.timetable.feed import Note
from ...model.traces import Example
from ..files.files import File, explained
from ..files.limits import LimitError
from ..files.tables import Columns, read_table
from ..files.values import parse_date, parse_delay, parse_time
from .car_values import parse_price
from .rows import Row, read_rows

MOST_BYTES, MOST_KINDS = 8 * 2**20, 30
_MINUTES = ("travel", "delay", "missed")
COLUMNS = Columns(
    {
        **{name: [f"{name} minutes", f"{name} min", f"minutes {name}"] for name in _MINUTES},
        "cost": ["amount", "worth", "would pay"],
        "person": ["id", "name", "who"],
        "time": ["time of day"],
        "day": ["weekday", "date", "day of week"],
        "kind": ["appointment", "kind of appointment", "category"],
    },
    required=["cost"],
)


class _Numbered(NamedTuple):
    id: str
    example: Example


def read_examples(file: File) -> tuple[list[Example], list[Note]]:
    with explained(file):
        if file.size > MOST_BYTES:
            raise LimitError(f"it is over the limit of {MOST_BYTES // 2**20} MB. Keep fewer rows")
        if next(read_table(file, COLUMNS).rows, None) is None:
            return [], [Note("it has no examples, so the usual costs stay", file.path)]
    rows, notes = read_rows(file, COLUMNS, lambda row: _Numbered(row.where, _example(row)))
    examples = [row.example for row in rows]
    if len({example.kind for example in examples}) > MOST_KINDS:
        raise InputError(
            f"{file.path} has over {MOST_KINDS} kinds of appointment, which is the limit. "
            "Give kinds, such as client or team, and not titles."
        )
    return examples, notes


def _example(row: Row) -> Example:
    travel, delay, missed = (row.value(name, _hours) or 0.0 for name in _MINUTES)
    cost = row.value("cost", parse_price)
    if not row.problems and not travel + delay + missed:
        row.problems.append("it has no minutes. Give some under travel, delay or missed")
    elif not row.problems and cost is None:
        row.problems.append("its cost is empty. Write what they would pay to be spared it")
    time_s, day = row.value("time", parse_time) or (None, None)
    weekday = row.value("day", _weekday)
    return Example(
        person=row.cells.get("person", ""),
        hours=(travel, delay, missed),
        cost=cost or 0,
        time_s=time_s,
        weekday=day.weekday() if day and weekday is None else weekday,
        kind=row.cells.get("kind", "").casefold(),
    )


def _hours(text: str) -> float:
    try:
        if not (delay := parse_delay(text)).percent:
            return delay.seconds / 3600
    except ValueError:
        pass
    raise ValueError("is not a length of time. Write minutes, such as 15")


def _weekday(text: str) -> int:
    word = text.casefold().rstrip(".").removesuffix("s")
    names = {**{name.casefold(): n for n, name in enumerate(day_name)}, "weekday": 0, "weekend": 5}
    if len(found := [n for name, n in names.items() if name.startswith(word)]) == 1:
        return found[0]
    if not any(map(str.isdigit, text)):
        raise ValueError("is not a day. Write Mon, weekday, weekend or a date")
    return parse_date(text).weekday()
