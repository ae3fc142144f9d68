"""Decides who rides with whom at one step: from what is known, or with sampled futures too."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...model.timetable.timetable import Bools, Ints
from ..tours.problem import NOBODY, Tour
from ..tours.solving import Effort, only, riders_of, solve
from .forecast import draw_futures
from .requests import Request
from .snapshot import Snapshot

MYOPIC = Effort(steps_each=250, heat=0.2)
#: Futures are much alike, so they are planned in chains. The first of a chain starts from the
#: myopic plan, and each later one needs only a few steps from the plan before it.
FIRST_FUTURE, NEXT_FUTURE = Effort(steps_each=12, heat=0.15), Effort(steps_each=3, heat=0.2)
_CHAINS = 8  # however many threads there are, so that every machine decides alike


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
        """The real vehicles' tours, and then those of the forecast ones that carry anyone."""
        comes = np.append(comes, True)
        is_usable = comes[cars]
        is_usable[is_frozen] = False
        drawn = problem._replace(cars=problem.cars.copy(), trips=problem.trips.copy())
        drawn.cars["seats"] *= is_usable
        drawn.trips["is_open"] &= comes[trips]
        kept = (only(problem, tour, lambda rider: comes[trips[rider]]) for tour in start)
        own = {tour.car: tour for tour in (*snapshot.tours, *kept) if tour.cost < np.inf}
        found = solve(drawn, effort, [tour for car, tour in own.items() if is_usable[car]]).tours
        return list({tour.car: tour for tour in (*snapshot.tours, *found)}.values())

    def seeded(effort: Effort) -> Effort:
        return effort._replace(seed=int(chance.integers(2**32)))

    myopic = plan(np.zeros(len(expected), bool), seeded(MYOPIC), snapshot.tours)
    if not expected:
        return myopic
    futures, which = np.unique(
        draw_futures(expected, scenarios, chance), axis=0, return_inverse=True
    )
    efforts = [seeded(FIRST_FUTURE if n < _CHAINS else NEXT_FUTURE) for n in range(len(futures))]
    found = [myopic] * len(futures)

    def plan_chain(first: int) -> None:
        tours = myopic
        for number in range(first, len(futures), _CHAINS):
            tours = plan(futures[number], efforts[number], tours)
            found[number] = tours[: len(myopic)]

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(plan_chain, range(_CHAINS)))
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
