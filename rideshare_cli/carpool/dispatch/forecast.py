"""The requests that may come, on whichever day it is."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...model.people.cars import Person
from ...model.timetable.timetable import Bools
from .requests import Request


class Forecast:
    def __init__(self, day: Sequence[Request], midnight_s: Callable[[int], int]) -> None:
        """`midnight_s` gives the time from which the clock counts, on the day of another."""
        self._day, self._midnight_s = day, midnight_s
        self._moved: tuple[int, Sequence[Request]] = 0, day

    def __bool__(self) -> bool:
        return bool(self._day)

    def expected(self, now_s: int, until_s: float) -> list[Request]:
        """Those not yet announced, who would be ready by a time."""
        if self._day and (shift_s := self._midnight_s(now_s)) != self._moved[0]:
            self._moved = shift_s, [replace(r, person=_later(r.person, shift_s)) for r in self._day]
        return [
            request
            for request in self._moved[1]
            if (request.person.announced_s or 0) > now_s and request.person.ready_s <= until_s
        ]


def draw_futures(expected: Sequence[Request], scenarios: int, chance: np.random.Generator) -> Bools:
    """Who comes, a row for each future.

    Someone's rows from one place at one time are their likely destinations: at most one comes.
    """
    chances = np.array([each.person.probability for each in expected], float)
    draws = chance.random((scenarios, len(expected)))
    alternatives = defaultdict(list)
    for number, each in enumerate(expected):
        alternatives[each.id or number, each.person.origin, each.person.ready_s].append(number)
    for own in alternatives.values():
        if len(own) > 1 and (sums := chances[own].cumsum())[-1] <= 1 + 1e-9:
            draws[:, own] = (draws[:, own[:1]] - (sums - chances[own])) % 1
    return draws < chances


def _later(person: Person, shift_s: int) -> Person:
    return person.on_clock(lambda time_s: time_s + shift_s)
