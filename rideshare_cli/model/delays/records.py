"""What files say of delays, before they are matched to a timetable."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

_EXAMPLES = 5


class Observation(NamedTuple):
    """One row of a table. With nothing but its delay and weight, it is part of a distribution."""

    delay_s: int | None  # None where the vehicle was cancelled
    weight: float = 1
    trip: str = ""
    line: str = ""
    stop: str = ""
    day: date | None = None
    time_s: int | None = None  # when it was due, on the local clock

    @property
    def is_bare(self) -> bool:
        return not (self.trip or self.line or self.stop or self.day) and self.time_s is None


class Estimate(NamedTuple):
    """Of an arrival or a departure. The time counts for more than the delay."""

    unix_time: int | None = None
    delay_s: int | None = None


class StopUpdate(NamedTuple):
    stop: str
    sequence: int | None
    arrival: Estimate = Estimate()
    departure: Estimate = Estimate()
    is_skipped: bool = False
    has_no_data: bool = False


class TripUpdate(NamedTuple):
    trip: str
    stops: Sequence[StopUpdate] = ()
    start_day: date | None = None
    start_s: int | None = None  # tells apart the runs of a frequency
    delay_s: int | None = None
    is_cancelled: bool = False
    is_added: bool = False


class Snapshot(NamedTuple):
    """One GTFS-Realtime file."""

    unix_time: int | None
    updates: Sequence[TripUpdate]


class Mismatch(NamedTuple):
    what: str
    times: int
    examples: list[str]


class Mismatches:
    """Counts what could not be used as it stood."""

    def __init__(self) -> None:
        self._found: dict[str, list[str]] = defaultdict(list)

    def add(self, what: str, example: str) -> None:
        self._found[what].append(example)

    def listed(self) -> list[Mismatch]:
        return [
            Mismatch(what, len(every), list(dict.fromkeys(filter(None, every)))[:_EXAMPLES])
            for what, every in self._found.items()
        ]


@dataclass
class DelayRecords:
    observations: list[Observation] = field(default_factory=list)
    snapshots: list[Snapshot] = field(default_factory=list)
    set_aside: list[Mismatch] = field(default_factory=list)  # or mended, in reading

    @property
    def is_distribution(self) -> bool:
        return bool(self.observations) and all(each.is_bare for each in self.observations)
