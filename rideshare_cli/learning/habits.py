"""The usual value among times of day, and how far they spread."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..model.timetable.clock import DAY_S

_NEAR_S = 3600  # times further from the commonest belong to another habit
_SD_PER_MAD = 1.4826  # of a normal distribution
_LEAST_DIFFERENCE_S = 900
_STANDARD_ERRORS = 3.5  # by which a weekday must differ, as each has a chance to by luck


class Habit(NamedTuple):
    usual_s: int
    spread_s: int  # a standard deviation that odd days do not inflate
    by_weekday: Mapping[int, int]  # where it differs

    def on(self, weekday: int | None) -> int:
        return self.usual_s if weekday is None else self.by_weekday.get(weekday, self.usual_s)


def commonest_time_s(times_s: Sequence[int]) -> int:
    """Of the day, going round midnight."""
    of_day_s = np.asarray(times_s) % DAY_S
    apart_s = (of_day_s[:, None] - of_day_s + DAY_S // 2) % DAY_S - DAY_S // 2
    return int(of_day_s[np.maximum(_NEAR_S - abs(apart_s), 0).sum(axis=1).argmax()])


def habit_of(seen: Sequence[tuple[int, int]]) -> Habit:
    """From weekdays, each with seconds after its midnight."""
    weekdays, times_s = np.array(seen).T
    own = {day: times_s[weekdays == day] for day in np.unique(weekdays).tolist()}
    # Between two of one weekday, so that a Friday that differs adds nothing to it.
    steps_s = np.concatenate([abs(np.diff(each)) for each in own.values()])
    noise_s = _SD_PER_MAD * np.median(steps_s) / 2**0.5 if len(steps_s) else 0
    usual_s, by_weekday = _middle_s(times_s), {}
    for weekday, each in own.items():
        middle_s = _middle_s(each)
        least_s = max(_LEAST_DIFFERENCE_S, _STANDARD_ERRORS * 1.25 * noise_s / len(each) ** 0.5)
        agreeing = (abs(each - middle_s) < abs(middle_s - usual_s) / 2).sum()
        if abs(middle_s - usual_s) >= least_s and agreeing >= max(2, 0.7 * len(each)):
            by_weekday[weekday] = middle_s
    if len(others := times_s[~np.isin(weekdays, list(by_weekday))]):
        usual_s = _middle_s(others)
    off_s = times_s - [by_weekday.get(weekday, usual_s) for weekday in weekdays.tolist()]
    return Habit(usual_s, round(_SD_PER_MAD * np.median(abs(off_s))), by_weekday)


def _middle_s(times_s: Sequence[int]) -> int:
    """The median of early and late shifts together would be a time that they never leave at."""
    every = np.asarray(times_s)
    commonest_s = every[np.maximum(_NEAR_S - abs(every[:, None] - every), 0).sum(axis=1).argmax()]
    return int(np.median(every[abs(every - commonest_s) <= _NEAR_S]))
