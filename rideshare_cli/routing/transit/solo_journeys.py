"""What each traveller would do alone: the best journey by duration and changes, near their time."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled
from ...model.journeys import Journey
from ...model.people.trips import NO_DEADLINE, Traveller
from .onward import WAY
from .queries import Limits, Query
from .searches import Searches

_FIRST_LOOK_S = 5400  # for someone who gives one time
_ON_FOOT = -1
_NO_WAY = Limits(duration_s=-1, changes=0)


class Solo(NamedTuple):
    journey: Journey
    window: tuple[int, int]  # what the slack leaves of theirs


def solo_journeys(
    searches: Searches,
    travellers: Sequence[Traveller],
    visit: Callable[[Traveller, Journey], None] = lambda traveller, journey: None,
    progress: Callable[[int], None] = lambda done: None,
) -> list[Solo | None]:
    """`visit` sees each kind of traveller, narrowed, while their search is still at hand."""
    network, done = searches.network, 0
    found: list[Solo | None] = [None] * len(travellers)
    kinds = [
        k for k in alike(travellers) if not network.is_one_place(k[0].origin, k[0].destination)
    ]
    for suited, places in searches.by_needs([kind[0] for kind in kinds]).items():
        for number, solo in _solos(suited, [kinds[place][0] for place in places]):
            traveller, indices = kinds[places[number]]
            if solo:
                visit(traveller._replace(narrowed=solo.window), solo.journey)
            for index in indices:
                found[index] = solo
            progress(done := done + len(indices))
    return found


def alike(travellers: Sequence[Traveller]) -> list[tuple[Traveller, list[int]]]:
    """Those with the same wishes, one destination after another so that its search is shared."""
    kinds: dict[Traveller, list[int]] = defaultdict(list)
    for index, each in enumerate(travellers):
        kinds[each._replace(id="", party="")].append(index)
    return sorted(kinds.items(), key=lambda kind: kind[0].destination)


def solo_journey(searches: Searches, traveller: Traveller) -> Solo | None:
    """For many travellers, `solo_journeys` is much quicker."""
    return solo_journeys(searches, [traveller])[0]


def limits_beside(traveller: Traveller, duration_s: int, changes: int) -> Limits:
    """On the journeys that they might take in place of such a solo journey."""
    return Limits(
        duration_s=traveller.max_delay.limit_s(duration_s),
        changes=min(changes + 1, traveller.most_changes),
        change_s=traveller.change_penalty_s,
    )


def _solos(searches: Searches, people: Sequence[Traveller]) -> Iterator[tuple[int, Solo | None]]:
    walks = list(map(searches.network.on_foot, people))
    queries = [_near_their_time(searches, *each) for each in zip(people, walks, strict=True)]

    def limits_of(place: int, ways: NDArray[Any]) -> Limits:
        """Wide enough for the later searches too."""
        if not len(ways):
            return _NO_WAY
        traveller = people[place]
        best = ways[_best(traveller, ways)]
        if best["changes"] > traveller.most_changes:
            return Limits(NO_DEADLINE, traveller.most_changes, traveller.change_penalty_s)
        duration_s = int(best["arrives_s"] - best["leaves_s"])
        return limits_beside(traveller, duration_s, int(best["changes"]))

    changes_s = [each.change_penalty_s for each in people]
    for place, limits in searches.survey(queries, changes_s, limits_of):
        query = queries[place]
        journey = _best_journey(searches, people[place], walks[place], query, limits)
        yield place, Solo(journey, (query.from_s, query.until_s)) if journey else None


def _best_journey(
    searches: Searches, traveller: Traveller, walk: Journey | None, query: Query, limits: Limits
) -> Journey | None:
    if walk and not (query.from_s <= walk.leaves_s and walk.arrives_s <= query.until_s):
        walk = None
    if limits is _NO_WAY:
        return walk
    prospect = searches.prospect(query, limits)
    ways = prospect.ways(traveller.most_changes)
    if walk:
        on_foot = _ON_FOOT, 0, walk.leaves_s, walk.arrives_s, walk.duration_s, 0
        ways = np.append(ways, np.array([on_foot], WAY))
    while len(ways):
        place = _best(traveller, ways)
        if walk and ways[place]["board"] == _ON_FOOT:
            return walk
        journey = searches.journey(traveller, prospect, ways[place : place + 1])
        # Only hops and changes that take no time can lead back to a vehicle with any gain.
        if not searches.network.boards_twice(journey):
            return journey
        if not limits.cover(wider := Limits(changes=traveller.most_changes)):
            return _best_journey(searches, traveller, walk, query, wider)
        ways = np.delete(ways, place)
    return None


def _best(traveller: Traveller, ways: NDArray[Any]) -> int:
    return _least(ways, traveller.change_penalty_s, traveller.leaves_near, traveller.arrives_near)


@compiled
def _least(ways: NDArray[Any], change_s: int, leaves_near: bool, arrives_near: bool) -> int:
    best, least = -1, (0, 0, 0, 0, 0.0, 0)
    for place, way in enumerate(ways):
        effort_s = way.arrives_s - way.leaves_s + change_s * way.changes
        away_s = leaves_near * way.leaves_s - arrives_near * way.arrives_s
        preference = effort_s, away_s, way.changes, way.walk_s, way.fare_s, way.leaves_s
        if best < 0 or preference < least:
            best, least = place, preference
    return best


def _near_their_time(searches: Searches, traveller: Traveller, walk: Journey | None) -> Query:
    """Someone who gives one time keeps within their slack of the very first journey, or last."""
    query = Query.of(traveller)
    if traveller.leaves_near:
        return _within_slack(searches, traveller, query, walk.arrives_s if walk else NO_DEADLINE)
    if traveller.arrives_near:
        on_foot_s = -walk.leaves_s if walk else NO_DEADLINE
        return _within_slack(searches.mirror, traveller, query.mirrored(), on_foot_s).mirrored()
    return query


def _within_slack(searches: Searches, traveller: Traveller, query: Query, on_foot_s: int) -> Query:
    if traveller.max_changes is None:
        soonest_s = searches.earliest_arrival(query.origin, query.destination, query.from_s)
    else:
        soonest_s = _soonest_s(searches, query, traveller.max_changes)
    until_s = min(soonest_s, on_foot_s) + (traveller.slack_s or 0)
    return query._replace(until_s=min(until_s, query.until_s))


def _soonest_s(searches: Searches, query: Query, most_changes: int) -> int:
    """The period searched grows until it holds a journey."""
    last_s, span_s = min(query.until_s, int(searches.scan.departs_s[-1:].sum())), _FIRST_LOOK_S
    while True:
        is_whole = query.from_s + span_s >= last_s
        period = query if is_whole else query._replace(until_s=query.from_s + span_s)
        ways = searches.prospect(period, Limits(changes=most_changes)).ways(most_changes)
        if len(ways) or is_whole:
            return int(ways["arrives_s"].min(initial=NO_DEADLINE))
        span_s *= 2
