"""Makes the days of a rota that have not gone by."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache

from ..carpool.payments import pay_by_shares
from ..carpool.rota.ledger import Opening
from ..carpool.rota.planning import plan_turns
from ..carpool.rota.pooling import Aims
from ..carpool.rota.saved import history
from ..carpool.screening import screen
from ..model.documents.rota_reports import RotaDayReport, RotaReport
from ..model.people.cars import Car, Matching, Person
from ..model.people.commuters import Commuter
from ..model.travel import Travel
from ..output.rotas.report import Alone, CarWriter, Register
from . import Progress
from .car_inputs import CarInputs, warn_of_some
from .dates import as_date


def _screened(
    travel: Travel, commuters: Sequence[Commuter]
) -> tuple[dict[Person, Alone], dict[Person, str]]:
    """Each different day's drives alone, and why some cannot be made."""
    drives, faults = dict[Person, Alone](), dict[Person, str]()
    for commuter in commuters:
        for trip in dict.fromkeys(commuter.trips.values()):
            drives[trip], reasons = screen(travel, [trip])
            faults |= {trip: reasons[trip.id]} if reasons else {}
    warn_of_some(
        f"{c.id} is left out{_on(c, trip)}. {faults[trip]}"
        for c in commuters
        for trip in c.trips.values()
        if faults and trip in faults
    )
    return drives, faults


def _on(commuter: Commuter, trip: Person) -> str:
    days = [day for day, own in commuter.trips.items() if own is trip]
    if len(days) == len(commuter.trips):
        return ""
    return f" on {days[0]}" + " and days like it" * (len(days) > 1)


class DayMaker:
    def __init__(
        self,
        inputs: CarInputs,
        commuters: Sequence[Commuter],
        kept: RotaReport | None,
        gone: Sequence[RotaDayReport],
    ) -> None:
        self._inputs, self._kept, self._gone = inputs, kept, gone
        self._commuters = {commuter.id: commuter for commuter in commuters}
        self._drives, self._faults = _screened(inputs.travel, commuters)
        self.register = Register(commuters, self._drives, kept)
        self.register.include(gone)
        self._reasons = {
            p["id"]: p["reason"] for p in (kept["people"] if kept else ()) if "reason" in p
        }

    def days(
        self,
        dates: Sequence[date],
        opening: Opening,
        before: RotaReport | None,
        aims: Aims,
        progress: Progress,
    ) -> list[RotaDayReport]:
        inputs, wanted = self._inputs, set(map(str, dates))
        olds = {
            d["date"]: d for d in (self._kept["days"] if self._kept else ()) if d["date"] in wanted
        }
        unchanged = {when: self._unchanged(old) for when, old in olds.items()}
        past = history(
            opening, self._gone, list(olds.values()), before["days"] if before else (), unchanged
        )
        able = [
            commuter.only_on(d for d, trip in commuter.trips.items() if trip not in self._faults)
            for commuter in self._commuters.values()
        ]
        rota = plan_turns(
            inputs.travel,
            able,
            self._drives,
            dates,
            past,
            inputs.rules,
            aims,
            lambda share: progress("Finding pools", int(100 * share), 100),
        )
        self._reasons |= {who: why for (_, who), why in reversed(rota.reasons.items())}
        self._reasons |= {trip.id: why for trip, why in self._faults.items()}
        writer = CarWriter(self._priced, cache(inputs.travel.street))
        told = self._told(rota.reasons)
        return [
            self.register.day(day, writer.cars(day, rota.turns[day], olds.get(str(day))), told[day])
            for day in dates
        ]

    def reason(self, who: str) -> str:
        """Of someone who never shares."""
        return self._reasons.get(who, "They travel on none of the days that were planned.")

    def _unchanged(self, old: RotaDayReport) -> set[str]:
        now = self.register.travelling(as_date(old["date"]))
        return {who for who, place in old["travelling"].items() if now.get(who) == place}

    def _told(self, reasons: Mapping[tuple[date, str], str]) -> dict[date, dict[str, str]]:
        told: dict[date, dict[str, str]] = defaultdict(dict)
        for who, commuter in self._commuters.items():
            for day, trip in commuter.trips.items():
                if why := self._faults.get(trip) or (not trip.has_car and reasons.get((day, who))):
                    told[day][who] = why
        return told

    def _priced(self, day: date, cars: Sequence[Car]) -> Matching:
        trips = (self._commuters[stop.person].trips[day] for car in cars for stop in car.stops)
        alone = {key: drive for trip in trips for key, drive in self._drives[trip].items()}
        pay_by_shares(matching := Matching(cars=cars, alone=alone), cars, self._inputs.rules.rate)
        return matching
