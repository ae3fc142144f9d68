"""Turns a car plan's people and cars into trips."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, cast

from ...model.documents.car_reports import CarPlanReport, CarReport, CarStopReport, PersonReport
from ...model.people.cars import ABSENT, USUAL_START_S, Point
from ...output.words import clock_time
from ..agents.chauffeur import chauffeurs
from ..itinerary import Address, Drive, Halt, Leg, Lift, Move, Seat, Spot, Step, Trip
from ..scenario import Cast
from ..world.roads import Roads
from .tours import drive_between, timed

_Key = tuple[str, str]  # a person, and `out` or `return`


class CarTrips:
    """Of one day or several. Whoever has a car and shares none drives alone."""

    def __init__(self, roads: Roads) -> None:
        self.roads = roads
        self.trips: list[Trip] = []
        self.left_out: dict[str, str] = {}
        self.km = 0.0
        self._taxis: dict[str, tuple[Halt, ...]] = {}

    @property
    def taxis(self) -> Cast:
        return partial(chauffeurs, self._taxis)

    def add(self, plan: CarPlanReport, day: str = "", zero_s: int = 0) -> None:
        """`zero_s` is the day's midnight, on the simulation's clock."""
        _Day(self, plan, day, zero_s).add(self._taxis)


class _Day:
    def __init__(self, whole: CarTrips, plan: CarPlanReport, day: str, zero_s: int) -> None:
        self._whole, self._plan, self._day, self._zero_s = whole, plan, day, zero_s
        self._people = {person["id"]: person for person in plan["people"]}
        self._cars: dict[_Key, CarReport] = {
            (s["person"], car["leg"]): car for car in plan["cars"] for s in car["stops"]
        }
        self._numbers = {key: len(whole.trips) + n for n, key in enumerate(self._travelling())}

    def add(self, taxis: dict[str, tuple[Halt, ...]]) -> None:
        for car in self._plan["cars"]:
            parked_m = sum(stop["access_m"] for stop in car["stops"] if "lot" in stop)
            self._whole.km += car["km"] + parked_m / 1000
            if (car["driver"], car["leg"]) not in self._numbers:
                taxis[car["driver"]] = self._halts(car)
        self._whole.trips += [self._trip(self._people[who], leg) for who, leg in self._numbers]

    def _travelling(self) -> Iterator[_Key]:
        for who, person in self._people.items():
            for leg in ("out", "return")[: 1 + ("back" in person)] if person["destination"] else ():
                is_going = "cancelled_s" not in person and person.get("reason") != ABSENT
                can_drive = person.get("car", True) and _way(person, leg)["solo_duration_s"]
                if (who, leg) in self._cars or (is_going and can_drive):
                    yield who, leg
                elif leg == "out":
                    self._whole.left_out[who] = person.get("reason", "They have no lift.")

    def _trip(self, person: PersonReport, leg: str) -> Trip:
        who, way, is_back = person["id"], _way(person, leg), leg == "return"
        ends = [_end(person, "origin"), _end(person, "destination")]
        origin, destination = ends[::-1] if is_back else ends
        alone = Leg(way["solo_duration_s"] or 0, 1000 * (way["solo_km"] or 0))
        own_way = (drive_between(origin, destination, alone),) if person.get("car", True) else None
        steps: tuple[Step, ...]
        if car := self._cars.get((who, leg)):
            first, last = _own_stops(car, who)
            leaves_s, arrives_s = (
                first["time_s"] - first["access_s"],
                last["time_s"] + last["access_s"],
            )
            if car["driver"] == who:
                steps = (Drive(self._halts(car)),)
            else:
                lift = self._lift(person, car, origin, destination, None if is_back else own_way)
                steps = (lift,)
            steps = (*_access(first, origin, self._spot(first)), *steps)
            steps += _access(last, self._spot(last), destination)
        else:
            leaves_s = _start_alone_s(way, None if is_back else person["start_s"], alone.seconds)
            arrives_s = leaves_s + alone.seconds
            steps = (drive := drive_between(origin, destination, alone, self._zero_s + leaves_s),)
            self._whole.roads.expect(drive.halts)
            self._whole.km += alone.metres / 1000
        return Trip(
            person=who,
            way=("back" if is_back else "out") * ("back" in person),
            day=self._day,
            origin=origin,
            destination=destination,
            steps=steps,
            leaves_s=self._zero_s + leaves_s,
            arrives_s=self._zero_s + arrives_s,
            arrives=clock_time(arrives_s),
            latest_s=None if way["latest_s"] is None else self._zero_s + way["latest_s"],
            people=person.get("passengers", 1),
            cost=self._cost(person, leg),
            alone_km=alone.metres / 1000 * person.get("car", True),
            back=None if is_back else self._numbers.get((who, "return")),
            own_way=own_way if is_back else None,
        )

    def _lift(
        self,
        person: PersonReport,
        car: CarReport,
        origin: Spot,
        destination: Spot,
        own_way: tuple[Step, ...] | None,
    ) -> Lift:
        """If it fails they go back for their own car, or drive on from where they parked it."""
        first = _own_stops(car, person["id"])[0]
        if own_way and "lot" in first:
            own_way = (drive_between(self._spot(first), destination),)
        elif own_way:
            own_way = (*_access(first, self._spot(first), origin), *own_way)
        driver: Address = self._numbers.get((car["driver"], car["leg"]), car["driver"])
        price = self._cost(person, car["leg"]) or 0
        return Lift(self._seat(person["id"], car), driver, price, own_way)

    def _cost(self, person: PersonReport, leg: str) -> float | None:
        """A payment that the plan does not put down to one car is halved between two ways."""
        who, settings = person["id"], self._plan["settings"]
        if not (car := self._cars.get((who, leg))):
            return None if settings.get("payments") in (None, "none") else 0
        if shares := {s["person"]: s["payment"] for s in car["stops"] if "payment" in s}:
            return -sum(shares.values()) if car["driver"] == who else shares.get(who, 0)
        ways = sum((who, each) in self._cars for each in ("out", "return"))
        return person["payment"] / ways if "payment" in person else None

    def _seat(self, who: str, car: CarReport) -> Seat:
        return Seat(self._numbers[who, car["leg"]], people=self._people[who].get("passengers", 1))

    def _halts(self, car: CarReport) -> tuple[Halt, ...]:
        boarding_s = round(60 * self._plan["settings"].get("boarding", 0))
        halts = [
            Halt(
                self._spot(stop),
                Point(stop["lat"], stop["lon"]),
                self._zero_s + stop["time_s"],
                dwell_s=boarding_s * (stop["action"] in ("pickup", "dropoff")),
                pick_up=(self._seat(stop["person"], car),) if stop["action"] == "pickup" else (),
                drop_off=(self._seat(stop["person"], car),) if stop["action"] == "dropoff" else (),
            )
            for stop in car["stops"]
        ]
        return timed(halts, self._whole.roads, car["km"])

    def _spot(self, stop: CarStopReport) -> Spot:
        return Spot(stop.get("lot") or stop.get("street", ""), stop["lat"], stop["lon"])


def _way(person: PersonReport, leg: str) -> Any:
    return person["back"] if leg == "return" else person


def _end(person: PersonReport, end: str) -> Spot:
    fields = cast(dict[str, Any], person)
    return Spot(fields.get(f"{end}_name", ""), fields[end]["lat"], fields[end]["lon"])


def _own_stops(car: CarReport, who: str) -> Sequence[CarStopReport]:
    own = [stop for stop in car["stops"] if stop["person"] == who]
    return own[0], own[-1]


def _access(stop: CarStopReport, start: Spot, end: Spot) -> tuple[Step, ...]:
    if not stop["access_s"]:
        return ()
    if "lot" not in stop:
        return (Move("walk", start, end, stop["access_s"]),)
    return (
        drive_between(start, end, Leg(stop["access_s"], stop["access_m"]))._replace(mode="lot"),
    )


def _start_alone_s(way: Any, preferred_s: int | None, drive_s: int) -> int:
    by_deadline_s = None if way["latest_s"] is None else max(way["latest_s"] - drive_s, 0)
    times_s = (preferred_s, way["earliest_s"], by_deadline_s, USUAL_START_S)
    return int(next(time_s for time_s in times_s if time_s is not None))
