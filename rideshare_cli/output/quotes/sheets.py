"""Quotes as tables. With its last two columns filled in, the table of offers is one of replies."""

from collections.abc import Iterator

from ...model.documents.quote_reports import QuotesReport
from ..sales import amount_cell
from ..tables import csv_text
from ..words import time_of_day
from ..workbook import PERCENT, Sheet, Shown, Value, summary_sheet, time_cell
from .words import assumptions, tariff

_HEADINGS = {
    "id": "Id",
    "name": "Name",
    "phone": "Phone",
    "origin": "From",
    "destination": "To",
    "pickup_earliest": "Pick-up earliest",
    "pickup_latest": "Pick-up latest",
    "dropoff_earliest": "Drop-off earliest",
    "dropoff_latest": "Drop-off latest",
    "deviation": "Deviation (min)",
    "passengers": "Passengers",
    "km": "Km",
    "price": "Price",
    "reason": "Why there is no offer",
    "reply": "Reply",
    "received": "Received",
}
_TIMES = ("pickup_earliest", "pickup_latest", "dropoff_earliest", "dropoff_latest")


def offers_csv(quotes: QuotesReport) -> str:
    return csv_text(list(_HEADINGS), _rows(quotes))


def quote_sheets(quotes: QuotesReport) -> list[Sheet]:
    terms, summary = quotes["terms"], quotes["summary"]
    offers = []
    for row, offer in zip(_rows(quotes), quotes["offers"], strict=True):
        row |= {name: time_cell(str(row[name] or "")) for name in _TIMES}
        row["price"] = amount_cell(terms, offer["price"])
        offers.append({heading: row.get(name) for name, heading in _HEADINGS.items()})
    rates: list[dict[str, Value]] = [
        {
            "Rate a km": point["rate"],
            "Expected profit": amount_cell(terms, point["profit"]),
            "Expected fares": amount_cell(terms, point["revenue"]),
            "Share accepting": Shown(point["accepting"], PERCENT),
            "Share served": Shown(point["served"], PERCENT),
        }
        for point in quotes["curve"]
    ]
    figures: dict[str, Value] = {
        "Date": quotes["date"],
        "Requests": summary["requests"],
        "Offers made": summary["offers"],
        "Binding": "yes" if terms["binding"] else "no",
        "Replies due by": terms["reply_by"],
        "Tariff": tariff(terms),
        "Expected profit": amount_cell(terms, summary["expected_profit"]),
        "Share served": Shown(summary["share_served"], PERCENT),
        "Assumed": " ".join(assumptions(quotes)),
    }
    optional = [_HEADINGS[name] for name in ("name", "phone", "deviation", "reason", *_TIMES)]
    return [
        Sheet("Offers", list(_HEADINGS.values()), offers, optional),
        Sheet("Rates", list(rates[0]), rates),
        summary_sheet(figures),
    ]


def _rows(quotes: QuotesReport) -> Iterator[dict[str, Value]]:
    for offer, request in zip(quotes["offers"], quotes["plan"]["requests"], strict=True):
        origin, destination = request["origin"], request["destination"]
        yield {
            "id": offer["id"],
            "name": request.get("name"),
            "phone": request.get("phone"),
            "origin": request.get("origin_name", f"{origin['lat']},{origin['lon']}"),
            "destination": request.get(
                "destination_name", f"{destination['lat']},{destination['lon']}"
            ),
            **{
                name.removesuffix("_s"): time_of_day(at_s) if isinstance(at_s, int) else None
                for name, at_s in offer["offered"].items()
            },
            "deviation": offer["deviation_s"] // 60 or None,
            "passengers": offer["passengers"],
            "km": offer["km"],
            "price": offer["price"],
            "reason": offer.get("reason"),
        }
