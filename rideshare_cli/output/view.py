"""What the web page shows, whichever kind of plan it comes from. page/page.js draws it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, NotRequired, TypedDict

import numpy as np
import polyline

from ..model.streets.graph import Feature, Streets, either_way
from ..model.timetable.timetable import Floats
from .plan.directions import Step
from .sections import Section

_MOST_SEGMENTS = 30_000  # beyond which only main roads are drawn


class Bar(NamedTuple):
    """A stretch of someone's timeline, in seconds after midnight."""

    from_s: int
    until_s: int
    kind: Literal["together", "alone", "walk"]
    label: str


class Person(TypedDict):
    id: str
    group: int | None  # a place in the list of groups
    trip: str
    outcome: str  # in two or three words
    verdict: str
    steps: Sequence[Step]
    notes: Sequence[str]
    point: tuple[float, float] | None  # minutes of delay, and percent saved
    bars: Sequence[Bar]
    paths: Sequence[int]  # places in the list of shapes
    profile: NotRequired[Sequence[Sequence[tuple[float, float]]]]  # runs of km along and metres up


class Group(TypedDict):
    name: str
    members: list[int]
    events: list[tuple[int, str]]  # who joins or leaves, and when


@dataclass(kw_only=True)
class View:
    title: str
    subtitle: str
    figures: list[tuple[str, str]]  # a figure, and what it is
    notes: list[str]
    saving: str = ""  # what the chart's upright axis measures, if there is a chart
    leading: list[Section] = field(default_factory=list)  # above the map
    sections: list[Section] = field(default_factory=list)  # below it
    noun: str = "traveller"  # what each of `people` is
    people: list[Person] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    shapes: dict[str, int] = field(default_factory=dict)  # encoded polylines, numbered
    network: Sequence[str] = ()
    places: list[tuple[str, float, float]] = field(default_factory=list)  # the busiest first
    opens_wide: bool = False  # whether the map first shows everything, not one group
    day: dict[str, Any] | None = None

    def shape(self, encoded: str) -> int:
        return self.shapes.setdefault(encoded, len(self.shapes))


def lines_of(links: Iterable[tuple[int, int]], points: Sequence[object]) -> list[str]:
    """Each link once, whichever way it runs, joined into encoded polylines."""
    runs: list[list[int]] = []
    seen: set[frozenset[int]] = set()
    for link in links:
        if frozenset(link) not in seen:
            seen.add(frozenset(link))
            if not runs or runs[-1][-1] != link[0]:
                runs.append([link[0]])
            runs[-1].append(link[1])
    return [polyline.encode([points[point] for point in run]) for run in runs]


def street_lines(
    streets: Streets, access: int, box: tuple[Floats, Floats] | None = None
) -> list[str]:
    """The streets that allow any of the access, as encoded polylines."""
    chosen = either_way(streets.allows(access)) & ~streets.has(Feature.BARRIER)
    if box:
        inside = (box[0] <= streets.points) & (streets.points <= box[1])
        chosen &= np.logical_or.reduceat(inside[:, 0] & inside[:, 1], streets.first_point[:-1])
    if chosen.sum() > _MOST_SEGMENTS:
        chosen &= streets.has(Feature.MAIN | Feature.MOTORWAY)
    first = streets.first_point
    return [
        polyline.encode(streets.points[first[segment] : first[segment + 1]].tolist())
        for segment in np.flatnonzero(chosen)
    ]
