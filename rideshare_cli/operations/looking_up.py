"""Answers questions about the store and this machine's planners."""

import logging
from collections import defaultdict
from datetime import date as Date

from ..engines.pddl.catalogue import known_names, load_planner, user_folder
from ..engines.pddl.discovery import locate
from ..errors import RideshareError
from ..model.documents.reports import (
    AbsenceReport,
    InfoReport,
    PlannerReport,
    PlannersReport,
    StopReport,
    StopsReport,
)
from ..model.people.place import Place
from ..model.timetable.absence import Absence
from ..model.timetable.feed import FeedStop
from ..model.timetable.stops import Stop
from ..output.plan.report import place_report
from ..store.absences import absences
from ..store.address import Address
from ..store.database import reading
from ..store.days import Timetables
from ..store.demand import stored_demand
from ..store.gazetteer import naptan_stops
from ..store.places import place_counts
from ..store.sources import Source, gains
from . import Pathish
from .dates import as_date, no_service, periods
from .resolving import Resolver, complaint
from .unknown_places import LOOK_IT_UP

_log = logging.getLogger(__name__)


def store_info(*, db: Pathish | None = None, date: Date | str | None = None) -> InfoReport:
    """The sources and the dates that they cover. With a date, the size of that service day."""
    address, day = Address.of(db), None if date is None else as_date(date)
    with reading(address) as connection:
        timetables = Timetables(connection)
        by_source: dict[tuple[Source, str], dict[int, str]] = defaultdict(dict)
        for feed_id, stored in timetables.feeds.items():
            by_source[stored.source, stored.imported_at][feed_id] = stored.feed.format
        report: InfoReport = {
            "store": str(address),
            "sources": [
                {
                    "name": source.name,
                    "path": source.path,
                    "formats": sorted(set(formats.values())),
                    "imported_at": imported_at,
                    "periods": periods(timetables.calendars.periods(set(formats))),
                }
                for (source, imported_at), formats in by_source.items()
            ],
            "periods": periods(timetables.calendars.periods()),
            "trips": len(stored_demand(connection)),
        }
        outdated = gains(timetables.feeds)
        for entry, ((source, _), formats) in zip(report["sources"], by_source.items(), strict=True):
            entry.update(place_counts(connection, timetables.feeds[min(formats)].source_id))
            if source in outdated:
                entry["import_again"] = outdated[source]
            if (
                day
                and entry["periods"]
                and (why := timetables.calendars.absence(day, set(formats)))
            ):
                entry["no_service"] = _absence_report(why)
        if day is not None:
            service_day = timetables.day(day)
            own = [vehicle for vehicle in service_day.vehicles if vehicle.day == 0]
            stops = {stop for vehicle in own for stop in vehicle.stops}
            report["date"] = str(day)
            report["journeys"] = len(own)
            report["connections"] = sum(len(vehicle.stops) - 1 for vehicle in own)
            report["stops"] = len(stops)
            report["stations"] = len({service_day.stops[stop].station for stop in stops})
            report["duplicates"] = service_day.duplicates
            if not own:
                _log.warning("%s", no_service(timetables.calendars, day))
    return report


def find_stops(
    text: str, *, db: Pathish | None = None, limit: int = 30, date: Date | str | None = None
) -> StopsReport:
    """Stops by name or code, best first, and the towns, postcodes or addresses that fit.

    Stops that only NaPTAN knows come last. With a date, those whose station has no service then
    say why.
    """
    text, day = text.strip(), None if date is None else as_date(date)
    with reading(Address.of(db)) as connection:
        timetables = Timetables(connection)
        outside = naptan_stops(connection, timetables.feeds, text, by_name=True) if text else []
        stops, stations = timetables.stops, timetables.stations
        places = timetables.places()
        sizes = places.calls
        named, problem = _named_places(Resolver(connection, places), text)
        # A town's own stations come before others that are merely called alike.
        own = (station for place in named for station in place[1].stations)
        found = list(dict.fromkeys([*places.meant(text), *own, *places.search(text)]))
        if not (found or outside or named or any(map(str.isdigit, text))):
            found = places.like(text)
        shown = [station for station in found[:limit] if sizes[station]]
        idle = absences(connection, timetables, shown, day) if day else {}
    ranks = {station: rank for rank, station in enumerate(found)}
    inside = sorted((s for s in stops if s.station in ranks), key=lambda stop: ranks[stop.station])
    known = {code for stop in inside for code in (stop.code, *stop.aliases)}
    matches = [_stop_report(s, stations[s.station].name, sizes[s.station] > 0) for s in inside]
    for stop, match in zip(inside, matches, strict=True):
        if stop.station in idle:
            match["no_service"] = _absence_report(idle[stop.station])
    matches += [_stop_report(stop, stop.name, False) for stop in outside if stop.code not in known]
    report: StopsReport = {
        "query": text,
        "matches": matches[:limit],
        "more": max(0, len(matches) - limit),
        "places": [
            {
                "kind": place.kind,
                "name": label,
                "lon": place.lon,
                "lat": place.lat,
                "stations": [stations[station].name for station in place.stations],
                "note": place.note,
            }
            for label, place in named[:limit]
        ],
    }
    if problem and not matches:
        report["problem"] = problem
    return report


def _named_places(resolver: Resolver, text: str) -> tuple[list[tuple[str, Place]], str]:
    """What a text may mean besides stops, with a label for each; or else why it means nothing."""
    try:
        found = resolver.candidates(text) if text else []
    except ValueError as error:
        return [], complaint("", text, error).lstrip().replace(LOOK_IT_UP, "Check its spelling")
    return [
        (resolver.describe(each, found), each.place)
        for each in found
        if each.place.kind not in ("station", "stop")
    ], ""


def _absence_report(absence: Absence) -> AbsenceReport:
    next_date = str(absence.next_day) if absence.next_day else None
    return {"reason": absence.reason.value, "why": absence.why, "next_date": next_date}


def _stop_report(stop: Stop | FeedStop, station: str, served: bool) -> StopReport:
    return {
        **place_report(stop),  # type: ignore[typeddict-item]  # mypy wants "no_service" in it
        "locality": stop.locality,
        "station": station,
        "codes": list(stop.aliases),
        "source": stop.source if isinstance(stop, Stop) else "",
        "served": served,
    }


def list_planners() -> PlannersReport:
    """Which planners can be used here, and how to get the others."""
    planners = []
    for name in known_names():
        entry: PlannerReport = {
            "name": name, "description": "", "routes": False, "form": "", "usable": False,
            "detail": "",
        }  # fmt: skip
        try:
            planner = load_planner(name)
            entry["description"], entry["form"] = planner.description, planner.kinds[0]
            entry["routes"] = "classical" in planner.kinds
            entry["detail"], entry["usable"] = locate(planner).where, True
        except RideshareError as error:
            entry["detail"] = str(error)
        planners.append(entry)
    return {"planners": planners, "folder": str(user_folder())}
