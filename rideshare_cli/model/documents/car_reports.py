"""A car plan as plain data, and its JSON. docs/reference/carpool-format.md describes it."""

from typing import Any, Literal, NotRequired, TypedDict

from ..people.cars import Action, Point, Role

CAR_FORMAT = 1
CAR_RULES = 2  # a plan with none was made before there were limits, real walks and shares
RoleTaken = Literal["driver", "rider", "unmatched"]


class PointReport(TypedDict):
    lat: float
    lon: float


def point_of(place: PointReport) -> Point:
    return Point(place["lat"], place["lon"])


class CarStopReport(PointReport):
    person: str
    action: Action
    time: str
    time_s: int
    access_s: int
    access_m: float
    kerb_s: NotRequired[int]
    payment: NotRequired[float]
    lot: NotRequired[str]
    street: NotRequired[str]


class CarReport(TypedDict):
    driver: str
    leg: Literal["out", "return"]
    km: float
    stops: list[CarStopReport]
    shape: str
    shape_times_s: NotRequired[list[int]]
    driving_s: NotRequired[int]


class WindowReport(TypedDict):
    earliest_s: int | None
    latest_s: int | None
    solo_duration_s: int | None
    solo_km: float | None


class RoleReport(WindowReport):
    """One of a person's trips."""

    role_taken: RoleTaken
    driver: str | None


class CostsReport(TypedDict):
    time_cost: float
    delay_cost: float
    missed_cost: float
    fuel_cost: float
    driving_cost: float


class WayReport(RoleReport):
    costs: NotRequired[CostsReport]  # where they are not those of the way out


class RowReport(TypedDict):
    """What a person asked for, beside their windows."""

    role: Role
    origin: PointReport
    destination: PointReport | None
    origin_name: NotRequired[str]
    destination_name: NotRequired[str]
    start_s: int | None
    car: NotRequired[bool]
    seats: int
    passengers: NotRequired[int]
    max_detour: NotRequired[str]
    max_ride: NotRequired[str]
    max_walk: float
    costs: CostsReport
    appointments_s: list[list[int]]


class PersonReport(RoleReport, RowReport):
    id: str
    reason: NotRequired[str]
    email: NotRequired[str]
    phone: NotRequired[str]
    back: NotRequired[WayReport]
    value: NotRequired[float]
    discount: NotRequired[float]
    payment: NotRequired[float]
    announced_s: NotRequired[int]
    cancelled_s: NotRequired[int]
    decide_by_s: NotRequired[int]
    promised_s: NotRequired[int]
    promised_pickup_s: NotRequired[int]
    price: NotRequired[float]
    settled_s: NotRequired[int]
    wait_s: NotRequired[int]
    delay_s: NotRequired[int]


class NoShowReport(TypedDict):
    ids: list[str]
    harm: float
    affected: list[str]


class CarSummary(TypedDict):
    people: int
    matched: int
    cars: int
    vehicle_km: float
    solo_vehicle_km: float
    cars_saved: int
    km_saved: float
    co2_saved_kg: float
    cars_used: NotRequired[int]
    cars_off_road: NotRequired[int]
    stranded: NotRequired[int]
    optimal: NotRequired[bool]
    feasible_pairs: NotRequired[int]
    bound: NotRequired[int]
    gap: NotRequired[float]
    value: NotRequired[float]
    greedy_value: NotRequired[float]
    solo_cost: NotRequired[float]
    balance: NotRequired[float]
    threshold: NotRequired[float]
    profit: NotRequired[float]
    cancelled: NotRequired[int]
    let_down: NotRequired[int]
    mean_wait_s: NotRequired[float]
    mean_delay_s: NotRequired[float]


class CarPlanReport(TypedDict):
    format: int
    rules: NotRequired[int]
    kind: Literal["match", "simulate"]
    settings: dict[str, Any]
    summary: CarSummary
    no_show: NotRequired[NoShowReport]
    people: list[PersonReport]
    cars: list[CarReport]
