"""Each person's handout, from their routes: the first choice, with the others in brief."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from ...model.documents.route_reports import RouteLegReport, RouteReport, RoutesReport
from ..handout import Handout, Journey
from ..plan.delays import times_note
from ..plan.directions import leg_stops
from ..plan.handouts import NO_JOURNEY, STRAIGHT_WALKS, gist, quoted, trip_title
from ..plan.names import Names
from ..sections import Section
from ..words import long_date
from .text import STREETS_CREDIT, VERBS, duration, names_of, route_directions


def route_handouts(report: RoutesReport) -> Iterator[Handout]:
    day, about_times = date.fromisoformat(report["date"]), times_note(report["settings"])
    return (_handout(route, day, about_times) for route in report["routes"])


def _handout(route: RouteReport, day: date, about_times: str) -> Handout:
    names, title = names_of(route), long_date(day)
    trip = trip_title(route["origin"], route["destination"], names)
    if not route["journeys"]:
        warnings = [NO_JOURNEY, quoted(route.get("reason", ""))]
        return Handout(id=route["id"], title=title, warnings=warnings)
    legs = route["journeys"][0]["legs"]
    journey = Journey(
        key=f"{route['origin']['id']} to {route['destination']['id']}",
        day=day,
        title=trip,
        stops=leg_stops(legs, names, partial(route_directions, in_full=True)),
        summary=gist(legs, names, partial(_by_road, names)),
    )
    others = [
        f"{duration(each['duration_s'])}: {gist(each['legs'], names, partial(_by_road, names))}"
        for each in route["journeys"][1:]
    ]
    notes = {
        about_times: any(leg["trip"] for leg in legs),
        STRAIGHT_WALKS: any("straight" in leg for leg in legs),
        STREETS_CREDIT: any("streets" in leg for leg in legs),
    }
    return Handout(
        id=route["id"],
        title=title,
        journeys=[journey],
        sections=[Section(title="Other ways", lines=others)] if others else [],
        notes=[note for note, applies in notes.items() if applies],
    )


def _by_road(names: Names, leg: RouteLegReport) -> str | None:
    if leg["mode"] == "walk" or leg["mode"] not in VERBS:
        return None
    return f"{VERBS[leg['mode']]} to {names(leg['to']['name'])}, from {leg['departs'][11:16]}."
