"""Gives a car its stops, and tells its driver and riders."""

from collections.abc import Sequence
from math import inf
from typing import Any

from ...model.people.cars import CarStop, Moment
from ..payments import rider_value
from .desk import Desk
from .requests import Request
from .settling import discount_of, share_now
from .vehicles import Vehicle


def send(desk: Desk, vehicle: Vehicle, ahead: Sequence[CarStop]) -> None:
    now_s, driver = desk.state.now_s, desk.requests[vehicle.driver]
    vehicle.redirect(desk.roads, now_s, ahead)
    if vehicle.riders:
        driver.is_waiting, driver.driver = False, driver.id
        driver.promised_s = now_s if driver.promised_s is None else driver.promised_s
    stops = {(stop.person, stop.action): stop for stop in (*vehicle.made, *vehicle.ahead)}
    for rider in (desk.requests[who] for who in vehicle.riders):
        ride = stops[rider.id, "pickup"], stops[rider.id, "dropoff"]
        if is_new := rider.is_waiting:
            desk.state.vehicles.pop(rider.id, None)
            rider.is_waiting, rider.driver = False, driver.id
            rider.promised_s, rider.first_pickup_s = now_s, ride[0].time_s
            rider.price = _price(desk, rider, vehicle, ride)
        if is_new or rider.ride != ride:
            rider.ride = ride
            desk.tell("assigned" if is_new else "retimed", now_s, ride_fields(rider))
    tell_itinerary(desk, vehicle)


def tell_itinerary(desk: Desk, vehicle: Vehicle) -> None:
    now_s, fields = desk.state.now_s, dict[str, Any](driver=vehicle.driver)
    if vehicle.ahead or vehicle.heading:
        fields["leave"] = Moment(max(vehicle.leaves_s, now_s))
    onward = {"heading": vehicle.heading} if vehicle.heading else {}
    desk.tell("itinerary", now_s, fields | {"stops": list(vehicle.ahead), **onward})


def drop(desk: Desk, vehicle: Vehicle, riders: Sequence[str]) -> None:
    """Takes riders out of a car's plan. If the rest cannot be timed anew, their times stand."""
    ahead = [stop for stop in vehicle.ahead if stop.person not in riders]
    vehicle.redirect(desk.roads, desk.state.now_s, ahead)
    snapshot = desk.snapshot([vehicle])
    (tour,) = snapshot.tours
    send(desk, vehicle, snapshot.stops(tour) if tour.cost < inf else vehicle.ahead)


def _price(
    desk: Desk, rider: Request, vehicle: Vehicle, ride: tuple[CarStop, CarStop]
) -> float | None:
    if desk.settings.payments == "share":
        return share_now(rider, vehicle, desk.requests, desk.roads, desk.terms.rules.rate)
    if desk.settings.payments == "none":
        return None
    discount = discount_of(rider.id, vehicle, desk.requests, desk.roads)
    return round(rider_value(rider.person, rider.alone, *ride) - discount, 2)


def ride_fields(rider: Request) -> dict[str, Any]:
    assert rider.ride is not None
    fields = {
        "rider": rider.id,
        "driver": rider.driver,
        "pickup": rider.ride[0],
        "dropoff": rider.ride[1],
    }
    return fields if rider.price is None else fields | {"price": rider.price}
