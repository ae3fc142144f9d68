"""Finds journeys for one person, or for each row of a table."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from datetime import date as Date
from datetime import datetime
from functools import cache
from typing import Literal, get_args, get_type_hints
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from ..errors import InputError, all_problems
from ..feeds.files.files import File
from ..feeds.files.values import parse_time
from ..feeds.people.rows import may_be_skipped
from ..feeds.people.trips import read_any_trips
from ..model.documents.route_reports import ROUTE_FORMAT, RoutesReport
from ..model.people.place import Place, PlaceError
from ..model.people.trips import Needs, Trip
from ..model.routes import Request, RouteSettings, Site, Terminus
from ..model.streets.graph import Streets
from ..model.timetable.clock import DAY_S, Clock
from ..model.timetable.network import Network
from ..model.timetable.ways import USUAL_WALK_M
from ..output.routes.report import RouteWriter
from ..routes.finder import Finder
from ..routes.templates import RIDES, USUAL, Automaton, automaton, expression
from ..store.address import Address
from ..store.database import reading
from ..store.days import Timetables
from ..store.streets import stored_docks, stored_streets
from . import Pathish, Progress, check_ranges, no_progress, parsed, warn_of, warn_of_skipped
from .allowing import Lateness
from .dates import as_date, default_date, no_service
from .fallbacks import note_lateness
from .placing import places_of
from .resolving import Resolver, complaint, warn_of_choices

_RANGES = {
    "choices": (1, 20),
    "walk_speed": (0.5, 30),
    "cycle_speed": (3, 60),
    "max_walk": (0, 1_000_000),
    "min_change": (0, 1440),
}
_EVENING_S, _OVERNIGHT_S = 18 * 3600, 14 * 3600  # who leaves after the first may travel so long
_log = logging.getLogger(__name__)


def find_routes(
    trips: Pathish | None = None,
    *,
    origin: str | None = None,
    destination: str | None = None,
    depart: str | None = None,
    arrive: str | None = None,
    date: Date | str | None = None,
    db: Pathish | None = None,
    settings: RouteSettings | None = None,
    progress: Progress = no_progress,
) -> RoutesReport:
    """A few different journeys between two places, or for each row of a table of trips.

    `depart` or `arrive` is a time such as "08:30", for rows with none of their own. With neither,
    people leave now.
    """
    settings = settings or RouteSettings()
    _check(settings)
    template = automaton(USUAL if settings.template is None else settings.template)
    wanted, problems = _wanted(trips, origin, destination, depart, arrive)
    lateness = Lateness(settings.delays)
    if lateness.has_history:
        raise InputError(
            "For a route, --delays must be GTFS-Realtime. To allow for a table of usual delays, "
            "use `rideshare plan`, or try the route with `rideshare simulate`."
        )
    dates = {trip.day for trip in wanted if trip.day} | ({as_date(date)} if date else set())
    if len(dates) > 1:
        raise InputError(f"The trips are on both {min(dates)} and {max(dates)}. Give one day's.")
    progress("Loading the streets and the timetable", 0, None)
    with reading(Address.of(db)) as connection:
        streets, timetables = stored_streets(connection), Timetables(connection)
        docks = stored_docks(connection)
        if settings.template is None and streets and not timetables.served:
            _log.warning("The store has no timetable, so this is a walk. See --template.")
            template, settings = automaton("W"), replace(settings, template="W")
        _check_store(template, streets, bool(docks))
        day = (
            as_date(min(dates))
            if dates
            else default_date(timetables.calendars)
            if template.rides
            else Date.today()
        )
        zones = [each.timezone for each in timetables.stops[:1]]
        now = datetime.now(ZoneInfo(zones[0]) if zones else None)
        now_s = 3600 * now.hour + 60 * now.minute
        network = (
            _network(timetables, day, wanted, now_s, template, settings) if template.rides else None
        )
        network = network and lateness.allow_for([network])[0]
        places, unknown = _places(connection, network, wanted)
    problems = dict(sorted((unknown | problems).items()))
    every = [each for own in problems.values() for each in own]
    if every and not (settings.skip_bad_rows and trips and may_be_skipped(every)):
        raise all_problems(every)
    warn_of_skipped([" ".join(own) for own in problems.values()])

    clock = network.day.clock if network else Clock(day, zones[0] if zones else "")
    writer, routes = RouteWriter(clock, network), []

    @cache
    def finder(step_free: bool) -> Finder:
        suited = network and network.suited_to(Needs(step_free=step_free))
        return Finder(template, streets, suited, docks, replace(settings, step_free=step_free))

    for done, trip in enumerate(wanted):
        progress("Finding routes", done, len(wanted))
        request = _request(trip, places, network, clock, now_s, settings)
        if done in problems:
            routes.append(writer.route(trip.id, request, " ".join(problems[done])))
        elif request.origin.site[1:3] == request.destination.site[1:3] and (
            request.origin.site.lat is not None or request.origin == request.destination
        ):
            routes.append(
                writer.route(trip.id, request, "The origin and the destination are the same place.")
            )
        else:
            found = finder(settings.step_free or trip.step_free).journeys(request)
            routes.append(writer.route(trip.id, request, found))
    used = asdict(settings) | {
        "template": expression(settings.template or USUAL),
        "map": streets is not None,
    }
    del used["delays"]
    if network:
        journeys = (journey for route in routes for journey in route["journeys"])
        note_lateness(network, (leg for journey in journeys for leg in journey["legs"]))
    return {
        "format": ROUTE_FORMAT,
        "kind": "route",
        "date": str(day),
        "settings": used | lateness.written(),
        "routes": routes,
    }


def _check(settings: RouteSettings) -> None:
    check_ranges(settings, _RANGES)
    if settings.prefer not in (allowed := get_args(get_type_hints(RouteSettings)["prefer"])):
        raise InputError(
            f"--prefer cannot be {settings.prefer!r}. Use one of: {', '.join(allowed)}."
        )


def _wanted(
    trips: Pathish | None,
    origin: str | None,
    destination: str | None,
    depart: str | None,
    arrive: str | None,
) -> tuple[list[Trip], dict[int, list[str]]]:
    """With the problems of each bad row."""
    if depart and arrive:
        raise InputError("Give --depart or --arrive, not both.")
    bound: Literal["earliest", "latest"] = "latest" if arrive else "earliest"
    time_s, day = None, None
    if text := depart or arrive:
        time_s, day = parsed(
            "--arrive" if arrive else "--depart", text, lambda t: parse_time(t, bound)
        )
    if trips is None and origin and destination:
        rows, problems = [Trip("t1", origin, destination)], dict[int, list[str]]()
    elif trips is not None and not origin and not destination:
        rows, notes, problems = read_any_trips(File.given(trips))
        warn_of(notes)
    else:
        raise InputError("Give both --from and --to, or else a table of trips.")
    return [
        replace(
            row,
            day=row.day or day,
            earliest_s=None if arrive else time_s,
            latest_s=time_s if arrive else None,
        )
        if row.earliest_s is None and row.latest_s is None
        else row
        for row in rows
    ], problems


def _check_store(template: Automaton, streets: Streets | None, has_docks: bool) -> None:
    letters = template.letters
    if streets is None and not letters.isdisjoint("ISCX"):
        raise InputError(
            "Cycling and driving need a map. Run `rideshare import` on an OpenStreetMap extract."
        )
    if "S" in letters and not has_docks:
        raise InputError(
            "The store has no docks for shared bicycles. Run `rideshare import` on the scheme's "
            "GBFS station_information.json."
        )
    drives = [number for number, state in enumerate(template.states) if state.letter == "C"]
    if streets and not streets.car_parks and drives and template.last.isdisjoint(drives):
        raise InputError(
            "The map has no park-and-ride car park, which is one tagged park_ride in "
            "OpenStreetMap. Import a map that has one, or choose another --template."
        )


def _network(
    timetables: Timetables,
    day: Date,
    trips: Sequence[Trip],
    now_s: int,
    template: Automaton,
    settings: RouteSettings,
) -> Network:
    """It has only the changes that the timetable itself knows of, as the streets give the rest."""
    morning_s = 0
    for trip in trips:
        leaves_s = now_s if trip.earliest_s is None else trip.earliest_s
        last_s = trip.latest_s or (leaves_s + _OVERNIGHT_S) * (leaves_s >= _EVENING_S)
        morning_s = max(morning_s, last_s * (last_s > DAY_S))
    service = timetables.day(day, next_morning_s=morning_s)
    if all(vehicle.day for vehicle in service.vehicles):
        if not service.vehicles:
            raise InputError(no_service(timetables.calendars, day))
        _log.warning("%s", no_service(timetables.calendars, day))
    running = {vehicle.line.mode for vehicle in service.vehicles}
    asked = template.letters & RIDES.keys()
    if "P" not in asked and not any(running.intersection(RIDES[letter]) for letter in asked):
        wanted = " or ".join(RIDES[letter][0] for letter in sorted(asked))
        raise InputError(
            f"No {wanted} runs on {day}. Change --template: that day has "
            f"{', '.join(sorted(running))}."
        )
    min_change_s = None if settings.min_change is None else round(60 * settings.min_change)
    walk_m = USUAL_WALK_M if settings.max_walk is None else settings.max_walk
    return Network(service, min_change_s=min_change_s, max_walk_m=walk_m)


def _places(
    connection: Connection, network: Network | None, trips: Sequence[Trip]
) -> tuple[dict[str, Place], dict[int, list[str]]]:
    """Those that are known, and the problems of each row that has another."""
    resolver = (
        Resolver(connection, places_of(network)) if network else Resolver(connection, by_road=True)
    )
    found = resolver.resolve(
        end for trip in trips for end in (trip.origin, trip.destination) if end
    )
    problems: dict[int, list[str]] = {}
    for row, trip in enumerate(trips):
        ends = ("origin", "--from", trip.origin), ("destination", "--to", trip.destination)
        for end, option, text in ends:
            if isinstance(error := found.get(text), PlaceError):
                what = f"{trip.where}: the {end}" if trip.where else option
                problems.setdefault(row, []).append(complaint(what, text, error))
    warn_of_choices(found)
    return {text: place for text, place in found.items() if isinstance(place, Place)}, problems


def _request(
    trip: Trip,
    places: Mapping[str, Place],
    network: Network | None,
    clock: Clock,
    now_s: int,
    settings: RouteSettings,
) -> Request:
    """A row with both times leaves at the first."""
    ends = []
    for text in (trip.origin, trip.destination):
        if (place := places.get(text)) is None:  # in a row that is skipped
            ends.append(Terminus(Site(text, None, None), []))
            continue
        stops = network.day.stops if network else ()
        own = (
            [n for n, stop in enumerate(stops) if stop.station in place.stations]
            if place.stations
            else []
        )
        code = stops[own[0]].code if own and place.kind == "station" else ""
        ends.append(Terminus(Site(place.name, place.lat, place.lon, code), own))
    arrive_by = trip.earliest_s is None and trip.latest_s is not None
    time_s = next(each for each in (trip.earliest_s, trip.latest_s, now_s) if each is not None)
    own = list(ends[arrive_by].stops)
    zone = network.day.stops[own[0]].timezone if network and own else clock.timezone
    walk_m = settings.max_walk if trip.max_walk_m is None else trip.max_walk_m
    return Request(
        ends[0],
        ends[1],
        clock.from_wall(time_s, zone),
        arrive_by,
        float("inf") if walk_m is None else walk_m,
    )
