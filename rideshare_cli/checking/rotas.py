"""Checks a rota: each day's cars as a car plan's, and then its days, turns and ledger."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from math import fsum, inf

from scipy.cluster.hierarchy import DisjointSet

from ..model.documents.reports import Breach, VerifyReport
from ..model.documents.rota_reports import CarPlans, RotaCarReport, RotaDayReport, RotaReport
from ..model.people.cars import Point
from ..model.travel import Travel
from .cars import check_cars
from .rota_excuses import false_excuses
from .rota_ledger import ledger_faults
from .rota_turns import turn_faults

_SLACK_KM = 0.01
_FIGURE, _HOME, _DAYS = "Wrong figure", "Everyone is brought home", "Only on their days"


def check_rota(rota: RotaReport, travel: Travel, tick: Callable[[int], None]) -> VerifyReport:
    checker, breaches = _Days(rota, travel), list[Breach]()
    for number, day in enumerate(rota["days"]):
        tick(number)
        breaches += (b | {"what": f"on {day['date']}, {b['what']}"} for b in checker.breaches(day))
    breaches += (_breach(2, "Fair turns", *fault) for fault in turn_faults(rota))
    breaches += (_breach(0, "The ledger", *fault) for fault in ledger_faults(rota))
    breaches += (_breach(0, _FIGURE, None, what) for what in _totals(rota))
    unchecked = ["those who take no turn are tried at the wheel only on the simplest routes"]
    return {
        "checked": len(rota["people"]),
        "unchecked": unchecked * checker.has_excused,
        "breaches": breaches,
    }


def _breach(promise: int, name: str, who: str | None, what: str) -> Breach:
    return {"promise": promise, "name": name, "traveller": who, "what": what}


class _Days:
    def __init__(self, rota: RotaReport, travel: Travel) -> None:
        self._rota, self._travel, self._plans = rota, travel, CarPlans(rota)
        self._drive = cache(lambda one, other: travel.route(one, other).drive)
        self._closed = {each["date"] for each in rota["closed"]}
        self._known: dict[str, list[Breach]] = {}
        self.has_excused = False

    def breaches(self, day: RotaDayReport) -> Iterator[Breach]:
        if (
            day["date"] in self._closed
            or not self._rota["first"] <= day["date"] <= self._rota["last"]
        ):
            yield _breach(1, _DAYS, None, "the rota does not run")
        for who in (who for who in day["away"] if who in day["travelling"]):
            yield _breach(1, _DAYS, who, "they are away, and yet travel")
        for cars in _linked(day["cars"]):
            people = [day["travelling"].get(s["person"]) for car in cars for s in car["stops"]]
            if (key := json.dumps([cars, people])) not in self._known:
                self._known[key] = list(self._cars(day, cars))
            yield from self._known[key]
        yield from self._others(day)

    def _cars(self, day: RotaDayReport, cars: list[RotaCarReport]) -> Iterator[Breach]:
        plan, paid = self._plans.of(day, cars), defaultdict[str, float](float)
        for car in cars:
            for stop in car["stops"]:
                paid[stop["person"]] += stop.get("payment", 0)
                paid[car["driver"]] -= stop.get("payment", 0)
        for person in plan["people"]:
            person["payment"] = paid[person["id"]]
        plan["summary"]["solo_vehicle_km"] = 0
        plan["settings"] = plan["settings"] | {"ownership": "own", "payments": "share"}
        yield from (breaches := check_cars(plan, self._travel, inf)["breaches"])
        times_s = {
            (stop["person"], car["leg"], stop["action"] in ("start", "pickup")): stop
            for car in cars
            for stop in car["stops"]
        }
        for who in paid:
            there, back = times_s.get((who, "out", False)), times_s.get((who, "return", True))
            if (
                there
                and back
                and there["time_s"] + there["access_s"] > back["time_s"] - back["access_s"]
            ):
                yield _breach(1, _HOME, who, "their way home leaves before they arrive")
        for who, is_false in () if breaches else false_excuses(plan, cars, self._travel):
            self.has_excused = True
            if is_false:
                yield _breach(2, "Fair turns", who, "they could take a turn, and are not asked to")

    def _others(self, day: RotaDayReport) -> Iterator[Breach]:
        """Those in no shared car, and the day's distances."""
        seated = {(stop["person"], car["leg"]) for car in day["cars"] for stop in car["stops"]}
        alone_km, driven_km = [], [car["km"] for car in day["cars"]]
        stranded, reasons = set(day["stranded"]), day["reasons"]
        for who in day["travelling"]:
            commute = self._plans.commute(day, who)
            has_car = commute.get("car", True)
            if (who in stranded) != (not has_car and (who, "out") not in seated):
                yield _breach(0, _FIGURE, who, "the list of the stranded is wrong about them")
            elif who in stranded and not reasons.get(who):
                yield _breach(4, _HOME, who, "they have no lift and no reason")
            ends = [
                Point(e["lat"], e["lon"]) for e in (commute["origin"], commute["destination"]) if e
            ]
            for leg, way, step in (("out", commute, 1), ("return", commute["back"], -1)):
                if has_car and (way["solo_km"] is not None or who not in reasons):
                    alone_km.append(km := self._drive(*ends[::step]).metres / 1000)
                    driven_km += [km] * ((who, leg) not in seated)
        for stated, own in ((day["solo_vehicle_km"], alone_km), (day["vehicle_km"], driven_km)):
            if abs(stated - fsum(own)) > _SLACK_KM + 1e-4 * len(own):
                yield _breach(0, _FIGURE, None, f"the {stated} km should be {fsum(own):.3f}")


def _linked(cars: list[RotaCarReport]) -> list[list[RotaCarReport]]:
    """Cars that have anyone in common."""
    sets, found = DisjointSet(car["driver"] for car in cars), defaultdict(list)
    for car in cars:
        for stop in car["stops"]:
            sets.add(stop["person"])
            sets.merge(car["driver"], stop["person"])
    for car in cars:
        found[sets[car["driver"]]].append(car)
    return list(found.values())


def _totals(rota: RotaReport) -> Iterator[str]:
    days, stated = rota["days"], dict(rota["summary"])
    listed = Counter([*(day["date"] for day in days)]) | Counter(p["id"] for p in rota["people"])
    yield from (f"{what} is listed {times} times" for what, times in listed.items() if times > 1)
    if [day["date"] for day in days] != sorted(day["date"] for day in days):
        yield "the days are out of order"
    driven_km = fsum(day["vehicle_km"] for day in days)
    alone_km = fsum(day["solo_vehicle_km"] for day in days)
    true = {
        "people": len(rota["people"]),
        "sharing": len({s["person"] for day in days for car in day["cars"] for s in car["stops"]}),
        "stranded": len({who for day in days for who in day["stranded"]}),
        "days": len(days),
        "vehicle_km": driven_km,
        "solo_vehicle_km": alone_km,
        "km_saved": alone_km - driven_km,
        "co2_saved_kg": (alone_km - driven_km) * rota["settings"]["co2"] / 1000,
    }
    for name, figure in true.items():
        if abs(float(str(stated[name])) - figure) > _SLACK_KM:
            yield f"the summary's {name} should be {figure:g}"
