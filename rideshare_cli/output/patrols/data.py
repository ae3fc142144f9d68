"""Rosters as tables and map layers."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from ...model.documents.patrol_reports import PatrolReport
from ..plan.data import feature
from ..tables import csv_text
from ..workbook import AMOUNT, PERCENT, Sheet, Shown, summary_sheet, time_cell
from .text import names_of, notes, tasks

_COLUMNS = ("day", "date", "team", "task", "starts", "ends", "from", "to", "what")


def _rows(patrol: PatrolReport) -> Iterator[dict[str, Any]]:
    names = names_of(patrol)
    for day in patrol["days"]:
        for team in day["teams"]:
            for task in tasks(team, names):
                places = names(task.start["name"]), names(task.end["name"])
                cells = day["day"], day["date"], team["id"], task.kind, task.starts, task.ends
                yield dict(zip(_COLUMNS, (*cells, *places, task.what), strict=True))


def patrol_csv(patrol: PatrolReport) -> str:
    return csv_text(_COLUMNS, _rows(patrol))


def patrol_features(patrol: PatrolReport) -> Iterator[dict[str, Any]]:
    """The coverage, which gives no day away."""
    for link in patrol["coverage"]:
        ends = link["from"], link["to"]
        points = [(end["lat"], end["lon"] or 0) for end in ends if end["lat"] is not None]
        yield feature({**link, "from": ends[0]["name"], "to": ends[1]["name"]}, points)


def patrol_sheets(patrol: PatrolReport) -> list[Sheet]:
    summary = patrol["summary"]
    duties = [
        {name.capitalize(): value for name, value in row.items()}
        | {
            end.capitalize(): time_cell(f"{datetime.fromisoformat(row[end]):%H:%M}")
            for end in ("starts", "ends")
        }
        for row in _rows(patrol)
    ]
    coverage: list[dict[str, Any]] = [
        {
            "From": link["from"]["name"],
            "To": link["to"]["name"],
            "Riders": link["riders"],
            "Teams a day": link["teams"],
            "Fares collected": Shown(link["paid"], PERCENT),
        }
        for link in patrol["coverage"]
    ]
    figures = {
        "Teams": patrol["settings"]["teams"],
        "Share of fares collected": Shown(summary["revenue_share"], PERCENT),
        "At the most": Shown(summary["bound"], PERCENT),
        "By a simple rule": Shown(summary["random_share"], PERCENT),
        f"Revenue a day, {patrol['settings']['currency']}": Shown(summary["revenue"], AMOUNT),
        "Notes": "\n".join(notes(patrol)),
    }
    return [
        summary_sheet(figures),
        Sheet("Duties", [name.capitalize() for name in _COLUMNS], duties),
        Sheet("Coverage", list(coverage[0]), coverage),
    ]
