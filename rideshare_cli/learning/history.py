"""One person's past, as stays at places and trips between them."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from ..model.learn_settings import LearnSettings
from ..model.timetable.clock import DAY_S
from .clocks import Trace
from .places import Place, places_of
from .stays import find_movements

WEEK_S = 7 * DAY_S
_DEAD_OF_NIGHT_S = 3 * 3600
_HALF_LIFE_S = 3 * WEEK_S  # of a stay's weight, so that a new home or job soon replaces the old


class History:
    """Trip n leads from stay n to stay n + 1. Habits are learnt from the recent stays."""

    def __init__(self, trace: Trace, settings: LearnSettings) -> None:
        self.trace, self.settings = trace, settings
        self.stays, self.trips = find_movements(
            trace.fixes, settings.stay_radius, 60 * settings.stay_time
        )
        self.reach_m = 2 * settings.stay_radius  # of a place
        self.ends_s = self.stays[-1].leaves_s
        self.starts_s = max(self.stays[0].arrives_s, self.ends_s - settings.weeks * WEEK_S)
        recent = [n for n, stay in enumerate(self.stays) if stay.leaves_s >= self.starts_s]
        found = places_of([self.stays[number] for number in recent], self.reach_m)
        #: Of the recent stays, by their numbers.
        self.places = dict(zip(recent, found, strict=True))

    @cached_property
    def home(self) -> Place:
        """Where most time is spent. The night would tell wrongly for those who work in it."""
        seconds: dict[Place, float] = defaultdict(float)
        for number, place in self.places.items():
            seconds[place] += self._weighed_s(number)
        return max(seconds, key=seconds.__getitem__)

    def weight(self, times_s: Iterable[int]) -> float:
        return sum(2.0 ** ((time_s - self.ends_s) / _HALF_LIFE_S) for time_s in times_s)

    def _weighed_s(self, number: int) -> float:
        """One stay counts for three days at most: it may be a holiday, or a phone in a drawer."""
        stay = self.stays[number]
        seconds = stay.leaves_s - stay.arrives_s
        if number and not (trip := self.trips[number - 1]).is_seen:
            gap_s = trip.ends_s - trip.starts_s
            if spans_night(self.trace.wall_s(trip.starts_s), gap_s):  # they woke up here
                seconds += gap_s
        return min(seconds, 3 * DAY_S) * self.weight([stay.leaves_s])


def spans_night(wall_s: int, seconds: int) -> bool:
    return (_DEAD_OF_NIGHT_S - wall_s) % DAY_S < seconds
