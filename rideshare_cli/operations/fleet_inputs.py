"""What the fleet functions share: their settings, their two tables and how vehicles travel."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from ..carpool.doubts import far_places
from ..carpool.screening import off_road
from ..errors import InputError, all_problems
from ..feeds.files.files import File
from ..feeds.files.values import parse_date
from ..feeds.people.bookings import Usual, read_requests
from ..feeds.people.car_values import parse_ride
from ..feeds.people.fleet_rows import MOST_SEATS, UNPLACED, Sheet
from ..feeds.people.vehicles import read_vehicles
from ..fleet.service import Reason, Service
from ..model.car_settings import CarSettings
from ..model.documents.fleet_reports import FleetReport
from ..model.fleet_settings import USUAL_RIDE, FleetSettings
from ..model.matrix import Matrix
from ..model.people.cars import LONGEST_DRIVE_S, Person, Point
from ..model.people.fleets import Promise, Request, Run, Vehicle
from ..model.travel import StraightLines, Travel
from ..output.fleets.report import Outcome, fleet_plan
from . import Pathish, check_ranges, parsed, warn_of
from .car_inputs import CarInputs, warn_of_some

_log = logging.getLogger(__name__)
_Placed = TypeVar("_Placed", Request, Vehicle)
_ENDS = {Request: ("origin", "destination"), Vehicle: ("depot", "end")}
_RANGES = {
    "window": (0, 720),
    "boarding": (0, 120),
    "wheelchair_boarding": (0, 120),
    "seats": (0, MOST_SEATS),
    "time_limit": (0.001, 10**6),
}
_TRAVEL = ("roads", "matrix", "speed", "travel", "positions")


class FleetInputs:
    """The tables with their places looked up, or an InputError that lists every bad row."""

    def __init__(
        self, requests: Pathish, vehicles: Pathish, settings: FleetSettings, db: Pathish | None
    ) -> None:
        check_ranges(settings, _RANGES)
        self.settings = settings
        usual = Usual(
            window_s=round(60 * settings.window),
            boarding_s=round(60 * settings.boarding),
            wheelchair_boarding_s=round(60 * settings.wheelchair_boarding),
            max_ride=parsed("--max-ride", settings.max_ride or USUAL_RIDE, parse_ride),
            is_ride_given=settings.max_ride is not None,
        )
        bookings = read_requests(File.given(requests), usual)
        fleet = read_vehicles(File.given(vehicles), settings.seats)
        bookings, self.day = _one_day(bookings, settings.date, requests)
        ways = ("roads", "matrix", "straight_lines", "speed")
        self._cars = CarInputs(CarSettings(**{way: getattr(settings, way) for way in ways}), db)
        found = self._cars.looked_up([*self._places(bookings), *self._places(fleet)])
        problems = bookings.problems + fleet.problems
        self.requests = self._placed(bookings, found, problems)
        self.vehicles = self._placed(fleet, found, problems)
        if problems:
            raise all_problems(list(dict.fromkeys(problems)))
        warn_of(bookings.notes + fleet.notes)
        self._check_depots(fleet.rows)
        if not isinstance(self._cars.travel, Matrix):
            warn_of_some(_doubts(self.requests))

    @cached_property
    def service(self) -> Service:
        return Service(self._cars.travel, self.vehicles, self.requests)

    def relocated(self, requests: list[Request]) -> list[Request]:
        """Some may be from a saved plan, whose matrix had its places in another order."""
        if not isinstance(self._cars.travel, Matrix):
            return requests
        sheet = Sheet(requests, [f"The kept plan's {request.id}" for request in requests], [], [])
        placed = self._placed(sheet, self._cars.looked_up(self._places(sheet)), sheet.problems)
        if sheet.problems:
            raise all_problems(sheet.problems)
        return placed

    def written(self) -> dict[str, Any]:
        """A plan's settings."""
        travel = self._cars.written([])
        own = ("window", "boarding", "wheelchair_boarding", "fewest_vehicles", "time_limit", "seed")
        return (
            {name: travel[name] for name in _TRAVEL}
            | {name: getattr(self.settings, name) for name in own}
            | {"max_ride": self.settings.max_ride or USUAL_RIDE}
        )

    def _places(self, sheet: Sheet[_Placed]) -> list[str | Point]:
        ends = (self._place(item, end) for item in sheet.items for end in _ENDS[type(item)])
        return [place for place in dict.fromkeys(ends) if place]

    def _place(self, item: Request | Vehicle, end: str) -> str | Point:
        point, name = getattr(item, end), getattr(item, f"{end}_name")
        matrix = self._cars.travel
        is_listed = isinstance(matrix, Matrix) and name and not matrix.has_positions
        place: str | Point = name if point == UNPLACED or is_listed else point
        return place

    def _placed(
        self, sheet: Sheet[_Placed], found: Mapping[str | Point, Point | str], problems: list[str]
    ) -> list[_Placed]:
        placed, travel = [], self._cars.travel
        told: set[tuple[str, str]] = set()
        for item, row in zip(sheet.items, sheet.rows, strict=True):
            changes: dict[str, Any] = {}
            for end in (end for end in _ENDS[type(item)] if self._place(item, end)):
                place = self._place(item, end)
                text = place if isinstance(place, str) else f"{place.lat},{place.lon}"
                if isinstance(point := found.get(place, place), Point):
                    changes[end] = point
                    if isinstance(travel, Matrix) and not travel.has_positions:
                        changes[f"{end}_name"] = getattr(item, f"{end}_name") or text
                elif (row, text) not in told:
                    told.add((row, text))
                    problems.append(f"{row}: the {end} {text!r} {point}" + "." * (point[-1] != "?"))
            placed.append(replace(item, **changes))
        return placed

    def _check_depots(self, rows: Sequence[str]) -> None:
        travel = self._cars.travel
        faults = [
            f"{row}: {fault}"
            for vehicle, row in zip(self.vehicles, rows, strict=True)
            if (fault := off_road(travel, "depot", vehicle.depot))
            or (fault := off_road(travel, "end depot", vehicle.end))
            or (fault := _no_way_home(travel, vehicle))
        ]
        is_stored = self.written()["travel"] == "store"
        if faults and is_stored and all(off_road(travel, "", r.origin) for r in self.requests):
            _log.warning("Nobody starts on the store's map, so vehicles go in straight lines.")
            self._cars.travel = StraightLines(self.settings.speed)
        elif faults:
            raise all_problems(faults)


def document(
    service: Service,
    requests: Sequence[Request],
    runs: Sequence[Run],
    reasons: Mapping[str, Reason],
    *,
    settings: dict[str, Any],
    day: date | None,
    promises: Mapping[str, Promise] | None = None,
) -> FleetReport:
    """`reasons` has every request that is in no run."""
    direct = {each.id: service.direct(each) for each in requests if not service.fault(each)}
    outcome = Outcome(runs, direct, reasons, promises or {})
    return fleet_plan(requests, service.vehicles, outcome, service.travel, settings, day)


def _no_way_home(travel: Travel, vehicle: Vehicle) -> str:
    if travel.route(vehicle.depot, vehicle.end).drive.seconds <= LONGEST_DRIVE_S:
        return ""
    return "The matrix has no drive from its depot to its end depot. Add that row."


def _doubts(requests: Sequence[Request]) -> Iterator[str]:
    outward = [request for request in requests if not request.return_of]
    yield from far_places(
        [Person(id=r.id, role="rider", origin=r.origin, destination=r.destination) for r in outward]
    )
    for request in outward:
        if request.origin == request.destination:
            yield f"The origin and the destination of {request.id} are the same place. Check them."


def _one_day(
    sheet: Sheet[Request], asked: str | None, path: Pathish
) -> tuple[Sheet[Request], date | None]:
    days = sorted({request.day for request in sheet.items if request.day})
    if asked is None:
        if len(days) > 1:
            raise InputError(
                f"{path} has bookings on both {days[0]} and {days[1]}. Choose one with --date."
            )
        return sheet, next(iter(days), None)
    day = parsed("--date", asked, parse_date)
    if not (own := [n for n, request in enumerate(sheet.items) if request.day in (None, day)]):
        raise InputError(f"{path} has no booking on {day}. Its first is on {days[0]}.")
    return sheet._replace(
        items=[sheet.items[n] for n in own], rows=[sheet.rows[n] for n in own]
    ), day
