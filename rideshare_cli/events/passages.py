"""What the planner works with.

Both directions are reasoned about alike, in seconds *away* from the guest's time at the venue:
before it on the way out, and after it on the way back. *Near* is towards the venue, and *far* is
towards home.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from ..carpool.kerbs import Spot
from ..model.documents.event_reports import Direction, Means
from ..model.documents.reports import PlaceReport
from ..model.journeys import Journey
from ..model.people.cars import Drive, Point
from ..model.people.guests import Guest
from ..model.people.trips import Traveller
from ..model.tariff import Tariff
from ..model.timetable.clock import Clock
from ..routing.transit.searches import Searches

Value = TypeVar("Value")
Window = tuple[int, int]


class Service(NamedTuple):
    searches: Searches
    tariff: Tariff


@dataclass(frozen=True, eq=False)
class Day:
    """Those who travel on one service day share its clock, and may share cars."""

    clock: Clock
    timezone: str  # of the venue
    service: Service | None  # None where nothing runs


@dataclass(frozen=True, eq=False)
class Site:
    """A home, the venue or a station."""

    place: PlaceReport
    point: Point
    station: int  # a door counts as one
    kerb: Spot | None = None  # where a car is met, if not at the nearest


@dataclass(frozen=True, eq=False)
class Passage:
    guest: Guest
    is_back: bool
    day: Day
    home: Site
    venue: Site
    event_s: int  # when they must be there, or may leave
    most_s: int  # away, by their own times
    max_walk_m: float
    max_changes: int | None

    @property
    def direction(self) -> Direction:
        return "back" if self.is_back else "out"

    def in_order(self, far: Value, near: Value) -> tuple[Value, Value]:
        """As they come to them. It also turns that order back into far and near."""
        return (near, far) if self.is_back else (far, near)

    def at(self, away_s: int) -> int:
        return self.event_s + away_s if self.is_back else self.event_s - away_s

    def away_s(self, time_s: int) -> int:
        return time_s - self.event_s if self.is_back else self.event_s - time_s

    def window(self, least_s: int, most_s: int) -> Window:
        return self.in_order(self.at(most_s), self.at(least_s))

    def traveller(self, far: Site, near: Site) -> Traveller:
        return Traveller(
            self.guest.id,
            *self.in_order(far.station, near.station),
            max_changes=self.max_changes,
            max_walk_m=self.max_walk_m,
            step_free=self.guest.step_free,
            next_morning=True,
        )


class Stretch(NamedTuple):
    """By public transport, or wholly on foot."""

    journey: Journey
    far: Site
    near: Site
    far_s: int
    near_s: int
    fare: float  # of one person alone; NaN where the timetable gives none
    #: To have in hand where it ends, in case its last vehicle is late. The other end's is 0.
    far_margin_s: int = 0
    near_margin_s: int = 0

    def fits(self, passage: Passage) -> bool:
        """As their whole way."""
        return (
            self.near_s >= self.near_margin_s and self.far_s + self.far_margin_s <= passage.most_s
        )


class Part(NamedTuple):
    """By car. Times are on the day's clock, at the kerb."""

    role: Literal["drive", "ride", "taxi"]
    start: Site
    end: Site
    leaves: Window
    arrives: Window
    ideal_s: int  # to leave
    longest_s: int
    direct: Drive
    driver: str = ""  # the only one who may take them


@dataclass(frozen=True, eq=False)
class Way:
    """A way that is wholly by car has only a near part."""

    passage: Passage
    far: Part | None
    stretch: Stretch | None
    near: Part | None
    weight: float  # but for its parts in guests' cars, which their tours weigh
    is_kept: bool = False  # it is as in the earlier plan

    @property
    def parts(self) -> list[Part]:
        """Those in guests' cars, the far one first."""
        return [part for part in (self.far, self.near) if part and part.role != "taxi"]

    @property
    def parked_at(self) -> Site | None:
        """Where their own car stands during the event, unless that is at home."""
        if self.far and self.far.role == "drive" and self.stretch:
            return self.stretch.far
        return self.passage.venue if self.near and self.near.role == "drive" else None

    @property
    def means(self) -> list[Means]:
        if not self.stretch:
            return ["drive" if self.parked_at else "ride"]
        ends: list[Means] = []
        if self.far:
            ends.append("park_and_ride" if self.parked_at else "lift_to_station")
        if self.near:
            ends.append("last_mile_taxi" if self.near.role == "taxi" else "last_mile_lift")
        return ends or ["public_transport" if self.stretch.journey.hops else "walk"]


class Alone(NamedTuple):
    """Their own best way, with no help."""

    means: Means
    duration_s: int
    wait_s: int
    cost: float  # of the whole row
    metres: float = 0


class Call(NamedTuple):
    """Someone starts or ends a part."""

    way: Way
    part: Part
    is_end: bool
    time_s: int

    @property
    def site(self) -> Site:
        return self.part.end if self.is_end else self.part.start


class Run(NamedTuple):
    """A car's or a taxi's calls. A driver's own are the first and the last."""

    calls: list[Call]

    @property
    def is_taxi(self) -> bool:
        return self.calls[0].part.role == "taxi"
