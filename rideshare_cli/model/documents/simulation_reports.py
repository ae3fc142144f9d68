"""What `simulate_plan` returns. docs/reference/simulate.md describes each field.

A chance is a share of the runs. An interval is a 95% one, as its two ends.
"""

from typing import Any, Literal, NotRequired, TypedDict

from .logs import LoggedEvent

SIMULATION_FORMAT = 1
Interval = list[float]


class Chances(TypedDict):
    on_time: float
    late: float
    stranded: float
    no_show: float
    missed_change: float
    cancelled: float
    left_behind: float
    lost_companion: float
    lost_lift: float
    broken_ticket: float


CHANCES = tuple(Chances.__annotations__)


class SimulatedTrip(Chances):
    """Times are written as the plan writes them. A percentile among the stranded is None."""

    origin: str
    destination: str
    planned_arrival: str
    deadline: str
    median_arrival: str | None
    p90_arrival: str | None
    median_late_s: int | None  # after the planned arrival, like the next
    p90_late_s: int | None
    planned_cost: float | None
    cost: float | None  # the mean, of the runs in which they arrive
    intervals: dict[str, list[float | None]]
    way: NotRequired[str]
    day: NotRequired[str]


class SimulatedPerson(SimulatedTrip):
    """Their times are those of their first trip, and their costs those of all."""

    id: str
    trips: NotRequired[list[SimulatedTrip]]


class FigureReport(TypedDict):
    name: str
    label: str
    unit: str  # count, share, km or money
    planned: float | None
    mean: float
    interval: Interval


class SimulationSummary(Chances):
    runs: int
    people: int
    median_late_s: int | None
    p90_late_s: int | None
    planned_saving: NotRequired[float]  # shares of the fares alone
    saving: NotRequired[float]
    intervals: dict[str, Interval]
    figures: list[FigureReport]


class ChangeReport(TypedDict):
    at: str
    off: str
    onto: str
    departs: str  # HH:MM
    spare_s: int
    people: int
    fails: float
    interval: Interval


class LoadReport(TypedDict):
    """Of the plan's people in one vehicle journey, where it is fullest."""

    trip: str
    service: str
    departs: str  # HH:MM, from its first stop
    planned: int
    mean: float
    most: int
    full: float  # the chance that it leaves someone behind


class MismatchReport(TypedDict):
    what: str
    count: int
    examples: list[str]


class LeftOutReport(TypedDict):
    id: str
    reason: str


class TrackReport(TypedDict):
    """A vehicle's movement in the logged run."""

    vehicle: str
    shape: str
    times_s: list[int]  # one for each point
    loads: list[list[int]]  # a time, and the riders from then on


class SimulationReport(TypedDict):
    format: int
    kind: Literal["simulation"]
    of: str  # the kind of plan
    date: str | None
    settings: dict[str, Any]
    summary: SimulationSummary
    notes: list[str]
    mismatches: list[MismatchReport]
    people: list[SimulatedPerson]
    left_out: list[LeftOutReport]
    changes: list[ChangeReport]
    loads: list[LoadReport]
    log: NotRequired[list[LoggedEvent]]
    tracks: NotRequired[list[TrackReport]]
