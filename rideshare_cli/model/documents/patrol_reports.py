"""What `plan_patrols` returns. docs/reference/patrol.md describes each field."""

from typing import Any, Literal, TypedDict

from .reports import LegReport, PlaceReport

PATROL_FORMAT = 1


class StayReport(TypedDict):
    at: PlaceReport
    starts: str
    ends: str


class TeamReport(TypedDict):
    id: str
    starts: str
    ends: str
    legs: list[LegReport]
    checks: list[StayReport]
    breaks: list[StayReport]


class PatrolDayReport(TypedDict):
    day: int
    date: str | None
    roster: int
    teams: list[TeamReport]


class RunReport(TypedDict):
    trip: str
    starts_s: int


class DutyReport(TypedDict):
    """A ride is a place in `runs`, and those of two of its calls.

    A stay is a place in `stops`, and its first and last second.
    """

    starts_s: int
    rides: list[list[int]]
    checks: list[list[int]]
    breaks: list[list[int]]


class RosterReport(TypedDict):
    chance: float
    duties: list[DutyReport]


class RidersReport(TypedDict):
    count: int
    fare: float
    checked: float
    rides: list[list[int]]


LinkReport = TypedDict(
    "LinkReport",
    {"from": PlaceReport, "to": PlaceReport, "riders": int, "teams": float, "paid": float},
)


class CurveReport(TypedDict):
    teams: int
    revenue_share: float
    random_share: float


class PatrolSummary(TypedDict):
    revenue_share: float
    bound: float
    random_share: float
    random_rule: str
    riders: int
    left_out: int
    fares: float
    revenue: float
    paying_share: float
    rosters: int


class PatrolReport(TypedDict):
    format: int
    kind: Literal["patrol"]
    date: str
    settings: dict[str, Any]
    base: PlaceReport
    summary: PatrolSummary
    days: list[PatrolDayReport]
    curve: list[CurveReport]
    coverage: list[LinkReport]
    runs: list[RunReport]
    stops: list[PlaceReport]
    mix: list[RosterReport]
    riders: list[RidersReport]
