"""The kerbs of an event's sites, and the drives between them."""

from collections.abc import Iterable
from functools import cache
from math import isfinite

import numpy as np

from ..carpool.kerbs import nearest_kerbs
from ..model.partial_map import PartialMap
from ..model.people.cars import DOORSTEP_M, Drive, Point, walk_s
from ..model.timetable.timetable import Floats
from ..model.travel import Matrices, as_points
from .passages import Passage, Site


class Driving:
    """It stands in for the map in a problem of tours, so that each drive is measured once."""

    def __init__(self, travel: PartialMap, sites: Iterable[Site]) -> None:
        self.travel, own = travel, list(dict.fromkeys(sites))
        nearest = nearest_kerbs(travel, (site.point for site in own))
        self._kerbs = {site: site.kerb or nearest[site.point] for site in own}
        points = dict.fromkeys(kerb.point for kerb in self._kerbs.values())
        self._places = {point: number for number, point in enumerate(points)}
        self._numbers = {site: self._places[kerb.point] for site, kerb in self._kerbs.items()}
        self._seconds, self._metres = travel.matrices(as_points(list(points)))
        self._level_m, self._street = cache(self._step_free_m), cache(travel.street)

    def kerb(self, site: Site) -> Point:
        return self._kerbs[site].point

    def street_of(self, site: Site) -> str:
        return self._street(self.kerb(site))

    def walk_m(self, site: Site, passage: Passage) -> float:
        """To its kerb. Nothing where that is on the doorstep, and infinite where steps bar it."""
        if (metres := self._kerbs[site].walk_m) <= DOORSTEP_M and not site.kerb:
            return 0
        return max(self._level_m(site) if passage.guest.step_free else 1, metres)

    def measured_m(self, site: Site, passage: Passage) -> float:
        """Someone who drives gets to their own car somehow."""
        metres = self.walk_m(site, passage)
        return metres if isfinite(metres) else self._kerbs[site].walk_m

    def walk_s(self, site: Site, passage: Passage) -> int:
        return walk_s(self.measured_m(site, passage))

    def drive(self, start: Site, end: Site) -> Drive:
        pair = self._numbers[start], self._numbers[end]
        return Drive(self._seconds.item(pair), self._metres.item(pair))

    def matrices(self, points: Floats) -> Matrices:
        numbers = [self._places[Point(*point)] for point in points.tolist()]
        pairs = np.ix_(numbers, numbers)
        return self._seconds[pairs], self._metres[pairs]

    def _step_free_m(self, site: Site) -> float:
        return self.travel.walk(site.point, self.kerb(site), step_free=True).metres
