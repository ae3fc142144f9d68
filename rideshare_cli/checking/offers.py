"""Checks a fleet's offers: one tariff for everyone, and times that are what they claim to be."""

from collections.abc import Iterator, Sequence

from ..model.documents.fleet_reports import RequestReport
from ..model.documents.quote_reports import QuotesReport
from ..model.documents.reports import Breach
from ..model.documents.sale_reports import OfferReport, TermsReport, WindowsReport
from ..model.geo import distance_m
from ..model.money import decimals_of
from ..model.offers import Distribution

_KM = 0.002  # what rounding may change
_SLACK = 1e-6


def breach(name: str, who: str | None, what: str) -> Breach:
    return {"promise": 0, "name": name, "traveller": who, "what": what}


def coin(terms: TermsReport) -> float:
    return 10.0 ** -decimals_of(terms["currency"])


def check_quotes(quotes: QuotesReport, tolerance: Distribution | None) -> Iterator[Breach]:
    terms, offers, requests = quotes["terms"], quotes["offers"], quotes["plan"]["requests"]
    yield from check_offers(terms, offers, requests)
    for offer, request in zip(offers, requests, strict=False):
        who, is_seated = offer["id"], request["status"] == "served"
        if offer["price"] is None and is_seated:
            yield breach("No offer", who, "has a seat in the plan, but no offer")
        if offer["price"] is not None and terms["binding"] and not is_seated:
            yield breach("Binding offer", who, "would have no seat if everyone accepted")
        if _bounds(offer["offered"]) != _bounds(request):
            yield breach("Offered times", who, "is planned with other times than are offered")
        if minutes := offer["deviation_s"] / 60:
            refusal = 1 - float(tolerance.accepting(minutes)) if tolerance else 1
            if refusal > (most := quotes["settings"]["max_refusal"] or 0) + _SLACK:
                what = (
                    f"is moved {minutes:g} min, which {refusal:.0%} refuse; the limit is {most:.0%}"
                )
                yield breach("Chance of refusal", who, what)
    yield from _check_summary(quotes)


def check_offers(
    terms: TermsReport, offers: Sequence[OfferReport], requests: Sequence[RequestReport]
) -> Iterator[Breach]:
    if [offer["id"] for offer in offers] != [request["id"] for request in requests]:
        yield breach("Wrong figure", None, "the offers are not one for each request, in order")
        return
    for offer, request in zip(offers, requests, strict=True):
        if offer["price"] is not None:
            yield from _check_price(terms, offer, offer["price"], request)
        elif not offer.get("reason"):
            yield breach("No offer", offer["id"], "has no offer, and no reason")
        yield from _check_times(offer, request)


def _check_price(
    terms: TermsReport, offer: OfferReport, price: float, request: RequestReport
) -> Iterator[Breach]:
    one, other, km = request["origin"], request["destination"], request["solo_km"] or 0
    if terms["priced_by"] == "straight-line":
        km = float(distance_m(one["lon"], one["lat"], other["lon"], other["lat"])) / 1000
    if abs(offer["km"] - km) > _KM:
        yield breach("One tariff", offer["id"], f"is priced for {offer['km']} km, not {km:.3f}")
    due = max(terms["rate"] * offer["km"], terms["min_fare"])
    if abs(price / request["passengers"] - due) > coin(terms) / 2 + _SLACK:
        what = f"is quoted {price:g}, where anyone else would pay {due * request['passengers']:.2f}"
        yield breach("One tariff", offer["id"], what)


def _check_times(offer: OfferReport, request: RequestReport) -> Iterator[Breach]:
    stretches_s = []
    pairs = zip(_bounds(offer["asked"]), _bounds(offer["offered"]), (-1, 1, -1, 1), strict=True)
    for asked_s, offered_s, outwards in pairs:
        if asked_s is not None and offered_s is not None:
            stretches_s.append(outwards * (offered_s - asked_s))
        elif asked_s != offered_s:
            yield breach("Offered times", offer["id"], "has a limit added or taken away")
    # A window cannot open before midnight, so it may be stretched by less than is said.
    if (most_s := max(stretches_s, default=0)) > offer["deviation_s"]:
        what = f"is moved by {most_s} s, but is told {offer['deviation_s']} s"
        yield breach("Offered times", offer["id"], what)
    latest_s = offer["offered"]["dropoff_latest_s"]
    if "asked_dropoff_s" in request and latest_s != offer["asked"]["dropoff_latest_s"]:
        yield breach("Offered times", offer["id"], "is offered an arrival after their appointment")


def _bounds(own: WindowsReport | RequestReport) -> list[int | None]:
    pickup = [own["pickup_earliest_s"], own["pickup_latest_s"]]
    return [*pickup, own["dropoff_earliest_s"], own["dropoff_latest_s"]]


def _check_summary(quotes: QuotesReport) -> Iterator[Breach]:
    summary, offers, terms = quotes["summary"], quotes["offers"], quotes["terms"]
    profits = {point["rate"]: point["profit"] for point in quotes["curve"]}
    for name, stated, found in (
        ("requests", summary["requests"], len(offers)),
        ("offers", summary["offers"], sum(offer["price"] is not None for offer in offers)),
        ("deviating", summary["deviating"], sum(offer["deviation_s"] > 0 for offer in offers)),
        ("rate", summary["rate"], terms["rate"]),
        ("expected_profit", summary["expected_profit"], profits.get(terms["rate"])),
        ("best_profit", summary["best_profit"], profits.get(summary["best_rate"])),
    ):
        if stated != found:
            yield breach("Wrong figure", None, f"the summary's {name} is {stated}, not {found}")
