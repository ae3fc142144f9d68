"""The walks between the ends of a trip, which are stations or doors, and the stops near them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from .changes import Changes
from .doors import AT_THE_STOP_M, Door
from .stops import Stop, walking_s


class Approach(NamedTuple):
    seconds: int
    own_stop: int  # the end's own stop, at which the walk starts or finishes


class Access:
    def __init__(
        self,
        stops: Sequence[Stop],
        doors: Mapping[int, Door],
        changes: Changes,
        *,
        max_walk_m: float,
        step_free: bool,
    ) -> None:
        """The doors are by station, and each has one of the stops."""
        self._stops, self._doors, self._changes = stops, doors, changes
        self._max_walk_m, self._step_free = max_walk_m, step_free
        self._known: dict[tuple[int, bool], dict[int, Approach]] = {}
        self._stops_of: dict[int, list[int]] = defaultdict(list)
        for index, stop in enumerate(stops):
            self._stops_of[stop.station].append(index)

    def first_stop(self, station: int) -> int:
        return self._stops_of[station][0]

    def approaches(self, station: int, *, leaving: bool) -> dict[int, Approach]:
        """By stop: those that can be reached from a station, or those that reach it."""
        if (found := self._known.get((station, leaving))) is None:
            find = self._from_door if station in self._doors else self._from_station
            found = self._known[station, leaving] = find(station, leaving)
        return found

    def own_stops(self, station: int) -> set[int]:
        """Where a journey from or to a station may start or end."""
        near = self.approaches(station, leaving=True).items()
        return {stop for stop, own in near if own.own_stop == stop} | {self.first_stop(station)}

    def walk_s(self, start: int, end: int) -> int | None:
        """Between two stops, either of which may be a door's."""
        for own, far, leaving in ((start, end, True), (end, start, False)):
            if (station := self._stops[own].station) in self._doors:
                approach = self.approaches(station, leaving=leaving).get(far)
                return approach.seconds if approach else None
        return self._changes.walks.get(start, {}).get(end)

    def shortest_walk(self, origin: int, destination: int) -> tuple[int, int, int] | None:
        """Between two stations: its seconds, and the stops at which it starts and ends."""
        out = self.approaches(origin, leaving=True)
        if origin not in self._doors and destination not in self._doors:
            walks = [(*out[stop], stop) for stop in self._stops_of[destination] if stop in out]
        else:
            back = self.approaches(destination, leaving=False)
            walks = [(*out[stop], stop) for stop in self.own_stops(destination) & out.keys()]
            starts = self.own_stops(origin) & back.keys()
            walks += [(back[stop].seconds, stop, back[stop].own_stop) for stop in starts]
        return min(walks, default=None)

    @cached_property
    def _walks_to(self) -> dict[int, dict[int, int]]:
        walks: dict[int, dict[int, int]] = defaultdict(dict)
        for one, onward in self._changes.walks.items():
            for other, seconds in onward.items():
                walks[other][one] = seconds
        return walks

    def _from_station(self, station: int, leaving: bool) -> dict[int, Approach]:
        walks = self._changes.walks if leaving else self._walks_to
        found = {stop: Approach(0, stop) for stop in self._stops_of[station]}
        for own in self._stops_of[station]:
            for far, seconds in walks.get(own, {}).items():
                if far not in found or seconds < found[far].seconds:
                    found[far] = Approach(seconds, own)
        return found

    def _from_door(self, station: int, leaving: bool) -> dict[int, Approach]:
        door, found = self._doors[station], dict[int, Approach]()
        for member in door.place.stations:
            for stop, approach in self.approaches(member, leaving=leaving).items():
                found[stop] = min(approach, found.get(stop, approach))
        paths = door.step_free_paths if self._step_free else door.paths
        for stop, metres in (paths.out if leaving else paths.back).items():
            inside_s = self._changes.from_street_s(stop, entering=leaving)
            is_door = self._stops[stop].station in self._doors
            if metres <= AT_THE_STOP_M and inside_s == 0 and not is_door:
                found[stop] = Approach(0, stop)
            elif metres <= self._max_walk_m and inside_s is not None:
                found[stop] = Approach(walking_s(metres) + inside_s, self.first_stop(station))
        return found
