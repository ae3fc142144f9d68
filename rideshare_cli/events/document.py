"""Builds an event's document. docs/reference/event.md describes it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import fsum, isnan
from typing import Any, NamedTuple

from ..model.documents.event_reports import (
    DIRECTIONS,
    EventCarReport,
    EventSummary,
    EventTicketReport,
    EventWayReport,
    GuestReport,
    ServiceReport,
)
from ..model.money import rounded
from ..model.people.guests import Guest
from ..output.words import listing, seconds_between
from .cars import Cars, time_text
from .passages import Passage
from .planner import Planned
from .services import Services, services_of
from .terms import LONGEST_WAY_S, Terms

NO_WAY_HOME = "There is no way home in this plan. Settle one before setting out."
NO_WAY_THERE = "There is no way there in this plan. The way home holds if one is found."


class Contents(NamedTuple):
    summary: EventSummary
    people: list[GuestReport]
    cars: list[EventCarReport]
    services: list[ServiceReport]
    tickets: list[EventTicketReport]


class Document:
    def __init__(self, planned: Planned, terms: Terms, decimals: int) -> None:
        self._planned, self._terms, self._decimals = planned, terms, decimals
        driving = planned.ways.driving
        self._cars = Cars(planned.runs, driving, terms, decimals)
        self._services = Services(planned.chosen, planned.purchases, driving.travel, decimals)
        self._passages: dict[str, list[Passage]] = defaultdict(list)
        for passage in planned.ways.alone:
            self._passages[passage.guest.id].append(passage)

    def contents(self, guests: Sequence[Guest], goes_back: bool) -> Contents:
        people = {guest.id: self._guest(guest, goes_back) for guest in guests}
        cars, tickets = self._cars.reports, self._services.tickets
        for entry in people.values():
            for payment in entry["payments"]:
                entry["cost"] += payment["amount"] or 0
                if payment["what"] == "lift" and payment["to"] is not None:
                    people[payment["to"]]["receives"] += payment["amount"] or 0
            _say_if_apart(entry, people)
        for car in cars:
            if car["driver"] is not None:
                people[car["driver"]]["cost"] += car["cost"]
        for entry in people.values():
            entry["cost"] = self._money(entry["cost"] - entry["receives"])
            entry["receives"] = self._money(entry["receives"])
        everyone = list(people.values())
        summary = self._summary(everyone, cars, tickets)
        return Contents(summary, everyone, cars, services_of(everyone), tickets)

    def _guest(self, guest: Guest, goes_back: bool) -> GuestReport:
        passages, settings = self._passages[guest.id], self._terms.settings
        ways = list(map(self._way, passages)) or [
            _unplanned(guest.problem) for _ in range(1 + (goes_back and guest.goes_back))
        ]
        details: dict[str, Any] = {"email": guest.email, "phone": guest.phone, "note": guest.note}
        details |= {"must_drive": guest.must_drive, "max_detour": guest.max_detour}
        unknown = {"id": guest.home, "name": guest.home, "lat": None, "lon": None}
        entry: GuestReport = {
            "id": guest.id,
            "name": guest.name,
            "home": passages[0].home.place if passages else unknown,  # type: ignore[typeddict-item]
            "car": guest.has_car,
            "seats": guest.seats,
            "passengers": guest.passengers,
            "companions": list(guest.companions),
            "step_free": guest.step_free,
            "max_walk": settings.max_walk if guest.max_walk_m is None else guest.max_walk_m,
            "max_changes": settings.max_changes if guest.max_changes is None else guest.max_changes,
            "out": ways[0],
            "back": ways[1] if ways[1:] else None,
            "payments": [
                payment
                for passage in passages
                for payment in (*self._services.payments[passage], *self._cars.payments[passage])
            ],
            "receives": 0,
            "cost": 0,
        }
        entry.update({name: value for name, value in details.items() if value})  # type: ignore[typeddict-item]
        if len({way["status"] for way in ways}) > 1:
            entry["warning"] = NO_WAY_HOME if ways[0]["legs"] else NO_WAY_THERE
        return entry

    def _way(self, passage: Passage) -> EventWayReport:
        own_s = passage.at(passage.most_s) if passage.most_s < LONGEST_WAY_S else None
        earliest, latest = (
            None if time_s is None else time_text(passage, time_s)
            for time_s in passage.in_order(own_s, passage.event_s)
        )
        report = _unplanned("")
        report["earliest"], report["latest"] = earliest, latest
        if alone := self._planned.ways.alone[passage]:
            report["alone"] = {
                "means": alone.means,
                "duration_s": alone.duration_s,
                "wait_s": alone.wait_s,
                "cost": None if isnan(alone.cost) else self._money(alone.cost),
                "vehicle_km": round(alone.metres / 1000, 3),
            }
        if not (way := self._planned.chosen.get(passage)):
            report["reason"], report["remedy"], ask = self._planned.stranded[passage]
            if ask:
                report["ask"] = ask
            return report
        first, last = (
            self._cars.legs[passage, part] if part else []
            for part in passage.in_order(way.far, way.near)
        )
        legs = [*first, *(self._services.legs(passage, way.stretch) if way.stretch else ()), *last]
        del report["reason"], report["remedy"]
        report["status"], report["means"], report["legs"] = "planned", way.means, legs
        report["departs"], report["arrives"] = legs[0]["departs"], legs[-1]["arrives"]
        report["duration_s"] = seconds_between(report["departs"], report["arrives"])
        return report

    def _summary(
        self,
        people: Sequence[GuestReport],
        cars: Sequence[EventCarReport],
        tickets: Sequence[EventTicketReport],
    ) -> EventSummary:
        ways = [[way for way in (each["out"], each["back"]) if way] for each in people]
        km = round(fsum(car["km"] for car in cars), 3)
        alone_km = fsum(way["alone"]["vehicle_km"] for own in ways for way in own if way["alone"])
        costs = {
            mode: [car["cost"] for car in cars if car["mode"] == mode] for mode in ("car", "taxi")
        }
        kilograms = self._terms.settings.co2 / 1000
        return {
            "people": len(people),
            "stranded": sum(any(way["status"] == "stranded" for way in own) for own in ways),
            "cars": len({car["driver"] for car in cars} - {None}),
            "vehicle_km": km,
            "heads": sum(each["passengers"] for each in people),
            "taxis": len(costs["taxi"]),
            "by_means": dict(
                Counter(own[0]["means"][0] for own in ways if own[0]["legs"]).most_common()
            ),
            "alone_vehicle_km": round(alone_km, 3),
            "alone_stranded": sum(not all(way["alone"] for way in own) for own in ways),
            "fares": self._money(fsum(ticket["price"] for ticket in tickets)),
            "car_cost": self._money(fsum(costs["car"])),
            "taxi_cost": self._money(fsum(costs["taxi"])),
            "co2_kg": round(km * kilograms, 1),
            "alone_co2_kg": round(alone_km * kilograms, 1),
        }

    def _money(self, amount: float) -> float:
        return rounded(amount, self._decimals) + 0  # and never a negative nought


def _unplanned(reason: str) -> EventWayReport:
    return {
        "status": "stranded",
        "reason": reason,
        "remedy": "Mend their row.",
        "earliest": None,
        "latest": None,
        "alone": None,
        "legs": [],
    }


def _say_if_apart(entry: GuestReport, people: dict[str, GuestReport]) -> None:
    for direction in DIRECTIONS:
        if not (own := entry[direction]) or not own["legs"]:
            continue
        ways = {who: way for who in entry["companions"] if (way := people[who][direction])}
        lost = [who for who, way in ways.items() if not way["legs"]]
        vehicle = _at_the_venue(own, direction)
        others = [
            w for w, way in ways.items() if way["legs"] and _at_the_venue(way, direction) != vehicle
        ]
        verb = "Arrives" if direction == "out" else "Leaves"
        sentences = [f"{listing(lost)} {'have' if lost[1:] else 'has'} no way."] if lost else []
        if others:
            time = "latest" if direction == "out" else "earliest"
            why = "no car with enough seats, and no one service, was found within everyone's limits"
            if all(way.get("means") == ["drive"] for way in (own, *map(ways.__getitem__, others))):
                why = "each drives, as one car could not take them all and those who need a lift"
            if all(ways[who][time] != own[time] for who in others):  # type: ignore[literal-required]
                why = "their own times differ"
            sentences.append(f"{verb} without {listing(others)}: {why}.")
        if sentences:
            own["apart"] = " ".join(sentences)


def _at_the_venue(way: EventWayReport, direction: str) -> object:
    """The vehicle in which they come or go, if any."""
    if not (legs := [leg for leg in way["legs"] if leg["trip"] or "car" in leg]):
        return None
    leg = legs[-1 if direction == "out" else 0]
    return leg.get("car"), leg["trip"], leg.get("run_starts")
