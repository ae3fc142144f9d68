"""What an event's organiser should know, beyond the plan itself."""

from collections.abc import Iterator, Sequence
from math import ceil

from ..model.documents.event_reports import EventCarReport
from ..model.partial_map import PartialMap
from ..model.travel import as_points
from ..output.words import listing, some_of
from .event_days import Placed

_WALKABLE_M = 1500
_BY_STREETS = 1.25  # times the straight line


def notes_on(
    placed: Placed, travel: PartialMap, cars: Sequence[EventCarReport], max_walk_m: float
) -> Iterator[str]:
    yield from _off_the_map(placed, travel)
    yield from _just_beyond_a_walk(placed, max_walk_m)
    for guest in placed.guests:
        own = (car["driver"] or "a taxi" for car in cars if guest.id in car["riders"])
        if guest.step_free and (drivers := list(dict.fromkeys(own))):
            # Quoted, so that the page that is passed around leaves it out.
            yield (
                f"{guest.id} is marked 'step-free', and rides with {listing(drivers)}. "
                "Ask whether the car suits them."
            )


def _off_the_map(placed: Placed, travel: PartialMap) -> list[str]:
    if not travel.streets:
        return []
    if not travel.covers(as_points(placed.venue.point))[0]:
        return ["The venue is off the store's map, so drives to it are straight lines."]
    homes = {each.guest.id: each.home.point for each in placed.passages}
    inside = travel.covers(as_points(list(homes.values())))
    off = [who for who, is_inside in zip(homes, inside, strict=True) if not is_inside]
    return [f"Off the map, so their drives are straight lines: {some_of(off)}."] if off else []


def _just_beyond_a_walk(placed: Placed, max_walk_m: float) -> Iterator[str]:
    """Everyone on public transport then needs a car, for what many would walk."""
    service = next((each.day.service for each in placed.passages if each.day.service), None)
    if service and placed.venue.place.get("kind") not in (None, "town"):
        point = placed.venue.point
        stop, metres = service.searches.network.nearest_served(point.lon, point.lat)
        if max_walk_m < metres <= _WALKABLE_M:
            enough_m = 100 * ceil(_BY_STREETS * metres / 100)
            yield (
                f"The nearest stop to the venue, {stop.name}, is {metres:,.0f} m away in a "
                f"straight line. If guests would walk that, give --max-walk {enough_m}."
            )
