"""Checks a car plan from its own figures and the travel times, with none of the searches."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import fsum, inf
from typing import Any

from ..model.documents.car_reports import (
    CarPlanReport,
    CarReport,
    CarStopReport,
    PersonReport,
    RoleReport,
    point_of,
)
from ..model.documents.reports import Breach, VerifyReport
from ..model.people.cars import DOORSTEP_M, Costs, Drive, Person, Point, walk_s
from ..model.travel import Travel, apart_m, as_points, in_space
from . import car_rules
from .car_payments import payment_faults
from .car_rules import Fault

_SLACK_S, _SLACK_M, _SLACK = 2, 1, 2e-3  # for rounding


def check_cars(plan: CarPlanReport, travel: Travel, slip_s: float) -> VerifyReport:
    """`slip_s` is its --max-slip."""
    checker = _Checker(plan, travel, slip_s)
    breaches: list[Breach] = [
        {"promise": promise, "traveller": who, "what": what}
        for promise, who, what in checker.faults()
    ]
    unchecked = {
        "windows are soft in a simulation, so only its stated delays are checked": checker.soft,
        "each discount is checked against its car's value, but not searched for again": (
            plan["settings"]["payments"] in ("vcg", "threshold")
        ),
    }
    return {
        "checked": len(plan["people"]),
        "unchecked": [what for what, holds in unchecked.items() if holds],
        "breaches": breaches,
    }


def _straight_m(one: Point, other: Point) -> float:
    return float(apart_m(*in_space(as_points([one, other]))))


def trip_of(entry: PersonReport, back: bool) -> Person:
    """As much of it as its cost depends on."""
    way: RoleReport = entry["back"] if back else entry
    destination: Any = entry["destination"]  # a taxi is given its last stop
    ends = point_of(entry["origin"]), point_of(destination)
    return Person(
        id=entry["id"],
        role=entry["role"],
        origin=ends[back],
        destination=ends[not back],
        earliest_s=way["earliest_s"],
        latest_s=way["latest_s"],
        start_s=None if back else entry["start_s"],
        has_car=entry.get("car", True),
        costs=Costs(**(entry["back"].get("costs", entry["costs"]) if back else entry["costs"])),
        appointments_s=tuple((first, last) for first, last in entry["appointments_s"]),
    )


class _Checker:
    def __init__(self, plan: CarPlanReport, travel: Travel, slip_s: float) -> None:
        self._plan, self._travel, self._slip_s = plan, travel, slip_s
        self.soft, self._has_limits = plan["kind"] == "simulate", "rules" in plan
        self._boarding_s = round(60 * plan["settings"].get("boarding", 0))
        self._people = {person["id"]: person for person in plan["people"]}
        # These three are by trip: a person and a leg.
        self._values: dict[tuple[str, str], float] = {}
        self._direct_km: dict[tuple[str, str], float] = {}
        self._seats: dict[tuple[str, str], list[str]] = defaultdict(list)  # its drivers
        self._lots: dict[str, list[str | None]] = defaultdict(list)
        self._saved_km = 0.0

    def faults(self) -> Iterator[Fault]:
        for car in self._plan["cars"]:
            if fault := self._disorder(car):
                yield 1, car["driver"], fault
            else:
                yield from self._car(car)
        for person in self._plan["people"]:
            yield from self._person(person)
        yield from payment_faults(self._plan, self._values, self._direct_km)
        yield from self._totals()

    def _disorder(self, car: CarReport) -> str:
        actions = defaultdict(list)
        for stop in car["stops"]:
            actions[stop["person"]].append(stop["action"])
        ends = [stop["person"] for stop in car["stops"][:1] + car["stops"][-1:]]
        if ends != [car["driver"]] * 2 or actions[car["driver"]] != ["start", "end"]:
            return "their car does not start and end with them"
        for who, own in actions.items():
            if who not in self._people or (
                car["leg"] == "return" and "back" not in self._people[who]
            ):
                return f"their car has {who}, who makes no such trip"
            if who != car["driver"] and own != ["pickup", "dropoff"]:
                return f"their car does not pick up {who} once and then set them down"
        return "" if len(actions) > 1 else "their car carries nobody"

    def _drive(self, origin: Point, destination: Point) -> Drive:
        return self._travel.route(origin, destination).drive

    def _car(self, car: CarReport) -> Iterator[Fault]:
        stops, driver, aboard, least_km, waits_s = car["stops"], car["driver"], 0, 0.0, []
        for before, stop in pairwise(stops):
            drive = self._drive(point_of(before), point_of(stop))
            least_km += drive.metres / 1000
            free_s = stop["time_s"] - before["time_s"] - self._boarding_s * (before is not stops[0])
            waits_s.append(free_s - drive.seconds)
            if free_s < max(drive.seconds - _SLACK_S, 0):
                yield (
                    1,
                    driver,
                    f"their car cannot get from its stop at {before['time']} to the next in time",
                )
            party = self._people[stop["person"]].get("passengers", 1)
            aboard += party * {"pickup": 1, "dropoff": -1}.get(stop["action"], 0)
            if aboard > self._people[driver]["seats"] and stop["action"] == "pickup":
                yield (
                    1,
                    driver,
                    f"their car has {aboard} riders at {stop['time']}, and too few seats",
                )
        if self._has_limits and self._plan["settings"].get("method") == "detour":
            yield from car_rules.needless_waits(car, self._people, waits_s)
        is_once = not self._plan["settings"].get("reuse_seats", True)
        if is_once and len(stops) > 2 + 2 * self._people[driver]["seats"]:
            yield 1, driver, "their car uses a seat twice"
        taken_s = stops[-1]["time_s"] - stops[0]["time_s"]
        least_s = taken_s - sum(waits_s) - (self._boarding_s + _SLACK_S) * len(stops)
        if not least_s <= car.get("driving_s", taken_s) <= taken_s:
            yield 0, driver, f"their car cannot have been moving for {car.get('driving_s')} s"
        for stop in stops:
            hours, minutes, seconds = map(int, stop["time"].split(":"))
            if 3600 * hours + 60 * minutes + seconds != stop["time_s"]:
                yield 0, stop["person"], f"the time {stop['time']} is not its time_s"
        if self._plan["settings"].get("method") == "fixed-route":
            least_km = self._drive(point_of(stops[0]), point_of(stops[-1])).metres / 1000
        if not self.soft and abs(car["km"] - least_km) > _SLACK * (1 + least_km):
            yield 0, driver, f"their car drives {least_km:.2f} km, not {car['km']}"
        self._saved_km -= car["km"]
        own: dict[str, list[CarStopReport]] = defaultdict(list)
        for stop in stops:
            own[stop["person"]].append(stop)
        for who, (start, end) in own.items():
            self._seats[who, car["leg"]].append(driver)
            yield from ((1, who, fault) for fault in self._trip(car, self._people[who], start, end))

    def _trip(
        self, car: CarReport, entry: PersonReport, start: CarStopReport, end: CarStopReport
    ) -> Iterator[str]:
        """It also adds up their value and the distance saved."""
        back, drives = car["leg"] == "return", entry["id"] == car["driver"]
        person = trip_of(entry if entry["destination"] else entry | {"destination": end}, back)
        origin, destination = person.origin, person.destination or person.origin
        if entry["role"] == ("rider" if drives else "driver"):
            yield f"they are a {entry['role']}, and cannot take this role"
        if not person.has_car and (drives or "lot" in start or "lot" in end):
            yield "they have no car to drive"
        alone = self._drive(origin, destination) if entry["destination"] else Drive(0, 0)
        leaves_s, arrives_s = start["time_s"] - start["access_s"], end["time_s"] + end["access_s"]
        late_s = max(arrives_s - person.deadline_s, 0)
        if leaves_s < person.ready_s:
            yield "they must leave before their earliest time"
        if late_s != (entry.get("delay_s") if self.soft else 0):
            yield f"they arrive {late_s} s after their latest time"
        if (
            self.soft
            and not entry.get("announced_s", 0)
            <= entry.get("promised_s", -1)
            <= (end if drives else start)["time_s"]
        ):
            yield "their ride was not promised between its announcement and its start"
        is_fixed = self._plan["settings"].get("method") == "fixed-route"
        if is_fixed and drives and arrives_s - leaves_s != alone.seconds:
            yield "their drive does not take the time that it does alone"
        if self._has_limits:
            # Each turn that a dispatched car makes is timed to a whole second.
            slack_s = _SLACK_S * (len(car["stops"]) if self.soft else 1)
            yield from car_rules.time_aboard(
                entry, (start, end), alone.seconds, self._boarding_s, slack_s
            )
            if self.soft and not drives:
                yield from car_rules.promise(entry, start, self._slip_s, slack_s)
            most_m = self._plan["settings"]["walk_share"] * _straight_m(origin, destination)
            if sum(s["access_m"] for s in (start, end) if "lot" not in s) > most_m + _SLACK_M:
                yield "they walk too much of the way for the ride to be worth taking"
        value = person.cost_alone(*alone) - person.time_cost(leaves_s, arrives_s, alone.seconds)
        if drives and "driving_s" in car:
            value = -person.costs.time_cost * car["driving_s"] / 3600
        value -= (
            person.car_cost(car.get("driving_s", arrives_s - leaves_s), 1000 * car["km"]) * drives
        )
        self._saved_km += alone.metres / 1000 * person.has_car
        self._lots[person.id].append(start.get("lot") or end.get("lot"))
        for stop, door in ((start, origin), (end, destination)):
            if "lot" in stop:
                ends = (door, point_of(stop)) if stop is start else (point_of(stop), door)
                access = self._drive(*ends)
                value -= person.car_cost(*access)
                self._saved_km -= access.metres / 1000
                if list(point_of(stop)) != self._plan["settings"]["lots"].get(stop["lot"]):
                    yield f"there is no lot {stop['lot']!r} where their car stops"
                if stop["access_s"] < access.seconds - _SLACK_S:
                    yield f"they need {access.seconds} s between their place and the car"
            else:
                yield from self._walk(stop, door, None if drives else entry["max_walk"])
                value += person.costs.time_cost * stop.get("kerb_s", 0) / 3600
        self._values[person.id, car["leg"]] = value
        self._direct_km[person.id, car["leg"]] = alone.metres / 1000

    def _walk(self, stop: CarStopReport, door: Point, most_m: float | None) -> Iterator[str]:
        """A driver has no limit, as they start and end at their own places."""
        point, kerb_m = point_of(stop), 0.0
        metres = _straight_m(door, point)
        if most_m is not None and self._has_limits:
            kerbs = self._travel.kerbs(as_points(door))
            kerb_m, metres = float(kerbs.walk_m[0]), self._travel.walk(door, point).metres
            if _straight_m(point, Point(*kerbs.points[0])) <= _SLACK_M and kerb_m < inf:
                metres, most_m = kerb_m, max(most_m, DOORSTEP_M)
            if (
                _straight_m(point, Point(*self._travel.kerbs(as_points(point)).points[0]))
                > _SLACK_M
            ):
                yield f"their stop at {stop['time']} is not where a car may stop"
            if metres < inf and abs(stop["access_m"] - metres) > _SLACK_M + _SLACK * metres:
                yield f"their walk is {metres:,.0f} m, not {stop['access_m']:,.0f}"
        if metres > (most_m or 0) + _SLACK_M:
            yield f"the car stops {metres:,.0f} m from their place, which is too far"
        elif stop["access_s"] < walk_s(metres) - _SLACK_S:
            yield f"they need {walk_s(metres)} s between their place and the car"
        if stop.get("kerb_s", 0) > min(walk_s(min(kerb_m, 1e6)) + _SLACK_S, stop["access_s"]):
            yield "more of their walk is left unpriced than that to their nearest kerb"

    def _person(self, entry: PersonReport) -> Iterator[Fault]:
        who, settings = entry["id"], self._plan["settings"]
        ways: dict[str, RoleReport] = {"out": entry} | (
            {"return": entry["back"]} if "back" in entry else {}
        )
        for leg, way in ways.items():
            drivers = self._seats.get((who, leg), [])
            role = "unmatched" if not drivers else "driver" if drivers == [who] else "rider"
            if len(drivers) > 1:
                yield 1, who, f"they are in {len(drivers)} cars"
            elif (way["role_taken"], way["driver"]) != (role, next(iter(drivers), None)):
                yield 0, who, f"the cars make them {role}, which their entry does not say"
        if not any(self._seats.get((who, leg)) for leg in ways) and not entry.get("reason"):
            yield 4, who, "they have no car and no reason"
        rides = {way["role_taken"] == "rider" for way in ways.values()}
        tied = settings.get("ownership") == "own" or (
            settings.get("ownership") == "limited" and entry["role"] == "rider"
        )
        if (tied or not entry.get("car", True)) and len(rides) > 1:
            yield 1, who, "they ride only one way, so they or their car are stranded"
        lots = self._lots[who]
        if len(ways) > 1 and any(lots) and lots != [lots[0]] * 2:
            yield 1, who, "they do not come back to the lot where they left their car"
        value = fsum(self._values.get((who, leg), 0) for leg in ways)
        if "value" in entry and abs(entry["value"] - value) > _SLACK * (1 + abs(entry["value"])):
            yield 0, who, f"their value is {value:.4f}, not {entry['value']}"

    def _totals(self) -> Iterator[Fault]:
        summary, people = self._plan["summary"], self._plan["people"]
        for who, times in Counter(person["id"] for person in people).items():
            if times > 1:
                yield 0, who, f"they are listed {times} times"
        true = {
            "people": len(people),
            "matched": len({who for (who, _), drivers in self._seats.items() if drivers}),
            "cars": len(self._plan["cars"]),
            "cars_used": len({car["driver"] for car in self._plan["cars"]}),
            "km_saved": self._saved_km,
            "vehicle_km": summary["solo_vehicle_km"] - self._saved_km,
            "value": fsum(person.get("value", 0) for person in people),
            "balance": fsum(person.get("payment", 0) for person in people),
        }
        stated: dict[str, Any] = dict(summary)
        for name, figure in true.items():
            if abs(stated.get(name, figure) - figure) > _SLACK + 2e-4 * len(people) * (
                "km" in name
            ):
                yield 0, None, f"the summary's {name} should be {figure:g}"
        if self._plan["settings"].get("ownership") == "limited":
            riding = [
                (p["role_taken"] == "rider") - (p["back"]["role_taken"] == "rider")
                for p in people
                if "back" in p
            ]
            if sum(riding):
                yield 1, None, "the cars driven back are not as many as those driven out"
