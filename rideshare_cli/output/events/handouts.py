"""Each guest's handout.

A driver is told their own pick-ups. Contact details pass only between a driver and their riders,
whoever books a taxi or buys a ticket and those who share it, and companions in one vehicle.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from ...model.documents.event_reports import (
    Direction,
    EventLegReport,
    EventReport,
    EventStopReport,
    EventWayReport,
    GuestReport,
    PaymentReport,
)
from ..cars.handouts import ROUGH_DRIVES, STRAIGHT_DRIVES
from ..handout import Contact, Handout, Journey
from ..plan.delays import allowed_for, times_note
from ..plan.handouts import STRAIGHT_WALKS, fares_source, gist, quoted
from ..words import listing, long_date
from .guests import Guests, position_of, ways
from .payments import payment_lines

_WAYS = {"out": "there", "back": "home"}
_NO_NAME = "The event"
_IN_TEXT = {
    _NO_NAME: "the event",
    "The venue": "the venue",
    "The roadside": "the roadside",
    "Meeting point": "the meeting point",
}
_Owed = Mapping[str, Sequence[tuple[str, PaymentReport]]]  # to each guest: by whom, and for what


def event_handouts(report: EventReport) -> Iterator[Handout]:
    guests, owed = Guests(report), defaultdict(list)
    for guest in report["people"]:
        for payment in guest["payments"]:
            if payment["to"] is not None and payment["to"] != guest["id"]:
                owed[payment["to"]].append((guest["id"], payment))
    return (_handout(report, guests, guest, owed) for guest in report["people"])


def occasion(report: EventReport, guests: Guests) -> str:
    venue = guests.names(guests.venue["name"]) * (guests.venue.get("kind") != "position")
    return report["event"]["name"] or venue or _NO_NAME


def _handout(report: EventReport, guests: Guests, guest: GuestReport, owed: _Owed) -> Handout:
    name = occasion(report, guests)
    legs = [leg for _, way in ways(guest) for leg in way["legs"]]
    has_fares = any(each["what"] == "ticket" and each["amount"] for each in guest["payments"])
    about_times = times_note(report["settings"]), *allowed_for(report["settings"])
    notes = {
        **dict.fromkeys(about_times, any(leg["trip"] for leg in legs)),
        ROUGH_DRIVES: any("car" in leg for leg in legs),
        STRAIGHT_DRIVES: any("straight" in leg for leg in legs),
        STRAIGHT_WALKS: any(leg["mode"] == "walk" and "distance_m" not in leg for leg in legs),
    }
    return Handout(
        id=guest["id"],
        name=guest["name"],
        email=guest.get("email", ""),
        title=f"{name}, {long_date(guests.day)}",
        warnings=list(_warnings(guest)),
        summary=[*_where(report, guests, guest), *_bookings(guests, guest)],
        journeys=[
            _journey(guests, guest, direction, way, _IN_TEXT.get(name, name))
            for direction, way in ways(guest)
            if way["status"] == "planned"
        ],
        payments=[
            *payment_lines(guests, guest, owed.get(guest["id"], ())),
            *(fares_source(report["settings"]) if has_fares else []),
        ],
        contacts=_contacts(guests, guest),
        notes=[note for note, applies in notes.items() if applies],
    )


def _warnings(guest: GuestReport) -> Iterator[str]:
    if lost := {direction: way for direction, way in ways(guest) if way["status"] == "stranded"}:
        which = " or ".join(_WAYS[direction] for direction in lost)
        yield guest.get("warning") or f"No way {which} was found for you."
        reasons = (way.get("reason", "") for way in lost.values())
        remedies = (way.get("remedy", "") for way in lost.values())
        yield quoted(*dict.fromkeys([*reasons, *remedies]))
    elif "warning" in guest:
        yield guest["warning"]


def _where(report: EventReport, guests: Guests, guest: GuestReport) -> Iterator[str]:
    if guest["out"]["legs"]:
        place = "the venue" if guests.venue.get("kind") == "position" else guests.venue["name"]
        time = guests.time(guest["out"]["latest"] or report["event"]["arrive_by"])
        yield f"This gets you to {place} by {time}."
        if guest["back"] is None:
            yield "Your way home is not part of this plan."


def _bookings(guests: Guests, guest: GuestReport) -> Iterator[str]:
    """Others depend on it, so it comes first."""
    legs = (leg for _, way in ways(guest) for leg in way["legs"] if "car" in leg)
    for car in (guests.cars[leg["car"]] for leg in legs):
        if car.get("booked_by") == guest["id"]:
            people = sum(guests.people[rider]["passengers"] for rider in car["riders"])
            start, end = (_in_text(guests, guest, car["stops"][n]) for n in (0, -1))
            time = guests.time(car["stops"][0]["time"])
            yield f"Please book a taxi for {people}, from {start} to {end} at {time}."


def _in_text(guests: Guests, guest: GuestReport, stop: EventStopReport) -> str:
    """Where a car stops, with its position if it has no address."""
    place, name = stop["place"], guests.kerb(stop, guest)
    if place == guest["home"] and name.startswith("Home"):
        return "home"
    name = _IN_TEXT.get(name, name)
    spot = position_of(place)
    if spot and place != guests.venue and place.get("kind") in ("position", "kerb"):
        return "{} ({:.5f}, {:.5f})".format(name, *spot)
    return name


def _journey(
    guests: Guests, guest: GuestReport, direction: Direction, way: EventWayReport, name: str
) -> Journey:
    met = {who for leg in way["legs"] for each in leg["with"] for who in each["ids"]}
    # Not the plan's reason, which may tell of a companion's needs.
    parted = [who for who in guest["companions"] if who not in met] * ("apart" in way)
    return Journey(
        key=f"{name} {direction}",  # as a ceremony and its party may be planned apart
        day=guests.day,
        title=f"To {name}" if direction == "out" else f"Home from {name}",
        stops=guests.stops(guest, direction),
        summary=gist(way["legs"], guests.names, partial(_by_road, guests, guest)),
        notes=[f"You could not be put with {listing(parted)} on this journey."] * bool(parted),
    )


def _by_road(guests: Guests, guest: GuestReport, leg: EventLegReport) -> str | None:
    if "car" not in leg:
        return None
    who, car = guest["id"], guests.cars[leg["car"]]

    at = partial(_in_text, guests, guest)
    first, last = (guests.car_stop(leg, who, boarding=boarding) for boarding in (True, False))
    time = leg["departs"][11:16]
    if car["driver"] != who:
        onward = f", and takes you to {at(last)}" * (leg["to"] not in (guests.venue, guest["home"]))
        return f"{car['driver'] or 'A taxi'} picks you up at {time}, at {at(first)}{onward}."
    aboard = f", with {guests.party(first['pick_up'])}" * bool(first["pick_up"])
    said = [f"Drive from {at(first)} at {time}{aboard}."]
    for stop in car["stops"]:
        if stop["drop_off"] and stop["place"] != guests.venue:
            said.append(f"Drop {listing(stop['drop_off'])} at {at(stop)}.")
        if stop["pick_up"] and stop is not first:
            riders = guests.party(stop["pick_up"])
            said.append(f"Pick up {riders} at {stop['time'][11:16]}, at {at(stop)}.")
        if stop.get("parking") == "park":
            said.append(f"Park at {at(stop)}.")
    return " ".join(said)


def _contacts(guests: Guests, guest: GuestReport) -> list[Contact]:
    roles: dict[str, str] = {}
    for other, role in _roles(guests, guest):
        roles.setdefault(other, role)
    roles.pop(guest["id"], None)
    reachable = ((guests.people[other], role) for other, role in roles.items())
    return [
        Contact(other["id"], role, other.get("email", ""), other.get("phone", ""))
        for other, role in reachable
        if other.get("email") or other.get("phone")
    ]


def _roles(guests: Guests, guest: GuestReport) -> Iterator[tuple[str, str]]:
    who, legs = guest["id"], [leg for _, way in ways(guest) for leg in way["legs"]]
    for car in (guests.cars[leg["car"]] for leg in legs if "car" in leg):
        lead, is_taxi = car["driver"] or car.get("booked_by"), car["mode"] == "taxi"
        if lead == who:
            role = "Shares your taxi" if is_taxi else "Rides with you"
            yield from ((rider, role) for rider in car["riders"])
        elif lead:
            yield lead, "Books your taxi" if is_taxi else "Your driver"
    for ticket in (guests.tickets[p["ticket"]] for p in guest["payments"] if "ticket" in p):
        if ticket["buyer"] == who:
            yield from ((other, "On your ticket") for other in ticket["party"])
        else:
            yield ticket["buyer"], "Buys your ticket"
    aboard = {other for leg in legs for each in leg["with"] for other in each["ids"]}
    yield from ((other, "Travels with you") for other in guest["companions"] if other in aboard)
