"""Places people's trips and fares on a day's timetable."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from itertools import product
from typing import Any

import numpy as np
from sqlalchemy import Connection

from ..errors import InputError, all_problems
from ..feeds.files.values import parse_delay, parse_share
from ..feeds.people.rows import TOO_MANY_CELLS, may_be_skipped
from ..model.fares import FareModel
from ..model.people.parties import parties_of
from ..model.people.place import Place, PlaceError
from ..model.people.places import Places
from ..model.people.trips import NO_STATION, PlacedTrip, Traveller, Trip
from ..model.settings import Settings
from ..model.tariff import Tariff
from ..model.timetable.feed import FeedStop
from ..model.timetable.network import Network
from .feed_pricing import on_feeds
from .resolving import Resolver, complaint, warn_of_choices

_End = int | FeedStop
_delay = lru_cache(parse_delay)


def places_of(network: Network) -> Places:
    calls = np.bincount(network.calls.station, minlength=len(network.day.stations))
    day = network.day

    @cache
    def modes(station: int) -> set[str]:
        own = {index for index, stop in enumerate(day.stops) if stop.station == station}
        return {vehicle.line.mode for vehicle in day.vehicles if not own.isdisjoint(vehicle.stops)}

    return Places(day.stops, day.stations, calls.tolist(), modes)


def usual_traveller(settings: Settings) -> Traveller:
    """Someone with no trip yet, whose wishes are the plan's options."""
    return Traveller(
        id="",
        origin=NO_STATION,
        destination=NO_STATION,
        max_delay=parse_delay(settings.max_delay),
        time_weight=settings.time_weight,
        change_penalty_s=round(60 * settings.change_penalty),
        slack_s=None if settings.slack is None else round(60 * settings.slack),
        max_changes=settings.max_changes,
    )


class Placer:
    """Each method raises one InputError for all the places that are unknown or ambiguous."""

    def __init__(self, network: Network, connection: Connection | None) -> None:
        self._network, self._places = network, places_of(network)
        self._resolver = Resolver(connection, self._places)
        #: The places that are no stations, each with the number that it will have as one.
        self.doors: dict[Place, int] = {}
        self._stand_ins: dict[int, int] = {}  # for each, a station that keeps the same time

    def trips(
        self,
        trips: Sequence[Trip],
        settings: Settings,
        known_problems: Mapping[int, Sequence[str]] | None = None,
    ) -> list[PlacedTrip]:
        """`known_problems` are those found in reading each row."""
        ends = self._ends(
            (end for t in trips for end in (t.origin, t.destination) if end), settings
        )
        parties, unknown = parties_of(trips)
        party_of = {row: party for party in parties for row in party}
        placed, problems, usual = [], [], usual_traveller(settings)
        spelling: dict[str, str] = {}
        for row, trip in enumerate(trips):
            own, party = list((known_problems or {}).get(row, ())), party_of.get(row, [row])
            if not any(TOO_MANY_CELLS in problem for problem in own):
                own += [f"{trip.where}: {problem}" for problem in unknown.get(row, ())]
                own += self._problems(trip, ends)
            problems += [] if settings.skip_bad_rows and may_be_skipped(own) else own
            if party[settings.group_size :][:1] == [row]:
                who = (
                    repr(spelling.get(trip.party.casefold(), trip.party))
                    if trip.party
                    else f"of {trip.id}"
                )
                problems.append(
                    f"{trip.where}: the party {who} has more than {settings.group_size} "
                    f"people. Raise --group-size to {len(party)}, or split it."
                )
            origin, destination = (
                FeedStop(text, text)
                if isinstance(end := ends.get(text), ValueError | None)
                else end
                for text in (trip.origin, trip.destination)
            )
            traveller = self._traveller(trip, (origin, destination), usual)
            placed.append(
                PlacedTrip(
                    traveller._replace(party=trips[party[0]].id) if party[1:] else traveller,
                    origin,
                    destination,
                    party=spelling.setdefault(trip.party.casefold(), trip.party),
                    joined_to=tuple(trips[other].id for other in party if other != row),
                    problem=" ".join(own),
                )
            )
        if problems:
            raise all_problems(list(dict.fromkeys(problems)))
        return placed

    def _ends(self, texts: Iterable[str], settings: Settings) -> dict[str, _End | ValueError]:
        warn_of_choices(found := self._resolver.resolve(texts))
        ends: dict[str, _End | ValueError] = {}
        for text, place in found.items():
            try:
                ends[text] = self._end(place, settings) if isinstance(place, Place) else place
            except ValueError as error:
                ends[text] = error
        return ends

    def _end(self, place: Place, settings: Settings) -> _End:
        if len(place.stations) == 1 or place.stop:
            return place.stop or place.stations[0]
        if not place.stations and place.lat is not None and place.lon is not None:
            if settings.positions == "nearest-stop":
                return self._places.nearest(place.lat, place.lon)
            if place.kind == "position":
                self._places.check_order(place.lat, place.lon)
        number = len(self._network.day.stations) + len(self.doors)
        number = self.doors.setdefault(place._replace(note=""), number)
        self._stand_ins[number] = self._network.clock_station(place)
        return number

    def _problems(self, trip: Trip, ends: Mapping[str, _End | ValueError]) -> Iterator[str]:
        for name, text in (("origin", trip.origin), ("destination", trip.destination)):
            if isinstance(error := ends.get(text), ValueError):
                yield complaint(f"{trip.where}: the {name}", text, error)
        if trip.day not in (None, day := self._network.day.clock.day):
            yield (
                f"{trip.where}: it is dated {trip.day}, but the plan is for {day}. "
                "Plan each day's trips from a table of their own."
            )

    def _traveller(self, trip: Trip, ends: tuple[_End, _End], usual: Traveller) -> Traveller:
        origin, destination = (end if isinstance(end, int) else NO_STATION for end in ends)
        clocks = [self._stand_ins.get(end, end) if isinstance(end, int) else end for end in ends]
        written = {
            "max_delay": _delay(trip.max_delay) if trip.max_delay else None,
            "max_changes": trip.max_changes,
        }
        own: dict[str, Any] = {name: limit for name, limit in written.items() if limit is not None}
        return usual._replace(
            id=trip.id,
            origin=origin,
            destination=destination,
            earliest_s=self._network.on_clock(trip.earliest_s, clocks[0]),
            latest_s=self._network.on_clock(trip.latest_s, clocks[1]),
            time_weight=float(usual.time_weight if trip.time_weight is None else trip.time_weight),
            max_walk_m=trip.max_walk_m,
            step_free=trip.step_free,
            next_morning=trip.next_morning_s > 0,
            own_limits=frozenset(own) if own else usual.own_limits,
            **own,
        )

    def tariff(self, model: FareModel, settings: Settings) -> Tariff:
        """A price holds both ways, unless the way back has its own. A town's is for all of it."""
        found = self._resolver.resolve(end for pair in model.pairs for end in pair[:2])
        stations, problems = {}, []
        for text, place in found.items():
            try:
                stations[text] = self._stations_of(place)
            except ValueError as error:
                problems.append(complaint(f"The fares {model.name}: the stop", text, error))
        if problems:
            raise all_problems(problems)
        prices: dict[tuple[int, int], float] = {}
        for pair in model.pairs:
            for ends in product(stations[pair.origin], stations[pair.destination]):
                prices[ends] = min(pair.price, prices.get(ends, pair.price))
        both_ways = {(b, a): price for (a, b), price in prices.items()} | prices
        model = on_feeds(model, self._network.day)
        return Tariff(model, self._network, both_ways, parse_share(settings.min_saving))

    def stations(self, texts: Iterable[str]) -> dict[str, list[int]]:
        """Those of each text that is a known place. There are none if it is far from any."""
        warn_of_choices(found := self._resolver.resolve(texts))
        stations: dict[str, list[int]] = {}
        for text, place in found.items():
            if isinstance(place, Place):
                stations[text] = []
                with suppress(PlaceError):
                    stations[text] += self._stations_of(place)
        return stations

    def stations_called(self, option: str, text: str) -> tuple[int, ...]:
        warn_of_choices(found := self._resolver.resolve([text]))
        try:
            return self._stations_of(found[text])
        except ValueError as error:
            raise InputError(complaint(option, text, error)) from None

    def _stations_of(self, place: Place | ValueError) -> tuple[int, ...]:
        if isinstance(place, ValueError):
            raise place
        if place.stations or place.stop or place.lat is None or place.lon is None:
            return place.stations
        return (self._places.nearest(place.lat, place.lon),)
