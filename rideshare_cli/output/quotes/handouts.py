"""Each booking's offer. It says nothing of other passengers, or of the operator's profit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from ...model.documents.fleet_reports import RequestReport
from ...model.documents.quote_reports import QuotesReport
from ...model.documents.sale_reports import OfferReport, TermsReport
from ..handout import Handout, Journey, Stop
from ..sales import amount
from ..words import long_date
from .words import day_text, deviation, tariff, times

_Way = tuple[OfferReport, RequestReport]


def offer_handouts(quotes: QuotesReport) -> Iterator[Handout]:
    bookings: dict[str, list[_Way]] = defaultdict(list)
    for offer, request in zip(quotes["offers"], quotes["plan"]["requests"], strict=True):
        bookings[request.get("return_of", offer["id"])].append((offer, request))
    return (_handout(quotes, who, ways) for who, ways in bookings.items())


def _handout(quotes: QuotesReport, who: str, ways: Sequence[_Way]) -> Handout:
    terms, day = quotes["terms"], date.fromisoformat(quotes["date"]) if quotes["date"] else None
    made = [(offer, request) for offer, request in ways if offer["price"] is not None]
    total = amount(terms, sum(offer["price"] or 0 for offer, _ in made))
    party = ways[0][0]["passengers"]
    what = "your journey there and back" if len(made) > 1 else "your journey"
    what += f", for {party} passengers," * (party > 1)
    return Handout(
        id=who,
        name=ways[0][1].get("name", ""),
        title=", ".join(filter(None, ("Your offer" if made else "Your request", day_text(quotes)))),
        warnings=[
            f"Sorry, we cannot offer {_which(request)}. Please ask to rebook."
            if offer["price"] is None
            else f"The times of {_which(request)} are {deviation(offer, request)}."
            for offer, request in ways
            if offer["price"] is None or offer["deviation_s"]
        ],
        summary=[f"We can offer {what} for {total}.", _how_to_reply(terms, who), _promise(terms)]
        if made
        else [],
        journeys=[_journey(offer, request, day) for offer, request in made],
        payments=[_price(terms, *way, is_alone=len(made) == 1) for way in made],
        notes=[tariff(terms)] if made else [],
    )


def _which(request: RequestReport) -> str:
    return "your return" if "return_of" in request else "your journey"


def _how_to_reply(terms: TermsReport, who: str) -> str:
    due, (day, _, clock) = "", (terms["reply_by"] or "").rpartition(" ")
    if clock:
        due = f" by {clock[:5]}" + (f" on {long_date(date.fromisoformat(day))}" if day else "")
    return f'Please reply yes or no{due}, quoting "{who}". With no reply, the offer lapses.'


def _promise(terms: TermsReport) -> str:
    if terms["binding"]:
        return "If you say yes in time, we will carry you at this price, and send your exact time."
    return (
        "This is not yet a booking. If you say yes, we will either confirm it at this price, with "
        "your exact time, or tell you that we cannot run it, and you pay nothing."
    )


def _price(terms: TermsReport, offer: OfferReport, request: RequestReport, is_alone: bool) -> str:
    way = "" if is_alone else " back" if "return_of" in request else " there"
    party = f" and {offer['passengers']} passengers" * (offer["passengers"] > 1)
    return (
        f"{amount(terms, offer['price'] or 0)}{way}, for {offer['km']:.1f} km{party}. "
        "This price will not rise."
    )


def _journey(offer: OfferReport, request: RequestReport, day: date | None) -> Journey:
    """It spans the time that they must keep free, where the offer bounds that."""
    origin, goal = request.get("origin_name"), request.get("destination_name")
    ride = "return" if "return_of" in request else "ride" + f" to {goal}" * bool(goal)
    windows = offer["offered"]
    ride_s = request["boarding_s"] + (request["solo_duration_s"] or 0)
    opens_s, closes_s = windows["pickup_earliest_s"], windows["dropoff_latest_s"]
    if opens_s is None and windows["dropoff_earliest_s"] is not None:
        opens_s = windows["dropoff_earliest_s"] - ride_s
    if closes_s is None and windows["pickup_latest_s"] is not None:
        closes_s = windows["pickup_latest_s"] + ride_s
    stops = []
    if opens_s is not None and closes_s is not None:
        is_bound = windows["dropoff_latest_s"] is not None
        arrival = "At the latest." if is_bound else "About then, after the latest pick-up."
        stops = [
            Stop(opens_s, origin or "Your starting point", [f"Offered: {times(windows)}."]),
            Stop(closes_s, goal or "Your destination", [arrival]),
        ]
    return Journey(
        key="back" if "return_of" in request else "out",
        day=day,
        title=f"Offered {ride}",
        stops=stops,
        summary=f"From {origin or 'your starting point'}, {times(windows)}.",
        notes=["The vehicle may be shared, so the ride may be longer than a direct drive."],
        is_tentative=True,
    )
