"""Decides how each place is shown, so that no output gives a home away."""

from collections.abc import Sequence
from math import cos, floor, log2, radians

import numpy as np

from ..model.geo import EARTH_RADIUS_M, distance_m
from ..model.people.cars import Point

_SQUARE_DEGREES = 0.0033  # of latitude. Every grid's squares are this, doubled or halved
_BAND_DEGREES = 64 * _SQUARE_DEGREES  # within which all squares are as wide
_OUTSIDE = 0.25  # of a square's side, between it and its stand-in
_REACH = 1.36  # sides, from a stand-in to the far corners of its square
_DECIMALS = 4
_CROWD = 3  # people who work at one place, which is then taken to be nobody's home
_ONE_BUILDING_M = 100


def stand_in(point: Point, blur_m: float) -> Point:
    """A point just north or south of the square of a fixed grid that this one is in.

    Random noise would average out over several runs. This tells only the square, and as the squares
    of all sizes nest, runs with several blurs tell only the smallest of them.
    """
    if not blur_m:
        return _rounded(point)
    sides = blur_m / _REACH / (radians(_SQUARE_DEGREES) * EARTH_RADIUS_M)
    height = _SQUARE_DEGREES * 2.0 ** floor(log2(sides))
    band = floor(point.lat / _BAND_DEGREES) + 0.5
    width = height / max(cos(radians(band * _BAND_DEGREES)), 0.01)
    row, column = floor(point.lat / height), floor(point.lon / width)
    lat = (row + (-_OUTSIDE if row % 2 else 1 + _OUTSIDE)) * height
    lon = ((column + 0.5) * width + 180) % 360 - 180
    return _rounded(Point(min(max(lat, -90), 90), lon))


def _rounded(point: Point) -> Point:
    return Point(round(point.lat, _DECIMALS), round(point.lon, _DECIMALS))


class Veil:
    def __init__(self, blur_m: float, homes: Sequence[Point], works: Sequence[Point]) -> None:
        self.blur_m, self._homes, self._works = blur_m, homes, works

    def private(self, point: Point) -> Point:
        """For a place that may be anyone's home."""
        return stand_in(point, self.blur_m)

    def public(self, point: Point) -> Point:
        """For a workplace or an appointment's place, which is shown unless someone lives there."""
        homes = _within(self._homes, point)
        if self.blur_m and homes and len(_within(self._works, point)) < _CROWD:
            return self.private(homes[0])
        return _rounded(point)


def _within(points: Sequence[Point], centre: Point) -> list[Point]:
    lats, lons = np.reshape(points, (-1, 2)).T
    apart_m = distance_m(lons, lats, centre.lon, centre.lat)
    return [points[n] for n in apart_m.argsort().tolist() if apart_m[n] <= _ONE_BUILDING_M]
