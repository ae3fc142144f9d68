"""An event's guests, and their ways there and back in words."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from functools import partial
from itertools import pairwise
from typing import Any

from ...model.documents.event_reports import (
    DIRECTIONS,
    Direction,
    EventCarReport,
    EventLegReport,
    EventReport,
    EventStopReport,
    EventWayReport,
    GuestReport,
    Means,
)
from ...model.documents.reports import PlaceReport
from ..handout import Stop
from ..plan.directions import directions, leg_stops, vehicle_name
from ..plan.names import Names
from ..routes.text import distance, duration
from ..words import amount, listing, seconds_between

WAYS: dict[Direction, str] = {"out": "There", "back": "Back"}
MEANS: dict[Means, str] = {
    "walk": "On foot",
    "public_transport": "Public transport",
    "drive": "Drives",
    "ride": "Lift",
    "park_and_ride": "Park and ride",
    "lift_to_station": "Lift and public transport",
    "last_mile_lift": "Public transport and a lift",
    "last_mile_taxi": "Public transport and a taxi",
}
ROUGH = "rough"  # the kind of a place that stands in for a hidden one
_NAMELESS = ("position", ROUGH)
_PARKING = {"park": "Park here", "collect": "Collect your car"}


def ways(guest: GuestReport) -> Iterator[tuple[Direction, EventWayReport]]:
    return ((direction, way) for direction in DIRECTIONS if (way := guest[direction]))


def means_of(way: EventWayReport) -> str:
    if way["status"] == "stranded":
        return "Stranded"
    return "; ".join(MEANS[means] for means in way.get("means", ())) or "Already there"


def position_of(place: PlaceReport) -> tuple[float, float] | None:
    return None if place["lat"] is None or place["lon"] is None else (place["lat"], place["lon"])


def is_same(one: PlaceReport, other: PlaceReport) -> bool:
    """The end of a walk has the name and the position of its place, but may lack its kind."""
    return (one["name"], position_of(one)) == (other["name"], position_of(other))


class Guests:
    def __init__(self, report: EventReport) -> None:
        self.day = date.fromisoformat(report["date"])
        self.venue = report["event"]["venue"]
        self.currency: str = report["settings"].get("currency", "")
        self.people = {guest["id"]: guest for guest in report["people"]}
        self.cars = {car["id"]: car for car in report["cars"]}
        self.tickets = {ticket["id"]: ticket for ticket in report["tickets"]}
        legs = [leg for guest in report["people"] for _, way in ways(guest) for leg in way["legs"]]
        # Only stops count towards what their names have in common.
        rides = [leg for leg in legs if leg["trip"] is not None]
        everyone = {"origin": self.venue, "destination": self.venue, "legs": rides}
        as_plan: Any = {"travellers": [everyone]}
        self.names = Names(as_plan)

    def money(self, value: float) -> str:
        return amount(value, self.currency)

    def time(self, written: str) -> str:
        """With its day, if that is not the event's."""
        moment = datetime.fromisoformat(written)
        return f"{moment:%H:%M}" if moment.date() == self.day else f"{moment:%a %H:%M}"

    def party(self, ids: Sequence[str]) -> str:
        sizes = ((who, self.people[who]["passengers"]) for who in ids)
        return listing([who + f" (party of {size})" * (size > 1) for who, size in sizes])

    def place(self, place: PlaceReport, reader: GuestReport) -> str:
        """As `reader` would know it."""
        place = next(
            (own for own in (reader["home"], self.venue) if _stands_for(place, own)), place
        )
        is_nameless = place.get("kind") in _NAMELESS
        if place == reader["home"] and place.get("kind") not in (None, "station", "stop"):
            return "Home" if is_nameless else f"Home, {place['name']}"
        if place == self.venue:
            return "The venue" if is_nameless else self.names(place["name"])
        return "Meeting point" if place.get("kind") == "position" else self.names.platform(place)

    def kerb(self, stop: EventStopReport, reader: GuestReport) -> str:
        """Where a car stops. A station keeps its whole name, or it would seem to be the town."""
        place, street = stop["place"], stop.get("street", "")
        if place in (reader["home"], self.venue):
            return self.place(place, reader)
        name = place["name"] * (place.get("kind") != "position")
        on_street = street * (street.casefold() not in name.casefold())
        return ", on ".join(filter(None, (name, on_street))) or "Meeting point"

    def car_stop(self, leg: EventLegReport, who: str, *, boarding: bool) -> EventStopReport:
        stops = self.cars[leg["car"]]["stops"]
        own = (stop for stop in stops if who in stop["pick_up" if boarding else "drop_off"])
        return next(own, stops[0 if boarding else -1])

    def stops(self, guest: GuestReport, direction: Direction) -> list[Stop]:
        """Only a driver's have the stops that are made for others."""
        way = guest[direction]
        legs, who = way["legs"] if way else [], guest["id"]
        kerbs = {
            (time[:16], place["id"]): self._kerb_stop(stop, guest, leg.get("driver") == who)
            for leg in legs
            if "car" in leg
            for boarding, time, place in (
                (True, leg["departs"], leg["from"]),
                (False, leg["arrives"], leg["to"]),
            )
            for stop in [self.car_stop(leg, who, boarding=boarding)]
        }

        def stop_at(time: datetime, place: PlaceReport) -> Stop:
            kerb = kerbs.get((time.isoformat()[:16], place["id"]))
            if kerb and kerb[0] == place:
                return kerb[1]._replace(time=time)
            is_goal = is_same(place, self.venue) and direction == "out"
            return Stop(time, self.place(place, guest), (), position_of(place) if is_goal else None)

        describe = partial(self._directions, guest)
        stops = leg_stops(legs, self.names, describe, stop_at)
        for leg in (leg for leg in legs if leg.get("driver") == who):
            stops = self._with_calls(stops, leg, guest)
        return stops

    def connection(self, car: EventCarReport, stop: EventStopReport, *, boarding: bool) -> str:
        """The trains or buses that a car meets at a stop, or that it must be there for."""
        met: dict[str, None] = {}
        for who in stop["pick_up" if boarding else "drop_off"]:
            way = self.people[who][car["direction"]]
            legs = [leg for leg in way["legs"] if leg["mode"] != "walk"] if way else []
            for one, other in pairwise(legs):
                ride, service = (other, one) if boarding else (one, other)
                if ride.get("car") == car["id"] and service["trip"]:
                    vehicle = vehicle_name(service["mode"]).lower()
                    due, leaves = service["arrives"][11:16], service["departs"][11:16]
                    met[
                        f"the {vehicle} due at {due}" if boarding else f"the {leaves} {vehicle}"
                    ] = None
        return f", {'off' if boarding else 'for'} {listing(list(met))}" * bool(met)

    def _kerb_stop(
        self, stop: EventStopReport, guest: GuestReport, drives: bool
    ) -> tuple[PlaceReport, Stop]:
        place = stop["place"]
        is_known = place == guest["home"] or (place == self.venue and not drives)
        position = None if is_known else position_of(place)
        return place, Stop(_moment(stop["time"]), self.kerb(stop, guest), (), position)

    def _with_calls(self, stops: list[Stop], leg: EventLegReport, guest: GuestReport) -> list[Stop]:
        car = self.cars[leg["car"]]
        first, *calls, last = car["stops"]
        at = max(
            n
            for n, s in enumerate(stops[:-1])
            if s.time == _moment(leg["departs"]) and s.directions
        )
        start, end = stops[at], stops[at + 1]
        return [
            *stops[:at],
            start._replace(directions=[*self._doing(car, first), *start.directions]),
            *(
                self._kerb_stop(call, guest, True)[1]._replace(directions=self._doing(car, call))
                for call in calls
            ),
            end._replace(directions=[*self._doing(car, last), *end.directions]),
            *stops[at + 2 :],
        ]

    def _doing(self, car: EventCarReport, stop: EventStopReport) -> list[str]:
        off, on = (self.connection(car, stop, boarding=boarding) for boarding in (False, True))
        return [
            *[f"Drop off {self.party(stop['drop_off'])}{off}"] * bool(stop["drop_off"]),
            *([_PARKING[stop["parking"]]] if "parking" in stop else []),
            *[f"Pick up {self.party(stop['pick_up'])}{on}"] * bool(stop["pick_up"]),
        ]

    def _directions(self, guest: GuestReport, leg: EventLegReport, names: Names) -> Iterator[str]:
        taken = duration(seconds_between(leg["departs"], leg["arrives"]))
        far = f" {distance(leg['distance_m'])}" if "distance_m" in leg else ""
        if leg["mode"] == "walk":
            yield f"Walk{far}, {taken}"
        elif leg.get("driver") == guest["id"]:
            yield f"Drive{far}, {taken}{' in all' * (len(self.cars[leg['car']]['stops']) > 2)}"
        elif "car" in leg:
            yield f"{_vehicle(self.cars[leg['car']], guest['id'])}, {taken}"
            # Only their names, as where they get in is their home.
            aboard = dict.fromkeys(who for each in leg["with"] for who in each["ids"])
            if others := [who for who in aboard if who != leg.get("driver")]:
                yield f"Also aboard: {listing(others)}"
        else:
            yield from directions(leg, names)


def _vehicle(car: EventCarReport, who: str) -> str:
    if car["driver"] is not None:
        return f"Lift with {car['driver']}"
    booker = car.get("booked_by")
    return "Taxi" + (f", booked by {'you' if booker == who else booker}" if booker else "")


def _stands_for(end: PlaceReport, own: PlaceReport) -> bool:
    return "kind" not in end and is_same(end, own)


def _moment(written: str) -> datetime:
    return datetime.fromisoformat(written)
