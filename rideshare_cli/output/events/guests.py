"""An event's guests, and their ways there and back in words."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from functools import partial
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
from ..plan.names import ENDS, Names
from ..plan.text import directions, leg_stops
from ..routes.text import distance, duration
from ..words import amount, count, listing, seconds_between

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
_PARKING = {"park": "Park here", "collect": "Collect your car"}


def ways(guest: GuestReport) -> Iterator[tuple[Direction, EventWayReport]]:
    return ((direction, way) for direction in DIRECTIONS if (way := guest[direction]))


def means_of(way: EventWayReport) -> str:
    if way["status"] == "stranded":
        return "Stranded"
    return "; ".join(MEANS[means] for means in way.get("means", ())) or "Already there"


def position_of(place: PlaceReport) -> tuple[float, float] | None:
    return None if place["lat"] is None or place["lon"] is None else (place["lat"], place["lon"])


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

    def place(self, place: PlaceReport, reader: GuestReport, street: str = "") -> str:
        """As `reader` would know it."""
        if place == reader["home"] and place.get("kind") not in (None, "station", "stop"):
            return "Home" if place["kind"] == "position" else f"Home, {place['name']}"
        if place == self.venue:
            return "The venue" if place.get("kind") == "position" else self.names(place["name"])
        name = "" if place.get("kind") == "position" else self.names.platform(place)
        on_street = street * (street.casefold() not in name.casefold())
        return ", on ".join(filter(None, (name, on_street))) or "Meeting point"

    def car_stop(self, leg: EventLegReport, who: str, *, boarding: bool) -> EventStopReport:
        stops = self.cars[leg["car"]]["stops"]
        own = (stop for stop in stops if who in stop["pick_up" if boarding else "drop_off"])
        return next(own, stops[0 if boarding else -1])

    def close_to(self, guest: GuestReport, direction: Direction) -> set[str]:
        """Those whom they came with, or share a car or a ticket with."""
        way = guest[direction]
        cars = [self.cars[leg["car"]] for leg in (way["legs"] if way else ()) if "car" in leg]
        paid = (each for each in guest["payments"] if each["direction"] == direction)
        tickets = [self.tickets[each["ticket"]] for each in paid if "ticket" in each]
        return {
            *guest["companions"],
            *(who for car in cars for who in (car["driver"], *car["riders"]) if who),
            *(who for ticket in tickets for who in ticket["party"]),
        }

    def stops(self, guest: GuestReport, direction: Direction) -> list[Stop]:
        """Only a driver's have the stops that are made for others."""
        way = guest[direction]
        legs, who = way["legs"] if way else [], guest["id"]
        places: dict[str, Stop] = {}
        for leg in sorted(legs, key=lambda leg: "car" in leg):  # whose stops know their street
            for end in ENDS:
                stop = self.car_stop(leg, who, boarding=end == "from") if "car" in leg else None
                name = self.place(leg[end], guest, stop.get("street", "") if stop else "")
                is_known = leg[end] in (guest["home"], self.venue) or not stop
                places[_key(leg[end])] = Stop(
                    0, name, (), None if is_known else position_of(leg[end])
                )
        describe = partial(self._directions, guest, self.close_to(guest, direction))
        stops = leg_stops(
            legs, self.names, describe, lambda time, at: places[_key(at)]._replace(time=time)
        )
        for leg in (leg for leg in legs if leg.get("driver") == who):
            stops = self._with_calls(stops, leg, guest)
        return stops

    def _with_calls(self, stops: list[Stop], leg: EventLegReport, guest: GuestReport) -> list[Stop]:
        first, *calls, last = self.cars[leg["car"]]["stops"]
        at = max(n for n, s in enumerate(stops[:-1]) if s.time == _moment(leg["departs"]))
        start, end = stops[at], stops[at + 1]
        between = [
            Stop(
                _moment(call["time"]),
                self.place(call["place"], guest, call.get("street", "")),
                self._doing(call),
                None
                if call["place"] in (self.venue, guest["home"])
                else position_of(call["place"]),
            )
            for call in calls
        ]
        return [
            *stops[:at],
            start._replace(directions=[*self._doing(first), *start.directions]),
            *between,
            end._replace(directions=[*self._doing(last), *end.directions]),
            *stops[at + 2 :],
        ]

    def _doing(self, stop: EventStopReport) -> list[str]:
        return [
            *[f"Drop off {self.party(stop['drop_off'])}"] * bool(stop["drop_off"]),
            *([_PARKING[stop["parking"]]] if "parking" in stop else []),
            *[f"Pick up {self.party(stop['pick_up'])}"] * bool(stop["pick_up"]),
        ]

    def _directions(
        self, guest: GuestReport, close: set[str], leg: EventLegReport, names: Names
    ) -> Iterator[str]:
        taken = duration(seconds_between(leg["departs"], leg["arrives"]))
        far = f" {distance(leg['distance_m'])}" if "distance_m" in leg else ""
        aboard = list(dict.fromkeys(who for each in leg["with"] for who in each["ids"]))
        if leg["mode"] == "walk":
            yield f"Walk{far}, {taken}"
        elif leg.get("driver") == guest["id"]:
            yield f"Drive{far}, {taken}"
        elif "car" in leg:
            yield f"{_vehicle(self.cars[leg['car']], guest['id'])}, {taken}"
            if others := [who for who in aboard if who != leg.get("driver")]:
                yield f"with {listing(others)}"
        else:
            kept = [{**each, "ids": [w for w in each["ids"] if w in close]} for each in leg["with"]]
            own: Any = {**leg, "with": kept}
            yield from directions(own, names)
            if rest := sum(who not in close for who in aboard):
                yield f"{count(rest, 'other guest')} {'takes' if rest == 1 else 'take'} it too"


def _vehicle(car: EventCarReport, who: str) -> str:
    if car["driver"] is not None:
        return f"Lift with {car['driver']}"
    booker = car.get("booked_by")
    return "Taxi" + (f", booked by {'you' if booker == who else booker}" if booker else "")


def _key(place: PlaceReport) -> str:
    return repr(sorted(place.items()))


def _moment(written: str) -> datetime:
    return datetime.fromisoformat(written)
