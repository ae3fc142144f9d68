"""Each traveller's handout, from a plan on public transport."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from ...model.documents.reports import LegReport, PlaceReport, PlanReport, TravellerReport, saves
from ..handout import Handout, Journey
from ..words import amount, listing, long_date
from .delays import allowed_for, times_note
from .directions import Leg, directions, leg_stops, service_name
from .names import Names
from .text import tickets

NO_JOURNEY = "No journey was found for you."
_OPTIONS = re.compile(r": (?:--|their max_)[^:]*?\.(?= [A-Z]|$)")
STRAIGHT_WALKS = "Walks are measured in straight lines, so allow a little longer."


def plan_handouts(plan: PlanReport) -> Iterator[Handout]:
    day, names = date.fromisoformat(plan["date"]), Names(plan)
    for traveller in plan["travellers"]:
        yield _handout(traveller, day, names, plan["settings"])


def gist(legs: Sequence[Leg], names: Names, by_road: Callable[[Leg], str | None]) -> str:
    """A journey in two or three sentences. `by_road` words any leg that has no timetable."""
    if not legs:
        return "You are already there."
    said = []
    for place, leg in enumerate(legs):
        if words := by_road(leg):
            said.append(words)
        elif leg["mode"] != "walk" and not leg.get("stay_aboard"):
            while legs[place + 1 :] and legs[place + 1].get("stay_aboard"):
                place += 1
            start, end = names.platform(leg["from"]), names(legs[place]["to"]["name"])
            verb = "Then" if said and said[-1].startswith(("Take the", "Then the")) else "Take"
            said.append(f"{verb} the {service_name(leg)} from {start} to {end}.")
    if legs[0]["mode"] == "walk":
        said.insert(0, f"Set out on foot at {legs[0]['departs'][11:16]}.")
    return " ".join([*said, f"You arrive at {legs[-1]['arrives'][11:16]}."])


def quoted(*sentences: str) -> str:
    """A reason is written for the organiser, and the options in it mean nothing to others."""
    said = " ".join(_OPTIONS.sub(".", sentence) for sentence in sentences if sentence)
    return f"The plan says: “{said}”" * bool(said)


def trip_title(start: PlaceReport, end: PlaceReport, names: Names) -> str:
    """A bare position would tell them nothing."""
    first, last = (None if e.get("kind") == "position" else names(e["name"]) for e in (start, end))
    if first and last:
        return f"{first} to {last}"
    return f"Journey to {last}" if last else f"Journey from {first}" if first else "Your journey"


def fares_source(settings: Mapping[str, Any]) -> list[str]:
    """It goes beside the prices, which may be only an illustration."""
    model = settings.get("fare_model") or {}
    described = model.get("description", "").rstrip(". ")
    return [f"About these fares: {described}."] if described else []


def _handout(
    traveller: TravellerReport, day: date, names: Names, settings: Mapping[str, Any]
) -> Handout:
    who, legs, title = traveller["id"], traveller["legs"], long_date(day)
    start, end = traveller["origin"], traveller["destination"]
    trip = trip_title(start, end, names)
    if "skipped" in traveller:  # whose reason is about the organiser's file
        return Handout(id=who, title=title, warnings=["Your trip could not be read or planned."])
    if traveller["status"] == "no_journey":
        why = quoted(names.within(traveller.get("reason", "")))
        return Handout(id=who, title=title, warnings=[NO_JOURNEY, why])
    journey = Journey(
        key=f"{start['id']} to {end['id']}",  # as their way home may be in another plan
        day=day,
        title=trip,
        stops=leg_stops(legs, names, directions),
        summary=" ".join([gist(legs, names, lambda _: None), *_meetings(legs, names)]),
    )
    payments = _payments(traveller, settings["currency"], names)
    is_rough = any(leg["mode"] == "walk" and "distance_m" not in leg for leg in legs)
    return Handout(
        id=who,
        title=title,
        warnings=_apart(traveller),
        journeys=[journey],
        payments=payments and [*payments, *fares_source(settings)],
        notes=[times_note(settings), *allowed_for(settings), *[STRAIGHT_WALKS] * is_rough],
    )


def _meetings(legs: Sequence[LegReport], names: Names) -> list[str]:
    met: set[str] = set()
    places = []
    for company in (company for leg in legs for company in leg["with"]):
        if new := [who for who in company["ids"] if who not in met]:
            places.append(f"{listing(new)} at {names(company['from_name'])}")
        met.update(new)
    return [f"You meet {listing(places)}."] if places else []


def _apart(traveller: TravellerReport) -> list[str]:
    """Not the plan's reason, which may tell of a companion's needs."""
    met = {who for leg in traveller["legs"] for each in leg["with"] for who in each["ids"]}
    others = [who for who in traveller.get("joined_to", ()) if who not in met]
    return [f"You could not be put with {listing(others)}."] if others else []


def _payments(traveller: TravellerReport, currency: str, names: Names) -> list[str]:
    cost, solo = traveller["cost"], traveller["solo"]
    if currency == "min" or cost == 0:  # the paper's fares are minutes, which nobody pays
        return []
    own = tickets(traveller, currency, names)
    if cost is None:
        return [*own, "The timetable gives no price for your journey."]
    total = f"You pay {amount(cost, currency)}{' in all' * (len(own) > 1)}"
    if saves(traveller) and solo and solo["cost"]:
        return [*own, f"{total}. Alone it would be {amount(solo['cost'], currency)}."]
    return own if len(own) == 1 else [*own, f"{total}."]
