"""The journeys that grouping weighs: from each departure within the limits, the best ways on."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled, record
from ...model.journeys import Journey
from ...model.people.trips import Traveller
from ...model.timetable.timetable import Ints
from ...routing.transit.onward import RIDE, Onward, rides_of
from ...routing.transit.queries import Query
from ...routing.transit.scan import FARE_PARTS, Scan
from ...routing.transit.searches import Searches
from ..terms import Terms, handicap_s, terms_of, walks_instead

# A traveller gets about half of what their joining saves a group, but bears all of their own delay.
# Counting time for more in grouping keeps to journeys that people would stay on.
_TIME_FACTOR = 1.5
_MOST = 256  # for one traveller; the best are kept
_LABEL_ERROR_S = 25 / FARE_PARTS  # of a fare, after 50 hops that are all rounded the same way

#: One record holds what a step reads of an option, as most of its time goes on waiting for memory.
OPTION = record([
    ("leaves_s", np.int32),
    ("arrives_s", np.int32),
    ("fare_s", np.float32),  # in full
    ("handicap_s", np.float32),
    ("first_ride", np.int32),
    ("end_ride", np.int32),
    ("vehicles", np.int64),  # a bit for each, by its number: with no bit in common, no hop is
])  # fmt: skip


class Choice(NamedTuple):
    """One traveller's options, in order of departure."""

    options: NDArray[Any]
    ride_counts: Ints
    rides: NDArray[Any]
    walk_s: Ints
    changes: Ints


class Options(NamedTuple):
    """Traveller `t` has options `first[t]` up to `end[t]`. Those who are alike share them."""

    first: Ints
    end: Ints
    table: NDArray[Any]
    rides: NDArray[Any]

    def rides_of(self, option: int) -> list[tuple[int, int]]:
        first, end = self.table["first_ride"][option], self.table["end_ride"][option]
        return list(self.rides[first:end].tolist())


class Choices:
    """Grouping's options, which are cheapest to list just after each solo journey is found."""

    def __init__(self, searches: Searches, *, wanted: bool = True) -> None:
        self._searches, self._wanted = searches, wanted
        self._foreseen: dict[Traveller, Choice] = {}

    def foresee(self, traveller: Traveller, solo: Journey) -> None:
        if self._wanted and solo.hops:
            self._foreseen[traveller] = self.take(traveller, solo)

    def take(self, traveller: Traveller, solo: Journey) -> Choice:
        if foreseen := self._foreseen.pop(traveller, None):
            return foreseen
        terms = terms_of(traveller, solo, self._searches.fares_s)
        terms = terms._replace(time_weight=_TIME_FACTOR * terms.time_weight)
        return choice_of(self._searches, traveller, terms)


def choice_of(searches: Searches, traveller: Traveller, terms: Terms) -> Choice:
    """The traveller's solo journey must be by vehicle."""
    prospect = searches.suited_to(traveller).prospect(Query.of(traveller), terms.limits)
    return _choice(prospect.scan, prospect.table, prospect.ways(terms.most_changes), terms)


@compiled
def _choice(scan: Scan, table: Onward, ways: NDArray[Any], terms: Terms) -> Choice:
    handicaps_s = np.full(len(ways), np.inf)
    for number, way in enumerate(ways):
        duration_s = way.arrives_s - way.leaves_s
        on_foot = walks_instead(terms, way.fare_s + _LABEL_ERROR_S, way.walk_s)
        if duration_s <= terms.limit_s and not on_foot:
            handicaps_s[number] = handicap_s(terms, way.fare_s, way.walk_s, way.changes, duration_s)
    # One vehicle can be joined at many stops within a walk. The best of those stands for all.
    kinds, is_kept = {0}, np.zeros(len(ways), np.bool_)
    for best in np.argsort(handicaps_s, kind="mergesort"):
        kind = (ways[best].arrives_s << 32) + scan.vehicle[ways[best].board] + 1
        if handicaps_s[best] < np.inf and len(kinds) <= _MOST and kind not in kinds:
            kinds.add(kind)
            is_kept[best] = True
    kept = np.flatnonzero(is_kept)
    options, walks_s, changes = (
        np.zeros(len(kept), OPTION),
        np.zeros_like(kept),
        np.zeros_like(kept),
    )
    for place, chosen in enumerate(kept):
        option, way = options[place], ways[chosen]
        option.leaves_s, option.arrives_s, option.fare_s = way.leaves_s, way.arrives_s, way.fare_s
        option.handicap_s, walks_s[place], changes[place] = (
            handicaps_s[chosen],
            way.walk_s,
            way.changes,
        )
        ways[place] = way
    counts, rides = rides_of(scan, table, ways[: len(kept)])
    return Choice(options, counts, rides, walks_s, changes)


def no_choice(journey: Journey, fare_s: float) -> Choice:
    """For someone whose journey is settled."""
    option = np.array([(journey.leaves_s, journey.arrives_s, fare_s, 0, 0, 0, 0)], OPTION)
    rides, walk_s, changes = np.array([[len(journey.rides)], [journey.walk_s], [journey.changes]])
    return Choice(option, rides, np.array(journey.rides, RIDE), walk_s, changes)


def gather(
    choices: Iterable[tuple[Sequence[int], Choice]], travellers: int, vehicle: Ints
) -> Options:
    """Each choice comes with the travellers whose it is. `vehicle` is by call."""
    first, end = np.zeros((2, travellers), np.int64)
    tables, counts, rides, total = [], [], [], 0
    for indices, choice in choices:
        first[indices], end[indices] = total, (total := total + len(choice.options))
        tables.append(choice.options)
        counts.append(choice.ride_counts)
        rides.append(choice.rides)
    table, every_ride = _joined(tables, OPTION), _joined(rides, RIDE)
    table["end_ride"] = np.cumsum(ride_counts := np.concatenate(counts))
    table["first_ride"] = table["end_ride"] - ride_counts
    bits = 1 << vehicle[every_ride["board"]] % 63
    table["vehicles"] = np.bitwise_or.reduceat(bits, table["first_ride"])
    return Options(first, end, table, every_ride)


def _joined(arrays: list[NDArray[Any]], kind: np.dtype[Any]) -> NDArray[Any]:
    """numpy's own way compares the fields of every array, which takes far longer."""
    return np.frombuffer(bytearray().join(array.tobytes() for array in arrays), kind)
