"""The cars' tours as the search holds them, and the cheapest way to add a rider to one."""

from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled, compiled_inline, compiled_inner
from ...model.people.cars import LONGEST_DRIVE_S
from ...model.timetable.timetable import Floats, Ints
from .problem import (
    ANY_LOT,
    NOBODY,
    Problem,
    Records,
    fields,
    has_room,
    may_use,
    metres_between,
    splice,
)
from .schedule import VISIT, price

#: `cost` is 0 with no rider. An addition is `reckoned` from the price, less the cost
#: of any waiting, which a detour may use up. `spare_s` is the most that a detour may take.
_STATE = fields("length spare_s", "cost reckoned")
#: Of a stop: the soonest that the car can leave it and the latest that it can reach it, the riders
#: as it leaves, and what a second then costs them and the driver.
_MARK = fields("point leaves_s latest_s aboard wheelchairs", "rate")
_SEAT = fields("car lot")
_OFFER = fields("pickup dropoff after until", "change")


class Plan(NamedTuple):
    stops: Ints  # a row for each car
    states: Records
    marks: Records  # likewise
    seats: Records  # for each trip
    offer: Records  # one: the best insertion found, with the places after which its stops go
    trial: Ints  # room for a tour, and for its times
    visits: Records


def new_plan(problem: Problem, stops: Ints, lengths: Ints) -> Plan:
    width = stops.shape[1]
    plan = Plan(
        stops=stops,
        states=np.zeros(len(stops), _STATE),
        marks=np.zeros(stops.shape, _MARK),
        seats=np.zeros(len(problem.trips), _SEAT),
        offer=np.zeros(1, _OFFER),
        trial=np.zeros(width, np.int64),
        visits=np.zeros(width, VISIT),
    )
    plan.states["length"], plan.seats["car"] = lengths, NOBODY
    return plan


@compiled
def pair_changes(problem: Problem, plan: Plan, riders: Ints, cars: Ints) -> Floats:
    """What adding each rider alone to each car would cost, or infinity."""
    changes, offer = np.full((len(riders), len(cars)), np.inf), plan.offer[0]
    for car in range(len(problem.cars)):
        refresh(problem, plan, car)
    for row, rider in enumerate(riders):
        trip = problem.trips[rider]
        for column, car in enumerate(cars):
            if car != trip.car and has_room(problem, car, trip.passengers, trip.wheelchairs):
                offer.change = np.inf
                try_car(problem, plan, rider, car, ANY_LOT)
                changes[row, column] = offer.change
    return changes


@compiled_inner
def refresh(problem: Problem, plan: Plan, car: int) -> None:
    """After a tour has changed."""
    stops, marks, state, visits = plan.stops[car], plan.marks[car], plan.states[car], plan.visits
    state.reckoned = price(problem, car, stops, state.length, visits)
    state.cost = state.reckoned if state.length > 2 else 0.0
    rate, wheelchairs = problem.cars[car].moving, 0
    for place in range(state.length):
        meeting, mark, visit = problem.meetings[stops[place]], marks[place], visits[place]
        riding, at_s = problem.trips[meeting.trip].riding, meeting.opens_s
        if place:
            before = marks[place - 1]
            at_s = max(at_s, before.leaves_s + problem.seconds[before.point, meeting.point])
        if meeting.is_dropoff:
            mate = visits[visit.mate]
            state.reckoned -= riding * (visit.at_s - mate.at_s - visit.busy_s + mate.busy_s)
        rate += -riding if meeting.is_dropoff else riding
        mark.point, mark.leaves_s = meeting.point, at_s + meeting.boarding_s
        wheelchairs += meeting.wheelchairs
        mark.aboard, mark.wheelchairs, mark.rate = visit.aboard, wheelchairs, rate
        if meeting.boards > 0:
            seat = plan.seats[meeting.trip]
            seat.car, seat.lot = car, meeting.lot
        elif meeting.boards:
            plan.seats[meeting.trip].lot = max(plan.seats[meeting.trip].lot, meeting.lot)
    for place in range(state.length - 1, -1, -1):
        meeting, mark = problem.meetings[stops[place]], marks[place]
        mark.latest_s = meeting.closes_s
        if place + 1 < state.length:
            step_s = meeting.boarding_s + problem.seconds[mark.point, marks[place + 1].point]
            mark.latest_s = min(mark.latest_s, marks[place + 1].latest_s - step_s)
    longest_s = problem.trips[problem.cars[car].drive].longest_s
    # A break may move out of the tour.
    state.spare_s = longest_s - visits[state.length - 1].busy_s + problem.cars[car].break_s
    if state.cost == np.inf:  # where a stop on the way made a drive quicker, and has been removed
        state.spare_s = -1


@compiled_inline
def try_car(problem: Problem, plan: Plan, rider: int, car: int, lot: int) -> bool:
    """Whether this car has a better place for the rider than `plan.offer`, which it then is."""
    trip, own, state, marks = (
        problem.trips[rider],
        problem.cars[car],
        plan.states[car],
        plan.marks[car],
    )
    most_stops = min(len(marks), 2 + 2 * own.most_riders)
    if state.length + 2 > most_stops or problem.trips[own.drive].kind != trip.kind:
        return False
    is_better = False
    for pickup in range(trip.first_pickup, trip.first_dropoff):
        meeting = problem.meetings[pickup]
        if meeting.only_car not in (NOBODY, car):
            continue
        first = _first_place(marks, own.aboard, state.length - 1, meeting.opens_s)
        for after in range(first, state.length - 1):
            here, there = marks[after], marks[after + 1]
            if here.leaves_s > meeting.closes_s:
                break
            at_s = here.leaves_s + problem.seconds[here.point, meeting.point]
            if at_s > meeting.closes_s or not _fits(problem, plan, rider, car, after):
                continue
            onward_s = problem.seconds[meeting.point, there.point]
            # A matrix may know no way on from the pick-up but to their own drop-off.
            if onward_s > LONGEST_DRIVE_S or (
                max(at_s, meeting.opens_s) + meeting.boarding_s + onward_s <= there.latest_s
                and _added_s(problem, here.point, pickup, there.point) <= state.spare_s
            ):
                is_better |= _try_dropoffs(problem, plan, car, pickup, after, lot)
    return is_better


@compiled_inner
def _first_place(marks: Records, low: int, high: int, opens_s: int) -> int:
    """After which a stop at this time is not too late for the next. It is found by halving."""
    while low < high:
        middle = (low + high) // 2
        if marks[middle + 1].latest_s < opens_s:
            low = middle + 1
        else:
            high = middle
    return low


@compiled_inline
def _try_dropoffs(
    problem: Problem, plan: Plan, car: int, pickup: int, after: int, lot: int
) -> bool:
    """Only a tour that passes the quick tests of time and cost is priced."""
    first, state = problem.meetings[pickup], plan.states[car]
    trip, marks, offer = problem.trips[first.trip], plan.marks[car], plan.offer[0]
    here, there = marks[after], marks[after + 1]
    at_s = max(here.leaves_s + problem.seconds[here.point, first.point], first.opens_s)
    spare_s = state.spare_s - _added_s(problem, here.point, pickup, there.point)
    least = state.reckoned - state.cost - trip.reward + first.cost
    least += _added_cost(problem, car, here.rate, here.point, pickup, there.point)
    point, leaves_s, aboard_s = first.point, at_s + first.boarding_s, 0
    is_better = False
    for until in range(after, state.length - 1):
        here, there = marks[until], marks[until + 1]
        if least + trip.riding * aboard_s >= offer.change or aboard_s > trip.longest_s:
            break
        may_go_on = False  # a drop-off that is too late or too dear only gets more so
        for dropoff in range(trip.first_dropoff, trip.end_meeting):
            last = problem.meetings[dropoff]
            if last.only_car not in (NOBODY, car):
                continue
            drive_s = problem.seconds[point, last.point]
            at_s = max(leaves_s + drive_s, last.opens_s)
            next_s = at_s + last.boarding_s + problem.seconds[last.point, there.point]
            late_s = max(at_s - last.due_s, 0)
            cost = least + last.cost + trip.riding * (aboard_s + drive_s)
            cost += last.lateness * late_s * late_s
            if at_s > last.closes_s or cost >= offer.change:
                may_go_on |= drive_s > LONGEST_DRIVE_S
                continue
            may_go_on = True
            if next_s > there.latest_s:
                continue
            cost += _added_cost(problem, car, here.rate, point, dropoff, there.point)
            if (
                cost < offer.change
                and _added_s(problem, point, dropoff, there.point) <= spare_s
                and may_use(problem, car, pickup, dropoff, lot)
            ):
                splice(plan.stops[car], state.length, pickup, dropoff, after, until, plan.trial)
                cost = price(problem, car, plan.trial, state.length + 2, plan.visits) - state.cost
                if cost < offer.change - 1e-9:
                    offer.pickup, offer.dropoff, offer.change = pickup, dropoff, cost
                    offer.after, offer.until, is_better = after, until, True
        step_s = problem.seconds[point, there.point]
        if not may_go_on or leaves_s + step_s > there.latest_s:
            break
        if not _fits(problem, plan, first.trip, car, until + 1):
            break
        step_s += problem.meetings[plan.stops[car, until + 1]].boarding_s
        point, leaves_s = there.point, max(leaves_s + step_s, there.leaves_s)
        aboard_s += step_s
    return is_better


@compiled_inner
def _fits(problem: Problem, plan: Plan, rider: int, car: int, place: int) -> bool:
    """As the car leaves a stop."""
    trip, mark = problem.trips[rider], plan.marks[car, place]
    people, wheelchairs = mark.aboard + trip.passengers, mark.wheelchairs + trip.wheelchairs
    return has_room(problem, car, people, wheelchairs)


@compiled_inner
def _added_s(problem: Problem, one: int, meeting: int, other: int) -> int:
    """By stopping between two points."""
    stop, seconds = problem.meetings[meeting], problem.seconds
    via_s = stop.boarding_s + seconds[one, stop.point] + seconds[stop.point, other]
    return int(via_s - seconds[one, other])


@compiled_inner
def _added_cost(
    problem: Problem, car: int, rate: float, one: int, meeting: int, other: int
) -> float:
    stop = problem.meetings[meeting]
    metres = metres_between(problem, one, stop.point) + metres_between(problem, stop.point, other)
    metres -= metres_between(problem, one, other)
    drive_s = _added_s(problem, one, meeting, other) - stop.boarding_s
    return float(problem.cars[car].metre * metres + rate * drive_s)


@compiled_inner
def take_offer(problem: Problem, plan: Plan, car: int) -> None:
    offer, stops, state = plan.offer[0], plan.stops[car], plan.states[car]
    splice(stops, state.length, offer.pickup, offer.dropoff, offer.after, offer.until, stops)
    state.length += 2
    refresh(problem, plan, car)
