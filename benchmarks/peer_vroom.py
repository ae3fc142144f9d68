"""The problems of our own plans, put to VROOM."""

import time
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import vroom

from rideshare_cli.model.documents.car_reports import CarPlanReport
from rideshare_cli.model.documents.fleet_reports import FleetReport
from rideshare_cli.model.travel import Travel, as_points

_TWO_DAYS_S = 2 * 86_400
_VEHICLE_M = 10**7  # what one is worth, where the fewest are wanted


class FleetResult(NamedTuple):
    served: int
    vehicles: int
    km: float
    cpu_s: float


def vehicle_km(plan: CarPlanReport, travel: Travel) -> tuple[float, float]:
    """The least driving that gets everyone there, and the CPU seconds of its deepest search.

    Each rider also has a car of their own, which only they can use. Nobody walks.
    """
    people = [p for p in plan["people"] if p["solo_km"] and "window" not in p.get("reason", "")]
    ends = as_points(
        [(p[end]["lat"], p[end]["lon"]) for p in people for end in ("origin", "destination")]
    )
    seconds, metres = travel.matrices(ends)
    problem, riders = vroom.Input(), {n for n, p in enumerate(people) if p["role"] == "rider"}
    problem.set_durations_matrix("car", seconds.astype(np.uint32))
    problem.set_costs_matrix("car", metres.round().astype(np.uint32))
    for n, person in enumerate(people):
        window = vroom.TimeWindow(person["earliest_s"], person["latest_s"])
        problem.add_vehicle(
            vroom.Vehicle(
                id=n,
                start=2 * n,
                end=2 * n + 1,
                capacity=[person["seats"]],
                skills={n} if n in riders else {n, *riders},
                time_window=window,
            )
        )
        if n in riders:
            steps = (vroom.ShipmentStep(k, k, time_windows=[window]) for k in (2 * n, 2 * n + 1))
            problem.add_shipment(*steps, amount=vroom.Amount([1]), skills={n})
        else:  # a car with nothing to do would cost nothing
            problem.add_job(vroom.Job(2 * n + 1, 2 * n + 1, delivery=[0], pickup=[0], skills={n}))
    started = time.process_time()
    summary = problem.solve(exploration_level=5, nb_threads=1).summary
    assert not summary.unassigned
    others_km = plan["summary"]["solo_vehicle_km"] - sum(p["solo_km"] for p in people)
    return summary.cost / 1000 + others_km, time.process_time() - started


def fleet(plan: FleetReport, travel: Travel, limit_s: float, level: int) -> FleetResult:
    """It overruns the limit to build its first plans, and cannot limit a ride or a duty."""
    requests, vehicles = plan["requests"], plan["vehicles"]
    assert all(each["max_ride"] == "none" for each in requests)
    assert not any(each["max_duty_s"] or "break_s" in each for each in vehicles)
    places = [end for each in requests for end in (each["origin"], each["destination"])]
    places += (end for each in vehicles for end in (each["depot"], each["end"]))
    seconds, metres = travel.matrices(as_points([(p["lat"], p["lon"]) for p in places]))
    problem = vroom.Input()
    problem.set_durations_matrix("car", seconds.astype(np.uint32))
    problem.set_costs_matrix("car", metres.round().astype(np.uint32))

    def window(earliest_s: int | None, latest_s: int | None) -> vroom.TimeWindow:
        return vroom.TimeWindow(earliest_s or 0, _TWO_DAYS_S if latest_s is None else latest_s)

    for n, vehicle in enumerate(vehicles, start=len(requests)):
        problem.add_vehicle(
            vroom.Vehicle(
                id=n,
                start=2 * n,
                end=2 * n + 1,
                capacity=[vehicle["seats"]],
                time_window=window(vehicle["earliest_s"], vehicle["latest_s"]),
                costs=vroom.VehicleCosts(fixed=_VEHICLE_M * plan["settings"]["fewest_vehicles"]),
            )
        )
    for n, each in enumerate(requests):
        ends = (
            (each["boarding_s"], window(each["pickup_earliest_s"], each["pickup_latest_s"])),
            (each["alighting_s"], window(each["dropoff_earliest_s"], each["dropoff_latest_s"])),
        )
        steps = (
            vroom.ShipmentStep(k, k, default_service=service_s, time_windows=[times])
            for k, (service_s, times) in enumerate(ends, start=2 * n)
        )
        problem.add_shipment(*steps, amount=vroom.Amount([each["passengers"]]))
    started = time.process_time()
    found = problem.solve(exploration_level=level, nb_threads=1, timeout=timedelta(seconds=limit_s))
    cpu_s, km = time.process_time() - started, 0.0
    for route in found._routes:
        stops = [step._location._index() for step in route.steps]
        km += float(metres[stops[:-1], stops[1:]].sum(dtype=float)) / 1000
    fixed_m = _VEHICLE_M * plan["settings"]["fewest_vehicles"] * len(found._routes)
    assert abs((found.summary.cost - fixed_m) / 1000 - km) < 1, "it has solved another problem"
    return FleetResult(len(requests) - found.summary.unassigned // 2, len(found._routes), km, cpu_s)
