"""Offers a fleet's journeys at a price, and answers the replies."""

from collections.abc import Mapping
from os import fspath

from ..errors import InputError
from ..feeds.files.files import File
from ..feeds.files.text import guessed_encoding
from ..feeds.pricing.tables import read_replies
from ..feeds.pricing.values import parse_moment
from ..fleet.planning import Search
from ..fleet.pricing.confirming import Policy, confirm
from ..fleet.pricing.documents import fit_entry, quotes_document, sold
from ..fleet.pricing.quoting import Brief, quote
from ..fleet.pricing.replies import settle
from ..fleet.pricing.saved import Told, changed_since, quoted_in, told_in
from ..fleet.pricing.serving import Seller
from ..fleet.reasons import why_left_out
from ..fleet.service import Reason, Service
from ..model.documents.fleet_reports import FleetReport
from ..model.documents.quote_reports import QuotesReport
from ..model.documents.sale_reports import SaleReport
from ..model.fleet_settings import FleetSettings
from ..model.matrix import Matrix
from ..model.price_settings import PriceSettings
from ..output.quotes.words import doubts
from ..output.sales import sale_doubts
from ..output.words import some_of
from . import Pathish, Progress, check_ranges, no_progress, parsed, warn_of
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
        quoted = quoted_in(saved)
        used, seed = saved["plan"]["settings"], int(saved["plan"]["settings"]["seed"])
        travel = travel_used(used, Given(db, roads, matrix, progress))
    told = _told(keep, saved) if keep is not None else Told()
    due = reply_by or told.reply_by or quoted.terms.reply_by
    deadline = parsed("--reply-by", due, parse_moment) if due else None
    requests = [offer.offered for offer in quoted.offers]
    said = read_replies(file := File.given(replies), has_deadline=deadline is not None)
    warn_of(guessed_encoding(file))
    settled = settle(requests, quoted.prices, said, deadline, told.replies)
    progress("Finding routes", 0, None)
    service = Service(travel, quoted.vehicles, requests)
    policy = Policy(
        is_binding=binding or quoted.terms.binding, takes_late=not refuse_late, told=told
    )
    search = Search(
        seed=seed,
        time_limit_s=time_limit,
        promises=told.promises,
        start=told.runs or quoted.runs,
        tick=lambda share: progress("Planning", int(100 * share), 100),
    )
    seller = Seller(service, quoted.terms, quoted.runs)
    confirmed = confirm(seller, quoted.offers, quoted.prices, settled.stances, policy, search)
    moved = {"roads": roads, "matrix": matrix}
    plan = document(
        service,
        confirmed.requests,
        confirmed.runs,
        quoted.reasons | confirmed.reasons,
        settings=used
        | {name: fspath(path) for name, path in moved.items() if path and used[name]}
        | {"time_limit": time_limit, "binding": policy.is_binding, "refuse_late": refuse_late},
        day=quoted.day,
        promises={who: at for who, at in told.promises.items() if who not in confirmed.reasons},
    )
    sale: SaleReport = {
        "terms": saved["terms"] | {"reply_by": str(deadline) if deadline else None},
        "expected_profit": saved["summary"]["expected_profit"],
        "offers": saved["offers"],
        "replies": settled.replies,
        "lapsed": list(told.lapsed),
    }
    plan = sold(plan, sale, confirmed.runs, confirmed.answers)
    warn_of_some(sale_doubts(plan, promised=told.promises.keys(), is_first=keep is None))
    return plan


def _told(keep: _Saved, quotes: QuotesReport) -> Told:
    with opened(keep) as (kind, plan):
        if kind != "fleet" or "sale" not in plan:
            raise InputError(f"{_name(keep)} has no prices. Give --keep a plan of `fleet confirm`.")
        if changed := changed_since(plan, quotes):
            raise InputError(
                f"{_name(keep)} confirmed {some_of(changed, 3)} at other prices, times or places "
                "than these quotes have. Give the quotes that it came from, or quote again with "
                f"the same options and --rate {plan['sale']['terms']['rate']:g}."
            )
        return told_in(plan)


def _name(saved: _Saved) -> str:
    return "The plan" if isinstance(saved, Mapping) else fspath(saved)
