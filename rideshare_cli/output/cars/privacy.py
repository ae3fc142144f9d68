"""A car plan with nobody's home in it, for a page that may be passed around."""

from collections.abc import Sequence
from copy import deepcopy
from math import cos, floor, radians

import numpy as np
import polyline
from scipy.spatial import KDTree

from ...model.documents.car_reports import CarPlanReport, CarReport, PersonReport, PointReport
from ...model.people.cars import Point
from ...model.travel import apart_m, as_points, in_space
from .steps import members

_GRID = 0.004  # degrees of latitude, about 450 m
NEAR_M = 100  # within which a stop gives a home away
_HIDDEN_M = 600  # round a home's stand-in, in which no road is drawn
_CROWD = 3  # people who go to one place, which is then taken to be nobody's home


def without_homes(plan: CarPlanReport) -> CarPlanReport:
    """Each home, and any stop by it, is moved to a point of a coarse grid, and loses its name."""
    plan, homes = deepcopy(plan), {}
    for person, is_public in zip(plan["people"], _have_public_ends(plan["people"]), strict=True):
        ends = [person["origin"], *([person["destination"]] if not is_public else [])]
        homes[person["id"]] = [Point(end["lat"], end["lon"]) for end in ends if end]
        person.pop("origin_name", None)
        if not is_public:
            person.pop("destination_name", None)
        for end in filter(None, ends):
            _move(end, Point(end["lat"], end["lon"]))
    for car in plan["cars"] if plan["settings"].get("positions", True) else ():
        _hide(car, [home for who in members(car) for home in homes[who]])
    return plan


def _have_public_ends(people: Sequence[PersonReport]) -> list[bool]:
    """An evening's trips end at homes."""
    ends = [person["destination"] or person["origin"] for person in people]
    spots = in_space(as_points([(end["lat"], end["lon"]) for end in ends]))
    crowds = KDTree(spots).query_ball_point(spots, 1, return_length=True)
    return [
        count >= _CROWD or "back" in person for person, count in zip(people, crowds, strict=True)
    ]


def stand_in(home: Point) -> Point:
    """The second nearest point of the grid, as the nearest may be the home itself."""
    width = _GRID / max(cos(radians(round(home.lat))), 0.1)
    row, column = floor(home.lat / _GRID), floor(home.lon / width)
    corners = [(row + up, column + across) for up in (0, 1) for across in (0, 1)]
    corners.sort(key=lambda c: (c[0] - home.lat / _GRID) ** 2 + (c[1] - home.lon / width) ** 2)
    return Point(round(corners[1][0] * _GRID, 5), round(corners[1][1] * width, 5))


def _move(place: PointReport, home: Point) -> None:
    place["lat"], place["lon"] = stand_in(home)


def _hide(car: CarReport, homes: list[Point]) -> None:
    spots, stand_ins = in_space(as_points(homes)), list(map(stand_in, homes))
    for stop in car["stops"]:
        metres = apart_m(spots, in_space(as_points([stop["lat"], stop["lon"]])))
        if metres.min() <= NEAR_M and "lot" not in stop:
            _move(stop, homes[metres.argmin()])
            stop.pop("street", None)
            stop["access_m"] *= stop["access_m"] > NEAR_M
        stop["access_s"] = 60 * round(stop["access_s"] / 60)
    car["shape"], kept = hidden_shape(car["shape"], stand_ins)
    if "shape_times_s" in car:
        car["shape_times_s"] = np.array(car["shape_times_s"])[kept].tolist()


def hidden_shape(shape: str, stand_ins: Sequence[Point]) -> tuple[str, list[int]]:
    """A polyline with nothing drawn round the stand-ins, and which of its points are left."""
    points = polyline.decode(shape)
    metres = apart_m(in_space(as_points(points))[:, None], in_space(as_points(stand_ins)))
    nearest, is_hidden = metres.argmin(axis=1), metres.min(axis=1) <= _HIDDEN_M
    shown = [
        stand_ins[n] if hide else p for p, n, hide in zip(points, nearest, is_hidden, strict=True)
    ]
    # Of a run of hidden points only the ends are kept, as their number would tell its length.
    kept = [
        n
        for n, p in enumerate(shown)
        if not (0 < n < len(shown) - 1 and shown[n - 1] == p == shown[n + 1])
    ]
    return polyline.encode([shown[n] for n in kept]), kept
