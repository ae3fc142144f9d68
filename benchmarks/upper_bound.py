"""An upper bound on any plan's cost improvement under the paper's fares, by Lagrangian relaxation.

A hop's fares come to 0.2 for each rider and 0.8 for each group on it. Charge each traveller a toll
for each hop, such that no full group's tolls exceed the 0.8. Then everyone's cheapest tolled
journey, found separately, adds up to no more than any plan costs. Subgradient steps improve the
tolls. The bound keeps each window and limit, but not the equilibrium or the fixed groups.
"""

from collections.abc import Sequence

import numpy as np

from rideshare_cli.model.people.trips import Traveller
from rideshare_cli.model.timetable.network import Network
from rideshare_cli.routing.transit.queries import Query
from rideshare_cli.routing.transit.searches import Searches
from rideshare_cli.routing.transit.solo_journeys import solo_journeys
from rideshare_cli.sharing.improved.best_response import best_response
from rideshare_cli.sharing.improved.corridors import corridor_of
from rideshare_cli.sharing.terms import terms_of


def best_improvement(
    network: Network, travellers: Sequence[Traveller], group_size: int, rounds: int = 300
) -> float:
    hop_s = network.calls.hop_s.astype(float)
    searches = Searches(network, hop_s)
    solos = [found.journey for found in solo_journeys(searches, travellers)]
    # On these terms, a journey's handicap is its whole fare.
    limits = [
        terms_of(each, solo, hop_s)._replace(fare_s=0.0, time_weight=0.0, change_s=0)
        for each, solo in zip(travellers, solos, strict=True)
    ]
    corridors = [
        corridor_of(searches.prospect(Query.of(each), terms.limits), terms)
        for each, terms in zip(travellers, limits, strict=True)
    ]
    # A hop's 0.8 is split between a toll that a full group shares, and each traveller's own.
    distinct = [np.unique(corridor.hops, return_inverse=True) for corridor in corridors]
    common, own = np.ones(len(hop_s)), [np.full(len(hops), 0.02) for hops, _ in distinct]
    every_hop, least = np.concatenate([hops for hops, _ in distinct]), 0.0
    for step in range(rounds):
        scale = 0.8 / (common + np.bincount(every_hop, np.concatenate(own), len(hop_s)))
        riders, total, rate = np.zeros(len(hop_s)), 0.0, 2 / (step + 4) ** 0.5
        for corridor, terms, (hops, nodes), weights in zip(
            corridors, limits, distinct, own, strict=True
        ):
            fares = hop_s[hops] * (0.2 + scale[hops] * (common[hops] / group_size + weights))
            used = np.isin(hops, best_response(corridor, terms, fares[nodes], 0.0 * nodes, np.inf))
            total += fares[used].sum()
            riders[hops[used]] += 1
            weights[used] *= np.exp(rate)
        common *= np.exp(rate * np.minimum(riders / group_size, 2))
        least = max(least, total)
    return 1 - least / sum(hop_s[list(solo.hops)].sum() for solo in solos)
