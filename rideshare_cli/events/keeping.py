"""Finds an earlier plan's ways and tours again, where they still hold."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from itertools import product

from ..carpool.kerbs import Spot, nearest_kerbs
from ..carpool.tours.problem import Tour
from ..model.documents.event_reports import EventLegReport, EventReport, GuestReport
from ..model.documents.reports import PlaceReport
from ..model.partial_map import PartialMap
from ..model.people.cars import Point
from ..model.people.guests import Guest
from ..model.timetable.network import Network
from .lifts import Lifts
from .passages import Part, Passage, Site, Way
from .stations import Stations
from .transit import stretch_of
from .ways import Role, Ways

_BY_CAR = ("car", "taxi")


def same_people(old: EventReport, guests: Sequence[Guest]) -> dict[str, GuestReport]:
    """By today's id. A guest is known by their id, or else by an email address of their own."""
    by_id, ids = {each["id"]: each for each in old["people"]}, {guest.id for guest in guests}
    found = {guest.id: by_id[guest.id] for guest in guests if guest.id in by_id}
    left = defaultdict(list)
    for each in old["people"]:
        if each["id"] not in ids and each.get("email"):
            left[each["email"].casefold()].append(each)
    for guest in guests:
        if guest.id not in found and len(own := left[guest.email.casefold()]) == 1:
            found[guest.id] = own.pop()
    return found


class Earlier:
    def __init__(self, old: EventReport | None, passages: Sequence[Passage]) -> None:
        self._old = old
        people = same_people(old, list({each.guest: 0 for each in passages})) if old else {}
        self._ids = {entry["id"]: who for who, entry in people.items()}
        self.legs: dict[Passage, list[EventLegReport]] = {}
        for passage in passages:
            entry = people.get(passage.guest.id)
            way = entry and entry[passage.direction]
            if old and entry and way and way["legs"]:
                ends = (entry["home"], passage.home), (old["event"]["venue"], passage.venue)
                if all((was["lat"], was["lon"]) == site.point for was, site in ends):
                    self.legs[passage] = way["legs"]
        self._meetings: dict[Passage, Site] = {}
        self._index = cache(_Index)

    def cars(self, passage: Passage) -> list[int]:
        return [
            leg["car"] for leg in self.legs.get(passage, ()) if "driver" in leg and "car" in leg
        ]

    def taxis(self) -> dict[Passage, int]:
        return {
            passage: leg["car"]
            for passage, legs in self.legs.items()
            for leg in legs
            if leg["mode"] == "taxi" and "car" in leg
        }

    def groups(self) -> dict[Passage, int]:
        """Those who are joined by tickets have one number."""
        groups: dict[tuple[str | None, str], set[int]] = {}
        for ticket in self._old["tickets"] if self._old else ():
            holders = [(self._ids.get(who), ticket["direction"]) for who in ticket["party"]]
            holders = [holder for holder in holders if holder[0] is not None]
            joined = {ticket["id"]}.union(*(groups.get(holder, ()) for holder in holders))
            groups |= {key: joined for key, own in groups.items() if own <= joined}
            groups |= dict.fromkeys(holders, joined)
        keys = {passage: (passage.guest.id, passage.direction) for passage in self.legs}
        return {passage: min(groups[key]) for passage, key in keys.items() if key in groups}

    def sites(self, stations: Stations, travel: PartialMap) -> Iterator[Site]:
        """The stations at which cars met public transport, and where riders were met."""
        for passage, legs in self.legs.items():
            yield from filter(None, self._ends(passage, stations))
            place, home = legs[-1]["from"] if passage.is_back else legs[0]["to"], passage.home
            if place.get("kind") == "kerb":
                point = Point(place["lat"] or 0, place["lon"] or 0)
                if point != nearest_kerbs(travel, [home.point])[home.point].point:
                    spot = Spot(point, travel.walk(home.point, point).metres)
                    yield self._meetings.setdefault(passage, replace(home, kerb=spot))

    def way(self, passage: Passage, ways: Ways) -> Way | None:
        """With the same services and drivers, and picked up at the same times."""
        legs = self.legs[passage]
        first, last = self._cars(passage)
        rides = [leg for leg in legs if leg["trip"] is not None]
        far_leg, near_leg = passage.in_order(first, last) if rides else (None, first)
        far_role, near_role = (self._role(passage, leg) for leg in (far_leg, near_leg))
        if near_role == "taxi" and not ways.terms.settings.taxis:
            return None
        if rides:
            way = self._by_transit(passage, ways, rides, (far_role, near_role))
        elif near_role:
            way = ways.by_car(passage, near_role, self._meetings.get(passage))
        else:
            way = (walk := ways.walk(passage)) and ways.around(walk, passage, None, None)
        if not way or (way.parked_at is None and passage.guest.must_drive):
            return None
        if way.parked_at and not passage.guest.has_car:
            return None
        far, near = (
            self._pinned(passage, way.far, far_leg),
            self._pinned(passage, way.near, near_leg),
        )
        if bool(far) != bool(way.far) or bool(near) != bool(way.near):
            return None
        return replace(way, far=far, near=near, is_kept=True)

    def tours(self, lifts: Lifts) -> list[Tour]:
        """Each driver's, with those of their riders who can still come."""
        trips: dict[tuple[int | None, str], int] = {}
        for trip, (way, part) in enumerate(lifts.requests):
            if way.is_kept:
                first, last = self._cars(way.passage)
                leg = way.passage.in_order(first, last)[part is way.near] if way.stretch else first
                trips[leg and leg.get("car"), way.passage.guest.id] = trip
        tours = []
        for car in self._old["cars"] if self._old else ():
            own = {old: trips.get((car["id"], self._ids.get(old, ""))) for old in car["riders"]}
            drive = trips.get((car["id"], self._ids.get(car["driver"] or "", "")))
            calls = [
                (request, is_end)
                for stop in car["stops"]
                for is_end, ids in ((True, stop["drop_off"]), (False, stop["pick_up"]))
                for who in ids
                if (request := own.get(who)) is not None
            ]
            if drive is not None:
                tours.append(lifts.tour(drive, calls))
        return tours

    def _cars(self, passage: Passage) -> tuple[EventLegReport | None, EventLegReport | None]:
        """The legs by car before any service, and after all."""
        moving = [leg for leg in self.legs[passage] if leg["mode"] != "walk"]
        first, last = (
            moving[end]
            if moving and "car" in moving[end] and moving[end]["mode"] in _BY_CAR
            else None
            for end in (0, -1)
        )
        return first, last

    def _role(self, passage: Passage, leg: EventLegReport | None) -> Role | None:
        if leg is None or leg["mode"] == "taxi":
            return leg and "taxi"
        return "drive" if self._ids.get(leg.get("driver", "")) == passage.guest.id else "ride"

    def _pinned(
        self, passage: Passage, part: Part | None, leg: EventLegReport | None
    ) -> Part | None:
        if not part or not leg or part.role == "drive":
            return part
        leaves_s = _seconds(passage, leg["departs"])
        driver = self._ids.get(leg.get("driver", ""), "")
        is_in_time = leaves_s + part.direct.seconds <= part.arrives[1]
        if not (part.leaves[0] <= leaves_s <= part.leaves[1] and is_in_time):
            return None
        if part.role == "taxi":
            is_too_soon = leaves_s + part.direct.seconds < part.arrives[0]
            return None if is_too_soon else part._replace(leaves=(leaves_s, leaves_s))
        return part._replace(leaves=(leaves_s, leaves_s), driver=driver) if driver else None

    def _ends(self, passage: Passage, stations: Stations) -> tuple[Site | None, Site | None]:
        """Of their stretch, the far one first."""
        first, last = self._cars(passage)
        if not (service := passage.day.service) or all(
            not leg["trip"] for leg in self.legs[passage]
        ):
            return None, None
        network = service.searches.network

        def site(place: PlaceReport) -> Site | None:
            station = self._index(network).station(place)
            return None if station is None else stations.site(network, station)

        start, end = passage.in_order(passage.home, passage.venue)
        return passage.in_order(
            site(first["to"]) if first else start, site(last["from"]) if last else end
        )

    def _by_transit(
        self,
        passage: Passage,
        ways: Ways,
        legs: Sequence[EventLegReport],
        roles: tuple[Role | None, Role | None],
    ) -> Way | None:
        far, near = self._ends(passage, ways.stations)
        if not (far and near and (service := passage.day.service)):
            return None
        traveller, index = passage.traveller(far, near), self._index(service.searches.network)
        network = service.searches.network.suited_to(traveller.needs)
        rides = [ride for leg in legs if (ride := index.ride(passage, leg))]
        if len(rides) < len(legs) or not network.permits(traveller, rides):
            return None
        if (journey := network.journey(traveller, rides)).changes > traveller.most_changes:
            return None
        return ways.around(stretch_of(passage, far, near, journey), passage, *roles)


class _Index:
    """A day's stops and calls, by what a plan calls them."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._stops = defaultdict(list)
        for number, stop in enumerate(network.day.stops):
            self._stops[stop.code].append(number)

    def station(self, place: PlaceReport) -> int | None:
        """Feeds may use one id, so the position tells them apart."""
        stops = (self._network.day.stops[number] for number in self._stops[place["id"]])
        lat, lon = place["lat"] or 0, place["lon"] or 0
        nearest = min(
            stops, key=lambda s: abs((s.lat or 0) - lat) + abs((s.lon or 0) - lon), default=None
        )
        return nearest.station if nearest else None

    def ride(self, passage: Passage, leg: EventLegReport) -> tuple[int, int] | None:
        """It is known by when it is due to leave, as it may be running late."""
        network, calls = self._network, self._network.calls

        def calls_at(place: PlaceReport) -> list[int]:
            station, vehicles = self.station(place), network.day.vehicles
            own = calls.at(len(network.day.stations) if station is None else station)
            return [c for c in own.tolist() if vehicles[calls.vehicle[c]].code == leg["trip"]]

        due_s = _seconds(passage, leg.get("due", leg["departs"]))
        arrives_s = _seconds(passage, leg["arrives"])
        rides = [
            (board, alight)
            for board, alight in product(calls_at(leg["from"]), calls_at(leg["to"]))
            if network.timetabled.departs_s[board] == due_s
            and board < alight
            and calls.vehicle[board] == calls.vehicle[alight]
        ]
        return min(rides, key=lambda ride: abs(calls.arrives_s[ride[1]] - arrives_s), default=None)


def _seconds(passage: Passage, written: str) -> int:
    zero = passage.day.clock.local(0, "UTC")
    return round((datetime.fromisoformat(written) - zero).total_seconds())
