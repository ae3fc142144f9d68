"""A fleet's offers as plain data, and their JSON. docs/reference/fleet-prices.md describes it."""

from typing import Any, Literal, NotRequired, TypedDict

from .fleet_reports import FleetReport
from .sale_reports import OfferReport, TermsReport

QUOTES_FORMAT = 1


class ExpectedReport(TypedDict):
    """At one rate. Shares are of all the requests."""

    rate: float
    profit: float
    revenue: float
    accepting: float
    served: float


class AllowanceReport(TypedDict):
    """One limit on deviations that was tried."""

    deviation_s: int
    refusal: float
    deviating: int
    profit: float
    chosen: bool


class BandReport(TypedDict):
    rate: float
    offers: int
    accepted: float
    fitted: float


class FitReport(TypedDict):
    offers: int
    lowest_rate: float
    highest_rate: float
    bands: list[BandReport]


class QuotesSummary(TypedDict):
    requests: int
    offers: int
    deviating: int
    rate: float
    expected_profit: float
    profit_error: float
    expected_revenue: float
    share_accepting: float
    share_served: float
    samples: int  # 0 where every set of replies was listed
    best_rate: float
    best_profit: float
    mean_rate: float | None  # None where it is outside the rates of the history
    mean_rate_profit: float | None


class QuotesReport(TypedDict):
    format: int
    kind: Literal["quotes"]
    date: str | None
    settings: dict[str, Any]
    terms: TermsReport
    summary: QuotesSummary
    fit: NotRequired[FitReport]
    curve: list[ExpectedReport]
    allowances: list[AllowanceReport]
    offers: list[OfferReport]
    plan: FleetReport  # if everyone accepts
