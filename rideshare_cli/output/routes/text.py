"""Routes as text that a traveller can follow."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from functools import partial
from typing import Any

from ...model.documents.route_reports import (
    JourneyReport,
    RouteLegReport,
    RouteReport,
    RoutesReport,
    StretchReport,
)
from ..plan.delays import allowed_for
from ..plan.directions import Step, directions, leg_steps, step_lines
from ..plan.names import Names
from ..words import count, listing, long_date, minutes

STREETS_CREDIT = "Streets © OpenStreetMap contributors."
VERBS = {
    "walk": "Walk",
    "bicycle": "Cycle",
    "shared_bicycle": "Ride a shared bicycle",
    "car": "Drive",
    "taxi": "Take a taxi",
}
_BEST = {
    "time": "quickest",
    "distance": "shortest",
    "comfort": "most comfortable",
    "climb": "flattest",
    "walking": "least walking",
    "changes": "fewest changes",
}
_UNNAMED = {
    "road": "an unnamed road",
    "path": "a path",
    "steps": "steps",
    "roundabout": "the roundabout",
    "slip road": "a slip road",
    "ferry": "the ferry",
}
_TURNS = {"left": "Left onto", "right": "Right onto", "straight": "On to", "back": "Turn round on"}
_ALL_SHOWN_UP_TO, _SHOWN_OF_MANY = 10, 5
_MAIN_STREETS = 3  # named, of a journey that is not shown in full
_IN_SIGHT_M = 50  # so short a leg needs no directions


def route_lines(report: RoutesReport, *, brief: bool) -> Iterator[str]:
    day, routes = date.fromisoformat(report["date"]), report["routes"]
    shown = routes[:_SHOWN_OF_MANY] if brief and len(routes) > _ALL_SHOWN_UP_TO else routes
    if len(routes) > 1:
        lost = sum(not route["journeys"] for route in routes)
        stranded = f", {lost:,} with no journey" * bool(lost)
        yield f"{long_date(day)}: {count(len(routes), 'trip')}{stranded}."
    for route in shown:
        names = names_of(route)
        yield from ("", f"{route['id']}: {heading(route, names)}") if len(routes) > 1 else (
            f"{heading(route, names)} on {long_date(day)}",
        )  # fmt: skip
        yield from [f"  {route['reason']}"] if "reason" in route else []
        for number, journey in enumerate(route["journeys"], start=1):
            yield from ("", f"  {number}. {headline(journey)}")
            in_full = not brief or (number == 1 and len(routes) == 1)
            yield from step_lines(steps(journey, day, names, in_full=in_full))
    if left_out := len(routes) - len(shown):
        yield ""
        yield f"{count(left_out, 'more trip')} not shown. For all, add --full or --output FILE."
    if own := notes(report):
        yield from ("", *own)


def names_of(route: RouteReport) -> Names:
    legs = [leg for journey in route["journeys"] for leg in journey["legs"]]
    as_plan: Any = {"travellers": [{**route, "legs": legs}]}
    return Names(as_plan)


def heading(route: RouteReport, names: Names) -> str:
    wish = (
        f"leaving at {route['depart'][11:16]}"
        if route["depart"]
        else f"arriving by {(route['arrive'] or '')[11:16]}"
    )
    return f"{names(route['origin']['name'])} to {names(route['destination']['name'])}, {wish}"


def headline(journey: JourneyReport) -> str:
    return f"{journey['departs'][11:16]} to {journey['arrives'][11:16]}, {verdict(journey)}"


def verdict(journey: JourneyReport) -> str:
    legs, facts = (
        journey["legs"],
        [duration(journey["duration_s"]), distance(journey["distance_m"])],
    )
    if len(legs) > 1:
        facts += [count(journey["changes"], "change")] * bool(journey["changes"])
        facts += [f"{distance(journey['walk_m'])} on foot"] * bool(journey["walk_m"])
    if cycled := [leg for leg in legs if "discomfort" in leg]:
        if any("heights_m" in leg for leg in cycled):
            facts.append(f"{journey['climb_m']:,} m of climb")
        rate = journey["discomfort"] / max(sum(leg["distance_m"] for leg in cycled), 1)
        facts.append(f"discomfort {rate:.1f}")
    best = [_BEST[each] for each in journey["best_for"] if each in _BEST]
    return ", ".join(facts) + (f": {listing(best)}" if best else "")


def means(journey: JourneyReport) -> str:
    """Its vehicles in a few words."""
    named = [
        leg["mode"].replace("_", " ") + f" {leg['line']}" * bool(leg["line"])
        for leg in journey["legs"]
        if leg["mode"] != "walk"
    ]
    return ", ".join(named) or "on foot"


def steps(journey: JourneyReport, day: date, names: Names, *, in_full: bool = True) -> list[Step]:
    return leg_steps(journey["legs"], day, names, partial(route_directions, in_full=in_full))


def notes(report: RoutesReport) -> list[str]:
    legs = [leg for route in report["routes"] for each in route["journeys"] for leg in each["legs"]]
    said = {
        "Discomfort is 1 on a quiet street, 0.2 on a cycleway and 10 on a primary road.": any(
            "discomfort" in leg for leg in legs
        ),
        "Hills are not counted, as no heights are known. Import a .hgt tile or a GeoTIFF.": any(
            "discomfort" in leg and "heights_m" not in leg for leg in legs
        ),
        "Walks are straight lines, as the store has no map. Import an OpenStreetMap extract.": any(
            "straight" in leg for leg in legs if not report["settings"]["map"]
        ),
        "Straight walks are beyond the streets of the map, and may really be longer.": any(
            "straight" in leg for leg in legs if report["settings"]["map"]
        ),
        STREETS_CREDIT: any("streets" in leg for leg in legs),
    }
    return [*allowed_for(report["settings"]), *(text for text, applies in said.items() if applies)]


def distance(metres: int) -> str:
    if metres >= 995:
        return f"{metres / 1000:,.1f} km"
    return f"{round(metres, -1) if metres > 50 else metres} m"


def duration(seconds: float) -> str:
    return minutes(max(round(seconds), 60))


def route_directions(leg: RouteLegReport, names: Names, *, in_full: bool) -> Iterator[str]:
    if "streets" not in leg and "straight" not in leg:
        yield from directions(leg, names)
        return
    start, end = (datetime.fromisoformat(time) for time in (leg["departs"], leg["arrives"]))
    facts = [
        f"{VERBS[leg['mode']]} {distance(leg['distance_m'])}"
        + " in a straight line" * ("straight" in leg),
        duration((end - start).total_seconds()),
        *leg.get("notes", ()),
    ]
    streets = leg.get("streets", []) if leg["distance_m"] > _IN_SIGHT_M else []
    if not in_full:
        lengths_m = Counter[str]()
        for stretch in (each for each in streets if each["street"]):
            lengths_m[stretch["street"]] += stretch["distance_m"]
        longest = dict(lengths_m.most_common(_MAIN_STREETS))
        facts += (
            [f"by {listing([name for name in lengths_m if name in longest])}"] if longest else []
        )
    yield ", ".join(facts)
    yield from (f"  {_stretch(stretch)}" for stretch in streets if in_full)


def _stretch(stretch: StretchReport) -> str:
    kind, street = stretch["kind"], stretch["street"]
    name = street or _UNNAMED.get(kind, "a way")
    remarks = [distance(stretch["distance_m"])]
    remarks += [kind] * (bool(street) and kind in ("steps", "ferry", "roundabout"))
    remarks += ["pushing"] * ("pushed" in stretch)
    turn = _TURNS.get(stretch["turn"], f"{stretch['turn'].capitalize()} on")
    return ", ".join([f"{turn} {name}", *remarks])
