"""What the public functions return. Each is plain data, and is also the JSON that scripts get."""

from collections.abc import Iterable
from typing import Any, Literal, NotRequired, TypedDict

from ..money import is_saving

PLAN_FORMAT = 1
PLAN_RULES = 2  # a plan that names none was made under the first


class StationReport(TypedDict):
    id: str
    name: str
    lat: float | None
    lon: float | None


class PlaceReport(TypedDict):
    id: str
    name: str
    indicator: NotRequired[str]
    lat: float | None
    lon: float | None
    kind: NotRequired[str]  # of a trip's end that is not a station
    stations: NotRequired[list[StationReport]]  # of a town


Company = TypedDict(
    "Company",
    {
        "ids": list[str],
        "from": str,
        "to": str,
        "from_name": str,
        "to_name": str,
        "departs": NotRequired[str],
        "arrives": NotRequired[str],
    },
)
NextRide = TypedDict(
    "NextRide",
    {
        "mode": str,
        "line": str | None,
        "trip": str | None,
        "from": PlaceReport,
        "to": PlaceReport,
        "departs": str,
        "arrives": str,
        "stay_aboard": NotRequired[bool],
    },
)


class FallbackReport(TypedDict):
    """The soonest way on, for someone who misses a vehicle at a tight change."""

    rides: list[NextRide]
    arrives: str | None  # None where there is no way on
    chance: NotRequired[float]  # of needing it


LegReport = TypedDict(
    "LegReport",
    {
        "mode": str,
        "line": str | None,
        "trip": str | None,
        "operator": NotRequired[str],
        "headsign": NotRequired[str],
        "number": NotRequired[str],
        "stay_aboard": NotRequired[bool],
        "notes": NotRequired[list[str]],
        "from": PlaceReport,
        "to": PlaceReport,
        "departs": str,
        "arrives": str,
        "with": list[Company],
        "shape": NotRequired[str],
        "distance_m": NotRequired[int],
        "due": NotRequired[str],  # to depart, where it is running at another time
        "if_missed": NotRequired[FallbackReport],
    },
)


TicketReport = TypedDict(
    "TicketReport",
    {
        "kind": str,
        "party": list[str],
        "from": PlaceReport,
        "to": PlaceReport,
        "departs": str,
        "arrives": str,
        "price": float,
        "share": float,
    },
)


def share_saved(traveller: "TravellerReport") -> float:
    solo, cost = traveller["solo"], traveller["cost"]
    return 1 - cost / solo["cost"] if solo and solo["cost"] and cost is not None else 0


def priced_totals(travellers: "Iterable[TravellerReport]") -> tuple[float, float]:
    """The fares, and the fares alone, of those who have both."""
    pairs = [(each["cost"], each["solo"]["cost"]) for each in travellers if each["solo"]]
    priced = [(cost, alone) for cost, alone in pairs if cost is not None and alone is not None]
    return sum(cost for cost, _ in priced), sum(alone for _, alone in priced)


def saves(traveller: "TravellerReport") -> bool:
    solo, is_shared = traveller["solo"], traveller["status"] == "shared"
    return is_shared and solo is not None and is_saving(traveller["cost"], solo["cost"])


class SoloReport(TypedDict):
    duration_s: int
    cost: float | None
    legs: NotRequired[list[LegReport]]  # under a feed's fares, if they are not those taken
    changes: NotRequired[int]
    walk_s: NotRequired[int]


class MeetingReport(TypedDict):
    ids: list[str]
    at: PlaceReport
    departs: str


class PartyCost(TypedDict):
    """Each is more than alone, and may be negative."""

    duration_s: int
    cost: float | None
    changes: int


class TravellerReport(TypedDict):
    id: str
    group: int | None
    status: Literal["shared", "solo", "no_journey"]
    reason: NotRequired[str]
    origin: PlaceReport
    destination: PlaceReport
    earliest: str | None
    latest: str | None
    max_delay: str
    time_weight: float
    party: NotRequired[str]
    joined_to: NotRequired[list[str]]
    max_changes: NotRequired[int]
    max_walk: NotRequired[float]
    step_free: NotRequired[bool]
    own_limits: NotRequired[list[str]]
    meets: NotRequired[list[MeetingReport]]
    party_cost: NotRequired[PartyCost]
    apart: NotRequired[str]
    skipped: NotRequired[bool]
    duration_s: int | None
    cost: float | None
    unpriced: NotRequired[bool]  # the feed gives no price for their journey, or their solo one
    solo: SoloReport | None
    legs: list[LegReport]
    tickets: NotRequired[list[TicketReport]]


class GroupReport(TypedDict):
    id: int
    travellers: list[str]
    iterations: int
    relaxed_costs: NotRequired[list[float]]


class Summary(TypedDict):
    travellers: int
    planned: int
    sharing: int
    saving: NotRequired[int]
    only_riding_together: NotRequired[int]
    unpriced: NotRequired[int]
    cost_improvement: float
    prolongation: float
    planner_calls: int
    rerouted: NotRequired[int]
    settled: NotRequired[int]
    paper_cost_improvement: NotRequired[float]
    paper_prolongation: NotRequired[float]


class PlanReport(TypedDict):
    format: int
    rules: NotRequired[int]
    date: str
    settings: dict[str, Any]
    summary: Summary
    travellers: list[TravellerReport]
    groups: list[GroupReport]


class LoadedSource(TypedDict):
    name: str
    formats: list[str]
    journeys: int
    stops: int
    replaced: bool
    places: NotRequired[int]
    postcodes: NotRequired[int]
    streets: NotRequired[dict[str, int]]  # any of street_m, addresses, heights and docks


class NoteReport(TypedDict):
    what: str
    count: int
    where: list[str]


class ImportReport(TypedDict):
    store: str
    sources: list[LoadedSource]
    trips: int | None  # travellers' trips, where a table of them was among the files
    skipped: list[NoteReport]
    warnings: list[NoteReport]


class RemovalReport(TypedDict):
    removed: list[str]  # the sources' paths


class Period(TypedDict):
    first: str
    last: str | None  # None when open-ended


class AbsenceReport(TypedDict):
    reason: str  # never, not_started, ended, school_holidays, bank_holiday, weekday or left_out
    why: str
    next_date: str | None


class StoredSource(TypedDict):
    name: str
    path: str
    formats: list[str]
    imported_at: str
    places: NotRequired[int]
    postcodes: NotRequired[int]
    periods: list[Period]
    import_again: NotRequired[str]  # what that would add, where an earlier release read it
    no_service: NotRequired[AbsenceReport]  # on the date asked about


class InfoReport(TypedDict):
    store: str
    sources: list[StoredSource]
    periods: list[Period]
    trips: int
    date: NotRequired[str]
    journeys: NotRequired[int]
    connections: NotRequired[int]
    stops: NotRequired[int]
    stations: NotRequired[int]
    duplicates: NotRequired[int]


class StopReport(PlaceReport):
    locality: str
    station: str
    codes: list[str]
    source: str
    served: bool
    no_service: NotRequired[AbsenceReport]  # at its station, on the date asked about


class NamedPlaceReport(TypedDict):
    kind: str  # town, postcode, address, street, place or position
    name: str  # what to write for it
    lon: float | None
    lat: float | None
    stations: list[str]  # a town's
    note: str


class StopsReport(TypedDict):
    query: str
    matches: list[StopReport]
    more: int
    places: list[NamedPlaceReport]  # what else the text may mean
    problem: NotRequired[str]  # why there is neither


class PlannerReport(TypedDict):
    name: str
    description: str
    routes: bool
    form: str
    usable: bool
    detail: str  # where it was found, or how to get it


class PlannersReport(TypedDict):
    planners: list[PlannerReport]
    folder: str


class TripRow(TypedDict):
    id: str
    origin: str
    destination: str
    earliest: str | None
    latest: str | None
    date: NotRequired[str]


class DemandReport(TypedDict):
    date: str
    stored: bool
    least_km: float
    most_km: float | None
    outside_band: int  # draws that were passed over, like the next
    without_journey: int
    unknown_zones: list[str]
    unserved_zones: list[str]
    trips: list[TripRow]


class Difference(TypedDict):
    baseline: float
    mean: float
    difference: float
    ci_low: float | None  # the difference's 95% interval, given two repetitions or more
    ci_high: float | None
    clear: bool | None  # whether that leaves out zero


class Comparison(TypedDict):
    changes: dict[str, str | float]  # the factors that are not the baseline's
    same_trips: bool
    measures: dict[str, Difference]


class ExperimentReport(TypedDict):
    runs: int
    reused: int  # from an earlier start, or from another cell that comes to the same
    files: list[str]
    cells: list[dict[str, Any]]  # each one's factors, and the mean of each measure
    comparisons: list[Comparison]  # of each other cell with the first, which is the baseline
    conclusions: list[str]


class Breach(TypedDict):
    promise: int  # 1 to 10, or 0 where the plan's own figures are wrong
    name: NotRequired[str]  # of the promise, where a kind of plan has promises of its own
    traveller: str | None
    what: str


class VerifyReport(TypedDict):
    checked: int
    noun: NotRequired[str]  # what is checked, where that is not a traveller
    unchecked: list[str]  # promises that this plan does not make
    breaches: list[Breach]
