"""The stations at which a car may meet public transport: near the venue, and near each home."""

import re
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from ..model.people.cars import Point
from ..model.streets.graph import Streets
from ..model.timetable.clock import DAY_S
from ..model.timetable.network import Network
from ..model.timetable.timetable import Bools, Floats
from ..model.travel import apart_m, as_points, in_space
from .passages import Day, Passage, Site
from .terms import Terms
from .transit import Transit

_WITH_PARKING = ("rail", "metro", "tram", "monorail", "ferry")
_PARK_AND_RIDE = re.compile(r"park ?(and|&|\+|'?n'?) ?ride|\bP ?[&+] ?R\b", re.IGNORECASE)
_CAR_PARK_M = 300  # from a stop to a car park that the map marks for it
_LAST_MILES = 3  # of each kind: with parking, and without
_HUBS, _TRIED = 3, 20  # likewise
_HUBS_APART_M = 700  # so that they are not neighbouring stops of one bus
_LAST_MILE_S = 3600  # the longest that a car may take over it


class Stations:
    """The sites of all days are the same objects, as a car is collected where it was parked."""

    def __init__(self, terms: Terms, transit: Transit, streets: Streets | None) -> None:
        self._terms, self._transit, self._streets = terms, transit, streets
        self.sites: dict[int, Site] = {}
        self._of = cache(lambda network: _Served(network, streets))
        self._last_miles = cache(self._near_venue)

    def site(self, network: Network, station: int) -> Site:
        if station not in self.sites:
            name, lon, lat = (own := network.day.stations[station]).name, own.lon, own.lat
            code = network.first_stop(station).code
            point = Point(lat or 0.0, lon or 0.0)
            self.sites[station] = Site(
                {"id": code, "name": name, "lat": lat, "lon": lon}, point, station
            )
        return self.sites[station]

    def has_parking(self, passage: Passage, site: Site) -> bool:
        service = passage.day.service
        return bool(service and self._of(service.searches.network).parking[site.station])

    @property
    def last_mile_s(self) -> int:
        """The furthest away that a stretch may end at one of them."""
        return _LAST_MILE_S + self._terms.margin_s + 2 * self._terms.max_wait_s

    def last_miles(self, passage: Passage, *, all_day: bool = False) -> list[Site]:
        times_s = (-DAY_S, 3 * DAY_S) if all_day else passage.window(0, self.last_mile_s)
        return self._last_miles(passage.day, passage.is_back, times_s, passage.venue)

    def hubs(self, passage: Passage) -> list[Site]:
        """The nearest that lead to the venue in time, and are nearer to home than it is."""
        if not passage.day.service:
            return []
        network = passage.day.service.searches.network
        served = self._of(network)
        metres = served.metres_from(passage.home.point)
        direct_m = apart_m(*in_space(as_points([passage.home.point, passage.venue.point])))
        found: list[Site] = []
        for kind in (served.parking, ~served.parking):
            own = np.flatnonzero(kind & (metres < direct_m))
            taken: list[int] = []
            for station in own[np.argsort(metres[own], kind="stable")[:_TRIED]].tolist():
                if len(taken) == _HUBS:
                    break
                is_new = kind is served.parking or all(
                    served.between_m(station, other) > _HUBS_APART_M for other in taken
                )
                if is_new and self._leads_there(passage, network, station):
                    taken.append(station)
            found += (self.site(network, station) for station in taken)
        return found

    def _leads_there(self, passage: Passage, network: Network, station: int) -> bool:
        hub, stretches = self.site(network, station), self._transit.stretches
        return bool(stretches(passage, hub, passage.venue, 0, self._terms.max_wait_s)) or any(
            stretches(passage, hub, near, 0, self.last_mile_s) for near in self.last_miles(passage)
        )

    def _near_venue(
        self, day: Day, is_back: bool, times_s: tuple[int, int], venue: Site
    ) -> list[Site]:
        """The nearest, each with a vehicle that calls at no nearer one of them; and the busiest."""
        if not day.service:
            return []
        network = day.service.searches.network
        served, calls = self._of(network), network.calls
        usable, at_s = (
            (calls.can_board, calls.departs_s) if is_back else (calls.can_alight, calls.arrives_s)
        )
        metres = served.metres_from(venue.point)
        within = metres <= 1000 * self._terms.settings.last_mile
        usable = usable & (times_s[0] <= at_s) & (at_s <= times_s[1]) & within[calls.station]
        counts = np.bincount(calls.station[usable], minlength=len(metres))
        chosen: list[int] = []
        for kind in (served.parking, ~served.parking):
            own, seen, taken = np.flatnonzero(kind & (counts > 0)), set[int](), list[int]()
            for station in own[np.argsort(metres[own], kind="stable")].tolist():
                here = calls.at(station)
                vehicles = set(calls.vehicle[here[usable[here]]].tolist())
                if len(taken) < _LAST_MILES and not vehicles <= seen:
                    taken.append(station)
                    seen |= vehicles
            chosen += taken + own[np.argsort(-counts[own], kind="stable")[:1]].tolist()
        return [self.site(network, each) for each in dict.fromkeys(chosen) if each != venue.station]


class _Served:
    """Arrays are by station. One with no service or no position is infinitely far."""

    def __init__(self, network: Network, streets: Streets | None) -> None:
        self._network, self._streets = network, streets
        stations = network.day.stations
        self._spots = in_space(as_points([(each.lat, each.lon) for each in stations]))
        self._spots[np.bincount(network.calls.station, minlength=len(stations)) == 0] = np.nan
        self._served = np.flatnonzero(np.isfinite(self._spots).all(axis=1))

    def metres_from(self, point: Sequence[float]) -> Floats:
        metres = np.full(len(self._spots), np.inf)
        metres[self._served] = apart_m(self._spots[self._served], in_space(as_points(point)))
        return metres

    def between_m(self, one: int, other: int) -> float:
        return float(np.linalg.norm(self._spots[one] - self._spots[other]))

    @cached_property
    def parking(self) -> Bools:
        day, calls = self._network.day, self._network.calls
        found = np.array([bool(_PARK_AND_RIDE.search(each.name)) for each in day.stations], bool)
        kinds = np.array([vehicle.line.mode in _WITH_PARKING for vehicle in day.vehicles], bool)
        found[calls.station[kinds[calls.vehicle]]] = True
        for car_park in self._streets.car_parks if self._streets else ():
            found |= self.metres_from((car_park.lat, car_park.lon)) <= _CAR_PARK_M
        return found
