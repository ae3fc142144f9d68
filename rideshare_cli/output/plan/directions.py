"""Legs as steps that a traveller can follow, for any kind of plan."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple, TypeVar, cast

from ...model.documents.reports import (
    Company,
    FallbackReport,
    LegReport,
    NextRide,
    PlaceReport,
)
from ..handout import Stop
from ..words import listing, minutes, seconds_between
from .names import Names

_INDENT = " " * 13

Leg = TypeVar("Leg", bound=LegReport)


class Step(NamedTuple):
    time: str
    place: str
    directions: list[str]  # onward


def step_lines(own: Sequence[Step]) -> Iterator[str]:
    for time, place, onward in own:
        yield f"    {time}  {place}"
        yield from (_INDENT + line for line in onward)


def leg_steps(
    legs: Sequence[Leg], day: date, names: Names, describe: Callable[[Leg, Names], Iterable[str]]
) -> list[Step]:
    return as_steps(leg_stops(legs, names, describe), day)


def leg_stops(
    legs: Sequence[Leg],
    names: Names,
    describe: Callable[[Leg, Names], Iterable[str]],
    stop_at: Callable[[datetime, PlaceReport], Stop] | None = None,
) -> list[Stop]:
    """One leg's end is the next one's start, unless there is a wait between them."""
    stop_at = stop_at or (lambda time, place: Stop(time, names.platform(place)))
    stops: list[Stop] = []
    for before, leg in zip([None, *legs], legs, strict=False):
        start = stop_at(datetime.fromisoformat(leg["departs"]), leg["from"])
        end = stop_at(datetime.fromisoformat(leg["arrives"]), leg["to"])
        if (
            before
            and before["arrives"][:16] == leg["departs"][:16]
            and stops[-1].place == start.place
        ):
            stops.pop()
        elif before and not leg.get("stay_aboard"):
            what = "Wait" if before["trip"] is None else "Change"
            pause = f"{what}, {_between(before['arrives'], leg['departs'])}"
            stops[-1] = stops[-1]._replace(directions=[pause])
        onward = list(describe(leg, names))
        stops += [start._replace(directions=onward, on_foot=leg["mode"] == "walk"), end]
    return stops


def _between(start: str, end: str) -> str:
    return minutes(seconds_between(start, end))


def vehicle_name(mode: str) -> str:
    return "Train" if mode == "rail" else mode.capitalize()


def directions(leg: LegReport, names: Names) -> Iterator[str]:
    if leg["mode"] == "walk":
        far = f" ({leg['distance_m']:,} m)" if "distance_m" in leg else ""
        yield f"Walk, {_between(leg['departs'], leg['arrives'])}{far}"
        return
    vehicle = vehicle_name(leg["mode"])
    if leg["trip"] is None:
        yield f"{vehicle}, about {_between(leg['departs'], leg['arrives'])}, fare not counted"
        return
    if leg.get("stay_aboard"):
        vehicle = f"Stay aboard. This {vehicle.lower()} goes on as"
    number = leg.get("number", "")
    service = f"{leg['line']} {number}" if number not in (leg["line"] or "") else leg["line"]
    yield f"{vehicle}: {service}, towards {names(leg.get('headsign', ''))}"
    if (due := leg.get("due")) and due[:16] != leg["departs"][:16]:
        yield f"running late: it was due at {due[11:16]}"
    yield from _companions(leg, names)
    yield from map(names.within, leg.get("notes", ()))
    if "if_missed" in leg:
        yield _if_missed(leg["if_missed"], names)


def service_name(leg: LegReport | NextRide) -> str:
    """A bus is known by its number, and a train by its time."""
    line = f" {leg['line']}" * (leg["mode"] != "rail" and 0 < len(leg["line"] or "") <= 6)
    time = f"{leg['departs'][11:16]} " * (leg["trip"] is not None)
    return f"{time}{vehicle_name(leg['mode']).lower()}{line}"


def _if_missed(fallback: FallbackReport, names: Names) -> str:
    if not (arrives := fallback["arrives"]):
        return "If you miss it, no later service gets you there that day."
    rides: list[tuple[str, str]] = []
    for ride in fallback["rides"]:
        boarded = f"the {service_name(ride)} from {names.platform(ride['from'])}"
        rides.append((rides.pop()[0] if "stay_aboard" in ride else boarded, ride["to"]["name"]))
    way = ", then ".join(f"{boarded} to {names(end)}" for boarded, end in rides)
    return f"If you miss it, {f'take {way}' if way else 'walk'}. You arrive at {arrives[11:16]}."


def _companions(leg: LegReport, names: Names) -> Iterator[str]:
    """Where each joins and leaves, with those who do the same on one line."""
    together = defaultdict(list)
    for who in dict.fromkeys(who for company in leg["with"] for who in company["ids"]):
        spans: list[tuple[Company, Company]] = []
        for company in (each for each in leg["with"] if who in each["ids"]):
            first = spans.pop()[0] if spans and spans[-1][1]["to"] == company["from"] else company
            spans.append((first, company))
        for first, last in spans:
            joins = f" from {names(first['from_name'])}" * (first["from"] != leg["from"]["id"])
            parts = f" as far as {names(last['to_name'])}" * (last["to"] != leg["to"]["id"])
            together[joins + parts].append(who)
    return (f"with {listing(ids)}{stretch}" for stretch, ids in together.items())


def as_steps(stops: Iterable[Stop], day: date) -> list[Step]:
    moments = ((cast(datetime, stop.time), stop) for stop in stops)
    return [
        Step(f"{at:%H:%M}", stop.place + f", on {at:%A}" * (at.date() != day), [*stop.directions])
        for at, stop in moments
    ]
