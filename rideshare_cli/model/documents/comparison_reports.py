"""What `compare_logs` returns. docs/reference/rehearsal.md describes each field."""

from typing import Any, Literal, TypedDict

COMPARISON_FORMAT = 1


class SideReport(TypedDict):
    time: str
    time_s: int
    vehicle: str


class PartingReport(TypedDict):
    """An event on which two logs differ. A side is None where its log lacks the event."""

    id: str
    event: str
    trip: str
    log: SideReport | None
    reference: SideReport | None


class PersonApart(TypedDict):
    id: str
    distance_min: float
    first_parting: PartingReport


class DistanceReport(TypedDict):
    log: str
    distance_min: float
    fidelity: float
    events: int
    same: int
    other_time: int
    other_vehicle: int
    only_in_log: int
    only_in_reference: int
    first_parting: PartingReport | None
    people: list[PersonApart]


class SetupReport(TypedDict):
    name: str
    live: int
    recorded: int
    simulated: int
    mean_level: float
    more_real_than: list[str]


class ComparisonSummary(TypedDict):
    """Over all the logs but the reference. None where only set-ups were given."""

    reference: str | None
    distance_min: float | None
    fidelity: float | None


class ComparisonReport(TypedDict):
    format: int
    kind: Literal["comparison"]
    settings: dict[str, Any]
    summary: ComparisonSummary
    notes: list[str]
    distances: list[DistanceReport]
    setups: list[SetupReport]
