"""How cars get about on the streets, and how people walk to them."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...model.people.cars import Drive, Point
from ...model.streets.graph import Feature, Streets
from ...model.streets.paths import Path, Walk
from ...model.streets.snapping import DOOR_REACH_M, Snapper, Spots
from ...model.timetable.timetable import Floats
from ...model.travel import Kerbs, Matrices, Route, StraightWalks, as_points, next_stop
from .driving import Driving, arc_seconds, whole_seconds
from .hierarchy import Hierarchy
from .walks import Walks

_BLOCK = 256  # rows of a matrix at a time, to spare memory
_FURTHEST_KERB_M = 3 * DOOR_REACH_M  # on foot
_STRAIGHT = StraightWalks()  # for walks off the map


class Roads:
    """Cars stop only in the largest part of the map that can be both entered and left."""

    def __init__(self, streets: Streets) -> None:
        self.streets, self._driving = streets, Driving(streets)
        self._can_stop = streets.can_stop & self._driving.links.connected(only_largest=True)
        if not self._can_stop.any():
            raise InputError(
                "The map has no road for cars that leads both to and from a place where they may "
                "stop. Give a larger extract, with highways."
            )
        self._kerbs = Snapper(streets, self._can_stop)

    def __reduce__(self) -> tuple[type["Roads"], tuple[Streets]]:
        """A contraction hierarchy cannot be sent, so each worker builds its own."""
        return Roads, (self.streets,)

    def on_road(self, points: Floats) -> Floats:
        return self._kerbs.snap(points).points

    def main_roads(self, points: Floats) -> Floats:
        return self._main_kerbs.snap(points).points

    def street(self, point: Point) -> str:
        return self.streets.name_of(self._kerbs.snap(as_points(point)).segment[0])

    def kerbs(self, points: Floats) -> Kerbs:
        spots, doors = self._kerbs.snap(points), self._walks.snap(points)
        kerbs, walk_m = spots.points, spots.gap_m
        # The nearest road may be behind a fence, or over a river, from the nearest path.
        if len(rest := np.flatnonzero(np.isfinite(doors.gap_m) & (doors.gap_m < walk_m - 0.01))):
            mouths = self._mouths
            nearest, metres = self._walks.nearest(
                points[rest], mouths, np.minimum(5 * walk_m[rest] + 500, _FURTHEST_KERB_M)
            )
            kerbs[rest[nearest >= 0]], walk_m[rest] = mouths[nearest[nearest >= 0]], metres
        names = map(self.streets.name_of, self._kerbs.snap(kerbs).segment)
        return Kerbs(kerbs, list(names), walk_m)

    def walks_m(
        self, origins: Floats, destinations: Floats, within_m: float, step_free: bool = False
    ) -> Floats:
        table = self._walks.table(origins, destinations, within_m, step_free)
        if (off_map := np.isnan(table)).any():
            table[off_map] = _STRAIGHT.walks_m(origins, destinations, within_m)[off_map]
        return table

    def walk(self, origin: Point, destination: Point, step_free: bool = False) -> Walk:
        found = self._walks.between(origin, destination, step_free)
        return found or _STRAIGHT.walk(origin, destination)

    def matrices(self, points: Floats) -> Matrices:
        places, numbers = np.unique(points, axis=0, return_inverse=True)
        spots, shape = self._kerbs.snap(places), (len(places), len(places))
        seconds, metres = np.empty(shape, np.int32), np.empty(shape, np.float32)
        for first in range(0, len(places), _BLOCK):
            rows = slice(first, first + _BLOCK)
            costs, metres[rows] = self._table(spots.only(rows), spots)
            seconds[rows] = whole_seconds(costs)
        pairs = np.ix_(numbers.ravel(), numbers.ravel())
        return seconds[pairs], metres[pairs]

    def route(self, origin: Point, destination: Point) -> Route:
        spots = self._kerbs.snap(as_points([origin, destination]))
        ends = spots.only([0]), spots.only([1])
        found = self._hierarchy and self._hierarchy.drive(*ends)
        cost, metres, path = found or self._search(*ends)
        drive = Drive(int(whole_seconds(np.array(cost))), float(np.float32(metres)))
        shape, streets = path.shape(self.streets), self.streets
        arc_ends_m = np.append(0, np.cumsum(streets.arc_metres[path.arcs] * path.shares))
        arc_ends_s = np.append(0, np.cumsum(arc_seconds(streets, path)))
        seconds = np.interp(shape.along_m, arc_ends_m, arc_ends_s).clip(0, drive.seconds)
        # A junction will do if the road before or after it does.
        before, after = (
            np.searchsorted(arc_ends_m[1:-1], shape.along_m + nudge_m) for nudge_m in (-0.01, 0.01)
        )
        can_stop = self._can_stop[path.arcs[before] // 2] | self._can_stop[path.arcs[after] // 2]
        seconds[0], can_stop[[0, -1]] = 0, True
        return Route(shape.points, seconds, can_stop, drive)

    def turning_point(self, route: Route, seconds: int) -> tuple[Point, int]:
        return next_stop(route, seconds)

    def _table(self, origins: Spots, destinations: Spots) -> tuple[Floats, Floats]:
        if self._hierarchy:
            costs, metres = self._hierarchy.table(origins, destinations)
        else:
            driving, count = self._driving, len(origins.segment)
            starts, ends = driving.starts(origins), driving.ends(destinations)
            found = driving.table(starts, ends, np.full(count, np.inf))
            costs, metres = np.full((2, count, ends.spots), np.inf)
            costs[found[:2]], metres[found[:2]] = found.costs, found.metres
        for one, other in np.argwhere(np.isinf(costs)).tolist():
            drive = self._search(origins.only([one]), destinations.only([other]))
            costs[one, other], metres[one, other] = drive[:2]
        return costs, metres

    def _search(self, origin: Spots, destination: Spots) -> tuple[float, float, Path]:
        found = self._driving.between(origin, destination)
        assert found, "every stopping place leads to every other"
        return found[0], found[1].total(self.streets.arc_metres), found[1]

    @cached_property
    def _hierarchy(self) -> Hierarchy | None:
        with suppress(ImportError):
            return Hierarchy(self._driving)
        return None

    @cached_property
    def _walks(self) -> Walks:
        return Walks(self.streets)

    @cached_property
    def _main_kerbs(self) -> Snapper:
        main = self._can_stop & self.streets.has(Feature.MAIN)
        return Snapper(self.streets, main) if main.any() else self._kerbs

    @cached_property
    def _mouths(self) -> Floats:
        """Where a way on which cars cannot stop meets one on which they can."""
        tails, can_stop = self.streets.tails, np.repeat(self._can_stop, 2)
        return self.streets.node_points[np.intersect1d(tails[can_stop], tails[~can_stop])]
