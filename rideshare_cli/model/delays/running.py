"""One day as it really runs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..timetable.feed import Timing
from ..timetable.timetable import Bools, Calls, Ints, ServiceDay

_APART_S = 2**32  # more than any two times of a day


class Running(NamedTuple):
    """By call. A call that is not served still has times, at which it would have been."""

    arrives_s: Ints
    departs_s: Ints
    served: Bools


def first_calls(calls: Calls) -> Ints:
    """Of each vehicle, and then the number of calls."""
    return np.append(np.flatnonzero(np.diff(calls.vehicle, prepend=-1)), len(calls))


def in_order(
    calls: Calls, arrives_s: Ints, departs_s: Ints, least_hop_s: Ints | int = 0
) -> tuple[Ints, Ints]:
    """Puts times off, so that no vehicle leaves early, or is anywhere before it could be."""
    hops_s = np.broadcast_to(least_hop_s, len(calls))
    # One running maximum serves every vehicle, once each is lifted clear of those before it.
    shift_s = (_APART_S * calls.vehicle - (np.cumsum(hops_s) - hops_s))[:, None]
    times_s = np.column_stack([arrives_s, np.maximum(departs_s, calls.departs_s)])
    times_s = np.maximum.accumulate((times_s + shift_s).ravel()).reshape(-1, 2) - shift_s
    return times_s[:, 0].copy(), times_s[:, 1].copy()


def as_it_runs(day: ServiceDay, calls: Calls, running: Running) -> ServiceDay:
    """A timetable to plan on. Its vehicles and calls keep their numbers.

    Nobody can get on or off at a call that is not served.
    """
    differs = (running.arrives_s != calls.arrives_s) | (running.departs_s != calls.departs_s)
    vehicles, firsts = list(day.vehicles), first_calls(calls)
    for number in np.unique(calls.vehicle[differs | ~running.served]).tolist():
        own = slice(firsts[number], firsts[number + 1])
        start_s = int(running.departs_s[own.start])
        vehicles[number] = vehicles[number]._replace(
            start_s=start_s,
            timing=Timing(
                tuple((running.arrives_s[own] - start_s).tolist()),
                tuple((running.departs_s[own] - start_s).tolist()),
            ),
            activities=tuple((calls.activity[own] * running.served[own]).tolist()),
        )
    return replace(day, vehicles=vehicles)
