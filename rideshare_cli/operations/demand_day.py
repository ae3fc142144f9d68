"""Loads a table of trips, with its day's timetable and its fares."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import date as Date
from typing import NamedTuple

from ..errors import InputError, RideshareError, all_problems
from ..feeds.files.files import File
from ..feeds.people.trips import read_any_trips
from ..model.fares import FareModel
from ..model.people.trips import PlacedTrip, Traveller, Trip
from ..model.settings import Settings
from ..model.tariff import Tariff
from ..model.timetable.network import Network
from ..store.address import Address
from ..store.database import reading
from ..store.demand import stored_demand
from . import Pathish, warn_of, warn_of_skipped
from .allowing import Lateness
from .dates import as_date, default_date
from .networks import Extent, Ground
from .placing import Placer


class Wanted(NamedTuple):
    trips: Sequence[Trip]  # none for the stored demand
    problems: dict[int, list[str]]  # by row


class DemandDay(NamedTuple):
    ground: Ground
    extent: Extent
    network: Network  # with the travellers' doors
    placed: list[PlacedTrip]
    travellers: list[Traveller]  # those whose places are served
    tariff: Tariff


def read_wanted(path: Pathish | None) -> Wanted:
    if path is None:
        return Wanted([], {})
    trips, notes, problems = read_any_trips(File.given(path))
    warn_of(notes)
    return Wanted(trips, problems)


def load_day(
    wanted: Wanted,
    db: Pathish | None,
    day: Date | None,
    settings: Settings,
    fares: FareModel,
    look_up: Callable[[Placer], None] = lambda placer: None,
    lateness: Lateness | None = None,
) -> DemandDay:
    """`look_up` may find further places while the store is open."""
    trips, problems = wanted
    with ExitStack() as store:
        try:
            connection = store.enter_context(reading(Address.of(db)))
            trips, ground = trips or stored_demand(connection), Ground(connection, settings)
            extent = _extent(trips)
            dated = next((as_date(trip.day) for trip in trips if trip.day), None)
            day = day or dated or default_date(ground.timetables.calendars)
            network = ground.network(day, settings, extent)
        except RideshareError:
            if problems:  # they may be the cause, as with a date that could not be read
                raise all_problems([each for own in problems.values() for each in own]) from None
            raise
        if lateness:
            (network,) = lateness.allow_for([network])
        look_up(placer := Placer(network, connection))
        placed, tariff = placer.trips(trips, settings, problems), placer.tariff(fares, settings)
    warn_of_skipped([trip.problem for trip in placed if trip.problem])
    travellers = [trip.traveller for trip in placed if trip.is_served]
    ground.open_doors(network, list(placer.doors), travellers)
    travellers = list(map(network.with_margin, travellers))
    return DemandDay(ground, extent, network, placed, travellers, tariff)


def _extent(trips: Sequence[Trip]) -> Extent:
    if not trips:
        raise InputError(
            "There are no trips to plan. Give a table with origin and destination columns: "
            "`rideshare plan TRIPS.csv`, or store one with `rideshare import TRIPS.csv`."
        )
    return Extent(
        walk_m=max(trip.max_walk_m or 0 for trip in trips),
        next_morning_s=max(trip.next_morning_s for trip in trips),
        step_free=any(trip.step_free for trip in trips),
    )
