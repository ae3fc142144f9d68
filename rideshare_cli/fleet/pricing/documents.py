"""Quotes and sales as plain data."""

from collections.abc import Mapping, Sequence
from math import fsum
from typing import Any, cast

import numpy as np

from ...model.documents.fleet_reports import FleetReport
from ...model.documents.quote_reports import (
    QUOTES_FORMAT,
    AllowanceReport,
    ExpectedReport,
    FitReport,
    QuotesReport,
    QuotesSummary,
)
from ...model.documents.sale_reports import (
    Answer,
    OfferReport,
    SaleReport,
    TermsReport,
    WindowsReport,
)
from ...model.offers import Offer
from ...model.people.fleets import Request, Run
from .expectation import Passengers
from .fitting import Fit
from .quoting import Quotes
from .saved import terms_of
from .serving import clusters_of


def quotes_document(
    quotes: Quotes, passengers: Passengers, plan: FleetReport, settings: dict[str, Any]
) -> QuotesReport:
    """`plan` is of the quotes' runs."""
    terms, clusters = quotes.terms, clusters_of(quotes.runs)
    offers = [_offer(offer, quotes, passengers, clusters) for offer in quotes.offers]
    for offer, request in zip(offers, plan["requests"], strict=True):
        if offer["price"] is None:
            offer["reason"] = request["reason"]
    return {
        "format": QUOTES_FORMAT,
        "kind": "quotes",
        "date": plan["date"],
        "settings": plan["settings"] | settings,
        "terms": cast(TermsReport, terms._asdict()),
        "summary": _summary(quotes),
        "curve": _curve(quotes),
        "allowances": _allowances(quotes, passengers),
        "offers": offers,
        "plan": plan,
    }


def fit_entry(fit: Fit) -> FitReport:
    return {
        "offers": sum(band.offers for band in fit.bands),
        "lowest_rate": round(fit.lowest_rate, 4),
        "highest_rate": round(fit.highest_rate, 4),
        "bands": [
            {
                "rate": round(band.rate, 4),
                "offers": band.offers,
                "accepted": round(band.accepted, 4),
                "fitted": round(band.fitted, 4),
            }
            for band in fit.bands
        ],
    }


def sold(
    plan: FleetReport, sale: SaleReport, runs: Sequence[Run], answers: Mapping[str, Answer]
) -> FleetReport:
    """Adds each answer, and the money. A price is copied from its offer, never worked out again."""
    terms = terms_of(sale["terms"])
    prices = {offer["id"]: offer["price"] or 0 for offer in sale["offers"]}
    for request in plan["requests"]:
        request["answer"] = answers[request["id"]]
        if request["status"] == "served":
            request["price"] = prices[request["id"]]
    revenue = terms.money(fsum(request.get("price", 0) for request in plan["requests"]))
    summary, cost = plan["summary"], terms.money(terms.cost(runs))
    summary["revenue"], summary["cost"] = revenue, cost
    summary["profit"] = terms.money(revenue - cost)
    plan["sale"] = sale
    return plan


def _windows(request: Request) -> WindowsReport:
    return {
        "pickup_earliest_s": request.pickup.earliest_s,
        "pickup_latest_s": request.pickup.latest_s,
        "dropoff_earliest_s": request.dropoff.earliest_s,
        "dropoff_latest_s": request.dropoff.latest_s,
    }


def _offer(
    offer: Offer, quotes: Quotes, passengers: Passengers, clusters: Mapping[str, int]
) -> OfferReport:
    is_made, terms = offer.id in quotes.offered, quotes.terms
    chance = passengers.chances(*np.array([terms.price(offer.km, 1), offer.km, offer.deviation_s]))
    return {
        "id": offer.id,
        "passengers": offer.asked.passengers,
        "km": offer.km,
        "price": terms.price(offer.km, offer.asked.passengers) if is_made else None,
        "asked": _windows(offer.asked),
        "offered": _windows(offer.offered),
        "deviation_s": offer.deviation_s,
        "chance": round(float(chance), 4) if is_made else 0,
        "cluster": clusters.get(offer.id),
    }


def _summary(quotes: Quotes) -> QuotesSummary:
    money, requests = quotes.terms.money, len(quotes.offers)
    expected = quotes.expectation.at(
        np.array([quotes.terms.rate, quotes.best_rate, quotes.mean_rate or 0])
    )
    profits, errors, revenues, accepting, served = (each.tolist() for each in expected)
    return {
        "requests": requests,
        "offers": len(quotes.offered),
        "deviating": sum(offer.deviation_s > 0 for offer in quotes.offers),
        "rate": quotes.terms.rate,
        "expected_profit": money(profits[0]),
        "profit_error": money(errors[0]),
        "expected_revenue": money(revenues[0]),
        "share_accepting": round(accepting[0] / requests, 4),
        "share_served": round(served[0] / requests, 4),
        "samples": quotes.expectation.samples,
        "best_rate": quotes.best_rate,
        "best_profit": money(profits[1]),
        "mean_rate": quotes.mean_rate,
        "mean_rate_profit": quotes.mean_rate and money(profits[2]),
    }


def _curve(quotes: Quotes) -> list[ExpectedReport]:
    money, requests = quotes.terms.money, len(quotes.offers)
    rates = np.unique([*quotes.charted, quotes.terms.rate, quotes.best_rate])
    return [
        {
            "rate": rate,
            "profit": money(profit),
            "revenue": money(revenue),
            "accepting": round(accepting / requests, 4),
            "served": round(served / requests, 4),
        }
        for rate, profit, _, revenue, accepting, served in np.column_stack(
            [rates, *quotes.expectation.at(rates)]
        ).tolist()
    ]


def _allowances(quotes: Quotes, passengers: Passengers) -> list[AllowanceReport]:
    return [
        {
            "deviation_s": allowance.deviation_s,
            "refusal": round(
                1 - float(passengers.tolerance.accepting(allowance.deviation_s / 60)), 4
            ),
            "deviating": sum(offer.deviation_s > 0 for offer in allowance.offers),
            "profit": quotes.terms.money(profit),
            "chosen": allowance.offers is quotes.offers,
        }
        for allowance, profit in quotes.tried
    ]
