"""Parts of a page that any kind of plan can fill. page/sections.html.j2 draws them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Tone = Literal["", "strong", "good", "warning", "quiet"]


class Cell(NamedTuple):
    """Plain text will do for a cell with nothing more to it. A newline starts another line."""

    text: str
    tone: Tone = ""
    person: str | None = None  # the id of whom it leads to, on a plan's page


class Table(NamedTuple):
    """On a phone, each row becomes a card. A grid keeps its shape, as a week's days must."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    figures: Sequence[str] = ()  # the headings of columns that line up on the right
    is_grid: bool = False


class Span(NamedTuple):
    """In seconds after midnight."""

    from_s: int
    until_s: int
    kind: str  # one of its timeline's
    label: str = ""


class Timeline(NamedTuple):
    lanes: Sequence[tuple[str, Sequence[Span]]]  # each with its name
    kinds: Sequence[str]  # for the key: up to four, the boldest first


class Picture(NamedTuple):
    svg: str
    description: str  # for those who cannot see it


@dataclass(frozen=True, kw_only=True)
class Section:
    """Shown in this order. Any part may be left out."""

    title: str
    lines: Sequence[str] = ()
    table: Table | None = None
    timeline: Timeline | None = None
    picture: Picture | None = None
    tone: Tone = ""
