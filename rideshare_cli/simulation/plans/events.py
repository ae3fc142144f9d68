"""Turns an event's guests and cars into trips."""

from collections.abc import Callable, Iterator
from functools import partial

from ...model.documents.event_reports import (
    DIRECTIONS,
    Direction,
    EventCarReport,
    EventLegReport,
    EventReport,
    GuestReport,
)
from ...model.documents.reports import PlaceReport
from ...model.people.trips import Needs
from ..agents.chauffeur import chauffeurs
from ..fares import Group, GroupTicket, planned_hops
from ..itinerary import Address, Drive, FindWay, Goal, Halt, Lift, Move, Ride, Seat, Step, Trip
from ..scenario import Cast
from ..world.roads import Roads
from .legs import Legs, is_ride, parties_of, spot_of
from .tours import drive_between, timed

_TAXI_COMES_S = 900  # after it is called


class EventTrips:
    def __init__(
        self,
        plan: EventReport,
        legs: Legs,
        roads: Roads,
        station: Callable[[PlaceReport], int | None],
    ) -> None:
        """`station` finds a place in the timetable, if there is one."""
        self._plan, self._legs, self._roads, self._station = plan, legs, roads, station
        self._guests = {guest["id"]: guest for guest in plan["people"]}
        going = [
            (g["id"], d) for g in plan["people"] for d in DIRECTIONS if (w := g[d]) and w["legs"]
        ]
        self._numbers = {key: number for number, key in enumerate(going)}
        self._cars = {car["id"]: car for car in plan["cars"]}
        self._halts = {car["id"]: self._tour(car) for car in plan["cars"]}
        self._parties = parties_of({g["id"]: ("", g["companions"]) for g in plan["people"]})
        self.trips = [self._trip(self._guests[who], direction) for who, direction in going]

    @property
    def taxis(self) -> Cast:
        taxis = {_taxi(car): self._halts[n] for n, car in self._cars.items() if not car["driver"]}
        return partial(chauffeurs, taxis)

    def groups(self) -> Iterator[Group]:
        """Each party, and those on each group ticket."""
        parties: dict[tuple[str, str], list[int]] = {}
        for number, trip in enumerate(self.trips):
            if trip.party and planned_hops(trip):
                parties.setdefault((trip.party, trip.way), []).append(number)
        yield from (Group(tuple(members)) for members in parties.values())
        for ticket in self._plan["tickets"]:
            if ticket["kind"] == "group":
                ids = dict.fromkeys([ticket["buyer"], *ticket["party"]])
                party = tuple(self._numbers[who, ticket["direction"]] for who in ids)
                hops = self._legs.stretch(ticket, planned_hops(self.trips[party[0]]))
                yield Group(party, (GroupTicket(party, hops),))

    def _seat(self, who: str, car: EventCarReport) -> Seat:
        return Seat(
            self._numbers[who, car["direction"]], car["id"], self._guests[who]["passengers"]
        )

    def _tour(self, car: EventCarReport) -> tuple[Halt, ...]:
        boarding_s = round(60 * self._plan["settings"]["boarding"])
        halts = [
            Halt(
                spot := spot_of(stop["place"]),
                spot.point,
                self._legs.seconds(stop["time"]),
                dwell_s=boarding_s * bool(car["driver"] and (stop["pick_up"] or stop["drop_off"])),
                pick_up=tuple(self._seat(who, car) for who in stop["pick_up"]),
                drop_off=tuple(self._seat(who, car) for who in stop["drop_off"]),
            )
            for stop in car["stops"]
        ]
        return timed(halts, self._roads, car["km"])

    def _trip(self, guest: GuestReport, direction: Direction) -> Trip:
        way, who, is_back = guest[direction], guest["id"], direction == "back"
        assert way
        ends = [guest["home"], self._plan["event"]["venue"]][:: -1 if is_back else 1]
        origin, destination = map(spot_of, ends)
        steps = self._legs.steps(way["legs"], self._station(ends[1]), partial(self._by_car, guest))
        alone, arrives_s = way["alone"], self._legs.seconds(way["arrives"])
        own_way = None
        if guest["car"]:
            metres = self._roads.leg(origin.point, destination.point).metres
            price = metres / 1000 * self._plan["settings"]["fuel_cost"]
            own_way = (drive_between(origin, destination)._replace(price=price),)
        trip = Trip(
            person=who,
            way=direction if guest["back"] else "",
            origin=origin,
            destination=destination,
            steps=steps,
            leaves_s=self._legs.seconds(way["departs"]),
            arrives_s=arrives_s,
            arrives=way["arrives"],
            latest_s=self._legs.seconds(way["latest"]) if way["latest"] else None,
            people=guest["passengers"],
            party=self._parties.get(who, ""),
            needs=Needs(guest["max_walk"], guest["step_free"]),
            cost=self._cost(guest, direction),
            alone_cost=alone["cost"] if alone else None,
            back=None if is_back else self._numbers.get((who, "back")),
            own_way=own_way if is_back else None,
        )
        trip.steps = tuple(
            step._replace(
                instead=self._instead(trip, place, way["legs"], ends, None if is_back else own_way)
            )
            if isinstance(step, Lift)
            else step
            for place, step in enumerate(steps)
        )
        return trip

    def _by_car(self, guest: GuestReport, leg: EventLegReport) -> Lift | Drive | None:
        if "car" not in leg:
            return None
        car = self._cars[leg["car"]]
        if car["driver"] == guest["id"]:
            return Drive(self._halts[car["id"]])
        driver: Address = (
            self._numbers[car["driver"], car["direction"]] if car["driver"] else _taxi(car)
        )
        # A taxi that was booked is paid for, whether or not it is taken.
        owed = (p for p in guest["payments"] if p.get("car") == car["id"] and p["what"] == "lift")
        return Lift(self._seat(guest["id"], car), driver, sum(p["amount"] or 0 for p in owed))

    def _cost(self, guest: GuestReport, direction: Direction) -> float | None:
        amounts = [each["amount"] for each in guest["payments"] if each["direction"] == direction]
        for car in self._cars.values():
            if (car["driver"], car["direction"]) == (guest["id"], direction):
                payments = (p for who in car["riders"] for p in self._guests[who]["payments"])
                received = sum(p["amount"] or 0 for p in payments if p.get("car") == car["id"])
                amounts.append(car["cost"] - received)
        return None if None in amounts else round(sum(filter(None, amounts)), 6)

    def _instead(
        self,
        trip: Trip,
        place: int,
        legs: list[EventLegReport],
        ends: list[PlaceReport],
        own_way: tuple[Step, ...] | None,
    ) -> tuple[Step, ...] | None:
        """Their own car if it is at hand, a taxi for the last mile, or else public transport."""
        rides = [n for n, leg in enumerate(legs) if is_ride(leg)]
        is_first, used = not rides or place < rides[0], self._plan["settings"]
        if is_first and own_way:
            return own_way
        leg, is_at_venue_end = (
            legs[place],
            bool(rides) and is_first == (ends[1] is not self._plan["event"]["venue"]),
        )
        later = trip.steps[place + 1 :]
        if is_at_venue_end and used["taxis"] and not any(isinstance(s, Lift) for s in later):
            start, end = spot_of(leg["from"]), spot_of(leg["to"])
            price = used["taxi_fare"] + used["taxi_rate"] * leg.get("distance_m", 0) / 1000
            taxi = drive_between(start, end)._replace(mode="taxi", price=price)
            return Move("wait", start, start, _TAXI_COMES_S), taxi, *later
        here = self._station(ends[0] if is_first else legs[rides[-1]]["to"])
        if here is None or (there := self._station(ends[1])) is None:
            return None
        goal = Goal(there, trip.destination, len(trip.steps), trip.arrives_s)
        if any(isinstance(step, Drive) for step in later):  # their car is at a station
            goal = next(step.goal for step in later if isinstance(step, Ride))
        return (FindWay(here, goal),)


def _taxi(car: EventCarReport) -> str:
    return f"taxi {car['id']}"
