"""Cars on a map that does not reach everyone: a drive with an end off it is a straight line."""

import numpy as np

from .people.cars import Point
from .streets.paths import Walk
from .timetable.timetable import Bools, Floats
from .travel import Kerbs, Matrices, Route, StraightLines, Travel, apart_m, as_points, in_space

_OFF_THE_MAP_M = 1000  # from its nearest road


class PartialMap(StraightLines):
    def __init__(self, roads: Travel, speed_kmh: float) -> None:
        super().__init__(speed_kmh)
        self._roads, self.streets = roads, roads.streets

    def covers(self, points: Floats) -> Bools:
        if self.streets is None or not len(points):
            return np.zeros(len(points), bool)
        return apart_m(in_space(points), in_space(self._roads.on_road(points))) <= _OFF_THE_MAP_M

    def kerbs(self, points: Floats) -> Kerbs:
        """Where no path leads to a kerb, the walk to the nearest is straight."""
        spots, streets, walk_m = super().kerbs(points.copy())
        if len(inside := np.flatnonzero(self.covers(points))):
            spots[inside], names, walk_m[inside] = self._roads.kerbs(points[inside])
            for place, name in zip(inside.tolist(), names, strict=True):
                streets[place] = name
        if len(lost := np.flatnonzero(np.isinf(walk_m))):
            spots[lost] = self._roads.on_road(points[lost])
            walk_m[lost] = apart_m(in_space(points[lost]), in_space(spots[lost]))
        return Kerbs(spots, streets, walk_m)

    def walk(self, origin: Point, destination: Point, step_free: bool = False) -> Walk:
        return self._roads.walk(origin, destination, step_free)

    def walks_m(
        self, origins: Floats, destinations: Floats, within_m: float, step_free: bool = False
    ) -> Floats:
        return self._roads.walks_m(origins, destinations, within_m, step_free)

    def on_road(self, points: Floats) -> Floats:
        return np.where(self.covers(points)[:, None], self._roads.on_road(points), points)

    def main_roads(self, points: Floats) -> Floats:
        return np.where(self.covers(points)[:, None], self._roads.main_roads(points), points)

    def street(self, point: Point) -> str:
        return self._roads.street(point) if self.covers(as_points(point))[0] else ""

    def matrices(self, points: Floats) -> Matrices:
        if (inside := self.covers(points)).all():
            return self._roads.matrices(points)
        seconds, metres = super().matrices(points)
        if inside.any():
            pairs = np.ix_(inside, inside)
            seconds[pairs], metres[pairs] = self._roads.matrices(points[inside])
        return seconds, metres

    def route(self, origin: Point, destination: Point) -> Route:
        if self.covers(as_points([origin, destination])).all():
            return self._roads.route(origin, destination)
        return super().route(origin, destination)
