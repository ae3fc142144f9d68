"""Adds to an event's plan what delays mean for each guest."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from ..checking.itineraries import Rides
from ..events.passages import Passage
from ..events.terms import Terms
from ..model.documents.event_reports import EventWayReport, GuestReport
from ..model.journeys import Journey
from ..routing.transit.searches import Searches
from .allowing import Lateness
from .fallbacks import Going, add_fallbacks, note_lateness
from .lost_to_delays import Losses

_Ways = list[tuple[Passage, EventWayReport]]


def add_delays(
    people: Sequence[GuestReport], passages: Sequence[Passage], terms: Terms, lateness: Lateness
) -> None:
    by_id, days = {guest["id"]: guest for guest in people}, defaultdict[Searches, _Ways](list)
    for passage in passages:
        if (service := passage.day.service) and (way := by_id[passage.guest.id][passage.direction]):
            days[service.searches].append((passage, way))
    for searches, ways in days.items():
        network = searches.network
        rides, losses = Rides(network), Losses(network)
        note_lateness(network, (leg for _, way in ways for leg in way["legs"]))
        everyone = (_going(passage, way, searches, rides) for passage, way in ways)
        add_fallbacks(searches, lateness.fitted(network), filter(None, everyone))
        for passage, way in ways:
            if not (way["legs"] or passage.guest.must_drive):
                way["reason"] = _lost(passage, losses, terms) or way.get("reason", "")


def _going(passage: Passage, way: EventWayReport, searches: Searches, rides: Rides) -> Going | None:
    """Someone who goes on by car must get to the station where it is."""
    legs, traveller = way["legs"], passage.traveller(passage.home, passage.venue)
    if not (ridden := [place for place, leg in enumerate(legs) if leg["trip"] is not None]):
        return None
    if any("car" in leg for leg in legs[ridden[-1] :]):
        _, alight = rides.calls_of(legs[ridden[-1]])
        traveller = traveller._replace(destination=int(searches.network.calls.station[alight]))
    return Going(traveller, legs)


def _lost(passage: Passage, losses: Losses, terms: Terms) -> str:
    earliest_s, latest_s = passage.in_order(None, passage.event_s)
    traveller = passage.traveller(passage.home, passage.venue)._replace(
        earliest_s=earliest_s, latest_s=latest_s, slack_s=0
    )
    return losses.why(traveller, partial(_suits, passage, terms))


def _suits(passage: Passage, terms: Terms, journey: Journey) -> bool:
    far_s, near_s = map(passage.away_s, passage.in_order(journey.leaves_s, journey.arrives_s))
    return near_s <= terms.max_wait_s and far_s <= passage.most_s
