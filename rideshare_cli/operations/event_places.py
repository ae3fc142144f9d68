"""Looks up an event's venue and its guests' homes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import Connection

from ..errors import InputError, all_problems
from ..events.passages import Site
from ..model.documents.reports import PlaceReport, StationReport
from ..model.people.cars import Point
from ..model.people.guests import Guest
from ..model.people.place import Place, PlaceError
from ..model.people.trips import NO_STATION
from ..model.timetable.network import Network
from .placing import places_of
from .resolving import Resolved, Resolver, complaint, warn_of_choices


class Sites(NamedTuple):
    venue: Site
    homes: dict[str, Site]  # by id, of the guests who have no problem
    doors: list[Place]  # which follow a network's own stations, in this order
    guests: list[Guest]  # with the problems that were found here too


def find_sites(
    connection: Connection | None,
    network: Network | None,
    to: str,
    guests: Sequence[Guest],
    *,
    skip_bad_rows: bool,
) -> Sites:
    found = _resolved(connection, network, [to, *(each.home for each in guests if each.home)])
    if not isinstance(venue := found[to], Place):
        raise InputError(complaint("--to", to, venue))
    checked, problems = [], []
    for guest in guests:
        own = [guest.problem] * bool(guest.problem)
        if isinstance(home := found.get(guest.home), ValueError):
            own.append(complaint(f"{guest.where}: the home", guest.home, home))
        checked.append(replace(guest, problem=" ".join(own)))
        problems += own
    is_any_good = any(not guest.problem for guest in checked)
    if problems and not (skip_bad_rows and is_any_good):
        hint = "\nTo plan the others meanwhile, add --skip-bad-rows." * is_any_good
        raise InputError(f"{all_problems(problems)}{hint}")

    sites: dict[Place, Site] = {}
    doors: list[Place] = []

    def site(place: Place) -> Site:
        if (place := place._replace(note="")) not in sites:
            sites[place] = _site(place, network, doors)
        return sites[place]

    homes = {
        guest.id: site(place)
        for guest in checked
        if not guest.problem and isinstance(place := found[guest.home], Place)
    }
    return Sites(site(venue), homes, doors, checked)


def _resolved(connection: Connection | None, network: Network | None, texts: list[str]) -> Resolved:
    places = places_of(network) if network else None
    warn_of_choices(found := Resolver(connection, places, by_road=True).resolve(texts))
    for text, place in found.items():
        if places and isinstance(place, Place) and place.kind == "position":
            try:
                places.check_order(place.lat or 0, place.lon or 0)
            except PlaceError as error:
                found[text] = error
    return found


def _site(place: Place, network: Network | None, doors: list[Place]) -> Site:
    point = Point(place.lat or 0.0, place.lon or 0.0)
    report: PlaceReport = {"id": place.name, "name": place.name, "lat": point.lat, "lon": point.lon}
    if network and place.kind == "station":
        code = network.first_stop(place.stations[0]).code
        return Site(report | {"id": code}, point, place.stations[0])
    report["kind"] = place.kind
    if not network:
        return Site(report, point, NO_STATION)
    if place.stations:
        report["stations"] = [_station(network, station) for station in place.stations]
    doors.append(place)
    return Site(report, point, len(network.day.stations) + len(doors) - 1)


def _station(network: Network, number: int) -> StationReport:
    own = network.day.stations[number]
    return {"id": network.first_stop(number).code, "name": own.name, "lat": own.lat, "lon": own.lon}
