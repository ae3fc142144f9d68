"""A rota, ready to be played: one run is all of its days."""

from datetime import date

from ...model.documents.rota_reports import CarPlans, RotaReport
from ...model.timetable.clock import DAY_S
from ...simulation.plans.cars import CarTrips
from ...simulation.scenario import Scenario
from .cars import scenario_of
from .given import Given


def scenario(rota: RotaReport, given: Given) -> Scenario:
    cars, plans = CarTrips(given.roads_of(rota["settings"])), CarPlans(rota)
    for day in rota["days"]:
        plan = plans.of(day, day["cars"])
        sharing = {person["id"] for person in plan["people"]}
        for who in (who for who in day["travelling"] if who not in sharing):
            reason = {"reason": day["reasons"][who]} if who in day["reasons"] else {}
            plan["people"].append({"id": who, **plans.commute(day, who), **reason})  # type: ignore[typeddict-item]
        days = (date.fromisoformat(day["date"]) - date.fromisoformat(rota["first"])).days
        cars.add(plan, day["date"], days * DAY_S)
    going = {trip.person for trip in cars.trips}
    cars.left_out = {who: why for who, why in cars.left_out.items() if who not in going}
    return scenario_of(cars, given)
