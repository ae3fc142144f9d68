"""What a group of people gains in a day by taking turns, and who of them can take one.

Person n's way out is number 2n, and their way back 2n + 1.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ...model.timetable.timetable import Bools, Floats
from ..detour.layout import Layout
from ..tours.filling import Filler
from ..tours.problem import Tour
from ..tours.solving import changes

Group = tuple[int, ...]  # of ways, in ascending order
Load = tuple[int, Group]  # a driver's way, and those of their riders
#: What else speaks for a group that gains anyway. Measured by benchmarks/rota_quality.py.
_TURN_M = 1000  # of their own way alone: the worth of each who takes turns
_DISTANCE = 1.0  # times the fuel saved, which offsets the distance that turns add
_PARTNERS = 24
_TOURS_EACH = 200  # that a search prices for each person, roughly


class Partners(NamedTuple):
    """Those with whom one person could go, the best first."""

    both_ways: list[int]
    drivers: tuple[list[int], list[int]]  # out, and back


class Prices:
    def __init__(self, layout: Layout, *, is_strict: bool) -> None:
        """If strict, everyone with a car takes turns, unless someone with none needs the lift."""
        self.layout, self._is_strict, ways = layout, is_strict, layout.ways
        self.costs_alone = [way.person.cost_alone(*way.alone) for way in ways]
        self._seats = [way.person.seats if n in layout.cars else 0 for n, way in enumerate(ways)]
        self._turn_worths = [
            way.person.cost_alone(*way.alone) * _TURN_M / max(way.alone.metres, 4 * _TURN_M)
            for way in ways
        ]
        self._metre_costs = [way.person.costs.fuel_cost / 1000 for way in ways]
        self._fuel_alone = [
            way.alone.metres * cost * way.person.has_car
            for way, cost in zip(ways, self._metre_costs, strict=True)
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
        self._tours: dict[Load, tuple[float, float]] = {}
        self._values: dict[Group, float] = {}
        self._turns: dict[Group, dict[int, list[Tour]]] = {}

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
        """The mean gain of its turns, with what else speaks for it; or minus infinity."""
        if (value := self._values.get(group)) is None:
            value = self._values[group] = self._value(group)
        return value

    def _value(self, group: Group) -> float:
        if len(group) == 2 and group[0] // 2 == group[1] // 2:
            return 0.0
        turns = {n: self._quick(own) for n, own in self._drivers(group)}
        gains = {n: turns[n][0] for n in _takers({n: gain for n, (gain, _) in turns.items()})}
        if not gains or (self._is_strict and self._excuses(group, gains)):
            return -inf
        if (value := sum(gains.values()) / len(gains)) <= 0:
            return value
        fuel_saved = sum([turns[n][1] for n in gains]) / len(gains)
        fairness = sum([self._turn_worths[way] for way in group if way // 2 in gains])
        return value + _DISTANCE * fuel_saved + fairness * (len(gains) > 1)

    def _excuses(self, group: Group, takers: Collection[int]) -> bool:
        is_needed = not all(self.layout.ways[way].person.has_car for way in group)
        return not is_needed and any(self._seats[w] and w // 2 not in takers for w in group)

    def turns(self, group: Group) -> dict[int, list[Tour]]:
        """For each who takes a turn, their best tour for each way on which they have a rider."""
        if group not in self._turns:
            self._turns[group] = self._best_turns(group)
        return self._turns[group]

    def _best_turns(self, group: Group) -> dict[int, list[Tour]]:
        tours = {
            n: [self._filler.tour(*self._in_problem(*load)) for load in loads]
            for n, loads in self._drivers(group)
        }
        gains = {n: -sum(tour.cost for tour in own) for n, own in tours.items()}
        return {n: tours[n] for n in sorted(_takers(gains), key=lambda n: -gains[n])}

    def _drivers(self, group: Group) -> Iterator[tuple[int, list[Load]]]:
        """Those with the seats for it, who could carry each of the others alone."""
        outs, backs = [way for way in group if not way % 2], [way for way in group if way % 2]
        most = max(len(outs), len(backs)) - 1
        for out in outs:
            if self._seats[out] >= most and out + 1 in backs:
                there = tuple([way for way in outs if way != out])
                home = tuple([way for way in backs if way != out + 1])
                if self._fits[out].issuperset(there) and self._fits[out + 1].issuperset(home):
                    yield out // 2, [load for load in ((out, there), (out + 1, home)) if load[1]]

    def _quick(self, loads: Sequence[Load]) -> tuple[float, float]:
        """What one driver's day gains, and the cost of the fuel that it saves."""
        gain = fuel_saved = 0.0
        for load in loads:
            if (known := self._tours.get(load)) is None:
                cost, metres = self._filler.quick(*self._in_problem(*load))
                alone = sum([self._fuel_alone[way] for way in (load[0], *load[1])])
                known = self._tours[load] = cost, alone - self._metre_costs[load[0]] * metres
            if known[0] == inf:
                return -inf, 0.0
            gain, fuel_saved = gain - known[0], fuel_saved + known[1]
        return gain, fuel_saved

    def _in_problem(self, driver: int, riders: Group) -> tuple[int, Sequence[int]]:
        trips = [self.layout.trips[way] for way in sorted(riders, key=self._order.__getitem__)]
        return self.layout.cars[driver], trips


def _takers(gains: Mapping[int, float]) -> list[int]:
    """A turn is not asked for if it would cost more than everyone going alone."""
    least = min(max(gains.values(), default=0), 0)
    return [driver for driver, gain in gains.items() if gain >= least and gain > -inf]
