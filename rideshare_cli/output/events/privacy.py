"""An event's plan with nobody's home in it, for a page that may be passed around."""

import json
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...model.documents.event_reports import EventReport, GuestReport
from ...model.documents.reports import PlaceReport
from ...model.people.cars import Point
from ...model.travel import apart_m, as_points, in_space
from ..cars.privacy import NEAR_M, hidden_shape, stand_in
from ..words import count
from .guests import ROUGH, is_same, position_of, ways

_QUOTATION = re.compile("(?:^| )['\"]")
_PUBLIC = (None, "station", "stop", "town")  # kinds of place that are nobody's door


def without_homes(original: EventReport) -> EventReport:
    """Each home, and any kerb by it, is moved to a point of a coarse grid, and loses its name."""
    # Not by deepcopy, as one place may stand in many fields.
    report: EventReport = json.loads(json.dumps(original))
    homes = {guest["id"]: _home(guest) for guest in report["people"]}
    _strike_out(report)
    hide = partial(_hide, numbers={})
    venue, cars = report["event"]["venue"], {car["id"]: car for car in report["cars"]}
    doors = {
        car["id"]: [home for who in (car["driver"], *car["riders"]) if who and (home := homes[who])]
        for car in report["cars"]
    }
    for car in cars.values():
        car["shape"] = _shape(car["shape"], doors[car["id"]])
        for stop in car["stops"]:
            if stop["place"] != venue and hide(stop["place"], doors[car["id"]]):
                stop.pop("street", None)
    for guest in report["people"]:
        own = [home] if (home := homes[guest["id"]]) else []
        for leg in (leg for _, way in ways(guest) for leg in way["legs"] if leg["trip"] is None):
            near = doors[leg["car"]] if "car" in leg else own
            for end in (leg["from"], leg["to"]):
                if own and is_same(end, guest["home"]):
                    end.update(guest["home"])
            moved = [hide(end, near) for end in (leg["from"], leg["to"]) if end != venue]
            leg["shape"] = _shape(leg.get("shape", ""), near)
            for company in leg["with"]:
                company.update({"from": "", "to": "", "from_name": "", "to_name": ""})
            if any(moved) and leg["mode"] == "walk":
                leg.pop("distance_m", None)
        hide(guest["home"], own)
    return report


def _home(guest: GuestReport) -> Point | None:
    position = position_of(guest["home"])
    return Point(*position) if position and guest["home"].get("kind") not in _PUBLIC else None


def _hide(place: PlaceReport, homes: Sequence[Point], numbers: dict[str, int]) -> bool:
    if not homes or place.get("kind") in _PUBLIC or not (position := position_of(place)):
        return False
    metres = apart_m(in_space(as_points(homes)), in_space(as_points(position)))
    if metres.min() > NEAR_M:
        return False
    lat, lon = stand_in(homes[int(np.argmin(metres))])
    place.pop("indicator", None)
    name = "Near a guest’s home" if place.get("kind") == "kerb" else "A guest’s home"
    # Neighbours share a stand-in, and only their number then tells their doors apart.
    door = str(numbers.setdefault(place["id"], len(numbers)))
    place.update({"id": door, "name": name, "kind": ROUGH, "lat": lat, "lon": lon})
    return True


def _shape(shape: str, homes: Sequence[Point]) -> str:
    return hidden_shape(shape, list(map(stand_in, homes)))[0] if shape and homes else shape


def _strike_out(report: EventReport) -> None:
    """A sentence may name a home too, even one that was not found, or tell of someone's needs."""
    private = [
        each["home"] for each in report["people"] if _home(each) or each["home"]["lat"] is None
    ]
    names = sorted({home["name"] for home in private} - {""}, key=len, reverse=True)
    pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, names)) or '(?!)'})(?!\w)")
    struck = partial(pattern.sub, "their home")
    plain = [struck(note) for note in report["notes"] if not _QUOTATION.search(note)]
    if withheld := len(report["notes"]) - len(plain):
        plain.append(f"The workbook also has {count(withheld, 'note')} quoting guests' answers.")
    report["notes"] = plain
    for each in report.get("tell", ()):
        each["what"] = list(map(struck, each["what"]))
    for way in (way for guest in report["people"] for _, way in ways(guest)):
        for field in ("reason", "remedy"):
            if field in way:
                way[field] = struck(way[field])
