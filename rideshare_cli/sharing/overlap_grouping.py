"""Groups travellers whose real journeys overlap, by annealed moves and swaps.

The aim is the least sum of fares and weighted time. Each step takes a few travellers out of their
groups and puts them back elsewhere, each on the option that suits their new group best. Partners
are sampled from those who could ride the same hop, so the work grows in step with the travellers.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.compiled import compiled, compiled_inner
from ..model.tariff import Tariff
from ..model.timetable import Floats, Ints
from ..model.trips import Traveller
from .options import Options

_STEPS_EACH = 250
_EXTRA_STEPS, _EXTRA_STEPS_EACH = 1_500_000, 3000  # small demands can afford a longer search
_STEPS_IN_A_ROW = 8  # for one traveller, whose options are then in the processor's cache
# Temperatures, as shares of the mean fare. A longer search can afford to start hotter.
_HOT, _HOTTEST, _COLD = 0.025, 0.08, 0.004
_INDEXED_OPTIONS = 12
# A traveller gets about half of what their joining saves a group, but bears all of their own delay.
# Counting time for more keeps to journeys that people would stay on.
_TIME_FACTOR = 1.5
_PULL = 0.1  # draws a pair together where only a third person would bring a discount
_NEW = -1  # as a group: an empty one; as an option: the best


class _Problem(NamedTuple):
    first: Ints
    end: Ints
    leaves_s: Ints
    arrives_s: Ints
    hop_starts: Ints
    hops: NDArray[np.int32]
    fare_s: Floats  # of each option, alone
    discountable_s: Floats  # of each hop
    relief: (
        Floats  # by the number already on a hop: the share of its fare that one more does not add
    )
    time_weight: Floats
    party: Ints  # -1 for none


class _State(NamedTuple):
    group: Ints
    option: Ints
    members: Ints
    size: Ints
    empty: Ints  # a stack of groups with no members; its height is in place 0
    aboard: Ints  # scratch: how many of one group are on each hop
    alone: Ints  # each traveller's best option alone
    longest_s: Ints  # of each traveller's options
    random: NDArray[np.uint64]


class _Index(NamedTuple):
    """For each hop, the travellers who could ride it, as ascending ranks in one order."""

    order: Ints
    rank_of: Ints
    starts: Ints
    ranks: NDArray[np.int32]


def group_by_overlap(
    options: Options, travellers: Sequence[Traveller], tariff: Tariff, shares: Floats, seed: int
) -> list[dict[int, int]]:
    """For each group, its travellers and their options. `shares` also sets the largest size."""
    count, group_size = len(travellers), min(len(shares) - 1, len(travellers))
    added = np.diff(shares * np.arange(len(shares)))
    relief = (1 - _PULL) * (1 - added) + _PULL * (np.arange(len(added)) > 0) * (1 - added).max()
    parties = {
        name: n for n, name in enumerate(dict.fromkeys(t.party for t in travellers if t.party))
    }
    problem = _Problem(
        *options,
        fare_s=np.add.reduceat(
            tariff.weight_s.astype(np.float32)[options.hops], options.hop_starts[:-1]
        ).astype(float),
        discountable_s=tariff.weight_s * tariff.off_peak,
        relief=relief,
        time_weight=_TIME_FACTOR
        * np.array([traveller.time_weight for traveller in travellers], float),
        party=np.array([parties.get(traveller.party, -1) for traveller in travellers], np.int64),
    )
    spare = 2 * group_size + 2
    state = _State(
        group=np.full(count, -1),
        option=np.full(count, -1),
        members=np.zeros((count + spare, group_size), np.int64),
        size=np.zeros(count + spare, np.int64),
        empty=np.array([count + spare, *range(count + spare)]),
        aboard=np.zeros(len(tariff.weight_s), np.int64),
        alone=np.zeros(count, np.int64),
        longest_s=np.zeros(count, np.int64),
        random=np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64) | np.uint64(1),
    )
    # In these orders, neighbours on a hop have one end in common and trips of much the same length.
    ready_s, origin, destination = np.array(
        [(t.ready_s, t.origin, t.destination) for t in travellers]
    ).T
    length_s = problem.fare_s[options.first]
    orders = np.array(
        [
            np.lexsort((ready_s, origin, length_s, destination)),
            np.lexsort((ready_s, destination, length_s, origin)),
        ]
    )
    steps = (_STEPS_EACH * count + min(_EXTRA_STEPS, _EXTRA_STEPS_EACH * count)) * (group_size > 1)
    hot = min(_HOT * (steps / count / _STEPS_EACH) ** 0.5, _HOTTEST)
    _anneal(
        problem, state, orders, steps, hot * problem.fare_s.mean(), _COLD * problem.fare_s.mean()
    )
    groups: dict[int, dict[int, int]] = defaultdict(dict)
    for traveller, (group, option) in enumerate(
        zip(state.group.tolist(), state.option.tolist(), strict=True)
    ):
        groups[group][traveller] = option
    return list(groups.values())


@compiled
def _anneal(p: _Problem, s: _State, orders: Ints, steps: int, hot: float, cold: float) -> None:
    # Rows of (traveller, new group, new option, old group, old option).
    moves = np.zeros((2 * s.members.shape[1] + 2, 5), np.int64)
    _start(p, s)
    for rank in range(1, orders.shape[1]):  # a good start where many make the same trip
        one, group = orders[0, rank], s.group[orders[0, rank - 1]]
        if s.size[group] < s.members.shape[1] and p.party[one] < 0:
            _attempt(p, s, moves[: _add(moves, 0, one, group, _NEW)], 0.0)
    _search(
        p, s, (_index(p, orders[0]), _index(p, orders[1])), moves, steps, hot + 1e-9, cold + 1e-9
    )

    for one in range(len(s.group)):  # of equally good times, people expect the first
        if s.size[s.group[one]]:
            for option in range(p.first[one], s.option[one]):
                if _attempt(p, s, moves[: _retime(s, one, option, moves)], 1e-6):
                    break


@compiled_inner
def _search(
    p: _Problem,
    s: _State,
    indexes: tuple[_Index, _Index],
    moves: Ints,
    steps: int,
    heat: float,
    cold: float,
) -> None:
    cooling, one = (cold / heat) ** (1 / max(steps, 1)), 0
    for step in range(steps):
        heat *= cooling
        if step % _STEPS_IN_A_ROW == 0:
            one = _below(s, len(s.group))
            for _ in range(3):
                one = _below(s, len(s.group)) if _is_ideal(s, s.group[one]) else one
        option = p.first[one] + _below(s, p.end[one] - p.first[one])
        index = indexes[_below(s, 2)]
        # Those who share the first hop may share the origin, and likewise the last.
        first, last = p.hop_starts[option], p.hop_starts[option + 1] - 1
        hop = p.hops[(first, last, first + _below(s, last - first + 1))[_below(s, 3)]]
        near, other = index.ranks[index.starts[hop] : index.starts[hop + 1]], one
        if len(near):
            distance = int((len(near) + 1) ** _uniform(s)) * (1 - 2 * _below(s, 2))
            place = _place(near, 0, len(near), index.rank_of[one]) + distance
            other = index.order[near[place % len(near)]]
        if not (_is_ideal(s, s.group[other]) and _below(s, 4)):
            length = _propose(p, s, one, other, option, moves)
            _attempt(p, s, moves[:length], -heat * np.log(_uniform(s)))


@compiled_inner
def _is_ideal(s: _State, group: int) -> bool:
    """Full, and all on the same journey: seldom worth disturbing."""
    ideal = s.size[group] == s.members.shape[1]
    for member in s.members[group, : s.size[group]]:
        ideal &= s.option[member] == s.option[s.members[group, 0]]
    return bool(ideal)


@compiled_inner
def _place(ascending: NDArray[np.integer], low: int, high: int, value: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@compiled_inner
def _propose(p: _Problem, s: _State, one: int, other: int, option: int, moves: Ints) -> int:
    home, away = s.group[one], s.group[other]
    room, kind = s.members.shape[1] - s.size[away], _below(s, 20)
    if home == away or kind == 0:
        return _retime(s, one, option, moves)
    if kind <= 2 and p.party[one] < 0 and p.party[other] < 0:  # two start a group
        return _add(moves, _add(moves, 0, one, _NEW, option), other, _NEW, _NEW)
    length = 0
    for member in s.members[home, : s.size[home]]:
        friend = p.party[one] >= 0 and p.party[member] == p.party[one]
        if member == one or friend or (kind <= 4 and s.size[home] <= room):
            length = _add(moves, length, member, away, _NEW)
    if length <= room and (kind < 14 or length > 1):  # a move, or a merger
        return length
    leaver = s.members[away, _below(s, s.size[away])]
    if length - 1 > room or p.party[leaver] >= 0:
        return 0
    return _add(moves, length, leaver, home, _NEW)  # a swap


@compiled_inner
def _retime(s: _State, one: int, option: int, moves: Ints) -> int:
    """One takes another option, and the rest of the group follow as best they can."""
    home = s.group[one]
    length = _add(moves, 0, one, home, option)
    for member in s.members[home, : s.size[home]]:
        if member != one:
            length = _add(moves, length, member, home, _NEW)
    return length


@compiled_inner
def _add(moves: Ints, length: int, traveller: int, group: int, option: int) -> int:
    moves[length, 0], moves[length, 1], moves[length, 2] = traveller, group, option
    return length + 1


@compiled_inner
def _attempt(p: _Problem, s: _State, moves: Ints, allowance: float) -> bool:
    """Make the moves, and undo them if they cost more than the allowance. True if they stand."""
    change = 0.0
    for move in moves:
        traveller = move[0]
        move[3], move[4] = s.group[traveller], s.option[traveller]
        _leave(s, traveller)
        change -= _best(p, s, traveller, move[3], move[4])[0]
    height, new = s.empty[0], -1
    for move in moves:
        traveller, group = move[0], move[1]
        if group == _NEW:
            new = _take_empty(s) if new < 0 else new
            group = new
        cost, option, overlaps = _best(p, s, traveller, group, move[2])
        if s.size[group] and not overlaps and p.party[traveller] < 0:  # they would only fill a seat
            group = _take_empty(s)
        change += cost
        _join(s, traveller, group, option)
    if change > allowance:
        for move in moves:
            _leave(s, move[0])
        for move in moves:
            _join(s, move[0], move[3], move[4])
        s.empty[0] = height
        return False
    for row in range(len(moves)):
        emptied = s.size[moves[row, 3]] == 0
        for earlier in range(row):
            emptied &= moves[earlier, 3] != moves[row, 3]
        if emptied:
            s.empty[0] += 1
            s.empty[s.empty[0]] = moves[row, 3]
    return True


@compiled_inner
def _best(p: _Problem, s: _State, traveller: int, group: int, only: int) -> tuple[float, int, bool]:
    """What joining adds to the total, on which option, and whether that shares a hop."""
    from_s, until_s = 2**40, -(2**40)
    for place in range(s.size[group]):
        option = s.option[s.members[group, place]]
        from_s, until_s = min(from_s, p.leaves_s[option]), max(until_s, p.arrives_s[option])
        for index in range(p.hop_starts[option], p.hop_starts[option + 1]):
            s.aboard[p.hops[index]] += 1
    best = s.alone[traveller] if only == _NEW else only
    first, end = only, only + 1
    if only == _NEW:
        end = p.end[traveller]
        first = _place(p.leaves_s, p.first[traveller], end, from_s - s.longest_s[traveller])
    least, overlaps = _cost_alone(p, traveller, best), False
    for option in range(first, end):
        if p.leaves_s[option] > until_s:
            break
        if p.arrives_s[option] >= from_s:
            cost, shared = _cost_alone(p, traveller, option), False
            for index in range(p.hop_starts[option], p.hop_starts[option + 1]):
                others = s.aboard[p.hops[index]]
                if others:
                    cost -= p.discountable_s[p.hops[index]] * p.relief[others]
                    shared = True
            if cost < least or (shared and not overlaps and cost == least):
                least, best, overlaps = cost, option, shared
    for place in range(s.size[group]):
        option = s.option[s.members[group, place]]
        for index in range(p.hop_starts[option], p.hop_starts[option + 1]):
            s.aboard[p.hops[index]] = 0
    return least, best, overlaps


@compiled_inner
def _cost_alone(p: _Problem, traveller: int, option: int) -> float:
    cost: float = p.fare_s[option] + p.time_weight[traveller] * (
        p.arrives_s[option] - p.leaves_s[option]
    )
    return cost


@compiled
def _start(p: _Problem, s: _State) -> None:
    """Everyone alone, but for parties."""
    party_group = np.full(len(s.group), -1)
    for traveller in range(len(s.group)):
        best = p.first[traveller]
        for option in range(best, p.end[traveller]):
            s.longest_s[traveller] = max(
                s.longest_s[traveller], p.arrives_s[option] - p.leaves_s[option]
            )
            if _cost_alone(p, traveller, option) < _cost_alone(p, traveller, best):
                best = option
        s.alone[traveller], party = best, p.party[traveller]
        group = party_group[party] if party >= 0 and party_group[party] >= 0 else _take_empty(s)
        if party >= 0:
            party_group[party] = group
        _join(s, traveller, group, _best(p, s, traveller, group, _NEW)[1])


@compiled
def _index(p: _Problem, order: Ints) -> _Index:
    starts = np.zeros(len(p.discountable_s) + 1, np.int64)
    ranks, filled = np.zeros(0, np.int32), starts.copy()
    for filling in (False, True):
        for rank, traveller in enumerate(order):
            stride = 1 + (p.end[traveller] - p.first[traveller] - 1) // _INDEXED_OPTIONS
            for option in range(p.first[traveller] + rank % stride, p.end[traveller], stride):
                for hop in p.hops[p.hop_starts[option] : p.hop_starts[option + 1]]:
                    if filling:
                        ranks[filled[hop]] = rank
                        filled[hop] += 1
                    else:
                        starts[hop + 1] += 1
        if not filling:
            starts = np.cumsum(starts)
            ranks, filled = np.zeros(starts[-1], np.int32), starts.copy()
    return _Index(order, np.argsort(order), starts, ranks)


@compiled_inner
def _join(s: _State, traveller: int, group: int, option: int) -> None:
    s.members[group, s.size[group]] = traveller
    s.size[group] += 1
    s.group[traveller], s.option[traveller] = group, option


@compiled_inner
def _leave(s: _State, traveller: int) -> None:
    group = s.group[traveller]
    s.size[group] -= 1
    for place in range(s.size[group]):
        if s.members[group, place] == traveller:
            s.members[group, place] = s.members[group, s.size[group]]


@compiled_inner
def _take_empty(s: _State) -> int:
    s.empty[0] -= 1
    return int(s.empty[s.empty[0] + 1])


@compiled_inner
def _uniform(s: _State) -> float:
    """In (0, 1), by xorshift, whose state is ours alone and so the same on any thread."""
    bits = s.random[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    s.random[0] = bits
    return (float(bits >> np.uint64(12)) + 0.5) / 2.0**52


@compiled_inner
def _below(s: _State, limit: int) -> int:
    return int(_uniform(s) * limit)
