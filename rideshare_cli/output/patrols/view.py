"""Rosters for the web page. Each day is a group, and each team's duty a member."""

from collections import Counter
from datetime import date, datetime

import polyline

from ...model.documents.patrol_reports import PatrolReport, TeamReport
from ..plan.data import leg_points
from ..plan.names import Names
from ..sections import Picture, Section, Table
from ..view import Bar, View
from ..words import count, long_date
from .text import day_name, findings, headline, names_of, notes, steps, tasks

_WEAKEST = 8  # links
_BARS = {"ride": "together", "check": "alone", "walk": "walk", "break": "walk"}


def patrol_view(patrol: PatrolReport) -> View:
    summary, names, base = patrol["summary"], names_of(patrol), patrol["base"]
    view = View(
        title="Inspection rosters",
        subtitle=f"{count(patrol['settings']['teams'], 'team')} from {names(base['name'])} · the "
        f"timetable of {long_date(date.fromisoformat(patrol['date']))}",
        figures=[
            (f"{summary['revenue_share']:.1%}", "of the fares collected"),
            (f"{summary['bound']:.1%}", "at the most"),
            (f"{summary['random_share']:.1%}", "by a simple rule"),
        ],
        notes=notes(patrol),
        leading=_sections(patrol, names),
        noun="shift",
        opens_wide=True,
    )
    for day in patrol["days"]:
        first = len(view.people)
        for team in day["teams"]:
            shapes = (
                polyline.encode(points) for leg in team["legs"] if (points := leg_points(leg))
            )
            own = steps(team, base, names)
            view.people.append({
                "id": f"{team['id']}, day {day['day']}",
                "group": len(view.groups),
                "trip": day_name(day),
                "outcome": f"{own[0].time} to {own[-1].time}",
                "verdict": f"{count(sum(bool(leg['trip']) for leg in team['legs']), 'ride')}.",
                "steps": own,
                "notes": [],
                "point": None,
                "bars": _bars(team, names),
                "paths": list(map(view.shape, shapes)),
            })  # fmt: skip
        members = list(range(first, len(view.people)))
        view.groups.append({"name": day_name(day), "members": members, "events": []})
    places, network = Counter[tuple[str, float, float]](), []
    for link in patrol["coverage"]:
        ends = [(names(e["name"]), e["lat"], e["lon"] or 0) for e in (link["from"], link["to"])]
        placed = [(name, lat, lon) for name, lat, lon in ends if lat is not None]
        places.update(dict.fromkeys(placed, link["riders"]))
        network += [polyline.encode([end[1:] for end in placed])] * (len(placed) == 2)
    view.places, view.network = [place for place, _ in places.most_common()], network
    return view


def _sections(patrol: PatrolReport, names: Names) -> list[Section]:
    from .charts import coverage_map, revenue_chart  # spares other formats matplotlib

    weakest = sorted(patrol["coverage"], key=lambda link: (link["paid"] - 1) * link["riders"])
    headings = ("Link", "Riders", "Teams a day", "Fares collected")
    by_name: dict[str, tuple[str, ...]] = {}  # a street's stops may all have its name
    for link in (link for link in weakest if link["paid"] < 0.995):
        ends = " and ".join(dict.fromkeys(names(link[end]["name"]) for end in ("from", "to")))
        figures = f"{link['riders']:,}", f"{link['teams']:.2f}", f"{link['paid']:.0%}"
        by_name.setdefault(ends, (ends, *figures))
    rows = list(by_name.values())[:_WEAKEST]
    drawn = coverage_map(patrol)
    return [
        Section(
            title="Revenue",
            lines=[
                headline(patrol),
                *findings(patrol),
                "Other numbers of teams would collect at least what the chart shows.",
            ],
            picture=Picture(revenue_chart(patrol), "Revenue against the number of teams"),
        ),
        Section(
            title="Coverage",
            lines=[
                "Wider lines have more riders."
                + " The table has the links that lose most." * bool(rows)
            ],
            table=Table(headings, rows, figures=headings[1:]) if rows else None,
            picture=Picture(drawn, "The share of fares collected on each link") if drawn else None,
        ),
    ]


def _bars(team: TeamReport, names: Names) -> list[Bar]:
    midnight = datetime.fromisoformat(team["starts"]).replace(hour=0, minute=0, second=0)

    def seconds(written: str) -> int:
        return int((datetime.fromisoformat(written) - midnight).total_seconds())

    return [
        Bar(seconds(task.starts), seconds(task.ends), _BARS[task.kind], task.what)  # type: ignore[arg-type]
        for task in tasks(team, names)
    ]
