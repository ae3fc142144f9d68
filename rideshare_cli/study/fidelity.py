"""How far apart two event logs are, and the fidelity that follows (Jakob and others, 2012)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from math import tanh
from statistics import median_low
from typing import NamedTuple

import numpy as np

from ..model.event_log import LogEvent
from ..model.timetable.clock import DAY_S

_MOST_ALIGNED = 250  # of one person's events of one kind, beyond which they are paired in turn
_Key = tuple[str, str, str]


class Pair(NamedTuple):
    """An event in both logs, or in only one."""

    own: LogEvent | None
    reference: LogEvent | None
    from_s: int  # the sooner of the two, on the reference's clock
    apart_s: float

    @property
    def event(self) -> LogEvent:
        event = self.own or self.reference
        assert event
        return event


class Pairing(NamedTuple):
    pairs: list[Pair]
    days: int  # by which the log's clock is ahead of the reference's, and is put back


def fidelity(distance_min: float) -> float:
    return tanh(1 / distance_min) if distance_min else 1.0


def distance_min(pairs: Sequence[Pair]) -> float:
    return sum(pair.apart_s for pair in pairs) / len(pairs) / 60


def paired(own: Iterable[LogEvent], reference: Iterable[LogEvent], missing_s: float) -> Pairing:
    """Each event with the same person's like event. One with no match is `missing_s` away.

    So, at the least, is one in another vehicle.
    """
    ours, theirs = _by_key(own), _by_key(reference)
    gaps_s = [ours[key][0].time_s - theirs[key][0].time_s for key in ours.keys() & theirs.keys()]
    days = round(median_low(gaps_s or [0]) / DAY_S)
    measure = _Measure(days * DAY_S, missing_s)
    return Pairing(
        [
            measure.pair(one, other)
            for key in sorted(ours.keys() | theirs.keys())
            for one, other in measure.aligned(ours.get(key, []), theirs.get(key, []))
        ],
        days,
    )


def _by_key(events: Iterable[LogEvent]) -> dict[_Key, list[LogEvent]]:
    groups = defaultdict(list)
    for event in sorted(events):
        groups[event.person, event.trip, event.event].append(event)
    return groups


class _Measure(NamedTuple):
    ahead_s: int
    missing_s: float

    def pair(self, own: LogEvent | None, reference: LogEvent | None) -> Pair:
        if own and reference:
            own_s, least_s = own.time_s - self.ahead_s, 0.0
            if own.vehicle != reference.vehicle:
                least_s = self.missing_s
            apart_s = max(abs(own_s - reference.time_s), least_s)
            return Pair(own, reference, min(own_s, reference.time_s), apart_s)
        if own:
            return Pair(own, None, own.time_s - self.ahead_s, self.missing_s)
        assert reference
        return Pair(None, reference, reference.time_s, self.missing_s)

    def aligned(
        self, ours: Sequence[LogEvent], theirs: Sequence[LogEvent]
    ) -> Iterator[tuple[LogEvent | None, LogEvent | None]]:
        """Where an event comes more than once, the pairing that is least apart in all."""
        fewer, more = sorted((len(ours), len(theirs)))
        is_plain = fewer == more and (more == 1 or len({e.vehicle for e in (*ours, *theirs)}) == 1)
        if is_plain or not fewer or more > _MOST_ALIGNED or ours == theirs:
            yield from zip_longest(ours, theirs)
            return
        from scipy.optimize import linear_sum_assignment

        ours_s, theirs_s = ([event.time_s for event in each] for each in (ours, theirs))
        gaps_s = np.abs(np.subtract.outer(ours_s, theirs_s) - self.ahead_s)
        differs = np.array([[a.vehicle != b.vehicle for b in theirs] for a in ours])
        # Of pairings that are as good, the squares choose the one that keeps the order.
        tie_break = (gaps_s / (gaps_s.max() + 1)) ** 2 / more
        costs = np.maximum(gaps_s, differs * self.missing_s) + tie_break
        rows, columns = (each.tolist() for each in linear_sum_assignment(costs))
        yield from ((ours[row], theirs[column]) for row, column in zip(rows, columns, strict=True))
        yield from ((ours[row], None) for row in sorted({*range(len(ours))} - {*rows}))
        yield from ((None, theirs[n]) for n in sorted({*range(len(theirs))} - {*columns}))
