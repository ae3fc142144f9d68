"""Finds where someone stayed, and the trips between."""

from dataclasses import dataclass
from itertools import pairwise
from math import dist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.geo import on_sphere_m
from ..model.people.cars import Point
from ..model.traces import Fixes
from .halts import Halt, Spot, find_halts

_WALK_M_PER_S = 1.25
#: Seconds to get under way, and metres a second: on foot, in town, between towns and by air.
_MEANS = ((0, _WALK_M_PER_S), (300, 8), (1200, 22), (7200, 200))
_SLOWEST = 1.5  # times as long as a typical trip
_DOOR_M = 50  # from the middle of a stay, within which they have arrived
_COLD_START_M = 2000  # that someone may go before their device finds itself
_LOST_S = 3600  # of a gap that no trip explains, after which its time is unknown
_LOOP_HALTS = 4  # that tell a round trip from a wandering signal


@dataclass(repr=False)
class Stay:
    point: Point
    spot: Spot
    arrives_s: int
    leaves_s: int
    fixes: int


class Trip(NamedTuple):
    """From one stay to the next. An end that fell in a long gap is a guess, and is not timed."""

    starts_s: int
    ends_s: int
    is_start_timed: bool
    is_end_timed: bool
    is_seen: bool  # else all of it fell in such a gap
    path: NDArray[np.float64]  # spots


class Movements(NamedTuple):
    stays: list[Stay]
    trips: list[Trip]  # one fewer


def typical_s(metres: float) -> float:
    """From door to door, by the means that suits a straight line of this length."""
    return min(start_s + metres / speed for start_s, speed in _MEANS)


def find_movements(fixes: Fixes, radius_m: float, stay_s: float) -> Movements:
    """The trace's two ends count as stays, as a logger may run only while it moves."""
    is_sharp = fixes["accuracy_m"] <= max(2 * radius_m, np.median(fixes["accuracy_m"]))
    return _Finder(fixes.compress(is_sharp), radius_m, stay_s).movements()


class _Finder:
    def __init__(self, fixes: Fixes, radius_m: float, stay_s: float) -> None:
        self._fixes, self._radius_m, self._stay_s = fixes, radius_m, stay_s
        self._times_s: list[int] = fixes["time_s"].tolist()
        self._spots = on_sphere_m(np.column_stack([fixes["lon"], fixes["lat"]]))
        self._halts = find_halts(self._times_s, self._spots, radius_m)

    def movements(self) -> Movements:
        found = self._stays()
        stays, trips = [found[0]], list[Trip]()
        for before, after in pairwise(sorted(found)):
            stay, last = found[after], stays[-1]
            if self._is_trip(before, after, last, stay):
                trips.append(trip := self._trip(before, after, last, stay))
                last.leaves_s, stay.arrives_s = trip.starts_s, trip.ends_s
                stays.append(stay)
            else:  # one stay, which the signal or a walk across the site has split
                fuller = max(last, stay, key=lambda each: each.fixes)
                last.point, last.spot, last.fixes = fuller.point, fuller.spot, fuller.fixes
                last.leaves_s = stay.leaves_s
        return Movements(stays, trips)

    def _stays(self) -> dict[int, Stay]:
        """By their halts."""
        halts, times_s = self._halts, self._times_s
        long = {
            number: self._stay(halt)
            for number, halt in enumerate(halts)
            if times_s[halt.last] - times_s[halt.first] >= self._stay_s
        }
        dwelt = {n for n, stay in long.items() if stay.leaves_s - stay.arrives_s >= self._stay_s}
        chosen = dwelt | {0, len(halts) - 1}
        # Where the signal is lost, the time that the distance does not explain was spent there.
        for number, (halt, following) in enumerate(pairwise(halts)):
            if times_s[following.first] - times_s[halt.first] < min(self._stay_s, _LOST_S):
                continue
            if (idle_s := self._idle_s(halt, following)) <= 0 or {number, number + 1} & dwelt:
                continue
            if idle_s + times_s[halt.last] - times_s[halt.first] >= self._stay_s:
                chosen.add(number)
            if idle_s > _LOST_S and dist(halt.centre, following.centre) > 2 * _COLD_START_M:
                chosen.add(number + 1)
        return {number: long.get(number) or self._stay(halts[number]) for number in chosen}

    def _idle_s(self, halt: Halt, following: Halt) -> float:
        gap_s = self._times_s[following.first] - self._times_s[halt.last]
        return gap_s - _SLOWEST * typical_s(dist(halt.centre, following.centre))

    def _stay(self, halt: Halt) -> Stay:
        """Without the last steps to the door, and the first from it."""
        own = slice(halt.first, halt.last + 1)
        spots, times_s = self._spots[own], self._fixes["time_s"][own]
        middle = np.sort(spots, axis=0)[len(spots) // 2]
        apart_m = np.linalg.norm(spots - middle, axis=1)
        inside_s = times_s[apart_m <= max(_DOOR_M, 2 * np.sort(apart_m)[len(spots) // 2])]
        approach_s = 2 * self._radius_m / _WALK_M_PER_S
        arrives_s = inside_s[0] if inside_s[0] - times_s[0] <= approach_s else times_s[0]
        leaves_s = inside_s[-1] if times_s[-1] - inside_s[-1] <= approach_s else times_s[-1]
        nearest = self._fixes[own][apart_m.argmin()]
        point = Point(float(nearest["lat"]), float(nearest["lon"]))
        return Stay(point, middle.tolist(), int(arrives_s), int(leaves_s), len(spots))

    def _is_trip(self, before: int, after: int, origin: Stay, destination: Stay) -> bool:
        if dist(origin.spot, destination.spot) > 2 * self._radius_m:
            return True
        between = self._halts[before + 1 : after]
        reach_m = max((dist(origin.spot, halt.centre) for halt in between), default=0)
        return len(between) >= _LOOP_HALTS and reach_m > 2 * self._radius_m

    def _trip(self, before: int, after: int, origin: Stay, destination: Stay) -> Trip:
        halts = self._halts[before : after + 1]
        path = np.array([halt.centre for halt in halts])
        starts_s, ends_s = origin.leaves_s, destination.arrives_s
        if len(halts) == 2:
            idle_s = self._idle_s(*halts)
            if 0 < idle_s <= _LOST_S:
                starts_s, ends_s = starts_s + int(idle_s / 2), ends_s - int(idle_s / 2)
            is_timed = idle_s < self._stay_s
            return Trip(starts_s, ends_s, is_timed, is_timed, idle_s <= _LOST_S, path)
        out_s, is_start_timed = self._unseen(halts[0], halts[1], halts[2])
        in_s, is_end_timed = self._unseen(halts[-1], halts[-2], halts[-3])
        if out_s is not None:
            starts_s = max(starts_s, self._times_s[halts[1].first] - out_s)
        if in_s is not None:
            ends_s = min(ends_s, self._times_s[halts[-2].last] + in_s)
        return Trip(starts_s, ends_s, is_start_timed, is_end_timed, True, path)

    def _unseen(self, stay: Halt, near: Halt, far: Halt) -> tuple[int | None, bool]:
        """How long the end of a trip took, if a gap hides it, and whether that can be trusted."""
        metres, times_s = dist(stay.centre, near.centre), self._times_s
        earlier, later = sorted((stay, near))
        seconds = typical_s(metres)
        if metres <= _COLD_START_M:  # at the pace of the part that was seen
            first, last = sorted((near, far))
            seen_s = times_s[last.first] - times_s[first.first]
            pace = seen_s / max(dist(near.centre, far.centre), 1)
            seconds = min(seconds, metres * pace + _DOOR_M / _WALK_M_PER_S)
        if times_s[later.first] - times_s[earlier.last] <= _SLOWEST * seconds:
            return None, True
        return int(seconds), metres <= _COLD_START_M or self._idle_s(earlier, later) < self._stay_s
