"""Looks for tours that would improve the plan, given what each rider is worth to it now."""

from typing import NamedTuple

import numpy as np

from ..carpool.tours.insertion import Plan, refresh, take_offer, try_car
from ..carpool.tours.problem import ANY_LOT, NOBODY, Problem, Records, fields
from ..model.compiled import compiled, compiled_inner
from ..model.timetable.timetable import Floats, Ints

_SHORTLIST = 6  # requests that are tried in a car, and two more for each seat
_OF_ONE_GUEST = 2  # of those
_MATE_FIRST = 1e6  # added to the score of someone whose companion is aboard
#: How a car is filled: for whole parties, as each rider comes, or from the second best rider.
_FOR_PARTIES, _GREEDILY, _FROM_SECOND = range(3)
_MANNERS = 3

#: By request. `hope` is what their companions would add, and `party` is NOBODY for a far part.
OFFER = fields("guest party", "worth hope")


class Market(NamedTuple):
    offers: Records
    starts: Ints  # each car's place in the next two
    riders: Ints  # the requests that it could carry alone
    detours: Floats  # and what that would add to its weight
    empty: Floats  # each car's weight with no rider
    apart: float  # the weight of one more vehicle for a party


@compiled
def better_tours(
    problem: Problem, plan: Plan, market: Market, cars: Ints, least_gain: float
) -> tuple[Ints, Floats]:
    """Rows of a car, a length and its stops; and each one's weight.

    A rider who is taken is then worth less to the other cars, so that not all choose the same.
    """
    found = np.zeros((len(cars) * _MANNERS, plan.stops.shape[1] + 2), np.int64)
    weights, count = np.zeros(len(found)), 0
    room = np.zeros(_SHORTLIST + plan.stops.shape[1], np.int64)
    scores = np.zeros(len(room))
    for car in cars:
        for manner in range(_MANNERS):
            size = _SHORTLIST + 2 * problem.cars[car].seats
            listed = room[: _shortlist(problem, market, car, manner, room[:size], scores)]
            gain, weights[count] = _fill(problem, plan, market, car, listed, manner, found[count])
            if gain > least_gain:
                riders = found[count, 3 : 1 + found[count, 1]]
                for stop in riders:
                    market.offers[problem.meetings[stop].trip].worth -= gain / len(riders)
                count += 1
    return found[:count], weights[:count]


@compiled_inner
def _shortlist(
    problem: Problem, market: Market, car: int, manner: int, listed: Ints, scores: Floats
) -> int:
    """The requests that promise most, in order. Returns how many there are."""
    own, count = market.offers[problem.cars[car].drive], 0
    for place in range(market.starts[car], market.starts[car + 1]):
        rider = market.riders[place]
        offer, score = market.offers[rider], market.offers[rider].worth - market.detours[place]
        if offer.party not in (NOBODY, own.party):
            score += offer.hope * (manner == _FOR_PARTIES) - market.apart
        elif offer.party != NOBODY:
            score += _MATE_FIRST
        if score == -np.inf or (count == len(listed) and score <= scores[count - 1]):
            continue
        alike, last = 0, count if count < len(listed) else count - 1
        for other in range(count):
            alike += market.offers[listed[other]].guest == offer.guest
            if alike == _OF_ONE_GUEST:
                last = other
                break
        if last < count and score <= scores[last]:
            continue
        count += last == count
        while last and scores[last - 1] < score:
            listed[last], scores[last], last = listed[last - 1], scores[last - 1], last - 1
        listed[last], scores[last] = rider, score
    return count


@compiled_inner
def _fill(
    problem: Problem, plan: Plan, market: Market, car: int, listed: Ints, manner: int, best: Ints
) -> tuple[float, float]:
    """Seats the best of the riders in turn.

    `best` gets the best tour on the way, whose gain and weight are returned.
    """
    drive, state, stops = problem.trips[problem.cars[car].drive], plan.states[car], plan.stops[car]
    stops[0], stops[1], state.length = drive.first_pickup, drive.first_dropoff, 2
    refresh(problem, plan, car)
    own = market.offers[problem.cars[car].drive]
    worth, weight = own.worth - market.apart * (own.party != NOBODY), market.empty[car]
    most_gain, its_weight, first = -np.inf, np.inf, int(manner == _FROM_SECOND)
    while True:
        chosen, best_score = NOBODY, 0.0
        for rider in listed[first:]:
            offer, kin = market.offers[rider], _kinship(problem, plan, market, car, rider)
            worthiness = offer.worth
            if kin > 0:
                worthiness += _MATE_FIRST * (manner == _FOR_PARTIES)
            elif offer.party != NOBODY:
                worthiness += offer.hope * (manner == _FOR_PARTIES) - market.apart
            if kin < 0 or worthiness <= best_score:
                continue
            # The insertion need look no further than what would beat the best so far.
            plan.offer[0].change = worthiness - best_score + weight - state.cost
            if try_car(problem, plan, rider, car, ANY_LOT):
                chosen, best_score = rider, worthiness + weight - state.cost - plan.offer[0].change
                if first:
                    break
        if chosen == NOBODY:
            return most_gain, its_weight
        offer = market.offers[chosen]
        is_first = offer.party != NOBODY and not _kinship(problem, plan, market, car, chosen)
        plan.offer[0].change, first = np.inf, 0
        try_car(problem, plan, chosen, car, ANY_LOT)
        take_offer(problem, plan, car)
        worth, weight = worth + offer.worth - market.apart * is_first, state.cost
        if worth - weight > most_gain:
            most_gain, its_weight, best[0], best[1] = worth - weight, weight, car, state.length
            for place in range(state.length):
                best[2 + place] = stops[place]


@compiled_inner
def _kinship(problem: Problem, plan: Plan, market: Market, car: int, rider: int) -> int:
    """-1 if this guest is in the car already, 1 if a companion is, and else 0."""
    offer, kin = market.offers[rider], 0
    for stop in plan.stops[car, : plan.states[car].length]:
        other = market.offers[problem.meetings[stop].trip]
        if other.guest == offer.guest:
            return -1
        if other.party == offer.party != NOBODY:
            kin = 1
    return kin
