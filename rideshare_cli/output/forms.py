"""What a kind of result can be written as. Each subject's `forms.py` has its `FORMS`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal, Protocol

from ..model.documents.kinds import KINDS
from ..model.streets.graph import Streets
from ..model.timetable.timetable import ServiceDay
from .handout import Handout
from .workbook import Sheet


@dataclass(frozen=True, kw_only=True)
class Backdrop:
    """What `report` adds to a page, beyond the result itself."""

    title: str | None = None
    homes: bool = False  # whether to show where people live
    streets: Streets | None = None
    timetable: ServiceDay | None = None


class Lines(Protocol):
    def __call__(self, report: Any, /, *, brief: bool) -> Iterator[str]: ...


@dataclass(frozen=True, kw_only=True)
class Forms:
    lines: Lines
    csv: Callable[[Any], str] | None = None
    features: Callable[[Any], Iterable[dict[str, Any]]] | None = None
    gpx: Callable[[Any], str] | None = None
    sheets: Callable[[Any], Iterable[Sheet]] | None = None
    page: Callable[[Any, Backdrop], str] | None = None
    drawn_on: Literal["timetable", "streets"] | None = None  # what the page's map needs
    handouts: Callable[[Any], Iterable[Handout]] | None = None


def forms_of(kind: str) -> Forms:
    """Loaded on use, so that one kind's output does not wait for the others'."""
    forms: Forms = import_module(f".{KINDS[kind].subject}.forms", __package__).FORMS
    return forms
