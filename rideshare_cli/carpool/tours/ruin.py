"""How a step of the search starts: by taking some riders out of their cars."""

import numpy as np

from ...model.compiled import compiled_inner
from .choices import Choices
from .insertion import Plan, refresh
from .notes import Notes, copy_stops, touch
from .problem import NOBODY, Problem, has_room

_MOST_RUINED = 3  # cars in a step, beside the first rider's own
_LONGEST_STRING = 12  # of stops emptied on each side of a time
#: On shifts: the most cars in a step, the most stops from each, and the most riders with no car who
#: get another chance.
_MOST_SHIFTS, _LONGEST_RUN, _MOST_WAITING = 4, 8, 6
_SWAP = 0.15  # the chance that two shifts first swap their ends
_WHOLE_SHIFT = 0.01  # that one is emptied
_SPARE_CAR = 0.05  # that any other car is among those that the first rider may be forced into


@compiled_inner
def ruin(problem: Problem, plan: Plan, choices: Choices, notes: Notes, rider: int) -> None:
    """Frees a rider of their lift or their passengers, and makes room in cars that they suit."""
    trip = problem.trips[rider]
    remove_person(problem, plan, notes, rider, np.random.random() < 0.5)
    for own in (rider, trip.twin):
        car = problem.trips[own].car if own != NOBODY else NOBODY
        if car != NOBODY:
            empty(problem, plan, notes, car, 0, plan.states[car].length)
    opens_s = problem.meetings[trip.first_pickup].opens_s
    for _ in range(1 + below(_MOST_RUINED)):
        car = choices.cars_of[rider, early(choices.counts[rider])]
        if problem.cars[car].ride != NOBODY:  # its driver may first have to get out of another
            remove_person(problem, plan, notes, problem.cars[car].ride, False)
        touch(plan, notes, car)
        place, reach = 1, below(_LONGEST_STRING)
        while place < plan.states[car].length - 2 and plan.marks[car, place].latest_s < opens_s:
            place += 1
        empty(problem, plan, notes, car, place - reach, place + reach)


@compiled_inner
def ruin_shifts(problem: Problem, plan: Plan, choices: Choices, notes: Notes, rider: int) -> None:
    """Empties a string of stops from each of the cars that come nearest to one of a rider's.

    The idea is Christiaens and Vanden Berghe's (Slack induction by string removals, 2020).
    """
    trip, own = problem.trips[rider], plan.seats[rider].car
    meeting = trip.first_pickup if below(2) else trip.first_dropoff
    if own == NOBODY or np.random.random() < _SPARE_CAR:
        touch(plan, notes, choices.cars_of[rider, below(choices.counts[rider])])
    if own != NOBODY and np.random.random() < _SWAP:
        _swap_ends(problem, plan, choices, notes, meeting)
    elif own != NOBODY and np.random.random() < _WHOLE_SHIFT:
        empty(problem, plan, notes, own, 0, plan.states[own].length)
    strings, waiting, last_car = 1 + below(_MOST_SHIFTS), _MOST_WAITING, NOBODY
    for stop in choices.neighbours[meeting]:
        other = problem.meetings[stop].trip
        car = plan.seats[other].car
        if car == NOBODY and waiting and not _is_out(notes, other):
            _note_out(notes, other)
            waiting -= 1
        elif car not in (NOBODY, last_car) and strings:
            length = 1 + below(_LONGEST_RUN)
            first = _place_of(problem, plan, car, stop) - below(length)
            empty(problem, plan, notes, car, first, first + length - 1)
            strings, last_car = strings - 1, car
        elif not strings and np.random.random() < 1 / _MOST_WAITING / 2:
            break


@compiled_inner
def _swap_ends(problem: Problem, plan: Plan, choices: Choices, notes: Notes, meeting: int) -> None:
    """A meeting's car and another swap all that they do after they were last empty before it.

    If that is infeasible, the strings that are then emptied may mend it.
    """
    rider = problem.meetings[meeting].trip
    one = plan.seats[rider].car
    near = choices.neighbours[meeting, early(choices.neighbours.shape[1])]
    other = plan.seats[problem.meetings[near].trip].car
    if other in (one, NOBODY):
        other = choices.cars_of[rider, below(choices.counts[rider])]
    cut = _last_empty(plan, one, _place_of(problem, plan, one, meeting) - 1 if below(8) else 0)
    ours, theirs, other_cut = plan.states[one], plan.states[other], 0
    free_s = plan.marks[one, cut + 1].latest_s if cut else -1
    while other_cut < theirs.length - 2 and plan.marks[other, other_cut + 1].leaves_s <= free_s:
        other_cut += 1
    other_cut = _last_empty(plan, other, other_cut)
    given, taken = ours.length - cut - 2, theirs.length - other_cut - 2
    if (
        one == other
        or max(cut + taken, other_cut + given) + 2 > len(plan.trial)
        or not _may_move(problem, plan, one, cut, other)
        or not _may_move(problem, plan, other, other_cut, one)
    ):
        return
    touch(plan, notes, one)
    touch(plan, notes, other)
    stops, others = plan.stops[one], plan.stops[other]
    end, other_end = stops[ours.length - 1], others[theirs.length - 1]
    copy_stops(stops[cut + 1 :], plan.trial, given)
    copy_stops(others[other_cut + 1 :], stops[cut + 1 :], taken)
    copy_stops(plan.trial, others[other_cut + 1 :], given)
    ours.length, theirs.length = cut + taken + 2, other_cut + given + 2
    stops[ours.length - 1], others[theirs.length - 1] = end, other_end
    refresh(problem, plan, one)
    refresh(problem, plan, other)


@compiled_inner
def _may_move(problem: Problem, plan: Plan, car: int, cut: int, to: int) -> bool:
    """Whether all the riders after a place could be in another car, if it had the time."""
    own = problem.cars[to]
    for place in range(cut + 1, plan.states[car].length - 1):
        meeting, mark = problem.meetings[plan.stops[car, place]], plan.marks[car, place]
        trip = problem.trips[meeting.trip]
        if not (
            trip.is_open
            and own.most_riders
            and meeting.only_car == NOBODY
            and trip.kind == problem.trips[own.drive].kind
            and has_room(problem, to, mark.aboard, mark.wheelchairs)
        ):
            return False
    return True


@compiled_inner
def _last_empty(plan: Plan, car: int, place: int) -> int:
    while plan.marks[car, place].aboard:
        place -= 1
    return place


@compiled_inner
def _place_of(problem: Problem, plan: Plan, car: int, meeting: int) -> int:
    """Of the stop that a meeting's rider makes at that end of their trip."""
    wanted, place = problem.meetings[meeting], 1
    while True:
        stop = problem.meetings[plan.stops[car, place]]
        if stop.trip == wanted.trip and stop.is_dropoff == wanted.is_dropoff:
            return place
        place += 1


@compiled_inner
def remove_person(
    problem: Problem, plan: Plan, notes: Notes, rider: int, with_others: bool
) -> None:
    """From their car each way, and perhaps those who are aboard at about the same time."""
    for own in (rider, problem.trips[rider].twin):
        car = NOBODY if own == NOBODY else plan.seats[own].car
        if car != NOBODY:
            place, reach = 1, _LONGEST_STRING // 2 if with_others else 0
            while problem.meetings[plan.stops[car, place]].trip != own:
                place += 1
            empty(problem, plan, notes, car, place - reach, place + reach)


@compiled_inner
def empty(problem: Problem, plan: Plan, notes: Notes, car: int, first: int, last: int) -> None:
    """Takes out each rider who has a stop in a range of places, unless they hold a promise."""
    stops, state = plan.stops[car], plan.states[car]
    if state.length == 2:
        return
    touch(plan, notes, car)
    for place in range(max(first, 1), min(last + 1, state.length - 1)):
        rider = problem.meetings[stops[place]].trip
        if problem.trips[rider].is_open and plan.seats[rider].car != NOBODY:
            plan.seats[rider].car = NOBODY
            _note_out(notes, rider)
    kept = 1
    for place in range(1, state.length):
        meeting = problem.meetings[stops[place]]
        if not meeting.boards or plan.seats[meeting.trip].car != NOBODY:
            stops[kept], kept = stops[place], kept + 1
    if kept < state.length:
        state.length = kept
        refresh(problem, plan, car)


@compiled_inner
def _note_out(notes: Notes, rider: int) -> None:
    tally = notes.tally[0]
    if tally.out < len(notes.out):
        notes.out[tally.out] = rider
        tally.out += 1


@compiled_inner
def _is_out(notes: Notes, rider: int) -> bool:
    is_found = False
    for place in range(notes.tally[0].out):
        is_found |= notes.out[place] == rider
    return is_found


@compiled_inner
def below(count: int) -> int:
    return int(count * np.random.random())


@compiled_inner
def early(count: int) -> int:
    """A place in a list, and more likely one near its start."""
    chance = np.random.random()
    return int(count * chance * chance)
