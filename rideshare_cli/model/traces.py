"""What is known of a person before anything is learnt: fixes, appointments and examples.

None of these is ever written out, so none shows its contents in a traceback or a log.
"""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .people.cars import Point

#: One position from a device. The time is Unix time, and the offset that of the local clock.
FIX = np.dtype(
    [("time_s", "i8"), ("offset_s", "i4"), ("accuracy_m", "f4"), ("lat", "f8"), ("lon", "f8")]
)
Fixes = NDArray[np.void]
#: The offset of a time that was read from a local clock, so that it is not yet Unix time.
WALL_CLOCK = 10**6
#: No more than one fix is kept from each period of this length.
SLOT_S = 30
RATES = ("time_cost", "delay_cost", "missed_cost")


@dataclass(frozen=True, kw_only=True, repr=False)
class Appointment:
    """Its times are on the person's own clock."""

    start: datetime
    end: datetime
    title: str  # only to tell its kind by
    categories: tuple[str, ...]  # likewise
    traits: tuple[str, ...]  # likewise: tentative, meeting
    point: Point | None
    address: str


@dataclass(repr=False)
class Diary:
    appointments: list[Appointment] = field(default_factory=list)
    away: set[date] = field(default_factory=set)


class Example(NamedTuple):
    """What someone would pay to be spared some travel, delay and missed appointment."""

    person: str  # empty for everyone
    hours: tuple[float, float, float]  # in the order of RATES
    cost: float
    time_s: int | None = None
    weekday: int | None = None
    kind: str = ""
