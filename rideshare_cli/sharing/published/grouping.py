"""Phase 1: groups of travellers who go the same way at about the same time (section 4.1)."""

import random
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled
from ...model.geo import bearing, distance_m
from ...model.people.trips import Traveller
from ...model.timetable.stops import Station
from ...model.timetable.timetable import Bools, Floats, Ints

_SLACK_S = 3600  # section 6 suggests grouping people whose times are within an hour
_UNKNOWN_M = 1e8
_CELL = 2500  # trips compared with each other, which would otherwise be quadratic


class _Trips(NamedTuple):
    ends: Ints  # as places among the stations that are used
    bearings: Floats
    windows_s: Ints
    durations_s: Ints
    is_unattached: Bools  # to any party


def group_travellers(
    travellers: Sequence[Traveller],
    solo_durations_s: Sequence[int],
    stations: Sequence[Station],
    *,
    group_size: int,
    max_bearing: float,
    seed: int,
) -> list[list[int]]:
    """Indices of travellers. A large demand is first cut into cells of similar trips."""
    leaders: dict[str, Traveller] = {}
    ends = [
        (lead.origin, lead.destination)
        for t in travellers
        for lead in [leaders.setdefault(t.party, t) if t.party else t]
    ]
    points = np.nan_to_num(np.array([(station.lon, station.lat) for station in stations], float))
    corners = points[np.array(ends, np.int64).reshape(-1, 2)].reshape(-1, 4)
    groups = []
    for cell in _cells(np.arange(len(travellers)), corners, travellers):
        members = [travellers[index] for index in cell], [solo_durations_s[index] for index in cell]
        found = _group_cell(
            *members, stations, group_size=group_size, max_bearing=max_bearing, seed=seed
        )
        groups += [[cell[member] for member in group] for group in found]
    return sorted(groups)


def _cells(indices: Ints, corners: Floats, travellers: Sequence[Traveller]) -> list[list[int]]:
    """Halve along the coordinate that varies most, then by time, keeping parties whole."""
    if len(indices) <= _CELL:
        return [sorted(indices.tolist())]
    keys = [(travellers[index].party, travellers[index].ready_s) for index in indices.tolist()]
    widest = corners[indices, corners[indices].std(axis=0).argmax()].tolist()
    order = sorted(range(len(indices)), key=lambda n: (widest[n], keys[n]))
    middle = len(order) // 2
    while (
        middle < len(order)
        and keys[order[middle]][0]
        and keys[order[middle]][0] == keys[order[middle - 1]][0]
    ):
        middle += 1
    return [
        cell
        for half in np.split(indices[order], [middle])
        for cell in _cells(half, corners, travellers)
    ]


def _group_cell(
    travellers: Sequence[Traveller],
    solo_durations_s: Sequence[int],
    stations: Sequence[Station],
    *,
    group_size: int,
    max_bearing: float,
    seed: int,
) -> list[list[int]]:
    """Each group is a random trip, its party, and those most like it."""
    points = np.array([(station.lon, station.lat) for station in stations], float).reshape(-1, 2)
    ends = np.array([(t.origin, t.destination) for t in travellers], np.int64).reshape(-1, 2)
    bearings = bearing(*points[ends[:, 0]].T, *points[ends[:, 1]].T)
    durations_s = np.array(solo_durations_s)
    windows = np.array(list(map(_window, travellers, solo_durations_s))).reshape(-1, 2)

    used, place_of = np.unique(ends, return_inverse=True)
    place_of = place_of.reshape(-1, 2)

    @lru_cache(512)
    def metres_from(station: int) -> Floats:
        """To each of the stations that are used."""
        metres: Floats = np.nan_to_num(
            distance_m(*points[used].T, *points[station]), nan=_UNKNOWN_M
        )
        metres[used == station] = 0
        return metres

    waiting = np.ones(len(travellers), bool)
    order = list(range(len(travellers)))
    random.Random(seed).shuffle(order)
    parties = defaultdict(list)
    for index, traveller in enumerate(travellers):
        if traveller.party:
            parties[traveller.party].append(index)
    unattached = np.array([not traveller.party for traveller in travellers], bool)
    trips, groups = _Trips(place_of, bearings, windows, durations_s, unattached), []
    for first in order:
        if not waiting[first]:
            continue
        core = parties.get(travellers[first].party, [first])
        waiting[core] = False
        from_m, to_m = map(metres_from, ends[first].tolist())
        chosen = _most_alike(
            trips, first, waiting, from_m, to_m, float(max_bearing), group_size - len(core)
        )
        waiting[chosen] = False
        groups.append(sorted([*core, *chosen.tolist()]))
    return sorted(groups)


@compiled
def _most_alike(
    trips: _Trips,
    first: int,
    waiting: Bools,
    from_origin_m: Floats,
    from_destination_m: Floats,
    max_bearing: float,
    wanted: int,
) -> Ints:
    """Of those who go the same way at the same time, the nearest, and then the closest in time."""
    best, windows_s = [(np.inf, 0, -1)] * max(min(wanted, len(waiting)), 0), trips.windows_s
    for other in np.flatnonzero(waiting & trips.is_unattached)[: len(waiting) * (wanted > 0)]:
        origin, destination = trips.ends[other, 0], trips.ends[other, 1]
        difference_m = from_origin_m[origin] + from_destination_m[destination]
        if difference_m > best[-1][0]:
            continue
        turn = abs((trips.bearings[other] - trips.bearings[first] + 180) % 360 - 180)
        # With no position there is no bearing, but a common end is still a good sign.
        shares_an_end = origin == trips.ends[first, 0] or destination == trips.ends[first, 1]
        from_s, until_s = windows_s[other, 0], windows_s[other, 1]
        overlap_s = min(until_s, windows_s[first, 1]) - max(from_s, windows_s[first, 0])
        is_timely = 2 * overlap_s >= min(trips.durations_s[other], trips.durations_s[first])
        if is_timely and (shares_an_end if np.isnan(turn) else turn <= max_bearing):
            gap_s = abs(from_s - windows_s[first, 0]) + abs(until_s - windows_s[first, 1])
            own, place = (difference_m, gap_s, other), len(best)
            while place and own < best[place - 1]:
                place -= 1
            best.insert(place, own)
            best.pop()
    return np.array([other for _, _, other in best if other >= 0], np.int64)


def _window(traveller: Traveller, duration_s: int) -> tuple[int, int]:
    """Even with no limit on their slack, someone who gives one time is grouped near it."""
    earliest_s, latest_s = traveller.earliest_s, traveller.latest_s
    if (traveller.narrowed and traveller.slack_s is not None) or (earliest_s is None) == (
        latest_s is None
    ):
        return traveller.ready_s, traveller.deadline_s
    if earliest_s is None:
        return traveller.deadline_s - duration_s - _SLACK_S, traveller.deadline_s
    return earliest_s, earliest_s + duration_s + _SLACK_S
