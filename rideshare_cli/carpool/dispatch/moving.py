"""Moves the cars on as time passes, and settles each ride that ends."""

from ...model.people.cars import CarStop
from ..payments import driver_value, rider_value, rounded_amount
from .desk import Desk
from .requests import Request
from .settling import discount_of, share_due
from .vehicles import Vehicle


def move(desk: Desk, time_s: int) -> None:
    if time_s <= desk.state.now_s:
        return
    before_s, desk.state.now_s = desk.state.now_s, time_s
    tell, events = desk.tell, []
    desk.tell = lambda *event: events.append(event)
    for vehicle in list(desk.state.vehicles.values()):
        for stop in vehicle.advance(desk.roads, time_s):
            _reach(desk, vehicle, stop)
        last_s = desk.requests[vehicle.driver].last_arrival_s(drives=True)
        is_off_duty = not (vehicle.is_taxi and vehicle.is_open) or last_s < time_s
        if is_off_duty and not vehicle.ahead:
            off_s = last_s if vehicle.is_taxi and vehicle.is_open else vehicle.free_s
            retire(desk, vehicle, min(max(off_s, vehicle.free_s, before_s), time_s))
    desk.tell = tell
    for event in sorted(events, key=lambda event: event[1]):
        tell(*event)


def retire(desk: Desk, vehicle: Vehicle, time_s: int) -> None:
    driver = desk.requests[desk.state.vehicles.pop(vehicle.driver).driver]
    if not vehicle.carried:
        driver.reason, driver.driver = (
            driver.reason or "Nobody was found for them to carry.",
            None,
        )
        desk.close(driver)
        return
    car = vehicle.car()
    desk.cars += [car] * desk.roads.keeps_history
    driver.trip, driver.driven_m = (car.stops[0], car.stops[-1]), car.metres
    _arrive(desk, driver, driver_value(driver.person, driver.alone, car), time_s)


def _reach(desk: Desk, vehicle: Vehicle, stop: CarStop) -> None:
    request, driver = desk.requests[stop.person], desk.requests[vehicle.driver]
    vehicle.carried += stop.action == "pickup"
    if stop.action == "dropoff":
        assert request.ride is not None
        if desk.settings.payments == "share":
            rate = desk.terms.rules.rate
            request.payment = share_due(request, vehicle, desk.requests, desk.roads, rate)
            driver.payment = rounded_amount(driver.payment - request.payment)
        vehicle.carried_m += request.alone.metres
        request.trip = request.ride[0], stop
        _arrive(
            desk, request, rider_value(request.person, request.alone, *request.trip), stop.time_s
        )
    elif vehicle.riders and desk.settings.payments == "vcg":
        # A gain is fixed on setting out. A driver who left alone waits for a pick-up.
        for each in (each for each in (driver, request) if each.settled_s is None):
            each.discount = discount_of(each.id, vehicle, desk.requests, desk.roads)
            _settle(desk, each, stop.time_s)


def _arrive(desk: Desk, request: Request, value: float, time_s: int) -> None:
    request.value, rule = rounded_amount(value), desk.settings.payments
    if rule == "share":
        request.discount = request.value - request.payment
        _settle(desk, request, time_s)
    elif rule == "vcg":
        request.payment = rounded_amount(request.value - rounded_amount(request.discount))
    paid = {} if rule == "none" else {"payment": request.payment}
    desk.tell("finished", time_s, {"id": request.id, "value": request.value, **paid})
    desk.close(request)


def _settle(desk: Desk, request: Request, time_s: int) -> None:
    request.settled_s, request.discount = time_s, rounded_amount(request.discount)
    paid = {"payment": request.payment} if desk.settings.payments == "share" else {}
    desk.tell("settled", time_s, {"id": request.id, "discount": request.discount, **paid})
