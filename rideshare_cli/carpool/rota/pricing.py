"""What a group of people gains in a day by taking turns, and who of them can take one.

Person n's way out is number 2n, and their way back 2n + 1.
"""

from collections.abc import Callable, Collection, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ...model.timetable.timetable import Bools, Floats
from ..detour.layout import Layout
from ..tours.filling import Filler
from ..tours.problem import Tour
from ..tours.solving import changes

Group = tuple[int, ...]  # of ways, in ascending order
_PARTNERS = 24
_TOURS_EACH = 200  # that a search prices for each person, roughly


class Partners(NamedTuple):
    """Those with whom one person could go, the best first."""

    both_ways: list[int]
    drivers: tuple[list[int], list[int]]  # out, and back


class Prices:
    def __init__(self, layout: Layout, unfairness: float) -> None:
        """`unfairness` is the share of their cost alone that is lost on one who takes no turn."""
        self.layout, ways = layout, layout.ways
        self.costs_alone = [way.person.cost_alone(*way.alone) for way in ways]
        self._seats = [way.person.seats if n in layout.cars else 0 for n, way in enumerate(ways)]
        self._penalties = [
            unfairness * cost * (n in layout.cars) for n, cost in enumerate(self.costs_alone)
        ]
        self._costs = np.full((2, len(ways) // 2, len(ways) // 2), inf, np.float32)
        for side, costs in enumerate(self._costs):
            costs[:] = self._pair_costs(side)
        #: For each way of a driver, the ways that they could carry alone.
        self._fits = [
            set((2 * np.flatnonzero(self._costs[n % 2, :, n // 2] < inf) + n % 2).tolist())
            for n in range(len(ways))
        ]
        pairs = sum(map(len, self._fits))
        tours = min(pairs**2 // max(len(ways), 1), _TOURS_EACH * len(ways))
        self._filler = Filler(layout.problem, max(self._seats, default=0), tours)
        self._order = [-way.alone.seconds for way in ways]
        self._tours: dict[tuple[int, Group], float] = {}
        self._values: dict[Group, float] = {}

    def _pair_costs(self, side: int) -> Floats:
        """Of each rider with each driver, needs aside."""
        layout, count = self.layout, len(self.layout.ways) // 2
        (riders, trips), (drivers, cars) = (
            np.array([(n // 2, own[n]) for n in own if n % 2 == side], np.int64).reshape(-1, 2).T
            for own in (layout.trips, layout.cars)
        )
        costs = np.full((count, count), inf)
        if len(trips) and len(cars):
            found = changes(layout.problem, trips.copy(), cars.copy())
            costs[np.ix_(riders, drivers)] = found + layout.problem.trips["need"][trips, None]
        return costs

    def partners(self, person: int, is_present: Bools, noise: Floats) -> Partners:
        """`noise` parts equals, or people with one trip would all want the same few."""

        def best(costs: Floats) -> list[int]:
            able = np.flatnonzero(is_present & (costs < inf))
            order = np.argsort(costs[able] + noise[able], kind="stable")
            return list(able[order[:_PARTNERS]].tolist())

        riding, driving = self._costs[:, person], self._costs[:, :, person]
        together = np.minimum(riding.sum(axis=0), driving.sum(axis=0))
        return Partners(best(together), (best(riding[0]), best(riding[1])))

    def value(self, group: Group) -> float:
        """The mean of its turns, or minus infinity if nobody can drive it."""
        if (value := self._values.get(group)) is None:
            value = self._values[group] = self._value(group)
        return value

    def _value(self, group: Group) -> float:
        if len(group) == 2 and group[0] // 2 == group[1] // 2:
            return 0.0
        if not (gains := self._gains(group, self._cost)):
            return -inf
        excused = sum(self._penalties[way] for way in group if way // 2 not in gains)
        return sum(gains.values()) / len(gains) - excused

    def turns(self, group: Group) -> dict[int, list[Tour]]:
        """For each who takes a turn, their best tour for each way on which they have a rider."""
        tours: dict[int, Tour] = {}

        def cost(driver: int, riders: Group) -> float:
            tours[driver] = self._filler.tour(*self._in_problem(driver, riders))
            return tours[driver].cost

        takers = self._gains(group, cost)
        return {n: [tours[way] for way in (2 * n, 2 * n + 1) if way in tours] for n in takers}

    def _gains(self, group: Group, cost: Callable[[int, Group], float]) -> dict[int, float]:
        """A turn is not asked for if it would cost more than everyone going alone."""
        sides = [way for way in group if not way % 2], [way for way in group if way % 2]
        gains, most = {}, max(map(len, sides)) - 1
        for out in sides[0]:
            if self._seats[out] < most or out + 1 not in sides[1]:
                continue
            riders = [tuple([w for w in own if w // 2 != out // 2]) for own in sides]
            if not (self._can_carry(out, riders[0]) and self._can_carry(out + 1, riders[1])):
                continue
            total = cost(out, riders[0]) if riders[0] else 0.0
            total += cost(out + 1, riders[1]) if riders[1] and total < inf else 0.0
            if total < inf:
                gains[out // 2] = -total
        least = min(max(gains.values(), default=0), 0)
        return {driver: gain for driver, gain in gains.items() if gain >= least}

    def _can_carry(self, driver: int, riders: Collection[int]) -> bool:
        return self._fits[driver].issuperset(riders)

    def _cost(self, driver: int, riders: Group) -> float:
        if (cost := self._tours.get((driver, riders))) is None:
            cost = self._tours[driver, riders] = self._filler.cost(
                *self._in_problem(driver, riders)
            )
        return cost

    def _in_problem(self, driver: int, riders: Group) -> tuple[int, Sequence[int]]:
        trips = [self.layout.trips[way] for way in sorted(riders, key=self._order.__getitem__)]
        return self.layout.cars[driver], trips
