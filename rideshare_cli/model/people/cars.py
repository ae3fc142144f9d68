"""People who share cars, and the cars' stops. Times are seconds after midnight."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from math import ceil
from typing import Any, Literal, NamedTuple

from ..timetable.stops import WALKING_M_PER_MIN

Role = Literal["driver", "rider", "either"]
Action = Literal["start", "pickup", "dropoff", "end"]
When = int | datetime  # as a line gives it: a time of day in seconds, or with its date
NO_LIMIT_S = 2**40
LONGEST_DRIVE_S = 10**7  # where there is no limit
DOORSTEP_M = 50  # that anyone walks to their nearest kerb, whatever their limit
ABSENT = "They did not come."
USUAL_START_S = 8 * 3600  # of those who give no time


class Point(NamedTuple):
    lat: float
    lon: float


class Costs(NamedTuple):
    """Each is for an hour, but fuel is for a kilometre."""

    time_cost: float = 6
    delay_cost: float = 3
    missed_cost: float = 12
    fuel_cost: float = 0.15
    driving_cost: float = 3


class Limit(NamedTuple):
    """On time in a car: over the direct drive, or in all."""

    percent: float = 0
    seconds: int = 0
    is_total: bool = False

    def __str__(self) -> str:
        minutes = f"{self.seconds / 60:.10g}{'' if self.is_total else 'min'}"
        return f"{self.percent:.10g}%" if self.percent else minutes


def longest_s(limit: Limit | None, direct_s: int) -> int:
    if limit is None:
        return LONGEST_DRIVE_S
    own_s = 0 if limit.is_total else direct_s + int(direct_s * limit.percent / 100 + 1e-6)
    return min(own_s + limit.seconds, LONGEST_DRIVE_S)


@dataclass(frozen=True, kw_only=True)
class Person:
    id: str
    role: Role
    origin: Point
    destination: Point | None  # None for a taxi
    origin_name: str = ""  # as it was written, unless that was a position
    destination_name: str = ""
    earliest_s: int | None = None
    latest_s: int | None = None
    start_s: int | None = None  # when they would leave alone
    return_window_s: tuple[int | None, int | None] | None = None
    has_car: bool = True
    seats: int = 3
    passengers: int = 1  # the seats that they take in another's car
    max_detour: Limit | None = None
    max_ride: Limit | None = None
    max_walk_m: float = 500
    costs: Costs = field(default_factory=Costs)
    return_costs: Costs | None = None  # where they are not the same
    appointments_s: tuple[tuple[int, int], ...] = ()
    announced_s: int | None = None
    cancelled_s: int | None = None
    decide_by_s: int | None = None
    probability: float | None = None
    day: date | None = None
    email: str = field(default="", compare=False)
    phone: str = field(default="", compare=False)

    @property
    def ready_s(self) -> int:
        return self.earliest_s or 0

    @property
    def deadline_s(self) -> int:
        return NO_LIMIT_S if self.latest_s is None else self.latest_s

    @property
    def can_drive(self) -> bool:
        return self.role != "rider" and self.seats > 0 and self.has_car

    @property
    def can_ride(self) -> bool:
        return self.role != "driver"

    def preferred_s(self, drive_s: int) -> int | None:
        if self.start_s is None and self.earliest_s is None and self.latest_s is not None:
            return max(self.latest_s - drive_s, 0)
        return self.earliest_s if self.start_s is None else self.start_s

    def time_cost(self, leaves_s: int, arrives_s: int, drive_s: int) -> float:
        """The paper's T. `drive_s` is what the trip takes alone."""
        preferred_s, costs = self.preferred_s(drive_s), self.costs
        delay_s = 0 if preferred_s is None else abs(leaves_s - preferred_s)
        missed_s = sum(max(min(b, arrives_s) - max(a, leaves_s), 0) for a, b in self.appointments_s)
        hourly = costs.time_cost * (arrives_s - leaves_s) + costs.delay_cost * delay_s
        return (hourly + costs.missed_cost * missed_s) / 3600

    def car_cost(self, seconds: float, metres: float) -> float:
        return self.costs.driving_cost * seconds / 3600 + self.costs.fuel_cost * metres / 1000

    def cost_alone(self, drive_s: int, metres: float) -> float:
        """With no car, it is only the time of a lift straight there."""
        leaves_s = self.preferred_s(drive_s)
        leaves_s = USUAL_START_S if leaves_s is None else leaves_s
        driving = self.car_cost(drive_s, metres) if self.has_car else 0
        return self.time_cost(leaves_s, leaves_s + drive_s, drive_s) + driving

    def on_clock(self, moved: Callable[[int], int]) -> "Person":
        """With each of their times moved."""
        names = ("earliest_s", "latest_s", "start_s", "announced_s", "decide_by_s")
        times_s: dict[str, Any] = {
            n: moved(t) for n in names if (t := getattr(self, n)) is not None
        }
        periods_s = tuple((moved(first), moved(last)) for first, last in self.appointments_s)
        return replace(self, **times_s, appointments_s=periods_s)

    def returning(self) -> "Person | None":
        if self.return_window_s is None or self.destination is None:
            return None
        earliest_s, latest_s = self.return_window_s
        return replace(
            self,
            origin=self.destination,
            destination=self.origin,
            origin_name=self.destination_name,
            destination_name=self.origin_name,
            start_s=None,
            earliest_s=earliest_s,
            latest_s=latest_s,
            return_window_s=None,
            costs=self.return_costs or self.costs,
        )


class Lot(NamedTuple):
    name: str
    point: Point


class CarStop(NamedTuple):
    """A rider walks between here and their own place, or drives if it is a lot."""

    person: str
    action: Action
    point: Point
    time_s: int
    access_s: int = 0
    access_m: float = 0
    lot: str | None = None
    kerb_s: int = 0  # of the walk, as much as they would take to a car of their own


class Moment(NamedTuple):
    """A time among an event's fields."""

    time_s: int


class Car(NamedTuple):
    stops: Sequence[CarStop]
    metres: float
    path: Sequence[Point]
    returning: bool = False
    times_s: Sequence[int] = ()  # at each point of the path, in a simulation
    driving_s: int | None = None  # of a taxi, whose idle time costs nothing

    @property
    def driver(self) -> str:
        return self.stops[0].person


class Drive(NamedTuple):
    seconds: int
    metres: float


@dataclass(kw_only=True)
class Matching:
    """All keys are people's ids."""

    cars: Sequence[Car]
    alone: Mapping[tuple[str, bool], Drive]  # by whether it is the return
    reasons: dict[str, str] = field(default_factory=dict)
    values: Mapping[str, float] | None = None
    discounts: Mapping[str, float] | None = None  # Vickrey's
    payments: Mapping[str, float] | None = None
    shares: Mapping[tuple[str, bool], float] = field(default_factory=dict)  # of riders, each way
    figures: dict[str, float | bool] = field(default_factory=dict)


def walk_s(metres: float) -> int:
    return ceil(60 * metres / WALKING_M_PER_MIN)
