"""A good tour for a given car and riders, quickly enough to be asked for many thousand."""

from collections.abc import Sequence
from math import inf

import numpy as np

from ...model.compiled import compiled, foresee
from ...model.timetable.timetable import Ints
from .exact import best_tour
from .insertion import Plan, new_plan, refresh, take_offer, try_car
from .problem import ANY_LOT, Problem, Tour, metres_between

_MOST_WORK = 5000  # part tours looked at, which is enough to prove the best for three riders
_INTERPRETED_S = 2e-3


class Filler:
    """Riders are put in in the order given, so those who go furthest should be first."""

    def __init__(self, problem: Problem, most_riders: int, tours_to_come: int) -> None:
        stops = np.zeros((len(problem.cars), 2 + 2 * most_riders), np.int64)
        self._problem, self._plan = problem, new_plan(problem, stops, np.full(len(stops), 2))
        foresee(_fill, tours_to_come * _INTERPRETED_S)

    def quick(self, car: int, riders: Sequence[int]) -> tuple[float, float]:
        """The cost and the metres, with each rider at their cheapest place in turn; or infinity."""
        return _fill(self._problem, self._plan, car, np.array(riders, np.int64))

    def tour(self, car: int, riders: Sequence[int]) -> Tour:
        """The best, or in a large car the best that is soon found. Its cost may be infinity."""
        cost, _ = self.quick(car, riders)
        stops = self._plan.stops[car, : 2 + 2 * len(riders)]
        own, lots = np.array(riders, np.int64), np.full(len(riders), ANY_LOT)
        least, better, _, _ = best_tour(self._problem, car, own, lots, cost, _MOST_WORK)
        return Tour(car, tuple((better if least < inf else stops).tolist()), min(cost, least))


@compiled
def _fill(problem: Problem, plan: Plan, car: int, riders: Ints) -> tuple[float, float]:
    drive, state = problem.trips[problem.cars[car].drive], plan.states[car]
    plan.stops[car, 0], plan.stops[car, 1] = drive.first_pickup, drive.first_dropoff
    state.length = 2
    refresh(problem, plan, car)
    for rider in riders:
        plan.offer[0].change = np.inf
        if not try_car(problem, plan, rider, car, ANY_LOT):
            return np.inf, np.inf
        take_offer(problem, plan, car)
    metres, marks = 0.0, plan.marks[car]
    for place in range(1, state.length):
        metres += metres_between(problem, marks[place - 1].point, marks[place].point)
    return float(state.cost), float(metres)
