"""What searches on one network have in common, worked out once."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.journeys import Journey
from ...model.people.trips import ANY_CHANGES, NO_DEADLINE, Traveller
from ...model.timetable.changes import NEVER
from ...model.timetable.network import Network
from ...model.timetable.timetable import Floats, Ints
from .connection_scan import earliest_arrival
from .memo import Memo
from .onward import Onward, onward, rides_of, ways_from
from .queries import UNLIMITED, Ends, Limits, Starts
from .queries import Query as Query
from .scan import Int32s, Scan, scan_of
from .subsets import ends_among, starts_among, subset
from .surveys import Lane, Room, Survey, Surveyor, in_surveys, spans_of

_WHOLE_DAYS_BYTES, _HOPS_BYTES, _ENDS_BYTES = 2**28, 2**29, 2**26
_BYTES_A_HOP = 40  # of a typical table
#: A network is small if a table for each of its stations takes no more than this.
_SMALL_BYTES = _WHOLE_DAYS_BYTES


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


class _Ranks(NamedTuple):
    """Ascending ranks, kept small as the gaps between them."""

    first: int
    gaps: NDArray[np.unsignedinteger]

    @classmethod
    def of(cls, ranks: Ints) -> "_Ranks":
        gaps = np.zeros_like(ranks)
        np.subtract(ranks[1:], ranks[:-1], gaps[1:])
        first = int(ranks[0]) if len(ranks) else 0
        return cls(first, gaps.astype(np.min_scalar_type(gaps.max(initial=0))))

    def unpacked(self) -> Ints:
        ranks: Ints = self.first + self.gaps.cumsum(dtype=np.int64)
        return ranks


def _bytes_held(arrays: tuple[Any, ...]) -> int:
    return sum([getattr(each, "nbytes", 64) for each in arrays])


class Searches:
    def __init__(self, network: Network, fares_s: Floats, *, mirrored: bool = False) -> None:
        self.network, self.fares_s, self._mirrored = network, fares_s, mirrored
        self.scan = scan_of(network, fares_s, mirrored=mirrored)
        self._surveyor = Surveyor(self.scan)
        self._suited: dict[Network, Searches] = {}
        self._starts: Memo[int, Starts] = Memo(_ENDS_BYTES, _bytes_held)
        self._ends: Memo[int, Ends] = Memo(_ENDS_BYTES, _bytes_held)
        self._whole_days: Memo[int, Onward] = Memo(_WHOLE_DAYS_BYTES, _bytes_held)
        self._surveyed: Memo[tuple[Query, Limits], _Ranks] = Memo(
            _HOPS_BYTES, _bytes_held, travels=True
        )
        self._last: tuple[Query, Limits, Prospect] | None = None
        stations = np.count_nonzero(np.bincount(network.calls.station)) + len(network.doors)
        #: If so, one search of the whole day serves each destination, and nothing is surveyed.
        self._is_small = stations * len(self.scan.hop) * _BYTES_A_HOP < _SMALL_BYTES

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_last": None}

    def suited_to(self, traveller: Traveller) -> "Searches":
        if (network := self.network.suited_to(traveller.needs)) is self.network:
            return self
        if network not in self._suited:
            self._suited[network] = Searches(network, self.fares_s)
        return self._suited[network]

    def by_needs(self, travellers: Sequence[Traveller]) -> dict["Searches", list[int]]:
        """The travellers, by place, under the searches that suit them."""
        places = defaultdict(list)
        for place, traveller in enumerate(travellers):
            places[self.suited_to(traveller)].append(place)
        return places

    @cached_property
    def mirror(self) -> "Searches":
        """Its searches go from a destination back to an origin, and its times are negated."""
        mirror = Searches(self.network, self.fares_s, mirrored=True)
        mirror.__dict__["mirror"] = self
        return mirror

    @cached_property
    def _ranks_in_mirror(self) -> Int32s:
        return self.mirror.scan.rank_of[self.scan.hop]

    def expect_many_to(self, destination: int) -> None:
        """One search of the whole day then serves `prospect` from every origin."""
        self._whole_day(destination)

    def survey(
        self,
        queries: Sequence[Query],
        changes_s: Sequence[int],
        limits_of: Callable[[int, NDArray[Any]], Limits],
    ) -> Iterator[tuple[int, Limits]]:
        """Prepares many queries together, and gives each one's place and limits once it is ready.

        `limits_of` is given a place, and its ways of least effort with that penalty for a change.
        """
        if self._is_small:
            yield from ((place, UNLIMITED) for place in range(len(queries)))
            return
        room = Room.for_scan(self.scan, len(queries))
        for places in in_surveys(self.scan, queries):
            own = [(queries[place], changes_s[place]) for place in places]
            lanes = [Lane(q, self.starts(q), self.ends(q.destination), s) for q, s in own]
            survey = Survey(self._surveyor, lanes, room)
            limits = [limits_of(place, survey.ways(lane)) for lane, place in enumerate(places)]
            efforts_s = [each.effort_s for each in limits]
            found = survey.ranks_within(efforts_s, self.mirror._surveyor, self._ranks_in_mirror)
            for place, within, ranks in zip(places, limits, found, strict=True):
                self._surveyed.keep((queries[place], within), _Ranks.of(ranks))
                yield place, within

    def prepare(self, queries: Sequence[Query], limits: Sequence[Limits]) -> Iterator[int]:
        """`survey`, where the limits are known."""
        changes_s = [each.change_s for each in limits]
        return (place for place, _ in self.survey(queries, changes_s, lambda n, _: limits[n]))

    def ranks_within(self, query: Query, limits: Limits) -> Ints:
        """The hops on journeys within the limits, and some more. Which is the same every time."""
        if self._is_small:
            return np.arange(*spans_of(self.scan, [query])[0])
        if self._mirrored:
            ranks = self.mirror.ranks_within(query.mirrored(), limits)
            return np.sort(self.mirror._ranks_in_mirror[ranks]).astype(np.int64)
        while (known := self._surveyed.find((query, limits))) is None:
            next(self.prepare([query], [limits]))
        return known.unpacked()

    def prospect(self, query: Query, limits: Limits = UNLIMITED) -> Prospect:
        """Right for the journeys within the limits."""
        if (last := self._last) and last[0] == query and last[1].cover(limits):
            return last[2]
        if self._is_small or query.destination in self._whole_days:
            table = self._whole_day(query.destination)
            found = Prospect(self.scan, self.starts(query), table, query.until_s)
        else:
            found = self.prospect_among(query, self.ranks_within(query, limits), limits.changes)
        self._last = query, limits, found
        return found

    def prospect_among(self, query: Query, ranks: Ints, most_changes: int) -> Prospect:
        """Of the journeys on some hops alone, whose ranks ascend."""
        scan, ends = subset(self.scan, ranks), ends_among(*self.ends(query.destination), ranks)
        starts = Starts(*starts_among(*self.starts(query), ranks))
        return Prospect(scan, starts, onward(scan, *ends, most_changes), query.until_s)

    def journey(self, traveller: Traveller, prospect: Prospect, way: NDArray[Any]) -> Journey:
        """`way` is an array of one."""
        return self.network.journey(traveller, prospect.rides(way)[1].tolist())

    def earliest_arrival(self, origin: int, destination: int, ready_s: int) -> int:
        """NEVER if the destination cannot be reached by vehicle."""
        boards = self.starts(Query(origin, destination, ready_s, NO_DEADLINE)).boards
        return (
            earliest_arrival(self.scan, boards, *self.ends(destination)) if len(boards) else NEVER
        )

    def starts(self, query: Query) -> Starts:
        def find() -> Starts:
            boards, access_s = self._near(query.origin, boarding=not self._mirrored)
            leaves_s = self.scan.departs_s[boards] - access_s
            order = leaves_s.argsort(kind="stable")
            return Starts(boards[order], leaves_s[order], access_s[order])

        boards, leaves_s, access_s = self._starts.get(query.origin, find)
        first, end = leaves_s.searchsorted((query.from_s, query.until_s + 1)).tolist()
        return Starts(boards[first:end], leaves_s[first:end], access_s[first:end])

    def ends(self, destination: int) -> Ends:
        return self._ends.get(
            destination, lambda: Ends(*self._near(destination, boarding=self._mirrored))
        )

    def _whole_day(self, destination: int) -> Onward:
        return self._whole_days.get(
            destination, lambda: onward(self.scan, *self.ends(destination), ANY_CHANGES)
        )

    def _near(self, station: int, *, boarding: bool) -> tuple[Ints, Ints]:
        """In order of rank, the hops that start or end a walk from a station, and those walks."""
        calls, walks_s = self.network.calls_within_a_walk(station, boarding=boarding)
        ranks = self.scan.rank_of[calls if boarding else calls - 1].astype(np.int64)
        order = ranks.argsort()
        return ranks[order], walks_s[order]
