"""The queue of discrete events. Times are whole seconds."""

from collections.abc import Callable
from enum import IntEnum
from heapq import heappop, heappush
from math import inf


class Phase(IntEnum):
    """The order within one second, so that whoever is just in time is in time."""

    ACT = 0
    TIME_OUT = 1
    DEPART = 2


_PHASES = len(Phase)


class Engine:
    """Events of one moment happen in the order in which they were put in.

    Timetables put many at each moment, so the heap holds moments and not events.
    """

    def __init__(self) -> None:
        self.now_s = -(2**40)
        self._moments: list[int] = []
        self._events: dict[int, list[Callable[[], object]]] = {}

    def at(self, time_s: int, event: Callable[[], object], phase: int = Phase.ACT) -> None:
        """A time that has passed is now."""
        moment = _PHASES * max(time_s, self.now_s) + phase
        if (events := self._events.get(moment)) is None:
            self._events[moment] = [event]
            heappush(self._moments, moment)
        else:
            events.append(event)

    def run(self, until_s: float = inf) -> None:
        """The events before a time."""
        until = _PHASES * until_s
        while self._moments and self._moments[0] < until:
            moment = heappop(self._moments)
            self.now_s = moment // _PHASES
            for event in self._events.pop(moment):
                event()
