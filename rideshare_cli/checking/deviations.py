"""Looks for a journey that a traveller would rather take: backwards, guided by lower bounds."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..model.people.trips import Traveller
from ..model.timetable.changes import NEVER
from ..model.timetable.timetable import Floats, Ints
from .alone import Figures
from .rounds import Period, Prices

_FORMS = (0, 0), (1, 0), (0, 1), (1, 1)  # whether further fares count, and whether further walks


class Taste(NamedTuple):
    """How a traveller weighs a journey against going alone: docs/background/method.md."""

    traveller: Traveller
    solo: Figures

    @property
    def limit_s(self) -> int:
        return self.traveller.max_delay.limit_s(self.solo.duration_s)

    @property
    def most_changes(self) -> int:
        return min(self.solo.changes + 1, self.traveller.most_changes)

    def walks_instead(self, own: Figures, margin_s: float) -> bool:
        return own.walk_s > self.solo.walk_s and own.fare_s < self.solo.fare_s - margin_s

    def loss_s(self, own: Figures, discount_s: float) -> float:
        further = max(own.fare_s - self.solo.fare_s, 0) + max(own.walk_s - self.solo.walk_s, 0)
        return float(further + self.time_s(own.duration_s, own.changes) - discount_s)

    def time_s(self, duration_s: Any, changes: Any) -> Any:
        further_s = self.traveller.change_penalty_s * (changes - self.solo.changes)
        longer_s = duration_s - self.solo.duration_s + further_s
        return np.maximum(further_s, 0) + self.traveller.time_weight * longer_s


class _Rest(NamedTuple):
    """The end of a journey, from alighting. Each field may be an array, for several at once."""

    arrives_s: Any
    changes: int
    fare_s: float
    walk_s: Any
    discount_s: float


class Deviations:
    def __init__(
        self, period: Period, taste: Taste, vehicles: Ints, fares_s: Floats, discounts_s: Floats
    ) -> None:
        """The arrays are by place in the period."""
        self._period, self._taste, self._vehicles = period, taste, vehicles
        self._fares_s, self._discounts_s = fares_s, discounts_s
        self._table, self._feeders = cache(self._least_to_here), cache(self._find_feeders)
        self._seen: set[tuple[float, ...]] = set()
        self._to_beat, self._starts = 0.0, set(period.starts.tolist())

    def least_loss_below(self, to_beat: float) -> float | None:
        """Of the first journey found that the rules allow."""
        period, self._to_beat = self._period, to_beat
        egress_s = period.egress_s[period.ends]
        rest = _Rest(period.arrives_s[period.ends] + egress_s, 0, 0, egress_s, 0)
        return self._among(period.ends, rest, frozenset())[0]

    def _least_to_here(self, form: tuple[int, int] | None) -> Floats:
        prices = Prices(leaving=-1)
        if form:
            hops = form[0] * self._fares_s - self._discounts_s
            prices = Prices(-self._taste.traveller.time_weight, form[1], hops)
        table: Floats = self._period.least(self._taste.most_changes, prices)[0]
        return table.take(range(self._taste.most_changes + 1), axis=0, mode="clip")

    def _promising(self, places: Ints, rest: _Rest) -> Ints:
        """Which of some hops might be the last before the rest of a better journey."""
        taste, solo = self._taste, self._taste.solo
        if not len(places):
            return places
        befores = np.arange(taste.most_changes - rest.changes + 1)[:, None]
        time_s = taste.time_s(rest.arrives_s, befores + rest.changes) - rest.discount_s
        hopeful = np.ones((len(befores), len(places)), bool)
        for form in (*_FORMS, None):
            if not hopeful.any():
                break
            so_far = self._table(form)[: len(befores), places]
            if form is None:
                hopeful &= rest.arrives_s + so_far <= taste.limit_s
            else:
                further_s = rest.fare_s - solo.fare_s, rest.walk_s - solo.walk_s
                further = form[0] * further_s[0] + form[1] * further_s[1]
                hopeful &= so_far + further + time_s < self._to_beat
        return np.flatnonzero(hopeful.any(axis=0))

    def _among(self, places: Ints, rest: _Rest, later: frozenset[int]) -> tuple[float | None, bool]:
        """A better journey's loss, and whether a vehicle that is boarded `later` got in the way."""
        blocked = False
        for n in self._promising(places, rest):
            place, arrives_s, walk_s = int(places[n]), _at(rest.arrives_s, n), _at(rest.walk_s, n)
            if self._vehicles[place] in later:
                blocked = True
                continue
            own = rest._replace(arrives_s=arrives_s, walk_s=walk_s)
            loss_s, in_the_way = self._riding(place, own, later | {self._vehicles[place]})
            if loss_s is not None:
                return loss_s, False
            blocked |= in_the_way
        return None, blocked

    def _riding(self, place: int, rest: _Rest, later: frozenset[int]) -> tuple[float | None, bool]:
        """Back along one vehicle from a hop, trying each place to have boarded."""
        period, taste, blocked, tried = self._period, self._taste, False, []
        while place >= 0 and (key := (place, *(round(x, 6) for x in rest))) not in self._seen:
            rest = rest._replace(
                fare_s=rest.fare_s + self._fares_s.item(place),
                discount_s=rest.discount_s + self._discounts_s.item(place),
            )
            if place in self._starts:
                leaves_s = int(period.departs_s[place] - period.access_s[place])
                walk_s = rest.walk_s + int(period.access_s[place])
                whole = Figures(leaves_s, rest.arrives_s, rest.changes, walk_s, rest.fare_s)
                allowed = whole.duration_s <= taste.limit_s and not taste.walks_instead(whole, 1e-3)
                if allowed and (loss_s := taste.loss_s(whole, rest.discount_s)) < self._to_beat:
                    return loss_s, False
            for seated in (True, False) if rest.changes < taste.most_changes else (True,):
                places, walks_s = self._feeders(place, seated)
                if not len(places):
                    continue
                before = rest._replace(
                    changes=rest.changes + (not seated), walk_s=rest.walk_s + walks_s
                )
                found, in_the_way = self._among(places, before, later)
                if found is not None:
                    return found, False
                blocked |= in_the_way
            tried.append(key)
            earlier = (period.hops[:place] == period.hops[place] - 1).nonzero()[0]
            place = int(earlier[0]) if len(self._promising(earlier, rest)) else -1
        if not blocked:  # else the same hop may yet do, before other vehicles
            self._seen.update(tried)
        return None, blocked

    def _find_feeders(self, place: int, seated: bool) -> tuple[Ints, Ints]:
        """The hops of other vehicles from which one can be caught, and the walk from each."""
        period, events = self._period, self._period.events
        gate = events.gate_in[period.first + place]
        edges = events.edges_into[events.into_starts[gate] : events.into_starts[gate + 1]]
        edges = edges[events.edge_aboard[edges] == seated]
        if not len(edges):
            return edges, edges
        gates = events.edge_tail[edges]
        seconds, walks_s = np.full((2, len(events.edge_starts)), NEVER)
        seconds[gates], walks_s[gates] = events.edge_s[edges], events.edge_walk_s[edges]
        in_time = period.arrives_s + seconds[period.gate_out] <= period.departs_s[place]
        places = np.flatnonzero(in_time & (self._vehicles != self._vehicles[place]))
        return places, walks_s[period.gate_out[places]]


def _at(values: Any, place: int) -> int:
    return int(values[place] if isinstance(values, np.ndarray) else values)
