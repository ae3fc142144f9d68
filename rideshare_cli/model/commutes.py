"""What is learnt of a person. Times are seconds after the midnight before they set out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from .people.cars import Point


class Hours(NamedTuple):
    earliest_s: int
    preferred_s: int
    latest_s: int
    return_earliest_s: int | None = None
    return_latest_s: int | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Commute:
    home: Point
    work: Point
    weekdays: tuple[int, ...]
    hours: Mapping[int | None, Hours]  # the usual ones under None, and any weekday's own
    out_s: int  # from door to door
    back_s: int
    spread_s: int
    return_spread_s: int | None
    days_expected: int  # of their usual weekdays, in the trace
    days_kept: int  # of those, on which they went at about the usual time
    sleeps_there: bool
    has_lapsed: bool  # by the end of the trace
    doubts: Sequence[str]

    @property
    def confidence(self) -> float:
        """The chance that the next usual day is kept too, by Laplace's rule."""
        return (self.days_kept + 1) / (self.days_expected + 2)

    def hours_on(self, weekday: int | None) -> Hours:
        return self.hours.get(weekday, self.hours[None])


class Booking(NamedTuple):
    """An appointment, with nothing left that says what it is."""

    day: date
    start_s: int
    end_s: int
    point: Point | None
    address: str


class Rate(NamedTuple):
    """An hour's cost. Each condition is empty where it makes no difference."""

    name: str  # in RATES
    time_of_day: str
    days: str
    kind: str
    amount: float


class Terms(NamedTuple):
    """What one day's row of a table of people holds. A cost that was not learnt is left out."""

    hours: Hours
    costs: Mapping[str, float]  # by column


@dataclass(kw_only=True, repr=False)
class Commuter:
    """Their places are as they may be shown."""

    id: str
    commute: Commute
    #: The usual ones under None; then each usual weekday's, and those of dates with appointments.
    terms: dict[int | date | None, Terms]
    bookings: list[Booking] = field(default_factory=list)
    away: list[date] = field(default_factory=list)
    rates: list[Rate] = field(default_factory=list)
    elsewhere: list[date] = field(default_factory=list)  # a trip meets an appointment off the site


class Destination(NamedTuple):
    point: Point
    label: str  # home, work, appointment or other
    probability: float


class Outlook(NamedTuple):
    """Where someone is, and where they may be going, likeliest first."""

    person: str
    moment: datetime
    point: Point
    destinations: Sequence[Destination]
