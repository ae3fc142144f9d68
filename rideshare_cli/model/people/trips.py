"""What travellers ask for."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ..timetable.clock import DAY_S
from ..timetable.feed import FeedStop

NO_DEADLINE = 2**29
NO_STATION = -1
ANY_CHANGES = 1000
_CLOCKS_S = 4 * 3600  # by which a stop's clock may be behind the timetable's


class Delay(NamedTuple):
    """The most by which a journey may exceed the solo journey."""

    percent: float = 0
    seconds: int = 0

    def limit_s(self, solo_s: int) -> int:
        return min(solo_s + int(solo_s * self.percent / 100 + 1e-6) + self.seconds, NO_DEADLINE)

    def __str__(self) -> str:
        return f"{self.seconds / 60:.10g}min" if self.seconds else f"{self.percent:.10g}%"


@dataclass(frozen=True, slots=True)
class Trip:
    """A row of a trips table. Places are as typed, and times are seconds on the local clock."""

    id: str
    origin: str
    destination: str
    earliest_s: int | None = None
    latest_s: int | None = None
    day: date | None = None  # when the row names one
    max_delay: str = ""
    time_weight: float | None = None
    party: str = ""
    where: str = ""  # file and row, for messages
    max_changes: int | None = None
    max_walk_m: float | None = None
    step_free: bool = False
    companions: str = ""  # the `with` column, as typed

    @property
    def next_morning_s(self) -> int:
        return next_morning_s(self.earliest_s, self.latest_s)


def next_morning_s(earliest_s: int | None, latest_s: int | None) -> int:
    """How far into the next day a window on the local clock reaches, or 0."""
    if latest_s is None:
        return 2 * DAY_S if (earliest_s or 0) >= DAY_S else 0
    return latest_s + _CLOCKS_S if latest_s > DAY_S else 0


class Needs(NamedTuple):
    """What narrows the timetable for one traveller."""

    max_walk_m: float | None = None  # None is the plan's own
    step_free: bool = False
    today_only: bool = False  # no vehicle of the next service day


class Traveller(NamedTuple):
    """A trip placed on a day's timetable: its stations, and its window on that day's clock."""

    id: str
    origin: int
    destination: int
    earliest_s: int | None = None
    latest_s: int | None = None
    max_delay: Delay = Delay(25)
    time_weight: float = 0.5
    party: str = ""  # the same for all who are joined by `party` or `with`
    change_penalty_s: int = 300
    slack_s: int | None = 1800
    max_changes: int | None = None
    max_walk_m: float | None = None
    step_free: bool = False
    next_morning: bool = False  # their window runs into it, so they may use its vehicles
    own_limits: frozenset[str] = frozenset()  # the columns that their own row fills
    #: The part of their window that is left by `slack_s`, once that has been found.
    narrowed: tuple[int, int] | None = None
    margin_s: int = 0  # before `latest_s`, in case their last vehicle is late

    @property
    def ready_s(self) -> int:
        return self.narrowed[0] if self.narrowed else self.earliest_s or 0

    @property
    def deadline_s(self) -> int:
        if self.narrowed:
            return self.narrowed[1]
        return NO_DEADLINE if self.latest_s is None else self.latest_s - self.margin_s

    @property
    def most_changes(self) -> int:
        return ANY_CHANGES if self.max_changes is None else self.max_changes

    @property
    def needs(self) -> Needs:
        return Needs(self.max_walk_m, self.step_free, today_only=not self.next_morning)

    @property
    def leaves_near(self) -> bool:
        """They gave only a time to leave, and mean to leave about then."""
        return self.slack_s is not None and self.earliest_s is not None and self.latest_s is None

    @property
    def arrives_near(self) -> bool:
        return self.slack_s is not None and self.earliest_s is None and self.latest_s is not None


@dataclass(frozen=True, slots=True)
class PlacedTrip:
    """A trip whose places are known. Each is a station or a door, or else an unknown stop."""

    traveller: Traveller  # with NO_STATION for such a stop
    origin: int | FeedStop
    destination: int | FeedStop
    party: str  # as written
    joined_to: tuple[str, ...]  # ids
    problem: str = ""  # why the row is skipped

    @property
    def is_served(self) -> bool:
        return not self.problem and NO_STATION not in (
            self.traveller.origin,
            self.traveller.destination,
        )
