"""Offers at other times than were asked for, to those who do not fit at their own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from ...model.offers import Offer
from ...model.people.fleets import Request, Run, Window
from ..planning import Search
from .serving import Seller, served_by

_STEP_MIN, _MOST_STEPS = 5, 6


class Allowance(NamedTuple):
    """The offers and the runs that come of allowing deviations of up to so long."""

    deviation_s: int
    offers: list[Offer]
    runs: list[Run]


def allowances(
    seller: Seller, first: Allowance, prices: Mapping[str, float], most_min: int, search: Search
) -> Iterator[Allowance]:
    """Each widens the last, so that nobody is moved much further than they need be.

    As in the paper, fitting someone in never changes the offer of anyone who already has a seat.
    """
    last, steps = first, min(ceil(most_min / _STEP_MIN), _MOST_STEPS)
    for step in range(1, steps + 1):
        if len(seated := served_by(last.runs)) == len(last.offers):
            return
        reach_s = 60 * (most_min * step // steps)
        runs = seller.runs(
            [o.offered if o.id in seated else _widened(o.asked, reach_s) for o in last.offers],
            {who: price for who, price in prices.items() if who not in seated},
            replace(search, start=last.runs),
        )
        if served_by(runs) > seated:
            times = {(s.who, s.action): s.time_s for run in runs for s in run.stops}
            offers = [
                _reaching(offer, times[offer.id, "pickup"], times[offer.id, "dropoff"])
                if offer.id not in seated and (offer.id, "pickup") in times
                else offer
                for offer in last.offers
            ]
            yield (last := Allowance(reach_s, offers, runs))


def as_asked(
    seller: Seller, offers: Sequence[Offer], runs: list[Run], search: Search
) -> tuple[dict[str, Request], list[Run]]:
    """Gives their own times back to those who, as others have refused, fit at no more cost."""
    served, cost = served_by(runs), seller.terms.cost
    requests = {offer.id: offer.offered for offer in offers if offer.id in served}
    for offer in (offer for offer in offers if offer.deviation_s and offer.id in served):
        trial = requests | {offer.id: offer.asked}
        quickly = replace(search, start=runs, thoroughness=0, time_limit_s=None)
        other = seller.runs(list(trial.values()), {}, quickly)
        if served_by(other) == served and cost(other) <= cost(runs) + 1e-6:
            requests, runs = trial, other
    return requests, runs


def _widened(request: Request, reach_s: int) -> Request:
    """Nobody is offered an arrival after their appointment, or a return before they are ready."""
    early_s = 0 if request.return_of else reach_s
    late_s = reach_s if request.asked_dropoff_s is None else 0
    return replace(
        request,
        pickup=_wider(request.pickup, early_s, reach_s),
        dropoff=_wider(request.dropoff, reach_s, late_s),
    )


def _wider(window: Window, early_s: int, late_s: int) -> Window:
    opens_s, closes_s = window
    return Window(
        None if opens_s is None else max(opens_s - early_s, 0),
        None if closes_s is None else closes_s + late_s,
    )


def _reaching(offer: Offer, pickup_s: int, dropoff_s: int) -> Offer:
    """With its windows stretched, by whole minutes, to take in these times."""
    asked = offer.asked
    pickup, dropoff = (
        [60 * ceil(max(gap_s, 0) / 60) for gap_s in (own.opens_s - at_s, at_s - own.closes_s)]
        for own, at_s in ((asked.pickup, pickup_s), (asked.dropoff, dropoff_s))
    )
    offered = replace(
        asked, pickup=_wider(asked.pickup, *pickup), dropoff=_wider(asked.dropoff, *dropoff)
    )
    return offer._replace(offered=offered, deviation_s=max(*pickup, *dropoff))
