"""Time kept in hand for a late vehicle, by its line and the time of day at which it is due."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .clock import DAY_S
from .timetable import Calls, Ints, ServiceDay

ANY_LINE = ""
#: By a line's name, or ANY_LINE for the rest: seconds in each period.
ByLine = Mapping[str, Sequence[int]]


class Margins(NamedTuple):
    periods_s: Sequence[int]  # each lasts until the next, and the last until the first
    change_s: ByLine  # of the arriving vehicle, beyond the time that the change takes
    arrival_s: ByLine  # before a deadline

    def by_call(self, margins_s: ByLine, day: ServiceDay, calls: Calls) -> Ints:
        rows = [margins_s.get(each.line.name, margins_s[ANY_LINE]) for each in day.vehicles]
        table = np.array(rows, np.int64).reshape(len(rows), len(self.periods_s))
        periods = np.searchsorted(self.periods_s, calls.arrives_s % DAY_S, side="right") - 1
        return table[calls.vehicle, periods]
