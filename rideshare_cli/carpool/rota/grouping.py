"""Divides one day's people into groups: it breaks up a few, mends them better, and anneals."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf, log
from random import Random

from .pricing import Group, Partners
from .recombining import recombined

_COLD = 0.05  # the last temperature, as a share of the first
_TRIED, _TRIED_ONE_WAY = 8, 4  # groups, for each person who is placed
_NEWCOMERS = 2  # people going alone who are offered each broken group's seats
_BLINK = 0.05  # the chance of overlooking a group, which varies the repairs
_FORCE = 0.3  # of placing the first person at a loss, as three may gain where no two do
_MANY_STEPS = 500  # after which it pays to recombine the groups that were tried
_TINY = 1e-6


def alone(person: int) -> Group:
    return 2 * person, 2 * person + 1


def people_in(group: Group) -> list[int]:
    return list(dict.fromkeys([way // 2 for way in group]))


class Grouping:
    def __init__(
        self,
        start: Iterable[Group],
        score: Callable[[Group], float],
        partners: Callable[[int], Partners],
        chance: Random,
    ) -> None:
        """`start` holds everyone's two ways. Any group that nobody can drive is broken up."""
        self._score, self._partners, self._chance = score, partners, chance
        self._groups = {way: group for group in start for way in group}
        self._before: dict[int, Group] = {}  # of each way that this step has moved
        self._freed: list[int] = []
        for way in list(self._groups):
            if score(group := self._groups[way]) == -inf:
                self._free(people_in(group))
        #: Those whom that left alone.
        self.let_down = list(dict.fromkeys(self._freed))

    def shared(self) -> list[Group]:
        return sorted({g for way, g in self._groups.items() if g != alone(way // 2)})

    def improve(self, seeds: Sequence[int], steps: int, heat: float, deadline: float) -> None:
        """Each step starts from one of the `seeds`. They are all placed, even past the deadline."""
        chance, total, best_total = self._chance, 0.0, 0.0
        if not (seeds := [n for n in seeds if any(self._everyone_near(n))]):
            return
        for person in seeds:
            self._place(person, 0)
        best: dict[int, Group] = {}  # where the best differs from now
        started, seen = time.monotonic(), set[Group]()
        for step in range(steps):
            used = (time.monotonic() - started) / max(deadline - started, 1e-9)
            if (share := max(step / steps, used)) >= 1:
                break
            change = self._step(chance.choice(seeds))
            seen.update(self._groups[way] for way in self._before)
            if change < heat * _COLD**share * log(1 - chance.random()):
                self._groups |= self._before
                continue
            for way, group in self._before.items():
                best.setdefault(way, group)
            if (total := total + change) > best_total + _TINY:
                best, best_total = {}, total
        self._groups |= best
        if steps > _MANY_STEPS and time.monotonic() < deadline:
            seen = {group for group in seen if group != alone(group[0] // 2)}
            chosen = recombined(self.shared(), seen, self._gain, deadline)
            self._groups = {way: alone(way // 2) for way in self._groups}
            self._groups |= {way: group for group in chosen for way in group}
        for person in seeds:
            self._place(person, 0)

    def _gain(self, group: Group) -> float:
        return self._score(group) - sum(self._score(alone(way // 2)) for way in group) / 2

    def _everyone_near(self, person: int) -> list[list[int]]:
        both_ways, drivers = self._partners(person)
        return [both_ways, *drivers]

    def _step(self, first: int) -> float:
        """Returns the gain."""
        chance, self._before, self._freed = self._chance, {}, []
        near = self._partners(first).both_ways
        if not near or chance.random() < 0.2:
            near = chance.choice([own for own in self._everyone_near(first) if own])
        others = [near[int(len(near) * chance.random() ** 2)] for _ in range(chance.randint(1, 2))]
        for person in (first, *others):
            company = people_in(self._groups[2 * person + chance.randrange(2)])
            self._free(company if chance.random() < 0.5 else [person])
            idle = [n for n in self._partners(person).both_ways[:_TRIED] if self._is_alone(n)]
            self._freed += chance.sample(idle, min(len(idle), _NEWCOMERS))
        if chance.random() < _FORCE:
            self._force(first, others[0])
        chance.shuffle(freed := list(dict.fromkeys(self._freed)))
        for person in freed:
            self._place(person, _BLINK)
        new, old = {self._groups[way] for way in self._before}, set(self._before.values())
        return sum(map(self._score, new - old)) - sum(map(self._score, old - new))

    def _force(self, person: int, other: int) -> None:
        if self._score(joined := tuple(sorted(alone(person) + self._groups[2 * other]))) > -inf:
            self._set(joined)

    def _is_alone(self, person: int) -> bool:
        return self._groups[2 * person] == (2 * person, 2 * person + 1)

    def _set(self, group: Group) -> None:
        for way in group:
            self._before.setdefault(way, self._groups[way])
            self._groups[way] = group

    def _free(self, people: list[int]) -> None:
        """Takes them out of their groups, and with them any who are then left with no driver."""
        gone = {way for person in people for way in alone(person)}
        rests = {tuple([w for w in self._groups[way] if w not in gone]) for way in sorted(gone)}
        self._freed += people
        for group in (*map(alone, people), *rests):
            self._set(group)
        for rest in sorted(filter(None, rests)):
            if self._score(group := self._groups[rest[0]]) == -inf:
                self._free(people_in(group))
            elif self._is_alone(rest[0] // 2):
                self._freed.append(rest[0] // 2)

    def _place(self, person: int, blink: float) -> None:
        """Someone who is alone joins the group that gains most, or one out and another back."""
        if not self._is_alone(person):
            return
        own, (both_ways, drivers) = alone(person), self._partners(person)
        best_gain, best = self._score(own) + _TINY, list[Group]()
        for gain, joined, _ in self._offers(own, both_ways, _TRIED, blink):
            if gain > best_gain:
                best_gain, best = gain, [joined]
        outs = list(self._offers(own[:1], drivers[0], _TRIED_ONE_WAY, blink))
        backs = self._offers(own[1:], drivers[1], _TRIED_ONE_WAY, blink) if outs else ()
        for back_gain, back, old in backs:
            for out_gain, out, other in outs:
                if out_gain + back_gain > best_gain and old != other:
                    best_gain, best = out_gain + back_gain, [out, back]
        for group in best:
            self._set(group)

    def _offers(
        self, ways: Group, partners: Sequence[int], most: int, blink: float
    ) -> Iterator[tuple[float, Group, Group]]:
        """The gain of adding these ways to each partner's group, that group then, and now."""
        score, seen = self._score, set[Group]()
        for partner in partners:
            if (group := self._groups[2 * partner + ways[0] % 2]) in seen:
                continue
            seen.add(group)
            if blink and self._chance.random() < blink:
                continue
            if (value := score(joined := tuple(sorted(group + ways)))) > -inf:
                yield value - score(group), joined, group
                if not (most := most - 1):
                    return
