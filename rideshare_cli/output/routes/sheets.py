"""Routes as the sheet of a workbook."""

from collections.abc import Iterator
from datetime import date

from ...model.documents.route_reports import RoutesReport
from ..plan.sheets import clock_cell
from ..workbook import TENTHS, Sheet, Shown, Value, minutes_cell
from .data import itinerary

_HEADINGS = (
    "Trip", "From", "To", "Choice", "Departs", "Arrives", "Minutes", "Km", "Metres on foot",
    "Changes", "Climb (m)", "Best for", "Itinerary", "Reason",
)  # fmt: skip


def route_sheets(report: RoutesReport) -> Iterator[Sheet]:
    yield Sheet("Routes", _HEADINGS, list(_rows(report)), ("Climb (m)", "Best for", "Reason"))


def _rows(report: RoutesReport) -> Iterator[dict[str, Value]]:
    day = date.fromisoformat(report["date"])
    for route in report["routes"]:
        trip: dict[str, Value] = {
            "Trip": route["id"],
            "From": route["origin"]["name"],
            "To": route["destination"]["name"],
        }
        if not route["journeys"]:
            yield trip | {"Reason": route.get("reason")}
        for choice, journey in enumerate(route["journeys"], start=1):
            yield trip | {
                "Choice": choice,
                "Departs": clock_cell(journey["departs"], day),
                "Arrives": clock_cell(journey["arrives"], day),
                "Minutes": minutes_cell(journey["duration_s"]),
                "Km": Shown(journey["distance_m"] / 1000, TENTHS),
                "Metres on foot": journey["walk_m"],
                "Changes": journey["changes"],
                "Climb (m)": journey.get("climb_m"),
                "Best for": "; ".join(journey["best_for"]),
                "Itinerary": itinerary(journey),
            }
