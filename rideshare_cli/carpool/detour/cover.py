"""Puts people into groups: the paper's greedy cover (section 3.4), and then local search."""

import heapq
import random
from collections.abc import Callable, Mapping, Sequence
from math import log
from statistics import fmean

from .pools import Group

Value = Callable[[Group], float]
Neighbours = Mapping[int, Sequence[int]]
_STEPS_EACH, _EXTRA_STEPS, _MOST_EACH = 250, 100_000, 1500
_KEPT_EACH = 10  # groups, for a second look
_HOT, _COLD = 0.12, 0.005  # as shares of what a typical pair gains


def _with(group: Group, person: int) -> Group:
    return tuple(sorted((*group, person)))


def _without(group: Group, person: int) -> Group:
    return tuple(member for member in group if member != person)


def greedy_cover(neighbours: Neighbours, value: Value) -> list[Group]:
    """Takes the best group of those left, again and again.

    The paper does not say whether that is by value or by value a head, so both are tried.
    """
    covers = (_greedy(neighbours, value, power) for power in (0, 1))
    return max(covers, key=lambda groups: sum(map(value, groups)))


def _greedy(neighbours: Neighbours, value: Value, power: int) -> list[Group]:
    taken: set[int] = set()

    def grown(person: int) -> tuple[float, int, Group]:
        group: Group = (person,)
        best = (0.0, person, group)
        while True:
            free = (
                other for other in neighbours[person] if other not in taken and other not in group
            )
            larger = max((_with(group, other) for other in free), key=value, default=group)
            if value(larger) <= value(group):
                return best
            group = larger
            best = min(best, (-value(group) / len(group) ** power, person, group))

    queue, groups = sorted(map(grown, neighbours)), []
    while queue and queue[0][0] < 0:
        _, person, group = heapq.heappop(queue)
        if taken.isdisjoint(group):
            groups.append(group)
            taken.update(group)
        elif person not in taken:
            heapq.heappush(queue, grown(person))
    return groups


def improve(
    groups: Sequence[Group],
    neighbours: Neighbours,
    value: Value,
    seed: int,
    tick: Callable[[float], None],
) -> tuple[list[Group], list[Group]]:
    """Anneals. Returns the best groups, and those that it passed through late on."""
    people = [person for person, near in neighbours.items() if near]
    gains = [gain for p in people if (gain := value(_with((p,), neighbours[p][0])))]
    if not people:
        return list(groups), []
    group_of = {person: (person,) for person in neighbours} | {m: g for g in groups for m in g}
    chance, seen = random.Random(seed), dict.fromkeys(groups)
    rounds = min(_STEPS_EACH + _EXTRA_STEPS // len(people), _MOST_EACH)
    total = most = 0.0
    best = list(groups)
    for turn in range(rounds):
        tick(turn / rounds)
        heat = fmean(gains or [0]) * _HOT * (_COLD / _HOT) ** (turn / rounds)
        for person in people:
            near = neighbours[person]
            other = near[int(len(near) * chance.random() ** 1.5)]
            if chance.random() < 0.1:  # three or four may gain where no two do
                group = tuple(
                    sorted({person, other, *chance.choices(near, k=chance.randint(1, 2))})
                )
                old = {group_of[member] for member in group}
                new = [group, *(tuple(m for m in left if m not in group) for left in sorted(old))]
            else:
                old = {group_of[person], group_of[other]}
                new = _move(group_of[person], group_of[other], person, other, chance)
            # What is left behind may gain nothing, but nobody joins a group that does not.
            if not value(new[0]):
                continue
            change = sum(map(value, new)) - sum(map(value, old))
            if change > heat * log(1 - chance.random()):
                total += change
                for group in new:
                    gaining = value(group)
                    group_of |= {member: group if gaining else (member,) for member in group}
                    if gaining and 2 * turn > rounds:
                        seen[group] = None
        if total > most + 1e-9:
            most, best = total, [group for group in dict.fromkeys(group_of.values()) if group[1:]]
    return best, list(seen)[-_KEPT_EACH * len(people) :]


def _move(home: Group, away: Group, person: int, other: int, chance: random.Random) -> list[Group]:
    kind, rest = chance.random(), _without(home, person)
    if home == away:
        pair = _with((person,), other)
        return [rest, (person,)] if kind < 0.7 else [pair, _without(rest, other)]
    if kind < 0.35:
        return [_with(away, person), rest]
    if kind < 0.5:
        return [_with((person,), other), rest, _without(away, other)]
    if kind < 0.55:
        return [tuple(sorted(home + away))]
    leaver = chance.choice(away)
    joined = _with(_without(away, leaver), person)
    return [joined, _with(rest, leaver)] if kind < 0.9 else [joined, rest, (leaver,)]
