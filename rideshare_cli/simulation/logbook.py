"""One run's events and its vehicles' movements, as plain data."""

from collections.abc import Callable, Iterator
from datetime import datetime, time
from functools import cache

import numpy as np
import polyline

from ..model.documents.logs import LoggedEvent
from ..model.documents.simulation_reports import TrackReport
from ..model.timetable.clock import Clock
from ..output.words import clock_time
from .world.world import Driven, World


def wall_s(clock: Clock | None, time_s: int) -> int:
    """As the clocks show it, which differs on the days when they change."""
    if clock is None:
        return time_s
    local = clock.local(time_s, clock.timezone).replace(tzinfo=None)
    return round((local - datetime.combine(clock.day, time())).total_seconds())


def events_of(world: World) -> list[LoggedEvent]:
    clock, has_positions = world.scenario.clock, _has_positions(world)
    written: Callable[[int], str] = cache(lambda time_s: clock_time(wall_s(clock, time_s)))
    return [
        {
            "time_s": time_s,
            "time": written(time_s),
            "agent": agent,
            "event": event,
            "trip": trip,
            "place": spot.name,
            "lat": spot.lat if has_positions else None,
            "lon": spot.lon if has_positions else None,
            "vehicle": vehicle,
            "detail": detail,
        }
        for time_s, agent, event, trip, spot, vehicle, detail in world.events
    ]


def tracks_of(world: World) -> list[TrackReport]:
    if not _has_positions(world):
        return []
    cars = (
        _car(world, driver if isinstance(driver, str) else driver.name, drives)
        for driver, drives in world.driven.items()
    )
    return [*(_services(world) if world.scenario.timetable else ()), *cars]


def _has_positions(world: World) -> bool:
    return world.scenario.roads is None or world.scenario.roads.has_positions


def _services(world: World) -> Iterator[TrackReport]:
    """Those that carry anyone."""
    timetable, truth, loads = world.vehicles.timetable, world.vehicles.truth, world.vehicles.loads()
    for vehicle in np.unique(timetable.network.calls.vehicle[loads > 0]):
        calls = range(*timetable.first_calls[vehicle : vehicle + 2])
        moments = [
            (timetable.spot(call)[1:], time_s)
            for call in calls
            if timetable.spot(call).lat is not None
            for time_s in sorted({truth.arrives_s.item(call), truth.departs_s.item(call)})
        ]
        if moments:
            yield {
                "vehicle": timetable.code(calls[0]),
                "shape": polyline.encode([point for point, _ in moments]),
                "times_s": [time_s for _, time_s in moments],
                "loads": [[truth.departs_s.item(call), loads.item(call)] for call in calls],
            }


def _car(world: World, name: str, drives: list[Driven]) -> TrackReport:
    points, times_s = [], []
    for drive in drives:
        route = world.traffic.roads.route(drive.start, drive.end)
        shares = route.seconds / max(route.seconds[-1], 1)
        points += route.points.tolist()
        times_s += np.rint(drive.leaves_s + shares * (drive.arrives_s - drive.leaves_s)).tolist()
    loads = [[drive.leaves_s, drive.riders] for drive in drives]
    return {
        "vehicle": name,
        "shape": polyline.encode(points),
        "times_s": list(map(int, times_s)),
        "loads": [*loads, [drives[-1].arrives_s, 0]],
    }
