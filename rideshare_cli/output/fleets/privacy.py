"""A fleet's plan with nobody's home in it, by the rule for cars."""

from copy import deepcopy
from itertools import pairwise
from typing import Any, cast

import polyline

from ...model.documents.car_reports import CarPlanReport
from ...model.documents.fleet_reports import FleetReport
from ..cars import privacy
from .steps import drive_shapes

_ENDS = ("origin", "destination")
_DEPOT = ""  # stands for the person at a run's start and end, and has no home


def without_homes(plan: FleetReport) -> FleetReport:
    """Each drive is hidden as a car of its own, so that it can still be drawn apart."""
    plan = deepcopy(plan)
    returns = {request.get("return_of") for request in plan["requests"]}
    people: list[dict[str, Any]] = []
    for request in cast(list[dict[str, Any]], plan["requests"]):
        ends = _ends(request)
        person = {end: request[own] for end, own in ends.items()} | {"id": request["id"]}
        person |= {f"{end}_name": request.pop(f"{own}_name", "") for end, own in ends.items()}
        people.append(
            person | ({"back": {}} if "return_of" in request or request["id"] in returns else {})
        )
    drives = [
        {"stops": [_as_member(stop) for stop in ends], "shape": polyline.encode(points)}
        for car in plan["cars"]
        for ends, points in zip(pairwise(car["stops"]), drive_shapes(car), strict=True)
    ]
    nowhere = {"id": _DEPOT, "origin": {"lat": 89.0, "lon": 0.0}, "destination": None}
    as_cars = {"people": [*people, nowhere], "cars": drives, "settings": plan["settings"]}
    hidden = privacy.without_homes(cast(CarPlanReport, as_cars))
    for request, shown in zip(
        cast(list[dict[str, Any]], plan["requests"]), hidden["people"], strict=False
    ):
        for end, own in _ends(request).items():
            request[own] = shown.get(end)
            request[f"{own}_name"] = shown.get(f"{end}_name", "")
    hidden_drives = iter(hidden["cars"])
    for car in plan["cars"]:
        points: list[tuple[float, float]] = []
        for place, drive in enumerate(car["drives"]):
            shown_drive = next(hidden_drives)
            own_points = polyline.decode(shown_drive["shape"])
            points, drive["points"] = points + own_points, len(own_points)
            if place:
                car["stops"][place] = shown_drive["stops"][0]
        car["shape"] = polyline.encode(points)
    return plan


def _ends(request: dict[str, Any]) -> dict[str, str]:
    """The home of a return is its destination."""
    return dict(zip(_ENDS, _ENDS[::-1] if "return_of" in request else _ENDS, strict=True))


def _as_member(stop: Any) -> dict[str, Any]:
    return dict(stop) | ({"person": _DEPOT} if stop["action"] in ("start", "end") else {})
