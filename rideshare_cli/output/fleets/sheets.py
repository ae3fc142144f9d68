"""A fleet's plan as the sheets of a workbook."""

from collections.abc import Iterator
from datetime import date, timedelta

from ...model.documents.fleet_reports import FleetReport, RequestReport, RunReport
from ..sales import amount_cell, sale_figures, sale_sheets
from ..workbook import DEGREES, TENTHS, Sheet, Shown, Value, minutes_cell, summary_sheet
from .steps import Line, RunSheets, asked, position
from .text import findings

_REQUESTS = (
    "Request", "Name", "Phone", "From", "To", "Asked for", "Vehicle", "Pick-up", "Drop-off",
    "Ride (min)", "Direct (min)", "Passengers", "Wheelchairs", "Price", "Answer", "Notes",
    "Left out because",
)  # fmt: skip
_VEHICLES = ("Vehicle", "Driver", "Leaves", "Back", "Duty (min)", "Break", "Requests", "Km")
_RUNS = (
    "Vehicle", "Time", "Action", "Request", "Name", "Place", "Aboard", "Details", "Then",
    "Latitude", "Longitude",
)  # fmt: skip


def fleet_sheets(plan: FleetReport) -> Iterator[Sheet]:
    summary, sheets = plan["summary"], RunSheets(plan)
    yield summary_sheet(
        {
            "Date": date.fromisoformat(plan["date"]) if plan["date"] else None,
            "Requests": summary["requests"],
            "Served": summary["served"],
            "Passengers": summary["passengers"],
            "Vehicles used": summary["vehicles"],
            "Km driven": Shown(summary["vehicle_km"], TENTHS),
            "Km with nobody aboard": Shown(summary["empty_km"], TENTHS),
            "Duty (min)": minutes_cell(summary["duty_s"]),
            **sale_figures(plan),
            "Notes": "\n".join(findings(plan)),
        }
    )
    optional = ("Name", "Phone", "Wheelchairs", "Price", "Answer", "Notes", "Left out because")
    yield Sheet(
        "Requests", _REQUESTS, [_request(plan, each) for each in plan["requests"]], optional
    )
    yield Sheet(
        "Vehicles", _VEHICLES, [_vehicle(sheets, car) for car in plan["cars"]], ("Driver", "Break")
    )
    lines = [_line(sheets, car, line) for car in plan["cars"] for line in sheets.lines(car)]
    yield Sheet("Run sheets", _RUNS, lines, ("Name", "Details", "Then", "Latitude", "Longitude"))
    yield from sale_sheets(plan)


def _time(seconds: int | None) -> timedelta | None:
    """In whole minutes, as everyone is told it."""
    return None if seconds is None else timedelta(minutes=seconds // 60)


def _request(plan: FleetReport, request: RequestReport) -> dict[str, Value]:
    is_served = request["status"] == "served"
    ride_s = (
        request["dropoff_s"] - request["pickup_s"] - request["boarding_s"] if is_served else None
    )
    return {
        "Request": request["id"],
        "Name": request.get("name"),
        "Phone": request.get("phone"),
        "From": request.get("origin_name") or position(request["origin"]),
        "To": request.get("destination_name") or position(request["destination"]),
        "Asked for": asked(request),
        "Vehicle": request.get("vehicle"),
        "Pick-up": _time(request.get("pickup_s")),
        "Drop-off": _time(request.get("dropoff_s")),
        "Ride (min)": minutes_cell(ride_s),
        "Direct (min)": minutes_cell(request["solo_duration_s"]),
        "Passengers": request["passengers"],
        "Wheelchairs": request["wheelchairs"] or None,
        "Price": amount_cell(plan["sale"]["terms"], request.get("price"))
        if "sale" in plan
        else None,
        "Answer": request.get("answer"),
        "Notes": request.get("notes"),
        "Left out because": request.get("reason"),
    }


def _vehicle(sheets: RunSheets, car: RunReport) -> dict[str, Value]:
    first_s, last_s = car["stops"][0]["time_s"], car["stops"][-1]["time_s"]
    return {
        "Vehicle": car["driver"],
        "Driver": sheets.vehicles[car["driver"]].get("driver_name"),
        "Leaves": _time(first_s),
        "Back": _time(last_s),
        "Duty (min)": minutes_cell(last_s - first_s),
        "Break": next((_time(rest["time_s"]) for rest in car["breaks"]), None),
        "Requests": len(car["stops"]) // 2 - 1,
        "Km": Shown(car["km"], TENTHS),
    }


def _line(sheets: RunSheets, car: RunReport, line: Line) -> dict[str, Value]:
    stop = line.stop if sheets.has_positions else None
    return {
        "Vehicle": car["driver"],
        "Time": _time(line.time_s),
        "Action": line.action,
        "Request": line.request["id"] if line.request else None,
        "Name": line.request.get("name") if line.request else None,
        "Place": line.place or None,
        "Aboard": line.aboard,
        "Details": "; ".join(line.details) or None,
        "Then": line.onward or None,
        "Latitude": Shown(stop["lat"] if stop else None, DEGREES),
        "Longitude": Shown(stop["lon"] if stop else None, DEGREES),
    }
