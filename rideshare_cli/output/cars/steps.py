"""A car's stops, in words that the people in it can follow."""

from math import atan2, cos, degrees, radians

from ...model.documents.car_reports import (
    CarPlanReport,
    CarReport,
    CarStopReport,
    PersonReport,
    PointReport,
)
from ...model.geo import COMPASS, distance_m
from ...model.people.cars import DOORSTEP_M
from ...model.timetable.names import loose_key
from ..plan.directions import Step
from ..words import minutes, time_of_day

_VERBS = {"start": "sets out", "pickup": "gets in", "dropoff": "gets out", "end": "arrives"}
AT_DOOR_M = 10


class Steps:
    def __init__(self, plan: CarPlanReport, *, shows_homes: bool = True) -> None:
        self.people = {person["id"]: person for person in plan["people"]}
        self._shows_homes = shows_homes
        self.has_positions: bool = plan.get("settings", {}).get("positions", True)
        drivers = dict.fromkeys(car["driver"] for car in plan["cars"])
        #: A car has one number, there and back.
        self.numbers = {driver: number for number, driver in enumerate(drivers, start=1)}

    def car_name(self, car: CarReport) -> str:
        return f"Car {self.numbers[car['driver']]}" + ", going back" * (car["leg"] == "return")

    def step(self, car: CarReport, stop: CarStopReport) -> Step:
        person = self.people[stop["person"]]
        party = person.get("passengers", 1) if stop["action"] in ("pickup", "dropoff") else 1
        who = stop["person"] + f" (party of {party})" * (party > 1)
        doing = f"{who} {_VERBS[stop['action']]} {self._place(car, stop)}".rstrip()
        return Step(time_of_day(stop["time_s"]), doing, self._access(car, stop))

    def name(self, car: CarReport, stop: CarStopReport) -> str:
        """Its lot, or the name of the person's place if it is there, or its street."""
        own = own_end(self.people[stop["person"]], car, stop)[1] * (stop["access_m"] <= DOORSTEP_M)
        return stop.get("lot") or own or stop.get("street", "")

    def _place(self, car: CarReport, stop: CarStopReport) -> str:
        name, street = own_end(self.people[stop["person"]], car, stop)[1], stop.get("street", "")
        on_street = street_after(name, street)
        if "lot" in stop:
            return f"at {stop['lot']}"
        if stop["action"] == "start":
            return f"from {name}{on_street}" if name else f"from {street}" * bool(street)
        if stop["action"] == "end":
            return f"at {name}{on_street}" if name else f"on {street}" * bool(street)
        is_home = (stop["action"] == "pickup") == (car["leg"] == "out")
        if stop["access_m"] <= (DOORSTEP_M if street else AT_DOOR_M):
            if not (name or is_home or car["leg"] == "out"):
                return f"where they arrived earlier{on_street}"
            return f"at {name or ('their door' if is_home else 'their destination')}{on_street}"
        drivers = car["stops"][0 if stop["action"] == "pickup" else -1]
        if metres_apart(stop, drivers) <= (DOORSTEP_M if street else 1):
            there = "sets out" if stop["action"] == "pickup" else "arrives"
            return f"where {car['driver']} {there}{on_street}"
        return f"on {street}" if street else f"on {car['driver']}'s way"

    def _access(self, car: CarReport, stop: CarStopReport) -> list[str]:
        when = "after" if stop["action"] == "pickup" else "then"
        taken = minutes(max(stop["access_s"], 60))
        if stop["access_m"] < AT_DOOR_M:
            return []
        if not self._shows_homes:
            return [f"{when} about {taken} {'by car' if 'lot' in stop else 'on foot'}"]
        if "lot" in stop:
            return [f"{when} {stop['access_m'] / 1000:.1f} km by car, {taken}"]
        way = way_on_foot(self.people[stop["person"]], car, stop)
        # Where nothing names the spot, only its position can.
        is_nameless = self._place(car, stop).endswith("'s way")
        spot = f" (the spot is {stop['lat']:.5f},{stop['lon']:.5f})" * is_nameless
        return [f"{when} {stop['access_m']:.0f} m on foot to the {way}, {taken}{spot}"]


def street_after(name: str, street: str) -> str:
    """Nothing, if the name has it already."""
    return f", on {street}" * bool(street and loose_key(street) not in loose_key(name))


def members(car: CarReport) -> list[str]:
    return list(dict.fromkeys(stop["person"] for stop in car["stops"]))


def own_end(person: PersonReport, car: CarReport, stop: CarStopReport) -> tuple[PointReport, str]:
    """The person's own place at this end of their trip, and its name."""
    if (stop["action"] in ("start", "pickup")) == (car["leg"] == "out"):
        return person["origin"], person.get("origin_name", "")
    return person["destination"] or stop, person.get("destination_name", "")


def way_on_foot(person: PersonReport, car: CarReport, stop: CarStopReport) -> str:
    """The point of the compass towards which they walk, to the stop or from it."""
    door = own_end(person, car, stop)[0]
    return _bearing(door, stop) if stop["action"] == "pickup" else _bearing(stop, door)


def metres_apart(one: PointReport, other: PointReport) -> float:
    return float(distance_m(one["lon"], one["lat"], other["lon"], other["lat"]))


def _bearing(one: PointReport, other: PointReport) -> str:
    east = (other["lon"] - one["lon"]) * cos(radians(one["lat"]))
    return COMPASS[round(degrees(atan2(east, other["lat"] - one["lat"])) / 45) % 8]
