"""The program that chooses ways: its rows, and what each way puts in them.

Its weights rank the aims: the stranded, then companions, then those who are moved, and last the
distance, the fares and the time.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .passages import Passage, Way

Entries = list[tuple[int, float]]  # rows, and the factors in them
#: In units of the weightiest way.
_MOVED, _APART, _ONE_WAY, _STRANDED = 6, 40, 300, 6000


class Column(NamedTuple):
    entries: Entries
    weight: float


class Rules:
    def __init__(
        self,
        passages: Sequence[Passage],
        needy: Collection[Passage],
        had_a_way: Collection[Passage],
        unit: float,
    ) -> None:
        """The `needy` have no way of their own. Those who `had_a_way` are moved at a cost."""
        self.unit, self.moved, self.apart = unit, _MOVED * unit, _APART * unit
        self.needy, self._had_a_way = needy, had_a_way
        self._rows: dict[Hashable, int] = {}
        self.bounds: list[tuple[float, float]] = []
        self._of_guest: dict[str, list[Passage]] = defaultdict(list)
        for passage in passages:
            self._of_guest[passage.guest.id].append(passage)
        sizes = Counter((each.guest.party, each.is_back) for each in passages if each.guest.party)
        numbers = {party: n for n, (party, size) in enumerate(sizes.items()) if size > 1}
        self.parties: Mapping[Passage, int] = {
            each: numbers[key]
            for each in passages
            if (key := (each.guest.party, each.is_back)) in numbers
        }
        self._vehicles: dict[Hashable, Entries] = defaultdict(list)
        self._stranding: list[Column] = []
        for own in self._of_guest.values():
            self._strand(own, [each for each in own if each in needy])

    def of_way(self, way: Way) -> list[Column]:
        """One for each of its parts in a guest's car, and at least one."""
        passage, entries = way.passage, [(self._row(way.passage, 1, 1), 1.0)]
        if (site := way.parked_at) and len(self._of_guest[passage.guest.id]) > 1:
            entries.append(
                (self._row((passage.guest.id, site), 0, 0), -1 if passage.is_back else 1)
            )
        if passage in self.parties and (vehicle := _vehicle(way)):
            is_new = (passage, vehicle) not in self._rows
            entries.append((row := self._row((passage, vehicle), 0, np.inf), -1))
            self._vehicles[self.parties[passage], vehicle] += [(row, 1)] * is_new
        weight = way.weight + self.moved * (passage in self._had_a_way and not way.is_kept)
        if len(way.parts) < 2:
            return [Column(entries, weight)]
        both = self._row(way, 0, 0)
        return [Column([*entries, (both, 1)], weight), Column([(both, -1)], 0)]

    def penalties(self) -> list[Column]:
        """For the stranded, and for each service or taxi that a party uses. Ask for these last."""
        return self._stranding + [Column(own, self.apart) for own in self._vehicles.values()]

    def _strand(self, own: Sequence[Passage], needy: Sequence[Passage]) -> None:
        """A guest counts once, for one way or both. Nobody gives up a way of their own."""
        unit = self.unit * own[0].guest.passengers
        either = [self._row((each, "stranded"), 0, np.inf) for each in needy if needy[1:]]
        if either:
            self._stranding.append(Column([(row, 1) for row in either], _STRANDED * unit))
        for passage in own:
            entries, weight = [(self._row(passage, 1, 1), 1.0)], _ONE_WAY
            if either:
                entries.append((self._row((passage, "stranded"), 0, np.inf), -1))
            else:
                weight += _STRANDED * (1 if passage in needy else 20)
            self._stranding.append(Column(entries, weight * unit))

    def _row(self, key: Hashable, low: float, high: float) -> int:
        if key not in self._rows:
            self._rows[key] = len(self.bounds)
            self.bounds.append((low, high))
        return self._rows[key]


def _vehicle(way: Way) -> Hashable:
    """What brings them to the venue or takes them from it, unless that is a guest's car."""
    passage, stretch = way.passage, way.stretch
    if not stretch or (way.near and way.near.role != "taxi"):
        return None
    if not (stretch.journey.hops and passage.day.service):
        return "on foot"
    hop = passage.in_order(stretch.journey.hops[0], stretch.journey.hops[-1])[1]
    return passage.day, int(passage.day.service.searches.network.calls.vehicle[hop]), stretch.near
