"""A dial-a-ride service's requests, vehicles and runs. Times are seconds after midnight."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from .cars import NO_LIMIT_S, Action, Limit, Point


class Window(NamedTuple):
    """When something may start."""

    earliest_s: int | None = None
    latest_s: int | None = None

    @property
    def opens_s(self) -> int:
        return self.earliest_s or 0

    @property
    def closes_s(self) -> int:
        return NO_LIMIT_S if self.latest_s is None else self.latest_s


ANY_TIME = Window()


@dataclass(frozen=True, kw_only=True)
class Request:
    """One booking, one way."""

    id: str
    origin: Point
    destination: Point
    origin_name: str = ""  # as it was written, unless that was a position
    destination_name: str = ""
    pickup: Window = ANY_TIME
    dropoff: Window = ANY_TIME
    asked_pickup_s: int | None = None  # of a booking with one time, it is one of these two
    asked_dropoff_s: int | None = None
    passengers: int = 1
    wheelchairs: int = 0  # of the passengers, those who need a wheelchair place and no seat
    max_ride: Limit | None = None
    boarding_s: int = 0
    alighting_s: int = 0
    return_of: str = ""  # the id of the way out. Both ways are served, or neither
    name: str = ""
    phone: str = ""
    notes: str = ""
    day: date | None = None


class Break(NamedTuple):
    """It is taken with nobody aboard, wherever the vehicle has last stopped."""

    window: Window
    seconds: int


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    id: str
    depot: Point
    end: Point  # where it finishes
    depot_name: str = ""
    end_name: str = ""
    seats: int
    wheelchairs: int = 0  # places, beside the seats
    shift: Window = ANY_TIME  # the earliest that it leaves, and the latest that it is back
    max_duty_s: int | None = None
    rest: Break | None = None
    driver: str = ""


class Promise(NamedTuple):
    """What a passenger has been told."""

    vehicle: str
    pickup_s: int


class RunStop(NamedTuple):
    who: str  # a request's id, or at the start and the end the vehicle's
    action: Action
    point: Point
    time_s: int
    walk_m: float = 0  # between here and the door


class TakenBreak(NamedTuple):
    after: int  # the place of a stop in the run
    time_s: int
    seconds: int


class Run(NamedTuple):
    """One vehicle's day."""

    vehicle: Vehicle
    stops: Sequence[RunStop]
    metres: float
    driving_s: int
    rest: TakenBreak | None = None

    @property
    def served(self) -> list[str]:
        return [stop.who for stop in self.stops if stop.action == "pickup"]
