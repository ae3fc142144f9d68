"""One line of what a live dispatcher writes. docs/reference/dispatch.md describes each field."""

from typing import Literal, NotRequired, TypedDict

from ..people.cars import Action
from .car_reports import CarSummary, RoleTaken


class MomentReport(TypedDict):
    time: str
    date: NotRequired[str]
    at: NotRequired[str]
    day: NotRequired[int]


class SpotReport(TypedDict):
    lat: NotRequired[float]
    lon: NotRequired[float]
    street: NotRequired[str]
    place: NotRequired[str]  # of a matrix


class MeetingReport(SpotReport, MomentReport):
    walk_m: NotRequired[float]


class CallReport(MeetingReport):
    person: str
    action: Action


class _Numbered(MomentReport):
    seq: int


class AcceptedReport(_Numbered):
    event: Literal["accepted"]
    id: str
    answer_by: NotRequired[MomentReport]
    leave: NotRequired[MomentReport]


class RideReport(_Numbered):
    event: Literal["assigned", "retimed", "driver_cancelled"]
    rider: str
    driver: str
    pickup: MeetingReport
    dropoff: MeetingReport
    price: NotRequired[float]


class ItineraryReport(_Numbered):
    event: Literal["itinerary"]
    driver: str
    leave: NotRequired[MomentReport]
    stops: list[CallReport]
    heading: NotRequired[SpotReport]


class CancelledReport(_Numbered):
    event: Literal["cancelled"]
    id: str


class UnmatchedReport(_Numbered):
    event: Literal["unmatched"]
    id: str
    reason: str


class SettledReport(_Numbered):
    event: Literal["settled"]
    id: str
    discount: float
    payment: NotRequired[float]


class FinishedReport(_Numbered):
    event: Literal["finished"]
    id: str
    value: float
    payment: NotRequired[float]


class WarningReport(_Numbered):
    event: Literal["warning"]
    warning: str
    line: NotRequired[int]
    id: NotRequired[str]  # in a rehearsal, of someone who is not live


class ErrorReport(_Numbered):
    event: Literal["error"]
    error: str
    line: int


class OutcomeReport(TypedDict):
    id: str
    role_taken: RoleTaken
    driver: str | None
    value: float
    payment: NotRequired[float]


class SetupReport(TypedDict):
    live: int
    recorded: int
    simulated: int


class SummaryReport(CarSummary):
    event: Literal["summary"]
    outcomes: list[OutcomeReport]
    setup: NotRequired[SetupReport]  # of a rehearsal, like the next
    batch: NotRequired[bool]


DispatchEvent = (
    AcceptedReport | RideReport | ItineraryReport | CancelledReport | UnmatchedReport
    | SettledReport | FinishedReport | WarningReport | ErrorReport | SummaryReport
)  # fmt: skip
