"""A fleet's plan, as the web page shows it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import Literal

import polyline

from ...model.documents.fleet_reports import FleetReport, RequestReport, RunReport
from ...model.streets.graph import Access
from ..forms import Backdrop
from ..plan.directions import Step
from ..sales import sale_sections
from ..sections import Cell, Section, Span, Table, Timeline
from ..view import Bar, Person, View, street_lines
from ..words import count, long_date, minutes, time_of_day
from .privacy import without_homes
from .report import riders_aboard
from .steps import Line, RunSheets, asked, drive_shapes, request_name, vehicle_name
from .text import findings, left_out, step_of

_CARRYING, _EMPTY, _BREAK = _KINDS = "With passengers", "Driving empty", "Break"


def fleet_view(plan: FleetReport, backdrop: Backdrop) -> View:
    """Unless homes are asked for, it has nobody's, and no phone numbers or notes."""
    plan = plan if backdrop.homes else without_homes(plan)
    sheets, summary = RunSheets(plan, is_private=backdrop.homes), plan["summary"]
    notes = list(findings(plan))
    if not backdrop.homes:
        notes.append("Homes, phone numbers and needs are shown only with report --homes.")
    if plan["settings"]["travel"] in ("roads", "store"):
        notes.append("Roads © OpenStreetMap contributors.")
    view = View(
        title="Dial-a-ride",
        noun="trip",
        subtitle=long_date(date.fromisoformat(plan["date"])) if plan["date"] else "One day's runs",
        figures=[
            (f"{summary['served']:,}", f"of {count(summary['requests'], 'request')} served"),
            (f"{summary['vehicles']:,}", f"of {count(len(plan['vehicles']), 'vehicle')} used"),
            (f"{summary['vehicle_km']:,.0f} km", "driven"),
            (f"{summary['duty_s'] / 3600:,.1f} h", "on duty"),
        ],
        notes=notes,
        leading=list(_leading(plan, sheets)),
        sections=[*sale_sections(plan), *(_run_sheet(sheets, car) for car in plan["cars"])],
        network=street_lines(backdrop.streets, Access.DRIVE) if backdrop.streets else (),
        opens_wide=True,
    )
    for car in plan["cars"]:
        _add_run(view, sheets, car)
    view.people += map(_left_out, left_out(plan))
    named = Counter(
        (stop["street"], round(stop["lat"], 5), round(stop["lon"], 5))
        for car in plan["cars"]
        for stop in car["stops"]
        if "street" in stop
    )
    view.places = [place for place, _ in named.most_common()]
    return view


def _leading(plan: FleetReport, sheets: RunSheets) -> Iterator[Section]:
    if left := left_out(plan):
        rows = [(Cell(request_name(r), person=r["id"]), asked(r), r["reason"]) for r in left]
        yield Section(
            title="Left out", table=Table(("Request", "Asked for", "Why"), rows), tone="warning"
        )
    if lanes := [(car["driver"], _spans(sheets, car)) for car in plan["cars"]]:
        yield Section(title="The vehicles' day", timeline=Timeline(lanes, _KINDS))


def _spans(sheets: RunSheets, car: RunReport) -> list[Span]:
    """An empty vehicle is taken to wait first, and then to drive."""
    spans: list[Span] = []
    names: list[str] = []
    stops, first_s = car["stops"], 0
    for place, riders in enumerate(riders_aboard(car)[:-1]):
        stop, next_s = stops[place], stops[place + 1]["time_s"]
        if stop["action"] == "pickup":
            first_s = first_s if names else stop["time_s"]
            names.append(stop["person"])
        if riders:
            continue
        free_s, drive_s = sheets.leaves_s(stop), car["drives"][place]["duration_s"]
        if names:
            spans.append(Span(first_s, free_s, _CARRYING, ", ".join(names)))
            names = []
        for rest in (rest for rest in car["breaks"] if rest["after_stop"] == place):
            over_s = rest["time_s"] + rest["duration_s"]
            if (before_s := drive_s - (next_s - over_s)) > 0:
                spans.append(Span(rest["time_s"] - before_s, rest["time_s"], _EMPTY))
                drive_s -= before_s
            spans.append(Span(rest["time_s"], over_s, _BREAK))
        if drive_s:
            spans.append(Span(next_s - drive_s, next_s, _EMPTY))
    return spans


def _run_sheet(sheets: RunSheets, car: RunReport) -> Section:
    rows = [
        (
            time_of_day(line.time_s),
            Cell(line.doing, person=line.request["id"] if line.request else None),
            str(line.aboard),
            "\n".join(step_of(line).directions),
        )
        for line in sheets.lines(car)
    ]
    return Section(
        title=f"Run sheet: {vehicle_name(sheets.vehicles[car['driver']])}",
        lines=[f"{sheets.heading(car)}."],
        table=Table(("Time", "Stop", "Aboard", "Notes"), rows, figures=["Aboard"]),
    )


def _add_run(view: View, sheets: RunSheets, car: RunReport) -> None:
    """The vehicle is a group of its own, and so are its passengers between two empty drives."""
    shapes = [view.shape(polyline.encode(p)) for p in drive_shapes(car) if sheets.has_positions]
    lines, riders, name = list(sheets.lines(car)), riders_aboard(car), car["driver"]
    stops = [line for line in lines if line.stop]

    def add_group(title: str, people: list[Person], events: Sequence[Line]) -> None:
        view.people += people
        view.groups.append({
            "name": title,
            "members": list(range(len(view.people) - len(people), len(view.people))),
            "events": [(line.time_s, line.doing) for line in events],
        })  # fmt: skip

    kinds: dict[str, Literal["together", "alone"]] = {_CARRYING: "together", _EMPTY: "alone"}
    vehicle: Person = {
        "id": name + " (vehicle)" * (name in sheets.requests),
        "group": len(view.groups),
        "trip": "A vehicle",
        "outcome": count(len(stops) // 2 - 1, "request"),
        "verdict": f"{sheets.heading(car)}.",
        "steps": _steps(lines),
        "notes": [],
        "point": None,
        "bars": [
            Bar(span.from_s, span.until_s, kinds[span.kind], span.kind.lower())
            for span in _spans(sheets, car)
            if span.kind in kinds
        ],
        "paths": shapes,
    }
    add_group(name, [vehicle], [line for line in lines if not line.request])
    empties = [place for place, aboard in enumerate(riders[:-1]) if not aboard]
    for before, last in pairwise(empties):
        places: dict[str, list[int]] = {}
        for place in range(before + 1, last + 1):
            places.setdefault(car["stops"][place]["person"], []).append(place)
        people: list[Person] = [
            {
                "id": who,
                "group": len(view.groups),
                "trip": _trip(sheets.requests[who]),
                "outcome": f"in {name}",
                "verdict": _verdict(sheets.requests[who]),
                "steps": _steps([stops[on], stops[off]]),
                "notes": [],
                "point": None,
                "bars": _bars([line.time_s for line in stops], riders, on, off),
                "paths": shapes[on:off],
            }
            for who, (on, off) in places.items()
        ]
        job = stops[before + 1 : last + 1]
        add_group(f"{name} at {time_of_day(job[0].time_s)}", people, job)


def _steps(lines: Sequence[Line]) -> list[Step]:
    """A step with a direction, even an empty one, is joined to the next."""
    return [Step(time_of_day(n.time_s), n.doing, [""] * (n is not lines[-1])) for n in lines]


def _bars(times_s: Sequence[int], riders: Sequence[int], first: int, last: int) -> list[Bar]:
    return [
        Bar(
            times_s[place],
            times_s[place + 1],
            "together" if riders[place] > 1 else "alone",
            "aboard",
        )
        for place in range(first, last)
    ]


def _trip(request: RequestReport) -> str:
    name = request.get("name", "")
    km = f"{request['solo_km']:.1f} km, " if request["solo_km"] else ""
    return f"{name}: " * (not request["id"].startswith(name)) + km + asked(request)


def _verdict(request: RequestReport) -> str:
    ride_s = request["dropoff_s"] - request["pickup_s"] - request["boarding_s"]
    extra_s = ride_s - (request["solo_duration_s"] or 0)
    longer = f", {minutes(extra_s)} longer than going straight there" * (extra_s > 30)
    return f"Picked up at {time_of_day(request['pickup_s'])}. Rides for {minutes(ride_s)}{longer}."


def _left_out(request: RequestReport) -> Person:
    return {
        "id": request["id"], "group": None, "trip": _trip(request), "outcome": "left out",
        "verdict": request["reason"], "point": None, "steps": [], "notes": [], "bars": [],
        "paths": [],
    }  # fmt: skip
