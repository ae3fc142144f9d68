"""What searches on one network have in common, worked out once."""

from collections import Counter
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.journeys import Journey
from ...model.people.trips import NO_DEADLINE, Traveller
from ...model.timetable.changes import NEVER
from ...model.timetable.network import Network
from ...model.timetable.timetable import Bools, Floats, Ints
from .connection_scan import earliest_arrival
from .memo import Memo
from .onward import WAY, Onward, arrivals_s, onward, rides_of, ways_from
from .profiles import CHANGE_BITS, NO_LABEL, Limit, Profile, profile
from .scan import Int32s, Scan, scan_of
from .subsets import subset

_WHOLE_DAYS_BYTES, _HOPS_BYTES, _ENDS_BYTES = 2**28, 2**29, 2**26
_BYTES_A_HOP = 40  # of a typical table


class Query(NamedTuple):
    origin: int
    destination: int
    from_s: int
    until_s: int

    @classmethod
    def of(cls, traveller: Traveller) -> "Query":
        return cls(traveller.origin, traveller.destination, traveller.ready_s, traveller.deadline_s)

    def mirrored(self) -> "Query":
        return Query(self.destination, self.origin, -self.until_s, -self.from_s)


class Starts(NamedTuple):
    """The hops that can be boarded first, in order of when to set out for them."""

    boards: Ints
    leaves_s: Ints
    access_s: Ints


class Prospect(NamedTuple):
    """A query's first hops and ways on. Ranks are those of its own scan, which may be a subset."""

    scan: Scan
    starts: Starts
    table: Onward
    until_s: int

    def ways(self, most_changes: int) -> NDArray[Any]:
        """In order of departure."""
        return ways_from(self.table, *self.starts, self.until_s, most_changes)

    def rides(self, ways: NDArray[Any]) -> tuple[Ints, NDArray[Any]]:
        return rides_of(self.scan, self.table, ways)


class _Hops(NamedTuple):
    """All that lie on a query's journeys of at most so long."""

    limit_s: int
    first: int
    bits: NDArray[np.uint8]


def _bytes_held(arrays: tuple[Any, ...]) -> int:
    return sum(getattr(each, "nbytes", 64) for each in arrays)


class Searches:
    def __init__(self, network: Network, fares_s: Floats, *, mirrored: bool = False) -> None:
        self.network, self.fares_s, self._mirrored = network, fares_s, mirrored
        self.scan = scan_of(network, fares_s, mirrored=mirrored)
        self._suited: dict[Network, Searches] = {}
        self._starts: Memo[int, Starts] = Memo(_ENDS_BYTES, _bytes_held)
        self._ends: Memo[tuple[int, bool], tuple[Ints, Ints]] = Memo(_ENDS_BYTES, _bytes_held)
        self._whole_days: Memo[int, Onward] = Memo(_WHOLE_DAYS_BYTES, _bytes_held)
        self._hops: Memo[Query, _Hops] = Memo(_HOPS_BYTES, _bytes_held)
        self._last: tuple[Query, int, Prospect] | None = None
        self._hops_scanned: Counter[int] = Counter()
        stations = len(np.unique(network.calls.station)) + len(network.doors)
        self._is_small = stations * len(self.scan.hop) * _BYTES_A_HOP <= _WHOLE_DAYS_BYTES

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_last": None}

    def suited_to(self, traveller: Traveller) -> "Searches":
        if (network := self.network.suited_to(traveller.needs)) is self.network:
            return self
        if network not in self._suited:
            self._suited[network] = Searches(network, self.fares_s)
        return self._suited[network]

    @cached_property
    def mirror(self) -> "Searches":
        """Its searches go from a destination back to an origin, and its times are negated."""
        return Searches(self.network, self.fares_s, mirrored=True)

    @cached_property
    def _ranks_of_mirror(self) -> Int32s:
        return self.scan.rank_of[self.mirror.scan.hop]

    def expect_many_to(self, destination: int) -> None:
        """One search of the whole day then serves `prospect` from every origin."""
        self._whole_days.get(destination, lambda: self._whole_day(destination))

    def has_whole_day(self, query: Query) -> bool:
        """On a small network, once a destination's queries add up to a day, one serves the rest."""
        if query.destination in self._whole_days:
            return True
        first, stop = self._ranks(query)
        self._hops_scanned[query.destination] += (stop - first) * self._is_small
        return self._hops_scanned[query.destination] > len(self.scan.hop)

    def survey(self, query: Query) -> tuple[Profile, NDArray[Any]]:
        """From each first hop, the times and changes of one way that arrives soonest."""
        found, starts = self._profile(query, None), self._starts_within(query)
        inside = np.flatnonzero(starts.boards < found.first + len(found.labels))
        labels = found.labels[starts.boards[inside] - found.first]
        ways = np.zeros(len(inside), WAY)
        ways["leaves_s"] = starts.leaves_s[inside]
        ways["arrives_s"], ways["changes"] = np.divmod(labels, 1 << CHANGE_BITS)
        return found, ways[labels < NO_LABEL]

    def prospect(
        self, query: Query, limit_s: int = NO_DEADLINE, surveyed: Profile | None = None
    ) -> Prospect:
        """Right for the journeys that take no longer than the limit. A survey may be of longer."""
        if (last := self._last) and last[0] == query and last[1] >= limit_s:
            return last[2]
        self._last = query, limit_s, (found := self._prospect(query, limit_s, surveyed))
        return found

    def could_ride(self, query: Query, limit_s: int, hops: Ints) -> Bools:
        """False only for hops that are on no journey within the limit. It does not search."""
        ranks = self.scan.rank_of[hops]
        if (known := self._hops.find(query)) and known.limit_s >= limit_s:
            places = (ranks - known.first).clip(-1, 8 * len(known.bits))
            inside = (places >= 0) & (places < 8 * len(known.bits))
            return inside & (known.bits.take(places >> 3, mode="clip") << (places & 7) & 128 > 0)  # type: ignore[no-any-return]
        if table := self._whole_days.find(query.destination):
            return arrivals_s(table, ranks)[-1] <= query.until_s  # type: ignore[no-any-return]
        return ranks >= 0

    def _prospect(self, query: Query, limit_s: int, surveyed: Profile | None) -> Prospect:
        starts, destination = self._starts_within(query), query.destination
        if surveyed is None and self.has_whole_day(query):
            table = self._whole_days.get(destination, lambda: self._whole_day(destination))
            return Prospect(self.scan, starts, table, query.until_s)
        ranks = self._ranks_within(query, limit_s, surveyed)
        ends, walks_s = self._near(destination, boarding=self._mirrored)
        (boards, kept), (ends, reached) = _among(starts.boards, ranks), _among(ends, ranks)
        scan = subset(self.scan, ranks)
        starts = Starts(boards, starts.leaves_s[kept], starts.access_s[kept])
        return Prospect(scan, starts, onward(scan, ends, walks_s[reached]), query.until_s)

    def journey(self, traveller: Traveller, prospect: Prospect, way: NDArray[Any]) -> Journey:
        """`way` is an array of one."""
        return self.network.journey(traveller, prospect.rides(way)[1].tolist())

    def earliest_arrival(self, origin: int, destination: int, ready_s: int) -> int:
        """NEVER if the destination cannot be reached by vehicle."""
        boards = self._starts_within(Query(origin, destination, ready_s, NO_DEADLINE)).boards
        ends = self._near(destination, boarding=False)
        return earliest_arrival(self.scan, boards, *ends) if len(boards) else NEVER

    def _ranks(self, query: Query) -> tuple[int, int]:
        times_s = np.array([query.from_s, query.until_s + 1], np.int32)
        first, stop = self.scan.departs_s.searchsorted(times_s).tolist()
        return first, max(first, stop)

    def _profile(self, query: Query, limit: Limit | None) -> Profile:
        ends = self._near(query.destination, boarding=self._mirrored)
        return profile(self.scan, *self._ranks(query), query.until_s, *ends, limit)

    def _ranks_within(self, query: Query, limit_s: int, surveyed: Profile | None) -> Ints:
        if (known := self._hops.find(query)) and known.limit_s >= limit_s:
            return known.first + np.flatnonzero(np.unpackbits(known.bits).view(bool))
        ahead = surveyed or self._profile(query, None)
        if self._mirrored:
            return ahead.first + np.flatnonzero(ahead.labels < NO_LABEL)
        back = self.mirror._profile(query.mirrored(), Limit(ahead, self._ranks_of_mirror, limit_s))
        usable = np.zeros(len(ahead.labels), bool)
        usable[
            self._ranks_of_mirror[back.first + np.flatnonzero(back.labels < NO_LABEL)] - ahead.first
        ] = True
        self._hops.keep(query, _Hops(limit_s, ahead.first, np.packbits(usable)))
        return ahead.first + np.flatnonzero(usable)

    def _whole_day(self, destination: int) -> Onward:
        return onward(self.scan, *self._near(destination, boarding=self._mirrored))

    def _starts_within(self, query: Query) -> Starts:
        def find() -> Starts:
            boards, access_s = self._near(query.origin, boarding=not self._mirrored)
            leaves_s = self.scan.departs_s[boards] - access_s
            order = np.argsort(leaves_s, kind="stable")
            return Starts(boards[order], leaves_s[order], access_s[order])

        boards, leaves_s, access_s = self._starts.get(query.origin, find)
        part = slice(*leaves_s.searchsorted((query.from_s, query.until_s + 1)))
        return Starts(boards[part], leaves_s[part], access_s[part])

    def _near(self, station: int, *, boarding: bool) -> tuple[Ints, Ints]:
        """In order of rank, the hops that start or end a walk from a station, and those walks."""

        def find() -> tuple[Ints, Ints]:
            calls, walks_s = self.network.calls_within_a_walk(station, boarding=boarding)
            ranks = self.scan.rank_of[calls if boarding else calls - 1].astype(np.int64)
            order = np.argsort(ranks)
            return ranks[order], walks_s[order]

        return self._ends.get((station, boarding), find)


def _among(wanted: Ints, ranks: Ints) -> tuple[Ints, Ints]:
    """The places in some ascending ranks of those wanted that are there, and which those are."""
    places = ranks.searchsorted(wanted)
    kept = np.flatnonzero(places < len(ranks))
    kept = kept[ranks[places[kept]] == wanted[kept]]
    return places[kept], kept
