"""Builds a car plan's document."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from math import fsum
from typing import Any, Literal, cast

import polyline

from ...model.documents.car_reports import (
    CAR_FORMAT,
    CAR_RULES,
    CarPlanReport,
    CarReport,
    CarStopReport,
    CarSummary,
    PersonReport,
    PointReport,
    RoleReport,
)
from ...model.people.cars import ABSENT, Car, CarStop, Matching, Person, Point
from ..words import clock_time


def car_plan(
    kind: Literal["match", "simulate"],
    people: Sequence[Person],
    matching: Matching,
    settings: dict[str, Any],
    street: Callable[[Point], str],
) -> CarPlanReport:
    drivers = {
        (stop.person, car.returning): car.driver for car in matching.cars for stop in car.stops
    }
    entries = [person_entry(person, matching, drivers) for person in people]
    carless = {person.id for person in people if not person.has_car}
    own_m = {
        trip: drive.metres * (trip[0] not in carless) for trip, drive in matching.alone.items()
    }
    alone_km = fsum(own_m.values()) / 1000
    # Whoever has a car and is in no shared one is taken to drive alone.
    saved_m = fsum(own_m[trip] for trip in drivers) - fsum(
        car.metres + fsum(stop.access_m for stop in car.stops if stop.lot is not None)
        for car in matching.cars
    )
    cars = [car_entry(car, matching, street) for car in matching.cars]
    summary: CarSummary = {
        "people": len(people),
        "matched": len({who for who, _ in drivers}),
        "cars": len(matching.cars),
        "vehicle_km": round(alone_km - saved_m / 1000, 3),
        "solo_vehicle_km": round(alone_km, 3),
        "cars_saved": sum(own_m[trip] > 0 for trip in drivers) - len(cars),
        "cars_used": len({car.driver for car in matching.cars}),
        "cars_off_road": cars_off_road(entries, cars),
        "stranded": len(stranded(entries)),
        "km_saved": round(saved_m / 1000, 3),
        "co2_saved_kg": round(saved_m * settings["co2"] / 1e6, 3),
    }
    summary.update(cast(CarSummary, matching.figures))
    if matching.values is not None:
        summary["value"] = round(fsum(matching.values.values()), 4)
    if matching.payments is not None:
        summary["balance"] = round(fsum(matching.payments.values()), 4) + 0.0
    return {
        "format": CAR_FORMAT,
        "rules": CAR_RULES,
        "kind": kind,
        "settings": settings,
        "summary": summary,
        "people": entries,
        "cars": cars,
    }


def cars_off_road(people: Sequence[PersonReport], cars: Sequence[CarReport]) -> int:
    """Each counts once, there and back. One that is driven to a lot is still on the road."""
    owners = {person["id"]: person for person in people if person.get("car", True)}
    left_at_home = Counter[str]()
    for car in cars:
        parked = {stop["person"] for stop in car["stops"] if "lot" in stop}
        riders = {stop["person"] for stop in car["stops"][1:-1]} - parked
        left_at_home.update(
            car["leg"] if "back" in owners[w] else "one way" for w in riders & owners.keys()
        )
    taxis = sum(p["destination"] is None and p["role_taken"] == "driver" for p in people)
    return left_at_home["one way"] + min(left_at_home["out"], left_at_home["return"]) - taxis


def stranded(people: Sequence[PersonReport]) -> list[str]:
    """Those with no car and no lift, who still want one."""
    left = (p for p in people if not p.get("car", True) and "reason" in p)
    return [p["id"] for p in left if "cancelled_s" not in p and p["reason"] != ABSENT]


def person_entry(
    person: Person, matching: Matching, drivers: Mapping[tuple[str, bool], str]
) -> PersonReport:
    def way(trip: Person, returning: bool) -> RoleReport:
        driver, alone = drivers.get((trip.id, returning)), matching.alone.get((trip.id, returning))
        return {
            "role_taken": "unmatched"
            if driver is None
            else "driver"
            if driver == trip.id
            else "rider",
            "driver": driver,
            "earliest_s": trip.earliest_s,
            "latest_s": trip.latest_s,
            "solo_duration_s": alone.seconds if alone else None,
            "solo_km": round(alone.metres / 1000, 4) if alone else None,
        }

    entry: dict[str, Any] = {
        "id": person.id,
        "role": person.role,
        **way(person, False),
        "origin": _point(person.origin),
        "destination": person.destination and _point(person.destination),
        "start_s": person.start_s,
        "car": person.has_car,
        "seats": person.seats,
        "passengers": person.passengers,
        "max_detour": str(person.max_detour or "none"),
        "max_ride": str(person.max_ride or "none"),
        "max_walk": person.max_walk_m,
        "costs": person.costs._asdict(),
        "appointments_s": list(map(list, person.appointments_s)),
    }
    names = {"origin_name": person.origin_name, "destination_name": person.destination_name}
    names |= {"email": person.email, "phone": person.phone}
    entry |= {key: name for key, name in names.items() if name}
    if back := person.returning():
        entry["back"] = way(back, True)
        entry["back"] |= {"costs": back.costs._asdict()} if person.return_costs else {}
    if (person.id, False) not in drivers and (person.id, True) not in drivers:
        entry["reason"] = matching.reasons[person.id]
    if matching.values is not None:
        entry["value"] = matching.values.get(person.id, 0.0)
    if matching.discounts is not None:
        entry["discount"] = matching.discounts.get(person.id, 0.0)
    if matching.payments is not None:
        entry["payment"] = matching.payments.get(person.id, 0.0)
    return cast(PersonReport, entry)


def _point(point: Point) -> PointReport:
    return {"lat": point.lat, "lon": point.lon}


def _stop(stop: CarStop, street: str, share: float | None) -> CarStopReport:
    report: CarStopReport = {
        "person": stop.person,
        "action": stop.action,
        "lat": stop.point.lat,
        "lon": stop.point.lon,
        "time": clock_time(stop.time_s),
        "time_s": stop.time_s,
        "access_s": stop.access_s,
        "access_m": stop.access_m,
    }
    if stop.kerb_s:
        report["kerb_s"] = stop.kerb_s
    if share is not None and stop.action == "pickup":
        report["payment"] = share
    if stop.lot is not None:
        report["lot"] = stop.lot
    if street:
        report["street"] = street
    return report


def car_entry(car: Car, matching: Matching, street: Callable[[Point], str]) -> CarReport:
    report: CarReport = {
        "driver": car.driver,
        "leg": "return" if car.returning else "out",
        "km": round(car.metres / 1000, 4),
        "stops": [
            _stop(stop, street(stop.point), matching.shares.get((stop.person, car.returning)))
            for stop in car.stops
        ],
        "shape": polyline.encode(car.path),
    }
    if car.driving_s is not None:
        report["driving_s"] = car.driving_s
    if car.times_s:
        report["shape_times_s"] = list(car.times_s)
    return report
