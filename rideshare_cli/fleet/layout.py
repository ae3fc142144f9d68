"""Requests and vehicles as one problem of the car model, and its tours as their runs."""

from collections.abc import Iterable, Mapping, Sequence
from math import fsum, inf

from ..carpool.tours.draft import Car, Draft, Meeting, Trip
from ..carpool.tours.problem import NOBODY, Tour
from ..carpool.tours.solving import only, riders_of, tour_of
from ..model.people.cars import LONGEST_DRIVE_S, NO_LIMIT_S, longest_s
from ..model.people.fleets import Promise, Request, Run, Vehicle, Window
from .service import Aim, Service

_MOST_SWAPS = 3  # promised passengers who may change vehicles so that one more is served


class Layout:
    """A request's trip, and a vehicle's car, have its place in the list as their number.

    Each of these outweighs all of the next: a promise, a request that has no reward, a promised
    passenger's vehicle, a vehicle under `fewest_vehicles`, and the driving.
    """

    def __init__(
        self,
        service: Service,
        requests: Sequence[Request],
        aim: Aim,
        promises: Mapping[str, Promise],
    ) -> None:
        self.service, self.requests, self._draft = service, requests, Draft()
        self._trips = {request.id: number for number, request in enumerate(requests)}
        self._cars = {vehicle.id: number for number, vehicle in enumerate(service.vehicles)}
        all_driving = 1 + fsum(map(abs, aim.rewards.values())) + self._driving_bound(aim)
        self.vehicle_cost = aim.vehicle_cost + all_driving * aim.fewest_vehicles
        swap = all_driving + self.vehicle_cost * len(service.vehicles)
        promised = sum(request.id in promises for request in requests)
        need = swap * (1 + min(promised, _MOST_SWAPS))
        for request in requests:
            promise, reward = promises.get(request.id), aim.rewards.get(request.id)
            own = need * (1 + len(requests) - promised) if promise else need * (reward is None)
            trip = self._trip(request, promise, swap)._replace(reward=reward or 0, need=own)
            self._draft.add_rider(trip)
        for back, request in enumerate(requests):
            out = self._trips.get(request.return_of)
            # A promise stands, whatever becomes of its other way.
            if out is not None and (request.id in promises) == (request.return_of in promises):
                self._draft.pair(out, back, is_tied=True)
        for vehicle in service.vehicles:
            self._draft.add_car(_car(vehicle, aim)._replace(alone=-self.vehicle_cost))
        self.problem = self._draft.problem(service)

    def tours(self, runs: Iterable[Run]) -> list[Tour]:
        """Earlier runs, without the requests that are gone or no longer fit."""
        tours = [self._tour(run) for run in runs if run.vehicle.id in self._cars]
        seated = {rider for tour in tours for rider in riders_of(self.problem, tour)}
        twins = self.problem.trips["twin"]
        whole = (only(self.problem, t, lambda r: twins[r] < 0 or twins[r] in seated) for t in tours)
        return [tour for tour in whole if len(tour.stops) > 2 and tour.cost < inf]

    def _tour(self, run: Run) -> Tour:
        problem, car = self.problem, self._cars[run.vehicle.id]
        drive = problem.trips[problem.cars["drive"][car]]
        stops = [int(drive.first_pickup)]
        for stop in (stop for stop in run.stops[1:-1] if stop.who in self._trips):
            trip = problem.trips[self._trips[stop.who]]
            first = int(trip.first_pickup if stop.action == "pickup" else trip.first_dropoff)
            stops.append(first + (self._draft.meetings[first].only_car not in (NOBODY, car)))
        tour = tour_of(problem, car, [*stops, int(drive.first_dropoff)])
        if tour.cost < inf:
            return tour
        kept: set[int] = set()
        for rider in riders_of(problem, tour):
            if only(problem, tour, (kept | {rider}).__contains__).cost < inf:
                kept.add(rider)
        return only(problem, tour, kept.__contains__)

    def _trip(self, request: Request, promise: Promise | None, swap: float) -> Trip:
        """Each window is cut to what the other allows, which speeds the search's quick tests."""
        direct_s, kerbs = self.service.direct(request).seconds, self.service.kerbs
        limit_s = longest_s(request.max_ride, direct_s)
        pickup = Window(promise.pickup_s, promise.pickup_s) if promise else request.pickup
        dropoff, most_s = request.dropoff, request.boarding_s + limit_s
        first = Meeting(
            kerbs[request.origin].point,
            opens_s=max(pickup.opens_s, dropoff.opens_s - most_s),
            closes_s=min(pickup.closes_s, dropoff.closes_s - request.boarding_s - direct_s),
            boarding_s=request.boarding_s,
        )
        last = Meeting(
            kerbs[request.destination].point,
            opens_s=max(dropoff.opens_s, pickup.opens_s + request.boarding_s + direct_s),
            closes_s=min(dropoff.closes_s, pickup.closes_s + most_s),
            boarding_s=request.alighting_s,
        )
        pickups = [first]
        if promise and promise.vehicle in self._cars:
            pickups = [
                first._replace(only_car=self._cars[promise.vehicle]),
                first._replace(cost=swap),
            ]
        return Trip(pickups, [last], request.passengers, limit_s, wheelchairs=request.wheelchairs)

    def _driving_bound(self, aim: Aim) -> float:
        """More than any plan's driving costs."""
        seconds, metres = self.service.longest_drive
        legs = 2 * len(self.requests) + len(self.service.vehicles)
        return legs * (aim.km_cost * metres / 1000 + aim.hour_cost * seconds / 3600)


def _car(vehicle: Vehicle, aim: Aim) -> Car:
    window, rest = (vehicle.shift.opens_s, vehicle.shift.closes_s), vehicle.rest
    duty_s = LONGEST_DRIVE_S if vehicle.max_duty_s is None else vehicle.max_duty_s
    return Car(
        Trip([Meeting(vehicle.depot, *window)], [Meeting(vehicle.end, *window)], longest_s=duty_s),
        vehicle.seats,
        metre=aim.km_cost / 1000,
        moving=aim.hour_cost / 3600,
        wheelchairs=vehicle.wheelchairs,
        break_s=rest.seconds if rest else 0,
        break_opens_s=rest.window.opens_s if rest else 0,
        break_closes_s=rest.window.closes_s if rest else NO_LIMIT_S,
        any_time=True,
    )
