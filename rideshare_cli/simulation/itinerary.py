"""What people and cars set out to do. Every kind of plan is turned into these."""

from dataclasses import dataclass
from typing import NamedTuple

from ..model.people.cars import Point
from ..model.people.trips import Needs

Address = int | str  # of an agent: the number of a traveller's trip, or a name
NOWHERE = -1


class Spot(NamedTuple):
    name: str
    lat: float | None = None
    lon: float | None = None

    @property
    def point(self) -> Point:
        return Point(self.lat or 0, self.lon or 0)


class Move(NamedTuple):
    """On foot, by bicycle, or in any other way that always takes as long."""

    mode: str
    start: Spot
    end: Spot
    seconds: int
    not_before_s: int | None = None


class Goal(NamedTuple):
    """Where a stretch by public transport ends."""

    station: int  # or door
    spot: Spot
    resume: int  # the place, among the trip's steps, of what follows
    due_s: int
    last_stop: int = NOWHERE  # from which the plan walks there, in the next field's time
    last_walk_s: int = 0


class Ride(NamedTuple):
    board: int  # calls of one vehicle
    alight: int
    goal: Goal
    change_s: int = 0  # from the last vehicle's arrival, with any walk
    change: int = NOWHERE  # its number, if the plan has one here
    stays_aboard: bool = False
    meets: tuple[int, ...] = ()  # trips that board here too, and are waited for


class FindWay(NamedTuple):
    """By public transport, from a station or a door."""

    station: int
    goal: Goal


class Seat(NamedTuple):
    """One trip's place in one car."""

    trip: int
    number: int = 0  # of the trip's lifts
    people: int = 1


class Lift(NamedTuple):
    seat: Seat
    driver: Address
    price: float = 0
    instead: tuple["Step", ...] | None = None  # of the rest of the trip, if the lift fails
    change: int = NOWHERE


class Leg(NamedTuple):
    """A car's drive between two halts, on clear roads."""

    seconds: int
    metres: float


class Halt(NamedTuple):
    spot: Spot
    point: Point
    time_s: int | None  # as planned; None in a tour that is made up on the day
    leg: Leg | None = None  # from the halt before; None to ask the roads
    holds: bool = False  # nothing happens here before its time
    dwell_s: int = 0
    pick_up: tuple[Seat, ...] = ()
    drop_off: tuple[Seat, ...] = ()


class Drive(NamedTuple):
    halts: tuple[Halt, ...]
    mode: str = "car"
    price: float = 0  # beyond the plan's


Step = Move | Ride | FindWay | Lift | Drive


@dataclass(slots=True, kw_only=True)
class Trip:
    person: str
    way: str = ""  # out or back, where they make both
    day: str = ""  # where the plan has several
    origin: Spot
    destination: Spot
    steps: tuple[Step, ...]
    leaves_s: int
    arrives_s: int
    arrives: str  # as the plan writes it
    latest_s: int | None = None
    people: int = 1
    party: str = ""  # the same for those who asked to be together
    needs: Needs = Needs()  # noqa: RUF009
    cost: float | None = None
    alone_cost: float | None = None
    alone_km: float | None = None
    back: int | None = None  # the number of their trip home
    own_way: tuple[Step, ...] | None = None  # back, if they drove there after all


class Change(NamedTuple):
    """One that the plan has."""

    at: Spot
    off: str  # the services, in words
    onto: str
    departs_s: int
    spare_s: int
