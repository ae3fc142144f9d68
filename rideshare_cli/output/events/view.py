"""An event's plan, as its organiser's page shows it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, time

import polyline

from ...model.documents.event_reports import Direction, EventLegReport, EventReport, GuestReport
from ...model.documents.reports import PlaceReport
from ...model.streets.graph import Access, Streets
from ..cars.handouts import ROUGH_DRIVES
from ..plan.data import leg_points
from ..plan.delays import times_note
from ..plan.directions import as_steps, vehicle_name
from ..routes.text import STREETS_CREDIT
from ..sections import Section
from ..view import Bar, Person, View, street_lines
from ..words import listing, long_date, minutes, seconds_between, some_of
from . import sections
from .guests import ROUGH, WAYS, Guests, is_same, means_of, position_of, ways
from .handouts import occasion
from .privacy import without_homes

_Key = tuple[Direction, str, object]  # of a group: its way, and the field that its legs share
_HIDDEN = "Homes are not shown, so lines near them are only rough. To show them, add --homes."


def event_view(report: EventReport, streets: Streets | None, *, homes: bool = False) -> View:
    """Unless `homes` are asked for, it has nobody's. It never has their contact details."""
    report = report if homes else without_homes(report)
    guests = Guests(report)
    notes = {
        _HIDDEN: not homes,
        times_note(report["settings"]): bool(report["services"]),
        ROUGH_DRIVES: bool(report["cars"]),
        STREETS_CREDIT: report["settings"].get("travel") == "store",
    }
    view = View(
        title=occasion(report, guests),
        subtitle=_subtitle(report, guests),
        figures=_figures(report, guests),
        notes=[note for note, applies in notes.items() if applies],
        noun="trip",
        leading=[sections.stranded(report), *sections.to_tell(report)],
        sections=[
            *sections.cars(report, guests),
            *sections.taxis(report, guests),
            *sections.services(report, guests),
            *sections.tickets(report, guests),
            sections.costs(report, guests),
            *[Section(title="About the sheet", lines=report["notes"])] * bool(report["notes"]),
        ],
        network=street_lines(streets, Access.DRIVE) if streets else (),
        places=_places(report, guests),
        opens_wide=True,
    )
    _add_people(view, report, guests)
    return view


def _subtitle(report: EventReport, guests: Guests) -> str:
    event, venue = report["event"], guests.names(guests.venue["name"])
    is_told = guests.venue.get("kind") != "position" and venue != occasion(report, guests)
    leave = f", leave after {guests.time(end)}" if (end := event["leave_after"]) else ""
    times = f"arrive by {guests.time(event['arrive_by'])}{leave}"
    return " · ".join([*[venue] * is_told, long_date(guests.day), times])


def _figures(report: EventReport, guests: Guests) -> list[tuple[str, str]]:
    summary = report["summary"]
    heads = f", {summary['heads']:,} people in all" * (summary["heads"] > summary["people"])
    cost = summary["fares"] + summary["car_cost"] + summary["taxi_cost"]
    return [
        (f"{summary['people']:,}", "guest" + "s" * (summary["people"] != 1) + heads),
        (f"{summary['stranded']:,}", "stranded"),
        (f"{summary['cars']:,}", "car" + "s" * (summary["cars"] != 1)),
        (f"{summary['vehicle_km']:,.0f} km", "driven"),
        (f"{summary['co2_kg']:,.0f} kg", "of CO2 from that"),
        (f"{cost:,.0f}", f"{guests.currency} in all" if guests.currency else "total cost"),
    ]


def _add_people(view: View, report: EventReport, guests: Guests) -> None:
    """Each way is an entry, in a group with those in the same car or else on the same service."""
    zone = datetime.fromisoformat(report["event"]["arrive_by"]).tzinfo
    midnight = datetime.combine(guests.day, time(), zone).isoformat()
    members: dict[_Key, list[int]] = defaultdict(list)
    names: dict[_Key, str] = {}
    numbers: dict[_Key, int] = {}
    for guest in report["people"]:
        for direction, way in ways(guest):
            entry = _entry(view, guests, guest, direction, midnight)
            if way["legs"]:
                what, vehicle, name = _group(guests, guest, way["legs"])
                key = direction, what, vehicle
                names[key] = f"{name}, going {WAYS[direction].lower()}"
                entry["group"] = numbers.setdefault(key, len(numbers))
                members[key].append(len(view.people))
            view.people.append(entry)
    for key, own in members.items():
        events = _events(guests, key, [view.people[member]["id"] for member in own])
        timed = sorted((seconds_between(midnight, at), text) for at, text in events)
        view.groups.append({"name": names[key], "members": own, "events": timed})


def _events(guests: Guests, key: _Key, ids: list[str]) -> Iterator[tuple[str, str]]:
    """Who gets into the group's vehicle, and out of it."""
    direction, what, vehicle = key
    calls: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for who in ids if len(ids) > 1 else ():
        way = guests.people[who][direction]
        for leg in (leg for leg in (way["legs"] if way else ()) if leg.get(what) == vehicle):
            on, off = ("on", "off") if what == "trip" else ("in", "out")
            calls[leg["departs"], _where(guests, leg["from"]), on].append(who)
            calls[leg["arrives"], _where(guests, leg["to"]), off].append(who)
    for (at, place, way_of), own in calls.items():
        yield at, f"{some_of(own)} get{'s' * (len(own) == 1)} {way_of}{place}"


def _where(guests: Guests, place: PlaceReport) -> str:
    if place == guests.venue:
        return " at the venue"
    return f" at {guests.names(place['name'])}" * (place.get("kind") not in ("position", ROUGH))


def _group(
    guests: Guests, guest: GuestReport, legs: list[EventLegReport]
) -> tuple[str, object, str]:
    def rank(leg: EventLegReport) -> tuple[bool, int]:
        is_shared_car = "car" in leg and bool(guests.cars[leg["car"]]["riders"])
        return is_shared_car, seconds_between(leg["departs"], leg["arrives"]) * bool(leg["trip"])

    main = max(legs, key=rank)
    if rank(main)[0]:
        return "car", main["car"], f"{main['driver']}’s car" if "driver" in main else "A taxi"
    if main["trip"]:
        return "trip", main["trip"], f"{vehicle_name(main['mode'])} {main['line'] or ''}"
    return "alone", guest["id"], guest["id"]


def _entry(
    view: View, guests: Guests, guest: GuestReport, direction: Direction, midnight: str
) -> Person:
    way = guest[direction]
    assert way
    legs, trip = way["legs"], WAYS[direction]
    said = [way.get("reason"), sections.remedy_of(way)]
    if legs:
        trip += f", {guests.time(legs[0]['departs'])} to {guests.time(legs[-1]['arrives'])}"
        taken_s = seconds_between(legs[0]["departs"], legs[-1]["arrives"])
        alone = f", against {minutes(own['duration_s'])} alone" if (own := way["alone"]) else ""
        said.append(f"Takes {minutes(taken_s)}{alone}.")
    shapes = (polyline.encode(points) for points in map(leg_points, legs) if points)
    return {
        "id": guest["id"],
        "group": None,
        "trip": trip,
        "outcome": _outcome(guest, legs) or means_of(way).lower(),
        "verdict": " ".join(filter(None, said)) or f"{means_of(way)}.",
        "steps": as_steps(guests.stops(guest, direction), guests.day),
        "notes": [*filter(None, [way.get("apart")]), *_cost(guests, guest)],
        "point": None,
        "bars": [_bar(leg, midnight) for leg in legs],
        "paths": list(map(view.shape, shapes)),
    }


def _outcome(guest: GuestReport, legs: list[EventLegReport]) -> str:
    """In fewer words than their means, to fit beside their name."""
    modes = (
        "drives" if leg.get("driver") == guest["id"] else "lift" if "driver" in leg else leg["mode"]
        for leg in legs
        if leg["mode"] != "walk"
    )
    return ", ".join(dict.fromkeys(vehicle_name(mode).lower() for mode in modes))


def _cost(guests: Guests, guest: GuestReport) -> Iterator[str]:
    if guest["cost"]:
        directions = listing([WAYS[d].lower() for d, way in ways(guest) if way["legs"]])
        yield f"Their cost, {directions}, is {guests.money(guest['cost'])}."


def _bar(leg: EventLegReport, midnight: str) -> Bar:
    from_s, until_s = (seconds_between(midnight, at) for at in (leg["departs"], leg["arrives"]))
    if leg["mode"] == "walk":
        return Bar(from_s, until_s, "walk", "on foot")
    label = f"by {vehicle_name(leg['mode']).lower()}"
    return Bar(from_s, until_s, "together" if leg["with"] else "alone", label)


def _places(report: EventReport, guests: Guests) -> list[tuple[str, float, float]]:
    """The venue first, and then the stops and towns that most guests use."""
    legs = [leg for guest in report["people"] for _, way in ways(guest) for leg in way["legs"]]
    ends = (end for leg in legs for end in (leg["from"], leg["to"]))
    used = Counter(
        (guests.names(end["name"]), *position)
        for end in ends
        if not is_same(end, guests.venue) and end.get("kind") not in ("position", "kerb", ROUGH)
        if (position := position_of(end))
    )
    venue = position_of(guests.venue)
    return [*([(occasion(report, guests), *venue)] if venue else []), *dict(used.most_common())]
