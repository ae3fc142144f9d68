"""A simulation's event log as CSV and GeoJSON, and its tables as a workbook."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...errors import InputError
from ...model.documents.logs import LOG_COLUMNS, LoggedEvent
from ...model.documents.simulation_reports import CHANCES, SimulationReport
from ..tables import csv_text
from ..workbook import AMOUNT, PERCENT, TENTHS, Sheet, Shown, Value, summary_sheet, time_cell
from .text import arrival, when


def _log(report: SimulationReport) -> Sequence[LoggedEvent]:
    if "log" not in report:
        raise InputError("This simulation kept no event log. Run it again with --log, or log=True.")
    return report["log"]


def log_csv(report: SimulationReport) -> str:
    return csv_text(LOG_COLUMNS, _log(report))


def log_features(report: SimulationReport) -> Iterator[dict[str, Any]]:
    for event in _log(report):
        point = {"type": "Point", "coordinates": [event["lon"], event["lat"]]}
        yield {
            "type": "Feature",
            "geometry": None if event["lat"] is None else point,
            "properties": {k: v for k, v in event.items() if k not in ("lat", "lon")},
        }


def simulation_sheets(report: SimulationReport) -> Iterator[Sheet]:
    summary = report["summary"]
    figures: dict[str, Value] = {"Date": when(report), "People": summary["people"]}
    figures |= {"Runs": summary["runs"], **_chances(summary)}
    figures["Planned saving"] = Shown(summary.get("planned_saving"), PERCENT)
    figures["Saving left"] = Shown(summary.get("saving"), PERCENT)
    for each in summary["figures"]:
        label = each["label"] + " (km)" * (each["unit"] == "km")
        figures[label] = Shown(each["mean"], PERCENT if each["unit"] == "share" else TENTHS)
    trips = [(p["id"], trip) for p in report["people"] for trip in p.get("trips", [p])]
    yield _sheet(
        "People", [_trip(who, trip) for who, trip in trips], ("Day", "Way", "Planned cost", "Cost")
    )
    yield summary_sheet(figures)
    if changes := report["changes"]:
        yield _sheet("Changes", [
            {
                "At": each["at"], "Off": each["off"], "Onto": each["onto"],
                "Departs": time_cell(each["departs"]),
                "Minutes to spare": Shown(each["spare_s"] / 60, TENTHS),
                "People": each["people"], "Fails": Shown(each["fails"], PERCENT),
            }
            for each in changes
        ])  # fmt: skip
    if loads := report["loads"]:
        yield _sheet("Loads", [
            {
                "Trip": each["trip"], "Service": each["service"],
                "Departs": time_cell(each["departs"]), "Planned": each["planned"],
                "Mean": Shown(each["mean"], TENTHS), "Most": each["most"],
                "Leaves someone": Shown(each["full"], PERCENT),
            }
            for each in loads
        ])  # fmt: skip


def _sheet(name: str, rows: Sequence[dict[str, Value]], optional: Sequence[str] = ()) -> Sheet:
    return Sheet(name, list(rows[0]) if rows else ["Id"], rows, optional)


def _chances(entry: Any) -> dict[str, Value]:
    return {name.replace("_", " ").capitalize(): Shown(entry[name], PERCENT) for name in CHANCES}


def _trip(who: str, trip: Any) -> dict[str, Value]:
    names = ("deadline", "planned_arrival", "median_arrival", "p90_arrival")
    headings = ("Due by", "Planned arrival", "Median arrival", "9 in 10 by")
    return {
        "Id": who,
        "Day": trip.get("day"),
        "Way": trip.get("way"),
        "From": trip["origin"],
        "To": trip["destination"],
        **{
            h: time_cell(arrival(trip[n])) if trip[n] else "never"
            for h, n in zip(headings, names, strict=True)
        },
        **_chances(trip),
        "Planned cost": Shown(trip["planned_cost"], AMOUNT),
        "Cost": Shown(trip["cost"], AMOUNT),
    }
