"""A fleet's plan as text: who is left out, and each driver's run sheet."""

from collections.abc import Iterator
from datetime import date

from ...model.documents.fleet_reports import FleetReport, RequestReport
from ..plan.directions import Step, step_lines
from ..sales import reply_lines, sale_lines
from ..words import count, long_date, minutes, some_of, time_of_day
from .steps import Line, RunSheets, asked, request_name, vehicle_name

_ALL_SHOWN_UP_TO, _RUNS_SHOWN, _LEFT_OUT_SHOWN = 60, 1, 10


def fleet_lines(plan: FleetReport, *, brief: bool) -> Iterator[str]:
    yield headline(plan)
    yield from sale_lines(plan)
    yield from findings(plan)
    sheets, left = RunSheets(plan), left_out(plan)
    is_cut = brief and len(plan["requests"]) > _ALL_SHOWN_UP_TO
    if left:
        yield from ("", "Left out")
    for request in left[: _LEFT_OUT_SHOWN if is_cut else None]:
        yield f"  {request_name(request)}, {asked(request)}: {request.get('reason', '')}"
    for number, car in enumerate(plan["cars"]):
        is_shown = not is_cut or number < _RUNS_SHOWN
        if is_shown or number == _RUNS_SHOWN:
            yield ""
        yield f"{vehicle_name(sheets.vehicles[car['driver']])}: {sheets.heading(car)}"
        yield from step_lines(list(map(step_of, sheets.lines(car))) if is_shown else [])
    if replies := reply_lines(plan):
        yield from ("", *replies)
    if is_cut and (len(left) > _LEFT_OUT_SHOWN or len(plan["cars"]) > _RUNS_SHOWN):
        yield from (
            "",
            "Some are not shown. For everything, add --full, --output or --format json.",
        )


def step_of(line: Line) -> Step:
    directions = filter(None, ("; ".join(line.details), line.onward))
    return Step(time_of_day(line.time_s), line.doing, list(directions))


def left_out(plan: FleetReport) -> list[RequestReport]:
    return [request for request in plan["requests"] if request["status"] == "left_out"]


def headline(plan: FleetReport) -> str:
    summary, day = plan["summary"], plan["date"]
    served = f"{summary['served']:,} of {count(summary['requests'], 'request')} served"
    when = f" on {long_date(date.fromisoformat(day))}" if day else ""
    if not summary["served"]:
        return f"{served}{when}."
    used = f"{summary['vehicles']:,} of {count(len(plan['vehicles']), 'vehicle')}"
    return f"{served}{when}, by {used}, in {summary['vehicle_km']:,.1f} km."


def findings(plan: FleetReport) -> Iterator[str]:
    summary, settings = plan["summary"], plan["settings"]
    if summary["served"]:
        yield (
            f"Drivers are out for {minutes(summary['duty_s'])} in all, and drive "
            f"{summary['empty_km']:,.1f} km with nobody aboard."
        )
    promised = [request for request in plan["requests"] if "promised_pickup_s" in request]
    if kept := [request for request in promised if request["status"] == "served"]:
        yield f"It keeps {count(len(kept), 'promised pick-up time')}."
    if broken := [request_name(each) for each in promised if each["status"] != "served"]:
        yield f"Promised a time that cannot be kept: {some_of(broken)}."
    if moved := [
        request_name(each) for each in kept if each["vehicle"] != each["promised_vehicle"]
    ]:
        yield f"At the same time in another vehicle: {some_of(moved)}."
    added = [
        r for r in plan["requests"] if r["status"] == "served" and "promised_pickup_s" not in r
    ]
    if promised and added:
        times = [f"{request_name(each)} at {time_of_day(each['pickup_s'])}" for each in added]
        yield f"New pick-ups: {some_of(times)}."
    if settings["travel"] == "straight-lines":
        yield (
            f"Drives are straight lines at {settings['speed']:g} km/h. "
            "For real times, import a map or give --matrix."
        )
