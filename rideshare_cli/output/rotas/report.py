"""Builds a rota's document."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from math import fsum
from typing import Any, cast

from ...model.documents.rota_reports import (
    CommuteReport,
    CommuterReport,
    RotaCarReport,
    RotaDayReport,
    RotaReport,
    RotaSummary,
    by_driver,
)
from ...model.people.cars import Car, Drive, Matching, Person, Point
from ...model.people.commuters import Commuter, Turn
from ..cars.report import car_entry, person_entry

Alone = Mapping[tuple[str, bool], Drive]  # by id, and whether it is the return
_NOT_ASKED = ("id", "email", "phone", "reason", "role_taken", "driver")


class Register:
    """Everyone, with each of their different days. Those of a kept rota keep their places."""

    def __init__(
        self, commuters: Sequence[Commuter], alone: Mapping[Person, Alone], kept: RotaReport | None
    ) -> None:
        self._commuters = commuters
        self._olds = {person["id"]: person for person in (kept["people"] if kept else ())}
        self.people: dict[str, CommuterReport] = {}
        self._places: dict[int, int] = {}  # by the identity of a person on some day
        for commuter in commuters:
            old = self._olds.get(commuter.id)
            own = list(old["commutes"]) if old else []
            entry: CommuterReport = {"id": commuter.id, "commutes": own}
            for key, trip in {id(trip): trip for trip in commuter.trips.values()}.items():
                own += [commute] if (commute := _commute(trip, alone[trip])) not in own else []
                self._places[key] = own.index(commute)
                contacts = {"email": trip.email, "phone": trip.phone}
                entry |= cast(Any, {name: text for name, text in contacts.items() if text})
            self.people[commuter.id] = entry

    def include(self, gone: Iterable[RotaDayReport]) -> None:
        """Those who have left are still in the days gone by."""
        named = {who for day in gone for who in (*day["travelling"], *day["away"])}
        left = (who for who in self._olds if who in named and who not in self.people)
        self.people |= {who: self._olds[who].copy() for who in left}

    def travelling(self, when: date) -> dict[str, int]:
        return {c.id: self._places[id(c.trips[when])] for c in self._commuters if when in c.trips}

    def day(
        self, when: date, cars: list[RotaCarReport], reasons: Mapping[str, str]
    ) -> RotaDayReport:
        """Whoever has a car and is in no shared one is taken to drive alone."""
        travelling = self.travelling(when)
        commutes = {who: self.people[who]["commutes"][n] for who, n in travelling.items()}
        own_km = {
            (who, leg): way["solo_km"] or 0
            for who, commute in commutes.items()
            for leg, way in (("out", commute), ("return", commute["back"]))
            if commute["car"]
        }
        seated = {(stop["person"], car["leg"]) for car in cars for stop in car["stops"]}
        alone_km = fsum(km for trip, km in own_km.items() if trip not in seated)
        return {
            "date": str(when),
            "vehicle_km": round(alone_km + fsum(car["km"] for car in cars), 3),
            "solo_vehicle_km": round(fsum(own_km.values()), 3),
            "travelling": travelling,
            "away": [commuter.id for commuter in self._commuters if when in commuter.away],
            "stranded": [
                w for w, c in commutes.items() if not c["car"] and (w, "out") not in seated
            ],
            "reasons": dict(reasons),
            "cars": cars,
        }


def _commute(person: Person, alone: Alone) -> CommuteReport:
    entry: Any = person_entry(person, Matching(cars=(), alone=alone, reasons={person.id: ""}), {})
    asked = {key: value for key, value in entry.items() if key not in _NOT_ASKED}
    asked["back"] = {key: value for key, value in entry["back"].items() if key not in _NOT_ASKED}
    return cast(CommuteReport, asked)


class CarWriter:
    """The same cars come round again and again, so each is written once."""

    def __init__(
        self, priced: Callable[[date, Sequence[Car]], Matching], street: Callable[[Point], str]
    ) -> None:
        self._priced, self._street = priced, street
        self._written: dict[int, list[Any]] = {}

    def cars(
        self, when: date, turns: Sequence[Turn], old: RotaDayReport | None
    ) -> list[RotaCarReport]:
        kept, cars = by_driver(old) if old else {}, list[Any]()
        for turn in turns:
            if turn.cars and id(turn.cars) not in self._written:
                matching = self._priced(when, turn.cars)
                self._written[id(turn.cars)] = [
                    car_entry(car, matching, self._street) for car in turn.cars
                ]
            own = self._written[id(turn.cars)] if turn.cars else kept[turn.driver]
            cars += ({**car, "takers": list(turn.crew.takers)} for car in own)
        return cars


def summary(people: int, days: Sequence[RotaDayReport], co2: float) -> RotaSummary:
    driven_km = fsum(day["vehicle_km"] for day in days)
    alone_km = fsum(day["solo_vehicle_km"] for day in days)
    return {
        "people": people,
        "sharing": len({s["person"] for day in days for car in day["cars"] for s in car["stops"]}),
        "stranded": len({who for day in days for who in day["stranded"]}),
        "days": len(days),
        "vehicle_km": round(driven_km, 3),
        "solo_vehicle_km": round(alone_km, 3),
        "km_saved": round(alone_km - driven_km, 3),
        "co2_saved_kg": round((alone_km - driven_km) * co2 / 1000, 3),
    }
