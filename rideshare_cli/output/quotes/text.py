"""Quotes as text."""

from collections.abc import Iterator

from ...model.documents.quote_reports import ExpectedReport, QuotesReport
from ..sales import amount, rate_text
from ..words import aligned
from .words import assumptions, day_text, deviation, findings, headline, made, times

_RATES, _BAR, _BRIEF_OFFERS = 10, 20, 30


def quote_lines(quotes: QuotesReport, *, brief: bool) -> Iterator[str]:
    terms = quotes["terms"]
    yield headline(quotes)
    yield from findings(quotes)
    if quotes["summary"]["offers"]:
        yield ""
        yield from (f"  {line}" for line in aligned(list(_chart(quotes))))
    offers = made(quotes)
    shown = offers[:_BRIEF_OFFERS] if brief else offers
    if offers:
        due = f", to be answered by {terms['reply_by']}" * bool(terms["reply_by"])
        yield from ("", f"Offers{f' for {day_text(quotes)}' * bool(quotes['date'])}{due}:")
    width = max((len(price) for _, _, price in shown), default=0)
    rows = [
        (
            offer["id"],
            price.rjust(width),
            f"{offer['km']:5.1f} km" + f" × {offer['passengers']}" * (offer["passengers"] > 1),
            times(offer["offered"])
            + f" ({deviation(offer, request)})" * (offer["deviation_s"] > 0),
        )
        for offer, request, price in shown
    ]
    yield from (f"  {line}" for line in aligned(rows))
    if len(shown) < len(offers):
        yield f"  and {len(offers) - len(shown):,} more. See them with --full, or -o offers.xlsx."
    if refused := [offer for offer in quotes["offers"] if offer["price"] is None]:
        yield from ("", "No offer:")
        yield from (f"  {offer['id']}: {offer['reason']}" for offer in refused)
    yield ""
    yield from assumptions(quotes)


def _chart(quotes: QuotesReport) -> Iterator[tuple[str, ...]]:
    terms, curve = quotes["terms"], quotes["curve"]
    step = max(len(curve) // _RATES, 1)
    quoted = next(n for n, point in enumerate(curve) if point["rate"] == terms["rate"])
    points = curve[quoted % step :: step]
    most = max(point["profit"] for point in curve)
    width = max(len(amount(terms, point["profit"])) for point in points)

    def bar(point: ExpectedReport) -> str:
        return "#" * round(_BAR * point["profit"] / most) if most > 0 else ""

    yield "Rate a km", "Served", "Expected profit", ""
    for point in points:
        yield (
            rate_text(terms, point["rate"]),
            f"{point['served']:6.0%}",
            f"{amount(terms, point['profit']):>{width}}  {bar(point)}",
            "quoted" * (point is curve[quoted]),
        )
