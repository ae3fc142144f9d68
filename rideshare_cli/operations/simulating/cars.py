"""A car plan, ready to be played. One that the dispatcher made is dispatched again in each run."""

from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from ...carpool.dispatch.desk import Listener
from ...carpool.dispatch.dispatcher import Dispatcher
from ...feeds.people.car_values import parse_detour, parse_ride
from ...model.car_settings import CarSettings
from ...model.documents.car_reports import CarPlanReport, PersonReport
from ...model.people.cars import Costs, Person, Point
from ...simulation.agents.dispatch import Pilot
from ...simulation.agents.traveller import travellers
from ...simulation.plans.cars import CarTrips
from ...simulation.scenario import Conditions, Figure, Scenario
from ...simulation.world.world import World
from ..car_inputs import CarInputs
from ..dispatching import dispatcher_for
from .given import Given

_DISPATCHING = 100  # times the work of following a plan


def scenario(plan: CarPlanReport, given: Given) -> Scenario:
    used = plan["settings"] | ({} if "rules" in plan else {"map_rules": "first"})
    cars = CarTrips(given.roads_of(used))
    cars.add(plan)
    fixed = scenario_of(cars, given)
    if plan["kind"] != "simulate":
        return fixed
    if (pilot := _pilot(plan, cars)) and _replays(live := replace(fixed, casts=[pilot.agents])):
        return replace(live, effort=_DISPATCHING)
    fixed.notes.append(
        "The dispatcher cannot make this plan again, perhaps as its forecast has moved, "
        "so its cars keep to their tours, and nobody who is let down is placed again."
    )
    return fixed


def scenario_of(cars: CarTrips, given: Given) -> Scenario:
    alone_km = sum(trip.alone_km or 0 for trip in cars.trips)
    return Scenario(
        conditions=given.conditions,
        trips=cars.trips,
        casts=[travellers, cars.taxis],
        figures={
            "vehicle_km": Figure("Driven", "km", cars.km),
            "km_saved": Figure("Driving saved", "km", alone_km - cars.km),
        },
        roads=cars.roads,
        left_out=cars.left_out,
        effort=2,
    )


def _pilot(plan: CarPlanReport, cars: CarTrips) -> Pilot | None:
    used = plan["settings"]
    forecast = tuple(used.get("forecast", ()))
    if used["policy"] == "anticipate" and not (
        forecast and all(Path(f).is_file() for f in forecast)
    ):
        return None
    chosen: dict[str, Any] = {f.name: used[f.name] for f in fields(CarSettings) if f.name in used}
    chosen |= {"walk_share": str(used.get("walk_share", 1)), "forecast": forecast, "jobs": 1}
    chosen |= {"roads": None, "matrix": None, "map_rules": "safe", "straight_lines": True}
    inputs = CarInputs(CarSettings(**chosen), None)
    inputs.travel = cars.roads.travel
    return Pilot(list(map(_person, plan["people"])), partial(_dispatcher, inputs))


def _dispatcher(inputs: CarInputs, listener: Listener) -> Dispatcher:
    return dispatcher_for(inputs, listener, keeps_history=True)


def _replays(live: Scenario) -> bool:
    """Whether the dispatcher, left in peace, does what the plan says."""
    world = World(replace(live, conditions=Conditions()), 0, 0).run()
    return world.arrives_s == [trip.arrives_s for trip in live.trips]


def _person(entry: PersonReport) -> Person:
    destination = entry["destination"]
    return Person(
        id=entry["id"],
        role=entry["role"],
        origin=Point(entry["origin"]["lat"], entry["origin"]["lon"]),
        destination=Point(destination["lat"], destination["lon"]) if destination else None,
        earliest_s=entry["earliest_s"],
        latest_s=entry["latest_s"],
        start_s=entry["start_s"],
        has_car=entry.get("car", True),
        seats=entry["seats"],
        passengers=entry.get("passengers", 1),
        max_detour=parse_detour(entry.get("max_detour", "none")),
        max_ride=parse_ride(entry.get("max_ride", "none")),
        max_walk_m=entry["max_walk"],
        costs=Costs(**entry["costs"]),
        appointments_s=tuple((first, last) for first, last in entry["appointments_s"]),
        announced_s=entry.get("announced_s", 0),
        cancelled_s=entry.get("cancelled_s"),
        decide_by_s=entry.get("decide_by_s"),
    )
