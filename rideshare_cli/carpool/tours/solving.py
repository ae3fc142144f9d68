"""Runs the search on a problem."""

import time
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ...model.compiled import foresee
from ...model.timetable.timetable import Floats, Ints
from .choices import Choices, choices_of
from .insertion import Plan, new_plan, pair_changes
from .notes import Notes, new_notes
from .problem import NOBODY, Problem, Tour
from .schedule import timed
from .search import search

_NEW_STOPS = 128  # that one search may add to a tour, unless its seats call for more
_SHIFT_STOPS = 1000  # likewise, to a shift
_COLD = 0.02  # the last temperature, as a share of the first
_STAGES = 100
_LAG = 0.05  # of the time, by which the steps may be behind the clock
_SHIFT_STAGE = 500  # the most steps between looks at the clock
EXTRA_RIDERS = 8  # whose steps are added, as a small problem can afford more for each
_INTERPRETED_STEP_S, _INTERPRETED_PAIR_S = 3e-3, 1e-4
_INTERPRETED_SHIFT_STEP_S, _SHIFT_PATIENCE_S = 8e-3, 12  # compiling takes longer than that


class Effort(NamedTuple):
    steps_each: float  # for each rider who has a choice
    heat: float  # the first temperature, as a share of what a typical lift gains
    seed: int = 0
    deadline: float = inf  # on the monotonic clock. Nearing it, the search cools sooner
    kept_each: int = 0  # tours to remember, for a second look
    shifts: bool = (
        False  # cars serve job after job. `heat` is then a share of a typical ride's cost
    )
    presses: bool = False  # all its steps go to seating those in need, and it stops when it has


class Solution(NamedTuple):
    tours: list[Tour]  # of the cars that carry anyone
    first_cost: float  # when each rider had been given the cheapest place left; needs aside
    seen: list[Tour]


def solve(
    problem: Problem,
    effort: Effort,
    start: Sequence[Tour] = (),
    tick: Callable[[float], None] = lambda share: None,
) -> Solution:
    """Riders who are not open stay in their tours of `start`, and in their order."""
    choices = _choices(problem, start, effort.shifts)
    plan = _plan(problem, start, _SHIFT_STOPS if effort.shifts else _NEW_STOPS)
    notes = new_notes(problem, plan, effort.kept_each * len(choices.riders))
    steps = _steps(effort, len(choices.riders), int(choices.counts.sum()))
    stages = min(_STAGES, round(steps**0.5 / 3) + (steps > 0))  # as each call has a cost
    stages = max(stages, steps // _SHIFT_STAGE * effort.shifts)
    seeds = np.random.default_rng(effort.seed % 2**64)

    def run(steps: int, heat: float) -> bool:
        seed, presses = int(seeds.integers(2**32)), bool(steps) and effort.presses
        return search(problem, plan, choices, notes, steps, heat, seed, presses)

    run(0, 0.0)
    needs = problem.trips["need"][plan.seats["car"] != NOBODY]
    first_cost, started, done = float(plan.states["cost"].sum() + needs.sum()), time.monotonic(), 0
    heat = effort.heat * _typical_gain(problem, choices, effort.shifts)
    for stage in range(stages):
        used = (time.monotonic() - started) / max(effort.deadline - started, 1e-9)
        # A clock that is nearly in step is ignored, or no two runs would be the same.
        if (share := used if used > min(stage / stages + _LAG, 1) else stage / stages) >= 1:
            break
        tick(share)
        if run(count := steps * (stage + 1) // stages - done, heat * _COLD**share):
            break
        done += count
    if steps:
        run(0, 0.0)
    return Solution(list(_tours(plan)), first_cost, list(_seen(problem, notes)))


def foresee_work(problem: Problem, effort: Effort) -> None:
    """For a job that solves in several parts, so that the first compiles for them all."""
    riders = int(problem.trips["is_open"].sum())
    _steps(effort, riders, riders * len(problem.cars))


def _steps(effort: Effort, riders: int, pairs: int) -> int:
    # A few people have only a few plans, though a shift can take them in any order.
    plans = 6 * (riders - 1) * pairs * (riders**2 if effort.shifts else 1)
    steps = min(round(effort.steps_each * (riders + EXTRA_RIDERS)), plans)
    if effort.shifts:
        foresee(search, (steps + riders) * _INTERPRETED_SHIFT_STEP_S, _SHIFT_PATIENCE_S)
    else:
        foresee(search, (steps + 4 * riders) * _INTERPRETED_STEP_S)
    return steps


def changes(problem: Problem, riders: Ints, cars: Ints, start: Sequence[Tour] = ()) -> Floats:
    """What it would cost to add each rider alone to each car, or infinity."""
    foresee(pair_changes, len(riders) * len(cars) * _INTERPRETED_PAIR_S)
    return pair_changes(problem, _plan(problem, start), riders, cars)


def tour_of(problem: Problem, car: int, stops: Sequence[int]) -> Tour:
    return Tour(car, tuple(stops), timed(problem, car, np.array(stops))[0])


def times_of(problem: Problem, tour: Tour) -> list[int]:
    return list(timed(problem, tour.car, np.array(tour.stops))[1].tolist())


def riders_of(problem: Problem, tour: Tour) -> list[int]:
    """In the order that they get in."""
    return list(dict.fromkeys(problem.meetings["trip"][list(tour.stops[1:-1])].tolist()))


def only(problem: Problem, tour: Tour, is_kept: Callable[[int], bool]) -> Tour:
    """A tour with just some of its riders."""
    start, *middle, end = tour.stops
    kept = [stop for stop in middle if is_kept(int(problem.meetings["trip"][stop]))]
    return tour if kept == middle else tour_of(problem, tour.car, [start, *kept, end])


def _plan(problem: Problem, tours: Sequence[Tour], room: int = _NEW_STOPS) -> Plan:
    room = max(room, 4 * int(problem.cars["seats"].max(initial=0)))
    width = max((len(tour.stops) for tour in tours), default=2)
    width += min(room, 2 * int(problem.trips["is_open"].sum()))
    stops, lengths = np.zeros((len(problem.cars), width), np.int64), np.full(len(problem.cars), 2)
    drives = problem.trips[problem.cars["drive"]]
    stops[:, 0], stops[:, 1] = drives["first_pickup"], drives["first_dropoff"]
    for car, own, _ in tours:
        stops[car, : len(own)], lengths[car] = own, len(own)
    return new_plan(problem, stops, lengths)


def _choices(problem: Problem, start: Sequence[Tour], has_shifts: bool) -> Choices:
    is_open = problem.trips["is_open"]
    riders, cars = np.flatnonzero(is_open), np.arange(len(problem.cars))
    promised = [only(problem, tour, lambda rider: not is_open[rider]) for tour in start]
    return choices_of(problem, riders, changes(problem, riders, cars, promised), has_shifts)


def _typical_gain(problem: Problem, choices: Choices, has_shifts: bool) -> float:
    riders = np.sort(choices.riders)
    if not len(riders):
        return 0.0
    trips, points = problem.trips[riders], problem.meetings["point"]
    if not has_shifts:
        return float(np.abs(choices.changes[riders, 0] + trips["need"]).mean())
    cars = problem.cars[choices.cars_of[riders, 0]]
    direct = points[trips["first_pickup"]], points[trips["first_dropoff"]]
    costs = cars["metre"] * problem.metres[direct] + cars["moving"] * problem.seconds[direct]
    return float(costs.mean())


def _tours(plan: Plan) -> Iterator[Tour]:
    for car in np.flatnonzero(plan.states["length"] > 2).tolist():
        state = plan.states[car]
        yield Tour(car, tuple(plan.stops[car, : state.length].tolist()), float(state.cost))


def _seen(problem: Problem, notes: Notes) -> Iterator[Tour]:
    for row in notes.seen[notes.seen[:, 1] > 0]:
        yield tour_of(problem, int(row[0]), row[2 : 2 + row[1]].tolist())
