"""Checks a fleet's confirmed plan against its offers, and against the replies themselves."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from math import fsum, inf

from ..model.documents.fleet_reports import FleetReport, RequestReport
from ..model.documents.reports import Breach
from ..model.documents.sale_reports import OfferReport, ReplyReport, TermsReport
from .offers import breach, check_offers, coin

#: What someone who is not carried may be told, by what they said.
_TRUE_ANSWERS = {
    "yes": ("declined", "late"),
    "late": ("declined", "late"),
    "no": ("turned_down",),
    "nothing": ("no_reply", "unclear"),
}


def check_sale(plan: FleetReport) -> Iterator[Breach]:
    """A plan with no prices has nothing to break, unless someone in it is charged."""
    if not (sale := plan.get("sale")):
        charged = (each["id"] for each in plan["requests"] if "price" in each)
        yield from (breach("Quoted price", who, "is charged with no offer") for who in charged)
        return
    terms, replies = sale["terms"], defaultdict(list)
    yield from check_offers(terms, sale["offers"], plan["requests"])
    for reply in sale["replies"]:
        replies[reply["id"]].append(reply)
    for offer, request in zip(sale["offers"], plan["requests"], strict=False):
        said = _last_word(replies[offer["id"]], terms["reply_by"])
        if said == "nothing" and "return_of" in request:
            said = _last_word(replies[request["return_of"]], terms["reply_by"])
        if said == "yes" and offer["id"] in sale["lapsed"]:
            said = "late"
        if request["status"] == "served":
            yield from _check_carried(offer, request, said)
        else:
            yield from _check_left(terms, offer, request, said)
    yield from _check_money(plan, terms)


def _check_carried(offer: OfferReport, request: RequestReport, said: str) -> Iterator[Breach]:
    who, times = offer["id"], offer["offered"]
    if offer["price"] is None or request.get("price") != offer["price"]:
        what = f"is charged {request.get('price')}, but was quoted {offer['price'] or 'nothing'}"
        yield breach("Quoted price", who, what)
    if said not in ("yes", "late"):
        yield breach("Consent", who, f"is carried, but said {said}")
    if request.get("answer") != "confirmed":
        yield breach("True answer", who, f"is carried, but is told {request.get('answer')}")
    for end, at_s, first_s, last_s in (
        ("picked up", request["pickup_s"], times["pickup_earliest_s"], times["pickup_latest_s"]),
        ("set down", request["dropoff_s"], times["dropoff_earliest_s"], times["dropoff_latest_s"]),
    ):
        if not (first_s or 0) <= at_s <= (inf if last_s is None else last_s):
            yield breach("Offered times", who, f"is {end} outside the times that were offered")


def _check_left(
    terms: TermsReport, offer: OfferReport, request: RequestReport, said: str
) -> Iterator[Breach]:
    who, answer, has_offer = offer["id"], request.get("answer"), offer["price"] is not None
    if "price" in request:
        yield breach("Quoted price", who, "is charged, but is not carried")
    if has_offer and said == "yes" and terms["binding"]:
        yield breach("Binding offer", who, "accepted in time, but is not carried")
    if answer not in (_TRUE_ANSWERS[said] if has_offer else ("no_offer",)):
        yield breach("True answer", who, f"said {said}, but is told {answer}")


def _last_word(replies: Sequence[ReplyReport], deadline: str | None) -> str:
    """Yes, late, no or nothing."""
    clear = [r for r in replies if r["meaning"] != "unclear" and r["outcome"] != "other_price"]
    days = [
        text[:10] for text in (deadline, *(r["received"] for r in clear)) if text and " " in text
    ]
    day = (days[0] if deadline and " " in deadline else max(days)) if days else str(date.min)
    if all(reply["received"] for reply in clear):
        clear.sort(key=lambda reply: _seconds(reply["received"] or "", day))
    word = "nothing"
    for reply in clear:
        at = reply["received"]
        is_late = at and deadline and _seconds(at, day) // 60 > _seconds(deadline, day) // 60
        if reply["meaning"] == "no":
            word = "no"
        elif word not in ("yes", "late"):
            word = "late" if is_late else "yes"
    return word


def _seconds(moment: str, usual_day: str) -> int:
    day, _, clock = moment.rpartition(" ")
    hours, minutes, seconds = map(int, f"{clock}:0".split(":")[:3])
    hours += 24 * date.fromisoformat(day or usual_day).toordinal()
    return 3600 * hours + 60 * minutes + seconds


def _check_money(plan: FleetReport, terms: TermsReport) -> Iterator[Breach]:
    summary, cars = plan["summary"], plan["cars"]
    revenue = fsum(each.get("price", 0) for each in plan["requests"])
    cost = len(cars) * terms["vehicle_cost"] + fsum(
        car["km"] * terms["fuel_cost"] + car["driving_s"] / 3600 * terms["driving_cost"]
        for car in cars
    )
    allowed = coin(terms) + len(cars) * terms["fuel_cost"] / 1000
    for name, stated, found in (
        ("revenue", summary["revenue"], revenue),
        ("cost", summary["cost"], cost),
        ("profit", summary["profit"], revenue - cost),
    ):
        if abs(stated - found) > allowed:
            yield breach("Wrong figure", None, f"the summary's {name} is {stated}, not {found:.2f}")
