"""Checks the options of `fleet quote`, and finds from them what passengers will accept."""

from collections.abc import Iterator
from math import inf
from typing import Any, get_args, get_type_hints

from ..errors import InputError
from ..feeds.files.files import File, explained
from ..feeds.files.text import head_text
from ..feeds.files.values import parse_share
from ..feeds.plans import read_plan
from ..feeds.pricing.tables import read_history
from ..feeds.pricing.values import LARGEST_AMOUNT, parse_distribution, parse_moment
from ..fleet.pricing.expectation import Passengers
from ..fleet.pricing.fitting import fit
from ..model.documents.sale_reports import SaleReport
from ..model.offers import Distribution, PastOffer, Terms
from ..model.price_settings import USUAL_TOLERANCE, PriceSettings
from . import Pathish, check_ranges, parsed

_AMOUNTS = ("rate", "min_fare", "fuel_cost", "driving_cost", "vehicle_cost")
_RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(_AMOUNTS, (0, LARGEST_AMOUNT)),
    "samples": (2, 10_000),
}
_LONGEST_DEVIATION_MIN = 720


class PriceInputs:
    def __init__(self, prices: PriceSettings) -> None:
        _check(prices)
        self.prices = prices
        deadline = prices.reply_by and str(parsed("--reply-by", prices.reply_by, parse_moment))
        self.terms = Terms(**{name: getattr(prices, name) for name in Terms._fields})._replace(
            rate=prices.rate or 0, reply_by=deadline or None, currency=prices.currency.strip()
        )
        refusal = parsed("--max-refusal", prices.max_refusal, parse_share)
        self.max_refusal = refusal if prices.mechanism == "deviations" else None
        willingness = _distribution("--willingness", prices.willingness)
        tolerance = _distribution("--tolerance", prices.tolerance)
        self.fit, self.known_rates = None, (0.0, inf)
        if prices.history:
            self.fit = fit([each for path in prices.history for each in _past(path)], tolerance)
            willingness, tolerance = self.fit.willingness, self.fit.tolerance
            self.known_rates = self.fit.lowest_rate, self.fit.highest_rate
        assert willingness
        self.passengers = Passengers(willingness, tolerance or parse_distribution(USUAL_TOLERANCE))
        longest_min = self.passengers.tolerance.accepted_by(1 - refusal)
        if self.max_refusal is not None and longest_min > _LONGEST_DEVIATION_MIN:
            raise InputError(
                f"--tolerance and --max-refusal allow deviations of over {_LONGEST_DEVIATION_MIN} "
                "minutes. Give the tolerance in minutes, or a lower chance of refusal."
            )

    def written(self) -> dict[str, Any]:
        """What the quotes' settings have, beyond a plan's."""
        deviates = self.prices.mechanism == "deviations"
        return {
            "mechanism": self.prices.mechanism,
            "willingness": str(self.passengers.willingness),
            "tolerance": str(self.passengers.tolerance) if deviates else None,
            "max_refusal": self.max_refusal,
        }


def _check(prices: PriceSettings) -> None:
    check_ranges(prices, _RANGES)
    for name in ("mechanism", "priced_by"):
        if (value := getattr(prices, name)) not in (
            known := get_args(get_type_hints(PriceSettings)[name])
        ):
            option = name.replace("_", "-")
            raise InputError(f"--{option} cannot be {value!r}. Use one of: {', '.join(known)}.")
    if isinstance(prices.history, str):
        raise InputError("history is a tuple of files. Write history=(path,).")
    if prices.willingness and prices.history:
        raise InputError("--willingness and --history both say what people will pay. Give one.")
    if not (prices.willingness or prices.history):
        raise InputError(
            "A price needs to know what people will pay. Give a range for a kilometre, such as "
            "--willingness 0.5-3, or a table of past offers and replies with --history."
        )
    if prices.tolerance and prices.mechanism != "deviations":
        raise InputError(
            "--tolerance is of other times than were asked. Add --mechanism deviations."
        )


def _distribution(option: str, text: str | None) -> Distribution | None:
    return parsed(option, text, parse_distribution) if text else None


def _past(path: Pathish) -> list[PastOffer]:
    file = File.given(path)
    with explained(file):
        is_table = not head_text(file).lstrip().startswith("{")
    if is_table:
        return read_history(file)
    plan = read_plan(file).plan
    if not (sale := plan.get("sale")):
        raise InputError(
            f"{file.path} has no replies. Give a plan from `fleet confirm`, or a table."
        )
    return list(_sold(sale, {each["id"]: each.get("answer") for each in plan["requests"]}))


def _sold(sale: SaleReport, answers: dict[str, str]) -> Iterator[PastOffer]:
    """Someone who said yes would have paid, whether or not they were then carried."""
    for offer in sale["offers"]:
        answer, km = answers.get(offer["id"]), offer["km"] * offer["passengers"]
        if offer["price"] is not None and km > 0 and answer != "unclear":
            is_accepted = answer in ("confirmed", "declined", "late")
            yield PastOffer(offer["price"] / km, offer["deviation_s"] / 60, is_accepted)
