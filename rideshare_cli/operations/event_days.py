"""Places an event's guests on the timetables of the days on which they travel."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date as Date
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import Connection

from ..events.passages import Day, Passage, Service, Site
from ..events.terms import LONGEST_WAY_S
from ..feeds.fares import read_fares
from ..model.event_settings import EventSettings
from ..model.fares import FareModel
from ..model.people.event_times import Times, service_day
from ..model.people.guests import Guest
from ..model.people.place import Place
from ..model.people.trips import Traveller
from ..model.settings import Settings
from ..model.timetable.clock import DAY_S, Clock
from ..model.timetable.network import Network
from ..routing.transit.searches import Searches
from .allowing import Lateness
from .dates import no_service
from .event_places import Sites, find_sites
from .networks import Extent, Ground, network_of
from .placing import Placer

_HOMEWARD_S = 6 * 3600  # after they leave, beyond which nobody boards a vehicle of the next day
_ESTIMATE = FareModel(
    name="estimate",
    description="An estimate, not current prices: 1 a journey and 0.20 a km",
    currency="",
    flat=1,
    per_km=0.2,
    per_minute=0,
    rule="none",
)
_BY_TIME = replace(
    _ESTIMATE,
    description="An estimate, not current prices: 1 a journey and 0.15 a minute",
    per_km=0,
    per_minute=0.15,
)


class Placed(NamedTuple):
    venue: Site
    timezone: str
    passages: list[Passage]
    guests: list[Guest]  # with the problems that were found here too
    fares: FareModel
    mornings_s: dict[str, int]  # by date, how far into the next day its timetable reaches
    notes: list[str]


def network_settings(settings: EventSettings) -> Settings:
    return Settings(
        min_change=settings.min_change, max_walk=settings.max_walk, modes=settings.modes
    )


def place_guests(
    connection: Connection | None,
    guests: Sequence[Guest],
    to: str,
    date: Date,
    usual: Times,
    settings: EventSettings,
    lateness: Lateness,
) -> Placed:
    times = {guest.id: usual.of(guest, date) for guest in guests}
    guests = [_checked(guest, times[guest.id].problem(usual)) for guest in guests]
    mornings_s = _mornings_s([usual, *(times[g.id] for g in guests if not g.problem)], settings)
    ground = Ground(connection, network_settings(settings)) if connection else None
    networks, notes = _networks(ground, date, mornings_s, guests, settings)
    networks = dict(zip(networks, lateness.allow_for(list(networks.values())), strict=True))
    first = next(iter(networks.values()), None)
    sites = find_sites(connection, first, to, guests, skip_bad_rows=settings.skip_bad_rows)
    stops = ground.timetables.stops if ground else ()
    zone = settings.timezone or (stops[0].timezone if stops else "")
    if first:
        zone = first.timezone(first.clock_station(Place.at(*sites.venue.point)))
    fares = _fares(settings, list(networks.values()))
    days = {n: Day(Clock(date + timedelta(n), zone), zone, None) for n in mornings_s}
    for offset, network in networks.items():
        assert ground
        tariff = Placer(network, connection).tariff(fares, network_settings(settings))
        ground.open_doors(network, sites.doors, list(_walkers(sites)))
        service = Service(Searches(network, tariff.weight_s), tariff)
        days[offset], fares = Day(network.day.clock, zone, service), tariff.model
    passages = [
        passage
        for guest in sites.guests
        if not guest.problem
        for passage in _passages(guest, times[guest.id], days, sites, settings)
    ]
    written = {str(date + timedelta(offset)): mornings_s[offset] for offset in networks}
    return Placed(sites.venue, zone, passages, sites.guests, fares, written, notes)


def _checked(guest: Guest, fault: str) -> Guest:
    return replace(guest, problem=guest.problem or f"{guest.where}: {fault}." * bool(fault))


def _mornings_s(everyone: Iterable[Times], settings: EventSettings) -> dict[int, int]:
    """By service day, the last second at which anyone may board, if that is in the next day."""
    latest_s: dict[int, int] = defaultdict(int)
    homeward_s = _HOMEWARD_S + round(60 * settings.max_wait)
    for times in everyone:
        for time_s, onward_s in ((times.arrive_s, 0), (times.leave_s, homeward_s)):
            if time_s is not None:
                offset = service_day(time_s)
                latest_s[offset] = max(latest_s[offset], time_s + onward_s - offset * DAY_S)
    return {offset: time_s * (time_s > DAY_S) for offset, time_s in sorted(latest_s.items())}


def _networks(
    ground: Ground | None,
    date: Date,
    mornings_s: Mapping[int, int],
    guests: Sequence[Guest],
    settings: EventSettings,
) -> tuple[dict[int, Network], list[str]]:
    """Cars can still be planned on a day with no service, so that is only a note."""
    if not ground or not ground.timetables.stops:
        return {}, ["No timetable is imported, so only cars and walks are planned."]
    networks, notes, calendars = {}, [], ground.timetables.calendars
    walk_m, step_free = max(g.max_walk_m or 0 for g in guests), any(g.step_free for g in guests)
    for offset, morning_s in mornings_s.items():
        own = date + timedelta(offset)
        day = ground.day(own, network_settings(settings), Extent(walk_m, morning_s, step_free))
        if all(vehicle.day for vehicle in day.vehicles):
            is_filtered = settings.modes and calendars.covers(own)
            why = f"None of --modes runs on {own}." if is_filtered else no_service(calendars, own)
            notes.append(f"The plan lacks a day's public transport. {why}")
        if day.vehicles:
            networks[offset] = network_of(day, network_settings(settings))
    return networks, notes


def _walkers(sites: Sites) -> Iterator[Traveller]:
    """As much of each as tells which walks to measure."""
    for guest in (each for each in sites.guests if not each.problem):
        ends = sites.homes[guest.id].station, sites.venue.station
        for start, end in (ends, ends[::-1]):
            yield Traveller("", start, end, max_walk_m=guest.max_walk_m, step_free=guest.step_free)


def _fares(settings: EventSettings, networks: Sequence[Network]) -> FareModel:
    """Unless told, the timetable's own if every feed has them, in one currency."""
    if settings.fares is not None:
        return read_fares(settings.fares)
    sources = [source.fares for network in networks for source in network.day.fares.values()]
    currencies = {currency for own in sources if own for currency in own.currencies}
    if all(sources) and len(currencies) == 1:
        return read_fares("feed")
    stops = (network.day.stops[n] for network in networks for n in set(network.calls.stop.tolist()))
    return _BY_TIME if any(stop.lat is None for stop in stops) else _ESTIMATE


def _passages(
    guest: Guest, times: Times, days: Mapping[int, Day], sites: Sites, settings: EventSettings
) -> Iterator[Passage]:
    both = (times.arrive_s, times.earliest_s), (times.leave_s, times.home_s)
    for is_back, (time_s, own_s) in enumerate(both):
        if time_s is not None:
            day = days[offset := service_day(time_s)]
            event_s, bound_s = (
                day.clock.from_wall((each or 0) - offset * DAY_S, day.timezone)
                for each in (time_s, own_s)
            )
            yield Passage(
                guest=guest,
                is_back=bool(is_back),
                day=day,
                home=sites.homes[guest.id],
                venue=sites.venue,
                event_s=event_s,
                most_s=LONGEST_WAY_S
                if own_s is None
                else min(abs(bound_s - event_s), LONGEST_WAY_S),
                max_walk_m=settings.max_walk if guest.max_walk_m is None else guest.max_walk_m,
                max_changes=settings.max_changes
                if guest.max_changes is None
                else guest.max_changes,
            )
