"""Builds a fleet plan's document."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import accumulate, pairwise
from math import fsum
from typing import Any, NamedTuple, cast

import polyline

from ...model.documents.car_reports import CarStopReport, PointReport
from ...model.documents.fleet_reports import (
    FLEET_FORMAT,
    Cause,
    FleetReport,
    RequestReport,
    RunReport,
    VehicleReport,
)
from ...model.people.cars import Drive, Point, walk_s
from ...model.people.fleets import Promise, Request, Run, RunStop, Vehicle
from ...model.travel import Travel
from ..words import clock_time


class Outcome(NamedTuple):
    """All keys are requests' ids."""

    runs: Sequence[Run]
    direct: Mapping[str, Drive]
    reasons: Mapping[str, tuple[Cause, str]]
    promises: Mapping[str, Promise]


def fleet_plan(
    requests: Sequence[Request],
    vehicles: Sequence[Vehicle],
    outcome: Outcome,
    travel: Travel,
    settings: dict[str, Any],
    day: date | None,
) -> FleetReport:
    lifts: dict[str, dict[str, Any]] = {}
    for run in outcome.runs:
        for stop in run.stops[1:-1]:
            lift = lifts.setdefault(stop.who, {"status": "served", "vehicle": run.vehicle.id})
            lift[f"{stop.action}_s"] = stop.time_s
    cars = [_run(run, travel) for run in outcome.runs]
    empty_km = fsum(
        drive["km"]
        for car in cars
        for drive, riders in zip(car["drives"], riders_aboard(car), strict=False)
        if not riders
    )
    return {
        "format": FLEET_FORMAT,
        "kind": "fleet",
        "date": day.isoformat() if day else None,
        "settings": settings,
        "summary": {
            "requests": len(requests),
            "served": len(lifts),
            "vehicles": len(cars),
            "vehicle_km": round(fsum(run.metres for run in outcome.runs) / 1000, 3),
            "passengers": sum(each.passengers for each in requests if each.id in lifts),
            "solo_km": round(fsum(outcome.direct[who].metres for who in lifts) / 1000, 3),
            "empty_km": round(empty_km, 3),
            "duty_s": sum(run.stops[-1].time_s - run.stops[0].time_s for run in outcome.runs),
        },
        "requests": [_request(each, lifts.get(each.id), outcome) for each in requests],
        "vehicles": list(map(vehicle_entry, vehicles)),
        "cars": cars,
    }


def _request(request: Request, lift: dict[str, Any] | None, outcome: Outcome) -> RequestReport:
    if lift is None:
        cause, reason = outcome.reasons[request.id]
        lift = {"status": "left_out", "cause": cause, "reason": reason}
    direct, promise = outcome.direct.get(request.id), outcome.promises.get(request.id)
    texts = ("origin_name", "destination_name", "return_of", "name", "phone", "notes")
    optional = {
        "asked_pickup_s": request.asked_pickup_s,
        "asked_dropoff_s": request.asked_dropoff_s,
        "promised_pickup_s": promise and promise.pickup_s,
        "promised_vehicle": promise and promise.vehicle,
        **{name: getattr(request, name) or None for name in texts},
    }
    entry = {
        "id": request.id,
        **lift,
        "origin": _point(request.origin),
        "destination": _point(request.destination),
        "pickup_earliest_s": request.pickup.earliest_s,
        "pickup_latest_s": request.pickup.latest_s,
        "dropoff_earliest_s": request.dropoff.earliest_s,
        "dropoff_latest_s": request.dropoff.latest_s,
        "passengers": request.passengers,
        "wheelchairs": request.wheelchairs,
        "max_ride": str(request.max_ride or "none"),
        "boarding_s": request.boarding_s,
        "alighting_s": request.alighting_s,
        "solo_duration_s": direct and direct.seconds,
        "solo_km": direct and round(direct.metres / 1000, 4),
        **{name: value for name, value in optional.items() if value is not None},
    }
    return cast(RequestReport, entry)


def vehicle_entry(vehicle: Vehicle) -> VehicleReport:
    entry: VehicleReport = {
        "id": vehicle.id,
        "depot": _point(vehicle.depot),
        "end": _point(vehicle.end),
        "seats": vehicle.seats,
        "wheelchairs": vehicle.wheelchairs,
        "earliest_s": vehicle.shift.earliest_s,
        "latest_s": vehicle.shift.latest_s,
        "max_duty_s": vehicle.max_duty_s,
    }
    if vehicle.depot_name:
        entry["depot_name"] = vehicle.depot_name
    if vehicle.end_name:
        entry["end_name"] = vehicle.end_name
    if vehicle.driver:
        entry["driver_name"] = vehicle.driver
    if rest := vehicle.rest:
        entry["break_s"] = rest.seconds
        entry["break_earliest_s"] = rest.window.opens_s
        entry["break_latest_s"] = rest.window.closes_s
    return entry


def _point(point: Point) -> PointReport:
    return {"lat": point.lat, "lon": point.lon}


def riders_aboard(car: RunReport) -> list[int]:
    """The requests aboard after each stop."""
    changes = ({"pickup": 1, "dropoff": -1}.get(stop["action"], 0) for stop in car["stops"])
    return list(accumulate(changes))


def _run(run: Run, travel: Travel) -> RunReport:
    routes = [travel.route(one.point, other.point) for one, other in pairwise(run.stops)]
    return {
        "driver": run.vehicle.id,
        "leg": "out",
        "km": round(run.metres / 1000, 4),
        "driving_s": run.driving_s,
        "stops": [_stop(stop, travel.street(stop.point)) for stop in run.stops],
        "breaks": [
            {"after_stop": after, "time": clock_time(at_s), "time_s": at_s, "duration_s": seconds}
            for after, at_s, seconds in filter(None, [run.rest])
        ],
        "drives": [
            {"duration_s": seconds, "km": round(metres / 1000, 4), "points": len(route.points)}
            for route in routes
            for seconds, metres in [route.drive]
        ],
        "shape": polyline.encode([point for route in routes for point in route.points.tolist()]),
    }


def _stop(stop: RunStop, street: str) -> CarStopReport:
    report: CarStopReport = {
        "person": stop.who,
        "action": stop.action,
        "lat": stop.point.lat,
        "lon": stop.point.lon,
        "time": clock_time(stop.time_s),
        "time_s": stop.time_s,
        "access_s": walk_s(stop.walk_m),
        "access_m": stop.walk_m,
    }
    if street:
        report["street"] = street
    return report
