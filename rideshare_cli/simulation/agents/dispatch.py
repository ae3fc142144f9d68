"""The real dispatcher, in the loop: it takes the day's requests, and is told of what goes wrong.

It moves its own cars. When one sets off, the traffic says how much longer the drive will take, and
the car is held back by that much. Someone who does not turn up is cancelled when that is found out.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ...carpool.dispatch.desk import Listener
from ...carpool.dispatch.dispatcher import Dispatcher
from ...carpool.dispatch.requests import Request
from ...carpool.dispatch.vehicles import Vehicle
from ...model.people.cars import Car, CarStop, Person, Point
from ..core.agent import Activity, Agent
from ..itinerary import Lift, Spot, Trip
from ..world.world import ABSENT, STRANDED, Driven, Event, Mishap, World


class Pilot(NamedTuple):
    """A day of dispatching."""

    people: Sequence[Person]  # each with their announcement
    dispatcher: Callable[[Listener], Dispatcher]

    def agents(self, world: World) -> Iterator[tuple[str, Agent]]:
        yield "dispatcher", DispatchDesk(world, self)


class DispatchDesk(Agent):
    def __init__(self, world: World, pilot: Pilot) -> None:
        super().__init__("dispatcher", world.engine)
        self._world, self._desk = world, pilot.dispatcher(self._hear)
        self._numbers = {trip.person: n for n, trip in enumerate(world.scenario.trips)}
        self._absent = {world.scenario.trips[number].person for number in world.no_shows}
        self._unnoticed = set(self._absent)
        self._driving: dict[str, tuple[Point, Point]] = {}  # each car's last drive to be slowed
        lines = [(person.announced_s or 0, False, person) for person in pilot.people]
        lines += [
            (max(person.cancelled_s, person.announced_s or 0), True, person)
            for person in pilot.people
            if person.cancelled_s is not None
        ]
        self._lines = deque(sorted(lines, key=lambda line: line[:2]))

    def live(self) -> Activity[None]:
        desk, own = self._desk, self._world.conditions
        is_slowed = bool(own.traffic or own.headway_s or own.car_delays_s)
        while (time_s := self._next_s(is_slowed=is_slowed)) is not None:
            yield time_s
            desk.advance(time_s)
            while self._lines and self._lines[0][0] <= time_s:
                _, cancels, person = self._lines.popleft()
                desk.cancel(person.id) if cancels else desk.add(person)
            for vehicle in list(desk.state.vehicles.values()):
                self._notice_absences(vehicle)
                if is_slowed:
                    self._slow(vehicle)
        desk.finish()
        self._conclude()

    def _next_s(self, *, is_slowed: bool) -> int | None:
        """When the next line comes, or just after anything that may set a car going."""
        desk, times_s = self._desk, [self._lines[0][0]] if self._lines else []
        if is_slowed or self._unnoticed:
            busy = [vehicle for vehicle in desk.state.vehicles.values() if vehicle.ahead]
            for vehicle in busy:
                stop_s, leaves_s = vehicle.ahead[0].time_s, vehicle.leaves_s
                times_s += [leaves_s, leaves_s + 1, stop_s, stop_s + 1]
            if waiting := desk.waiting():
                times_s += [desk.state.next_step_s + 1, *(desk.answer_s(r) + 1 for r in waiting)]
        first = 0 if self._lines and self.engine.now_s < 0 else desk.state.now_s + 1
        return min((time_s for time_s in times_s if time_s >= first), default=None)

    def _notice_absences(self, vehicle: Vehicle) -> None:
        now_s, due = self._desk.state.now_s, []
        if vehicle.ahead and vehicle.leaves_s <= now_s + 1:
            due.append(vehicle.driver)
        due += [stop.person for stop in vehicle.ahead if stop.time_s <= now_s + 1]
        for who in due:
            if who in self._unnoticed:
                self._unnoticed.remove(who)
                self._desk.cancel(who)

    def _slow(self, vehicle: Vehicle) -> None:
        desk, now_s = self._desk, self._desk.state.now_s
        if (
            not vehicle.ahead
            or vehicle.leaves_s >= now_s
            or vehicle.driver not in desk.state.vehicles
        ):
            return
        ends, before = (vehicle.point, vehicle.ahead[0].point), self._driving.get(vehicle.driver)
        if ends != before:
            self._driving[vehicle.driver], clear_s = ends, desk.roads.seconds(*ends)
            extra_s = self._world.traffic.book(*ends, clear_s) - clear_s
            if (extra_s := extra_s + (0 if before else self._world.late_start_s())) > 0:
                vehicle.free_s = vehicle.leaves_s = vehicle.leaves_s + extra_s
                vehicle.redirect(desk.roads, now_s, vehicle.ahead, vehicle.heading)

    def _hear(self, event: str, time_s: int, fields: dict[str, Any]) -> None:
        world, who = self._world, fields.get("id", "")
        if (
            event == "driver_cancelled"
            and (number := self._numbers.get(fields.get("rider", who))) is not None
        ):
            world.mishaps[number] |= Mishap.LOST_LIFT
        if world.logs and event not in ("settled", "finished", "itinerary"):
            who, driver = fields.get("rider", who), fields.get("driver", "")
            world.events.append(
                Event(time_s, who, event, "", Spot(""), driver, fields.get("reason", ""))
            )

    def _conclude(self) -> None:
        world, requests = self._world, self._desk.requests
        for who, number in self._numbers.items():
            world.arrives_s[number] = self._outcome(
                number, world.scenario.trips[number], requests[who]
            )
        for car in self._desk.cars:
            world.figures["vehicle_km"] += car.metres / 1000
            if world.logs:
                world.driven[car.driver] += _drives(car)
        world.events.sort(key=lambda event: event.time_s)

    def _outcome(self, number: int, trip: Trip, request: Request) -> int:
        world, person = self._world, request.person

        def note(time_s: int, event: str, spot: Spot, vehicle: str = "") -> None:
            if world.logs:
                world.events.append(Event(time_s, trip.person, event, "", spot, vehicle, ""))

        if trip.person in self._absent:
            note(trip.leaves_s, "no_show", trip.origin)
            return ABSENT
        if trip.cost is not None:
            world.extra_cost[number] += (request.payment if request.trip else 0) - trip.cost
        if request.trip:
            first, last = request.trip
            leaves_s, arrives_s = first.time_s - first.access_s, last.time_s + last.access_s
        elif person.has_car:
            leaves_s = person.start_s or 0
            if any(isinstance(step, Lift) for step in trip.steps):  # they waited for an answer
                leaves_s = max(leaves_s, min(request.closed_s or 0, self._desk.answer_s(request)))
            ends, alone = (person.origin, person.destination or person.origin), request.alone
            arrives_s = leaves_s + world.traffic.book(*ends, alone.seconds)
            world.figures["vehicle_km"] += alone.metres / 1000
        else:
            world.mishaps[number] |= Mishap.LOST_LIFT
            note(request.closed_s or trip.leaves_s, "stranded", trip.origin)
            return STRANDED
        note(leaves_s, "set_out", trip.origin)
        if request.trip and request.driver != request.id:
            for event, stop in zip(("board", "alight"), request.trip, strict=True):
                note(stop.time_s, event, _spot(stop), request.driver or "")
        note(arrives_s, "arrive", trip.destination)
        return arrives_s


def _spot(stop: CarStop) -> Spot:
    return Spot("", *stop.point)


def _drives(car: Car) -> Iterator[Driven]:
    riders = 0
    for one, other in pairwise(car.stops):
        riders += {"pickup": 1, "dropoff": -1}.get(one.action, 0)
        yield Driven(one.point, other.point, one.time_s, other.time_s, riders)
