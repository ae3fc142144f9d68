"""Checks one vehicle's run against the roads, its own limits and its passengers'."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from math import fsum, inf
from typing import Any

from ..model.documents.car_reports import CarStopReport, point_of
from ..model.documents.fleet_reports import FleetReport, RequestReport, RunReport, VehicleReport
from ..model.people.cars import Drive, Point
from ..model.travel import Travel, apart_m, as_points, in_space
from .car_rules import most_s

Fault = tuple[str, str | None, str]  # a promise's name, whom it concerns, and what is wrong
FIGURE, SLACK_KM = "Wrong figure", 2e-3
_DRIVEN, _ROOM, _TIMES = (
    "A run that can be driven",
    "Seats and wheelchair places",
    "The booked times",
)
_RIDE, _SHIFT, _BREAK = "The limit on a ride", "The shift", "The break"
_PLAINLY_S = 5  # to spare, so that no rounding decides whether a request could be served


class RunChecker:
    def __init__(self, plan: FleetReport, travel: Travel) -> None:
        self.requests = {request["id"]: request for request in plan["requests"]}
        self.vehicles = {vehicle["id"]: vehicle for vehicle in plan["vehicles"]}
        self.empty_km, self._travel = 0.0, travel
        self._slack_s = 0 if travel.streets is None else 1  # two searches may round apart
        self._route = cache(lambda origin, destination: travel.route(origin, destination).drive)
        doors = [point_of(r[end]) for r in plan["requests"] for end in ("origin", "destination")]
        kerbs = travel.kerbs(as_points(doors))
        self._kerbs = {
            door: Point(*kerb) if walk_m < inf else door
            for door, kerb, walk_m in zip(doors, kerbs.points.tolist(), kerbs.walk_m, strict=True)
        }

    def disorder(self, car: RunReport) -> str:
        stops, actions = car["stops"], defaultdict(list)
        if car["driver"] not in self.vehicles:
            return "there is no such vehicle"
        if [stop["action"] for stop in stops[:1] + stops[-1:]] != ["start", "end"]:
            return "its run lacks a start or an end"
        for stop in stops[1:-1]:
            actions[stop["person"]].append(stop["action"])
        for who, own in actions.items():
            if who not in self.requests:
                return f"it carries {who}, which is no request"
            if own != ["pickup", "dropoff"]:
                return f"it does not pick up {who} once and then set them down"
        if len(car["drives"]) != len(stops) - 1:
            return "it does not have one drive between each two stops"
        return ""

    def faults(self, car: RunReport) -> Iterator[Fault]:
        vehicle, stops = self.vehicles[car["driver"]], car["stops"]
        drives = [self._route(point_of(one), point_of(other)) for one, other in pairwise(stops)]
        frees_s = [stop["time_s"] + self._dwell_s(stop) for stop in stops]
        seats = wheelchairs = 0
        is_empty: list[bool] = []
        boarded: dict[str, CarStopReport] = {}
        for place, stop in enumerate(stops):
            hours, minutes, seconds = map(int, stop["time"].split(":"))
            if 3600 * hours + 60 * minutes + seconds != stop["time_s"]:
                yield FIGURE, stop["person"], f"the time {stop['time']} is not its time_s"
            if (
                place
                and frees_s[place - 1] + drives[place - 1].seconds > stop["time_s"] + self._slack_s
            ):
                yield _DRIVEN, vehicle["id"], f"it cannot reach its stop at {stop['time']} in time"
            if 0 < place < len(stops) - 1:
                request, sign = (
                    self.requests[stop["person"]],
                    1 if stop["action"] == "pickup" else -1,
                )
                seats += sign * (request["passengers"] - request["wheelchairs"])
                wheelchairs += sign * request["wheelchairs"]
                if (first := boarded.setdefault(request["id"], stop)) is not stop:
                    yield from self._ride(request, first, stop)
                elif seats > vehicle["seats"] or wheelchairs > vehicle["wheelchairs"]:
                    what = f"{seats} seats and {wheelchairs} wheelchair places"
                    yield _ROOM, vehicle["id"], f"at {stop['time']} it needs {what}"
            is_empty.append(not (seats or wheelchairs))
        self.empty_km += fsum(d.metres for d, e in zip(drives, is_empty, strict=False) if e) / 1000
        yield from _shift(vehicle, stops)
        yield from _breaks(vehicle, car, frees_s, drives, is_empty, self._slack_s)
        km = fsum(drive.metres for drive in drives) / 1000
        if abs(km - car["km"]) > SLACK_KM * len(stops):
            yield FIGURE, vehicle["id"], f"it drives {km:.3f} km, not {car['km']}"
        for stated, drive, stop in zip(car["drives"], drives, stops, strict=False):
            is_off = abs(stated["km"] - drive.metres / 1000) > SLACK_KM
            if is_off or abs(stated["duration_s"] - drive.seconds) > self._slack_s:
                yield FIGURE, vehicle["id"], f"its drive after {stop['time']} is misstated"

    def could_serve(self, vehicle: VehicleReport, request: RequestReport) -> bool:
        """Alone, straight there, and with time to spare. Its break is before or after the run."""
        seats = request["passengers"] - request["wheelchairs"]
        if seats > vehicle["seats"] or request["wheelchairs"] > vehicle["wheelchairs"]:
            return False
        first, last = (self._kerbs[point_of(request[end])] for end in ("origin", "destination"))
        way = point_of(vehicle["depot"]), first, last, point_of(vehicle["end"])
        out_s, direct_s, back_s = (self._route(*drive).seconds for drive in pairwise(way))
        arrives_s = out_s + request["boarding_s"] + direct_s
        duty_s = arrives_s + request["alighting_s"] + back_s
        if direct_s > most_s(request["max_ride"], direct_s) or duty_s > _upper(
            vehicle["max_duty_s"]
        ):
            return False
        # Each bounds when it leaves the depot.
        windows = [
            (0, vehicle["earliest_s"], None),
            (out_s, request["pickup_earliest_s"], request["pickup_latest_s"]),
            (arrives_s, request["dropoff_earliest_s"], request["dropoff_latest_s"]),
            (duty_s, None, vehicle["latest_s"]),
        ]
        earliest_s = max((low or 0) - after_s for after_s, low, _ in windows) + _PLAINLY_S
        latest_s = min(_upper(high) - after_s for after_s, _, high in windows)
        if "break_s" not in vehicle:
            return earliest_s <= latest_s
        rested_s = vehicle["break_earliest_s"] + vehicle["break_s"]
        is_before = earliest_s <= min(latest_s, vehicle["break_latest_s"] - duty_s)
        return is_before or max(earliest_s, rested_s) <= latest_s

    def _dwell_s(self, stop: CarStopReport) -> int:
        if stop["action"] in ("start", "end"):
            return 0
        return self.requests[stop["person"]][
            "boarding_s" if stop["action"] == "pickup" else "alighting_s"
        ]

    def _ride(
        self, request: RequestReport, first: CarStopReport, last: CarStopReport
    ) -> Iterator[Fault]:
        who = request["id"]
        fields: dict[str, Any] = dict(request)
        for stop, end, what in ((first, "origin", "pick-up"), (last, "destination", "drop-off")):
            if _apart_m(point_of(stop), self._kerbs[point_of(fields[end])]) > 1:
                yield _DRIVEN, who, f"their {what} is not at their {end}"
            earliest_s, latest_s = (
                fields[f"{stop['action']}_{b}_s"] for b in ("earliest", "latest")
            )
            is_promised = stop is first and stop["time_s"] == request.get("promised_pickup_s")
            if not (is_promised or (earliest_s or 0) <= stop["time_s"] <= _upper(latest_s)):
                yield _TIMES, who, f"their {what} at {stop['time']} is outside its window"
        direct, ride_s = (
            self._route(point_of(first), point_of(last)),
            last["time_s"] - first["time_s"],
        )
        ride_s -= request["boarding_s"]
        if ride_s > most_s(request["max_ride"], direct.seconds + self._slack_s) + 1e-3:
            yield _RIDE, who, f"they are aboard for {ride_s} s, which is over their limit"
        is_off = abs((request["solo_km"] or 0) - direct.metres / 1000) > SLACK_KM
        if is_off or abs((request["solo_duration_s"] or 0) - direct.seconds) > self._slack_s:
            yield FIGURE, who, "their direct drive is misstated"


def _shift(vehicle: VehicleReport, stops: Sequence[CarStopReport]) -> Iterator[Fault]:
    who, start, end = vehicle["id"], stops[0], stops[-1]
    if (point_of(start), point_of(end)) != (point_of(vehicle["depot"]), point_of(vehicle["end"])):
        yield _DRIVEN, who, "it does not start and end at its depot"
    if start["time_s"] < (vehicle["earliest_s"] or 0) or end["time_s"] > _upper(
        vehicle["latest_s"]
    ):
        yield _SHIFT, who, f"its run from {start['time']} to {end['time']} is outside its shift"
    if (duty_s := end["time_s"] - start["time_s"]) > _upper(vehicle["max_duty_s"]):
        yield _SHIFT, who, f"it is out for {duty_s} s, which is over its max_duty"


def _breaks(
    vehicle: VehicleReport,
    car: RunReport,
    frees_s: Sequence[int],
    drives: Sequence[Drive],
    is_empty: Sequence[bool],
    slack_s: int,
) -> Iterator[Fault]:
    """None is needed in a run that leaves room for it before the start or after the end."""
    who, stops = vehicle["id"], car["stops"]
    length_s, earliest_s = vehicle.get("break_s", 0), vehicle.get("break_earliest_s", 0)
    latest_s = vehicle.get("break_latest_s", inf)
    is_outside = stops[0]["time_s"] >= earliest_s + length_s or stops[-1]["time_s"] <= latest_s
    if length_s and not car["breaks"] and not is_outside:
        yield _BREAK, who, "its driver has no break"
    for rest in car["breaks"]:
        place, start_s, taken_s = rest["after_stop"], rest["time_s"], rest["duration_s"]
        if not (0 <= place < len(drives) and is_empty[place]):
            yield _BREAK, who, f"its break at {rest['time']} is not on a drive with nobody aboard"
            continue
        if taken_s < length_s or not earliest_s <= start_s <= latest_s:
            yield _BREAK, who, f"its break at {rest['time']} is too short, or outside its window"
        soonest_s = max(start_s, frees_s[place] + drives[place].seconds) + taken_s
        if start_s < frees_s[place] or soonest_s > stops[place + 1]["time_s"] + slack_s:
            yield _BREAK, who, f"there is no time for its break at {rest['time']}"


def _upper(bound: int | None) -> float:
    return inf if bound is None else bound


def _apart_m(one: Point, other: Point) -> float:
    return float(apart_m(*in_space(as_points([one, other]))))
