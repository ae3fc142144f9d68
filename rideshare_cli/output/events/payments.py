"""What one guest must buy, pay and be paid, in words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...model.documents.event_reports import GuestReport, PaymentReport
from ..words import listing
from .guests import WAYS, Guests


def payment_lines(
    guests: Guests, guest: GuestReport, owed: Sequence[tuple[str, PaymentReport]]
) -> Iterator[str]:
    """`owed` has what others pay them, with who does."""
    who, own = guest["id"], guest["payments"]
    lifts = [(each["to"] or "", each) for each in own if each["what"] == "lift"]
    for each in own:
        if each["what"] == "ticket" and "ticket" in each:
            yield _ticket(guests, who, each)
        elif each["what"] == "taxi":
            yield _taxi(guests, who, each)
    for driver, total, what in _totals(lifts):
        yield f"Pay {guests.money(total)} to {driver} for {what}."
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
        return f"Pay {share} to {payment['to']} for the taxi {way}."
    if car.get("booked_by") != who:
        return f"Your share of the taxi {way} is about {share}."
    said = f"You pay the fare of the taxi {way}, about {guests.money(car['cost'])}."
    return said + f" Your share is {share}." * (len(car["riders"]) > 1)
