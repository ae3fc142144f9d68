"""The public functions, which join feeds, store, phases and output. Use them from the package."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from ..errors import InputError
from ..model.timetable.feed import Note
from ..output.words import count

Value = TypeVar("Value")
Pathish = str | PathLike[str]
#: Called with what is being done, how much of it is done, and the total if that is known.
Progress = Callable[[str, int, int | None], None]
_SKIPPED_SHOWN = 5


def no_progress(task: str, done: int, total: int | None) -> None:
    """The default: show nothing."""


def parsed(option: str, text: str, parse: Callable[[str], Value]) -> Value:
    try:
        return parse(text)
    except ValueError as error:
        raise InputError(f"{option} {text!r} {error}.") from None


def check_ranges(settings: object, ranges: Mapping[str, tuple[float, float]]) -> None:
    for name, (low, high) in ranges.items():
        if (value := getattr(settings, name)) is not None and not low <= value <= high:
            option = name.replace("_", "-")
            raise InputError(f"--{option} cannot be {value}. Give a number from {low} to {high:,}.")


def known_zone(name: str | None) -> str | None:
    try:
        return name and ZoneInfo(name).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"--timezone {name!r} is not known. Write it as Europe/London.") from None


def warn_of(notes: Iterable[Note]) -> None:
    for note in notes:
        logging.getLogger(__name__).warning("%s: %s.", note.where, note.what)


def warn_of_skipped(problems: Sequence[str]) -> None:
    """One for each row that `--skip-bad-rows` leaves out."""
    if problems:
        more = len(problems) - _SKIPPED_SHOWN
        lines = [*problems[:_SKIPPED_SHOWN], *[f"and {more:,} more"] * (more > 0)]
        logging.getLogger(__name__).warning(
            "Skipped %s:\n  %s", count(len(problems), "row"), "\n  ".join(lines)
        )
