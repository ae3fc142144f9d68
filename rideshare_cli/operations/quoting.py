"""Offers a fleet's journeys at a price, and answers the replies."""

from collections.abc import Mapping
from os import fspath
from typing import cast

from ..errors import InputError
from ..feeds.files.files import File
from ..feeds.pricing.tables import read_replies
from ..feeds.pricing.values import parse_moment
from ..fleet.planning import Search
from ..fleet.pricing.confirming import Policy, confirm
from ..fleet.pricing.documents import fit_entry, offers_of, quotes_document, sold, terms_of
from ..fleet.pricing.quoting import Brief, quote
from ..fleet.pricing.replies import settle
from ..fleet.pricing.serving import Seller
from ..fleet.reasons import why_left_out
from ..fleet.saved import day_of, promises_of, runs_of, vehicles_of
from ..fleet.service import Reason, Service
from ..model.documents.fleet_reports import FleetReport
from ..model.documents.quote_reports import QuotesReport
from ..model.documents.sale_reports import Answer, SaleReport
from ..model.fleet_settings import FleetSettings
from ..model.matrix import Matrix
from ..model.price_settings import PriceSettings
from ..output.quotes.words import doubts
from ..output.sales import sale_doubts
from . import Pathish, Progress, check_ranges, no_progress, parsed
from .car_inputs import warn_of_some
from .fleet_inputs import FleetInputs, document
from .price_inputs import PriceInputs
from .saved_plans import opened
from .verifying.cars import travel_used
from .verifying.given import Given

_Saved = Mapping[str, object] | Pathish
_UNSEATED = Reason("declined", "It is not among the most profitable, if everyone accepts.")


def quote_fleet(
    requests: Pathish,
    vehicles: Pathish,
    *,
    prices: PriceSettings,
    settings: FleetSettings | None = None,
    db: Pathish | None = None,
    progress: Progress = no_progress,
) -> QuotesReport:
    """Offer each request a price, at the one rate that has the most expected profit."""
    settings, market = settings or FleetSettings(), PriceInputs(prices)
    if settings.fewest_vehicles:
        raise InputError("Quotes weigh vehicles in money. Give vehicle_cost, not fewest_vehicles.")
    progress("Finding routes", 0, None)
    inputs = FleetInputs(requests, vehicles, settings, db)
    service, travel = inputs.service, inputs.service.travel
    if prices.priced_by != "drive" and isinstance(travel, Matrix) and not travel.has_positions:
        raise InputError("The matrix has no positions for straight lines. Use --priced-by drive.")
    brief = Brief(
        passengers=market.passengers,
        rate=prices.rate,
        known_rates=market.known_rates,
        max_refusal=market.max_refusal,
        samples=prices.samples,
        seed=settings.seed,
        time_limit_s=settings.time_limit,
        progress=lambda task, share: progress(task, int(100 * share), 100),
    )
    quotes = quote(service, inputs.requests, market.terms, brief)
    offered = [offer.offered for offer in quotes.offers]
    reasons = why_left_out(service, offered, quotes.runs)
    reasons |= dict.fromkeys(reasons.keys() & quotes.offered, _UNSEATED)
    plan = document(
        service, offered, quotes.runs, reasons, settings=inputs.written(), day=inputs.day
    )
    report = quotes_document(quotes, market.passengers, plan, market.written())
    if market.fit:
        report["fit"] = fit_entry(market.fit)
    warn_of_some(doubts(report))
    return report


def confirm_fleet(
    quotes: _Saved,
    replies: Pathish,
    *,
    binding: bool = False,
    reply_by: str | None = None,
    refuse_late: bool = False,
    keep: _Saved | None = None,
    time_limit: float | None = None,
    db: Pathish | None = None,
    roads: Pathish | None = None,
    matrix: Pathish | None = None,
    progress: Progress = no_progress,
) -> FleetReport:
    """Plan for those who accept, at the prices quoted. `keep` is an earlier such plan."""
    check_ranges(FleetSettings(time_limit=time_limit), {"time_limit": (0.001, 10**6)})
    with opened(quotes) as (kind, saved):
        if kind != "quotes":
            raise InputError(f"{_name(quotes)} has no offers. Make them with `fleet quote`.")
        offers, quoted, terms = offers_of(saved), saved["plan"], terms_of(saved["terms"])
        vehicles, quoted_runs, day = vehicles_of(quoted), runs_of(quoted), day_of(quoted)
        used = quoted["settings"] | {"time_limit": time_limit}
        travel = travel_used(used, Given(db, roads, matrix, progress))
        search = Search(seed=int(used["seed"]))
    used |= {
        n: fspath(path) for n, path in (("roads", roads), ("matrix", matrix)) if path and used[n]
    }
    due = reply_by or terms.reply_by
    deadline = parsed("--reply-by", due, parse_moment) if due else None
    earlier = _earlier(keep, saved) if keep is not None else None
    prices = {offer["id"]: offer["price"] for offer in saved["offers"]}
    settled = settle(
        prices,
        {offer.id: offer.asked.return_of for offer in offers if offer.asked.return_of},
        read_replies(File.given(replies), has_deadline=deadline is not None),
        deadline,
        earlier["sale"]["replies"] if earlier else (),
    )
    progress("Finding routes", 0, None)
    service = Service(travel, vehicles, [offer.offered for offer in offers])
    told = (
        {each["id"]: cast(Answer, each["answer"]) for each in earlier["requests"]}
        if earlier
        else {}
    )
    search = Search(
        seed=search.seed,
        time_limit_s=time_limit,
        promises=promises_of(earlier) if earlier else {},
        start=runs_of(earlier) if earlier else quoted_runs,
        tick=lambda share: progress("Planning", int(100 * share), 100),
    )
    confirmed = confirm(
        Seller(service, terms, quoted_runs),
        offers,
        {who: price for who, price in prices.items() if price is not None},
        settled.stances,
        Policy(is_binding=binding or terms.binding, takes_late=not refuse_late, told=told),
        search,
    )
    unoffered = (each for each in quoted["requests"] if prices[each["id"]] is None)
    reasons = {each["id"]: Reason(each["cause"], each["reason"]) for each in unoffered}
    kept = {who: p for who, p in search.promises.items() if who not in confirmed.reasons}
    plan = document(
        service,
        confirmed.requests,
        confirmed.runs,
        reasons | confirmed.reasons,
        settings=used,
        day=day,
        promises=kept,
    )
    sale: SaleReport = {
        "terms": saved["terms"] | {"reply_by": str(deadline) if deadline else None},
        "expected_profit": saved["summary"]["expected_profit"],
        "offers": saved["offers"],
        "replies": settled.replies,
    }
    plan = sold(plan, sale, confirmed.runs, confirmed.answers)
    warn_of_some(sale_doubts(plan, is_binding=binding or terms.binding))
    return plan


def _earlier(keep: _Saved, quotes: QuotesReport) -> FleetReport:
    with opened(keep) as (_, plan):
        if plan.get("sale", {}).get("offers") != quotes["offers"]:
            raise InputError(
                f"{_name(keep)} was not confirmed from these quotes. Give --keep a plan that was."
            )
        if not all("answer" in each for each in plan["requests"]):
            raise LookupError("an answer is missing")
        return cast(FleetReport, plan)


def _name(saved: _Saved) -> str:
    return "The plan" if isinstance(saved, Mapping) else fspath(saved)
