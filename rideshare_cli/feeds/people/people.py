"""Reads the people who share cars, from a table or one at a time."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple, TypeVar

from ...model.people.cars import Costs, Limit, Person, Point, Role
from ...model.timetable.clock import DAY_S
from ...model.timetable.feed import Note
from ..files.files import File, explained
from ..files.tables import Columns, has_columns
from ..files.values import (
    number_from,
    parse_count,
    parse_date,
    parse_point,
    parse_share,
    parse_time,
    parse_walk,
    parse_yes_or_no,
)
from . import days, trips
from .car_values import MOST_SEATS, NO_LIMIT, parse_detour, parse_price, parse_ride
from .rows import Row, read_any_rows

Value = TypeVar("Value")
_NOWHERE = Point(0, 0)  # until a name has been looked up
_NOTHING = ("none", "no", "nil", "zero")
_ROLES: dict[str, Role] = {
    **dict.fromkeys(("driver", "drive", "d", "taxi"), "driver"),
    **dict.fromkeys(("rider", "ride", "r", "passenger"), "rider"),
    **dict.fromkeys(("either", "both", "e", "shifter", "flexible"), "either"),
}
_ENDS = {
    "origin": ("from", "start", "home", "pickup"),
    "destination": ("to", "dest", "end", "work", "dropoff"),
}
_AXES = {"lat": ("lat", "latitude"), "lon": ("lon", "longitude", "lng", "long")}
_SHARED = trips.COLUMNS.synonyms
COLUMNS = Columns(
    {
        "id": _SHARED["id"],
        "role": [],
        "origin": ["from", "home"],
        "destination": ["to", "dest", "work"],
        **{name: _SHARED[name] for name in ("earliest", "latest", "date")},
        "seats": ["spare seats", "free seats", "seats offered", "seats available", "seats free"],
        "car": [
            f"{asking} {thing}"
            for asking in ("", "has", "have", "got", "own", "owns", "do you have", "do you own")
            for thing in ("car", "a car", "own car", "vehicle", "a vehicle")
        ]
        + ["car owner", "car available", "access to a car"],
        "driver": ["driving", "drives", "is driver", "are you driving", "will you drive"],
        "can_drive": ["can you drive", "willing to drive", "happy to drive", "able to drive"],
        "passengers": ["party size", "seats needed", "number of passengers"],
        **dict.fromkeys(("max_detour", "max_ride", "decide_by"), ()),
        **{
            f"{end}_{axis}": [f"{word} {ending}" for word in (end, *words) for ending in endings]
            for end, words in _ENDS.items()
            for axis, endings in _AXES.items()
        },
        **dict.fromkeys(("preferred", "return_earliest", "return_latest", "max_walk"), ()),
        **dict.fromkeys((*Costs._fields, "announced", "probability"), ()),
        "appointments": ["appointment"],
        "cancelled": ["canceled", "cancelled at"],
        **{f"return_{name}": () for name in days.HOURLY_COSTS},
        "email": ["email address"],
        "phone": ["phone number", "telephone", "mobile"],
        **days.HEADINGS,
    },
    required=["origin", "destination"],
    instead=trips.COLUMNS.instead,
    fallbacks=trips.FALLBACKS,
)
_SAYING_WHO_DRIVES = ("role", "car", "driver", "can_drive")
#: Headings that are for the reader of the table, as `learn` writes them.
_REMARKS = re.compile(r"the column '(confidence'|notes?'|spread'|learnt_)", re.IGNORECASE)
_BY_AXES = replace(COLUMNS, required=["origin_lat", "origin_lon"])  # taxis need no destination


class People(NamedTuple):
    """Places that are names are still to be looked up."""

    people: list[Person]
    rows: list[str]  # where each is, for messages
    problems: dict[int, list[str]]  # by place in the list
    notes: list[Note]
    cells: list[dict[str, str]]  # of each row, as they are written


def read_people(
    file: File, usual: Person, *, own_ids: bool = True, is_seated: bool = False
) -> People:
    """`usual` has the values for empty cells, and how a made-up id starts.

    Where seats are all that tells drivers from riders, a row that offers none has none, unless
    `is_seated` says that the usual number was asked for.
    """
    with explained(file):
        columns = _BY_AXES if has_columns(file, _BY_AXES) else COLUMNS
    rows: list[Row] = []
    written: list[dict[str, str]] = []

    def make(row: Row) -> Person:
        rows.append(row)
        written.append(dict(row.cells))
        daily = days.DailyCells(row.cells)
        row.cells = {**row.cells, **daily.on(Row(row.cells).value("date", parse_date))}
        row.problems += daily.problems
        return person_of(row, usual)

    people, notes, problems = read_any_rows(file, columns, make, own_ids=own_ids)
    notes = [note for note in notes if not _REMARKS.match(note.what)]
    for name in _SAYING_WHO_DRIVES[1:]:
        if _is_free_text(name, rows, problems):
            notes.append(
                Note(f"the column for {name} is not used, as it has no yes or no", file.path)
            )
            written = [cells | {name: ""} for cells in written]
    silent = [n for n, row in enumerate(rows) if _seats_in(Row(row.cells)) is None]
    offered = any(people[n].seats for n in {*range(len(rows))} - {*silent})
    has_roles = any(row.cells.get(name) for row in rows for name in _SAYING_WHO_DRIVES)
    if silent and offered and not (has_roles or is_seated):
        for place in silent:
            people[place] = replace(people[place], seats=0)
        what = "rows that offer no seats carry nobody. To give them some, add --seats"
        notes.append(Note(what, file.path))
    return People(people, [row.where for row in rows], problems, notes, written)


def _is_free_text(name: str, rows: Sequence[Row], problems: dict[int, list[str]]) -> bool:
    """Such as makes of car, or drivers' names. If so, its cells and their problems are dropped."""
    starts = {n: f"{row.where}: {name} " for n, row in enumerate(rows) if row.cells.get(name)}
    if not starts or not all(
        any(p.startswith(s) for p in problems.get(n, ())) for n, s in starts.items()
    ):
        return False
    for place, start in starts.items():
        problems[place] = [each for each in problems[place] if not each.startswith(start)]
        rows[place].cells = {**rows[place].cells, name: ""}
    return True


def person_of(row: Row, usual: Person) -> Person:
    """It is of no use if the row then has problems."""
    earliest_s, latest_s, day = row.window()
    back = row.window("return_earliest", "return_latest", day)[:2] if _returns(row) else None
    role, has_car = _role_and_car(row)
    (origin, origin_name), (destination, destination_name) = (_place(row, end) for end in _ENDS)
    if not row.problems and not (origin and (destination or role == "driver")):
        row.problems.append(
            f"the {'destination' if origin else 'origin'} is empty. Write a place, or lat,lon"
        )
    if back and back != (None, None) and min(t for t in back if t is not None) <= (earliest_s or 0):
        row.problems.append("the return is not after the way out. For the next day, add 24 hours")

    def given(name: str, parse: Callable[[str], Value], otherwise: Value) -> Value:
        return otherwise if (value := row.value(name, parse)) is None else value

    def limit(name: str, parse: Callable[[str], Limit | None], usual: Limit | None) -> Limit | None:
        return None if row.cells.get(name, "").casefold() in NO_LIMIT else given(name, parse, usual)

    moment = partial(_moment, day=day)
    start_s = row.value("preferred", moment)
    if start_s is not None and not (earliest_s or 0) <= start_s <= (latest_s or start_s):
        row.problems.append("preferred is not between earliest and latest. Move one of them")
    costs = Costs(*(given(name, parse_price, cost) for name, cost in usual.costs._asdict().items()))
    return_costs = costs._replace(
        **{
            name: given(f"return_{name}", parse_price, getattr(costs, name))
            for name in days.HOURLY_COSTS
        }
    )
    return Person(
        id=row.cells.get("id") or f"{usual.id}{row.position}",
        role=role,
        origin=origin or usual.origin,
        destination=destination,
        origin_name=origin_name,
        destination_name=destination_name,
        earliest_s=earliest_s,
        latest_s=latest_s,
        start_s=start_s,
        return_window_s=None if back == (None, None) else back,
        has_car=has_car,
        seats=usual.seats * has_car if (seats := _seats_in(row)) is None else seats,
        passengers=given("passengers", _passengers, 1),
        max_detour=limit("max_detour", parse_detour, usual.max_detour),
        max_ride=limit("max_ride", parse_ride, usual.max_ride),
        max_walk_m=given("max_walk", _metres, usual.max_walk_m),
        costs=costs,
        return_costs=None if return_costs == costs else return_costs,
        appointments_s=row.value("appointments", _appointments) or (),
        announced_s=row.value("announced", moment),
        cancelled_s=row.value("cancelled", moment),
        decide_by_s=row.value("decide_by", moment),
        probability=row.value("probability", parse_share),
        day=day,
        email=row.value("email", str) or "",
        phone=row.value("phone", str) or "",
    )


def _returns(row: Row) -> bool:
    return bool(row.cells.get("return_earliest") or row.cells.get("return_latest"))


def _role_and_car(row: Row) -> tuple[Role, bool]:
    has_car = (
        row.cells.get("car", "").casefold() != "none" and row.value("car", _answer) is not False
    )
    role = row.value("role", _role)
    drives, can_drive = row.value("driver", _role), row.value("can_drive", _answer)
    role = role or drives or ("rider" if can_drive is False else "either")
    if role == "driver" and not has_car:
        row.problems.append("they are a driver with no car. Change one or the other")
    return role if has_car else "rider", has_car


def _answer(text: str) -> bool:
    """A form may say more: "Yes, I have a car", or "No car"."""
    words = re.split(r"[\s,;:(–-]+", text, maxsplit=1)
    try:
        return parse_yes_or_no(words[0] if words[0].casefold() in ("yes", "no") else text)
    except ValueError as error:
        raise ValueError(f"{error}. Write one of those") from None


def _role(text: str) -> Role:
    try:
        return _ROLES.get(text.casefold()) or ("driver" if _answer(text) else "rider")
    except ValueError:
        raise ValueError("is not a role. Write driver, rider or either") from None


def _place(row: Row, end: str) -> tuple[Point | None, str]:
    """A position, or else a name."""
    if written := row.value(end, lambda text: parse_point(text) or text):
        return (_NOWHERE, written) if isinstance(written, str) else (Point(*written), "")
    before = len(row.problems)
    lat, lon = (
        row.value(f"{end}_lat", number_from(-90, 90)),
        row.value(f"{end}_lon", number_from(-180, 180)),
    )
    if lat is not None and lon is not None:
        return Point(lat, lon), ""
    if (lat, lon) != (None, None) and len(row.problems) == before:
        row.problems.append(f"it needs both {end}_lat and {end}_lon")
    return None, ""


def _seats_in(row: Row) -> int | None:
    if row.cells.get("seats", "").casefold() in _NOTHING:
        return 0
    return row.value("seats", partial(_count, least=0))


def _passengers(text: str) -> int:
    return _count(text, least=1)


def _count(text: str, least: int) -> int:
    with suppress(ValueError):
        if least <= (number := parse_count(text)) <= MOST_SEATS:
            return number
    raise ValueError(f"is not a whole number from {least} to {MOST_SEATS}")


def _metres(text: str) -> float:
    if re.fullmatch(r"[1-9]\d?\.\d{3}", text):
        raise ValueError("could have thousands or decimals. Write whole metres, such as 1200")
    return parse_walk(re.sub(r"(?<=\d) (?=\d{3}\b)", "", text))


def _moment(text: str, day: date | None) -> int:
    seconds, own_day = parse_time(text)
    return max(seconds + (own_day - day).days * DAY_S, 0) if own_day and day else seconds


def _appointments(text: str) -> tuple[tuple[int, int], ...]:
    periods = []
    for period in filter(str.strip, re.split("[;,]", text)):
        times_s = [parse_time(time)[0] for time in re.split("[-–]", period)]
        if len(times_s) != 2 or times_s[0] >= times_s[1]:
            raise ValueError("is not a list of periods. Write 09:00-10:00; 14:00-14:30")
        periods.append((times_s[0], times_s[1]))
    return tuple(periods)
