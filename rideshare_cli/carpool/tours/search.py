"""The one search: it takes riders out of a few cars, puts them back better, and anneals."""

import numpy as np

from ...model.compiled import compiled, compiled_inner
from ...model.timetable.timetable import Ints
from .choices import Choices
from .insertion import Plan, take_offer, try_car
from .notes import Notes, end_step, go_back_to_best, step_change, touch
from .problem import ANY_LOT, NO_LOT, NOBODY, Problem
from .ruin import below, early, remove_person, ruin, ruin_shifts

_NEWCOMERS = 10  # riders with no car who are offered each emptied one
_BLINK = 0.02  # the chance of overlooking a car, which varies the repairs
_FORCE = 0.5  # of seating the first rider at a loss, as three may gain where no two do
_NEEDIEST_FIRST = 0.4  # of putting riders back in order of their rewards


@compiled
def search(
    problem: Problem,
    plan: Plan,
    choices: Choices,
    notes: Notes,
    steps: int,
    heat: float,
    seed: int,
    presses: bool,
) -> bool:
    """So many steps at one temperature. With none, it mends the best plan, rider by rider.

    If it presses, it works to seat all who need a car, and says whether it has, as soon as it has.
    """
    np.random.seed(seed)
    if not steps:
        go_back_to_best(problem, plan, notes)
    has_shifts, debt = choices.neighbours.shape[1] > 0, 0.0
    for step in range(steps or 2 * len(choices.riders)):
        rider = choices.riders[below(len(choices.riders)) if steps else step // 2]
        if presses:
            debt, waiting = _debt(problem, plan, choices, notes, 1)
            if waiting == NOBODY:
                return True
            rider = waiting if below(2) else rider
        if not steps and has_shifts and problem.trips[rider].need:
            if step % 2 or plan.seats[rider].car != NOBODY:  # no lift of theirs is a loss
                continue
        elif not steps:  # first their whole car, in case it is a loss, and then just them
            remove_person(problem, plan, notes, rider, step % 2 == 0)
        elif has_shifts:
            ruin_shifts(problem, plan, choices, notes, rider)
        else:
            ruin(problem, plan, choices, notes, rider)
        _recreate(problem, plan, choices, notes, rider, steps > 0)
        change = step_change(plan, notes)
        is_kept = change <= -heat * np.log(1 - np.random.random())
        if presses and change < np.inf:
            owed, tally = _debt(problem, plan, choices, notes, 0)[0], notes.tally[0]
            is_kept = is_kept if owed == debt else owed < debt or tally.total + change < tally.least
        end_step(problem, plan, notes, is_kept)
    return False


@compiled_inner
def _debt(
    problem: Problem, plan: Plan, choices: Choices, notes: Notes, absence: int
) -> tuple[float, int]:
    """The needs of those with no car, weighted by how often they have had none; and one of them.

    So those who are hard to seat come to push out those who are easy.
    """
    debt, count, chosen = 0.0, 0, NOBODY
    for rider in choices.riders:
        if plan.seats[rider].car == NOBODY and problem.trips[rider].need:
            notes.absences[rider] += absence
            debt, count = debt + problem.trips[rider].need * (1 + notes.absences[rider]), count + 1
            chosen = chosen if below(count) else rider
    return debt, chosen


@compiled_inner
def _recreate(
    problem: Problem, plan: Plan, choices: Choices, notes: Notes, first: int, is_bold: bool
) -> None:
    tally = notes.tally[0]
    ruined, lost = notes.touched[: tally.touched], notes.out[: tally.out]
    if is_bold and np.random.random() < _FORCE:
        _place(problem, plan, choices, notes, first, ruined[below(len(ruined)) :], np.inf)
    _order(problem, lost)
    newcomers_turn = below(2)
    for turn in range(2):
        if turn != newcomers_turn:
            for rider in lost:
                _place(problem, plan, choices, notes, rider, ruined[:0], 0.0)
            _place(problem, plan, choices, notes, first, ruined[:0], 0.0)
            continue
        for car in ruined if is_bold else ruined[:0]:
            count = choices.rider_counts[car]
            for _ in range(min(count, _NEWCOMERS)):
                rider = choices.riders_of[car, early(count)]
                if plan.seats[rider].car == NOBODY:  # as most have a car, and a call is dear
                    _place(problem, plan, choices, notes, rider, ruined, 0.0)
    for car in ruined:  # a driver who has lost every passenger is free to ride
        if problem.cars[car].ride != NOBODY:
            _place(problem, plan, choices, notes, problem.cars[car].ride, ruined[:0], 0.0)
    for rider in lost:
        for own in (rider, problem.trips[rider].twin):
            if own != NOBODY and _is_stranded(problem, plan, own):
                remove_person(problem, plan, notes, own, False)


@compiled_inner
def _order(problem: Problem, riders: Ints) -> None:
    is_by_reward = np.random.random() < _NEEDIEST_FIRST
    for count in range(1, len(riders)):
        rider, place = riders[count], count if is_by_reward else below(count + 1)
        reward = problem.trips[rider].reward
        while is_by_reward and place and problem.trips[riders[place - 1]].reward < reward:
            riders[place], place = riders[place - 1], place - 1
        if not is_by_reward:
            riders[count] = riders[place]
        riders[place] = rider


@compiled_inner
def _place(
    problem: Problem,
    plan: Plan,
    choices: Choices,
    notes: Notes,
    rider: int,
    among: Ints,
    loss: float,
) -> None:
    """Seats someone at less than a loss, both ways if need be. `among` may name the cars."""
    trip, seat = problem.trips[rider], plan.seats[rider]
    if seat.car != NOBODY or not choices.counts[rider] or _is_driving(problem, plan, rider):
        return
    lot, twin, other_gain = ANY_LOT, trip.twin, 0.0
    if twin != NOBODY:
        if trip.is_tied and _is_driving(problem, plan, twin):
            return
        if plan.seats[twin].car != NOBODY:
            lot, other_gain = plan.seats[twin].lot, problem.trips[twin].reward
        else:  # the best lot may have no car to bring them back
            lot = NO_LOT if np.random.random() < 0.5 else ANY_LOT
            other_gain = max(-choices.changes[twin, 0], 0.0)
    allowed = loss + other_gain * trip.is_tied  # the other way may make up for this one
    change = _seat(problem, plan, choices, notes, rider, among, lot, allowed)
    if _is_stranded(problem, plan, rider):
        if not _is_driving(problem, plan, twin):
            _seat(problem, plan, choices, notes, twin, among[:0], seat.lot, loss - change)
        if _is_stranded(problem, plan, rider):
            remove_person(problem, plan, notes, rider, False)


@compiled_inner
def _seat(
    problem: Problem,
    plan: Plan,
    choices: Choices,
    notes: Notes,
    rider: int,
    among: Ints,
    lot: int,
    loss: float,
) -> float:
    """In the car where they cost least, if that is less than a loss. Returns the cost."""
    offer, chosen = plan.offer[0], NOBODY
    offer.change = loss
    for place in range(len(among) or choices.counts[rider]):
        car = among[place] if len(among) else choices.cars_of[rider, place]
        driver = problem.cars[car].ride
        if driver == rider or (driver != NOBODY and plan.seats[driver].car != NOBODY):
            continue
        is_empty = plan.states[car].length == 2
        if is_empty and not len(among) and choices.changes[rider, place] >= offer.change:
            continue
        if chosen != NOBODY and np.random.random() < _BLINK:
            continue
        if try_car(problem, plan, rider, car, lot):
            chosen = car
    if chosen != NOBODY:
        touch(plan, notes, chosen)
        take_offer(problem, plan, chosen)
    return float(offer.change)


@compiled_inner
def _is_driving(problem: Problem, plan: Plan, trip: int) -> bool:
    car = problem.trips[trip].car
    return bool(car != NOBODY and plan.states[car].length > 2)


@compiled_inner
def _is_stranded(problem: Problem, plan: Plan, rider: int) -> bool:
    """Whether a lift this way would leave them, or their car, with no way back."""
    trip, seat = problem.trips[rider], plan.seats[rider]
    if seat.car == NOBODY or trip.twin == NOBODY:
        return False
    if plan.seats[trip.twin].car == NOBODY:
        return bool(trip.is_tied or seat.lot != NO_LOT)
    return bool(plan.seats[trip.twin].lot != seat.lot)
