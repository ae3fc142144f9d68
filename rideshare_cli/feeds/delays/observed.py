"""Reads a table of delays: bare values, or arrivals that were observed."""

import re
from collections.abc import Callable
from functools import cache
from typing import TypeVar

from ...errors import InputError
from ...model.delays.records import Mismatches, Observation
from ...model.timetable.clock import DAY_S
from ..files.files import File
from ..files.limits import LimitError
from ..files.tables import Columns, clean, read_table
from ..files.values import parse_date, parse_number, parse_time, parse_yes_or_no

MOST_ROWS = 1_000_000
_Value = TypeVar("_Value")
_EARLIEST_S, _LATEST_S = -600, 12 * 3600
_SUMS = ("total", "totals", "grand total", "sum", "average", "mean")
_SHOWN = 10  # bad rows
_IN_SECONDS = re.compile(r"sec|[\W_]s\W*$", re.IGNORECASE)
_COLUMNS = Columns(
    {
        "delay_minutes": (
            *("delay", "delay_min", "delay_mins", "minutes_late", "late_minutes", "lateness"),
            *("delay_seconds", "delay_secs", "delay_sec", "delay_s", "seconds_late"),
        ),
        "trip_id": ("trip", "train", "train_number"),
        "stop_id": ("stop", "station"),
        "date": ("service_date", "day"),
        "scheduled": ("scheduled_arrival", "scheduled_time", "due", "arrival_time", "time"),
        "actual": ("actual_arrival", "actual_time", "arrived"),
        "hour": (),
        "line": ("route", "route_id", "route_short_name"),
        "cancelled": ("canceled",),
        "weight": ("probability", "chance", "share", "count", "frequency"),
    },
    required=["delay_minutes"],
    instead={"delay_minutes": ["scheduled", "actual"]},
)
_time, _date = cache(parse_time), cache(parse_date)


def read_observations(file: File, set_aside: Mismatches) -> list[Observation]:
    table = read_table(file, _COLUMNS)
    place = table.places.get("delay_minutes")
    unit_s = 60 if place is None else _unit_s(table.header[place])
    found, problems = [], []
    for count, (number, cells) in enumerate(table.rows):
        if count >= MOST_ROWS:
            raise LimitError(f"it has over {MOST_ROWS:,} rows, which is the limit. Give fewer days")
        if clean(cells[0]).casefold().rstrip(":") in _SUMS:
            set_aside.add("not used: a row that sums up the others", f"row {number}")
            continue
        if len(table.header) == 1:  # where a decimal comma has split the only cell
            cells[0] = ",".join(filter(None, cells))
        try:
            row = {name: clean(cells[place]) for name, place in table.places.items()}
            if each := _observation(row, unit_s, f"row {number}", set_aside):
                found.append(each)
        except ValueError as error:
            problems.append(f"row {number}: {error}")
    if problems:
        more = [f"and {len(problems) - _SHOWN:,} more rows"] * (len(problems) > _SHOWN)
        raise InputError("; ".join(problems[:_SHOWN] + more))
    if not any(each.weight for each in found):
        raise InputError("it has no delays. Put one in each row, in minutes, with 0 for on time")
    return found


def _unit_s(heading: str) -> int:
    if "min" not in heading.casefold() and not _IN_SECONDS.search(heading):
        raise InputError(
            f"the column {clean(heading)!r} has no unit. Call it delay_minutes or delay_seconds"
        )
    return 60 if "min" in heading.casefold() else 1


def _observation(
    row: dict[str, str], unit_s: int, where: str, set_aside: Mismatches
) -> Observation | None:
    def cell(name: str, parse: Callable[[str], _Value]) -> _Value | None:
        try:
            return parse(row[name]) if row.get(name) else None
        except ValueError as error:
            raise ValueError(f"the {name} {row[name]!r} {error}") from None

    time_s, day = cell("scheduled", _time) or (cell("hour", _hour_s), None)
    weight = cell("weight", _weight)
    if weight is None and "weight" in row:
        raise ValueError("it has no weight. Give one in every row, or remove that column")
    each = Observation(
        None,
        1 if weight is None else weight,
        trip=_code(row.get("trip_id", "")),
        line=row.get("line", ""),
        stop=_code(row.get("stop_id", "")),
        day=cell("date", _date) or day,
        time_s=time_s,
    )
    said = row.get("delay_minutes", row.get("actual", ""))
    if said.casefold().startswith("cancel") or cell("cancelled", parse_yes_or_no):
        return each
    if not said or said.casefold() in ("na", "n/a", "nan", "null", "-"):
        set_aside.add("not used: a row with no delay", where)
        return None
    if "delay_minutes" in row:
        delay_s = cell("delay_minutes", lambda text: _delay_s(text, unit_s)) or 0
    elif time_s is None:
        raise ValueError("it has an actual time but no scheduled one")
    else:
        delay_s = _nearest_day((cell("actual", _time) or (0,))[0] - time_s)
    if not each.is_bare:
        if abs(delay_s) > DAY_S - 3 * 3600 and abs(delay_s) < DAY_S + 3 * 3600:
            set_aside.add("put right: a delay that is a day out", where)
            delay_s = _nearest_day(delay_s)
        if not _EARLIEST_S <= delay_s <= _LATEST_S:
            set_aside.add("not used: an arrival over 10 minutes early, or 12 hours late", where)
            return None
    elif abs(delay_s) > _LATEST_S:
        raise ValueError(f"the delay {said!r} is over 12 hours. Check its unit")
    return each._replace(delay_s=delay_s)


def _code(text: str) -> str:
    """Data frames write the id 101 as 101.0."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def _delay_s(text: str, unit_s: int) -> int:
    text = text.removeprefix("'")
    if clock := re.fullmatch(r"(-?)(\d\d?):([0-5]\d):([0-5]\d)", text):
        hours, minutes, seconds = map(int, clock.groups()[1:])
        return (-1 if clock[1] else 1) * (3600 * hours + 60 * minutes + seconds)
    if text.casefold() == "on time":
        return 0
    bare = re.sub(r" ?min(ute)?s?$", "", text, flags=re.IGNORECASE)
    return round(max(min(parse_number(bare), 10**9), -(10**9)) * (unit_s if bare == text else 60))


def _nearest_day(seconds: int) -> int:
    return (seconds + DAY_S // 2) % DAY_S - DAY_S // 2


def _hour_s(text: str) -> int:
    if not 0 <= (hour := parse_number(text.removesuffix(":00"))) < 48:
        raise ValueError("is not from 0 to 47")
    return 3600 * int(hour)


def _weight(text: str) -> float:
    weight = parse_number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 0 <= weight <= 10**12:
        raise ValueError("is not a count or a share")
    return weight
