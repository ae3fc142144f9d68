"""How cars get about. Points are rows of (lat, lon)."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .geo import EARTH_RADIUS_M, on_sphere_m
from .people.cars import Drive, Point
from .streets.graph import Streets
from .streets.paths import Walk
from .timetable.timetable import Floats

Matrices = tuple[NDArray[np.int32], NDArray[np.float32]]  # seconds and metres


class Route(NamedTuple):
    """The way between two places, and how far along it each of its points is."""

    points: Floats
    seconds: Floats
    can_stop: NDArray[np.bool_]
    drive: Drive


class Kerbs(NamedTuple):
    """Where a car may stop and a person may stand, for each of some places."""

    points: Floats
    streets: list[str]
    walk_m: Floats  # from the place; infinite if there is no way


class Travel(Protocol):
    """Seconds are rounded up, so that on straight lines no stop can make a drive quicker.

    On streets one can, as a car may turn round at a stop, and may enter an access-only street.
    """

    @property
    def streets(self) -> Streets | None: ...

    def kerbs(self, points: Floats) -> Kerbs:
        """The nearest on foot."""

    def walks_m(
        self, origins: Floats, destinations: Floats, within_m: float, step_free: bool = False
    ) -> Floats:
        """From each to each; infinite if further. Off the map, a walk is straight."""

    def walk(self, origin: Point, destination: Point, step_free: bool = False) -> Walk: ...

    def on_road(self, points: Floats) -> Floats:
        """Where a car would stop for each."""

    def main_roads(self, points: Floats) -> Floats:
        """The nearest place on a main road at which a car may stop."""

    def street(self, point: Point) -> str:
        """The name of the road on which a car would stop, if it is known."""

    def matrices(self, points: Floats) -> Matrices: ...

    def route(self, origin: Point, destination: Point) -> Route: ...

    def turning_point(self, route: Route, seconds: int) -> tuple[Point, int]:
        """Where and when a car that has driven so long can next change its way."""


def as_points(points: object) -> Floats:
    return np.array(points, float).reshape(-1, 2)


def in_space(points: Floats) -> Floats:
    return on_sphere_m(points[:, ::-1])


def apart_m(one: Floats, other: Floats) -> Floats:
    """Along the ground, between points in space."""
    chord_m = np.linalg.norm(one - other, axis=-1)
    metres: Floats = 2 * EARTH_RADIUS_M * np.arcsin(np.minimum(chord_m / (2 * EARTH_RADIUS_M), 1))
    return metres


def _on_ground(spots: Floats) -> Floats:
    x, y, z = spots.T
    points: Floats = np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    return np.degrees(points).round(7)


def next_stop(route: Route, seconds: int) -> tuple[Point, int]:
    """On roads, the first place at which a car that has driven so long may stop."""
    ahead = np.flatnonzero(route.can_stop & (route.seconds >= seconds))
    place = ahead[0] if len(ahead) else -1
    return Point(*route.points[place].tolist()), int(np.ceil(route.seconds[place]))


class StraightWalks:
    streets: Streets | None = None

    def walks_m(
        self, origins: Floats, destinations: Floats, within_m: float, step_free: bool = False
    ) -> Floats:
        metres = apart_m(in_space(origins)[:, None], in_space(destinations))
        return np.where(metres <= within_m, metres, np.inf)

    def walk(self, origin: Point, destination: Point, step_free: bool = False) -> Walk:
        points = as_points([origin, destination])
        return Walk(float(apart_m(*in_space(points))), points)


class StraightLines(StraightWalks):
    def __init__(self, speed_kmh: float) -> None:
        self._speed = speed_kmh / 3.6

    def kerbs(self, points: Floats) -> Kerbs:
        return Kerbs(points, [""] * len(points), np.zeros(len(points)))

    def on_road(self, points: Floats) -> Floats:
        return points

    def main_roads(self, points: Floats) -> Floats:
        return points

    def street(self, point: Point) -> str:
        return ""

    def matrices(self, points: Floats) -> Matrices:
        spots, shape = in_space(points), (len(points), len(points))
        seconds, metres = np.empty(shape, np.int32), np.empty(shape, np.float32)
        for first in range(0, len(spots), 64):  # in blocks, to spare memory
            rows = slice(first, first + 64)
            metres[rows] = exact_m = apart_m(spots[rows, None], spots)
            seconds[rows] = np.ceil(exact_m / self._speed)
        return seconds, metres

    def route(self, origin: Point, destination: Point) -> Route:
        points = as_points([origin, destination])
        metres = float(apart_m(*in_space(points)))
        drive = Drive(int(np.ceil(metres / self._speed)), metres)
        return Route(points, np.array([0, metres / self._speed]), np.ones(2, bool), drive)

    def closest(self, route: Route, points: Floats, within_m: float) -> tuple[Floats, Floats]:
        """For each point, the nearest on the route and its seconds: NaN if too far."""
        (start, ahead), spots = self._axes(route), in_space(points)
        along_m = EARTH_RADIUS_M * np.arctan2(spots @ ahead, spots @ start)
        along_m = along_m.clip(0, route.drive.metres)
        nearest = self._at(route, along_m)
        seconds = np.where(
            apart_m(nearest, spots) <= within_m + 0.01, along_m / self._speed, np.nan
        )
        return _on_ground(nearest), seconds

    def turning_point(self, route: Route, seconds: int) -> tuple[Point, int]:
        along_m = np.array([min(seconds * self._speed, route.drive.metres)])
        return Point(*_on_ground(self._at(route, along_m))[0].tolist()), seconds

    def _axes(self, route: Route) -> tuple[Floats, Floats]:
        start, end = in_space(route.points) / EARTH_RADIUS_M
        ahead = end - start * (start @ end)
        return start, ahead / (np.linalg.norm(ahead) or 1)

    def _at(self, route: Route, along_m: Floats) -> Floats:
        (start, ahead), angle = self._axes(route), along_m[:, None] / EARTH_RADIUS_M
        spots: Floats = EARTH_RADIUS_M * (np.cos(angle) * start + np.sin(angle) * ahead)
        return spots
