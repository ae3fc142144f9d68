"""Turns tours into runs, each job as near to its passengers' wishes as the others allow."""

from collections.abc import Sequence
from itertools import pairwise
from math import fsum

from ..carpool.tours.problem import Problem, Tour
from ..carpool.tours.solving import riders_of, times_of
from ..model.people.cars import USUAL_START_S
from ..model.people.fleets import Break, Request, Run, RunStop, TakenBreak
from .layout import Layout


def runs_from(layout: Layout, tours: Sequence[Tour]) -> list[Run]:
    problem = layout.problem
    problem = problem._replace(trips=problem.trips.copy(), cars=problem.cars.copy())
    problem.cars["any_time"] = False
    for tour in tours:
        riders = riders_of(problem, tour)
        rides_s = dict.fromkeys(riders, 0)
        for stop, time_s in zip(tour.stops[1:-1], times_of(problem, tour)[1:-1], strict=True):
            meeting = problem.meetings[stop]
            rides_s[meeting["trip"]] += time_s if meeting["is_dropoff"] else -time_s
        for rider in riders:
            request = layout.requests[rider]
            wish_s = _wish_s(request, rides_s[rider])
            problem.trips["preferred_s"][rider] = USUAL_START_S if wish_s is None else wish_s
            # Where nobody asked for a time, the day is made as short as it can be.
            if wish_s is not None:
                problem.cars["idles"][tour.car] = problem.trips["delay"][rider] = 1
            elif request.pickup.earliest_s is None and request.dropoff.earliest_s is None:
                problem.trips["delay"][rider] = 1e-6
    return [_run(layout, problem, tour) for tour in tours]


def _wish_s(request: Request, ride_s: int) -> int | None:
    """For the pick-up. An arrival is best in the middle of its window, with time in hand."""
    if request.asked_pickup_s is not None or request.asked_dropoff_s is None:
        return request.asked_pickup_s
    arrives_s = request.asked_dropoff_s
    if request.dropoff.earliest_s is not None and request.dropoff.latest_s is not None:
        arrives_s = (request.dropoff.earliest_s + request.dropoff.latest_s) // 2
    return (arrives_s - ride_s) // 60 * 60


def _run(layout: Layout, problem: Problem, tour: Tour) -> Run:
    service, meetings = layout.service, problem.meetings[list(tour.stops)]
    vehicle, times_s = service.vehicles[tour.car], times_of(problem, tour)
    stops = [RunStop(vehicle.id, "start", vehicle.depot, times_s[0])]
    for meeting, time_s in zip(meetings[1:-1], times_s[1:-1], strict=True):
        request, is_dropoff = layout.requests[meeting["trip"]], meeting["is_dropoff"]
        point, walk_m = service.kerbs[request.destination if is_dropoff else request.origin]
        stops.append(
            RunStop(request.id, "dropoff" if is_dropoff else "pickup", point, time_s, walk_m)
        )
    stops.append(RunStop(vehicle.id, "end", vehicle.end, times_s[-1]))
    drives = [service.drive(one.point, other.point) for one, other in pairwise(stops)]
    gaps = [
        (place, times_s[place] + int(meetings["boarding_s"][place]), drives[place].seconds)
        for place, aboard in enumerate(meetings["boards"].cumsum()[:-1].tolist())
        if not aboard
    ]
    rest = vehicle.rest and _break(vehicle.rest, gaps, times_s)
    return Run(vehicle, stops, fsum(d.metres for d in drives), sum(d.seconds for d in drives), rest)


def _break(
    rest: Break, gaps: Sequence[tuple[int, int, int]], times_s: Sequence[int]
) -> TakenBreak | None:
    """In the empty drive with the most time to spare. None if it falls outside the day's work."""
    found = []
    for place, free_s, drive_s in gaps:
        start_s, next_s = max(free_s, rest.window.opens_s), times_s[place + 1]
        spare_s = next_s - max(free_s + drive_s, start_s) - rest.seconds
        if start_s <= rest.window.closes_s and spare_s >= 0:
            if start_s + rest.seconds + drive_s > next_s:  # they drive on first, if that helps
                start_s = min(max(start_s, free_s + drive_s), rest.window.closes_s)
            found.append((spare_s, TakenBreak(place, start_s, rest.seconds)))
    return max(found)[1] if found else None
