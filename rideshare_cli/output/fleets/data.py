"""A fleet's plan for spreadsheets and for maps."""

from collections.abc import Iterator
from typing import Any

import polyline

from ...errors import InputError
from ...model.documents.car_reports import PointReport
from ...model.documents.fleet_reports import FleetReport
from ..plan.data import feature
from ..tables import csv_text
from ..words import clock_time
from .steps import RunSheets
from .text import left_out

_COLUMNS = (
    "id", "name", "status", "vehicle", "pickup_time", "dropoff_time", "origin", "destination",
    "origin_lat", "origin_lon", "destination_lat", "destination_lon", "passengers", "wheelchairs",
    "ride_s", "solo_duration_s", "solo_km", "phone", "notes", "cause", "reason",
)  # fmt: skip


def fleet_csv(plan: FleetReport) -> str:
    """A row for each request."""
    rows = []
    for request in plan["requests"]:
        row: dict[str, Any] = dict(request)
        for end in ("origin", "destination"):
            if plan["settings"].get("positions", True):
                row |= {f"{end}_{axis}": degrees for axis, degrees in row[end].items()}
            row[end] = row.get(f"{end}_name")
        if request["status"] == "served":
            row |= {f"{end}_time": clock_time(row[f"{end}_s"]) for end in ("pickup", "dropoff")}
            row["ride_s"] = request["dropoff_s"] - request["pickup_s"] - request["boarding_s"]
        rows.append(row)
    return csv_text([*_COLUMNS, *["price", "answer"] * ("sale" in plan)], rows)


def fleet_features(plan: FleetReport) -> Iterator[dict[str, Any]]:
    """A line for each run, a point for each of its stops, and one for each request left out."""
    if not RunSheets(plan).has_positions:
        raise InputError(
            "The matrix's places have no positions to put on a map. Use another format."
        )
    for car in plan["cars"]:
        own = {"vehicle": car["driver"]}
        yield feature(own | {"km": car["km"]}, polyline.decode(car["shape"]))
        for number, stop in enumerate(car["stops"], start=1):
            who = stop["person"] if stop["action"] in ("pickup", "dropoff") else None
            fields = {
                "stop": number,
                "request": who,
                "action": stop["action"],
                "time": stop["time"],
            }
            yield _point(own | fields, stop)
    for request in left_out(plan):
        yield _point({"request": request["id"], "reason": request["reason"]}, request["origin"])


def _point(properties: dict[str, Any], place: PointReport) -> dict[str, Any]:
    geometry = {"type": "Point", "coordinates": [place["lon"], place["lat"]]}
    return feature(properties, []) | {"geometry": geometry}
