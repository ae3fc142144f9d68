"""The steps of grouping by overlap.

Each step takes a few travellers out of their groups and puts them back elsewhere, each on the
option that suits their new group best. Partners are sampled from those who could ride the same hop,
so the work grows in step with the travellers.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled, compiled_inline, compiled_inner
from ...model.timetable.timetable import Ints
from ...routing.transit.scan import first_at_least
from .group_state import (
    BEST_OPTION,
    NEW_GROUP,
    NO_PARTY,
    Problem,
    State,
    Ticketing,
    add_move,
    attempt,
)

#: A kind of move that cannot be made gives way to the next.
_RETIME, _PAIR_UP, _MERGE, _MOVE, _SWAP = range(5)
_KINDS = np.repeat([_RETIME, _PAIR_UP, _MERGE, _MOVE, _SWAP], [1, 2, 2, 9, 6])  # by their odds
_INDEXED_OPTIONS = 12
_STEPS_IN_A_ROW = 8  # for one traveller, whose options are then in the processor's cache
_STEPS_A_HOP = 2  # likewise for those who could ride it


class Index(NamedTuple):
    """For each hop, the travellers who could ride it, as ascending ranks in one order."""

    order: Ints
    rank_of: NDArray[np.int32]
    starts: Ints
    ranks: NDArray[np.int32]


@compiled
def join_neighbours(problem: Problem, state: State, tickets: Ticketing | None, order: Ints) -> None:
    """Each joins the one before in the order, if that helps: a good start where trips repeat."""
    for rank in range(1, len(order)):
        one, group = order[rank], state.group[order[rank - 1]]
        if _room(state, group) and problem.party[one] == NO_PARTY:
            attempt(problem, state, tickets, add_move(state, 0, one, group, BEST_OPTION), 0.0)


@compiled
def bring_near(problem: Problem, state: State, tickets: Ticketing | None, travellers: Ints) -> None:
    """Of equally good times, people expect the first; or the last, if they said when to arrive."""
    for one in travellers:
        start, step = problem.first_option[one], 1
        if problem.prefers_late[one]:
            start, step = problem.end_option[one] - 1, -1
        for option in range(start, state.option[one], step):
            if attempt(problem, state, tickets, _retime(state, one, option), 1e-6):
                break


@compiled
def anneal(
    problem: Problem,
    state: State,
    tickets: Ticketing | None,
    indexes: tuple[Index, Index],
    steps: int,
    hot: float,
    cold: float,
) -> None:
    """Moves travellers only among those indexed, who make up whole groups."""
    _anneal(problem, state, tickets, indexes, steps, hot, (cold / hot) ** (1 / max(steps, 1)))


@compiled_inner
def _anneal(
    problem: Problem,
    state: State,
    tickets: Ticketing | None,
    indexes: tuple[Index, Index],
    steps: int,
    heat: float,
    cooling: float,
) -> None:
    travellers = indexes[0].order
    for _ in range(steps // _STEPS_IN_A_ROW):
        one = travellers[_below(state, len(travellers))]
        first, end = problem.first_option[one], problem.end_option[one]
        for _ in range(_STEPS_IN_A_ROW // _STEPS_A_HOP):
            option, index = first + _below(state, end - first), indexes[_below(state, len(indexes))]
            hop = _draw_hop(problem, state, option)
            riders = index.ranks[index.starts[hop] : index.starts[hop + 1]]
            place = first_at_least(riders, 0, len(riders), index.rank_of[one])
            for _ in range(_STEPS_A_HOP):
                heat *= cooling
                other = index.order[_draw_near(state, riders, place)] if len(riders) else one
                count = _propose(problem, state, one, other, option)
                attempt(problem, state, tickets, count, -heat * math.log(_uniform(state)))


@compiled_inline
def _draw_hop(problem: Problem, state: State, option: int) -> int:
    """Those who share the first hop may share the origin, and likewise the last."""
    first, end = problem.options[option].first_ride, problem.options[option].end_ride
    ride = problem.rides[first + _below(state, end - first)]
    between = ride.board + _below(state, ride.alight - ride.board)
    hops = np.int64(problem.rides[first].board), problem.rides[end - 1].alight - 1, between
    return int(hops[_below(state, len(hops))])


@compiled_inline
def _draw_near(state: State, riders: NDArray[np.int32], place: int) -> int:
    """Someone who could ride the hop, and most likely one whose trip is near in the order."""
    distance = int((len(riders) + 1) ** _uniform(state)) * (1 - 2 * _below(state, 2))
    return int(riders[(place + distance) % len(riders)])


@compiled_inline
def _room(state: State, group: int) -> int:
    return int(state.members.shape[1] - state.size[group])


@compiled_inline
def _propose(problem: Problem, state: State, one: int, other: int, option: int) -> int:
    """Fills the state's moves, and returns how many there are."""
    home, away = state.group[one], state.group[other]
    room, kind = _room(state, away), _KINDS[_below(state, len(_KINDS))]
    if home == away or kind == _RETIME:
        return _retime(state, one, option)
    if kind == _PAIR_UP and problem.party[one] == problem.party[other] == NO_PARTY:
        count = add_move(state, 0, one, NEW_GROUP, option)
        return add_move(state, count, other, NEW_GROUP, BEST_OPTION)
    merging = kind <= _MERGE and state.size[home] <= room
    count = _send(problem, state, one, away, merging)
    if count <= room and (kind != _SWAP or count > 1):
        return count
    leaver = state.members[away, _below(state, state.size[away])]
    alike = count == 1 and problem.first_option[leaver] == problem.first_option[one]
    if alike or count - 1 > room or problem.party[leaver] != NO_PARTY:
        return 0
    return add_move(state, count, leaver, home, BEST_OPTION)


@compiled_inline
def _send(problem: Problem, state: State, one: int, away: int, whole_group: bool) -> int:
    """Someone goes to another group, with their party."""
    home, party, count = state.group[one], problem.party[one], 0
    for member in state.members[home, : state.size[home]]:
        if member == one or whole_group or NO_PARTY != party == problem.party[member]:
            count = add_move(state, count, member, away, BEST_OPTION)
    return count


@compiled_inline
def _retime(state: State, one: int, option: int) -> int:
    """One takes another option, and the rest of the group follow as best they can."""
    home = state.group[one]
    count = add_move(state, 0, one, home, option)
    for member in state.members[home, : state.size[home]]:
        if member != one:
            count = add_move(state, count, member, home, BEST_OPTION)
    return count


@compiled
def index_by_hop(problem: Problem, order: Ints) -> Index:
    starts = np.zeros(len(problem.discountable_s) + 1, np.int64)
    _enter_riders(problem, order, starts[1:], np.zeros(0, np.int32))
    starts = np.cumsum(starts)
    ranks = np.zeros(starts[-1], np.int32)
    _enter_riders(problem, order, starts.copy(), ranks)
    rank_of = np.zeros(len(problem.party), np.int32)
    for rank, traveller in enumerate(order):
        rank_of[traveller] = rank
    return Index(order, rank_of, starts, ranks)


@compiled_inner
def _enter_riders(problem: Problem, order: Ints, filled: Ints, ranks: NDArray[np.int32]) -> None:
    """Under each hop of a sample of their options. With no room for ranks, it only counts."""
    for rank, traveller in enumerate(order):
        first, end = problem.first_option[traveller], problem.end_option[traveller]
        stride = 1 + (end - first - 1) // _INDEXED_OPTIONS
        for option in range(first + rank % stride, end, stride):
            own = problem.options[option].first_ride, problem.options[option].end_ride
            for ride in problem.rides[own[0] : own[1]]:
                for hop in range(ride.board, ride.alight):
                    if len(ranks):
                        ranks[filled[hop]] = rank
                    filled[hop] += 1


@compiled_inline
def _uniform(state: State) -> float:
    """In (0, 1), by xorshift, whose state is ours alone and so the same on any thread."""
    bits = state.random_bits[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state.random_bits[0] = bits
    return (float(bits >> np.uint64(12)) + 0.5) / 2.0**52


@compiled_inline
def _below(state: State, limit: int) -> int:
    return int(_uniform(state) * limit)
