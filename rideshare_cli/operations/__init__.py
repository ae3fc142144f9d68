"""The public functions, which join feeds, store, phases and output. Use them from the package."""

from collections.abc import Callable
from os import PathLike
from typing import TypeVar

from ..errors import InputError

Value = TypeVar("Value")
Pathish = str | PathLike[str]
#: Called with what is being done, how much of it is done, and the total if that is known.
Progress = Callable[[str, int, int | None], None]


def no_progress(task: str, done: int, total: int | None) -> None:
    """The default: show nothing."""


def parsed(option: str, text: str, parse: Callable[[str], Value]) -> Value:
    try:
        return parse(text)
    except ValueError as error:
        raise InputError(f"{option} {text!r} {error}.") from None
