"""Chooses everyone's ways and the cars' tours together, by column generation and diving."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from ..carpool.tours.insertion import new_plan
from ..carpool.tours.problem import NOBODY, Tour
from ..model.compiled import foresee
from ..model.timetable.timetable import Floats
from .lifts import Lifts, Pairs, trips_of
from .master import Master
from .passages import Passage, Run, Way
from .pricing import OFFER, Market, better_tours
from .rules import Column, Rules

_FIRST_ROUNDS, _LATER_ROUNDS = 40, 3  # of new tours: at first, and after each step of the dive
_SETTLED = 1e-5  # the gain, for each passage and in units, below which rounds stop
_STEP = 0.2  # the share of the fractional columns that a step of the dive fixes
_SETBACKS = 24  # that a dive may take back
_LISTED = 20_000  # sets of riders that are tried, where someone is left stranded
FEW = 60  # passages, among which the best plan is proven
_COLUMNS_EACH = 6  # of the most promising, which are put together again after the dive
_INTERPRETED_CAR_S, _COMPILING_S = 0.2, 15


class Choice(NamedTuple):
    ways: dict[Passage, Way]  # of those who are not stranded
    runs: list[Run]
    could_ride: set[Passage]  # in some car that had no other rider


class Chooser:
    def __init__(
        self,
        rules: Rules,
        lifts: Lifts,
        ways: Sequence[Way],
        pairs: Pairs,
        kept: Sequence[Tour],
        seed: int,
    ) -> None:
        """`ways` are those to weigh, and `kept` the earlier plan's tours that still hold."""
        self._rules, self._lifts = rules, lifts
        self._chance = np.random.default_rng(seed % 2**64)
        self._passages = list(dict.fromkeys(way.passage for way in ways))
        columns = {way: rules.of_way(way) for way in ways}
        self._trips = {
            trip: columns[way][way.parts.index(part)]
            for trip, (way, part) in enumerate(lifts.requests)
            if way in columns
        }
        self._trips_of: dict[Passage, list[int]] = defaultdict(list)
        for trip in self._trips:
            self._trips_of[lifts.requests[trip][0].passage].append(trip)
        self._is_open = np.isin(np.arange(len(lifts.requests)), list(self._trips))
        self._market = self._market_of(pairs)
        self._kept_riders = {tour.car: set(trips_of(tour)) for tour in kept}

        self._master = Master(rules.bounds)
        self._known: set[tuple[frozenset[int], float]] = set()
        #: What each column stands for; None is a penalty.
        self._meanings: list[Way | Tour | None] = [None] * len(penalties := rules.penalties())
        self._meanings += (carless := [way for way in ways if not way.parts])
        self._master.add([*penalties, *(columns[way][0] for way in carless)])
        self._add([*lifts.empty, *kept])

        entries = [(t, *entry) for t, column in self._trips.items() for entry in column.entries]
        trips, rows, factors = np.array(entries).reshape(-1, 3).T
        shape = len(lifts.requests), len(rules.bounds)
        self._entries = coo_array((factors, (trips.astype(int), rows.astype(int))), shape).tocsr()
        self._weights = np.zeros(len(lifts.requests))
        self._weights[list(self._trips)] = [column.weight for column in self._trips.values()]
        width = 2 + 4 * int(lifts.problem.cars["seats"].max(initial=0))  # as seats are used again
        stops = np.zeros((lifts.cars, width), np.int64)
        self._plan = new_plan(lifts.problem, stops, np.full(lifts.cars, 2))

    def choose(self) -> Choice:
        foresee(better_tours, self._lifts.cars * _INTERPRETED_CAR_S, _COMPILING_S)
        self._grow(_FIRST_ROUNDS)
        duals, count = self._master.duals, len(self._passages)
        chosen = self._dive()
        if count <= FEW:
            self._list_for(self._choice(chosen))
        return self._choice(self._polished(chosen, duals))

    def _grow(self, rounds: int) -> float:
        """Adds tours for as long as they help."""
        weight, least_gain = self._master.relax(), _SETTLED * self._rules.unit
        idle = 0
        for _ in range(rounds if weight < inf else 0):
            if not self._add(self._priced(least_gain)):
                break
            before, weight = weight, self._master.relax()
            idle = idle + 1 if before - weight < least_gain * len(self._passages) else 0
            if idle > rounds // 4 + 1 or weight == inf:
                break
        return weight

    def _priced(self, least_gain: float) -> Iterable[Tour]:
        market, lifts = self._market, self._lifts
        worth = np.where(self._is_open, self._entries @ self._master.duals - self._weights, -inf)
        market.offers["worth"], market.offers["hope"] = worth, self._hopes(worth)
        cars = np.flatnonzero(self._is_open[: lifts.cars] & (np.diff(market.starts) > 0))
        if not len(cars):
            return []
        cars = self._chance.permutation(cars)
        rows = better_tours(lifts.problem, self._plan, market, cars, least_gain)
        return (
            Tour(car, tuple(stops[:length]), weight)
            for (car, length, *stops), weight in zip(
                rows[0].tolist(), rows[1].tolist(), strict=True
            )
        )

    def _hopes(self, worth: Floats) -> Floats:
        """For each request, the most that their companions' are worth together."""
        offers = self._market.offers
        riders = np.flatnonzero(offers["party"] != NOBODY)
        riders = riders[riders >= self._lifts.cars]
        guests, parties = offers["guest"][riders], offers["party"][riders]
        best, party_of = np.zeros(len(self._passages)), np.zeros(len(self._passages), np.int64)
        np.maximum.at(best, guests, worth[riders])
        party_of[guests] = parties
        hopes = np.zeros(len(worth))
        hopes[riders] = np.bincount(party_of, best)[parties] - best[guests]
        return hopes

    def _add(self, tours: Iterable[Tour]) -> int:
        columns, parties = [], self._market.offers["party"].tolist()
        for tour in tours:
            trips = trips_of(tour)
            key = frozenset(tour.stops), round(tour.cost, 6)
            if key in self._known or tour.cost == inf or not all(t in self._trips for t in trips):
                continue
            self._known.add(key)
            weight = tour.cost + sum(self._trips[trip].weight for trip in trips)
            weight += self._rules.apart * len({parties[trip] for trip in trips} - {NOBODY})
            # A driver with other riders must be told too.
            weight += self._rules.moved * (self._kept_riders.get(tour.car, {*trips}) != {*trips})
            columns.append(Column([e for trip in trips for e in self._trips[trip].entries], weight))
            self._meanings.append(tour)
        if columns:
            self._master.add(columns)
        return len(columns)

    def _dive(self) -> list[int]:
        """Fixes the likeliest columns, a few at a time, and takes back a step that costs much."""
        master, setbacks, most = self._master, 0, inf
        weight = master.relax()
        while doubtful := self._fractional():
            step = self._compatible(doubtful, int(min(most, 1 + _STEP * len(doubtful))))
            was_open = self._is_open.copy()
            self._fix(step)
            after = self._grow(_LATER_ROUNDS)
            is_costly = after - weight > self._rules.moved / 2 + self._rules.unit * len(step) / 2
            if after < inf and (not is_costly or setbacks >= _SETBACKS):
                weight, most = after, 2 * most
                continue
            self._is_open, setbacks, most = was_open, setbacks + 1, max(len(step) // 2, 1)
            master.bound(step, 0, inf if step[1:] else 0)
            if (weight := self._grow(_LATER_ROUNDS)) == inf:  # what is fixed cannot do without it
                master.bound(range(len(master.columns)), 0, inf)
                return master.whole(np.arange(len(master.columns)), [], 1, self._rules.unit)
        return list(np.flatnonzero(master.values > 0.5).tolist())

    def _fractional(self) -> list[int]:
        values = self._master.values
        own = np.flatnonzero((values > 1e-5) & (values < 1 - 1e-5))
        return [
            n for n in own[np.argsort(-values[own], kind="stable")].tolist() if self._meanings[n]
        ]

    def _compatible(self, columns: Sequence[int], most: int) -> list[int]:
        """The first few that have no guest in common, either way."""
        step, taken = list[int](), set[str]()
        for column in columns:
            guests = {way.passage.guest.id for way in self._ways_of(column)}
            if len(step) < most and taken.isdisjoint(guests):
                step.append(column)
            taken |= guests
        return step

    def _fix(self, columns: Sequence[int]) -> None:
        self._master.bound(columns, 1, inf)
        for column in columns:
            for way in self._ways_of(column):
                for trip in self._trips_of[way.passage]:
                    self._is_open[trip] &= self._lifts.requests[trip][0] is way
            if isinstance(tour := self._meanings[column], Tour):
                self._is_open[trips_of(tour)] = False

    def _list_for(self, choice: Choice) -> None:
        """Lists every tour of those who cannot do without a car, if one of them has no seat."""
        if choice.could_ride <= choice.ways.keys():
            return
        market, requests = self._market, self._lifts.requests
        listings = []
        for car in range(self._lifts.cars):
            riders = sorted(market.riders[market.starts[car] : market.starts[car + 1]].tolist())
            needy = [each for each in riders if requests[each][0].passage in self._rules.needy]
            listings.append(self._lifts.every_tour(car, needy if car in self._trips else []))
        self._add(islice(chain(*listings), _LISTED))

    def _polished(self, chosen: list[int], duals: Floats) -> list[int]:
        columns, count = self._master.columns, len(self._passages)
        among = np.arange(len(columns))
        if count > FEW:
            prices = duals.tolist()
            reduced = [weight - sum(prices[r] * f for r, f in own) for own, weight in columns]
            tours = np.array([isinstance(each, Tour) for each in self._meanings])
            best = np.argsort(np.where(tours, reduced, inf), kind="stable")[: _COLUMNS_EACH * count]
            among = np.unique([*best, *np.flatnonzero(~tours), *chosen])
        nodes, gap = (1, 10 * _SETTLED * count) if count > FEW else (10_000, _SETTLED)
        return self._master.whole(among, chosen, nodes, gap * self._rules.unit)

    def _ways_of(self, column: int) -> list[Way]:
        if isinstance(meaning := self._meanings[column], Tour):
            return [self._lifts.requests[trip][0] for trip in trips_of(meaning)]
        return [meaning] if meaning else []

    def _choice(self, columns: Sequence[int]) -> Choice:
        tours = (self._meanings[column] for column in columns)
        riders = np.unique(self._market.riders).tolist()
        return Choice(
            {way.passage: way for column in columns for way in self._ways_of(column)},
            [self._lifts.run(tour) for tour in tours if isinstance(tour, Tour)],
            {self._lifts.requests[rider][0].passage for rider in riders},
        )

    def _market_of(self, pairs: Pairs) -> Market:
        cars, riders, detours = pairs
        lifts, parties = self._lifts, self._rules.parties
        numbers: Mapping[Passage, int] = {each: n for n, each in enumerate(self._passages)}
        offers = np.zeros(len(lifts.requests), OFFER)
        offers["guest"] = [numbers.get(way.passage, 0) for way, _ in lifts.requests]
        offers["party"] = [
            parties.get(way.passage, NOBODY)
            if part is way.near and way.passage in numbers
            else NOBODY
            for way, part in lifts.requests
        ]
        order = np.argsort(cars, kind="stable")
        order = order[self._is_open[cars[order]] & self._is_open[riders[order]]]
        return Market(
            offers=offers,
            starts=np.searchsorted(cars[order], np.arange(lifts.cars + 1)),
            riders=riders[order],
            detours=detours[order],
            empty=np.array([tour.cost for tour in lifts.empty], float),
            apart=self._rules.apart,
        )
