"""Quotes as a page for the operator. It has no map, and so shows nobody's home."""

from collections.abc import Iterator

from ...model.documents.quote_reports import QuotesReport
from ..sales import amount, rate_text
from ..sections import Picture, Section, Table
from ..view import View
from ..words import count, minutes
from .words import assumptions, day_text, deviation, doubts, findings, headline, made, tariff, times

_THE_GAP = "Between the two lower lines are those who would accept, and then be declined."


def quotes_view(quotes: QuotesReport) -> View:
    terms, summary = quotes["terms"], quotes["summary"]
    due = terms["reply_by"] and f"replies by {terms['reply_by']}"
    parts = (day_text(quotes), count(summary["requests"], "request"), due)
    return View(
        title="Quotes",
        subtitle=" · ".join(filter(None, parts)),
        figures=[
            (rate_text(terms, terms["rate"]), "a km"),
            (amount(terms, summary["expected_profit"]), "expected profit"),
            (f"{summary['share_served']:.0%}", "expected to be served"),
            (f"{summary['offers']:,}", "binding offers" if terms["binding"] else "offers"),
        ],
        notes=list(assumptions(quotes)),
        leading=list(_sections(quotes)),
    )


def _sections(quotes: QuotesReport) -> Iterator[Section]:
    from .chart import rate_chart  # here, to spare other formats the loading of matplotlib

    terms = quotes["terms"]
    if warnings := list(doubts(quotes)):
        yield Section(title="Take care", lines=warnings, tone="warning")
    described = f"Expected profit and the share served, against the rate. {headline(quotes)}"
    yield Section(
        title="Profit and people served, by the rate",
        lines=[*findings(quotes), _THE_GAP],
        picture=Picture(rate_chart(quotes), described),
    )
    offers = [
        [
            offer["id"],
            "\n".join(filter(None, (times(offer["offered"]), deviation(offer, request)))),
            f"{offer['passengers']}",
            f"{offer['km']:.1f}",
            price,
        ]
        for offer, request, price in made(quotes)
    ]
    headings = ("Request", "Times", "Passengers", "Km", "Price")
    yield Section(
        title="Offers", lines=[tariff(terms)], table=Table(headings, offers, headings[2:])
    )
    refused = [[o["id"], o["reason"]] for o in quotes["offers"] if "reason" in o]
    if refused:
        yield Section(title="No offer", table=Table(("Request", "Why"), refused))
    if len(quotes["allowances"]) > 1:
        yield _allowances(quotes)
    if fit := quotes.get("fit"):
        columns = ("Rate a km", "Past offers", "Accepted", "As fitted")
        bands = [
            [f"{b['rate']:.3g}", f"{b['offers']:,}", f"{b['accepted']:.0%}", f"{b['fitted']:.0%}"]
            for b in fit["bands"]
        ]
        yield Section(title="The fit to past offers", table=Table(columns, bands, columns))


def _allowances(quotes: QuotesReport) -> Section:
    headings = ("Beyond their windows by", "Chance of refusal", "Offers moved", "Expected profit")
    rows = [
        [
            minutes(tried["deviation_s"]) + " (chosen)" * tried["chosen"],
            f"{tried['refusal']:.0%}",
            f"{tried['deviating']:,}",
            amount(quotes["terms"], tried["profit"]),
        ]
        for tried in quotes["allowances"]
    ]
    return Section(
        title="Other times that were tried",
        lines=["All are compared at one rate, which was found before any offer was moved."],
        table=Table(headings, rows, headings[1:]),
    )
