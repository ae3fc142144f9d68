"""Groups travellers whose real journeys overlap, for the least sum of fares and weighted time.

Annealing runs in rounds. In each, the groups are dealt into shards of similar trips, which threads
work on apart. The number of shards depends only on the demand, so the result does not depend on the
number of threads.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.compiled import foresee
from ...model.people.trips import Traveller
from ...model.tariff import Tariff
from ...model.timetable.timetable import Bools, Floats, Ints
from ...routing.transit.onward import RIDE
from . import annealing
from .group_state import MOVE, NO_PARTY, Problem, State, Ticketing, price_groups, start_alone
from .options import Options
from .ticket_estimate import MOST_MEMBERS, Prices, new_till

_STEPS_EACH = 300
_EXTRA_STEPS, _EXTRA_STEPS_EACH = 1_500_000, 3000  # small demands can afford a longer search
_STEPS_A_PARTNER = 55  # among a handful of people there is little to try
_INTERPRETED_STEP_S, _INTERPRETED_TICKETS_S = 150e-6, 600e-6
_PATIENCE_S = 10  # the search takes half as long again to compile
_ROUNDS = 24
_IDEAL_SHARE = 0.05  # of the ideal groups, those that take part in a round
_SHARD_SIZE = 5000
_PADDING = 32  # keeps two threads' scratch arrays off each other's cache lines
# Temperatures, as shares of the mean fare. A longer search can afford to start hotter.
_HOT, _HOTTEST, _COLD = 0.025, 0.08, 0.0025
_PULL = 0.1  # draws a pair together where only a third person would bring a discount
_OVERLAP_RELIEF = 0.5  # under tickets, how much a shared hop counts when an option is suggested


class Fares(NamedTuple):
    """Tickets, and each traveller's solo figures as `Ticketing` has them."""

    prices: Prices
    solo_price: Floats
    solo_fare_s: Floats
    solo_s: Ints


def group_by_overlap(
    options: Options,
    travellers: Sequence[Traveller],
    tariff: Tariff,
    shares: Floats,
    fares: Fares | None,
    *,
    seed: int,
    threads: int,
    progress: Callable[[int, int], None],
) -> list[dict[int, int]]:
    """For each group, its travellers and their options. `shares` also sets the largest size."""
    count, size = len(travellers), min(len(shares) - 1, len(travellers))
    fares = fares if size <= MOST_MEMBERS else None
    problem = _problem(options, travellers, tariff, shares, by_tickets=fares is not None)
    shards = _Shards(
        count, size, (options.table["end_ride"] - options.table["first_ride"]).max(), fares, seed
    )
    # In these orders, neighbours on a hop have one end in common and trips of much the same length.
    ready_s, origin, destination = np.array(
        [(t.ready_s, t.origin, t.destination) for t in travellers]
    ).T
    length_s = problem.options["fare_s"][options.first]
    orders = [
        np.lexsort((ready_s, origin, length_s, destination)),
        np.lexsort((ready_s, destination, length_s, origin)),
    ]
    start_alone(problem, shards.whole)
    if shards.tickets:
        price_groups(problem, shards.whole, shards.tickets)
    annealing.join_neighbours(problem, shards.whole, shards.tickets, orders[0])

    steps_each = _STEPS_EACH + min(_EXTRA_STEPS // count, _EXTRA_STEPS_EACH)
    steps_each = min(steps_each, _STEPS_A_PARTNER * count)
    step_s = _INTERPRETED_TICKETS_S if fares else _INTERPRETED_STEP_S
    foresee(annealing.anneal, steps_each * count * step_s, _PATIENCE_S)
    hot = min(_HOT * (steps_each / _STEPS_EACH) ** 0.5, _HOTTEST)
    heats = np.geomspace(hot, _COLD, _ROUNDS + 1) * (float(problem.options["fare_s"].mean()) + 1e-9)
    ranks = [np.argsort(order) for order in orders]

    def anneal(cooling: tuple[float, float], shard: _Shard) -> None:
        state, tickets, own = shard
        by_destination, by_origin = (
            annealing.index_by_hop(problem, own[np.argsort(rank[own])]) for rank in ranks
        )
        annealing.anneal(
            problem,
            state,
            tickets,
            (by_destination, by_origin),
            steps_each * len(own) // _ROUNDS,
            *cooling,
        )

    with ThreadPoolExecutor(threads) as pool:
        for number, cooling in enumerate(pairwise(heats) if len(shares) > 2 else ()):
            progress(number, _ROUNDS)
            list(pool.map(partial(anneal, cooling), shards.deal(ranks[number % 2], _IDEAL_SHARE)))
        list(
            pool.map(lambda shard: annealing.bring_near(problem, *shard), shards.deal(ranks[0], 1))
        )

    groups: dict[int, dict[int, int]] = defaultdict(dict)
    for traveller, (group, option) in enumerate(
        zip(shards.whole.group.tolist(), shards.whole.option.tolist(), strict=True)
    ):
        groups[group][traveller] = option
    return list(groups.values())


def _problem(
    options: Options,
    travellers: Sequence[Traveller],
    tariff: Tariff,
    shares: Floats,
    *,
    by_tickets: bool,
) -> Problem:
    saved = 1 - np.diff(shares * np.arange(len(shares)))
    if by_tickets:
        saved[:] = _OVERLAP_RELIEF
    parties = {
        name: n for n, name in enumerate(dict.fromkeys(t.party for t in travellers if t.party))
    }
    relief = (1 - _PULL) * saved + _PULL * (np.arange(len(saved)) > 0) * saved.max()
    relief[0] = 0
    return Problem(
        first_option=options.first,
        end_option=options.end,
        options=options.table,
        rides=options.rides,
        discountable_s=np.concatenate([[0], np.cumsum(tariff.weight_s * tariff.off_peak)]),
        relief=relief,
        most_relief=relief.max() + 1e-6,  # the table's fares are rounded
        prefers_late=np.array([each.arrives_near for each in travellers], bool),
        party=np.array([parties.get(each.party, NO_PARTY) for each in travellers], np.int64),
    )


class _Shard(NamedTuple):
    state: State
    tickets: Ticketing | None
    travellers: Ints


class _Shards:
    def __init__(
        self, travellers: int, group_size: int, most_rides: int, fares: Fares | None, seed: int
    ) -> None:
        self._count = 1 << (max(travellers // _SHARD_SIZE, 1).bit_length() - 1)
        self._spare = 2 * group_size + 2  # the empty groups that one step may need
        self._chance = np.random.default_rng(seed % 2**64)
        slots = travellers + self._count * self._spare
        self._new_till = partial(new_till, group_size, most_rides)
        self.tickets = Ticketing(*fares, np.zeros(slots), self._new_till()) if fares else None
        self.whole = State(
            group=np.full(travellers, -1),
            option=np.full(travellers, -1),
            members=np.zeros((slots, group_size), np.int64),
            size=np.zeros(slots, np.int64),
            alone=np.zeros(travellers, np.int64),
            longest_s=np.zeros(travellers, np.int64),
            floor=np.full(travellers, np.inf),
            empty_groups=np.arange(slots),
            empty_count=np.array([slots]),
            group_rides=np.zeros(group_size * most_rides + _PADDING, RIDE),
            moves=np.zeros(self._spare, MOVE),
            random_bits=np.ones(1, np.uint64),
        )

    def deal(self, rank_of: Ints, ideal_share: float) -> list[_Shard]:
        """The borders move each time. Only a share of the ideal groups take part."""
        whole, travellers = self.whole, len(rank_of)
        leaders = whole.members[whole.group, 0]
        shard_of = (
            (rank_of[leaders] + self._chance.integers(travellers))
            % travellers
            * self._count
            // travellers
        )
        by_shard = np.argsort(shard_of, kind="stable")
        resting = self._ideal()
        resting[resting] = self._chance.random(resting.sum()) >= ideal_share
        by_shard = by_shard[~resting[whole.group[by_shard]]]
        empty, dealt = np.flatnonzero(whole.size == 0), []
        for own in np.split(by_shard, np.searchsorted(shard_of[by_shard], range(1, self._count))):
            groups = len(np.unique(whole.group[own]))
            mine, empty = np.split(empty, [len(own) - groups + self._spare])
            state = whole._replace(
                empty_groups=np.concatenate([mine, np.zeros(groups, np.int64)]),
                empty_count=np.full(_PADDING, len(mine)),
                group_rides=np.zeros_like(whole.group_rides),
                moves=np.zeros_like(whole.moves),
                random_bits=self._chance.integers(1, 2**63, _PADDING, np.uint64),
            )
            if len(own):
                tickets = self.tickets._replace(till=self._new_till()) if self.tickets else None
                dealt.append(_Shard(state, tickets, own))
        return dealt

    def _ideal(self) -> Bools:
        """Whether each group is full and all on one journey, so seldom worth disturbing."""
        options = self.whole.option[self.whole.members]
        ideal: Bools = (self.whole.size == options.shape[1]) & (options == options[:, :1]).all(1)
        return ideal
