"""What a fleet's two tables have in common."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

from ...errors import InputError
from ...model.people.cars import Point
from ...model.timetable.feed import Note
from ..files.files import File
from ..files.values import number_from, parse_count, parse_point, parse_yes_or_no
from .car_values import parse_minutes
from .rows import Row

Item = TypeVar("Item")
MOST_BYTES, MOST_SEATS = 4 * 2**20, 9999
UNPLACED = Point(99, 0)  # off the globe, until a name has been looked up
_AXES = {"lat": ("lat", "latitude"), "lon": ("lon", "longitude", "lng", "long")}


class Sheet(NamedTuple, Generic[Item]):
    """Places that are names are still to be looked up."""

    items: list[Item]
    rows: list[str]  # where each is, for messages
    problems: list[str]
    notes: list[Note]


def check_size(file: File) -> None:
    if file.size > MOST_BYTES:
        raise InputError(
            f"{file.path} is over {MOST_BYTES // 2**20} MB, the limit. Give one day's rows."
        )


def axis_headings(column: str, words: Sequence[str]) -> dict[str, list[str]]:
    return {
        f"{column}_{axis}": [f"{word} {ending}" for word in (column, *words) for ending in endings]
        for axis, endings in _AXES.items()
    }


def place_in(row: Row, column: str, *, is_needed: bool = True) -> tuple[Point, str]:
    """A position, a name, or both: an address beside its latitude and longitude labels it."""
    known = len(row.problems)
    written = row.value(column, lambda text: parse_point(text) or text)
    if isinstance(written, tuple):
        return Point(*written), ""
    lat = row.value(f"{column}_lat", number_from(-90, 90))
    lon = row.value(f"{column}_lon", number_from(-180, 180))
    name = ", ".join(filter(None, (written, row.value(f"{column}_postcode", str))))
    if lat is not None and lon is not None:
        return Point(lat, lon), name
    if len(row.problems) == known and (lat, lon) != (None, None):
        row.problems.append(f"it needs both {column}_lat and {column}_lon")
    elif len(row.problems) == known and is_needed and not name:
        row.problems.append(f"the {column} is empty. Write a place, or lat,lon")
    return UNPLACED, name


def parse_seats(text: str) -> int:
    if not (match := re.fullmatch(r"(\d{1,4})(?:[.,]00?)?(?: seat(?:s|er)?)?", text.casefold())):
        raise ValueError(f"is not a whole number from 0 to {MOST_SEATS:,}")
    return int(match[1])


def parse_wheelchairs(text: str) -> int:
    with suppress(ValueError):
        return parse_count(text)
    try:
        return int(parse_yes_or_no(text))
    except ValueError:
        raise ValueError("is not a number of wheelchairs. Write a number, yes or no") from None


def length_up_to(most_minutes: int) -> Callable[[str], int]:
    """Seconds, from minutes or a length with its unit."""

    def parse(text: str) -> int:
        if both := re.fullmatch(r"(\d\d?) ?h(?:ours?|rs?)? ?(\d\d?) ?(?:m|mins?)?", text.lower()):
            text = str(60 * int(both[1]) + int(both[2]))
        try:
            seconds = parse_minutes(text + "min" * bool(re.fullmatch(r"[\d.,]+", text)))
        except ValueError:
            seconds = None
        if seconds is None or seconds > 60 * most_minutes:
            raise ValueError(f"is not a number of minutes from 0 to {most_minutes:,}")
        return seconds

    return parse
