"""Parts of a page that any kind of plan can fill. page/sections.html.j2 draws them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Tone = Literal["", "strong", "good", "warning", "quiet"]
_TICKS_S = (300, 600, 900, 1800, 3600, 7200, 14_400, 21_600, 86_400)
_MOST_TICKS = 8


class Cell(NamedTuple):
    """Plain text will do for a cell with nothing more to it. A newline starts another line."""

    text: str
    tone: Tone = ""
    person: str | None = None  # the id of whom it leads to, on a plan's page


Row = Sequence[str | Cell]


class Table(NamedTuple):
    """On a phone, each row becomes a card. A grid keeps its shape, as a week's days must."""

    headings: Sequence[str]
    rows: Sequence[Row]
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


class Scale(NamedTuple):
    """Where times fall across a timeline, in percent of its width."""

    from_s: int
    until_s: int
    ticks_s: range

    @classmethod
    def of(cls, timeline: Timeline) -> "Scale":
        spans = [span for _, own in timeline.lanes for span in own]
        from_s = min((span.from_s for span in spans), default=0)
        until_s = max((span.until_s for span in spans), default=0)
        fitting_s = (s for s in _TICKS_S if s * _MOST_TICKS >= until_s - from_s)
        step_s = next(fitting_s, _TICKS_S[-1])
        from_s, until_s = from_s // step_s * step_s, (until_s // step_s + 1) * step_s
        return cls(from_s, until_s, range(from_s, until_s + 1, step_s))

    def at(self, seconds: int) -> str:
        return f"{(seconds - self.from_s) / (self.until_s - self.from_s):.2%}"

    def width(self, span: Span) -> str:
        return self.at(self.from_s + span.until_s - span.from_s)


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
