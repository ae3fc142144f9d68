"""Decides who rides with whom at one step: from what is known, or with sampled futures too."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...model.timetable.timetable import Bools, Ints
from ..tours.problem import NOBODY, Tour
from ..tours.solving import Effort, riders_of, solve
from .forecast import draw_futures
from .requests import Request
from .snapshot import Snapshot

#: Each future starts from the myopic plan, and has few steps, but must be able to leave it.
MYOPIC, FUTURE = Effort(steps_each=250, heat=0.2), Effort(steps_each=12, heat=0.15)


def decide(
    snapshot: Snapshot,
    expected: Sequence[Request],
    scenarios: int,
    seed: Sequence[int],
    threads: int,
) -> list[Tour]:
    """A tour for each real vehicle. It may have some of the `expected`, who are only forecast."""
    problem, chance = snapshot.problem, np.random.default_rng(seed)
    numbers = {request: number for number, request in enumerate(expected)}
    # What is known has the place of one more forecast, which always comes.
    cars = [numbers.get(driver, len(expected)) for driver in snapshot.drivers]
    trips = np.full(len(problem.trips), len(expected))
    trips[list(snapshot.riders)] = [numbers.get(r, len(expected)) for r in snapshot.riders.values()]
    is_frozen = [tour.car for tour in snapshot.tours if tour.cost == np.inf]

    def plan(comes: Bools, effort: Effort, start: Sequence[Tour]) -> list[Tour]:
        comes = np.append(comes, True)
        drawn = problem._replace(cars=problem.cars.copy(), trips=problem.trips.copy())
        drawn.cars["seats"] *= comes[cars]
        drawn.cars["seats"][is_frozen] = 0
        drawn.trips["is_open"] &= comes[trips]
        own = [tour for tour in start if tour.car not in is_frozen]
        found = {tour.car: tour for tour in solve(drawn, effort, own).tours}
        return [found.get(tour.car, tour) for tour in snapshot.tours]

    def seeded(effort: Effort) -> Effort:
        return effort._replace(seed=int(chance.integers(2**32)))

    myopic = plan(np.zeros(len(expected), bool), seeded(MYOPIC), snapshot.tours)
    if not expected:
        return myopic
    futures, which = np.unique(
        draw_futures(expected, scenarios, chance), axis=0, return_inverse=True
    )
    with ThreadPoolExecutor(threads) as pool:
        efforts = [seeded(FUTURE) for _ in futures]
        found = list(pool.map(plan, futures, efforts, [myopic] * len(futures)))
    choices = np.array([_cars_of_waiting(snapshot, each) for each in found], np.int64)
    return found[which.ravel()[consensus(choices[which.ravel()])]]


def _cars_of_waiting(snapshot: Snapshot, tours: Sequence[Tour]) -> list[int]:
    cars = {rider: tour.car for tour in tours for rider in riders_of(snapshot.problem, tour)}
    return [cars.get(rider, NOBODY) for rider in snapshot.waiting]


def consensus(choices: Ints) -> int:
    """The plan that agrees most with the others (equation 5). A row has each waiting rider's car.

    The paper counts only the pairs in a plan, so it favours whichever accepts most. Here a plan
    also scores for each other plan that takes, or leaves, the same rider.
    """
    pairs = Counter(
        pair for row in choices.tolist() for pair in enumerate(row) if pair[1] != NOBODY
    )
    taken = (choices != NOBODY).sum(axis=0)
    scores = np.where(choices != NOBODY, taken, len(choices) - taken).sum(axis=1)
    scores += [sum(pairs[pair] for pair in enumerate(row)) for row in choices.tolist()]
    return int(scores.argmax())
