"""Who is in which group and on which option, what that costs, and how a change is tried."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled, compiled_inline, compiled_inner, record
from ...model.timetable.timetable import Bools, Floats, Ints
from ...routing.transit.scan import first_at_least
from .ticket_estimate import Prices, Till, sell_tickets

NEW_GROUP = BEST_OPTION = NO_PARTY = -1
_PULL = 0.02  # draws a pair together where only a third person would bring a discount

MOVE = record([
    *((name, np.int64) for name in ("traveller", "to_group", "to_option")),
    *((name, np.int64) for name in ("from_group", "from_option")),
    ("costs", np.float64, 2),  # with tickets, of the group left and the group joined
])  # fmt: skip


class Problem(NamedTuple):
    first_option: Ints  # of each traveller
    end_option: Ints
    options: NDArray[Any]
    rides: NDArray[Any]
    discountable_s: Floats  # the sum over all hops before each call
    #: By the number already on a hop, the share of its fare that one more does not add.
    relief: Floats
    most_relief: float
    prefers_late: Bools  # of equally good times
    party: Ints


class Ticketing(NamedTuple):
    """Where fares are tickets, `relief` only suggests options, and a move is judged by these."""

    prices: Prices
    solo_price: Floats  # of each traveller; infinite where their journey is settled
    solo_fare_s: Floats
    solo_s: Ints
    cost: Floats  # of each group
    till: Till  # each thread has its own


class State(NamedTuple):
    # Threads share these, each keeping to its own groups.
    group: Ints
    option: Ints
    members: Ints
    size: Ints
    alone: Ints  # each traveller's best option alone
    longest_s: Ints  # of each traveller's options
    floor: Floats  # the least that each traveller could add to any group
    # Each thread has its own of these.
    empty_groups: Ints  # a stack
    empty_count: Ints  # its height, in place 0
    group_rides: NDArray[Any]  # scratch
    moves: NDArray[Any]  # scratch
    random_bits: NDArray[np.uint64]


@compiled
def start_alone(problem: Problem, state: State) -> None:
    """Everyone alone, but for parties."""
    group_of_party = np.full(len(state.group), NEW_GROUP)
    for traveller in range(len(state.group)):
        _survey_options(problem, state, traveller)
        party = problem.party[traveller]
        group = NEW_GROUP if party == NO_PARTY else group_of_party[party]
        if group == NEW_GROUP:
            group = _take_empty(state)
        if party != NO_PARTY:
            group_of_party[party] = group
        _, option, _ = _best_fit(problem, state, traveller, group, BEST_OPTION)
        _join(state, traveller, group, option)


@compiled_inner
def _survey_options(problem: Problem, state: State, traveller: int) -> None:
    best = problem.first_option[traveller]
    for option in range(best, problem.end_option[traveller]):
        own, cost = problem.options[option], problem.options[option].handicap_s
        state.longest_s[traveller] = max(state.longest_s[traveller], own.arrives_s - own.leaves_s)
        floor = cost - problem.most_relief * own.fare_s
        state.floor[traveller] = min(state.floor[traveller], floor)
        least = problem.options[best].handicap_s
        if cost < least or (cost == least and problem.prefers_late[traveller]):
            best = option
    state.alone[traveller] = best


@compiled_inline
def add_move(state: State, count: int, traveller: int, group: int, option: int) -> int:
    """Adds to the first `count` moves, and returns how many there now are."""
    move = state.moves[count]
    move.traveller, move.to_group, move.to_option = traveller, group, option
    return count + 1


@compiled_inner
def attempt(
    problem: Problem, state: State, tickets: Ticketing | None, count: int, allowance: float
) -> bool:
    """Make the moves, and undo them if they cost more than the allowance. True if they stand."""
    moves = state.moves[:count]
    change = 0.0  # at the least, counting those not yet back at their floor
    for move in moves:
        traveller = move.traveller
        move.from_group, move.from_option = state.group[traveller], state.option[traveller]
        _leave(state, traveller)
        added, _, _ = _best_fit(problem, state, traveller, move.from_group, move.from_option)
        change += state.floor[traveller] - added
    empty_count, new_group, made = state.empty_count[0], NEW_GROUP, 0
    while made < count and (change <= allowance or tickets is not None):
        move, made = moves[made], made + 1
        traveller, group = move.traveller, move.to_group
        if group == NEW_GROUP:
            group = new_group = _take_empty(state) if new_group == NEW_GROUP else new_group
        added, option, overlaps = _best_fit(problem, state, traveller, group, move.to_option)
        only_fills_a_seat = not overlaps and problem.party[traveller] == NO_PARTY
        if state.size[group] and only_fills_a_seat:
            group = _take_empty(state)
        change += added - state.floor[traveller]
        _join(state, traveller, group, option)
    if tickets is not None:
        change = _reprice(problem, state, tickets, moves, allowance)
    if change > allowance:
        _undo(state, moves, made)
        state.empty_count[0] = empty_count
        return False
    _release_emptied(state, moves)
    return True


@compiled_inner
def _reprice(
    problem: Problem, state: State, tickets: Ticketing, moves: NDArray[Any], allowance: float
) -> float:
    """What moves that have been made add to the total. Their costs are kept if that is allowed."""
    change = 0.0
    for keeping in (False, True):
        for side in range(2 * len(moves) if change <= allowance or not keeping else 0):
            group, is_new = _touched(state, moves, side), True
            for earlier in range(side):
                is_new &= _touched(state, moves, earlier) != group
            if is_new and keeping:
                tickets.cost[group] = moves[side // 2].costs[side % 2]
            elif is_new:
                cost = ticket_cost(problem, state, tickets, group)
                moves[side // 2].costs[side % 2], change = cost, change + cost - tickets.cost[group]
    return change


@compiled_inner
def _touched(state: State, moves: NDArray[Any], side: int) -> int:
    move = moves[side // 2]
    return int(state.group[move.traveller] if side % 2 else move.from_group)


@compiled_inner
def ticket_cost(problem: Problem, state: State, tickets: Ticketing, group: int) -> float:
    """Against everyone going alone. Whoever would not stay counts twice, as others lose too."""
    options, prices, till, count = problem.options, tickets.prices, tickets.till, state.size[group]
    for place in range(count):
        option = state.option[state.members[group, place]]
        first, end = options[option].first_ride, options[option].end_ride
        till.members[place].ride_count = end - first
        for ride in range(first, end):
            till.rides[place, ride - first] = problem.rides[ride]
    shared_s = sell_tickets(prices, till, count) * prices.seconds_each
    total = -_PULL * shared_s
    for place in range(count):
        traveller, member = state.members[group, place], till.members[place]
        own, solo_price = options[state.option[traveller]], tickets.solo_price[traveller]
        saving = member.saving - max(member.price - solo_price, 0.0)
        trouble_s = own.handicap_s - max(own.fare_s - tickets.solo_fare_s[traveller], 0.0)
        cost = trouble_s - saving * prices.seconds_each
        delayed = own.arrives_s - own.leaves_s > tickets.solo_s[traveller]
        if cost > 0 or (delayed and saving < prices.least_saving * solo_price):
            cost = max(cost, 0.0) + trouble_s + member.saving * prices.seconds_each
        total += cost
    return float(total)


@compiled_inline
def _undo(state: State, moves: NDArray[Any], made: int) -> None:
    for move in moves[:made]:
        _leave(state, move.traveller)
    for move in moves:
        _join(state, move.traveller, move.from_group, move.from_option)


@compiled_inline
def _release_emptied(state: State, moves: NDArray[Any]) -> None:
    for place in range(len(moves)):
        group = moves[place].from_group
        newly_empty = state.size[group] == 0
        for earlier in range(place):
            newly_empty &= moves[earlier].from_group != group
        if newly_empty:
            state.empty_groups[state.empty_count[0]] = group
            state.empty_count[0] += 1


@compiled_inline
def _best_fit(
    problem: Problem, state: State, traveller: int, group: int, only: int
) -> tuple[float, int, bool]:
    """What joining adds to the total, on which option, and whether that shares a hop."""
    options = problem.options
    ride_count, vehicles, from_s, until_s = _gather_rides(problem, state, group)
    best, first, end = only, only, only + 1
    if only == BEST_OPTION:
        best, end = state.alone[traveller], problem.end_option[traveller]
        too_early_s = from_s - state.longest_s[traveller]
        first = first_at_least(
            options["leaves_s"], problem.first_option[traveller], end, too_early_s
        )
    least, overlaps = np.float64(options[best].handicap_s), False
    for option in range(first, end):
        own = options[option]
        if own.leaves_s > until_s:
            break
        if not own.vehicles & vehicles:
            continue
        cost = np.float64(own.handicap_s)
        if own.arrives_s >= from_s and cost - problem.most_relief * own.fare_s <= least:
            relief, shared = _relief(problem, state.group_rides, ride_count, option)
            if cost - relief < least or (shared and not overlaps and cost - relief == least):
                least, best, overlaps = cost - relief, option, shared
    return float(least), best, overlaps


@compiled_inline
def _gather_rides(problem: Problem, state: State, group: int) -> tuple[int, int, int, int]:
    """Fills `group_rides`. Returns how many there are, their vehicles, and their first and last."""
    count, vehicles, from_s, until_s = 0, 0, 2**30, -(2**30)
    for place in range(state.size[group]):
        own = problem.options[state.option[state.members[group, place]]]
        vehicles |= own.vehicles
        from_s, until_s = min(from_s, own.leaves_s), max(until_s, own.arrives_s)
        for ride in range(own.first_ride, own.end_ride):
            state.group_rides[count] = problem.rides[ride]
            count += 1
    return count, vehicles, from_s, until_s


@compiled_inline
def _relief(
    problem: Problem, group_rides: NDArray[Any], ride_count: int, option: int
) -> tuple[float, bool]:
    """The fare that a group's rides spare an option, and whether they share a hop at all."""
    relief, shared = 0.0, False
    for ride in range(problem.options[option].first_ride, problem.options[option].end_ride):
        call, alight = problem.rides[ride].board, problem.rides[ride].alight
        while call < alight:
            others, until = 0, alight  # the company is the same until someone boards or alights
            for place in range(ride_count):
                other = group_rides[place]
                others += (other.board <= call) & (call < other.alight)
                following = other.board if other.board > call else other.alight
                until = min(until, following if following > call else until)
            if others:
                fare_s = problem.discountable_s[until] - problem.discountable_s[call]
                relief, shared = relief + fare_s * problem.relief[others], True
            call = until
    return relief, shared


@compiled_inline
def _join(state: State, traveller: int, group: int, option: int) -> None:
    state.members[group, state.size[group]] = traveller
    state.size[group] += 1
    state.group[traveller], state.option[traveller] = group, option


@compiled_inline
def _leave(state: State, traveller: int) -> None:
    group = state.group[traveller]
    state.size[group] -= 1
    for place in range(state.size[group]):
        if state.members[group, place] == traveller:
            state.members[group, place] = state.members[group, state.size[group]]


@compiled_inline
def _take_empty(state: State) -> int:
    state.empty_count[0] -= 1
    return int(state.empty_groups[state.empty_count[0]])


@compiled
def price_groups(problem: Problem, state: State, tickets: Ticketing) -> None:
    for group in range(len(state.size)):
        tickets.cost[group] = ticket_cost(problem, state, tickets, group)
