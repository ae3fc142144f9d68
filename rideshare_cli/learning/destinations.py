"""Where someone is going, from where and when they set out, and the way that they have come."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from math import dist, pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.commutes import Commute, Destination, Outlook
from ..model.geo import on_sphere_m
from ..model.people.cars import Point
from ..model.timetable.clock import DAY_S
from ..model.traces import Diary
from .blurring import Veil
from .clocks import Trace
from .halts import Spot
from .history import History
from .stays import find_movements

_ALIKE_S = 5400  # the standard deviation of the times of trips that count as alike
_DOUBT = 1.5  # the trips that a broader estimate is worth, against a narrower one
_ON_ROUTE_M = 300
_AIM, _AIM_FROM_M = 4, 2000  # how straight people head for a place, once they have gone so far
_APPOINTMENT_S = 2 * 3600  # before one, in which they may be going to it
_APPOINTMENT_CHANCE = 0.7
_LEAST_CHANCE = 0.02


class _Start(NamedTuple):
    origin: Spot
    wall_s: int
    now: Spot
    point: Point  # of now


class _Past(NamedTuple):
    """A row a trip. The last number of a place stands for all that were visited only once."""

    origins: NDArray[np.int64]
    destinations: NDArray[np.int64]
    walls_s: NDArray[np.int64]
    paths: Sequence[NDArray[np.float64]]


class Forecaster:
    def __init__(self, history: History, commute: Commute | None, veil: Veil) -> None:
        self._history, self._veil, places = history, veil, history.places
        visits = Counter(places.values())
        self._places = [p for p in visits if visits[p] > 1 or p is history.home]
        self._spots = np.array([place.spot for place in self._places])
        self._shown = [(veil.private(place.point), "other") for place in self._places]
        for number, place in enumerate(self._places):
            if place is history.home:
                self._shown[number] = self._shown[number][0], "home"
            elif commute and place.point == commute.work:
                show = veil.private if commute.sleeps_there else veil.public
                self._shown[number] = show(commute.work), "work"
        numbers = {place: number for number, place in enumerate(self._places)}
        stays = np.array([numbers.get(place, len(numbers)) for place in places.values()], int)
        trips = [history.trips[number] for number in list(places)[:-1]]
        walls_s = np.array([history.trace.wall_s(trip.starts_s) for trip in trips], int)
        self._past = _Past(stays[:-1], stays[1:], walls_s, [trip.path for trip in trips])

    def outlook(self, begun: Trace, diary: Diary) -> Outlook:
        """`begun` ends with the start of a trip, which may be a single fix."""
        start, moment = self._start(begun), begun.moment(int(begun.fixes["time_s"][-1]))
        origin, here = self._place_at(start.origin), self._place_at(start.now)
        chances, spots, shown = self._prior(origin, start.wall_s), self._spots, list(self._shown)
        if goal := _next_appointment(diary, begun, start, self._history.reach_m):
            spot = on_sphere_m(np.array([goal[::-1]]))
            if (number := self._place_at(spot[0])) == len(shown):
                chances, spots = np.insert(chances, number, 0), np.vstack([spots, spot])
                shown.append((self._veil.public(goal), "appointment"))
            chances *= 1 - _APPOINTMENT_CHANCE
            chances[number] += _APPOINTMENT_CHANCE
        chances *= self._likelihoods(start, origin, spots)
        chances /= chances.sum()
        likely = [
            Destination(shown[number][0], shown[number][1], float(chances[number]))
            for number in np.argsort(-chances[:-1], kind="stable").tolist()
            if chances[number] >= _LEAST_CHANCE and not number == here == origin < len(self._shown)
        ]
        point = self._shown[here][0] if here < len(self._shown) else self._veil.private(start.point)
        return Outlook(begun.person, moment, point, likely)

    def _start(self, begun: Trace) -> _Start:
        settings = self._history.settings
        stays, trips = find_movements(begun.fixes, settings.stay_radius, 60 * settings.stay_time)
        last = stays[-1]
        if trips and last.leaves_s - last.arrives_s < 60 * settings.stay_time:
            return _Start(stays[-2].spot, begun.wall_s(trips[-1].starts_s), last.spot, last.point)
        return _Start(last.spot, begun.wall_s(last.leaves_s), last.spot, last.point)

    def _place_at(self, spot: Spot) -> int:
        apart_m = np.linalg.norm(self._spots - spot, axis=1)
        return int(apart_m.argmin()) if apart_m.min() <= self._history.reach_m else len(apart_m)

    def _prior(self, origin: int, wall_s: int) -> NDArray[np.float64]:
        """From all trips, then those from here, at this time, and on this weekday, in turn."""
        past, size = self._past, len(self._places) + 1
        apart_s = (past.walls_s - wall_s + DAY_S // 2) % DAY_S - DAY_S // 2
        weekdays, weekday = (past.walls_s // DAY_S + 3) % 7, (wall_s // DAY_S + 3) % 7
        from_here = past.origins == origin
        alike = from_here * np.exp(-((apart_s / _ALIKE_S) ** 2) / 2)
        alike *= (weekdays > 4) == (weekday > 4)
        chances = np.full(size, 1 / size)
        is_elsewhere = (past.destinations != origin) | (origin == size - 1)
        for weights in (is_elsewhere, from_here, alike, alike * (weekdays == weekday)):
            counts = np.bincount(past.destinations, weights, size)
            chances = (counts + _DOUBT * chances) / (counts.sum() + _DOUBT)
        return chances

    def _likelihoods(
        self, start: _Start, origin: int, spots: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """Of being here on the way to each place, against being here on the way to anywhere."""
        found, gone_m = np.ones(len(spots) + 1), dist(start.origin, start.now)
        if gone_m <= self._history.reach_m:
            return found
        before_m, after_m = (np.linalg.norm(spots - at, axis=1) for at in (start.origin, start.now))
        aim = _AIM * min(gone_m / _AIM_FROM_M, 1)
        found[:-1] = np.exp(aim * (before_m - after_m) / gone_m) / np.i0(aim)
        past, routes_around = self._past, pi * gone_m / _ON_ROUTE_M
        for number in range(len(self._places)):
            own = np.flatnonzero((past.origins == origin) & (past.destinations == number)).tolist()
            passing = sum(_from_path_m(past.paths[n], start.now) <= _ON_ROUTE_M for n in own)
            found[number] = (passing * routes_around + _DOUBT * found[number]) / (len(own) + _DOUBT)
        return found


def _next_appointment(diary: Diary, begun: Trace, start: _Start, reach_m: float) -> Point | None:
    now = begun.moment(int(begun.fixes["time_s"][-1])).replace(tzinfo=None)
    for each in diary.appointments:
        is_soon = timedelta(minutes=-15) <= each.start - now <= timedelta(seconds=_APPOINTMENT_S)
        if is_soon and each.point:
            is_away = dist(on_sphere_m(np.array([each.point[::-1]]))[0], start.origin) > reach_m
            return each.point if is_away else None
    return None


def _from_path_m(path: NDArray[np.float64], spot: Spot) -> float:
    starts, steps = path[:-1] - spot, np.diff(path, axis=0)
    along = -(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1)
    return float(np.linalg.norm(starts + along.clip(0, 1)[:, None] * steps, axis=1).min())
