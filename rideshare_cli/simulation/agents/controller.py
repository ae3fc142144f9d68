"""A fleet's controller, who runs the real planner again when a vehicle fails or falls far behind.

Each vehicle finishes with those who are aboard or whom it is fetching. The other passengers keep
their times, and those of the vehicle in trouble are offered to the whole fleet.
"""

from collections import deque
from collections.abc import Container, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...fleet.planning import Search, plan_runs
from ...fleet.service import Aim, Service
from ...model.people.cars import Point
from ...model.people.fleets import Promise, Request, Run, RunStop, Vehicle, Window
from ..activities.driving import Car, call_off
from ..core.agent import Activity, Agent, Listen
from ..itinerary import Halt, Leg, Seat, Spot
from ..messages import NewDriver, Says
from ..world.world import World
from .chauffeur import Chauffeur

LATE_S = 900  # for a pick-up, at which a driver calls in
_WORTH_S = 300  # the least gain for which a late passenger is moved
_QUIET_S = 900  # between one driver's calls
_THOROUGHNESS = 0.05  # for each request; a controller has little time
_NO_HURRY_S = 10**6  # so that the steps end the search, and never the clock


class Fleet(NamedTuple):
    """Requests are numbered as their trips are."""

    service: Service
    requests: Sequence[Request]
    runs: Sequence[Run]

    def agents(self, world: World) -> Iterator[tuple[str, Agent]]:
        tours = {run.vehicle.id: self.halts(run) for run in self.runs}
        drivers = {v.id: Chauffeur(world, v.id, tours.get(v.id, ())) for v in self.service.vehicles}
        yield _CONTROLLER, Controller(world, self, drivers)
        yield from drivers.items()

    def seat(self, number: int) -> Seat:
        return Seat(number, people=self.requests[number].passengers)

    def halts(self, run: Run) -> list[Halt]:
        numbers = {request.id: number for number, request in enumerate(self.requests)}
        halts: list[Halt] = []
        for place, stop in enumerate(run.stops):
            halt = self._halt(run.vehicle, stop, numbers)
            if halts:
                leg = Leg(*self.service.drive(halts[-1].point, halt.point))
                waits = (halts[-1].time_s or 0) + halts[-1].dwell_s + leg.seconds < stop.time_s
                halt = halt._replace(leg=leg, holds=halt.holds or waits)
            halts.append(halt)
            if (rest := run.rest) and rest.after == place:
                halts.append(
                    Halt(halt.spot, halt.point, rest.time_s, Leg(0, 0), True, rest.seconds)
                )
        return halts

    def _halt(self, vehicle: Vehicle, stop: RunStop, numbers: Mapping[str, int]) -> Halt:
        if stop.action == "start":
            return Halt(
                Spot(vehicle.depot_name, *vehicle.depot), vehicle.depot, stop.time_s, holds=True
            )
        if stop.action == "end":
            return Halt(Spot(vehicle.end_name, *vehicle.end), vehicle.end, stop.time_s)
        request, seats = self.requests[numbers[stop.who]], (self.seat(numbers[stop.who]),)
        if stop.action == "pickup":
            kerb = self.service.kerbs[request.origin].point
            spot = Spot(request.origin_name, *kerb)
            return Halt(spot, kerb, stop.time_s, None, True, request.boarding_s, pick_up=seats)
        kerb = self.service.kerbs[request.destination].point
        spot = Spot(request.destination_name, *kerb)
        return Halt(spot, kerb, stop.time_s, dwell_s=request.alighting_s, drop_off=seats)


_CONTROLLER = "\0controller"  # which no vehicle is called


class _Outlook(NamedTuple):
    """A vehicle's day from now."""

    kept: list[Halt]  # until it is next empty
    vehicle: Vehicle  # as from there and then
    later: list[tuple[Halt, int]]  # with when each is expected


class Controller(Agent):
    def __init__(self, world: World, fleet: Fleet, drivers: Mapping[str, Chauffeur]) -> None:
        super().__init__("controller", world.engine)
        self._world, self._fleet, self._drivers = world, fleet, drivers
        self._working = {vehicle.id: vehicle for vehicle in fleet.service.vehicles}
        self._called_s: dict[str, int] = {}
        fails = world.chance("fleet").random(len(drivers)) < world.conditions.cancelled
        for (name, driver), does_fail in zip(drivers.items(), fails, strict=True):
            driver.car.moved_on = partial(self._call_in_if_late, name)
            if does_fail:
                driver.car.turns_out = partial(self._fail, name)

    def _fail(self, name: str) -> bool:
        self._world.send(_CONTROLLER, name, Says.OFF_THE_ROAD)
        return False

    def live(self) -> Activity[None]:
        while True:
            while self.heard:
                name = str(next(iter(self.heard)))
                has_failed = self.heard.pop(name) is Says.OFF_THE_ROAD
                if name in self._working:
                    self._plan_again(name, has_failed=has_failed)
            yield Listen()

    def _call_in_if_late(self, name: str) -> None:
        now_s = self.engine.now_s
        if now_s - self._called_s.get(name, -_QUIET_S) >= _QUIET_S:
            later = self._outlook(name).later
            if any(self._is_late(halt, expected_s) for halt, expected_s in later):
                self._called_s[name] = now_s
                self._world.send(_CONTROLLER, name, Says.RUNNING_LATE)

    def _is_late(self, halt: Halt, expected_s: int) -> bool:
        return any(expected_s > self._promised_s(seat.trip) + LATE_S for seat in halt.pick_up)

    def _promised_s(self, number: int) -> int:
        return self._world.scenario.trips[number].leaves_s

    def _outlook(self, name: str) -> _Outlook:
        car, vehicle, service = self._drivers[name].car, self._working[name], self._fleet.service
        riders = set(car.aboard)
        if car.last and car.is_busy:
            riders = (riders | set(car.last.pick_up)) - set(car.last.drop_off)
        point = car.last.point if car.last else vehicle.depot
        time_s = max(car.free_s, self.engine.now_s, vehicle.shift.opens_s)
        kept, later, start = [], [], (point, time_s)
        is_kept = bool(riders)
        for halt in car.ahead:
            time_s += service.drive(point, halt.point).seconds
            time_s, point = max(time_s, (halt.time_s or 0) * halt.holds), halt.point
            if is_kept:
                kept.append(halt)
                riders = (riders | set(halt.pick_up)) - set(halt.drop_off)
                is_kept, start = bool(riders), (point, time_s + halt.dwell_s)
            else:
                later.append((halt, time_s))
            time_s += halt.dwell_s
        return _Outlook(kept, self._from(vehicle, car, *start, time_s, later), later)

    def _from(
        self,
        vehicle: Vehicle,
        car: Car,
        point: Point,
        free_s: int,
        done_s: int,
        later: Sequence[tuple[Halt, int]],
    ) -> Vehicle:
        """Its shift may run over by as much as it already will."""
        breaks = [time_s for halt, time_s in later if _is_break(halt)]
        rest = vehicle.rest if breaks or not car.last else None
        if rest and breaks:
            rest = rest._replace(
                window=Window(rest.window.earliest_s, max(rest.window.closes_s, *breaks))
            )
        ends_s, duty_s = vehicle.shift.closes_s, vehicle.max_duty_s
        if duty_s is not None and car.started_s is not None:
            ends_s, duty_s = min(ends_s, car.started_s + duty_s), None
        shift = Window(free_s, max(ends_s, done_s))
        return replace(vehicle, depot=point, shift=shift, max_duty_s=duty_s, rest=rest)

    def _plan_again(self, name: str, *, has_failed: bool) -> None:
        world, requests = self._world, self._fleet.requests
        outlooks = {each: self._outlook(each) for each in self._working}
        affected = {
            requests[seat.trip].id: halt
            for halt, time_s in outlooks[name].later
            for seat in halt.pick_up
            if has_failed or self._is_late(halt, time_s)
        }
        if has_failed:
            world.note(name, "cancelled", Spot(self._working.pop(name).depot_name), name)
            self._drivers[name].car.ahead = deque()
        runs = self._search(outlooks, affected.keys(), has_failed=has_failed)
        moved = affected.keys() & _served(runs)
        if moved and not has_failed and moved != affected.keys():
            # Those whom nobody can reach sooner must keep the vehicle that they have.
            runs = self._search(outlooks, moved, has_failed=False)
            moved = moved if moved <= _served(runs) else set()
        if has_failed:
            del outlooks[name]
            call_off(world, (h for who, h in affected.items() if who not in moved), silently=False)
        if moved:
            world.figures["replans"] += 1
            world.note(self.name, "replan", Spot(""), name)
            self._hand_out({run.vehicle.id: run for run in runs}, outlooks)

    def _search(
        self, outlooks: Mapping[str, _Outlook], movable: Container[str], *, has_failed: bool
    ) -> list[Run]:
        """No runs, unless everyone else keeps the time that they now expect."""
        wanted, promises = [], {}
        for name, outlook in outlooks.items():
            for halt, time_s in outlook.later:
                for seat in halt.pick_up:
                    wanted.append(request := self._eased(seat.trip, time_s, has_failed=has_failed))
                    if request.id not in movable:
                        promises[request.id] = Promise(name, time_s)
        service = copy(self._fleet.service)
        service.vehicles = [outlooks[name].vehicle for name in self._working]
        if len(wanted) == len(promises) or not service.vehicles:
            return []
        search = Search(
            time_limit_s=_NO_HURRY_S,
            thoroughness=_THOROUGHNESS / len(wanted),
            promises=promises,
            start=[Run(own.vehicle, list(self._stops(own)), 0, 0) for own in outlooks.values()],
        )
        runs = plan_runs(service, wanted, Aim(), search)
        return runs if promises.keys() <= _served(runs) else []

    def _eased(self, number: int, expected_s: int, *, has_failed: bool) -> Request:
        """Never before the promised time, and later only within limits."""
        request, promised_s = self._fleet.requests[number], self._promised_s(number)
        slip_s = self._world.conditions.max_wait_s if has_failed else LATE_S
        slip_s = max(slip_s, expected_s - promised_s - _WORTH_S)
        latest_s = request.dropoff.latest_s
        if latest_s is not None:
            latest_s += max(slip_s, expected_s - promised_s)
        pickup, dropoff = Window(promised_s, promised_s + slip_s), request.dropoff
        return replace(
            request, pickup=pickup, dropoff=dropoff._replace(latest_s=latest_s), return_of=""
        )

    def _stops(self, outlook: _Outlook) -> Iterator[RunStop]:
        vehicle, requests = outlook.vehicle, self._fleet.requests
        yield RunStop(vehicle.id, "start", vehicle.depot, vehicle.shift.opens_s)
        fetched = {seat for halt, _ in outlook.later for seat in halt.pick_up}
        for halt, time_s in outlook.later:
            for seat in fetched.intersection(halt.pick_up + halt.drop_off):
                who = requests[seat.trip].id
                yield RunStop(who, "pickup" if halt.pick_up else "dropoff", halt.point, time_s)
        yield RunStop(vehicle.id, "end", vehicle.end, vehicle.shift.closes_s)

    def _hand_out(self, runs: Mapping[str, Run], outlooks: Mapping[str, _Outlook]) -> None:
        for name, outlook in outlooks.items():
            driver = self._drivers[name]
            car, had = driver.car, {seat for halt, _ in outlook.later for seat in halt.pick_up}
            if name in runs:
                halts = self._fleet.halts(runs[name])[bool(car.last) :]
            else:
                halts = [
                    h._replace(leg=None, holds=False) for h, _ in outlook.later[-1:] if car.last
                ]
            car.ahead = deque([*outlook.kept, *halts])
            for seat in (seat for halt in halts for seat in halt.pick_up if seat not in had):
                self._world.send(seat.trip, seat, NewDriver(name))
            driver.wake()


def _is_break(halt: Halt) -> bool:
    return bool(halt.dwell_s) and not (halt.pick_up or halt.drop_off)


def _served(runs: Sequence[Run]) -> set[str]:
    return {who for run in runs for who in run.served}
