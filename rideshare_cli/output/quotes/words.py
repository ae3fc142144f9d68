"""Quotes in words that the text, the page and the handouts share."""

from collections.abc import Iterator
from datetime import date

from ...model.documents.fleet_reports import RequestReport
from ...model.documents.quote_reports import QuotesReport
from ...model.documents.sale_reports import OfferReport, TermsReport, WindowsReport
from ..sales import amount, rate_text
from ..words import count, long_date, minutes, some_of, time_of_day

_AT_THE_EDGE = 0.01  # of the rates that were offered before


def headline(quotes: QuotesReport) -> str:
    summary, terms = quotes["summary"], quotes["terms"]
    return (
        f"{count(summary['offers'], 'binding offer' if terms['binding'] else 'offer')} for "
        f"{count(summary['requests'], 'request')}, at {rate_text(terms, terms['rate'])} a km. "
        f"Expected profit {amount(terms, summary['expected_profit'])}, with "
        f"{summary['share_served']:.0%} of requests served."
    )


def findings(quotes: QuotesReport) -> Iterator[str]:
    summary, terms = quotes["summary"], quotes["terms"]
    yield (
        f"At this rate {summary['share_accepting']:.0%} are expected to accept. The fares of "
        "those who are carried should come to "
        f"{amount(terms, summary['expected_revenue'])}."
    )
    if summary["best_rate"] != terms["rate"]:
        yield (
            f"The most profitable rate is {rate_text(terms, summary['best_rate'])}, which would "
            f"make {amount(terms, summary['best_profit'])}."
        )
    elif (mean := summary["mean_rate"]) and mean != terms["rate"]:
        yield (
            f"Charging what people would pay on average, {rate_text(terms, mean)}, "
            f"would make {amount(terms, summary['mean_rate_profit'] or 0)}."
        )
    if unseated := [offer["id"] for offer, _, _ in made(quotes) if offer["cluster"] is None]:
        yield (
            f"If everyone accepted, {len(unseated):,} would be declined, for lack of room or of "
            f"profit: {some_of(unseated, 5)}. With --binding, nobody who accepts is."
        )
    if summary["deviating"]:
        moved = [offer["id"] for offer in quotes["offers"] if offer["deviation_s"]]
        yield f"Other times than they asked for are offered to {some_of(moved, 5)}."
    elif quotes["settings"]["mechanism"] == "deviations":
        yield "Other times would not raise the profit, so every offer is for the times asked."


def assumptions(quotes: QuotesReport) -> Iterator[str]:
    settings, terms, summary = quotes["settings"], quotes["terms"], quotes["summary"]
    fitted = quotes.get("fit")
    source = f", fitted to {count(fitted['offers'], 'past offer')}" if fitted else ""
    mean = f"{rate_text(terms, rate)} on average, " if (rate := summary["mean_rate"]) else ""
    yield f"The most that people pay for a km is {mean}spread as {settings['willingness']}{source}."
    if settings["tolerance"]:
        yield f"The most minutes that they will move by are spread as {settings['tolerance']}."
    each = f", and {amount(terms, terms['vehicle_cost'])} a vehicle" * bool(terms["vehicle_cost"])
    yield (
        f"Driving costs {rate_text(terms, terms['fuel_cost'])} a km and "
        f"{amount(terms, terms['driving_cost'])} an hour{each}."
    )
    if summary["samples"]:
        yield (
            f"The profit is a mean over {summary['samples']:,} sampled sets of replies, with a "
            f"standard error of about {amount(terms, summary['profit_error'])} or less."
        )
    if settings["travel"] == "straight-lines":
        yield f"There is no map, so drives are straight lines at {settings['speed']:g} km/h."


def doubts(quotes: QuotesReport) -> Iterator[str]:
    summary, terms = quotes["summary"], quotes["terms"]
    if not summary["offers"]:
        yield "No request can be served, so there are no offers. Each has its reason."
    elif summary["best_profit"] <= 0:
        yield "No rate is expected to cover the driving. Check the costs and the willingness."
    elif summary["expected_profit"] <= 0 and not terms["binding"]:
        yield "At this rate, nobody is expected to be carried. With --binding, all who accept are."
    if fit := quotes.get("fit"):
        low, high = fit["lowest_rate"], fit["highest_rate"]
        margin = _AT_THE_EDGE * (high - low)
        if not low + margin < terms["rate"] < high - margin:
            yield (
                f"Past offers ran from {rate_text(terms, low)} to {rate_text(terms, high)} a km, "
                "and say nothing of other rates. A better one may lie beyond: try it with --rate."
            )


def tariff(terms: TermsReport) -> str:
    way = "of the direct drive" if terms["priced_by"] == "drive" else "as the crow flies"
    least = f", and at least {amount(terms, terms['min_fare'])}" * bool(terms["min_fare"])
    return f"Every passenger pays {rate_text(terms, terms['rate'])} for each km {way}{least}."


def day_text(quotes: QuotesReport) -> str:
    return long_date(date.fromisoformat(quotes["date"])) if quotes["date"] else ""


def times(windows: WindowsReport) -> str:
    ends = (
        ("pick-up", windows["pickup_earliest_s"], windows["pickup_latest_s"]),
        ("arriving", windows["dropoff_earliest_s"], windows["dropoff_latest_s"]),
    )
    told = [f"{end} {own}" for end, *bounds in ends if (own := _window(*bounds))]
    return ", ".join(told) or "at any time"


def _window(earliest_s: int | None, latest_s: int | None) -> str:
    first, last = (None if at_s is None else time_of_day(at_s) for at_s in (earliest_s, latest_s))
    if first and last:
        return f"at {first}" if first == last else f"{first} to {last}"
    return f"from {first}" if first else f"by {last}" if last else ""


def deviation(offer: OfferReport, request: RequestReport) -> str:
    """From the one time that they asked for, if they did, as they never saw its window."""
    asked, offered, early_s, late_s = offer["asked"], offer["offered"], [0], [0]
    pickup_s, dropoff_s = request.get("asked_pickup_s"), request.get("asked_dropoff_s")
    for gaps_s, own_s, asked_s, offered_s in (
        (early_s, pickup_s, asked["pickup_earliest_s"], offered["pickup_earliest_s"]),
        (late_s, pickup_s, asked["pickup_latest_s"], offered["pickup_latest_s"]),
        (early_s, dropoff_s, asked["dropoff_earliest_s"], offered["dropoff_earliest_s"]),
        (late_s, dropoff_s, asked["dropoff_latest_s"], offered["dropoff_latest_s"]),
    ):
        if asked_s is not None and offered_s is not None and asked_s != offered_s:
            gaps_s.append(abs(offered_s - (asked_s if own_s is None else own_s)))
    ways = ((max(early_s), "earlier"), (max(late_s), "later"))
    told = " or ".join(f"{minutes(gap_s)} {way}" for gap_s, way in ways if gap_s)
    return told and f"up to {told} than asked"


def made(quotes: QuotesReport) -> list[tuple[OfferReport, RequestReport, str]]:
    """Each offer that has a price, with its request, and that price in words."""
    return [
        (offer, request, amount(quotes["terms"], offer["price"]))
        for offer, request in zip(quotes["offers"], quotes["plan"]["requests"], strict=True)
        if offer["price"] is not None
    ]
