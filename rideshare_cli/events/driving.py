"""The kerbs of an event's sites, and the drives between them."""

from collections.abc import Iterable
from functools import cache
from math import isfinite

import numpy as np

from ..model.partial_map import PartialMap
from ..model.people.cars import DOORSTEP_M, Drive, Point, walk_s
from ..model.timetable.timetable import Floats
from ..model.travel import Matrices, as_points
from .passages import Passage, Site


class Driving:
    """It stands in for the map in a problem of tours, so that each drive is measured once."""

    def __init__(self, travel: PartialMap, sites: Iterable[Site]) -> None:
        self.travel = travel
        doors = list(dict.fromkeys(site.point for site in sites))
        kerbs = travel.kerbs(as_points(doors))
        spots = list(map(Point._make, kerbs.points.tolist()))
        self._kerbs = dict(zip(doors, spots, strict=True))
        self._walks_m = dict(zip(doors, kerbs.walk_m.tolist(), strict=True))
        self._streets = dict(zip(doors, kerbs.streets, strict=True))
        self._numbers = {spot: number for number, spot in enumerate(dict.fromkeys(spots))}
        self._seconds, self._metres = travel.matrices(as_points(list(self._numbers)))
        self._level_m = cache(self._step_free_m)

    def kerb(self, site: Site) -> Point:
        return self._kerbs[site.point]

    def street_of(self, site: Site) -> str:
        return self._streets[site.point]

    def walk_m(self, site: Site, passage: Passage) -> float:
        """To its kerb. Nothing where that is on the doorstep, and infinite where steps bar it."""
        if (metres := self._walks_m[site.point]) <= DOORSTEP_M:
            return 0
        return max(self._level_m(site.point), metres) if passage.guest.step_free else metres

    def measured_m(self, site: Site, passage: Passage) -> float:
        """Someone who drives gets to their own car somehow."""
        metres = self.walk_m(site, passage)
        return metres if isfinite(metres) else self._walks_m[site.point]

    def walk_s(self, site: Site, passage: Passage) -> int:
        return walk_s(self.measured_m(site, passage))

    def drive(self, start: Site, end: Site) -> Drive:
        pair = self._numbers[self._kerbs[start.point]], self._numbers[self._kerbs[end.point]]
        return Drive(self._seconds.item(pair), self._metres.item(pair))

    def matrices(self, points: Floats) -> Matrices:
        numbers = [self._numbers[Point(*point)] for point in points.tolist()]
        pairs = np.ix_(numbers, numbers)
        return self._seconds[pairs], self._metres[pairs]

    def _step_free_m(self, door: Point) -> float:
        return self.travel.walk(door, self._kerbs[door], step_free=True).metres
