"""Takes requests and cancellations in order of time, and promises rides.

It is told of a request only when that is announced, so no policy can see further than its forecast.
"""

from dataclasses import replace
from typing import Any

from ...model.people.cars import NO_LIMIT_S, CarStop, Moment, Person
from ..kerbs import out_of_reach
from ..obstacles import Obstacle, why_no_lift
from ..screening import too_short
from .assigning import assign
from .desk import Desk
from .moving import move, retire
from .promising import drop, ride_fields, send
from .requests import Request, request_of
from .vehicles import Vehicle


class Dispatcher(Desk):
    def advance(self, time_s: int) -> None:
        """Takes each step, and gives each answer, that is due before a time."""
        state = self.state
        while True:
            waiting = self.waiting()
            if not (waiting or (self.forecast and state.vehicles)):
                state.next_step_s = max(state.next_step_s, -(-time_s // self.step_s) * self.step_s)
            due_s = max(min([state.next_step_s, *map(self.answer_s, waiting)]), state.now_s)
            if due_s >= time_s:
                move(self, time_s)
                return
            move(self, due_s)
            if due_s >= state.next_step_s or self.terms.answer_s is not None:
                self.decide()  # between steps, as a last chance
            self._refuse(due_s)
            state.next_step_s += self.step_s * (due_s >= state.next_step_s)

    def add(self, person: Person) -> None:
        now_s = self.state.now_s
        request = request_of(self.roads.travel, person, now_s, self.terms)
        self.state.requests[person.id], request.number = request, self.state.added
        self.state.added += 1
        if request.reason:
            self.tell("unmatched", now_s, {"id": person.id, "reason": request.reason})
            self.close(request)
            return
        self._open(request)
        fields: dict[str, Any] = {"id": person.id}
        if request.is_waiting:
            fields["answer_by"] = Moment(max(self.answer_s(request), now_s))
        if (vehicle := self.state.vehicles.get(person.id)) and not vehicle.is_taxi:
            fields["leave"] = Moment(vehicle.leaves_s)
        self.tell("accepted", now_s, fields)

    def cancel(self, who: str, *, is_breakdown: bool = False) -> str:
        """Why it is too late, if it is."""
        request, state = self.requests[who], self.state
        carrier = state.vehicles.get(request.driver or who)
        if request.trip:
            return "has already arrived"
        if request.cancelled_s is not None:
            return "has already cancelled"
        if carrier and any(stop.person == who for stop in carrier.aboard):
            return "is already in the car"
        state.has_news, request.is_waiting = True, False
        if carrier and carrier.driver == who:
            self._withdraw(carrier, is_breakdown)
            return ""
        self.tell("cancelled", state.now_s, {"id": who})
        self.close_as_cancelled(request)
        if carrier and who in carrier.riders:
            drop(self, carrier, [who])
        return ""

    def hold(self, vehicle: Vehicle, seconds: int) -> None:
        """A car that has just set off is running late. Its riders are told their new times."""
        vehicle.free_s = vehicle.leaves_s = vehicle.leaves_s + seconds
        send(self, vehicle, vehicle.ahead)

    def decide(self) -> None:
        """Finds cars for those who wait, and refuses any whose time for an answer is past."""
        state, settings, waiting = self.state, self.settings, self.waiting()
        until_s = (
            max([state.now_s, *(each.person.ready_s for each in waiting)]) + 60 * settings.horizon
        )
        expected = [
            r for r in self.forecast.expected(state.now_s, until_s) if r.id not in self.requests
        ]
        # As time passes, choices are only lost.
        if expected or (waiting and (state.has_news or settings.promise == "late")):
            assign(self, waiting, expected)
        state.has_news = bool(expected)  # as what was hoped for may not come
        self._refuse(state.now_s - 1)
        self.after_deciding()

    def finish(self) -> None:
        """Plays out the rest of the day."""
        while waiting := self.waiting():
            self.advance(max(self.state.now_s, *map(self.answer_s, waiting)) + 1)
        for vehicle in self.state.vehicles.values():
            vehicle.is_open = False
            if vehicle.heading and not vehicle.ahead:
                vehicle.redirect(self.roads, self.state.now_s, [])
        move(self, 2 * NO_LIMIT_S)

    def _open(self, request: Request) -> None:
        person, state = request.person, self.state
        request.is_waiting = person.can_ride and not out_of_reach(
            person, request.kerbs, self.terms.rules.walk_share
        )
        state.has_news = True
        if person.can_drive:
            free_s, end = max(person.ready_s, state.now_s), person.destination
            vehicle = Vehicle(person.id, end is None, person.origin, free_s, leaves_s=free_s)
            arrives_s = (person.start_s or 0) + request.alone.seconds
            ahead = [CarStop(person.id, "end", end, arrives_s)] if end else []
            vehicle.redirect(self.roads, state.now_s, ahead)
            state.vehicles[person.id] = vehicle

    def _refuse(self, by_s: int) -> None:
        for request in [each for each in self.waiting() if self.answer_s(each) <= by_s]:
            request.is_waiting, request.reason = False, _why_refused(request)
            self.tell("unmatched", self.state.now_s, {"id": request.id, "reason": request.reason})
            if request.id not in self.state.vehicles:
                self.close(request)

    def _withdraw(self, vehicle: Vehicle, is_breakdown: bool) -> None:
        """Its riders are placed again. Any aboard are set down first, unless it has broken down."""
        now_s, driver = self.state.now_s, self.requests[vehicle.driver]
        aboard = [stop.person for stop in vehicle.aboard]
        lost = [who for who in vehicle.riders if is_breakdown or who not in aboard]
        self.tell("cancelled", now_s, {"id": driver.id})
        vehicle.is_open = False
        if is_breakdown:
            vehicle.halt(self.roads, now_s)
            vehicle.ahead, vehicle.heading = [], None
            vehicle.carried -= len(aboard)
        for rider in (self.requests[who] for who in lost):
            self.tell("driver_cancelled", now_s, ride_fields(rider))
            if rider.id in aboard:
                person = replace(rider.person, role="rider", origin=vehicle.point, origin_name="")
                rest = request_of(self.roads.travel, person, now_s, self.terms)
                rider.person, rider.alone, rider.kerbs = rest.person, rest.alone, rest.kerbs
                rider.ride = rider.settled_s = None
            rider.let_down, rider.promised_s, rider.driver, rider.price = True, None, None, None
            self._open(rider)
            if not rider.is_waiting:  # left where a lift is of no use
                rider.reason = _why_refused(rider)
                self.tell("unmatched", now_s, {"id": rider.id, "reason": rider.reason})
                self.close(rider)
        if not vehicle.carried:
            del self.state.vehicles[driver.id]
            self.close_as_cancelled(driver)
        elif not is_breakdown:
            drop(self, vehicle, lost)
        if vehicle.carried and not vehicle.ahead:
            retire(self, vehicle, now_s)


def _why_refused(request: Request) -> str:
    if request.let_down:
        return "Their driver cancelled, and no other car could take them."
    if request.finding.obstacle <= Obstacle.TIMES:
        return too_short(request.person, request.alone.seconds) or "No car could take them in time."
    hint = " If they cannot drive themselves, give them a `car` of no."
    is_in_doubt = request.finding.obstacle == Obstacle.COST and request.person.role == "rider"
    return why_no_lift(request.finding) + hint * is_in_doubt
