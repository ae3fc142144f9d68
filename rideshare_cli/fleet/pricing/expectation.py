"""Expected profit against the rate.

The fares of those who accept have an exact expectation. Only what is lost of them, in driving and
in passengers who are declined, needs plans: one for each set of replies, at each of a few rates.
The papers list every set. So does this while there are few, and otherwise it samples them.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from itertools import compress, product
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from ...model.offers import Distribution, Offer
from ...model.timetable.timetable import Floats
from ..planning import Search
from .serving import Seller, served_by

_FEWEST_SAMPLES = 4  # however short the time
_SHORTEST_KM = 0.001
#: Of one set of replies. The kilometres are those of everyone who accepts.
_MEASURES = _DECLINED_FARES, _COST, _KM, _SERVED, _ACCEPTING = range(5)

Mask = NDArray[np.bool_]


class Passengers(NamedTuple):
    """What is known of all of them alike."""

    willingness: Distribution
    tolerance: Distribution

    def chances(self, fares: Floats, km: Floats, deviations_s: Floats) -> Floats:
        """That offers are accepted, each with a fare for one passenger."""
        timely = np.where(deviations_s > 0, self.tolerance.accepting(deviations_s / 60), 1)
        chances: Floats = self.willingness.accepting(fares / np.maximum(km, _SHORTEST_KM)) * timely
        return chances


class Sampling(NamedTuple):
    samples: int
    seed: int = 0
    deadline: float = inf  # on the monotonic clock
    tick: Callable[[float], None] = lambda share: None


class Expected(NamedTuple):
    """For each of some rates."""

    profit: Floats
    error: Floats  # the profit's standard error, as if the samples were not stratified
    revenue: Floats
    accepting: Floats  # requests, like the next
    served: Floats


class Expectation:
    """Every rate meets the same sampled passengers, and so does any other set of these offers."""

    def __init__(
        self,
        seller: Seller,
        offers: Sequence[Offer],
        passengers: Passengers,
        rates: Floats,
        sampling: Sampling,
    ) -> None:
        self._seller, self._offers, self._passengers = seller, offers, passengers
        self._km = np.array([offer.km for offer in offers], float)
        self._seats = np.array([offer.asked.passengers for offer in offers], float)
        self._deviations_s = np.array([offer.deviation_s for offer in offers], float)
        self._all_served: dict[bytes, tuple[float, float]] = {}  # at what rate, and what cost
        self._plans: dict[tuple[bytes, float], tuple[Mask, float]] = {}
        self._seed = sampling.seed
        is_listed = 2 ** len(offers) <= sampling.samples and not self._has_returns()
        weights, measures = (self._listed if is_listed else self._sampled)(rates, sampling)
        self.samples = 0 if is_listed else len(weights)
        self._between = _interpolated(rates, _ratios(weights, measures, is_listed))

    def at(self, rates: Floats) -> Expected:
        fares, chances = self._fares(rates[:, None]), self._chances(rates)
        taken, km = (chances * fares) @ self._seats, chances @ (self._km * self._seats)
        loss, error, declined, served = self._between(rates).T
        profit, accepting = taken - loss * km, chances.sum(axis=1)
        return Expected(
            profit if self._seller.terms.binding else np.maximum(profit, 0),
            error * km,
            np.maximum(taken - declined * km, 0),
            accepting,
            served * accepting,
        )

    def _fares(self, rates: Floats | float) -> Floats:
        fares: Floats = np.maximum(rates * self._km, self._seller.terms.min_fare)
        return fares

    def _chances(self, rates: Floats) -> Floats:
        return self._passengers.chances(self._fares(rates[:, None]), self._km, self._deviations_s)

    def _has_returns(self) -> bool:
        return any(offer.asked.return_of for offer in self._offers)

    def _listed(self, rates: Floats, sampling: Sampling) -> tuple[Floats, Floats]:
        sets = np.array(list(product([False, True], repeat=len(self._offers))), bool)
        chances = self._chances(rates)
        weights = np.where(sets[:, None], chances, 1 - chances).prod(axis=2)
        measures = []
        for done, accepting in enumerate(sets):
            sampling.tick(done / len(sets))
            measures.append([self._measure(accepting, rate) for rate in rates.tolist()])
        return weights, np.array(measures)

    def _sampled(self, rates: Floats, sampling: Sampling) -> tuple[Floats, Floats]:
        chances = self._chances(rates)
        measures = []
        for done, draws in enumerate(self._draws(sampling)):
            if done >= _FEWEST_SAMPLES and time.monotonic() > sampling.deadline:
                break
            sampling.tick(done / sampling.samples)
            sets = zip(draws < chances, rates.tolist(), strict=True)
            measures.append([self._measure(accepting, rate) for accepting, rate in sets])
        return np.ones((len(measures), len(rates))), np.array(measures)

    def _draws(self, sampling: Sampling) -> Iterator[Floats]:
        """A Latin hypercube: each passenger's are spread evenly, and hold for both their ways."""
        numbers = {offer.id: offer.number for offer in self._offers}
        draws = np.empty((sampling.samples, len(self._offers)))
        for column, offer in enumerate(self._offers):
            number = numbers.get(offer.asked.return_of, offer.number)
            random = np.random.default_rng([sampling.seed % 2**64, number])
            draws[:, column] = random.permutation(len(draws)) + random.random(len(draws))
        return iter(draws / len(draws))

    def _measure(self, accepting: Mask, rate: float) -> Floats:
        served, cost = self._plan(accepting, rate)
        measures = np.empty(len(_MEASURES))
        measures[_DECLINED_FARES] = (self._fares(rate) * self._seats) @ (accepting & ~served)
        measures[_COST], measures[_KM] = cost, (self._km * self._seats) @ accepting
        measures[_SERVED], measures[_ACCEPTING] = served.sum(), accepting.sum()
        return measures

    def _plan(self, accepting: Mask, rate: float) -> tuple[Mask, float]:
        """Whom it serves, and its cost. One that serves them all is as good at a higher rate."""
        terms, key = self._seller.terms, accepting.tobytes()
        lowest, cost = self._all_served.get(key, (inf, 0))
        if lowest <= rate:
            return accepting, cost
        if (key, rate) not in self._plans:
            fares = (self._fares(rate) * self._seats).tolist()
            prices = {offer.id: fare for offer, fare in zip(self._offers, fares, strict=True)}
            requests = [offer.offered for offer in compress(self._offers, accepting)]
            search = Search(seed=self._seed, thoroughness=_thoroughness(len(requests)))
            runs = self._seller.runs(requests, {} if terms.binding else prices, search)
            ids = served_by(runs)
            served = np.array([offer.id in ids for offer in self._offers], bool)
            self._plans[key, rate] = served, terms.cost(runs)
            if len(ids) == len(requests):
                self._all_served[key] = rate, terms.cost(runs)
        return self._plans[key, rate]


def _thoroughness(requests: int) -> float:
    """About ten steps for each request, as there are hundreds of plans to make."""
    return min(max(40 / max(requests, 1) ** 2, 0.01), 0.2)


def _ratios(weights: Floats, measures: Floats, is_exact: bool) -> Floats:
    """By rate: the loss on an accepted kilometre, its error, its part in declined fares, and the
    share served of those who accept. They change slowly with the rate, as totals do not."""
    totals = np.einsum("sr,srm->mr", weights, measures)
    losses = measures[..., _DECLINED_FARES] + measures[..., _COST]
    with np.errstate(all="ignore"):  # where nobody accepts, there is no ratio
        loss = (totals[_DECLINED_FARES] + totals[_COST]) / totals[_KM]
        spread = np.sqrt(((losses - loss * measures[..., _KM]) ** 2).sum(axis=0))
        return np.column_stack(
            [
                loss,
                spread / totals[_KM] * (not is_exact),
                totals[_DECLINED_FARES] / totals[_KM],
                totals[_SERVED] / totals[_ACCEPTING],
            ]
        )


def _interpolated(rates: Floats, ratios: Floats) -> Callable[[Floats], Floats]:
    is_known = np.isfinite(ratios).all(axis=1)
    rates, ratios = rates[is_known], ratios[is_known]
    if len(rates) < 2:
        return lambda at: np.tile(ratios[0] if len(rates) else np.zeros(4), (len(at), 1))
    between = PchipInterpolator(rates, ratios)
    return lambda at: between(np.clip(at, rates[0], rates[-1]))
