"""Phase 1: groups of travellers who go the same way at about the same time (section 4.1)."""

import random
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...model.geo import bearing, distance_m
from ...model.people.trips import Traveller
from ...model.timetable.stops import Station
from ...model.timetable.timetable import Floats, Ints

_SLACK_S = 3600  # section 6 suggests grouping people whose times are within an hour
_UNKNOWN_M = 1e8
_CELL = 2500  # trips compared with each other, which would otherwise be quadratic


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
        return np.asarray(distance_m(*points[used].T, *points[station]))

    waiting = np.ones(len(travellers), bool)
    order = list(range(len(travellers)))
    random.Random(seed).shuffle(order)
    parties = defaultdict(list)
    for index, traveller in enumerate(travellers):
        if traveller.party:
            parties[traveller.party].append(index)
    unattached = np.array([not traveller.party for traveller in travellers], bool)
    groups = []
    for first in order:
        if not waiting[first]:
            continue
        core = parties.get(travellers[first].party, [first])
        waiting[core] = False
        others = np.flatnonzero(waiting & unattached)
        turn = np.abs((bearings[others] - bearings[first] + 180) % 360 - 180)
        same_end = ends[others] == ends[first]
        # With no position there is no bearing, but a common end is still a good sign.
        alike = np.where(np.isnan(turn), same_end.any(axis=1), turn <= max_bearing)
        overlap_s = np.minimum(windows[others, 1], windows[first, 1]) - np.maximum(
            windows[others, 0], windows[first, 0]
        )
        alike &= 2 * overlap_s >= np.minimum(durations_s[others], durations_s[first])
        others, same_end = others[alike], same_end[alike]

        apart_m = np.column_stack(
            [metres_from(int(ends[first, side]))[place_of[others, side]] for side in (0, 1)]
        )
        difference_m = np.where(same_end, 0, np.nan_to_num(apart_m, nan=_UNKNOWN_M)).sum(axis=1)
        gap_s = np.abs(windows[others] - windows[first]).sum(axis=1)
        chosen = others[np.lexsort((gap_s, difference_m))[: group_size - len(core)]]
        waiting[chosen] = False
        groups.append(sorted([*core, *chosen.tolist()]))
    return sorted(groups)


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
