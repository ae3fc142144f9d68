"""When an event's guests must be there, and when they leave."""

from datetime import date
from typing import NamedTuple

from ..timetable.clock import DAY_S
from .guests import Guest, When

_NIGHT_S = 4 * 3600  # until which a time belongs to the evening before's service day
_OVERNIGHT_S = 6 * 3600  # until which a time with no date may be the next morning's


class Times(NamedTuple):
    """Seconds on the local clock, from the midnight that starts the event's date."""

    earliest_s: int | None
    arrive_s: int
    leave_s: int | None
    home_s: int | None

    @classmethod
    def usual(cls, day: date, arrive_by: When, leave_after: When | None) -> "Times":
        arrive_s = _since(day, arrive_by)
        return cls(None, arrive_s, leave_after and _after(day, leave_after, arrive_s), None)

    def of(self, guest: Guest, day: date) -> "Times":
        """A time of their own to leave is on the event's last day, unless it has a date."""
        arrive_s = _since(day, guest.arrive_by) if guest.arrive_by else self.arrive_s
        leave_s = self.leave_s if guest.goes_back else None
        if guest.leave_after and guest.goes_back:
            last_day_s = DAY_S * max(((leave_s or 0) - _OVERNIGHT_S) // DAY_S, 0)
            start_s = last_day_s + _OVERNIGHT_S if last_day_s else arrive_s
            leave_s = _after(day, guest.leave_after, start_s)
        home_s = None if leave_s is None else guest.home_by and _after(day, guest.home_by, leave_s)
        return Times(guest.earliest and _since(day, guest.earliest), arrive_s, leave_s, home_s)

    def problem(self, usual: "Times") -> str:
        if self.earliest_s is not None and self.earliest_s > self.arrive_s:
            return "they set out after they must be there"
        if self.leave_s is not None and self.leave_s < self.arrive_s:
            return "they leave before they arrive. Write 22:00 for the evening, or add the date"
        if self.leave_s is not None and self.home_s is not None and self.home_s < self.leave_s:
            return "they must be home before they leave. Give them a time of their own to leave"
        first_s, last_s = usual.arrive_s - 2 * DAY_S, (usual.leave_s or usual.arrive_s) + 7 * DAY_S
        if not first_s <= self.arrive_s <= (self.leave_s or self.arrive_s) <= last_s:
            return "their own times are days from the event's. Check the dates"
        return ""


def service_day(time_s: int) -> int:
    """In days from the event's date."""
    return (time_s - _NIGHT_S) // DAY_S


def _since(day: date, when: When) -> int:
    return when[0] + DAY_S * ((when[1] or day) - day).days


def _after(day: date, when: When, start_s: int) -> int:
    """With no date it is on the day of the start, or in the small hours that follow."""
    if when[1] or when[0] >= DAY_S > start_s - DAY_S:
        return _since(day, when)
    time_s = when[0] + start_s // DAY_S * DAY_S
    return time_s + DAY_S * (time_s < start_s and when[0] <= _OVERNIGHT_S)
