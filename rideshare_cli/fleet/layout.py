"""Requests and vehicles as one problem of the car model, and its tours as their runs."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from ..carpool.tours.draft import Car, Draft, Meeting, Trip
from ..carpool.tours.problem import Tour
from ..carpool.tours.solving import times_of
from ..model.people.cars import LONGEST_DRIVE_S, longest_s
from ..model.people.fleets import Promise, Request, Run, RunStop
from .service import Aim, Service


class Layout:
    def __init__(
        self,
        service: Service,
        requests: Sequence[Request],
        aim: Aim,
        promises: Mapping[str, Promise],
    ) -> None:
        self.service, self.requests, self._draft = service, requests, Draft()
        for each in requests:
            ends = [
                [Meeting(service.kerbs[door].point, window.opens_s, window.closes_s, boarding_s=s)]
                for door, window, s in (
                    (each.origin, each.pickup, each.boarding_s),
                    (each.destination, each.dropoff, each.alighting_s),
                )
            ]
            limit_s = longest_s(each.max_ride, service.direct(each).seconds)
            need = 0 if each.id in aim.rewards else 1e5
            reward = aim.rewards.get(each.id, 0)
            self._draft.add_rider(
                Trip(ends[0], ends[1], each.passengers, limit_s, reward=reward, need=need)
            )
        for vehicle in service.vehicles:
            window = vehicle.shift.opens_s, vehicle.shift.closes_s
            shift = Trip(
                [Meeting(vehicle.depot, *window)],
                [Meeting(vehicle.end, *window)],
                longest_s=vehicle.max_duty_s or LONGEST_DRIVE_S,
            )
            self._draft.add_car(
                Car(
                    shift,
                    vehicle.seats,
                    -aim.vehicle_cost,
                    aim.km_cost / 1000,
                    aim.hour_cost / 3600,
                )
            )
        self.problem = self._draft.problem(service)

    def run(self, tour: Tour) -> Run:
        vehicle, (start_s, *times_s, end_s) = (
            self.service.vehicles[tour.car],
            times_of(self.problem, tour),
        )
        stops = [RunStop(vehicle.id, "start", vehicle.depot, start_s)]
        for stop, time_s in zip(tour.stops[1:-1], times_s, strict=True):
            request = self.requests[stop // 2]
            kerb = self.service.kerbs[request.destination if stop % 2 else request.origin]
            stops.append(
                RunStop(
                    request.id, "dropoff" if stop % 2 else "pickup", kerb.point, time_s, kerb.walk_m
                )
            )
        stops.append(RunStop(vehicle.id, "end", vehicle.end, end_s))
        drives = [self.service.drive(one.point, other.point) for one, other in pairwise(stops)]
        return Run(vehicle, stops, sum(d.metres for d in drives), sum(d.seconds for d in drives))
