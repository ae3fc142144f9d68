"""An event's plan with nobody's home in it, for a page that may be passed around."""

import json
import re
from collections.abc import Sequence

import numpy as np

from ...model.documents.event_reports import EventReport, GuestReport
from ...model.documents.reports import PlaceReport
from ...model.people.cars import Point
from ...model.travel import apart_m, as_points, in_space
from ..cars.privacy import NEAR_M, hidden_shape, stand_in
from .guests import position_of, ways

_PUBLIC = (None, "station", "stop", "town")  # kinds of place that are nobody's door
_NEAR_HOME = "Near home"


def without_homes(original: EventReport) -> EventReport:
    """Each home, and any kerb by it, is moved to a point of a coarse grid, and loses its name."""
    # Not by deepcopy, as one place may stand in many fields.
    report: EventReport = json.loads(json.dumps(original))
    homes = {guest["id"]: _home(guest) for guest in report["people"]}
    _strike_out(report)
    venue, cars = report["event"]["venue"], {car["id"]: car for car in report["cars"]}
    doors = {
        car["id"]: [home for who in (car["driver"], *car["riders"]) if who and (home := homes[who])]
        for car in report["cars"]
    }
    for car in cars.values():
        car["shape"] = _shape(car["shape"], doors[car["id"]])
        for stop in car["stops"]:
            if stop["place"] != venue and _hide(stop["place"], doors[car["id"]]):
                stop.pop("street", None)
    for guest in report["people"]:
        own = [home] if (home := homes[guest["id"]]) else []
        for leg in (leg for _, way in ways(guest) for leg in way["legs"] if leg["trip"] is None):
            near = doors[leg["car"]] if "car" in leg else own
            moved = [_hide(end, near) for end in (leg["from"], leg["to"]) if end != venue]
            leg["shape"] = _shape(leg.get("shape", ""), near)
            if any(moved) and leg["mode"] == "walk":
                leg.pop("distance_m", None)
        _hide(guest["home"], own)
    return report


def _home(guest: GuestReport) -> Point | None:
    position = position_of(guest["home"])
    return Point(*position) if position and guest["home"].get("kind") not in _PUBLIC else None


def _hide(place: PlaceReport, homes: Sequence[Point]) -> bool:
    if not homes or place.get("kind") in _PUBLIC or not (position := position_of(place)):
        return False
    metres = apart_m(in_space(as_points(homes)), in_space(as_points(position)))
    if metres.min() > NEAR_M:
        return False
    lat, lon = stand_in(homes[int(np.argmin(metres))])
    place.pop("indicator", None)
    place.update({"id": "", "name": _NEAR_HOME, "kind": "place", "lat": lat, "lon": lon})
    return True


def _shape(shape: str, homes: Sequence[Point]) -> str:
    return hidden_shape(shape, list(map(stand_in, homes)))[0] if shape and homes else shape


def _strike_out(report: EventReport) -> None:
    """A sentence may name a home too."""
    for guest in (each for each in report["people"] if _home(each)):
        name = re.compile(re.escape(guest["home"]["name"]))
        for _, way in ways(guest):
            for field in ("reason", "remedy"):
                if field in way:
                    way[field] = name.sub("their home", way[field])
