"""Finds cars for those who wait, and says where idle ones should be."""

from collections.abc import Sequence, Set
from math import inf

import numpy as np

from ..obstacles import findings
from ..tours.problem import Tour
from ..tours.solving import only, riders_of
from .desk import Desk
from .policies import decide
from .promising import send, tell_itinerary
from .requests import Request
from .snapshot import Snapshot
from .vehicles import Vehicle


def assign(desk: Desk, waiting: list[Request], expected: list[Request]) -> None:
    now_s, settings = desk.state.now_s, desk.settings
    first_s = min(each.person.ready_s for each in (*waiting, *expected))
    last_s = max(each.last_arrival_s(drives=False) for each in (*waiting, *expected))
    vehicles = [
        vehicle
        for vehicle in desk.state.vehicles.values()
        for driver in [desk.requests[vehicle.driver]]
        if vehicle.is_open and driver.person.ready_s <= last_s
        if driver.last_arrival_s(drives=True) >= first_s
    ]
    if not vehicles:
        return
    snapshot = desk.snapshot(vehicles, waiting=waiting, expected=expected)
    seed = settings.seed % 2**64, now_s
    tours = decide(snapshot, expected, settings.scenarios, seed, desk.threads)
    _note_obstacles(desk, snapshot, tours)
    forecast, next_s = set(expected), (now_s // desk.step_s + 1) * desk.step_s
    for vehicle, whole, before in zip(vehicles, tours, snapshot.tours, strict=True):
        tour = only(snapshot.problem, whole, lambda n: snapshot.riders[n] not in forecast)
        if settings.promise == "late" and len(tour.stops) > len(before.stops):
            tour = _pressing(desk, snapshot, vehicle, tour, next_s)
        if len(tour.stops) > len(before.stops) and tour.cost < inf:
            send(desk, vehicle, snapshot.stops(tour))
        if desk.forecast and vehicle.driver in desk.state.vehicles:
            _expect(desk, vehicle, _likely_next(snapshot, whole, forecast), next_s)


def _likely_next(snapshot: Snapshot, tour: Tour, forecast: Set[Request]) -> Request | None:
    """The first forecast rider to get in after the last known one has got out."""
    likely = None
    for stop in reversed(snapshot.problem.meetings[list(tour.stops[1:-1])]):
        if (rider := snapshot.riders[stop["trip"]]) not in forecast:
            break
        likely = likely if stop["is_dropoff"] else rider
    return likely


def _note_obstacles(desk: Desk, snapshot: Snapshot, tours: Sequence[Tour]) -> None:
    """A refusal gives the nearest that they came to a lift at any time."""
    placed = {rider for tour in tours for rider in riders_of(snapshot.problem, tour)}
    left = np.array([rider for rider in snapshot.waiting if rider not in placed], np.int64)
    usable = [tour for tour in snapshot.tours if tour.cost < inf]
    cars = np.array([tour.car for tour in usable], np.int64)
    for rider, finding in zip(left, findings(snapshot.problem, left, cars, 1, usable), strict=True):
        snapshot.riders[rider].finding = max(snapshot.riders[rider].finding, finding)


def _pressing(desk: Desk, snapshot: Snapshot, vehicle: Vehicle, tour: Tour, until_s: int) -> Tour:
    """The tour without the new riders who make no difference to the car before a time."""

    def begun(tour: Tour) -> Sequence[tuple[str, str]]:
        (point, _), legs = vehicle.position(desk.roads, desk.state.now_s), []
        for stop in snapshot.stops(tour):
            if stop.time_s - desk.roads.seconds(point, stop.point) - stop.access_s < until_s:
                legs.append(stop[:2])
            point = stop.point
        return legs

    later = [
        number
        for number in riders_of(snapshot.problem, tour)
        if (rider := snapshot.riders[number]).is_waiting
        if not rider.let_down and desk.answer_s(rider) >= until_s
    ]
    if (driver := desk.requests[vehicle.driver]).is_waiting and desk.answer_s(driver) < until_s:
        later = later[1:]
    for first in range(len(later)):
        fewer = only(snapshot.problem, tour, lambda n, left=later[first:]: n not in left)  # type: ignore[misc]
        if fewer.cost < inf and begun(fewer) == begun(tour):
            return fewer
    return tour


def _expect(desk: Desk, vehicle: Vehicle, likely: Request | None, next_step_s: int) -> None:
    """A taxi makes for a likely rider once it is free. A driver with time waits at home for one."""
    now_s, driver = desk.state.now_s, desk.requests[vehicle.driver]
    if vehicle.riders and not vehicle.is_taxi:
        return
    here = vehicle.ahead[-1].point if vehicle.riders else vehicle.position(desk.roads, now_s)[0]
    kerb = likely.kerbs[0].point if likely else here
    wanted_s = likely.person.ready_s - desk.roads.seconds(here, kerb) if likely else 0
    if vehicle.is_taxi:
        before, heading = vehicle.heading, kerb if likely and wanted_s < next_step_s else None
        if vehicle.riders:
            vehicle.heading = heading
        else:
            vehicle.redirect(desk.roads, now_s, [], heading)
        if heading != before:
            tell_itinerary(desk, vehicle)
    elif vehicle.start is None:
        leaves_s = min(wanted_s, next_step_s, driver.person.deadline_s - driver.alone.seconds)
        if leaves_s > vehicle.leaves_s:
            send(desk, vehicle, [vehicle.ahead[0]._replace(time_s=leaves_s + driver.alone.seconds)])
