"""Expected profit against the rate, and the share of people served."""

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from ...model.documents.quote_reports import QuotesReport
from ..drawing import COLOURS, styled, svg_of
from ..sales import amount, rate_text
from ..words import printable

_INCHES = (4.6, 4.8)  # legible at a phone's width
_MARK = "#566573"


def rate_chart(quotes: QuotesReport) -> str:
    """As SVG. One is above the other, so that a rate is read straight down."""
    terms, summary, curve = quotes["terms"], quotes["summary"], quotes["curve"]
    rates, unit = [p["rate"] for p in curve], f", {terms['currency']}" * bool(terms["currency"])
    with styled():
        figure = Figure(_INCHES, layout="constrained")
        profit, people = figure.subplots(2, sharex=True)
        profit.plot(rates, [p["profit"] for p in curve], color=COLOURS[0], linewidth=2)
        profit.set_title(printable(f"Expected profit{unit}"), loc="left")
        profit.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        profit.update_datalim([(rates[0], 0)])
        profit.margins(y=0.18)
        people.plot(rates, [p["served"] for p in curve], color=COLOURS[2], lw=2, label="served")
        people.plot(rates, [p["accepting"] for p in curve], ":", color=_MARK, label="accepting")
        people.set_title("Share of requests", loc="left")
        people.set(xlabel=printable(f"Rate a km{unit}"), ylim=(0, 1.05))
        people.yaxis.set_major_formatter(PercentFormatter(1))
        people.legend(frameon=False, loc="upper right")
        earned = f"{amount(terms, summary['expected_profit'])} at {rate_text(terms, terms['rate'])}"
        is_left = terms["rate"] < rates[0] + 0.7 * (rates[-1] - rates[0])
        for axes, height, label, offset in (
            (profit, summary["expected_profit"], earned, (6 if is_left else -6, 6)),
            (people, summary["share_served"], f"{summary['share_served']:.0%}", (-6, -12)),
        ):
            axes.axvline(terms["rate"], color=COLOURS[1], linewidth=1)
            axes.plot(terms["rate"], height, "o", color=COLOURS[1])
            axes.annotate(
                printable(label),
                (terms["rate"], height),
                offset,
                textcoords="offset points",
                horizontalalignment="left" if offset[0] > 0 else "right",
            )
        return svg_of(figure)
