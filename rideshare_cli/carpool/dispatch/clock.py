"""A live dispatcher's clock: real seconds from a first midnight, over dates and clock changes."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from ...model.people.cars import Person, When
from ...model.timetable.clock import DAY_S

#: A time with no date that is further in the past than this is tomorrow's.
STALE_S = 6 * 3600
_STRAGGLER_S = 3600  # by which a line from before midnight may come after it
_OUT_OF_ORDER_S = 300


@dataclass
class Clock:
    """Until it is given a date, every day has 24 hours."""

    zone: str | None = None  # None: this machine's
    start: int | None = None  # the Unix time of second 0
    counts_on: bool = False  # whether the input writes the small hours as 24:10

    def date_by(self, now_s: int, moment: datetime) -> None:
        """Takes the clock to stand less than a day before a moment, if it has no date yet."""
        if self.start is None:
            zone = ZoneInfo(self.zone) if self.zone else None
            local = moment.astimezone(zone) if moment.tzinfo else moment
            now = datetime.combine(local.date(), time()) + timedelta(seconds=now_s % DAY_S)
            now -= timedelta(days=now.time() > local.time())
            self.start = int(now.replace(tzinfo=zone).timestamp()) - now_s

    def local(self, time_s: int) -> datetime:
        return datetime.fromtimestamp((self.start or 0) + time_s, UTC).astimezone(self._zone)

    def midnight_s(self, time_s: int) -> int:
        """As the clock on the wall counts back to it."""
        local = self.local(time_s)
        return time_s - 3600 * local.hour - 60 * local.minute - local.second

    def wall_s(self, time_s: int) -> int:
        """As the clock on the wall counts from the first midnight."""
        days = (self.local(time_s).date() - self.local(0).date()).days
        return days * DAY_S + time_s - self.midnight_s(time_s)

    def from_wall_s(self, wall_s: int) -> int:
        return self._on(self.local(0).date(), wall_s, 0)

    def reading_s(self, when: When, now_s: int) -> int:
        """Of a line's own time."""
        if isinstance(when, datetime):
            self.date_by(now_s, when)
            return self.dated_s(when, now_s)
        self.counts_on |= when >= DAY_S
        return self._on(self._day_of(when, now_s, _STRAGGLER_S, STALE_S), when, now_s)

    def dated_s(self, moment: datetime, now_s: int) -> int:
        if moment.tzinfo:
            return int(moment.timestamp()) - (self.start or 0)
        # Of the two passes through an hour, it is the first unless that is over.
        first, second = (
            int(moment.replace(tzinfo=self._zone, fold=fold).timestamp()) - (self.start or 0)
            for fold in (0, 1)
        )
        return max(first, second) if first < now_s - _OUT_OF_ORDER_S else first

    def placed(self, person: Person, instants: dict[str, datetime], now_s: int) -> Person:
        """With their times on this clock. `instants` are the fields that were given with a zone."""
        times_s = [t for t in (person.earliest_s, person.start_s, person.latest_s) if t is not None]
        last_s = max(times_s, default=None)
        if person.day:
            ending = timedelta(seconds=DAY_S - 1 if last_s is None else min(last_s, DAY_S - 1))
            self.date_by(now_s, datetime.combine(person.day, time()) + ending)
        elif instants:
            self.date_by(now_s, max(instants.values()))
        self.counts_on |= not person.day and (person.earliest_s or 0) >= DAY_S
        stale_s = STALE_S if person.latest_s is not None else DAY_S // 2
        day = person.day or self.local(now_s).date()
        if not person.day and last_s is not None:
            day = self._day_of(last_s, now_s, 0, stale_s)
        person = person.on_clock(lambda time_s: self._on(day, time_s, now_s))
        if person.decide_by_s is not None and person.decide_by_s > person.deadline_s:
            person = replace(person, decide_by_s=person.decide_by_s - DAY_S)
        if person.day and not times_s and not instants:
            person = replace(person, earliest_s=max(self._on(day, 0, now_s), now_s))
        exact: dict[str, Any] = {name: self.dated_s(each, now_s) for name, each in instants.items()}
        return replace(person, **exact)

    def stamp(self, time_s: int) -> dict[str, str | int]:
        """The fields that give a time in an event."""
        local = self.local(time_s)
        if self.start is not None:
            return {
                "time": f"{local:%H:%M:%S}",
                "date": f"{local:%Y-%m-%d}",
                "at": local.isoformat(),
            }
        if self.counts_on:
            return {"time": f"{time_s // 3600:02}:{local:%M:%S}"}
        return {
            "time": f"{local:%H:%M:%S}",
            **({"day": time_s // DAY_S} if time_s >= DAY_S else {}),
        }

    @property
    def _zone(self) -> tzinfo | None:
        return UTC if self.start is None else ZoneInfo(self.zone) if self.zone else None

    def _day_of(self, seconds: int, now_s: int, yesterday_s: int, today_s: int) -> date:
        """The first day on which a time is not further in the past than is allowed."""
        today, day = self.local(now_s).date(), timedelta(days=1)
        allowed_s = today_s if seconds >= DAY_S and yesterday_s else yesterday_s
        if (
            today > self.local(0).date()
            and self._on(today - day, seconds, now_s) >= now_s - allowed_s
        ):
            return today - day
        return today if self._on(today, seconds, now_s) >= now_s - today_s else today + day

    def _on(self, day: date, seconds: int, now_s: int) -> int:
        return self.dated_s(datetime.combine(day, time()) + timedelta(seconds=seconds), now_s)
