"""Tells travellers with no journey why, by trying the timetable under looser rules."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from math import ceil

from ..model.delays.allowance import Allowance
from ..model.journeys import Journey, Ride, Walk
from ..model.people.trips import Traveller
from ..model.settings import Settings
from ..model.timetable.absence import Absence
from ..model.timetable.clock import DAY_S
from ..model.timetable.network import Network
from ..model.timetable.stops import WALKING_M_PER_MIN
from ..output.words import listing, time_of_day
from ..routing.transit.no_journey import Looser, why_no_journey
from ..routing.transit.searches import Searches
from ..store.absences import absences
from ..store.address import Address
from ..store.database import reading
from ..store.days import Timetables
from .lost_to_delays import Losses
from .networks import Extent, Ground, network_of

_LONGER_WALK_M = 1000  # trying further takes minutes in a city


def reasons_for(
    travellers: Sequence[Traveller],
    searches: Searches,
    address: Address,
    settings: Settings,
    allowance: Allowance,
) -> dict[str, str]:
    """The store is read again only if the day as loaded cannot tell."""
    date, losses = searches.network.day.clock.day, Losses(searches.network)
    settings = replace(settings, delays=())  # which may be a list, and settings are keys below

    @cache
    def under(looser: Settings, next_morning_s: int = 0) -> Searches:
        doors = [door.place for door in searches.network.doors.values()]
        extent = Extent(
            max(each.max_walk_m or 0 for each in travellers),
            next_morning_s,
            any(each.step_free for each in travellers),
        )
        with reading(address) as connection:
            ground = Ground(connection, looser)
            network = allowance.applied(network_of(ground.day(date, looser, extent), looser))
        ground.open_doors(network, doors, travellers)
        return Searches(network, network.calls.hop_s.astype(float))

    def looser(traveller: Traveller) -> Iterator[Looser]:
        # Their own walking limit has been tried, and is no more than the plan's.
        plain = traveller._replace(max_walk_m=None) if traveller.max_walk_m else traveller
        morning_s = 2 * DAY_S * traveller.next_morning
        if settings.modes:
            wider = under(replace(settings, modes=None), morning_s)
            yield wider, plain, lambda journey: _other_modes(wider.network, journey, settings)
        if settings.min_change:
            yield (
                under(replace(settings, min_change=0), morning_s),
                plain,
                lambda _: (
                    f"There is a journey with less time to change than --min-change "
                    f"{settings.min_change:g}."
                ),
            )
        if max(settings.max_walk, traveller.max_walk_m or 0) < _LONGER_WALK_M:
            further = under(replace(settings, max_walk=_LONGER_WALK_M), morning_s)
            name = "--max-walk" if traveller.max_walk_m is None else "a max_walk of"
            yield further, traveller._replace(max_walk_m=None), lambda own: _longer_walk(name, own)
        if traveller.latest_s is None and not traveller.next_morning:
            tomorrow = under(settings, 2 * DAY_S)
            yield (
                tomorrow,
                plain._replace(earliest_s=plain.ready_s, slack_s=0, next_morning=True),
                lambda journey: _next_morning(tomorrow.network, traveller, journey),
            )

    @cache
    def absent() -> dict[int, Absence]:
        stations = {end for each in travellers for end in (each.origin, each.destination)}
        stations -= searches.network.doors.keys()
        with reading(address) as connection:
            return absences(connection, Timetables(connection), stations, date, settings.modes)

    def unserved(station: int) -> str:
        return f", as {absent()[station].text}" if station in absent() else "."

    return {
        each.id: losses.why(each) or why_no_journey(searches, each, looser(each), unserved)
        for each in travellers
    }


def _other_modes(network: Network, journey: Journey, settings: Settings) -> str:
    vehicles = (network.calls.vehicle[leg.board] for leg in journey.legs if isinstance(leg, Ride))
    modes = {network.day.vehicles[vehicle].line.mode for vehicle in vehicles}
    left_out = sorted(modes.difference(settings.modes or ()))
    return f"There is a journey if --modes allows {listing(left_out)}."


def _longer_walk(name: str, journey: Journey) -> str:
    longest_s = max(leg.arrives_s - leg.departs_s for leg in journey.legs if isinstance(leg, Walk))
    metres = min(ceil(longest_s / 60) * WALKING_M_PER_MIN, _LONGER_WALK_M)
    return f"There is a journey with a longer walk: {name} {metres} would allow it."


def _next_morning(network: Network, traveller: Traveller, journey: Journey) -> str:
    clock = network.day.clock
    local = clock.local(journey.arrives_s + 59, network.timezone(traveller.destination))
    wall_s = (local.date() - clock.day).days * DAY_S + local.hour * 3600 + local.minute * 60
    arrives = network.time_at(traveller.destination, journey.arrives_s)
    fix = f": give a latest of {time_of_day(wall_s)}" * (wall_s < 2 * DAY_S)
    return f"With the next day's services they could arrive at {arrives}{fix}."
