"""Checks a fleet's plan from its own figures and the travel times, with none of the planner."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import fsum
from typing import Any

from ..model.documents.fleet_reports import FleetReport, RequestReport, RunReport
from ..model.documents.reports import Breach, VerifyReport
from ..model.travel import Travel
from .fleet_runs import FIGURE, SLACK_KM, Fault, RunChecker

_ANSWER, _PROMISE = "A ride or a reason", "A promised time"


def check_fleet(plan: FleetReport, travel: Travel) -> VerifyReport:
    breaches: list[Breach] = [
        {"promise": int(name != FIGURE), "name": name, "traveller": who, "what": what}
        for name, who, what in _faults(plan, travel)
    ]
    is_short = any(request.get("cause") == "busy" for request in plan["requests"])
    unchecked = ["whether another plan could serve more"] * is_short
    return {"checked": len(plan["requests"]), "unchecked": unchecked, "breaches": breaches}


def _faults(plan: FleetReport, travel: Travel) -> Iterator[Fault]:
    checker, sound = RunChecker(plan, travel), []
    for what, ids in (
        ("request", [request["id"] for request in plan["requests"]]),
        ("vehicle", [vehicle["id"] for vehicle in plan["vehicles"]]),
        ("run", [car["driver"] for car in plan["cars"]]),
    ):
        for who, times in Counter(ids).items():
            if times > 1:
                yield FIGURE, who, f"{times} {what}s have this id"
    for car in plan["cars"]:
        if fault := checker.disorder(car):
            yield "A run that can be driven", car["driver"], fault
        else:
            sound.append(car)
            yield from checker.faults(car)
    rides: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for car in plan["cars"]:
        for stop in car["stops"][1:-1]:
            rides[stop["person"]].append((car["driver"], stop["time_s"]))
    idle = checker.vehicles.keys() - {car["driver"] for car in plan["cars"]}
    for request in plan["requests"]:
        yield from _answer(request, rides.get(request["id"], []))
        out = checker.requests.get(request.get("return_of", ""))
        is_free = out and not any(
            "promised_pickup_s" in way or "answer" in way for way in (out, request)
        )
        if out and is_free and out["status"] != request["status"]:
            yield _ANSWER, out["id"], "they are taken only one way"
        if request.get("cause") not in (None, "declined", "other_way", "place"):
            yield from _reason(request, checker, idle if _is_single(request, plan) else set())
    yield from _totals(plan, sound, checker)


def _is_single(request: RequestReport, plan: FleetReport) -> bool:
    """Whether serving it would break no tie and cost no profit."""
    has_return = any(each.get("return_of") == request["id"] for each in plan["requests"])
    return not (has_return or "return_of" in request or "sale" in plan)


def _answer(request: RequestReport, stops: list[tuple[str, int]]) -> Iterator[Fault]:
    who = request["id"]
    if request["status"] == "left_out":
        if stops:
            yield _ANSWER, who, f"it is said to be left out, but is in {stops[0][0]}"
        elif not request.get("reason"):
            yield _ANSWER, who, "it is left out with no reason"
        elif "promised_pickup_s" in request:
            yield _PROMISE, who, "it was promised a time, and is left out"
        return
    vehicle = request.get("vehicle")
    if len(stops) != 2:
        yield _ANSWER, who, f"it is said to be served, but has {len(stops)} stops"
    elif stops != [(vehicle, request.get("pickup_s")), (vehicle, request.get("dropoff_s"))]:
        yield FIGURE, who, "its vehicle or its times are not those of its stops"
    if stops and (moved_s := stops[0][1] - request.get("promised_pickup_s", stops[0][1])):
        side = "after" if moved_s > 0 else "before"
        yield _PROMISE, who, f"they are picked up {abs(moved_s)} s {side} the promised time"


def _reason(request: RequestReport, checker: RunChecker, idle: set[str]) -> Iterator[Fault]:
    """A reason is false if a vehicle that it rules out could plainly serve the request alone."""
    able = [
        own for own, vehicle in checker.vehicles.items() if checker.could_serve(vehicle, request)
    ]
    if able and request["cause"] != "busy" and "promised_pickup_s" not in request:
        yield _ANSWER, request["id"], f"its reason is not true, as {able[0]} could serve it alone"
    elif (free := sorted(idle.intersection(able))) and "promised_pickup_s" not in request:
        yield (
            _ANSWER,
            request["id"],
            f"it is left out, though {free[0]} is unused and could serve it",
        )


def _totals(plan: FleetReport, cars: list[RunReport], checker: RunChecker) -> Iterator[Fault]:
    served = [request for request in plan["requests"] if request["status"] == "served"]
    true: dict[str, float] = {
        "requests": len(plan["requests"]),
        "served": len(served),
        "vehicles": len(plan["cars"]),
        "passengers": sum(request["passengers"] for request in served),
    }
    if len(cars) == len(plan["cars"]):
        true |= {
            "vehicle_km": fsum(car["km"] for car in cars),
            "solo_km": fsum(request["solo_km"] or 0 for request in served),
            "empty_km": checker.empty_km,
            "duty_s": sum(car["stops"][-1]["time_s"] - car["stops"][0]["time_s"] for car in cars),
        }
    stated: dict[str, Any] = dict(plan["summary"])
    for name, figure in true.items():
        if abs(stated[name] - figure) > SLACK_KM * (1 + len(served)) * name.endswith("km"):
            yield FIGURE, None, f"the summary's {name} is {stated[name]}, not {figure:g}"
