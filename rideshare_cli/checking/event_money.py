"""Checks what an event's guests pay: for tickets, for lifts and for taxis."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import fsum

from ..model.documents.event_reports import EventCarReport, EventTicketReport, PaymentReport
from .event_cars import ends_in
from .event_ground import FIGURE, Fault, Going, Ground, goings

_TICKETS, _SHARES = "A ticket for every ride", "Each car pays for itself"
Hops = Mapping[tuple[str, str], list[int]]


class MoneyChecker:
    def __init__(self, ground: Ground, hops: Hops) -> None:
        """`hops` are by guest and direction, of the ways that are sound."""
        self._ground, self._hops, self._plan = ground, hops, ground.plan
        self._unit: float = 10 ** -ground.settings["fare_model"]["decimals"]
        self._goings = {(each.guest["id"], each.direction): each for each in goings(ground.plan)}
        self._paid: dict[tuple[object, ...], dict[str, PaymentReport]] = defaultdict(dict)
        for who, guest in ground.people.items():
            for each in guest["payments"]:
                self._paid[each.get("ticket"), each.get("car")][who] = each

    def faults(self) -> Iterator[Fault]:
        covered: dict[tuple[str, str], list[int]] = defaultdict(list)
        for ticket in self._plan["tickets"]:
            if fault := self._ticket(ticket, covered):
                yield _TICKETS, ticket["buyer"], f"ticket {ticket['id']} {fault}"
        for (who, direction), hops in self._hops.items():
            if sorted(covered[who, direction]) != sorted(hops):
                yield _TICKETS, who, f"their tickets do not cover the way {direction} once"
        for car in self._plan["cars"]:
            if fault := self._car(car):
                yield _SHARES, car["driver"] or car.get("booked_by"), f"in car {car['id']}, {fault}"
        for payers in self._paid.values():
            yield from ((FIGURE, who, "they pay for no ticket or car") for who in payers)
        yield from self._totals()

    def _ticket(self, ticket: EventTicketReport, covered: dict[tuple[str, str], list[int]]) -> str:
        keys = [(who, ticket["direction"]) for who in ticket["party"]]
        paid = self._paid.pop((ticket["id"], None), {})
        if not keys or not all(key in self._goings for key in keys):
            return "is for someone who does not travel that way"
        going: Going = self._goings[keys[0]]
        if not (timetable := self._ground.timetable(going)) or not all(
            k in self._hops for k in keys
        ):
            return (
                "" if all(self._goings[k].way["legs"] for k in keys) else "is for someone stranded"
            )
        stretches = [timetable.itineraries.stretch(ticket, self._hops[key]) for key in keys]
        if not (hops := stretches[0]) or any(own != hops for own in stretches):
            return "is for a party that does not travel together all the way"
        # A row's people may be on several tickets for one stretch.
        for key in keys:
            covered[key] += (
                hop for hop in hops if hop not in covered[key] or self._heads(key) == 1
            )
        tariff, people = timetable.tariff, ticket["people"]
        if not len(keys) <= people <= sum(map(self._heads, keys)) or paid.keys() != {
            *ticket["party"]
        }:
            return "is not for as many as its party, or they do not all pay for it"
        if ticket.get("unpriced"):
            return "" if tariff.lacks_price(hops) else "has a price in the timetable"
        single = tariff.full_price(hops)
        price = (
            tariff.party_price(hops, people)
            if ticket["kind"] == "group"
            else single and single * people
        )
        if price is None:
            return "is not sold for that party at that time"
        # Where fares go by the hop, company lowers them by who else is aboard.
        least = price if tariff.model.has_tickets else price * (1 - tariff.model.discount)
        if (
            not least - self._unit * people / 2
            <= ticket["price"]
            <= price + self._unit * people / 2
        ):
            return f"costs {price:.2f}, not {ticket['price']}"
        return self._shared(paid, ticket["price"], ticket["buyer"])

    def _car(self, car: EventCarReport) -> str:
        settings, paid = self._ground.settings, self._paid.pop((None, car["id"]), {})
        price = settings["fuel_cost"] * car["km"]
        if car["driver"] is None:
            price = settings["taxi_fare"] + settings["taxi_rate"] * car["km"]
        if abs(price - car["cost"]) > self._unit + price * 1e-3:
            return f"the cost is given as {car['cost']}, but comes to {price:.2f}"
        if paid.keys() != set(car["riders"]):
            return "those who pay are not the riders"
        if car["driver"] is None:
            return self._shared(paid, car["cost"], car.get("booked_by"))
        direct_km = {
            who: self._ground.drive(first["place"], last["place"]).metres / 1000
            for who, (first, last) in ends_in(car).items()
        }
        part = min(car["km"] / (fsum(direct_km.values()) or 1), 1)
        for who, payment in paid.items():
            share = settings["rate"] * direct_km.get(who, 0) * part
            is_right = abs(share - (payment["amount"] or 0)) <= max(self._unit, 0.01) + share * 1e-3
            if not is_right or payment["to"] != car["driver"]:
                return f"{who} owes the driver {share:.2f}, not {payment['amount']}"
        return ""

    def _shared(self, paid: Mapping[str, PaymentReport], price: float, buyer: str | None) -> str:
        if abs(fsum(each["amount"] or 0 for each in paid.values()) - price) > self._unit / 2:
            return f"has shares that do not add up to {price}"
        if any(each["to"] != (None if who == buyer else buyer) for who, each in paid.items()):
            return "has a share that is not paid to whoever pays the operator"
        return ""

    def _totals(self) -> Iterator[Fault]:
        receives, running = (
            defaultdict[str | None, float](float),
            defaultdict[str | None, float](float),
        )
        for guest in self._plan["people"]:
            for each in (each for each in guest["payments"] if each["what"] == "lift"):
                receives[each["to"]] += each["amount"] or 0
        for car in self._plan["cars"]:
            running[car["driver"]] += car["cost"]
        for who, guest in self._ground.people.items():
            cost = (
                fsum(each["amount"] or 0 for each in guest["payments"])
                + running[who]
                - receives[who]
            )
            if (
                max(abs(cost - guest["cost"]), abs(receives[who] - guest["receives"]))
                > self._unit / 2
            ):
                yield FIGURE, who, f"they receive {receives[who]:.2f}, and it costs them {cost:.2f}"

    def _heads(self, key: tuple[str, str]) -> int:
        return self._ground.people[key[0]]["passengers"]
