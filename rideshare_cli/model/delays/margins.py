"""The margins with which changes and arrivals hold with a given chance."""

from collections.abc import Iterable
from copy import copy

import numpy as np

from ..timetable.margins import ANY_LINE, ByLine, Margins
from ..timetable.network import Network
from ..timetable.timetable import Ints
from .delays import Delays
from .fitting import PERIODS_S


def margins_for(days: Iterable[tuple[Network, Delays]], chance: float) -> Margins:
    """In whole minutes. Where several days have a line, the last one's margins stand."""
    change_s: dict[str, list[int]] = {}
    arrival_s: dict[str, list[int]] = {}
    for network, delays in days:
        classes = _classes(network, delays)
        for by_line, by_class_s in zip(
            (change_s, arrival_s), _by_class(delays, chance), strict=True
        ):
            minutes = -(-by_class_s.clip(0) // 60)
            by_line |= {line: (60 * minutes[own]).tolist() for line, own in classes.items()}
    return Margins(PERIODS_S.tolist(), _distinct(change_s), _distinct(arrival_s))


def _by_class(delays: Delays, chance: float) -> tuple[Ints, Ints]:
    """A change is onto a vehicle as punctual as any, so that its margin serves for them all."""
    table, in_use = delays.fit.quantiles_s, np.unique(delays.fit.classes)
    punctual, by_class = len(table), copy(delays)  # in which each "call" is a class
    by_class.fit = delays.fit._replace(
        quantiles_s=np.vstack([table, table[in_use].min(axis=0)]), classes=np.arange(punctual + 1)
    )
    change_s = np.array([by_class.spare_s(each, punctual, chance) for each in range(punctual)])
    return change_s, by_class.late_s(np.arange(punctual), chance)


def _classes(network: Network, delays: Delays) -> dict[str, Ints]:
    """Of each line in each period."""
    periods = np.arange(len(PERIODS_S))
    if len(delays.fit.quantiles_s) == 1:
        return {ANY_LINE: 0 * periods}
    firsts = np.zeros(len(network.day.vehicles), np.int64)
    firsts[network.calls.vehicle] = delays.fit.classes - delays.fit.classes % len(periods)
    lines = {v.line.name: first for v, first in zip(network.day.vehicles, firsts, strict=True)}
    return {line: first + periods for line, first in (lines | {ANY_LINE: 0}).items()}


def _distinct(by_line: ByLine) -> ByLine:
    usual = by_line[ANY_LINE]
    return {ANY_LINE: usual} | {line: own for line, own in by_line.items() if own != usual}
