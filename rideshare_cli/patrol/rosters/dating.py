"""Finds a roster's rides in another date's timetable."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...model.patrols import Duty, Stay
from ...model.timetable.network import Network


def on_another_day(roster: Sequence[Duty], planned: Network, other: Network) -> list[Duty] | None:
    """None unless each of its rides and changes is there, on the same line at the same times."""
    stops = {(stop.code, stop.name): number for number, stop in enumerate(other.day.stops)}

    def same_stop(stop: int) -> int:
        return stops[planned.day.stops[stop].code, planned.day.stops[stop].name]

    def line(network: Network, call: int) -> tuple[str, str]:
        own = network.day.vehicles[network.calls.vehicle[call]].line
        return own.mode, own.name

    def same_ride(board: int, alight: int) -> tuple[int, int]:
        was, now = planned.calls, other.calls
        firsts, lasts = (
            now.at_stops(np.array([same_stop(was.stop[c])]))[0] for c in (board, alight)
        )
        firsts = firsts[(now.departs_s[firsts] == was.departs_s[board]) & other.can_board[firsts]]
        lasts = lasts[(now.arrives_s[lasts] == was.arrives_s[alight]) & other.can_alight[lasts]]
        same = [
            (first, last)
            for first in firsts.tolist()
            for last in lasts[(now.vehicle[lasts] == now.vehicle[first]) & (lasts > first)].tolist()
            if line(other, first) == line(planned, board)
        ]
        return same[0]

    def same_stays(stays: Sequence[Stay]) -> tuple[Stay, ...]:
        return tuple(stay._replace(stop=same_stop(stay.stop)) for stay in stays)

    try:
        moved = [
            Duty(
                duty.starts_s,
                rides=tuple(same_ride(*ride) for ride in duty.rides),
                checks=same_stays(duty.checks),
                breaks=same_stays(duty.breaks),
            )
            for duty in roster
        ]
    except LookupError:
        return None
    changes = (
        other.changes.catchable(np.array(before[1:]), np.array(after[:1]))
        for duty in moved
        for before, after in pairwise(duty.rides)
    )
    return moved if all(changes) else None
