"""Finds someone's workplace, and the days that they spent there."""

from collections import defaultdict
from math import dist
from typing import NamedTuple

from .history import History
from .places import Place
from .stays import Trip

SHORTEST_S = 3 * 3600
_LONGEST_S = 16 * 3600
_BREAK_S = 4 * 3600  # away from work, within one shift


class Shift(NamedTuple):
    """Times are on the local clock. One is None where a gap, or the trace's end, hides it."""

    starts_s: int  # as seen or guessed
    arrives_s: int | None
    leaves_s: int | None
    out_s: int | None  # the time taken, if they came straight from home
    back_s: int | None
    seconds: int


def find_work(history: History) -> tuple[Place | None, list[Shift]]:
    """The place, other than home, with the most long visits of late."""
    visits: dict[Place, list[list[int]]] = defaultdict(list)
    for number, place in history.places.items():
        if dist(place.spot, history.home.spot) > history.reach_m:
            own, arrives_s = visits[place], history.stays[number].arrives_s
            if not own or arrives_s - history.stays[own[-1][-1]].leaves_s > _BREAK_S:
                own.append([])
            own[-1].append(number)
    shifts = {
        place: [
            shift
            for stays in own
            if SHORTEST_S <= (shift := _shift(history, stays[0], stays[-1])).seconds <= _LONGEST_S
        ]
        for place, own in visits.items()
    }
    work = max(shifts, key=lambda p: history.weight(s.starts_s for s in shifts[p]), default=None)
    return (work, shifts[work]) if work and shifts[work] else (None, [])


def _shift(history: History, first: int, last: int) -> Shift:
    wall_s, trips = history.trace.wall_s, history.trips
    arrives_s, leaves_s = history.stays[first].arrives_s, history.stays[last].leaves_s
    out, back = trips[first - 1] if first else None, trips[last] if last < len(trips) else None

    def taken_s(trip: Trip | None, other_end: int) -> int | None:
        is_direct = history.places.get(other_end) is history.home
        if trip and is_direct and trip.is_start_timed and trip.is_end_timed:
            return trip.ends_s - trip.starts_s
        return None

    seconds = leaves_s - arrives_s
    if back and not back.is_seen:  # some people record only the way there
        seconds = max(seconds, min(back.ends_s - arrives_s, SHORTEST_S))
    return Shift(
        starts_s=wall_s(arrives_s),
        arrives_s=wall_s(arrives_s) if out and out.is_end_timed else None,
        leaves_s=wall_s(leaves_s) if back and back.is_start_timed else None,
        out_s=taken_s(out, first - 1),
        back_s=taken_s(back, last + 1),
        seconds=seconds,
    )
