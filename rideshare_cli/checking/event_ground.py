"""What the checks of an event's plan stand on: its times, its drives and its days' timetables."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from functools import cache
from typing import Any, NamedTuple

from ..model.documents.event_reports import (
    DIRECTIONS,
    Direction,
    EventReport,
    EventWayReport,
    GuestReport,
)
from ..model.documents.reports import PlaceReport
from ..model.people.cars import Drive, Point
from ..model.people.trips import Traveller
from ..model.tariff import Tariff
from ..model.timetable.network import Network
from ..model.travel import Travel, as_points
from .ends import Ends
from .itineraries import Itineraries
from .rounds import events_of

Fault = tuple[str, str | None, str]  # the promise's name, the guest, and what is wrong
FIGURE = "Wrong figure"
SLACK_S, SLACK_M, PENNY = 2, 2, 0.0101  # for rounding
_NIGHT = timedelta(hours=4)  # which belongs to the service day before


class Timetable:
    def __init__(self, network: Network, tariff: Tariff, ends: Ends) -> None:
        self.network, self.tariff, self.ends = network, tariff, ends
        self.itineraries, self.events = Itineraries(network, ends), cache(events_of)

    def traveller(
        self, guest: GuestReport, start: PlaceReport, end: PlaceReport
    ) -> Traveller | None:
        origin, destination = self.ends.station(start), self.ends.station(end)
        if origin is None or destination is None:
            return None
        return Traveller(
            guest["id"],
            origin,
            destination,
            earliest_s=-(2**20),
            max_changes=guest["max_changes"],
            max_walk_m=guest["max_walk"],
            step_free=guest["step_free"],
            next_morning=True,
        )


class Going(NamedTuple):
    """One guest, one way."""

    guest: GuestReport
    direction: Direction
    way: EventWayReport
    start: PlaceReport
    end: PlaceReport

    @property
    def event(self) -> str:
        return (self.way["latest"] if self.direction == "out" else self.way["earliest"]) or ""


def goings(plan: EventReport) -> Iterator[Going]:
    for guest in plan["people"]:
        home, venue = guest["home"], plan["event"]["venue"]
        for direction, ends in zip(DIRECTIONS, ((home, venue), (venue, home)), strict=True):
            if way := guest[direction]:
                yield Going(guest, direction, way, *ends)


def as_trips(plan: EventReport) -> Any:
    """As much of a plan of journeys as tells its doors and their walks."""
    return {
        "travellers": [
            {"origin": each.start, "destination": each.end, **each.guest}
            for each in goings(plan)
            if each.event
        ]
    }


def seconds(written: str) -> int:
    if (moment := datetime.fromisoformat(written)).tzinfo is None:
        raise ValueError(f"{written!r} has no time zone")
    return round(moment.timestamp())


def point_of(place: PlaceReport) -> Point:
    if place["lat"] is None or place["lon"] is None:
        raise ValueError(f"{place['name']!r} has no position")
    return Point(place["lat"], place["lon"])


class Ground:
    def __init__(self, plan: EventReport, travel: Travel, days: Mapping[str, Timetable]) -> None:
        self.plan, self.settings, self.travel, self._days = plan, plan["settings"], travel, days
        self.people = {guest["id"]: guest for guest in plan["people"]}
        places = [stop["place"] for car in plan["cars"] for stop in car["stops"]]
        for going in goings(plan):
            places += [going.start, going.end] * bool(going.event)
            for leg in going.way["legs"]:
                if "kerb" in (leg["from"].get("kind"), leg["to"].get("kind")):
                    places += leg["from"], leg["to"]
        doors = list(dict.fromkeys(point_of(each) for each in places if each.get("kind") != "kerb"))
        kerbs = travel.kerbs(as_points(doors))
        spots = map(Point._make, kerbs.points.tolist())
        self._kerbs = dict(zip(doors, zip(spots, kerbs.walk_m.tolist(), strict=True), strict=True))
        points = dict.fromkeys(self.kerb(place)[0] for place in places)
        self._numbers = {point: number for number, point in enumerate(points)}
        self._seconds, self._metres = travel.matrices(as_points(list(points)))

    def kerb(self, place: PlaceReport) -> tuple[Point, float]:
        """Where a car stops for it, and the walk to there."""
        point = point_of(place)
        return (point, 0) if place.get("kind") == "kerb" else self._kerbs[point]

    def drive(self, start: PlaceReport, end: PlaceReport) -> Drive:
        pair = self._numbers[self.kerb(start)[0]], self._numbers[self.kerb(end)[0]]
        return Drive(self._seconds.item(pair), self._metres.item(pair))

    def timetable(self, going: Going) -> Timetable | None:
        return self._days.get(str((datetime.fromisoformat(going.event) - _NIGHT).date()))

    def minutes_s(self, option: str) -> int:
        return round(60 * float(self.settings[option]))
