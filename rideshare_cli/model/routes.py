"""What `route` is asked, and what it finds. Seconds are on the day's clock."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Literal, NamedTuple

from .journeys import Ride, Walk
from .streets.paths import Shape

StreetMode = Literal["walk", "bicycle", "shared_bicycle", "car", "taxi"]


@dataclass(frozen=True, kw_only=True)
class RouteSettings:
    """Each field is the option of `rideshare route` with the same name."""

    template: str | None = None  # None is walking and any public transport
    prefer: Literal["comfortable", "fastest", "shortest"] = "comfortable"
    choices: int = 3
    walk_speed: float = 4.5  # km/h
    cycle_speed: float = 14  # km/h, on the flat
    max_walk: float | None = 2000  # metres; None is no limit
    min_change: float | None = None  # minutes; None follows the feed's rules, else 2
    step_free: bool = False
    exact: bool = False  # choose among every non-dominated cycle route
    delays: tuple[str | PathLike[str], ...] = ()  # GTFS-Realtime
    skip_bad_rows: bool = False


class Site(NamedTuple):
    """Where a leg may begin or end."""

    name: str
    lat: float | None
    lon: float | None
    code: str = ""
    stop: int | None = None  # in the day's timetable


class Terminus(NamedTuple):
    """An origin or a destination: its position, or any of its stops."""

    site: Site
    stops: Sequence[int] = ()


class Request(NamedTuple):
    origin: Terminus
    destination: Terminus
    time_s: int
    arrive_by: bool = False
    max_walk_m: float = float("inf")


class Stretch(NamedTuple):
    """The part of a leg that is on one street."""

    turn: str  # onto it; the first has a point of the compass
    street: str  # "" if it has no name
    kind: str  # road, path, steps, roundabout, slip road or ferry
    metres: float
    pushed: bool = False


@dataclass(slots=True)
class StreetLeg:
    mode: StreetMode
    start: Site
    end: Site
    seconds: float
    shape: Shape  # from door to door
    stretches: Sequence[Stretch] = ()  # none on a straight line
    discomfort: float | None = None
    straight: bool = False
    notes: list[str] = field(default_factory=list)
    departs_s: float = 0

    @property
    def arrives_s(self) -> float:
        return self.departs_s + self.seconds

    @property
    def metres(self) -> float:
        return float(self.shape.along_m[-1])


@dataclass(slots=True)
class Itinerary:
    legs: Sequence[StreetLeg | Ride | Walk]  # a Walk is a change that the timetable itself times

    @property
    def departs_s(self) -> float:
        return self.legs[0].departs_s

    @property
    def arrives_s(self) -> float:
        return self.legs[-1].arrives_s
