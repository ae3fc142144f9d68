"""Matches GTFS-Realtime trip updates to a day's timetable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from operator import itemgetter
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from ..timetable.clock import DAY_S, Clock
from ..timetable.network import Network
from ..timetable.timetable import Bools, Ints
from .records import Estimate, Mismatches, Snapshot, StopUpdate, TripUpdate
from .running import first_calls

_SMALL_HOURS = timedelta(hours=4)  # which belong to the day before


class Reported(NamedTuple):
    """What one day's files say, by call."""

    day: date
    is_known: Bools  # else the two delays are 0
    arrives_late_s: Ints
    departs_late_s: Ints
    served: Bools


def reported_days(
    network: Network, snapshots: Sequence[Snapshot], mismatches: Mismatches
) -> list[Reported]:
    """The timetable's own day, if any file is of that. Otherwise each day that they are of."""
    clock, days = network.day.clock, defaultdict(list)
    for snapshot in sorted(snapshots, key=lambda each: each.unix_time or 0):
        days[_day_of(snapshot, clock)].append(snapshot)
    for day in sorted(days):
        if day != clock.day and clock.day in days:
            mismatches.add("not used: the real-time files of another day", str(day))
            del days[day]
        elif day != clock.day:
            what = f"replayed on {clock.day}: the real-time files of another day"
            mismatches.add(what, str(day))
    matcher = _Matcher(network, mismatches)
    return [matcher.reported(day, days[day]) for day in sorted(days)]


def _day_of(snapshot: Snapshot, clock: Clock) -> date:
    named = [update.start_day for update in snapshot.updates if update.start_day]
    if clock.day in named or not (named or snapshot.unix_time):
        return clock.day
    if named:
        return max(sorted(set(named)), key=named.count)
    local = datetime.fromtimestamp(snapshot.unix_time or 0, ZoneInfo(clock.timezone or "UTC"))
    return (local - _SMALL_HOURS).date()


class _Matcher:
    def __init__(self, network: Network, mismatches: Mismatches) -> None:
        self._day, self._calls, self._mismatches = network.day, network.calls, mismatches
        self._firsts = first_calls(network.calls).tolist()
        self._by_code: dict[str, list[int]] = defaultdict(list)
        for number, vehicle in enumerate(network.day.vehicles):
            self._by_code[vehicle.code].append(number)

    def reported(self, day: date, snapshots: Sequence[Snapshot]) -> Reported:
        count = len(self._calls)
        late_s = np.zeros((2, count), np.int64)
        found = Reported(day, np.zeros(count, bool), late_s[0], late_s[1], np.ones(count, bool))
        zero = round(Clock(day, self._day.clock.timezone).local(0, "UTC").timestamp())
        for update in (update for snapshot in snapshots for update in snapshot.updates):
            if update.is_added:
                what = "not used: an update for an added trip"
                self._mismatches.add(what, update.trip)
            elif (vehicle := self._vehicle(update, day)) is None:
                what = "not used: an update whose trip is not in the day's timetable"
                self._mismatches.add(what, update.trip)
            else:
                self._apply(update, vehicle, zero, found)
        return found

    def _vehicle(self, update: TripUpdate, day: date) -> int | None:
        vehicles, offset = self._day.vehicles, ((update.start_day or day) - day).days
        named = [n for n in self._by_code.get(update.trip, ()) if vehicles[n].day == offset]
        if len(named) > 1:  # two feeds may use one id
            codes = {each.stop for each in update.stops}
            stops = self._day.stops
            named = [
                n for n in named if codes & {stops[s].code for s in vehicles[n].stops}
            ] or named
        if len(named) > 1 and update.start_s is not None:
            start_s = update.start_s + offset * DAY_S
            return min(named, key=lambda number: abs(vehicles[number].start_s - start_s))
        return named[0] if len(named) == 1 else None

    def _apply(self, update: TripUpdate, vehicle: int, zero: int, found: Reported) -> None:
        """A delay holds for later calls too, until another is given."""
        calls, first, end = self._calls, self._firsts[vehicle], self._firsts[vehicle + 1]
        if update.is_cancelled or not found.served[first:end].any():
            found.served[first:end] = not update.is_cancelled

        def from_on(call: int, arrives_late_s: int | None, departs_late_s: int) -> None:
            found.is_known[call:end] = arrives_late_s is not None
            found.arrives_late_s[call:end] = found.departs_late_s[call:end] = departs_late_s
            found.arrives_late_s[call] = arrives_late_s or 0

        if update.delay_s is not None:
            from_on(first, update.delay_s, update.delay_s)
        for call, each in (
            ()
            if update.is_cancelled
            else sorted(self._placed(update, first, end), key=itemgetter(0))
        ):
            found.served[call] = not each.is_skipped
            arrives = _late_s(each.arrival, zero + int(calls.arrives_s[call]))
            departs = _late_s(each.departure, zero + int(calls.departs_s[call]))
            if each.has_no_data:
                from_on(call, None, 0)
            elif arrives is not None:
                from_on(call, arrives, arrives if departs is None else departs)
            elif departs is not None:
                carried_s = min(int(found.arrives_late_s[call]), departs)
                from_on(call, carried_s if found.is_known[call] else departs, departs)

    def _placed(self, update: TripUpdate, first: int, end: int) -> Iterator[tuple[int, StopUpdate]]:
        codes = [self._day.stops[stop].code for stop in self._calls.stop[first:end].tolist()]
        start = 0 if any(each.sequence == 0 for each in update.stops) else 1
        after = 0
        for each in update.stops:
            counted = -1 if each.sequence is None else each.sequence - start
            places = [n for n, code in enumerate(codes) if code == each.stop]
            places = [n for n in places if n >= after] or places  # a loop calls twice
            if not each.stop and 0 <= counted < len(codes):
                what = "placed by counting calls: an update with no stop_id"
                self._mismatches.add(what, update.trip)
                places = [counted]
            if places:
                after = 1 + (counted if counted in places else places[0])
                yield first + after - 1, each
            else:
                what = "not used: an update for a stop at which its trip does not call"
                self._mismatches.add(what, f"{update.trip} at {each.stop or each.sequence}")


def _late_s(estimate: Estimate, due: int) -> int | None:
    """A time that is whole days out was given for the wrong date."""
    if estimate.unix_time is None:
        return estimate.delay_s
    return (estimate.unix_time - due + DAY_S // 2) % DAY_S - DAY_S // 2
