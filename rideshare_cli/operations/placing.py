"""Places people's trips on a day's timetable."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ..errors import all_problems
from ..feeds.values import parse_point
from ..model.feed import FeedStop
from ..model.network import Network
from ..model.places import Places, UnknownPlaceError
from ..model.trips import PlacedTrip, Trip


def place_trips(
    trips: Sequence[Trip], network: Network, naptan: Callable[[str], list[FeedStop]]
) -> list[PlacedTrip]:
    """Raises one InputError for all the places that are unknown or ambiguous."""
    day = network.day
    calls = np.bincount(network.calls.station, minlength=len(day.stations))
    places = Places(day.stops, day.stations, calls.tolist())

    @cache
    def find(text: str) -> int | FeedStop | ValueError:
        try:
            return _find(text, places, naptan)
        except ValueError as error:
            return error

    def on_clock(seconds: int | None, end: int | FeedStop) -> int | None:
        return None if seconds is None else day.clock.from_wall(seconds, network.timezone(end))

    placed, problems = [], []
    for trip in trips:
        origin, destination = find(trip.origin), find(trip.destination)
        for column, text in (("origin", trip.origin), ("destination", trip.destination)):
            if isinstance(error := find(text), ValueError):
                stop = "" if str(error).endswith("?") else "."
                problems.append(f"{trip.where}: the {column} {text!r} {error}{stop}")
        if trip.day not in (None, day.clock.day):
            problems.append(
                f"{trip.where}: it is dated {trip.day}, but the plan is for {day.clock.day}. "
                "Plan each day's trips from a table of their own."
            )
        if not isinstance(origin, ValueError) and not isinstance(destination, ValueError):
            window = on_clock(trip.earliest_s, origin), on_clock(trip.latest_s, destination)
            placed.append(PlacedTrip(trip.id, origin, destination, *window))
    if problems:
        raise all_problems(problems)
    return placed


def _find(text: str, places: Places, naptan: Callable[[str], list[FeedStop]]) -> int | FeedStop:
    """A station, or else a stop that is in NaPTAN but in no timetable."""
    try:
        return places.find(text)
    except UnknownPlaceError:
        if point := parse_point(text):
            return places.nearest(*point)
        known = naptan(text)
        if not known:
            raise
    stations = (places.station_of(stop) for stop in known)
    return next((station for station in stations if station is not None), known[0])
