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
    EventWayReport,
    GuestReport,
    PaymentReport,
)
from ..cars.handouts import ROUGH_DRIVES
from ..handout import Contact, Handout, Journey
from ..plan.handouts import STRAIGHT_WALKS, TIMETABLES, fares_source, gist
from ..words import listing, long_date
from .guests import WAYS, Guests, position_of, ways

_STRANDED = {"out": "No way there was found for you.", "back": "No way home was found for you."}
_Owed = Mapping[str, Sequence[tuple[str, PaymentReport]]]  # to each guest: by whom, and for what


def event_handouts(report: EventReport) -> Iterator[Handout]:
    guests, owed = Guests(report), defaultdict(list)
    for guest in report["people"]:
        for payment in guest["payments"]:
            if payment["to"] is not None and payment["to"] != guest["id"]:
                owed[payment["to"]].append((guest["id"], payment))
    return (_handout(report, guests, guest, owed) for guest in report["people"])


def occasion(report: EventReport, guests: Guests) -> str:
    return report["event"]["name"] or guests.names(guests.venue["name"])


def _handout(report: EventReport, guests: Guests, guest: GuestReport, owed: _Owed) -> Handout:
    name = occasion(report, guests)
    legs = [leg for _, way in ways(guest) for leg in way["legs"]]
    has_fares = any(each["what"] == "ticket" and each["amount"] for each in guest["payments"])
    notes = {
        TIMETABLES: any(leg["trip"] for leg in legs),
        ROUGH_DRIVES: any("car" in leg for leg in legs),
        STRAIGHT_WALKS: any(leg["mode"] == "walk" and "straight" in leg for leg in legs),
    }
    return Handout(
        id=guest["id"],
        name=guest["name"],
        email=guest.get("email", ""),
        title=f"{name}, {long_date(guests.day)}",
        warnings=list(dict.fromkeys(_warnings(guest))),
        journeys=[
            _journey(guests, guest, direction, way, name)
            for direction, way in ways(guest)
            if way["status"] == "planned"
        ],
        payments=[
            *_payments(guests, guest, owed.get(guest["id"], ())),
            *(fares_source(report["settings"]) if has_fares else []),
        ],
        contacts=_contacts(guests, guest),
        notes=[note for note, applies in notes.items() if applies],
    )


def _warnings(guest: GuestReport) -> Iterator[str]:
    if "warning" in guest:
        yield guest["warning"]
    for direction, way in ways(guest):
        if way["status"] == "stranded":
            if not ("warning" in guest and direction == "back"):
                yield _STRANDED[direction]
            yield " ".join(filter(None, (way.get("reason"), way.get("remedy"))))


def _journey(
    guests: Guests, guest: GuestReport, direction: Direction, way: EventWayReport, name: str
) -> Journey:
    met = {who for leg in way["legs"] for each in leg["with"] for who in each["ids"]}
    # Not the plan's reason, which may tell of a companion's needs.
    parted = [who for who in guest["companions"] if who not in met] * ("apart" in way)
    return Journey(
        key=f"event {direction}",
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

    def at(stop_number: int) -> str:
        stop = car["stops"][stop_number]
        name = guests.place(stop["place"], guest, stop.get("street", ""))
        if stop["place"] == guest["home"]:
            return "home" if name.startswith("Home") else name
        spot = position_of(stop["place"])
        if stop["place"] == guests.venue or not spot or stop["place"].get("kind") != "position":
            return name.replace("The venue", "the venue")
        return "{} ({:.5f}, {:.5f})".format(name.replace("Meeting", "the meeting"), *spot)

    first, last = (car["stops"].index(guests.car_stop(leg, who, boarding=b)) for b in (True, False))
    time = leg["departs"][11:16]
    if car["driver"] != who:
        onward = f", and takes you to {at(last)}" * (leg["to"] not in (guests.venue, guest["home"]))
        return f"{car['driver'] or 'A taxi'} picks you up at {time}, at {at(first)}{onward}."
    said = [f"Drive from {at(0)} at {time}."]
    for number, stop in enumerate(car["stops"]):
        if stop["pick_up"]:
            where = f" at {stop['time'][11:16]}, at {at(number)}" if number else " there"
            said.append(f"Pick up {guests.party(stop['pick_up'])}{where}.")
        if stop["drop_off"] and stop["place"] != guests.venue:
            said.append(f"Drop {listing(stop['drop_off'])} at {at(number)}.")
        if stop.get("parking") == "park":
            said.append(f"Park at {at(number)}.")
    return " ".join(said)


def _payments(
    guests: Guests, guest: GuestReport, owed: Sequence[tuple[str, PaymentReport]]
) -> Iterator[str]:
    who, own = guest["id"], guest["payments"]
    lifts = [(each["to"] or "", each) for each in own if each["what"] == "lift"]
    for each in own:
        if each["what"] == "ticket" and "ticket" in each:
            yield _ticket(guests, who, each)
        elif each["what"] == "taxi":
            yield _taxi(guests, who, each)
    for driver, total, what in _totals(lifts):
        yield f"Pay {driver} {guests.money(total)} for {what}."
    for payer, total, what in _totals(owed):
        yield f"{payer} pays you {guests.money(total)} for {what}."
    amounts = [each["amount"] for each in own if each["amount"]]
    if len(amounts) > 1 and len(own) > len(lifts):
        unknown = ", and the tickets that have no price" * any(e["amount"] is None for e in own)
        yield f"Your own share comes to {guests.money(sum(amounts))}{unknown}."


def _totals(payments: Sequence[tuple[str, PaymentReport]]) -> Iterator[tuple[str, float, str]]:
    """One sum for each other person, with what it is for."""
    by_person = defaultdict(list)
    for other, payment in payments:
        by_person[other].append(payment)
    for other, own in by_person.items():
        things = listing(list(dict.fromkeys(f"the {each['what']}" for each in own)))
        when = " and ".join(dict.fromkeys(WAYS[each["direction"]].lower() for each in own))
        if total := sum(each["amount"] or 0 for each in own):
            yield other, total, f"{things} {when}"


def _ticket(guests: Guests, who: str, payment: PaymentReport) -> str:
    ticket = guests.tickets[payment["ticket"]]
    trip = f"from {guests.names(ticket['from']['name'])} to {guests.names(ticket['to']['name'])}"
    share = None if payment["amount"] is None else guests.money(payment["amount"])
    if ticket["buyer"] != who:
        pay = f"Pay them {share}." if share else "Its price is not known."
        return f"{ticket['buyer']} buys your ticket {trip}. {pay}"
    price = guests.money(ticket["price"]) if share else "price not known"
    if others := [other for other in ticket["party"] if other != who]:
        for_all = f"for {ticket['people']}, with {listing(others)}"
        return f"Buy one ticket {trip} {for_all}: {price}." + f" Your share is {share}." * bool(
            share
        )
    for_all = f" for {ticket['people']} people" * (ticket["people"] > 1)
    return f"Buy a ticket {trip}{for_all}: {price}."


def _taxi(guests: Guests, who: str, payment: PaymentReport) -> str:
    car, way = guests.cars[payment["car"]], WAYS[payment["direction"]].lower()
    share = guests.money(payment["amount"] or 0)
    if payment["to"] not in (None, who):
        return f"Pay {payment['to']} {share} for the taxi {way}."
    if car.get("booked_by") != who:
        return f"Your share of the taxi {way} is about {share}."
    people = sum(guests.people[rider]["passengers"] for rider in car["riders"])
    start = car["stops"][0]
    where = guests.place(start["place"], guests.people[who], start.get("street", ""))
    said = f"Book a taxi for {people} from {where} at {guests.time(start['time'])}"
    said += f", and pay it about {guests.money(car['cost'])}."
    return said + f" Your share is {share}." * (len(car["riders"]) > 1)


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
