"""A day's timetable, ready to be searched under the user's rules for changing and walking."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..geo import distance_m
from ..journeys import Journey, Ride, Walk
from ..people.place import Place
from ..people.trips import Needs, Traveller
from .access import Access, Approach
from .changes import NEVER, Changes
from .clock import DAY_S
from .doors import Door
from .feed import UK_TIME, FeedStop
from .margins import Margins
from .stops import Station, Stop
from .timetable import Bools, Calls, Floats, Ints, ServiceDay


class Network:
    def __init__(
        self,
        day: ServiceDay,
        *,
        min_change_s: int | None = None,
        max_walk_m: float = 500,
        margins: Margins | None = None,
    ) -> None:
        self.day, self.margins = day, margins
        self.calls, self._real_stops = Calls(day), len(day.stops)
        #: The same calls, at the timetable's times, where the day is as it is running.
        self.timetabled = self.calls
        self._doorless_day = self._timetabled_day = day
        self._min_change_s, self.max_walk_m = min_change_s, max_walk_m
        self.doors: dict[int, Door] = {}  # by station
        self._suited: dict[Needs, Network] = {}
        #: The hops that may be ridden, and the calls at which they may be boarded and left.
        self.open: Bools = self.calls.continues
        self.can_board, self.can_alight = self.calls.can_board, self.calls.can_alight
        self._connect(step_free=False)

    def allowing(self, running: ServiceDay, margins: Margins | None) -> "Network":
        """The same day as it is running, and with margins."""
        network = self._on(running, margins)
        if running is not self.day:
            network.timetabled, network._timetabled_day = self.calls, self.day
        return network

    def without_margins(self, *, as_timetabled: bool = False) -> "Network":
        """With the same doors."""
        network = self._on(self._timetabled_day if as_timetabled else self._doorless_day, None)
        network.add_doors(list(self.doors.values()))
        return network

    def _on(self, day: ServiceDay, margins: Margins | None) -> "Network":
        return Network(
            day, min_change_s=self._min_change_s, max_walk_m=self.max_walk_m, margins=margins
        )

    @cached_property
    def arrival_margins_s(self) -> Ints:
        """By call: how long before a deadline someone who ends their ride there must be due."""
        if not self.margins:
            return np.zeros(len(self.calls), np.int64)
        return self.margins.by_call(self.margins.arrival_s, self.day, self.calls)

    def with_margin(self, traveller: Traveller) -> Traveller:
        """Their deadline falls before the first arrival that is too near their latest time."""
        if not self.margins or (latest_s := traveller.latest_s) is None:
            return traveller
        suited = self.suited_to(traveller.needs)
        calls, walks_s = suited.calls_within_a_walk(traveller.destination, boarding=False)
        spare_s = latest_s - self.calls.arrives_s[calls] - walks_s
        too_near_s = spare_s[(spare_s >= 0) & (spare_s < self.arrival_margins_s[calls])]
        if not len(too_near_s):
            return traveller
        least_s = int(too_near_s.max())
        in_minutes_s = least_s - least_s % 60 + 60
        return traveller._replace(
            margin_s=int(spare_s[spare_s > least_s].min(initial=in_minutes_s))
        )

    def add_doors(self, doors: Sequence[Door]) -> None:
        """Each becomes a further station, with one stop at which nothing calls."""
        stops, stations = list(self.day.stops), list(self.day.stations)
        for door in doors:
            name, lon, lat = door.place.name, door.place.lon, door.place.lat
            zone = self.timezone(self.clock_station(door.place))
            self.doors[len(stations)] = door
            stops.append(Stop(name, name, len(stations), lon, lat, timezone=zone))
            stations.append(Station(name, lon, lat))
        self.day, self._suited = replace(self.day, stops=stops, stations=stations), {}
        self._find_access()

    def clock_station(self, place: Place) -> int:
        """A station that keeps the same time as a place."""
        if place.stations or len(self._timezones) == 1 or place.lon is None or place.lat is None:
            return (*place.stations, self.day.stops[0].station)[0]
        return self.nearest_served(place.lon, place.lat)[0].station

    @cached_property
    def _timezones(self) -> set[str]:
        return {stop.timezone for stop in self.day.stops}

    @cached_property
    def _positions(self) -> Floats:
        return np.array([(s.lon, s.lat) for s in self.day.stops[: self._real_stops]], float)

    def nearest_served(self, lon: float, lat: float) -> tuple[Stop, float]:
        """With its metres in a straight line, which are infinite if no stop has a position."""
        points = self._positions[self._served]
        metres = np.nan_to_num(
            distance_m(points[:, 0], points[:, 1], lon, lat), nan=np.inf, posinf=np.inf
        )
        return self.day.stops[int(self._served[metres.argmin()])], float(metres.min())

    @cached_property
    def _served(self) -> Ints:
        return np.unique(self.calls.stop)

    def suited_to(self, needs: Needs) -> "Network":
        """The same vehicles and calls, as someone with those needs may use them."""
        walk_m = self.max_walk_m if needs.max_walk_m is None else needs.max_walk_m
        needs = Needs(walk_m, needs.step_free, needs.today_only and self._has_tomorrow)
        if needs == Needs(self.max_walk_m):
            return self
        if needs not in self._suited:
            self._suited[needs] = self._narrowed(needs, walk_m)
        return self._suited[needs]

    def _narrowed(self, needs: Needs, walk_m: float) -> "Network":
        own, calls = copy(self), self.calls
        own.max_walk_m, own._suited = walk_m, {}
        if needs.step_free or walk_m != self.max_walk_m:
            own._connect(step_free=needs.step_free)
        barred = np.array(self._is_tomorrows, bool) & needs.today_only
        if needs.step_free:
            barred |= [vehicle.step_free is False for vehicle in self.day.vehicles]
        usable = ~barred[calls.vehicle]
        own.open = calls.continues & usable
        own.can_board, own.can_alight = (
            own.changes.can_board & usable,
            own.changes.can_alight & usable,
        )
        return own

    @cached_property
    def _has_tomorrow(self) -> bool:
        return any(self._is_tomorrows)

    @cached_property
    def _is_tomorrows(self) -> list[bool]:
        """Of each vehicle. The portions of a sleeper belong to the night on which it set out."""
        portions = {rule.to_journey for rule in self.day.rules if rule.days == (0, 1)}
        return [
            vehicle.day > 0 and vehicle.start_s >= DAY_S and vehicle.code not in portions
            for vehicle in self.day.vehicles
        ]

    def _connect(self, *, step_free: bool) -> None:
        day, margins, self._step_free = self.day, self.margins, step_free
        self.changes = Changes(
            day,
            self.calls,
            min_change_s=self._min_change_s,
            max_walk_m=self.max_walk_m,
            step_free=step_free,
            margins_s=margins.by_call(margins.change_s, day, self.calls) if margins else None,
        )
        self._find_access()

    def _find_access(self) -> None:
        self.access = Access(
            self.day.stops,
            self.doors,
            self.changes,
            max_walk_m=self.max_walk_m,
            step_free=self._step_free,
        )

    def access_s(self, station: int, calls: Ints) -> Ints:
        """The walk from a station to be able to board at each call, or NEVER."""
        return self._walks_s(self.access.approaches(station, leaving=True), self.can_board, calls)

    def egress_s(self, station: int, calls: Ints) -> Ints:
        """The walk to a station after alighting at each call, or NEVER."""
        return self._walks_s(self.access.approaches(station, leaving=False), self.can_alight, calls)

    def calls_within_a_walk(self, station: int, *, boarding: bool) -> tuple[Ints, Ints]:
        """Those at which a journey from a station can board, or one to it alight, and the walks."""
        ways = self.access.approaches(station, leaving=boarding)
        walks_s = np.fromiter((way.seconds for way in ways.values()), np.int64, len(ways))
        calls, counts = self.calls.at_stops(ways)
        allowed = (self.can_board if boarding else self.can_alight)[calls]
        return calls[allowed], walks_s.repeat(counts)[allowed]

    def time_at(self, station: int, seconds: int) -> str:
        """A time as the station's clock shows it, for messages."""
        local = self.day.clock.local(seconds, self.timezone(station))
        return f"{local:%H:%M}" + ("" if local.date() == self.day.clock.day else f" on {local:%A}")

    def first_stop(self, station: int) -> Stop:
        return self.day.stops[self.access.first_stop(station)]

    def on_clock(self, seconds: int | None, end: int | FeedStop) -> int | None:
        """A time of day at that place, if one is given, on the service day's clock."""
        return None if seconds is None else self.day.clock.from_wall(seconds, self.timezone(end))

    def timezone(self, place: int | FeedStop) -> str:
        """Of a station, or of a stop that only NaPTAN has."""
        return self.first_stop(place).timezone if isinstance(place, int) else UK_TIME

    def is_one_place(self, origin: int, destination: int) -> bool:
        """As with a town and one of its stations."""
        if origin not in self.doors and destination not in self.doors:
            return origin == destination
        return not self.access.own_stops(origin).isdisjoint(self.access.own_stops(destination))

    def on_foot(self, traveller: Traveller) -> Journey | None:
        """The whole trip as one walk, if it is short enough and fits the window."""
        walk = self.access.shortest_walk(traveller.origin, traveller.destination)
        if walk is None or not walk[0]:
            return None
        seconds, own_stop, stop = walk
        start_s = traveller.ready_s
        if start_s + seconds > traveller.deadline_s:
            return None
        if traveller.earliest_s is None and traveller.latest_s is not None:
            start_s = traveller.latest_s - traveller.margin_s - seconds
        return Journey((Walk(own_stop, stop, start_s, start_s + seconds),))

    def journey(self, traveller: Traveller, rides: Sequence[tuple[int, int]]) -> Journey:
        """Make (boarding call, alighting call) pairs a journey, with the walks that it needs."""
        calls = self.calls
        legs: list[Ride | Walk] = []
        for board, alight in rides:
            stop, departs_s = calls.stop.item(board), calls.departs_s.item(board)
            before, seated = legs[-1] if legs else None, False
            if before is None:
                seconds, own_stop = self.access.approaches(traveller.origin, leaving=True)[stop]
                if own_stop != stop:
                    legs.append(Walk(own_stop, stop, departs_s - seconds, departs_s))
            elif isinstance(before, Ride) and before.alight == board:
                legs.pop()
                board, stop, departs_s = before.board, before.from_stop, before.departs_s
                seated = before.stays_aboard
            elif isinstance(before, Ride):
                change = self.changes.between(before.alight, board)
                assert change, "these rides do not connect"
                if not (seated := change.aboard) and change.walk_s:
                    times_s = before.arrives_s, before.arrives_s + change.walk_s
                    legs.append(Walk(before.to_stop, stop, *times_s, change.mode))
            end, arrives_s = calls.stop.item(alight), calls.arrives_s.item(alight)
            legs.append(Ride(stop, end, departs_s, arrives_s, board, alight, seated))
        last = legs[-1]
        seconds, own_stop = self.access.approaches(traveller.destination, leaving=False)[
            last.to_stop
        ]
        if own_stop != last.to_stop:
            legs.append(Walk(last.to_stop, own_stop, last.arrives_s, last.arrives_s + seconds))
        return Journey(tuple(legs))

    def journey_along(self, traveller: Traveller, hops: Sequence[int]) -> Journey:
        return self.journey(traveller, rides_along(hops))

    def permits(self, traveller: Traveller, rides: Sequence[tuple[int, int]]) -> bool:
        """Whether rides that were chosen for other people's needs make a journey here too."""
        calls = np.array(rides)
        return bool(
            self.open[calls[:, 0]].all()
            and self.access_s(traveller.origin, calls[:1, 0])[0] < NEVER
            and self.egress_s(traveller.destination, calls[-1:, 1])[0] < NEVER
            and all(self.changes.catchable(a[1:], b[:1]).all() for a, b in pairwise(calls))
        )

    def boards_twice(self, journey: Journey) -> bool:
        vehicles = [self.calls.vehicle[board] for board, _ in journey.rides]
        return len(set(vehicles)) < len(vehicles)

    def _walks_s(self, near: dict[int, Approach], allowed: Bools, calls: Ints) -> Ints:
        (seconds := np.empty(len(self.day.stops), np.int64)).fill(NEVER)
        for stop, approach in near.items():
            seconds[stop] = approach.seconds
        walks_s: Ints = seconds.take(self.calls.stop.take(calls))
        walks_s[~allowed.take(calls)] = NEVER
        return walks_s


def rides_along(hops: Sequence[int]) -> list[tuple[int, int]]:
    boards = [hop for n, hop in enumerate(hops) if n == 0 or hops[n - 1] + 1 != hop]
    alights = [hop + 1 for n, hop in enumerate(hops, 1) if n == len(hops) or hops[n] != hop + 1]
    return list(zip(boards, alights, strict=True))
