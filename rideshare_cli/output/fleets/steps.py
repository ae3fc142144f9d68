"""A run's stops, in words that its driver and its passengers can follow."""

from collections.abc import Iterator
from typing import NamedTuple

import polyline

from ...model.documents.car_reports import CarStopReport, PointReport
from ...model.documents.fleet_reports import FleetReport, RequestReport, RunReport, VehicleReport
from ...model.people.cars import DOORSTEP_M
from ..sales import amount
from ..words import count, minutes, time_of_day

_WORTH_TELLING_S = 300  # of waiting


class Line(NamedTuple):
    """Of a run sheet."""

    time_s: int
    action: str
    place: str = ""
    request: RequestReport | None = None
    stop: CarStopReport | None = None
    aboard: int = 0  # people, on leaving
    details: tuple[str, ...] = ()
    onward: str = ""

    @property
    def doing(self) -> str:
        if self.request:
            return f"{self.action} {passenger(self.request)} at {self.place}"
        return f"{self.action} {self.place}".strip()


class RunSheets:
    def __init__(self, plan: FleetReport, *, is_private: bool = True) -> None:
        """Unless it is private, it has no phone numbers, needs, notes or positions."""
        self.requests = {request["id"]: request for request in plan["requests"]}
        self.vehicles = {vehicle["id"]: vehicle for vehicle in plan["vehicles"]}
        self.has_positions: bool = plan["settings"].get("positions", True)
        self._plan, self._is_private = plan, is_private

    def fare(self, request: RequestReport) -> str:
        return amount(self._plan["sale"]["terms"], request["price"])

    def heading(self, car: RunReport) -> str:
        first, *_, last = (time_of_day(stop["time_s"]) for stop in car["stops"])
        served = count(len(car["stops"]) // 2 - 1, "request")
        return f"{first} to {last}, {served}, {car['km']:,.1f} km"

    def lines(self, car: RunReport) -> Iterator[Line]:
        vehicle, aboard = self.vehicles[car["driver"]], 0
        for place, stop in enumerate(car["stops"]):
            if stop["action"] in ("start", "end"):
                action, name = _at_depot(vehicle, stop)
                line = Line(stop["time_s"], action, name, stop=stop)
            else:
                line = self._at_door(self.requests[stop["person"]], stop, aboard)
            rests = [rest for rest in car["breaks"] if rest["after_stop"] == place]
            aboard = line.aboard
            yield line if rests else line._replace(onward=self._onward(car, place))
            for rest in rests:
                over_s = rest["time_s"] + rest["duration_s"]
                drive_s, next_s = (
                    car["drives"][place]["duration_s"],
                    car["stops"][place + 1]["time_s"],
                )
                onward = self._onward(car, place, over_s)
                if over_s + drive_s > next_s:
                    onward = "Drive on before the break, and take it on the way or there"
                yield Line(rest["time_s"], f"Break until {time_of_day(over_s)}", onward=onward)

    def leaves_s(self, stop: CarStopReport) -> int:
        """When boarding or alighting is over."""
        if stop["action"] in ("start", "end"):
            return stop["time_s"]
        request = self.requests[stop["person"]]
        return (
            stop["time_s"] + request["boarding_s" if stop["action"] == "pickup" else "alighting_s"]
        )

    def place(self, request: RequestReport, stop: CarStopReport) -> str:
        is_pickup, street = stop["action"] == "pickup", stop.get("street", "")
        name = request.get("origin_name", "") if is_pickup else request.get("destination_name", "")
        if not self._is_private:
            return name or street or ("their door" if is_pickup else "their destination")
        if name:
            return name + f", on {street}" * (street.casefold() not in name.casefold())
        return f"{street} ({position(stop)})" if street else position(stop)

    def _at_door(self, request: RequestReport, stop: CarStopReport, aboard: int) -> Line:
        is_pickup = stop["action"] == "pickup"
        details = [party(request) * self._is_private]
        if stop["access_m"] > DOORSTEP_M:
            details.append(f"the door is {stop['access_m']:,.0f} m from where you can stop")
        if not is_pickup and (due_s := request.get("asked_dropoff_s")) is not None:
            details.append(f"due at {time_of_day(due_s)}")
        if is_pickup and self._is_private:
            details += [request.get("phone", ""), request.get("notes", "")]
        if is_pickup and "price" in request:
            details.append(f"fare {self.fare(request)}")
        return Line(
            stop["time_s"],
            "Pick up" if is_pickup else "Drop off",
            self.place(request, stop),
            request,
            stop,
            aboard + request["passengers"] * (1 if is_pickup else -1),
            tuple(filter(None, details)),
        )

    def _onward(self, car: RunReport, place: int, free_s: int | None = None) -> str:
        """Only where there is time in hand, as the next line's time says the rest."""
        if place == len(car["drives"]):
            return ""
        drive_s = car["drives"][place]["duration_s"]
        leave_s = car["stops"][place + 1]["time_s"] - drive_s
        spare_s = leave_s - (self.leaves_s(car["stops"][place]) if free_s is None else free_s)
        if spare_s < _WORTH_TELLING_S:
            return ""
        return f"{minutes(spare_s)} to spare" + f": leave by {time_of_day(leave_s)}" * (drive_s > 0)


def _at_depot(vehicle: VehicleReport, stop: CarStopReport) -> tuple[str, str]:
    depot = vehicle.get("depot_name") or "the depot"
    if stop["action"] == "start":
        return "Leave", depot
    if vehicle["end"] == vehicle["depot"]:
        return "Back at", depot
    return "Finish at", vehicle.get("end_name") or "the end depot"


def passenger(request: RequestReport) -> str:
    """Their name, with the booking's id if that is not made from it."""
    name, who = request.get("name", ""), request["id"]
    return name if name and who.startswith(name) else f"{name} ({who})" if name else who


def request_name(request: RequestReport) -> str:
    """Unlike `passenger`, it tells one person's requests apart."""
    return (
        request["id"] if request["id"].startswith(request.get("name", "")) else passenger(request)
    )


def vehicle_name(vehicle: VehicleReport) -> str:
    driver = vehicle.get("driver_name", vehicle["id"])
    return vehicle["id"] + f" ({driver})" * (driver != vehicle["id"])


def party(request: RequestReport) -> str:
    people, wheelchairs = request["passengers"], request["wheelchairs"]
    if people == 1:
        return "wheelchair" * wheelchairs
    return f"{people} people" + f", {count(wheelchairs, 'wheelchair')}" * bool(wheelchairs)


def position(place: PointReport) -> str:
    return f"{place['lat']:.5f},{place['lon']:.5f}"


def asked(request: RequestReport) -> str:
    """The times of a booking, as it gave them."""
    pickup = _times(
        request.get("asked_pickup_s"), request["pickup_earliest_s"], request["pickup_latest_s"]
    )
    dropoff = _times(
        request.get("asked_dropoff_s"), request["dropoff_earliest_s"], request["dropoff_latest_s"]
    )
    both = (pickup and f"pick-up {pickup}", dropoff and f"arrival {dropoff}")
    return ", ".join(filter(None, both)) or "any time"


def _times(asked_s: int | None, earliest_s: int | None, latest_s: int | None) -> str:
    if asked_s is not None:
        return time_of_day(asked_s)
    if earliest_s is None:
        return "" if latest_s is None else f"by {time_of_day(latest_s)}"
    if latest_s is None:
        return f"from {time_of_day(earliest_s)}"
    return f"{time_of_day(earliest_s)} to {time_of_day(latest_s)}"


def drive_shapes(car: RunReport) -> Iterator[list[tuple[float, float]]]:
    points, first = polyline.decode(car["shape"]), 0
    for drive in car["drives"]:
        yield points[first : (first := first + drive["points"])]
