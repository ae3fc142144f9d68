"""Checks an event's plan, both ways, with none of the planner's searches or rules."""

from collections import Counter
from collections.abc import Callable, Iterator
from math import fsum

from ..model.documents.reports import Breach, VerifyReport
from .event_alone import AloneChecker
from .event_cars import car_faults
from .event_ground import FIGURE, Fault, Going, Ground, goings
from .event_money import MoneyChecker
from .event_ways import WayChecker

_ANSWER, _TOLD, _TOGETHER = "A way or a reason", "Told of no way home", "Companions together"


def check_event(ground: Ground, progress: Callable[[int, int], None]) -> VerifyReport:
    breaches: list[Breach] = [
        {"promise": int(name != FIGURE), "name": name, "traveller": who, "what": what}
        for name, who, what in _faults(ground, progress)
    ]
    is_short = ground.plan["summary"]["stranded"] > 0
    unchecked = ["whether rearranging several cars could strand fewer"] * is_short
    return {"checked": len(ground.plan["people"]), "unchecked": unchecked, "breaches": breaches}


def _faults(ground: Ground, progress: Callable[[int, int], None]) -> Iterator[Fault]:
    plan, ways, alone = ground.plan, WayChecker(ground), AloneChecker(ground)
    for who, times in Counter(guest["id"] for guest in plan["people"]).items():
        if times > 1:
            yield FIGURE, who, f"{times} guests have this id"
    for done, going in enumerate(everyone := list(goings(plan))):
        progress(done, len(everyone))
        who, way = going.guest["id"], going.way
        is_explained = way.get("reason") and way.get("remedy")
        if (way["status"] == "planned") != bool(way["legs"]) or not (way["legs"] or is_explained):
            yield _ANSWER, who, f"the way {going.direction} has neither legs nor a reason"
        elif way["legs"] and not going.event:
            yield _ANSWER, who, f"the way {going.direction} has no time to keep"
        elif going.event:
            yield from ways.faults(going) if way["legs"] else ()
            yield from alone.faults(going)
            yield from _company(ground, going)
    for who, guest in ground.people.items():
        back = guest["back"]
        if guest["out"]["legs"] and back and not back["legs"] and not guest.get("warning"):
            yield _TOLD, who, "they are taken there with no way home, and no warning"
    yield from car_faults(ground)
    yield from MoneyChecker(ground, ways.hops).faults()
    yield from _summary(ground)


def _company(ground: Ground, going: Going) -> Iterator[Fault]:
    """They come or go in one vehicle, or the plan says that they do not."""
    vehicles = set()
    for who in (going.guest["id"], *going.guest["companions"]):
        if way := ground.people[who][going.direction]:
            legs = [leg for leg in way["legs"] if leg["trip"] or "car" in leg]
            nearest = legs[-1:] if going.direction == "out" else legs[:1]
            own = [(leg.get("car"), leg["trip"], leg.get("run_starts")) for leg in nearest]
            vehicles.add((bool(way["legs"]), *own))
    if going.way["legs"] and len(vehicles) > 1 and not going.way.get("apart"):
        yield _TOGETHER, going.guest["id"], f"they are apart on the way {going.direction}, unsaid"


def _summary(ground: Ground) -> Iterator[Fault]:
    plan, summary = ground.plan, ground.plan["summary"]
    km = fsum(car["km"] for car in plan["cars"])
    figures = {
        "people": (len(plan["people"]), 0),
        "heads": (sum(guest["passengers"] for guest in plan["people"]), 0),
        "stranded": (len({each.guest["id"] for each in goings(plan) if not each.way["legs"]}), 0),
        "cars": (len({car["driver"] for car in plan["cars"] if car["driver"] is not None}), 0),
        "taxis": (sum(car["driver"] is None for car in plan["cars"]), 0),
        "vehicle_km": (km, 0.002),
        "co2_kg": (km * ground.settings["co2"] / 1000, 0.06),
        "fares": (fsum(ticket["price"] for ticket in plan["tickets"]), 0.002),
        "car_cost": (fsum(car["cost"] for car in plan["cars"] if car["mode"] == "car"), 0.002),
        "taxi_cost": (fsum(car["cost"] for car in plan["cars"] if car["mode"] == "taxi"), 0.002),
    }
    for name, (value, slack) in figures.items():
        if abs((given := summary[name]) - value) > slack:  # type: ignore[literal-required]
            yield FIGURE, None, f"the summary's {name} is {given}, but comes to {value:g}"
