"""A simulation for the web page: its chances, and one of its days to play on the map."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import polyline

from ...model.documents.logs import LoggedEvent
from ...model.documents.simulation_reports import SimulatedPerson, SimulationReport
from ...model.streets.graph import Access
from ...model.timetable.clock import DAY_S
from ..forms import Backdrop
from ..plan.directions import Step
from ..sections import Section
from ..view import Person, View, street_lines
from . import text

_ROWS, _PERIODS = 30, 60
_BLUR_PLACES = 2  # of a degree, which is about a kilometre
_WORDS = {
    "board": "Gets on: {detail}",
    "alight": "Gets off",
    "start": "Goes on: {detail}",
    "miss": "Misses the {detail}",
    "cancelled": "Cancelled: {detail}",
    "full": "Finds no room on the {detail}",
    "overdue": "Gives up waiting for the {detail}",
    "wait": "Lets the {detail} go, to wait for a companion",
    "replan": "Finds another way",
    "no_lift": "Has no lift from {vehicle}",
    "set_out": "Sets out",
    "arrive": "Arrives",
    "stranded": "Is stranded",
    "no_show": "Does not turn up",
}
_BY_CAR = {"board": "Gets in with {vehicle}", "miss": "Misses the lift with {vehicle}"}
_SETBACKS = ("miss", "cancelled", "full", "overdue", "no_lift", "driver_cancelled")


def simulation_view(report: SimulationReport, backdrop: Backdrop) -> View:
    summary, log = report["summary"], report.get("log", [])
    figures = [(text.percent(summary["on_time"]), "on time")]
    figures += [
        (text.percent(summary[name]), text.MISHAPS[name]) for name in ("missed_change", "stranded")
    ]
    if summary.get("planned_saving", 0) > 0:
        figures.append(
            (f"{summary['saving']:.1%}", f"saved, of {summary['planned_saving']:.1%} planned")
        )
    tables = list(text.sections(report, _ROWS, _ROWS // 2))
    lines = [text.headline(report), *text.sentences(report)]
    view = View(
        title="Will they make it?",
        subtitle=text.when(report),
        figures=figures,
        notes=list(report["notes"]),
        leading=[Section(title="Over all the runs", lines=lines), *tables[:1]],
        sections=tables[1:],
        opens_wide=True,
    )
    if not log:
        return view
    run = min(report["settings"]["log_run"], summary["runs"])
    view.notes.append(f"The map and each person's day are those of run {run:,}.")
    blurs = not backdrop.homes and report["of"] not in ("plan", "route")
    if blurs:
        view.notes.append("The map is rough, to about a kilometre, so that it shows nobody's home.")
    events = defaultdict(list)
    for event in log:
        events[event["agent"]].append(event)
    for person in text.by_risk(report):
        _add(view, person, events[person["id"]], blurs=blurs)
    shapes = [_line(polyline.decode(t["shape"]), blurs=blurs) for t in report.get("tracks", ())]
    view.network = list(dict.fromkeys(shapes))
    if backdrop.streets:
        view.network = street_lines(backdrop.streets, Access.DRIVE)
    stops = (e for e in log if e["event"] in ("board", "alight") and e["detail"] != "car")
    places = Counter((e["place"], e["lat"], e["lon"] or 0) for e in stops if e["lat"] is not None)
    view.places = [place for place, _ in places.most_common()]
    view.day = _day(report, log, shapes)
    return view


def _line(points: Sequence[Any], *, blurs: bool) -> str:
    return str(polyline.encode(np.round(points, _BLUR_PLACES).tolist() if blurs else points))


def _add(
    view: View, person: SimulatedPerson, events: Sequence[LoggedEvent], *, blurs: bool
) -> None:
    points = [(e["lat"], e["lon"]) for e in events if e["lat"] is not None]
    risks = text.risks(person)
    entry: Person = {
        "id": person["id"],
        "group": len(view.groups),
        "trip": "" if blurs else f"{person['origin']} to {person['destination']}",
        "outcome": f"{text.percent(person['on_time'])} on time",
        "verdict": _verdict(person),
        "steps": _steps(events, blurs=blurs),
        "notes": [f"Main risks: {risks}."] if risks else [],
        "point": None,
        "bars": [],
        "paths": [view.shape(_line(points, blurs=blurs))] if points else [],
    }
    view.groups.append({"name": person["id"], "members": [len(view.people)], "events": []})
    view.people.append(entry)


def _steps(events: Sequence[LoggedEvent], *, blurs: bool) -> list[Step]:
    told = (event for event in events if event["event"] in _WORDS)
    steps = []
    for (time, place), together in groupby(told, lambda e: (text.arrival(e["time"]), e["place"])):
        own = list(together)
        is_private = blurs and not any(e["vehicle"] and e["detail"] != "car" for e in own)
        steps.append(Step(time, "" if is_private else place, list(map(_words, own))))
    return steps


def _words(event: LoggedEvent) -> str:
    what = event["event"]
    words = (_BY_CAR.get(what) if event["detail"] == "car" else None) or _WORDS[what]
    which = f" ({event['trip']})" if what == "set_out" and event["trip"] else ""
    return words.format_map(event) + which


def _verdict(person: SimulatedPerson) -> str:
    times = (person[n] for n in ("deadline", "planned_arrival", "median_arrival", "p90_arrival"))
    due, planned, median, p90 = map(text.arrival, times)
    return (
        f"Arrives by {due} in {text.percent(person['on_time'])} of runs. Planned: {planned}. "
        f"Median: {median}. Nine times in ten by: {p90}."
    )


def _day(
    report: SimulationReport, log: Sequence[LoggedEvent], shapes: Sequence[str]
) -> dict[str, Any]:
    """Of a rota, its first."""
    from_s = min(e["time_s"] for e in log if e["event"] in ("set_out", "no_show")) // 60 * 60
    limit_s = (from_s // DAY_S + 1) * DAY_S if report["of"] == "rota" else log[-1]["time_s"]
    until_s = max(e["time_s"] for e in log if e["time_s"] <= limit_s) // 60 * 60 + 60
    edges_s = np.linspace(from_s, until_s, _PERIODS + 1).round().tolist()

    def so_far(*names: str) -> list[list[float]]:
        times_s = [event["time_s"] for event in log if event["event"] in names]
        return [[at_s, bisect_right(times_s, at_s)] for at_s in edges_s]

    return {
        "from_s": from_s,
        "until_s": until_s,
        "noun": "vehicle",
        "charts": {
            "Trips so far": {"Set out": so_far("set_out"), "Arrived": so_far("arrive")},
            "Setbacks so far": {
                "Missed, full or cancelled": so_far(*_SETBACKS),
                "Stranded": so_far("stranded"),
            },
        },
        "cars": [
            {"shape": shape, "times": track["times_s"], "loads": track["loads"]}
            for track, shape in zip(report.get("tracks", ()), shapes, strict=True)
            if track["times_s"][0] <= until_s
        ],
    }
