"""What a fleet's quotes and its confirmed plan share. docs/reference/fleet-prices.md has more."""

from typing import Literal, NotRequired, TypedDict

Answer = Literal["confirmed", "declined", "turned_down", "no_reply", "unclear", "late", "no_offer"]
Meaning = Literal["yes", "no", "unclear"]
Outcome = Literal["counted", "late", "repeated", "unclear", "other_price", "no_offer", "unknown"]


class TermsReport(TypedDict):
    """The same for every passenger."""

    currency: str
    rate: float  # a kilometre, for each passenger
    min_fare: float
    priced_by: Literal["drive", "straight-line"]
    binding: bool
    replan: bool
    reply_by: str | None
    fuel_cost: float
    driving_cost: float
    vehicle_cost: float


class WindowsReport(TypedDict):
    pickup_earliest_s: int | None
    pickup_latest_s: int | None
    dropoff_earliest_s: int | None
    dropoff_latest_s: int | None


class OfferReport(TypedDict):
    id: str
    passengers: int
    km: float  # that is priced
    price: float | None  # None where there is no offer
    reason: NotRequired[str]
    asked: WindowsReport
    offered: WindowsReport
    deviation_s: int
    chance: float  # that it is accepted
    cluster: int | None


class ReplyReport(TypedDict):
    row: int
    id: str
    said: str
    meaning: Meaning
    received: str | None
    outcome: Outcome
    note: NotRequired[str]


class SaleReport(TypedDict):
    terms: TermsReport
    expected_profit: float
    offers: list[OfferReport]
    replies: list[ReplyReport]
    lapsed: list[str]  # offers that a kept plan had closed, so that a yes to one is late
