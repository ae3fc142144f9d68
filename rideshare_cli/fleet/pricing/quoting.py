"""The first stage: who is offered what times, and at what rate."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import floor, inf, log10
from typing import NamedTuple

import numpy as np

from ...model.money import decimals_of
from ...model.offers import Offer, Terms
from ...model.people.fleets import Request, Run
from ...model.timetable.timetable import Floats
from ...model.travel import apart_m, as_points, in_space
from ..planning import Search
from ..reasons import why_left_out
from ..service import Service
from .deviations import Allowance, allowances
from .expectation import Expectation, Passengers, Sampling
from .serving import Seller, served_by

_PLANNED_RATES, _CHARTED_RATES, _TRIED_RATES = 12, 49, 4001
_NEARLY_ALL, _HARDLY_ANY = 0.999, 0.005  # who accept, at the two ends of the rates that are tried
_SAMPLED_REQUESTS, _FEWEST_SAMPLES, _MOST_SAMPLES = 2400, 12, 64
_DEVIATING = 0.2  # the thoroughness of the search at each step of deviation
#: Shares of a time limit.
_EACH_PLAN, _EACH_CURVE, _EACH_STEP = 0.1, 0.3, 0.02


@dataclass(frozen=True, kw_only=True)
class Brief:
    passengers: Passengers
    rate: float | None = None  # to quote, whichever is best
    known_rates: tuple[float, float] = (0, inf)  # beyond which willingness is a guess
    max_refusal: float | None = None  # that a deviation may bring; None for no deviations
    samples: int | None = None
    seed: int = 0
    time_limit_s: float | None = None
    progress: Callable[[str, float], None] = lambda task, share: None


class Tried(NamedTuple):
    allowance: Allowance
    profit: float


class Quotes(NamedTuple):
    terms: Terms
    offers: list[Offer]  # for every request
    offered: set[str]
    runs: list[Run]  # if everyone accepts
    expectation: Expectation
    charted: Floats  # rates, over all the range in which that is known
    best_rate: float
    mean_rate: float | None  # what people would pay on average: the papers' fixed rate
    tried: list[Tried]


def quote(service: Service, requests: Sequence[Request], terms: Terms, brief: Brief) -> Quotes:
    return _Quoter(service, requests, terms, brief).quotes()


class _Quoter:
    def __init__(
        self, service: Service, requests: Sequence[Request], terms: Terms, brief: Brief
    ) -> None:
        self._service, self._terms, self._brief = service, terms, brief
        self._asked = [
            Offer(number, each, each, _priced_km(service, each, terms))
            for number, each in enumerate(requests)
        ]
        self._searched, self._rates = _rates(brief)
        self._samples = brief.samples or int(
            np.clip(_SAMPLED_REQUESTS // len(requests), _FEWEST_SAMPLES, _MOST_SAMPLES)
        )

    def quotes(self) -> Quotes:
        """Whom to plan for depends on the rate, so a first rate is found at the asked times."""
        brief, chosen = self._brief, Allowance(0, self._asked, [])
        if self._promises_seats:
            chosen = chosen._replace(runs=self._plan(chosen, None))
        expectation = self._expect(chosen, self._rates)
        rate, tried = self._rate(expectation), []
        if brief.max_refusal is not None:
            first = chosen._replace(runs=chosen.runs or self._plan(chosen, rate))
            tried = self._try_deviations(first, rate, brief.max_refusal)
            chosen = max(tried, key=lambda each: each.profit).allowance
            if chosen is not first:
                rate = self._rate(expectation := self._expect(chosen, self._rates))
        runs = chosen.runs if self._promises_seats else self._plan(chosen, rate)
        mean = _mean_rate(brief)
        return Quotes(
            terms=self._terms._replace(rate=rate),
            offers=chosen.offers,
            offered={offer.id for offer in self._offered(chosen)},
            runs=runs,
            expectation=expectation,
            charted=self._round(np.linspace(self._rates[0], self._rates[-1], _CHARTED_RATES)),
            best_rate=self._best_rate(expectation),
            mean_rate=mean and float(self._round(np.array([mean]))[0]),
            tried=tried,
        )

    @property
    def _promises_seats(self) -> bool:
        """Whether an offer needs a seat in the one plan for everyone."""
        return self._terms.binding or not self._terms.replan

    def _offered(self, allowance: Allowance) -> list[Offer]:
        """Otherwise, anyone who could be carried has one, as others may refuse theirs."""
        seated = served_by(allowance.runs)
        if self._promises_seats:
            return [offer for offer in allowance.offers if offer.id in seated]
        reasons = why_left_out(self._service, [offer.offered for offer in allowance.offers], [])
        return [o for o in allowance.offers if o.id in seated or reasons[o.id].cause == "busy"]

    def _prices(self, rate: float | None) -> dict[str, float]:
        if rate is None or self._promises_seats:
            return {}
        terms = self._terms._replace(rate=rate)
        return {offer.id: terms.price(offer.km, offer.asked.passengers) for offer in self._asked}

    def _plan(self, allowance: Allowance, rate: float | None) -> list[Run]:
        search = replace(self._search("Planning", _EACH_PLAN), start=allowance.runs)
        requests = [offer.offered for offer in allowance.offers]
        return Seller(self._service, self._terms).runs(requests, self._prices(rate), search)

    def _search(self, task: str, share: float) -> Search:
        brief = self._brief
        return Search(
            seed=brief.seed,
            time_limit_s=brief.time_limit_s and brief.time_limit_s * share,
            tick=lambda done: brief.progress(task, done),
        )

    def _expect(self, allowance: Allowance, rates: Floats) -> Expectation:
        brief = self._brief
        is_timed = brief.time_limit_s and len(rates) > 1
        sampling = Sampling(
            self._samples,
            brief.seed,
            time.monotonic() + _EACH_CURVE * (brief.time_limit_s or 0) if is_timed else inf,
            lambda done: brief.progress("Sampling replies", done),
        )
        seller = Seller(self._service, self._terms, allowance.runs if self._promises_seats else ())
        expectation = Expectation(
            seller, self._offered(allowance), brief.passengers, rates, sampling
        )
        self._samples = expectation.samples or self._samples  # so that all are compared on as many
        return expectation

    def _try_deviations(self, first: Allowance, rate: float, refusal: float) -> list[Tried]:
        brief, at = self._brief, np.array([rate])
        most_min = floor(brief.passengers.tolerance.accepted_by(1 - refusal) + 1e-9)
        search = replace(self._search("Trying other times", _EACH_STEP), thoroughness=_DEVIATING)
        wider = allowances(
            Seller(self._service, self._terms), first, self._prices(rate), most_min, search
        )
        return [
            Tried(each, float(self._expect(each, at).at(at).profit[0])) for each in (first, *wider)
        ]

    def _rate(self, expectation: Expectation) -> float:
        return self._best_rate(expectation) if self._brief.rate is None else self._brief.rate

    def _best_rate(self, expectation: Expectation) -> float:
        rates = self._round(np.linspace(*self._searched, _TRIED_RATES))
        profits = expectation.at(rates).profit
        if not profits.any():  # nobody is worth carrying, so ask what would bring in the most
            profits = rates * self._brief.passengers.willingness.accepting(rates)
        return float(rates[np.argmax(profits)])

    def _round(self, rates: Floats) -> Floats:
        """To what can be told to a passenger: whole coins, or else about three figures."""
        typical = np.clip(self._brief.passengers.willingness.mean, *self._searched)
        decimals = max(decimals_of(self._terms.currency), 2 - floor(log10(2 * typical)))
        return np.unique(rates.round(decimals))


def _rates(brief: Brief) -> tuple[tuple[float, float], Floats]:
    """The range in which the best is sought, and the rates at which plans are made."""
    willingness, (least, most) = brief.passengers.willingness, brief.known_rates
    low, high = willingness.accepted_by([_NEARLY_ALL, _HARDLY_ANY]).clip(least, most).tolist()
    low = max(0.9 * low, least)
    rates = np.linspace(low, high, _PLANNED_RATES)
    # A long tail would leave few of those where most people's limits lie.
    if (common := float(willingness.accepted_by(0.1))) < low + (high - low) / 2 and common > low:
        rates = np.geomspace(common, high, 4)
        rates = np.append(np.linspace(low, common, _PLANNED_RATES - 3)[:-1], rates)
    for rate in (brief.rate, _mean_rate(brief)):
        if rate is not None and not rates[0] <= rate <= rates[-1]:
            rates = np.append(rates, rate)
            rates.sort()
    return (low, high), np.unique(rates)


def _mean_rate(brief: Brief) -> float | None:
    mean, (least, most) = brief.passengers.willingness.mean, brief.known_rates
    return mean if least <= mean <= most else None


def _priced_km(service: Service, request: Request, terms: Terms) -> float:
    if terms.priced_by == "straight-line":
        metres = float(apart_m(*in_space(as_points([request.origin, request.destination]))))
    else:
        metres = 0 if service.fault(request) else service.direct(request).metres
    return round(metres / 1000, 3)
