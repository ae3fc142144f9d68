"""A saved plan's requests, vehicles and promises, as they were before it was written."""

from datetime import date

from ..feeds.people.car_values import parse_ride
from ..model.documents.car_reports import point_of
from ..model.documents.fleet_reports import FleetReport
from ..model.people.fleets import Break, Promise, Request, Run, RunStop, TakenBreak, Vehicle, Window


def day_of(plan: FleetReport) -> date | None:
    return date.fromisoformat(plan["date"]) if plan["date"] else None


def requests_of(plan: FleetReport) -> list[Request]:
    return [
        Request(
            id=each["id"],
            origin=point_of(each["origin"]),
            destination=point_of(each["destination"]),
            origin_name=each.get("origin_name", ""),
            destination_name=each.get("destination_name", ""),
            pickup=Window(each["pickup_earliest_s"], each["pickup_latest_s"]),
            dropoff=Window(each["dropoff_earliest_s"], each["dropoff_latest_s"]),
            asked_pickup_s=each.get("asked_pickup_s"),
            asked_dropoff_s=each.get("asked_dropoff_s"),
            passengers=each["passengers"],
            wheelchairs=each["wheelchairs"],
            max_ride=parse_ride(each["max_ride"]),
            boarding_s=each["boarding_s"],
            alighting_s=each["alighting_s"],
            return_of=each.get("return_of", ""),
            name=each.get("name", ""),
            phone=each.get("phone", ""),
            notes=each.get("notes", ""),
            day=day_of(plan),
        )
        for each in plan["requests"]
    ]


def vehicles_of(plan: FleetReport) -> list[Vehicle]:
    return [
        Vehicle(
            id=each["id"],
            depot=point_of(each["depot"]),
            end=point_of(each["end"]),
            depot_name=each.get("depot_name", ""),
            end_name=each.get("end_name", ""),
            seats=each["seats"],
            wheelchairs=each["wheelchairs"],
            shift=Window(each["earliest_s"], each["latest_s"]),
            max_duty_s=each["max_duty_s"],
            rest=Break(Window(each["break_earliest_s"], each["break_latest_s"]), each["break_s"])
            if "break_s" in each
            else None,
            driver=each.get("driver_name", ""),
        )
        for each in plan["vehicles"]
    ]


def runs_of(plan: FleetReport) -> list[Run]:
    vehicles, runs = {vehicle.id: vehicle for vehicle in vehicles_of(plan)}, []
    for car in plan["cars"]:
        stops = [
            RunStop(
                stop["person"], stop["action"], point_of(stop), stop["time_s"], stop["access_m"]
            )
            for stop in car["stops"]
        ]
        rests = (TakenBreak(b["after_stop"], b["time_s"], b["duration_s"]) for b in car["breaks"])
        metres, driving_s = 1000 * car["km"], car.get("driving_s", 0)
        runs.append(Run(vehicles[car["driver"]], stops, metres, driving_s, next(rests, None)))
    return runs


def promises_of(plan: FleetReport) -> dict[str, Promise]:
    return {
        each["id"]: Promise(each["vehicle"], each["pickup_s"])
        for each in plan["requests"]
        if each["status"] == "served"
    }
