"""How one member of a party could get to any hop, and on from it, within their own limits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled
from ...model.journeys import Journey, Ride
from ...model.people.trips import NO_DEADLINE, Traveller
from ...model.timetable.changes import NEVER
from ...model.timetable.network import rides_along
from ...model.timetable.timetable import Ints
from ...routing.transit.onward import arrivals_s, ranks_on
from ...routing.transit.queries import Query
from ...routing.transit.searches import Prospect, Searches
from ...routing.transit.solo_journeys import Solo

#: A minute together is worth this much of a minute's delay. Below 1, so nobody rides round for it.
TOGETHER = 0.8
_APART_S = 3600  # for each end that two people have in common, and do not reach together
_DETOUR = 2  # the further minutes aboard that a minute together may cost


class _Limits(NamedTuple):
    duration_s: int
    changes: int
    change_s: int


class Passage(NamedTuple):
    """For each hop that someone could ride, their best journey through it."""

    hops: Ints
    leaves_s: Ints
    arrives_s: Ints
    effort_s: Ints  # the duration, with a penalty for each change


class _Side:
    """The ways on from each hop, or in a mirror the ways to it, by the hop's own number."""

    def __init__(self, prospect: Prospect) -> None:
        self._prospect, self._ranks = prospect, np.argsort(prospect.scan.hop)
        self.hops = prospect.scan.hop[self._ranks]

    def arrivals_s(self, hops: Ints) -> Ints:
        table = self._prospect.table
        places = self.hops.searchsorted(hops)
        known = np.flatnonzero(places < len(self.hops))
        known = known[self.hops[places[known]] == hops[known]]
        times_s = np.full((len(table.labels), len(hops)), NEVER)
        times_s[:, known] = arrivals_s(table, self._ranks[places[known]])
        return np.where(times_s <= self._prospect.until_s, times_s, NEVER)

    def way_on(self, hop: int, changes: int) -> list[int]:
        scan, rank = self._prospect.scan, int(self._ranks[self.hops.searchsorted(hop)])
        return list(scan.hop[ranks_on(scan, self._prospect.table, rank, changes)].tolist())


class Member:
    def __init__(self, searches: Searches, traveller: Traveller, solo: Solo) -> None:
        self.traveller, self.solo = traveller, solo.journey
        searches, ends = searches.suited_to(traveller), (traveller.origin, traveller.destination)
        self.network, query = searches.network, Query(*ends, *solo.window)
        self._on = _Side(searches.prospect(query))
        self._back = _Side(searches.mirror.prospect(query.mirrored()))
        self._home, self._there = (list(self.network.access.own_stops(end)) for end in ends)
        self._has_own_delay = "max_delay" in traveller.own_limits
        limit_s = traveller.max_delay.limit_s(solo.journey.duration_s)
        self._limits = _Limits(
            limit_s if self._has_own_delay else NO_DEADLINE,
            traveller.most_changes,
            traveller.change_penalty_s,
        )
        hops = self._on.hops
        leaves_s, arrives_s, effort_s = _best_through(*self._times_s(hops), self._limits)
        usable = effort_s < NEVER
        self.passage = Passage(hops[usable], leaves_s[usable], arrives_s[usable], effort_s[usable])

    def through(self, hop: int) -> Journey | None:
        return self._joining([hop], np.zeros(1, np.int64), (False, False))[0]

    def following(self, host: Traveller, journey: Journey) -> tuple[Journey | None, float]:
        """Their best way to ride some of another's journey, and its effort less time together."""
        boards = [
            leg.board for leg in journey.legs if isinstance(leg, Ride) and not leg.stays_aboard
        ]
        changes = np.cumsum(np.isin(journey.hops, boards), dtype=np.int64)
        own = self.traveller
        common = own.origin == host.origin, own.destination == host.destination
        joined, score = self._joining(journey.hops, changes, common)
        return (joined, score) if joined and self.is_sensible(joined, journey.hops) else (None, 0)

    def is_sensible(self, journey: Journey, company: Sequence[int]) -> bool:
        """It passes neither of their own ends, and is no long way round for a little company."""
        calls, hops = self.network.calls, np.array(journey.hops)
        home = np.isin(calls.stop[hops], self._home)
        there = np.isin(calls.stop[hops + 1], self._there)
        returns = (home & self.network.can_board[hops])[np.argmin(np.append(home, False)) :]
        overshoots = (there & self.network.can_alight[hops + 1])[::-1][
            np.argmin(np.append(there[::-1], False)) :
        ]
        if returns.any() or overshoots.any() or self.network.boards_twice(journey):
            return False
        together_s = calls.hop_s[np.intersect1d(hops, company)].sum()
        further_s = calls.hop_s[hops].sum() - self.solo.duration_s
        return self._has_own_delay or bool(further_s <= _DETOUR * together_s)

    def _times_s(self, hops: Ints) -> tuple[Ints, Ints]:
        """By number of changes and hop: the last time to leave for it, and the soonest arrival."""
        return -self._back.arrivals_s(hops), self._on.arrivals_s(hops)

    def _joining(
        self, hops: Sequence[int], changes: Ints, common_ends: tuple[bool, bool]
    ) -> tuple[Journey | None, float]:
        own, calls = np.array(hops), self.network.calls
        times_s = calls.departs_s[own], calls.arrives_s[own + 1]
        score, (first, last, before, after) = _best_stretch(
            *self._times_s(own), *times_s, changes, self._limits, common_ends
        )
        if score == np.inf:
            return None, score
        there, onward = self._back.way_on(hops[first], before), self._on.way_on(hops[last], after)
        rides = rides_along([*there[:0:-1], *hops[first:last], *onward])
        if not self.network.permits(self.traveller, rides):  # the host's changes may not suit them
            return None, score
        return self.network.journey(self.traveller, rides), score


@compiled
def _best_through(leaves_s: Ints, arrives_s: Ints, limits: _Limits) -> tuple[Ints, Ints, Ints]:
    best = np.full((3, leaves_s.shape[1]), NEVER)
    for hop in np.flatnonzero((leaves_s[-1] > -NEVER) & (arrives_s[-1] < NEVER)):
        for before in range(len(leaves_s)):
            for after in range(min(len(arrives_s), limits.changes - before + 1)):
                duration_s = arrives_s[after, hop] - leaves_s[before, hop]
                effort_s = duration_s + limits.change_s * (before + after)
                if duration_s <= limits.duration_s and effort_s < best[2, hop]:
                    best[0, hop], best[1, hop] = leaves_s[before, hop], arrives_s[after, hop]
                    best[2, hop] = effort_s
    return best[0], best[1], best[2]


@compiled
def _best_stretch(
    leaves_s: Ints,
    arrives_s: Ints,
    hop_departs_s: Ints,
    hop_arrives_s: Ints,
    changes: Ints,
    limits: _Limits,
    common_ends: tuple[bool, bool],
) -> tuple[float, tuple[int, int, int, int]]:
    """The first and last of a host's hops to ride, and the changes to make before and after."""
    least, best, count = np.inf, (0, 0, 0, 0), len(changes)
    for first in np.flatnonzero(leaves_s[-1] > -NEVER):
        for last in first + np.flatnonzero(arrives_s[-1, first:] < NEVER):
            together = changes[last] - changes[first]
            reward_s = TOGETHER * (hop_arrives_s[last] - hop_departs_s[first])
            for before in range(len(leaves_s)):
                for after in range(min(len(arrives_s), limits.changes - before - together + 1)):
                    duration_s = arrives_s[after, last] - leaves_s[before, first]
                    score = duration_s + (limits.change_s + 1e-3) * (before + together + after)
                    score += _APART_S * (common_ends[0] and first + before > 0)
                    score += _APART_S * (common_ends[1] and last - after < count - 1)
                    if duration_s <= limits.duration_s and score - reward_s < least:
                        least, best = score - reward_s, (int(first), int(last), before, after)
    return least, best
