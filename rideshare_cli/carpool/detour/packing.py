"""Chooses the best pools from a list, keeping cars and people able to get home."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from ...model.travel import apart_m, as_points, in_space
from ..programs import Program
from .pools import Pool
from .tours import NO_LOT
from .world import Trip


class Balances:
    """Things of which as many must ride back as rode out (sections 5.1 and 5.2).

    With their own cars that is each person. With a limited fleet it is each workplace, as then
    as many cars leave it as came. A rider, or a car left at a lot, still counts alone.
    """

    def __init__(self, trips: Sequence[Trip], ownership: str, site_m: float) -> None:
        self._trips = trips
        returning = [trip.person for trip in trips if trip.returning]
        self._returns = {person.id for person in returning}
        self._keys: dict[str, Hashable] = {}
        if ownership != "unlimited":
            self._keys = {person.id: person.id for person in returning}
        if ownership == "limited":
            drivers = [person for person in returning if person.role != "rider"]
            spots, left = (
                in_space(as_points([p.origin for p in drivers])),
                np.ones(len(drivers), bool),
            )
            for first in range(len(drivers)):
                if left[first]:
                    near = np.flatnonzero(left & (apart_m(spots, spots[first]) <= site_m / 2))
                    self._keys |= {drivers[each].id: first for each in near}
                    left[near] = False

    def ties(self, trip: int) -> list[Hashable]:
        who = self._trips[trip].person.id
        return [("trip", trip), *[("rides", self._keys.get(who))] * (who in self._keys)]

    def of(self, pool: Pool) -> Iterator[tuple[Hashable, int]]:
        for trip, lot in zip(pool.members[1:], pool.lots[1:], strict=True):
            who, sign = self._trips[trip].person.id, -1 if self._trips[trip].returning else 1
            if who in self._keys:
                yield ("rides", self._keys[who]), sign
            if lot != NO_LOT and who in self._returns:
                yield ("parks", who, lot), sign


def connected(links: Iterable[Sequence[Hashable]]) -> DisjointSet:
    parts = DisjointSet()
    for link in links:
        for each in link:
            parts.add(each)
            parts.merge(link[0], each)
    return parts


def pack(
    offered: Iterable[Pool],
    known: Collection[Pool],
    balances: Balances,
    deadline: float,
    most_nodes: int | None,
) -> tuple[list[Pool], bool]:
    """The choice, and whether it is proven. `known` is a choice that keeps the balances."""
    pools = list(dict.fromkeys([*known, *offered]))
    needs = [[*((("trip", m), 1) for m in pool.members), *balances.of(pool)] for pool in pools]
    parts = connected([key for key, _ in own] for own in needs)
    by_part = defaultdict(list)
    for number, own in enumerate(needs):
        by_part[parts[own[0][0]]].append(number)
    chosen, proven = [], True
    for numbers in sorted(by_part.values(), key=len):
        start = [place for place, number in enumerate(numbers) if number < len(known)]
        values = np.array([pools[number].value for number in numbers])
        program = Program()
        rows: dict[Any, int] = {}
        entries = [
            (rows.setdefault(key, len(rows)), place, factor)
            for place, number in enumerate(numbers)
            for key, factor in needs[number]
        ]
        program.variables(len(numbers), gain=values)
        program.rows(len(rows), 0, [key[0] == "trip" for key in rows])
        program.add(*np.array(entries).T)
        solution = program.solve(deadline, start, most_nodes=most_nodes)
        proven &= solution.proven
        if solution.values is not None:
            found = np.flatnonzero(solution.values > 0.5).tolist()
            start = found if values[found].sum() > values[start].sum() + 1e-6 else start
        chosen += [pools[numbers[place]] for place in start]
    return chosen, proven
