"""One traveller in the game on the real timetable: their gains, and their best responses."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from math import inf

import numpy as np

from ...model.compiled import compiled
from ...model.journeys import Journey
from ...model.people.trips import Traveller
from ...model.problems import Engine
from ...model.tariff import Tariff
from ...model.timetable.timetable import Bools, Floats, Ints
from ...routing.transit.queries import Query
from ...routing.transit.searches import Searches
from ..terms import Terms, full_fare_s, handicap_s, terms_of, walks_instead
from .best_response import best_response, could_beat
from .corridors import Corridor, corridor_of
from .promising import Discounts, promising
from .routing_problem import engines_way, period_edges

GAIN_S = 1e-3  # a smaller gain is rounding; demanding this much also makes best response end


class Player:
    def __init__(
        self,
        searches: Searches,
        tariff: Tariff,
        shares: Floats,
        traveller: Traveller,
        solo: Journey,
    ) -> None:
        self._searches = searches.suited_to(traveller)
        self.network, self._tariff, self._shares = self._searches.network, tariff, shares
        self.traveller, self.solo = traveller, solo
        self._handicaps_s: dict[Journey, float] = {}
        self._last: tuple[float, Counter[int], Corridor | None] | None = None

    @cached_property
    def terms(self) -> Terms:
        return terms_of(self.traveller, self.solo, self._tariff.weight_s)

    def gain_s(self, journey: Journey, others: Counter[int]) -> float:
        """Over going alone, given who else is on each hop. Minus infinity if it breaks a rule."""
        shared = [hop for hop in journey.hops if hop in others]
        return self._discount_s(shared, others) - self._handicap_s(journey)

    def _handicap_s(self, journey: Journey) -> float:
        if journey is self.solo:
            return 0
        if journey not in self._handicaps_s:
            terms, walk_s, changes = self.terms, journey.walk_s, journey.changes
            fare_s = full_fare_s(journey, self._tariff.weight_s)
            allowed = (
                journey.duration_s <= terms.limit_s
                and changes <= terms.most_changes
                and not walks_instead(terms, fare_s, walk_s)
                and not self.network.boards_twice(journey)
            )
            handicap = float(handicap_s(terms, fare_s, walk_s, changes, journey.duration_s))
            self._handicaps_s[journey] = handicap if allowed else inf
        return self._handicaps_s[journey]

    def _discount_s(self, hops: Sequence[int], others: Counter[int]) -> float:
        by_hop, shares = self._tariff.discountable_s, self._shares.tolist()
        return float(sum(by_hop[hop] * (1 - shares[1 + others[hop]]) for hop in hops))

    def _is_content(self, current: Journey, others: Counter[int]) -> bool:
        """Whether there is no company, or they have all of it at no trouble."""
        has_all = others.keys() <= set(current.hops)
        return not others or (has_all and self._handicap_s(current) <= GAIN_S / 2)

    def _corridor(self, current: Journey, others: Counter[int], to_beat: float) -> Corridor | None:
        """With their journey, all whose handicap less discount is lower; None if there are none."""
        if self._is_content(current, others):
            return None
        if not self._last or self._last[:2] != (to_beat, others):
            ranks = self._promising(others, to_beat)
            self._last = to_beat, others, self._through(ranks, current) if len(ranks) else None
        return self._last[2]

    def _promising(self, others: Counter[int], to_beat: float) -> Ints:
        searches, query, terms = self._searches, Query.of(self.traveller), self.terms
        hops, riders = np.array([list(others), list(others.values())])
        fares_s, ranks = self._tariff.weight_s, searches.ranks_within(query, terms.limits)
        seconds = fares_s[hops] * self._tariff.off_peak[hops] * (1 - self._shares[1 + riders])
        ends = searches.starts(query), searches.ends(query.destination), query.until_s
        return promising(
            searches.scan, ranks, *ends, terms, fares_s, Discounts(hops, seconds), to_beat
        )

    def _through(self, ranks: Ints, current: Journey) -> Corridor:
        own = self._searches.scan.rank_of[list(current.hops)]
        query, ranks = Query.of(self.traveller), np.union1d(ranks, own[own >= 0])
        prospect = self._searches.prospect_among(query, ranks, self.terms.most_changes)
        return corridor_of(prospect, self.terms)

    def trouble_s(self, journey: Journey) -> float:
        """A journey's handicap, but for its fare."""
        return float(handicap_s(self.terms, 0, journey.walk_s, journey.changes, journey.duration_s))

    def period(self, journey: Journey) -> tuple[int, int]:
        """A time around a journey, within which any other keeps the window and the limit."""
        limit_s, traveller = self.terms.limit_s, self.traveller
        from_s = journey.leaves_s - (limit_s - journey.duration_s) // 2
        from_s = max(traveller.ready_s, min(from_s, traveller.deadline_s - limit_s))
        return from_s, min(from_s + limit_s, traveller.deadline_s)

    def respond(
        self, current: Journey, others: Counter[int], engine: Engine, *, insist: bool
    ) -> Journey:
        """The engine's best response near the current time. It is not asked what is proven."""
        if not insist and self._is_content(current, others):
            return current
        to_beat_s = max(self.gain_s(current, others), 0) + GAIN_S
        corridor = self._corridor(current, others, -to_beat_s)
        if corridor is None and insist:
            corridor = self._through(np.empty(0, np.int64), current)
        if corridor is None:
            return current
        fares_s, discounts_s = self._prices_s(corridor, others)
        if not (insist or could_beat(corridor, self.terms, fares_s, discounts_s, -to_beat_s)):
            return current
        edges = period_edges(corridor, self.terms, fares_s - discounts_s, *self.period(current))
        if not len(edges) or (len(set(edges[:, 1].tolist())) == len(edges) and not insist):
            return current
        response = self._along(engines_way(engine, corridor, edges, self.network, self.traveller))
        return response if self.gain_s(response, others) > to_beat_s else current

    def settle(self, current: Journey, others: Counter[int]) -> Journey:
        """The exact best response among all journeys within the limits."""
        if current is self.solo and self._is_content(current, others):
            return current
        gain_s = self.gain_s(current, others)
        if gain_s <= GAIN_S / 2 and current != self.solo:
            current, gain_s = self.solo, self.gain_s(self.solo, others)
        to_beat = -gain_s - GAIN_S
        if (corridor := self._corridor(current, others, to_beat)) is None:
            return current
        hops = best_response(corridor, self.terms, *self._prices_s(corridor, others), to_beat)
        return self._along(hops.tolist()) if len(hops) else current

    def _along(self, hops: Sequence[int]) -> Journey:
        return self.network.journey_along(self.traveller, hops)

    def _prices_s(self, corridor: Corridor, others: Counter[int]) -> tuple[Floats, Floats]:
        """Each node's full fare, and its discount."""
        taken, tariff = np.fromiter(others.elements(), np.int64), self._tariff
        hops, fares_s = corridor.hops, tariff.weight_s[corridor.hops]
        return fares_s, fares_s * _reductions(hops, taken, tariff.off_peak, self._shares)


@compiled
def _reductions(hops: Ints, taken: Ints, off_peak: Bools, shares: Floats) -> Floats:
    """The share of each hop's fare that one more is spared. `taken` has a hop for each rider."""
    reductions, first, last = np.zeros(len(hops)), len(off_peak), 0
    for hop in taken:
        first, last = min(first, hop), max(last, hop)
    others = np.zeros(max(last - first + 1, 0), np.int16)
    for hop in taken:
        others[hop - first] += off_peak[hop]
    for node, hop in enumerate(hops):
        if first <= hop <= last:
            reductions[node] = 1 - shares[1 + others[hop - first]]
    return reductions
