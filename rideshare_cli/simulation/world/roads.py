"""The roads that every run has, and the traffic on them in one run."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from math import exp, sqrt

import numpy as np

from ...model.people.cars import Point
from ...model.timetable.timetable import Floats
from ...model.travel import Route, Travel, apart_m, in_space
from ..core.agent import Activity
from ..core.engine import Engine
from ..itinerary import Halt, Leg

_CELL_M, _DEGREE_M = 250, 111_320
_SAMPLE_M = 50
_NOTICEABLE_S = 30  # the longest queue that a road could have, below which it is not followed
_QUICKEST = 0.8  # of a drive's time on clear roads

#: A stretch of road: a square of the map, and the quarter of the compass in which it is crossed.
Stretch = tuple[int, int, int]
_Ends = tuple[Point, Point]


class Roads:
    def __init__(self, travel: Travel, *, has_positions: bool = True) -> None:
        self.travel, self.has_positions = travel, has_positions
        self._routes: dict[_Ends, Route] = {}
        self._planned = Counter[_Ends]()
        self._stretches: dict[_Ends, list[tuple[float, Stretch]]] = {}

    def route(self, start: Point, end: Point) -> Route:
        if (start, end) not in self._routes:
            self._routes[start, end] = self.travel.route(start, end)
        return self._routes[start, end]

    def know(self, start: Point, end: Point, route: Route) -> None:
        """A way that the plan itself gives."""
        self._routes[start, end] = route

    def leg(self, start: Point, end: Point) -> Leg:
        return Leg(0, 0) if start == end else Leg(*self.route(start, end).drive)

    def expect(self, halts: Sequence[Halt]) -> None:
        """Call it for each planned tour, so that the roads that they share are known."""
        self._planned.update(pairwise(halt.point for halt in halts))

    def shared_stretches(self, ends: _Ends, headway_s: float) -> Iterable[tuple[float, Stretch]]:
        """Those on which a queue could form, each with the share of the drive that is before it."""
        users = self._users
        return (s for s in self._along(ends) if (users[s[1]] - 1) * headway_s >= _NOTICEABLE_S)

    @cached_property
    def _users(self) -> Counter[Stretch]:
        users = Counter[Stretch]()
        for ends, cars in self._planned.items():
            for _, stretch in self._along(ends):
                users[stretch] += cars
        return users

    def _along(self, ends: _Ends) -> list[tuple[float, Stretch]]:
        if ends not in self._stretches:
            is_drawn = self.has_positions and ends[0] != ends[1]
            self._stretches[ends] = _stretches(self.route(*ends)) if is_drawn else []
        return self._stretches[ends]


def _stretches(route: Route) -> list[tuple[float, Stretch]]:
    along_m = metres_along(route.points)
    if len(samples_m := np.arange(0, along_m[-1], _SAMPLE_M)) < 2:
        return []
    lats, lons = (np.interp(samples_m, along_m, column) for column in route.points.T)
    shares = np.interp(samples_m, along_m, route.seconds) / max(route.seconds[-1], 1)
    north, east = lats * _DEGREE_M, lons * _DEGREE_M * np.cos(np.radians(lats.round()))
    quarters = np.round(np.arctan2(np.diff(east), np.diff(north)) / (np.pi / 2)) % 4
    keys = np.column_stack([north[1:] // _CELL_M, east[1:] // _CELL_M, quarters]).astype(int)
    firsts = np.sort(np.unique(keys, axis=0, return_index=True)[1])
    return [
        (shares[n], (a, b, c)) for n, (a, b, c) in zip(firsts, keys[firsts].tolist(), strict=True)
    ]


def metres_along(points: Floats) -> Floats:
    places = in_space(points)
    return np.append(0, np.cumsum(apart_m(places[:-1], places[1:])))


class Traffic:
    """Half of the variance of a drive's time is the day's, and half its own.

    Each stretch of road lets one car through in a headway, so cars that come together queue.
    """

    def __init__(
        self,
        roads: Roads,
        engine: Engine,
        chance: np.random.Generator,
        spread: float,
        headway_s: float,
    ) -> None:
        self.roads, self._engine, self._chance = roads, engine, chance
        self._spread, self._headway_s = spread, headway_s
        self._day = chance.standard_normal()
        self._free_s: dict[Stretch, float] = {}
        self._booked: set[tuple[Stretch, int]] = set()

    def drive(self, start: Point, end: Point, clear_s: int) -> Activity[None]:
        seconds, left_s, queued_s = self._seconds(clear_s), self._engine.now_s, 0.0
        for share, stretch in self._ahead(start, end):
            yield round(reached_s := left_s + share * seconds + queued_s)
            queued_s += self._queue_s(stretch, reached_s)
        if (arrives_s := left_s + round(seconds + queued_s)) > self._engine.now_s:
            yield arrives_s

    def book(self, start: Point, end: Point, clear_s: int) -> int:
        """How long a drive that starts now takes, for a car that something else moves.

        It takes the first free turn at each stretch, among the cars that set out before it.
        """
        seconds, queued_s = self._seconds(clear_s), 0.0
        for share, stretch in self._ahead(start, end):
            turn = int((self._engine.now_s + share * seconds + queued_s) // self._headway_s)
            while (stretch, turn) in self._booked:
                turn, queued_s = turn + 1, queued_s + self._headway_s
            self._booked.add((stretch, turn))
        return round(seconds + queued_s)

    def _ahead(self, start: Point, end: Point) -> Iterable[tuple[float, Stretch]]:
        return self.roads.shared_stretches((start, end), self._headway_s) if self._headway_s else ()

    def _queue_s(self, stretch: Stretch, reached_s: float) -> float:
        enters_s = max(reached_s, self._free_s.get(stretch, reached_s))
        self._free_s[stretch] = enters_s + self._headway_s
        return enters_s - reached_s

    def _seconds(self, clear_s: int) -> float:
        if not (self._spread and clear_s):
            return clear_s
        score = (self._day + self._chance.standard_normal()) / sqrt(2)
        return clear_s * max(exp(self._spread * score), _QUICKEST)
