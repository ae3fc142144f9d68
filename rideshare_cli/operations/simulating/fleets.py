"""A fleet's plan, ready to be played, with a controller who can plan again."""

from ...fleet.saved import requests_of, runs_of, vehicles_of
from ...fleet.service import Service
from ...model.documents.fleet_reports import FleetReport
from ...output.words import clock_time
from ...simulation.agents.controller import Fleet
from ...simulation.agents.traveller import travellers
from ...simulation.itinerary import Lift, Spot, Trip
from ...simulation.scenario import Figure, Scenario
from .given import Given

_PLANNING_AGAIN = 20  # times the work of following a plan


def scenario(plan: FleetReport, given: Given) -> Scenario:
    roads = given.roads_of(plan["settings"])
    pairs = zip(plan["requests"], requests_of(plan), strict=True)
    served = [(entry, request) for entry, request in pairs if entry["status"] == "served"]
    requests = [request for _, request in served]
    fleet = Fleet(Service(roads.travel, vehicles_of(plan), requests), requests, runs_of(plan))
    for run in fleet.runs:
        roads.expect(fleet.halts(run))
    trips = [
        Trip(
            person=request.id,
            origin=Spot(request.origin_name, *request.origin),
            destination=Spot(request.destination_name, *request.destination),
            steps=(Lift(fleet.seat(number), entry["vehicle"], entry.get("price", 0)),),
            leaves_s=entry["pickup_s"],
            arrives_s=entry["dropoff_s"],
            arrives=clock_time(entry["dropoff_s"]),
            latest_s=entry["dropoff_latest_s"],
            people=request.passengers,
            cost=entry.get("price"),
        )
        for number, (entry, request) in enumerate(served)
    ]
    numbers = {request.id: number for number, request in enumerate(requests)}
    for number, request in enumerate(requests):
        if request.return_of in numbers:
            there = trips[numbers[request.return_of]]
            there.back, there.way, trips[number].way = number, "out", "back"
            trips[number].person = there.person
    return Scenario(
        conditions=given.conditions,
        trips=trips,
        casts=[travellers, fleet.agents],
        figures={
            "vehicle_km": Figure("Driven", "km", plan["summary"]["vehicle_km"]),
            "replans": Figure("Times that the fleet is planned again"),
        },
        roads=roads,
        currency=plan["settings"].get("currency", ""),
        left_out={
            e["id"]: e.get("reason", "") for e in plan["requests"] if e["status"] != "served"
        },
        effort=_PLANNING_AGAIN,
        draws_more=bool(given.conditions.cancelled),
    )
