"""Saved quotes, and what a confirmed plan told people, as they were before they were written."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, cast

from ...model.documents.fleet_reports import FleetReport
from ...model.documents.quote_reports import QuotesReport
from ...model.documents.sale_reports import Answer, OfferReport, ReplyReport, WindowsReport
from ...model.offers import Offer, Terms
from ...model.people.fleets import Promise, Request, Run, Vehicle, Window
from ..saved import day_of, promises_of, requests_of, runs_of, vehicles_of
from ..service import Reason

_CLOSED = ("no_reply", "unclear", "turned_down", "late")


class Quoted(NamedTuple):
    terms: Terms
    offers: list[Offer]  # for every request
    prices: dict[str, float]  # of those that were made
    reasons: dict[str, Reason]  # of the others
    vehicles: list[Vehicle]
    runs: list[Run]
    day: date | None


class Told(NamedTuple):
    answers: Mapping[str, Answer] = {}
    replies: Sequence[ReplyReport] = ()
    promises: Mapping[str, Promise] = {}
    runs: Sequence[Run] = ()
    reply_by: str | None = None
    lapsed: Sequence[str] = ()


def quoted_in(quotes: QuotesReport) -> Quoted:
    plan, saved = quotes["plan"], quotes["offers"]
    requests = {request.id: request for request in requests_of(plan)}
    offers = [
        Offer(
            number,
            _within(requests[offer["id"]], offer["asked"]),
            _within(requests[offer["id"]], offer["offered"]),
            offer["km"],
            offer["deviation_s"],
        )
        for number, offer in enumerate(saved)
    ]
    prices = {offer["id"]: offer["price"] for offer in saved if offer["price"] is not None}
    unoffered = (each for each in plan["requests"] if each["id"] not in prices)
    return Quoted(
        terms=terms_of(quotes["terms"]),
        offers=offers,
        prices=prices,
        reasons={each["id"]: Reason(each["cause"], each["reason"]) for each in unoffered},
        vehicles=vehicles_of(plan),
        runs=runs_of(plan),
        day=day_of(plan),
    )


def told_in(plan: FleetReport) -> Told:
    closed = (each["id"] for each in plan["requests"] if each["answer"] in _CLOSED)
    return Told(
        answers={each["id"]: cast(Answer, each["answer"]) for each in plan["requests"]},
        replies=plan["sale"]["replies"],
        promises=promises_of(plan),
        runs=runs_of(plan),
        reply_by=plan["sale"]["terms"]["reply_by"],
        lapsed=sorted({*plan["sale"]["lapsed"], *closed}),
    )


def changed_since(plan: FleetReport, quotes: QuotesReport) -> list[str]:
    """Those whom the plan carries, if the quotes do not have the offer that they accepted."""
    before, now = (
        _bargains(plan, plan["sale"]["offers"]),
        _bargains(quotes["plan"], quotes["offers"]),
    )
    return [who for who in promises_of(plan) if before[who] != now.get(who)]


def terms_of(saved: Mapping[str, Any]) -> Terms:
    return Terms(**{name: saved[name] for name in Terms._fields})


def _bargains(plan: FleetReport, offers: Sequence[OfferReport]) -> dict[str, object]:
    return {
        offer["id"]: (
            plan["date"],
            offer["price"],
            offer["offered"],
            own["origin"],
            own["destination"],
        )
        for offer, own in zip(offers, plan["requests"], strict=True)
    }


def _within(request: Request, windows: WindowsReport) -> Request:
    return replace(
        request,
        pickup=Window(windows["pickup_earliest_s"], windows["pickup_latest_s"]),
        dropoff=Window(windows["dropoff_earliest_s"], windows["dropoff_latest_s"]),
    )
