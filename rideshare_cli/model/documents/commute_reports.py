"""What `learn_commutes` returns. docs/reference/learn.md describes each field."""

from typing import Any, Literal, NotRequired, TypedDict

from .car_reports import PointReport

COMMUTES_FORMAT = 1


class TermsReport(TypedDict, total=False):
    earliest: str
    preferred: str
    latest: str
    return_earliest: str
    return_latest: str
    time_cost: float
    delay_cost: float
    missed_cost: float
    return_time_cost: float
    return_delay_cost: float
    return_missed_cost: float


class DayTermsReport(TermsReport):
    day: str


class AppointmentReport(TypedDict):
    date: str
    start: str
    end: str
    place: NotRequired[PointReport]
    address: NotRequired[str]


class RateReport(TypedDict):
    cost: str
    time_of_day: NotRequired[str]
    days: NotRequired[str]
    kind: NotRequired[str]
    amount: float


class CommuterReport(TermsReport):
    id: str
    origin: PointReport
    destination: PointReport
    days: list[str]
    by_day: list[DayTermsReport]
    minutes: int
    return_minutes: int
    spread_min: int
    return_spread_min: int | None
    confidence: float
    sureness: Literal["high", "medium", "low"]
    days_expected: int
    days_kept: int
    notes: list[str]
    appointments: list[AppointmentReport]
    away: list[str]
    rates: list[RateReport]


class NoCommuteReport(TypedDict):
    id: str
    reason: str


class SeenTripReport(TypedDict):
    person: str
    start: str
    end: str


class CalendarReport(TypedDict):
    file: str
    person: str | None
    events: int
    appointments: int
    passed_over: dict[str, int]
    problems: list[str]


class LikelyReport(TypedDict):
    destination: PointReport
    label: str
    probability: float


class OutlookReport(TypedDict):
    id: str
    time: str
    origin: PointReport
    destinations: list[LikelyReport]


class LearntSummary(TypedDict):
    people: int
    commutes: int
    points: int
    trips: int


class CommutesReport(TypedDict):
    format: int
    kind: Literal["commutes"]
    settings: dict[str, Any]
    summary: LearntSummary
    people: list[CommuterReport]
    without_commute: list[NoCommuteReport]
    trips: list[SeenTripReport]
    calendars: list[CalendarReport]
    forecast: NotRequired[list[OutlookReport]]
