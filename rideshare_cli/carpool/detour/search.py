"""Finds the pools with the most value in all: exactly among few people, else by local search."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations, product
from math import comb, inf

import numpy as np

from ...model.car_settings import CarSettings
from .cover import Value, greedy_cover, improve
from .packing import Balances, connected, pack
from .pools import LEAST_GAIN, Group, Pool, Pools
from .tours import NO_LOT, pair_values

_NEIGHBOURS = 30
_SLACK = 0.5  # a pair that loses this share of a trip's cost may still gain in a fuller car
_EXACT_POOLS, _EXACT_ROUND_POOLS = 120_000, 8_000  # the most that are all listed
_NODES = 1  # of branch and bound, where no proof is to be had


class Search:
    def __init__(self, pools: Pools, settings: CarSettings, tick: Callable[[float], None]) -> None:
        self._pools, self._settings, self._tick, trips = pools, settings, tick, pools.trips
        self.balances = Balances(trips, settings.ownership, settings.max_walk)
        number = {(trip.person.id, trip.returning): n for n, trip in enumerate(trips)}
        #: Each trip's other half.
        self._twin = {
            n: number[who, not back]
            for (who, back), n in number.items()
            if (who, not back) in number
        }
        self._gains = np.full((len(trips), len(trips)), -inf, np.float32)
        self._may_ride = np.zeros(self._gains.shape, bool)  # by driver, then rider
        for trip in range(len(trips)):
            self._gains[trip, :trip], self._may_ride[trip] = pair_values(pools.world, trip, _SLACK)
        back = np.array([trip.returning for trip in trips], bool)
        self._may_ride &= back[:, None] == back
        self._gains = np.where(back[:, None] == back, np.maximum(self._gains, self._gains.T), -inf)
        self._ways = [np.flatnonzero(back == each).tolist() for each in (False, True)]
        self._lots = cache(self._lots_of)
        self._both_ways = cache(self._together_both_ways)
        self._every_pool: list[Pool] = []
        self.greedy_value, self.proven = 0.0, False

    def run(self) -> list[Pool]:
        pools, (out, back) = self._pools, self._ways
        offered: list[Pool] = []
        known: list[Pool] = []
        greedy = []
        for way in (out, back):
            best, seen, value = self._anneal(way, self._gains, self._one_way)
            known += (pools.of_group(car) for group in best for car in pools.split(group)[1])
            offered += map(pools.of_group, seen)
            greedy.append(value)
        self.greedy_value = sum(greedy)
        if back:
            offered = [
                *self._with_partners([*known, *offered[:: 1 + len(offered) // (4 * len(out))]])
            ]
            twins = [self._twin.get(trip, trip) for trip in range(len(pools.trips))]
            gains = self._gains + self._gains[np.ix_(twins, twins)]
            best, seen, value = self._anneal(out, gains, lambda group: self._both_ways(group)[0])
            offered += (pool for group in seen for pool in self._both_ways(group)[1])
            if self._unbalanced(known):
                known = [pool for group in best for pool in self._both_ways(group)[1]]
                self.greedy_value = value
        deadline = time.monotonic() + self._settings.time_limit
        listed, complete = self._list_pools()
        chosen, proven = pack(
            [*offered, *listed], known, self.balances, deadline, None if complete else _NODES
        )
        self._every_pool, self.proven = listed, complete and proven and not pools.cut_short
        return chosen

    def without(self, chosen: Sequence[Pool], absent: set[int]) -> list[Pool]:
        """Mends a plan round some who do not come. Among many, only those let down get new cars."""
        hit = {m for pool in chosen if not absent.isdisjoint(pool.members) for m in pool.members}
        let_down = (hit | {self._twin.get(trip, trip) for trip in hit}) - absent
        car_of = {member: {*pool.members} - absent for pool in chosen for member in pool.members}
        groups: set[Group] = set()
        for trip in let_down:
            own = car_of.get(trip, {trip})
            groups.update(_subsets(own))
            for other in self._neighbours([trip], self._gains)[trip]:
                away = car_of.get(other, {other})
                groups |= {tuple(sorted(away | joining)) for joining in ({trip}, own)}
        found = self._with_partners(
            pool
            for group in sorted(groups)
            for driver in group
            if group[1:] and (pool := self._pools.pool(driver, [m for m in group if m != driver]))
        )
        company = {member for trip in let_down for member in car_of.get(trip, ())} | let_down
        offered = [*chosen, *self._every_pool, *(p for p in found if company & {*p.members})]
        # A safe start: whoever loses a ride one way gives up the other, and so on.
        kept = [pool for pool in chosen if absent.isdisjoint(pool.members)]
        while loose := self._unbalanced(kept):
            kept.remove(loose)
        usable = (pool for pool in offered if absent.isdisjoint(pool.members))
        return pack(
            usable, kept, self.balances, time.monotonic() + self._settings.time_limit, None
        )[0]

    def _one_way(self, group: Group) -> float:
        return self._pools.best(group)[0]

    def _neighbours(
        self, trips: Sequence[int], gains: np.ndarray, among: Sequence[int] | None = None
    ) -> dict[int, list[int]]:
        """Of equals the next in order, or people with one trip would all choose the same few."""
        others, near = np.arange(len(gains)) if among is None else np.array(among, int), {}
        for trip in trips:
            order = np.roll(others, -np.searchsorted(others, trip))
            order = order[np.argsort(-gains[trip, order], kind="stable")[:_NEIGHBOURS]]
            near[trip] = order[np.isfinite(gains[trip, order])].tolist()
        return near

    def _anneal(
        self, trips: Sequence[int], gains: np.ndarray, value: Value
    ) -> tuple[list[Group], list[Group], float]:
        """The best groups, others worth a second look, and the value of the greedy cover."""
        neighbours = near = self._neighbours(trips, gains)
        greedy: list[Group] = []
        # Those whose neighbours were all taken look again among themselves.
        while groups := greedy_cover(near, value):
            greedy += groups
            left = sorted(near.keys() - {member for group in groups for member in group})
            near = self._neighbours(left, gains, left)
            neighbours |= {
                t: list(dict.fromkeys(neighbours[t] + own[:5])) for t, own in near.items()
            }
        best, seen = improve(greedy, neighbours, value, self._settings.seed, self._tick)
        return best, seen, sum(map(value, greedy))

    def _mirror(self, pool: Pool) -> Pool | None:
        """The same car on the other trip, with those who make it."""
        riders = [
            (self._twin[m], lot)
            for m, lot in zip(pool.members, pool.lots, strict=True)
            if m in self._twin
        ]
        if pool.members[0] not in self._twin or len(riders) < 2:
            return None
        trips, lots = zip(*sorted(riders[1:]), strict=True)
        return self._pools.pool(riders[0][0], trips, lots)

    def _variants(self, driver: int, riders: Sequence[int]) -> Iterator[Pool]:
        """The best pool, and the best with no lots if that is another."""
        if pool := self._pools.pool(driver, riders):
            yield pool
            if max(pool.lots) != NO_LOT:
                yield from filter(None, [self._pools.pool(driver, riders, [NO_LOT] * len(riders))])

    def _together_both_ways(self, group: Group) -> tuple[float, tuple[Pool, ...]]:
        """One car out and back suits every kind of ownership."""
        options: list[tuple[float, tuple[Pool, ...]]] = [(0, ())]
        for driver in group if group[1:] else ():
            riders = [member for member in group if member != driver]
            for out in (
                self._variants(driver, riders) if self._may_ride[driver, riders].all() else ()
            ):
                if self._twin.keys().isdisjoint(riders):
                    options.append((out.value, (out,)))
                elif back := self._mirror(out):
                    options.append((out.value + back.value, (out, back)))
        best = max(options, key=lambda option: option[0])
        return best if best[0] > LEAST_GAIN else options[0]

    def _with_partners(self, pools: Iterable[Pool]) -> Iterator[Pool]:
        """Each pool, and those that could balance it: with one fewer, and the other way."""
        for pool in pools:
            yield pool
            driver, *riders = pool.members
            fewer = combinations(riders, len(riders) - 1) if riders[1:] and self._twin else ()
            for own in (riders, *fewer) if self._twin else ():
                for variant in self._variants(driver, own):
                    yield from filter(None, (variant, self._mirror(variant)))

    def _unbalanced(self, chosen: Sequence[Pool]) -> Pool | None:
        """A pool that is part of some excess."""
        totals: dict[object, int] = defaultdict(int)
        for key, sign in (entry for pool in chosen for entry in self.balances.of(pool)):
            totals[key] += sign
        return next(
            (p for p in chosen if any(sign * totals[k] > 0 for k, sign in self.balances.of(p))),
            None,
        )

    def _list_pools(self) -> tuple[list[Pool], bool]:
        """Every pool of each set of people that is small enough and apart from the rest."""
        pools, seats = self._pools, self._pools.world.trips["seats"].tolist()
        riders = [np.flatnonzero(row).tolist() for row in self._may_ride]
        parts = connected(
            [
                *self.balances.ties(trip),
                ("trip", self._twin.get(trip, trip)),
                *(("trip", r) for r in own),
            ]
            for trip, own in enumerate(riders)
        )
        sizes: dict[object, int] = defaultdict(int)
        for trip, own in enumerate(riders):
            choices = sum(len(self._lots(rider)) for rider in own) if self._twin else len(own)
            sizes[parts["trip", trip]] += sum(comb(choices, n + 1) for n in range(seats[trip]))
        budget, small = _EXACT_ROUND_POOLS if self._twin else _EXACT_POOLS, set()
        for part in sorted(sizes, key=sizes.__getitem__):
            if (budget := budget - sizes[part]) >= 0:
                small.add(part)
        listed: dict[object, Pool] = {}
        for driver in (trip for trip in range(len(riders)) if parts["trip", trip] in small):
            for size in range(1, seats[driver] + 1):
                for taken in combinations(riders[driver], size):
                    if self._twin:  # a pool that loses may be what gets someone home
                        found = map(
                            partial(pools.pool, driver, taken), product(*map(self._lots, taken))
                        )
                        listed |= {pool: pool for pool in found if pool}
                        continue
                    group = tuple(sorted((driver, *taken)))
                    rivals = (group, *combinations(group, size))
                    floor = max([LEAST_GAIN, *(listed[g].value for g in rivals if g in listed)])
                    if pool := pools.pool(driver, taken, floor=floor):
                        listed[group] = pool
        return list(listed.values()), len(small) == len(sizes)

    def _lots_of(self, trip: int) -> list[int]:
        first, end = self._pools.world.trips["first_meeting"][trip : trip + 2]
        return sorted(set(self._pools.world.meetings["lot"][first:end].tolist()))


def _subsets(members: set[int]) -> Iterator[Group]:
    for size in range(2, len(members) + 1):
        yield from combinations(sorted(members), size)
