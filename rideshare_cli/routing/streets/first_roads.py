"""Drives as the first release found them, which its saved plans are checked against.

Cars stop at any node off a motorway and know no banned turns, and people walk in straight lines.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...errors import InputError
from ...model.people.cars import Drive, Point
from ...model.streets.first_roads import RoadMap
from ...model.timetable.timetable import Floats, Ints
from ...model.travel import (
    Kerbs,
    Matrices,
    Route,
    StraightWalks,
    as_points,
    in_space,
    next_stop,
)

_TICKS = 10_000  # in a second; a drive of 59 hours fits the library's weights
_BLOCK = 512  # rows of a matrix at a time, to spare memory


class FirstRoads(StraightWalks):
    """Only the largest part in which every node can reach every other is used."""

    def __init__(self, roads: RoadMap) -> None:
        try:
            from pyroutingkit import CCHMetric, CCHTopology
        except ImportError:
            raise InputError(
                "The first release's map rules need an extra. Install it: pip install '.[roads]'."
            ) from None
        self._points, arcs = as_points(roads.points), np.array(roads.arcs)
        # The library reads arrays as if they had no gaps, whatever their strides.
        tails, heads = np.ascontiguousarray(arcs[:, :2].T, np.uint32)
        size = len(self._points)
        graph = coo_array((np.ones(len(arcs)), (tails, heads)), shape=(size, size))
        parts = connected_components(graph, connection="strong")[1]
        self._can_stop = np.array(roads.can_stop)
        self._can_stop &= parts == np.bincount(parts, self._can_stop).argmax()
        if self._can_stop.sum() < 2:
            raise InputError("The map has no roads that lead both to and from a place. Check it.")
        self._streets = roads.streets
        self._is_main = self._can_stop & roads.is_main

        self._topology = CCHTopology()
        self._topology.build(tails, heads, *np.ascontiguousarray(self._points.T, np.float32), size)
        # The library adds up one weight. Adding the metres to the ticks hardly changes the
        # quickest way, so the difference between the two totals is its length.
        self._arc_ticks = np.ceil(_TICKS * arcs[:, 3]).astype(np.uint32)
        self._time, self._time_and_length = (CCHMetric(self._topology) for _ in range(2))
        self._time.customize(self._arc_ticks, 1)
        self._time_and_length.customize(self._arc_ticks + np.rint(arcs[:, 2]).astype(np.uint32), 1)

    @cached_property
    def _stopping_places(self) -> tuple[Ints, KDTree]:
        return (nodes := np.flatnonzero(self._can_stop)), KDTree(in_space(self._points[nodes]))

    def _nodes(self, points: Floats) -> Ints:
        nodes, tree = self._stopping_places
        nearest: Ints = nodes[tree.query(in_space(points))[1]]
        return nearest

    def on_road(self, points: Floats) -> Floats:
        return self._points[self._nodes(points)]

    def kerbs(self, points: Floats) -> Kerbs:
        """Everyone is met at their door, whatever its distance from the road."""
        names = [self._streets[node] for node in self._nodes(points)]
        return Kerbs(points, names, np.zeros(len(points)))

    def main_roads(self, points: Floats) -> Floats:
        if not len(main := self._points[self._is_main]):
            return points
        nearest: Floats = main[KDTree(in_space(main)).query(in_space(points))[1]]
        return nearest

    def street(self, point: Point) -> str:
        return self._streets[int(self._nodes(as_points(point))[0])]

    def matrices(self, points: Floats) -> Matrices:
        nodes, shape = self._nodes(points).astype(np.uint32), (len(points), len(points))
        seconds, metres = np.empty(shape, np.int32), np.empty(shape, np.float32)
        for first in range(0, len(nodes), _BLOCK):
            rows = slice(first, first + _BLOCK)
            ticks = self._time.distances_many_to_many(nodes[rows], nodes)
            seconds[rows] = (ticks + _TICKS - 1) // _TICKS
            metres[rows] = self._time_and_length.distances_many_to_many(nodes[rows], nodes) - ticks
        return seconds, metres

    def route(self, origin: Point, destination: Point) -> Route:
        ends = self._nodes(as_points([origin, destination])).tolist()
        ticks, nodes, arcs = self._time.query(*ends)
        drive = Drive((ticks + _TICKS - 1) // _TICKS, self._time_and_length.query(*ends)[0] - ticks)
        seconds = np.concatenate([[0], np.cumsum(self._arc_ticks[list(arcs)]) / _TICKS])
        nodes = list(nodes) or ends[:1]
        return Route(self._points[nodes], seconds, self._can_stop[nodes], drive)

    def turning_point(self, route: Route, seconds: int) -> tuple[Point, int]:
        return next_stop(route, seconds)
