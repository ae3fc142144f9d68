"""People over many days, and the cars in which they take turns."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from .cars import Car, Person

Credits = dict[str, Fraction]  # by id: the turns that they have driven, less their share of them


class Commuter(NamedTuple):
    id: str
    away: frozenset[date]  # of the dates on which they usually travel
    trips: Mapping[date, Person]  # for each date on which they travel

    def only_on(self, dates: Iterable[date]) -> "Commuter":
        return self._replace(trips={day: self.trips[day] for day in dates if day in self.trips})


class Crew(NamedTuple):
    """The people of one car on one day, by id. Its driver is among both ways' people."""

    out: frozenset[str]
    back: frozenset[str]
    takers: tuple[str, ...]  # whose turn it may be, the cheapest first

    @property
    def people(self) -> frozenset[str]:
        return self.out | self.back


class Turn(NamedTuple):
    crew: Crew
    driver: str
    cars: Sequence[Car]  # for each way with a rider. Empty if they are as in the rota being kept
