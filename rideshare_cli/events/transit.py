"""The stretches by public transport that are worth weighing, from the searches of `plan`.

Everyone's stretches end at the same few places, so each of those is searched once, for the whole
day. The way back is searched in the mirror, where it too leads to the venue.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.journeys import Journey, Walk
from ..model.timetable.network import Network, rides_along
from ..routing.transit.searches import Prospect, Query
from ..sharing.tickets import own_price
from .passages import Passage, Site, Stretch
from .terms import LONGEST_CHANGE_S, LONGEST_WAY_S

_WORTH_A_LOOK_S = 600  # of waiting at a station


class Transit:
    def __init__(self) -> None:
        self._found: dict[tuple[object, ...], list[Stretch]] = {}

    def stretches(
        self, passage: Passage, far: Site, near: Site, least_s: int, most_s: int
    ) -> list[Stretch]:
        """Those whose near end is so far away, and that no other beats on times and changes."""
        traveller = passage.traveller(far, near)._replace(id="")
        key = passage.day, passage.is_back, passage.event_s, traveller, far, near, least_s, most_s
        if key not in self._found:
            self._found[key] = _search(passage, far, near, least_s, most_s)
        return self._found[key]


def on_foot(passage: Passage, margin_s: int) -> Stretch | None:
    """The whole way, if the timetable's streets allow it. They get there a little early."""
    if not (service := passage.day.service):
        return None
    traveller = passage.traveller(passage.home, passage.venue)
    network = service.searches.network.suited_to(traveller.needs)
    if not (walk := network.on_foot(traveller)):
        return None
    return timed_walk(passage, walk, margin_s)


def timed_walk(passage: Passage, walk: Journey, margin_s: int) -> Stretch:
    (leg,), seconds = walk.legs, walk.duration_s
    near_s = 0 if passage.is_back else max(min(margin_s, passage.most_s - seconds), 0)
    times_s = passage.window(near_s, near_s + seconds)
    journey = Journey((Walk(leg.from_stop, leg.to_stop, *times_s),))
    return Stretch(journey, passage.home, passage.venue, near_s + seconds, near_s, 0)


def stretch_of(passage: Passage, far: Site, near: Site, journey: Journey) -> Stretch:
    assert passage.day.service
    far_s, near_s = map(passage.away_s, passage.in_order(journey.leaves_s, journey.arrives_s))
    fare = own_price(passage.day.service.tariff, journey.hops)
    margins_s = passage.day.service.searches.network.arrival_margins_s
    margin_s = int(margins_s[journey.hops[-1] + 1]) if journey.hops else 0
    return Stretch(journey, far, near, far_s, near_s, fare, *passage.in_order(0, margin_s))


def leaving_sooner(passage: Passage, stretch: Stretch, ready_s: int) -> Stretch | None:
    """The first from a time that is no worse in its arrival, its changes and its fare."""
    journey, traveller = stretch.journey, passage.traveller(stretch.far, stretch.near)
    if journey.leaves_s - ready_s < _WORTH_A_LOOK_S or not passage.day.service:
        return None
    searches = passage.day.service.searches.suited_to(traveller)
    prospect = searches.prospect(
        Query(traveller.origin, traveller.destination, ready_s, journey.arrives_s)
    )
    ways = prospect.ways(journey.changes)
    for place in np.flatnonzero(ways["leaves_s"] < journey.leaves_s).tolist():
        own = searches.network.journey(
            traveller, prospect.rides(ways[place : place + 1])[1].tolist()
        )
        if (
            own.arrives_s == journey.arrives_s
            and own.walk_s <= journey.walk_s
            and _is_sound(searches.network, own)
        ):
            found = stretch_of(passage, stretch.far, stretch.near, own)
            margin_s = max(
                found.far_margin_s - stretch.far_margin_s,
                found.near_margin_s - stretch.near_margin_s,
            )
            if found.fare <= stretch.fare + 1e-9 and margin_s <= 0:
                return found
    return None


def _is_sound(network: Network, journey: Journey) -> bool:
    waits_s = (after.departs_s - before.arrives_s for before, after in pairwise(journey.legs))
    return max(waits_s, default=0) <= LONGEST_CHANGE_S and not network.boards_twice(journey)


def _search(passage: Passage, far: Site, near: Site, least_s: int, most_s: int) -> list[Stretch]:
    service, traveller = passage.day.service, passage.traveller(far, near)
    if not service or service.searches.network.is_one_place(far.station, near.station):
        return []
    forwards = service.searches.suited_to(traveller)
    searches = forwards.mirror if passage.is_back else forwards
    event_s = -passage.event_s if passage.is_back else passage.event_s
    searches.expect_many_to(near.station)
    query = Query(far.station, near.station, event_s - most_s - LONGEST_WAY_S, event_s - least_s)
    prospect = searches.prospect(query)
    ways = prospect.ways(traveller.most_changes)
    found = []
    for way in _unbeaten(ways[ways["arrives_s"] >= event_s - most_s]):
        journey = forwards.network.journey(traveller, _rides(prospect, way, passage.is_back))
        if _is_sound(forwards.network, journey):
            found.append(stretch_of(passage, far, near, journey))
    return found


def _unbeaten(ways: NDArray[Any]) -> list[NDArray[Any]]:
    """Each as an array of one."""
    if not len(ways):
        return []
    leaves_s, arrives_s, changes = ways["leaves_s"], ways["arrives_s"], ways["changes"]
    order = np.lexsort((ways["walk_s"], changes, arrives_s, -leaves_s))
    kept: list[tuple[int, int, int]] = []
    for place, time_s, count in zip(
        order.tolist(), arrives_s[order].tolist(), changes[order].tolist(), strict=True
    ):
        if not any(other_s <= time_s and others <= count for _, other_s, others in reversed(kept)):
            kept.append((place, time_s, count))
    return [ways[place : place + 1] for place, _, _ in kept]


def _rides(prospect: Prospect, way: NDArray[Any], is_mirrored: bool) -> list[tuple[int, int]]:
    rides: list[tuple[int, int]] = prospect.rides(way)[1].tolist()
    if not is_mirrored:
        return rides
    return rides_along([hop for ride in rides for hop in range(*ride)][::-1])
