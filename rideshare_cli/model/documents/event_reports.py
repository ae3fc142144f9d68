"""What `plan_event` returns. docs/reference/event.md describes each field.

Times are ISO 8601 with the date and the offset. People are named by `id`, cars by their number.
"""

from typing import Any, Literal, NotRequired, TypedDict

from .reports import LegReport, PlaceReport, TicketReport

EVENT_FORMAT = 1
Direction = Literal["out", "back"]
DIRECTIONS: tuple[Direction, Direction] = ("out", "back")
Means = Literal[
    "walk",
    "public_transport",
    "drive",
    "ride",
    "park_and_ride",  # in their own car
    "lift_to_station",  # in another's car, at the home end
    "last_mile_lift",
    "last_mile_taxi",
]


class OccasionReport(TypedDict):
    name: str
    venue: PlaceReport
    timezone: str  # of the venue
    arrive_by: str
    leave_after: str | None  # None where only the way there is planned


class EventLegReport(LegReport):
    """`with` has those who are in the same vehicle, and where they get in and out."""

    driver: NotRequired[str]  # of a `car` leg, also in the driver's own
    car: NotRequired[int]  # of a `car` or `taxi` leg
    straight: NotRequired[bool]  # a drive that was measured with no map
    run_starts: NotRequired[str]  # which tells apart the runs of a `trip` that repeats


class AloneReport(TypedDict):
    """Their own best way, with no help from other guests."""

    means: Means
    duration_s: int
    wait_s: NotRequired[int]  # at the venue
    cost: float | None
    vehicle_km: float


class EventWayReport(TypedDict):
    status: Literal["planned", "stranded"]
    reason: NotRequired[str]
    remedy: NotRequired[str]
    ask: NotRequired[str]  # the driver whom the remedy means, for the organiser alone
    means: NotRequired[list[Means]]  # one, or one for each end
    departs: NotRequired[str]
    arrives: NotRequired[str]
    duration_s: NotRequired[int]
    legs: list[EventLegReport]
    earliest: str | None  # their window: from their door, and to the other end
    latest: str | None
    alone: AloneReport | None
    apart: NotRequired[str]  # why they do not travel with all of their companions


class PaymentReport(TypedDict):
    """Something that one person pays. A driver's riders' payments name them in `to`."""

    direction: Direction
    what: Literal["ticket", "lift", "taxi"]
    amount: float | None  # None where the timetable gives no price
    to: str | None  # the driver, or the guest who buys or books; None is the operator
    ticket: NotRequired[int]
    car: NotRequired[int]


class GuestReport(TypedDict):
    id: str  # distinct: their name, numbered if another has it too
    name: str
    email: NotRequired[str]
    phone: NotRequired[str]
    note: NotRequired[str]  # what they wrote about their needs, for the organiser alone
    home: PlaceReport
    car: bool
    must_drive: NotRequired[bool]
    max_detour: NotRequired[str]  # if they set their own
    seats: int  # spare
    passengers: int  # the people that their row stands for, themselves included
    companions: list[str]
    step_free: bool
    max_walk: float
    max_changes: int | None
    warning: NotRequired[str]  # to be told before they set out, such as that there is no way home
    out: EventWayReport
    back: EventWayReport | None
    payments: list[PaymentReport]
    receives: float  # from their riders
    cost: float  # all that they pay, and their own car's running, less what they receive


class EventStopReport(TypedDict):
    place: PlaceReport
    time: str  # when boarding or alighting starts
    pick_up: list[str]
    drop_off: list[str]
    street: NotRequired[str]
    parking: NotRequired[Literal["park", "collect"]]  # at a station


class EventCarReport(TypedDict):
    """One drive. Its first and last stops are where the driver starts and ends."""

    id: int
    mode: Literal["car", "taxi"]
    direction: Direction
    driver: str | None  # None for a taxi
    booked_by: NotRequired[str]  # of a taxi
    seats: int  # for passengers
    riders: list[str]
    km: float
    cost: float
    stops: list[EventStopReport]
    shape: str


class BoardingReport(TypedDict):
    ids: list[str]
    on: PlaceReport
    off: PlaceReport
    departs: str
    arrives: str


class ServiceReport(TypedDict):
    """A train, bus, tram or ferry that guests take."""

    direction: Direction
    mode: str
    line: str | None
    trip: str | None
    headsign: NotRequired[str]
    people: int
    boardings: list[BoardingReport]


class EventTicketReport(TicketReport):
    """A ticket to buy. `party` has ids, and `people` counts those whom their rows stand for."""

    id: int
    direction: Direction
    buyer: str
    people: int
    unpriced: NotRequired[bool]  # the timetable gives no price, so `price` and `share` are 0


class ColumnReport(TypedDict):
    heading: str
    understood_as: str | None  # None where it was not used


class TellReport(TypedDict):
    id: str
    name: str
    why: Literal["new", "changed", "stranded", "withdrawn"]
    what: list[str]  # sentences
    email: NotRequired[str]
    phone: NotRequired[str]


class EventSummary(TypedDict):
    people: int  # rows, like the next
    stranded: int  # either way
    cars: int  # guests' own that leave home
    vehicle_km: float  # of cars and taxis, both ways
    heads: int  # with those whom a row stands for
    taxis: int  # journeys to book
    by_means: dict[str, int]  # rows, on the way there
    alone_vehicle_km: float  # were each to go their own best way
    alone_stranded: int
    fares: float
    car_cost: float
    taxi_cost: float
    co2_kg: float  # of cars and taxis
    alone_co2_kg: float
    moved: NotRequired[int]  # with --keep: those who stay on the sheet, and whose way changes


class EventReport(TypedDict):
    format: int
    kind: Literal["event"]
    date: str
    event: OccasionReport
    settings: dict[str, Any]  # with `currency`, and `travel`: `store` or `straight-lines`
    summary: EventSummary
    columns: list[ColumnReport]
    notes: list[str]  # for the organiser, such as who signed up twice
    people: list[GuestReport]
    cars: list[EventCarReport]
    services: list[ServiceReport]
    tickets: list[EventTicketReport]
    tell: NotRequired[list[TellReport]]  # with --keep
