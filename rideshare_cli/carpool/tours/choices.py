"""Who may go with whom, as worked out before a search."""

from math import inf
from typing import NamedTuple

import numpy as np

from ...model.timetable.timetable import Floats, Ints
from .problem import NOBODY, Problem

_MOST_CARS, _MOST_RIDERS = 48, 64  # that are tried for a rider, and offered a car
_MORE_RIDERS = 3  # who might join a first one
_NEIGHBOURS = 80
_BLOCK = 256  # of meetings, whose neighbours are found at once


class Choices(NamedTuple):
    """Each row is sorted with the best first, and filled up with NOBODY."""

    riders: Ints  # those with any choice
    cars_of: Ints  # by trip
    changes: Floats  # for each of those cars, the cost of being its only new rider
    counts: Ints
    riders_of: Ints  # by car
    rider_counts: Ints
    neighbours: Ints  # by meeting, the open riders' nearest in place and time; only for shifts


def choices_of(problem: Problem, riders: Ints, costs: Floats, has_shifts: bool) -> Choices:
    """`costs` are of adding each rider alone to each car.

    A rider who fits no car alone will fit none with others. On a shift, any car that they fit may
    come their way, so none is passed over for its cost.
    """
    if not has_shifts:
        costs[costs > _bearable_losses(problem, riders)[:, None]] = inf
    cars_of, best = _least(costs, len(problem.cars) if has_shifts else _MOST_CARS)
    riders_of, _ = _least(costs.T, 0 if has_shifts else _MOST_RIDERS)
    counts = (cars_of != NOBODY).sum(axis=1)

    def by_trip(rows: Ints | Floats) -> Ints:
        spread = np.zeros((len(problem.trips), *rows.shape[1:]), rows.dtype)
        spread[riders] = rows
        return spread  # type: ignore[return-value]

    hopeful, firsts = riders[counts > 0], best[counts > 0, :1].ravel()
    return Choices(
        riders=hopeful[np.argsort(firsts, kind="stable")],
        cars_of=by_trip(cars_of),
        changes=by_trip(best).astype(float),
        counts=by_trip(counts),
        riders_of=np.append(riders, NOBODY)[riders_of],
        rider_counts=(riders_of != NOBODY).sum(axis=1),
        neighbours=_neighbours(problem, hopeful if has_shifts else hopeful[:0]),
    )


def _neighbours(problem: Problem, riders: Ints) -> Ints:
    """Two meetings are apart by the drive between them, and the gap between their windows."""
    meetings, trips = problem.meetings, problem.trips[riders]
    own = np.concatenate([trips["first_pickup"], trips["first_dropoff"]])
    points, opens_s, closes_s = (meetings[name][own] for name in ("point", "opens_s", "closes_s"))
    count = min(len(own), _NEIGHBOURS)
    neighbours = np.zeros((len(meetings), count), np.int64)
    for first in range(0, len(own), _BLOCK):
        rows = slice(first, first + _BLOCK)
        gaps_s = np.maximum(opens_s[rows, None] - closes_s, opens_s - closes_s[rows, None])
        apart_s = problem.seconds[np.ix_(points[rows], points)] + gaps_s.clip(0)
        # No two are equal, so every machine finds the same ones, and each row breaks ties its way.
        keys = apart_s * len(own) + (np.arange(len(own)) - np.arange(len(own))[rows, None]) % len(
            own
        )
        nearest = np.argpartition(keys, count - 1, axis=1)[:, :count]
        order = np.take_along_axis(keys, nearest, axis=1).argsort(axis=1)
        neighbours[own[rows]] = own[np.take_along_axis(nearest, order, axis=1)]
    return neighbours


def _bearable_losses(problem: Problem, riders: Ints) -> Floats:
    """Of a car with one rider, the most that more like them could make up for.

    The more of a reward goes on the rider's own time, the less they bring, and the more that a
    detour costs them too.
    """
    trips, points = problem.trips[riders], problem.meetings["point"]
    direct_s = problem.seconds[points[trips["first_pickup"]], points[trips["first_dropoff"]]]
    gains = np.maximum(trips["reward"] - trips["riding"] * direct_s, 0)
    losses: Floats = _MORE_RIDERS * gains**2 / np.maximum(trips["reward"], 1e-12)
    return losses


def _least(costs: Floats, most: int) -> tuple[Ints, Floats]:
    """Of each row, the columns with the least finite costs, and those costs."""
    # Equals are taken in a different order for each row, or people with one trip would all choose
    # the same few cars.
    noise = np.random.default_rng(0).random(costs.shape, np.float32)
    columns = np.argsort(costs + 1e-9 * noise, axis=1, kind="stable")[:, :most]
    least = np.take_along_axis(costs, columns, axis=1)
    return np.ascontiguousarray(np.where(np.isfinite(least), columns, NOBODY)), least
