"""Finds the runs: the most requests, then perhaps the fewest vehicles, then the least cost."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import fsum

import numpy as np

from ..carpool.tours.problem import Problem, Tour
from ..carpool.tours.solving import EXTRA_RIDERS, Effort, foresee_work, riders_of, solve
from ..model.people.fleets import Promise, Request, Run
from .layout import Layout
from .service import Aim, Service
from .timing import runs_from

_USUAL_LIMIT_S = 60
_FEWEST_STEPS, _USUAL_MOST_STEPS = 250, 100_000
_THOROUGH_STEPS = 150  # for each pair of requests, where a time limit is given
_SMALL = 8  # requests, for which more steps find nothing better
_HEAT = 0.4
#: Shares of the search: for a first plan, for seating those left out, and for shedding vehicles.
_FIRST, _SEATING, _SHEDDING = 0.05, 0.4, 0.4


@dataclass(frozen=True, kw_only=True)
class Search:
    seed: int = 0
    time_limit_s: float | None = None  # given one, it searches more thoroughly, for up to so long
    thoroughness: float = 1  # times the usual number of steps
    promises: Mapping[str, Promise] = field(default_factory=dict)  # by request
    start: Sequence[Run] = ()  # to carry on from, as far as they still hold
    tick: Callable[[float], None] = lambda share: None


def plan_runs(service: Service, requests: Sequence[Request], aim: Aim, search: Search) -> list[Run]:
    """Any of the service's requests may be given, and with other times."""
    faulty = {request.id for request in requests if service.fault(request)}
    faulty |= {request.return_of for request in requests if request.id in faulty} - {""}
    able = [each for each in requests if each.id not in faulty and each.return_of not in faulty]
    if not able:
        return []
    layout = Layout(service, able, aim, search.promises)
    problem, budget = layout.problem, _Budget(search, len(able))
    tours = budget.start(problem, layout.tours(search.start))
    if layout.vehicle_cost and aim.rewards:  # no first passenger would pay for a vehicle
        free = problem._replace(cars=problem.cars.copy())
        free.cars["alone"] = 0
        tours = budget.spend(_FIRST, free, tours)
    tours = budget.spend(_FIRST, problem, tours)
    if problem.trips["need"][_unseated(problem, tours)].any():
        tours = budget.spend(_SEATING, problem, tours, presses=True)
    if layout.vehicle_cost:
        tours = _shed_vehicles(problem, tours, budget)
    return runs_from(layout, budget.spend(1, problem, tours))


class _Budget:
    """Shares out the steps and the time. Only the steps count, until the time runs short."""

    def __init__(self, search: Search, requests: int) -> None:
        self._search, self._limit_s = search, search.time_limit_s or _USUAL_LIMIT_S
        # A small sheet gets so few steps that it need not wait for the search to be compiled.
        steps = min(max(requests**3 // 4, _FEWEST_STEPS), _USUAL_MOST_STEPS)
        if search.time_limit_s is not None and requests > _SMALL:
            steps = max(steps, _THOROUGH_STEPS * requests**2)
        self._steps_each, self._turns = search.thoroughness * steps / (requests + EXTRA_RIDERS), 0
        self._started, self._spent = time.monotonic(), 0.0

    def start(self, problem: Problem, tours: Sequence[Tour]) -> list[Tour]:
        """The clock starts after this, as the search may first have to be compiled."""
        foresee_work(problem, Effort(self._steps_each, 0, shifts=True))
        tours = solve(problem, Effort(0, 0, self._search.seed, shifts=True), tours).tours
        self._started = time.monotonic()
        return tours

    @property
    def used(self) -> float:
        by_clock = (time.monotonic() - self._started) / self._limit_s
        return by_clock if by_clock > self._spent + 0.05 else self._spent

    def spend(
        self, share: float, problem: Problem, tours: Sequence[Tour], *, presses: bool = False
    ) -> list[Tour]:
        before, reached = self.used, 0.0
        if (share := min(share, 1 - before)) <= 0 or not self._steps_each:
            return list(tours)

        def tick(done: float) -> None:
            nonlocal reached
            self._search.tick(before + share * (reached := done))

        self._turns += 1
        effort = Effort(
            steps_each=share * self._steps_each,
            heat=_HEAT,
            seed=self._search.seed * 1000 + self._turns,
            deadline=self._started + (before + share) * self._limit_s,
            shifts=True,
            presses=presses,
        )
        tours = solve(problem, effort, tours, tick).tours
        self._spent = before + share * (reached if presses else 1)
        return tours


def _shed_vehicles(problem: Problem, tours: list[Tour], budget: _Budget) -> list[Tour]:
    """Does without the vehicle that has least to do, while the others can take its work."""
    until, failures = budget.used + _SHEDDING, 0
    while len(tours) > max(failures, 1) and (left := until - budget.used) > 0.01 and failures < 2:
        spared = sorted(tours, key=lambda tour: len(tour.stops))[failures]
        others = [tour for tour in tours if tour is not spared]
        fewer = problem._replace(cars=problem.cars.copy(), trips=problem.trips.copy())
        fewer.trips["is_open"][_unseated(problem, tours)] = False
        fewer.cars["most_riders"][~np.isin(range(len(fewer.cars)), [t.car for t in others])] = 0
        found = budget.spend(left if failures else 0.7 * left, fewer, others, presses=True)
        if _cost(found) < _cost(tours):
            tours, failures = found, 0
        else:
            failures += 1
    return tours


def _cost(tours: Sequence[Tour]) -> float:
    return fsum(tour.cost for tour in tours)


def _unseated(problem: Problem, tours: Sequence[Tour]) -> list[int]:
    seated = {rider for tour in tours for rider in riders_of(problem, tour)}
    return [
        rider for rider in np.flatnonzero(problem.trips["is_open"]).tolist() if rider not in seated
    ]
