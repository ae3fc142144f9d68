"""What each driver and each passenger is handed. A passenger's names nobody else."""

from collections.abc import Iterator, Sequence
from datetime import date

from ...model.documents.car_reports import CarStopReport
from ...model.documents.fleet_reports import FleetReport, RequestReport, RunReport
from ...model.people.cars import DOORSTEP_M
from ..handout import Handout, Journey, Stop
from ..words import long_date, on_the_clock
from .steps import RunSheets, party, passenger, vehicle_name
from .text import step_of


def fleet_handouts(plan: FleetReport) -> Iterator[Handout]:
    sheets, day = RunSheets(plan), date.fromisoformat(plan["date"]) if plan["date"] else None
    for car in plan["cars"]:
        yield _for_driver(sheets, car, day)
    stops = {(s["person"], s["action"]): s for car in plan["cars"] for s in car["stops"][1:-1]}
    bookings: dict[str, list[RequestReport]] = {}
    for request in plan["requests"]:
        bookings.setdefault(request.get("return_of", request["id"]), []).append(request)
    for who, ways in bookings.items():
        served = [way for way in ways if way["status"] == "served"]
        yield Handout(
            id=who,
            name=ways[0].get("name", ""),
            title=_dated("Your booking", day),
            warnings=list(_refusals(ways)),
            journeys=[
                _journey(sheets, way, [stops[way["id"], end] for end in ("pickup", "dropoff")], day)
                for way in served
            ],
            payments=[
                f"The {'return ' * ('return_of' in way)}fare is {sheets.fare(way)}, as quoted."
                for way in served
                if "price" in way
            ],
        )


def _dated(title: str, day: date | None) -> str:
    return f"{title}, {long_date(day)}" if day else title


def _for_driver(sheets: RunSheets, car: RunReport, day: date | None) -> Handout:
    vehicle = sheets.vehicles[car["driver"]]
    stops = [
        Stop(
            line.time_s,
            line.place or "Break",
            [
                f"{line.action} {passenger(line.request)}" if line.request else line.doing,
                *step_of(line).directions,
            ],
            _position(sheets, line.stop),
        )
        for line in sheets.lines(car)
    ]
    title, summary = f"Run of {car['driver']}", f"Your run: {sheets.heading(car)}."
    return Handout(
        id=car["driver"] + " (vehicle)" * (car["driver"] in sheets.requests),
        name=vehicle.get("driver_name", ""),
        title=_dated(f"Run sheet of {car['driver']}", day),
        journeys=[Journey(key="run", day=day, title=title, stops=stops, summary=summary)],
    )


def _refusals(ways: Sequence[RequestReport]) -> Iterator[str]:
    """The planner's reasons speak of vehicles and columns, so only a refusal to sell is quoted."""
    left = [way for way in ways if way["status"] != "served"]
    for way in left[:1] if len(left) == len(ways) else left:
        which = "this booking"
        if len(left) < len(ways):
            which = "your return" if "return_of" in way else "your way out"
        if way["cause"] == "declined":
            yield f"No vehicle will come for {which}. {way['reason']}"
        else:
            yield f"Sorry, we cannot take {which}, and no vehicle will come. Please ask to rebook."


def _journey(
    sheets: RunSheets, request: RequestReport, ends: Sequence[CarStopReport], day: date | None
) -> Journey:
    (first, last), is_back = ends, "return_of" in request
    origin, destination = (sheets.place(request, stop) for stop in ends)
    vehicle = vehicle_name(sheets.vehicles[request["vehicle"]])
    boarding = [f"Be ready for {vehicle}.", *_walk(first, "from your door")]
    goal = request.get("destination_name") or last.get("street") or "your destination"
    latest_s = request["dropoff_latest_s"]
    latest = "" if latest_s is None else f", and by {on_the_clock(latest_s + 59)} at the latest"
    arrival = [f"You arrive at about this time{latest}."]
    return Journey(
        key="back" if is_back else "out",
        day=day,
        title="Your return" if is_back else f"Ride to {goal}",
        stops=[
            Stop(first["time_s"], origin, boarding, _position(sheets, first)),
            Stop(last["time_s"], destination, [*arrival, *_walk(last, "from where you are going")]),
        ],
        summary=(
            f"{vehicle} picks you up at {on_the_clock(first['time_s'])} at {origin}. "
            f"You arrive at about {on_the_clock(last['time_s'])}{latest}."
        ),
        notes=[f"Booked for: {party(request)}."] if party(request) else [],
    )


def _walk(stop: CarStopReport, whence: str) -> list[str]:
    if stop["access_m"] <= DOORSTEP_M:
        return []
    return [f"The nearest that it can stop is {stop['access_m']:,.0f} m {whence}."]


def _position(sheets: RunSheets, stop: CarStopReport | None) -> tuple[float, float] | None:
    return (stop["lat"], stop["lon"]) if stop and sheets.has_positions else None
