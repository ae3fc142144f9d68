"""Finds each day's crews: first for the usual week, and then for each date that differs from it."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from math import inf
from random import Random
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...model.people.cars import Person
from ...model.people.commuters import Commuter, Crew
from ..detour.layout import Layout, Way, World
from .grouping import Grouping, alone, people_in
from .habits import Habits, upheaval
from .pricing import Group, Prices

#: For each person on the first day; for each whose day differs; and for each, at a second look.
_FIRST_STEPS, _CHANGED_STEPS, _AGAIN_STEPS = 16, 4, 2
_EXTRA_PEOPLE = 30  # whose steps are added, as a few people can afford more each
_HEAT = 0.02  # the first temperature, as a share of a typical way's cost alone
_ONE_OFF = 3  # times the loyalty, as a change for one date is more of a nuisance than a weekly one
_UPHEAVAL = 1 / 16  # of a need, so that only a lift for someone with no car outweighs it
Day = dict[int, Person]  # those who travel, by their numbers


class Aims(NamedTuple):
    loyalty: float  # of their cost alone, what new company must save a person
    is_strict: bool  # whether everyone with a car must take turns
    seed: int
    time_limit: float


class Earlier(NamedTuple):
    """A day of another rota."""

    crews: Sequence[Crew]
    present: Collection[str]
    unchanged: Collection[str] = ()  # whose trips are still the same, if it is being mended


class Pooling:
    """For people who are few enough to have one table of travel times."""

    def __init__(
        self,
        world: World,
        commuters: Sequence[Commuter],
        ways_of: Callable[[Person], tuple[Way, Way]],
        aims: Aims,
    ) -> None:
        self._world, self._commuters, self._ways_of = world, commuters, ways_of
        self._loyalty, self._chance, self._habits = aims.loyalty, Random(aims.seed), Habits()
        self._is_strict = aims.is_strict
        self.numbers = {commuter.id: n for n, commuter in enumerate(commuters)}
        self._laid_out = {n: _commonest(c.trips.values()) for n, c in enumerate(commuters)}
        self._prices: Prices | None = None
        self._bits: dict[date, int] = defaultdict(lambda: 1 << len(self._bits))

    def day(self, when: date) -> Day:
        return {n: c.trips[when] for n, c in enumerate(self._commuters) if when in c.trips}

    def prices(self, day: Day) -> Prices:
        """The last ones serve until someone's trips differ."""
        if not self._prices or any(self._laid_out[n] is not person for n, person in day.items()):
            self._prices, self._laid_out = None, self._laid_out | day
            ways = [way for person in self._laid_out.values() for way in self._ways_of(person)]
            self._prices = Prices(Layout(self._world, ways), is_strict=self._is_strict)
        return self._prices

    def group(self, crew: Crew) -> Group:
        sides = enumerate((crew.out, crew.back))
        numbers = self.numbers
        return tuple(
            sorted(2 * numbers[w] + side for side, own in sides for w in own & numbers.keys())
        )

    def plan(
        self,
        dates: Sequence[date],
        earlier: Mapping[date, Earlier],
        found: Callable[[date, Day, list[Group]], None],
        deadline: float,
    ) -> None:
        """A date that is also in `earlier` is mended. The other days there are habits."""
        for when, old in earlier.items():
            present = (self.numbers[who] for who in old.present if who in self.numbers)
            self._habits.note(self._bits[when], present, map(self.group, old.crews))
        for when in (when for when in dates if when in earlier):
            found(when, day := self.day(when), self._mended(when, day, earlier[when], deadline))
        by_weekday = defaultdict(list)
        for when in (when for when in dates if when not in earlier):
            by_weekday[when.weekday()].append(when)
        starts = {d.weekday(): list(map(self.group, earlier[d].crews)) for d in sorted(earlier)}
        week = self._week(by_weekday, starts, (time.monotonic() + 3 * deadline) / 4)
        known: dict[tuple[int, ...], list[Group]] = {}
        for weekday, own in by_weekday.items():
            usual, groups = week[weekday]
            for when in own:
                if (key := _key(day := self.day(when))) not in known:
                    seeds = _upset(usual, groups, day)
                    known[key] = self._search(
                        day, groups, seeds, _CHANGED_STEPS, deadline, _ONE_OFF
                    )
                found(when, day, known[key])

    def _week(
        self,
        by_weekday: Mapping[int, Sequence[date]],
        starts: Mapping[int, list[Group]],
        deadline: float,
    ) -> dict[int, tuple[Day, list[Group]]]:
        """The busiest day is planned first, and each other from the one most like it."""
        usual = {weekday: self._usual(own) for weekday, own in by_weekday.items()}
        alike = defaultdict(list)
        for weekday in sorted(usual, key=lambda weekday: -len(usual[weekday])):
            alike[_key(usual[weekday])].append(weekday)
        rounds = [*alike.values()] * (2 if len(alike) > 1 else 1)
        week: dict[int, tuple[Day, list[Group]]] = {}
        for turn, weekdays in enumerate(rounds):
            day, is_again = usual[weekdays[0]], weekdays[0] in week
            bits = sum(self._bits[when] for weekday in weekdays for when in by_weekday[weekday])
            self._habits.forget(bits)
            if is_again:
                groups, seeds, steps = week[weekdays[0]][1], list(day), _AGAIN_STEPS
            elif week and weekdays[0] not in starts:
                like, groups = min(week.values(), key=lambda own: len(_upset(own[0], own[1], day)))
                seeds, steps = _upset(like, groups, day), _CHANGED_STEPS
            else:
                groups, seeds, steps = starts.get(weekdays[0], []), list(day), _FIRST_STEPS
            now = time.monotonic()
            due = now + (deadline - now) * min((1 if turn else 3) / (len(rounds) - turn), 1)
            groups = self._search(day, groups, seeds, steps, due)
            self._habits.note(bits, day, groups)
            week |= dict.fromkeys(weekdays, (day, groups))
        return week

    def _usual(self, dates: Sequence[date]) -> Day:
        trips = ([c.trips[when] for when in dates if when in c.trips] for c in self._commuters)
        return {n: _commonest(own) for n, own in enumerate(trips) if 2 * len(own) >= len(dates)}

    def _mended(self, when: date, day: Day, old: Earlier, deadline: float) -> list[Group]:
        """Only newcomers move, and those who must: unless someone with no car needs more."""
        groups = list(map(self.group, old.crews))
        same = {self.numbers[who] for who in old.unchanged if who in self.numbers}
        places = {way: -1 - n for n in same for way in alone(n)}
        places |= {way: place for place, group in enumerate(groups) for way in group}
        intact = {
            group
            for crew, group in zip(old.crews, groups, strict=True)
            if crew.people <= {*old.unchanged}
        }
        settled = {way // 2 for group in intact for way in group}
        wanting = {n for n, person in day.items() if not person.has_car}
        sharing = {way // 2 for group in groups for way in group}
        seeds = sorted(day.keys() - same - sharing | (wanting | sharing) & day.keys() - settled)
        prices, cost = self.prices(day), _UPHEAVAL * self._world.need

        def value(group: Group) -> float:
            # It may meet at a place that is no longer among the choices.
            own = prices.value(group)
            own = self._world.need * len(group) if own == -inf and group in intact else own
            return own - cost * upheaval(group, places)

        groups = self._search(day, groups, seeds, _CHANGED_STEPS, deadline, value=value)
        self._habits.forget(self._bits[when])
        self._habits.note(self._bits[when], day, groups)
        return groups

    def _search(
        self,
        day: Day,
        start: Iterable[Group],
        seeds: Sequence[int],
        steps_each: int,
        deadline: float,
        nuisance: float = 1,
        value: Callable[[Group], float] | None = None,
    ) -> list[Group]:
        if not day:
            return []
        prices = self.prices(day)
        worth, costs = (
            value or prices.value,
            [nuisance * self._loyalty * c for c in prices.costs_alone],
        )
        is_present = np.isin(np.arange(len(self._commuters)), list(day))
        noise = 1e-3 * np.random.default_rng(self._chance.getrandbits(32)).random(
            2 * len(is_present)
        )

        @cache
        def score(group: Group) -> float:
            own = worth(group)
            return own if own == -inf else own - self._habits.upset(group, costs)

        groups = [tuple(way for way in group if way // 2 in day) for group in start]
        ways = {way for group in groups for way in group}
        grouping = Grouping(
            [*groups, *(alone(n) for n in day if 2 * n not in ways)],
            score,
            cache(lambda n: prices.partners(n, is_present, noise[n:])),
            self._chance,
        )
        seeds = sorted({*seeds, *grouping.let_down}, key=lambda n: (day[n].has_car, n))
        steps = steps_each * (len(seeds) + min(_EXTRA_PEOPLE, 3 * len(seeds)))
        grouping.improve(seeds, steps, _HEAT * fmean(prices.costs_alone), deadline)
        return grouping.shared()


def _commonest(trips: Collection[Person]) -> Person:
    counts = Counter(map(id, trips))
    return max(trips, key=lambda person: counts[id(person)])


def _key(day: Day) -> tuple[int, ...]:
    return tuple(map(id, day.values()))


def _upset(other: Day, groups: Iterable[Group], day: Day) -> list[int]:
    """Those of a day who differ from another day, share with one who does, or still want a lift."""
    changed = {n for n in day.keys() | other.keys() if day.get(n) is not other.get(n)}
    upset = changed | {n for n, person in day.items() if not person.has_car}
    for people in map(people_in, groups):
        upset = upset.difference(people) if changed.isdisjoint(people) else upset.union(people)
    return sorted(upset & day.keys())
