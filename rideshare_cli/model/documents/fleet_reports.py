"""A fleet's plan as plain data, and its JSON. docs/reference/fleet.md describes it."""

from typing import Any, Literal, NotRequired, TypedDict

from .car_reports import CarReport, PointReport
from .sale_reports import SaleReport

FLEET_FORMAT = 1
Cause = Literal[
    "place", "times", "ride", "seats", "wheelchairs", "shift", "duty", "break", "busy", "other_way",
    "declined",
]  # fmt: skip


class RequestReport(TypedDict):
    id: str
    status: Literal["served", "left_out"]
    vehicle: NotRequired[str]
    pickup_s: NotRequired[int]
    dropoff_s: NotRequired[int]
    cause: NotRequired[Cause]
    reason: NotRequired[str]
    origin: PointReport
    destination: PointReport
    origin_name: NotRequired[str]
    destination_name: NotRequired[str]
    pickup_earliest_s: int | None
    pickup_latest_s: int | None
    dropoff_earliest_s: int | None
    dropoff_latest_s: int | None
    asked_pickup_s: NotRequired[int]
    asked_dropoff_s: NotRequired[int]
    promised_pickup_s: NotRequired[int]
    promised_vehicle: NotRequired[str]
    passengers: int
    wheelchairs: int
    max_ride: str
    boarding_s: int
    alighting_s: int
    solo_duration_s: int | None
    solo_km: float | None
    return_of: NotRequired[str]
    name: NotRequired[str]
    phone: NotRequired[str]
    notes: NotRequired[str]
    price: NotRequired[float]
    answer: NotRequired[str]


class VehicleReport(TypedDict):
    id: str
    depot: PointReport
    end: PointReport
    depot_name: NotRequired[str]
    end_name: NotRequired[str]
    driver_name: NotRequired[str]
    seats: int
    wheelchairs: int
    earliest_s: int | None
    latest_s: int | None
    max_duty_s: int | None
    break_s: NotRequired[int]
    break_earliest_s: NotRequired[int]
    break_latest_s: NotRequired[int]


class BreakReport(TypedDict):
    after_stop: int
    time: str
    time_s: int
    duration_s: int


class DriveReport(TypedDict):
    """From one stop to the next."""

    duration_s: int
    km: float
    points: int  # of the run's shape


class RunReport(CarReport):
    drives: list[DriveReport]
    breaks: list[BreakReport]


class FleetSummary(TypedDict):
    requests: int
    served: int
    vehicles: int
    vehicle_km: float
    passengers: int
    solo_km: float
    empty_km: float
    duty_s: int
    revenue: NotRequired[float]
    cost: NotRequired[float]
    profit: NotRequired[float]


class FleetReport(TypedDict):
    format: int
    kind: Literal["fleet"]
    date: str | None
    settings: dict[str, Any]
    summary: FleetSummary
    requests: list[RequestReport]
    vehicles: list[VehicleReport]
    cars: list[RunReport]
    sale: NotRequired[SaleReport]
