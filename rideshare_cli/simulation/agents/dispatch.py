"""The real dispatcher, in the loop: it takes the day's requests, and is told what goes wrong."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ...carpool.dispatch.desk import Listener
from ...carpool.dispatch.dispatcher import Dispatcher
from ...carpool.dispatch.requests import Request
from ...carpool.dispatch.script import cues_of
from ...model.people.cars import Car, CarStop, Person
from ..core.agent import Activity, Agent
from ..itinerary import Lift, Spot, Trip
from ..world.world import ABSENT, STRANDED, Driven, Event, Mishap, World
from .upsets import Upsets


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
        self._upsets = Upsets(world, self._desk)
        self._cues = deque(cues_of(pilot.people, self._desk.roads.travel, 0))

    def live(self) -> Activity[None]:
        desk = self._desk
        while (time_s := self._next_s()) is not None:
            yield time_s
            desk.advance(time_s)
            while self._cues and self._cues[0].time_s <= time_s:
                cue = self._cues.popleft()
                desk.add(cue.person) if cue.person else desk.cancel(cue.id)
            self._upsets.act()
        desk.finish()
        self._conclude()

    def _next_s(self) -> int | None:
        times_s = [self._cues[0].time_s if self._cues else None, self._upsets.next_s()]
        return min((time_s for time_s in times_s if time_s is not None), default=None)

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
