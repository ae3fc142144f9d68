from dataclasses import fields
from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import fleet_options, options
from .car_options import choice, number
from .destination import deliver, destination, protect
from .endings import PLAN_FORMATS, choose_format
from .terminal import progress_bar, say

_FORMATS = ("text", "json", "csv", "html", "xlsx")


@click.command()
@fleet_options.tables
@click.option(
    "--willingness",
    metavar="1-3|beta:A,B,TOP",
    help="The most that people pay for a kilometre: a range, or a beta, normal, lognormal or "
    "triangular distribution.",
)
@click.option(
    "--history",
    type=options.INPUT,
    multiple=True,
    metavar="FILE",
    help="Past offers to fit that to: a table with price, km and reply, or a confirmed plan. Give "
    "it once for each.",
)
@click.option(
    "--rate",
    type=click.FloatRange(0),
    metavar="AMOUNT",
    help="Quote this for a kilometre.  [default: the rate with the most expected profit]",
)
@number("--min-fare", 0, "AMOUNT", "For each passenger.")
@choice("--priced-by", "drive", "straight-line", meaning="The distance that is paid for.")
@click.option("--currency", default="", metavar="CODE", help="Shown with amounts, such as GBP.")
@number("--fuel-cost", 0.15, "AMOUNT", "Of a kilometre.")
@number("--driving-cost", 3, "AMOUNT", "Of an hour at the wheel.")
@number("--vehicle-cost", 0, "AMOUNT", "Of using a vehicle at all.")
@choice(
    "--mechanism",
    "clusters",
    "deviations",
    meaning="deviations may offer other times to those who do not fit at their own.",
)
@click.option(
    "--tolerance",
    metavar="5-30|beta:A,B,TOP",
    help="The most minutes that people move by.  [default: from --history, else beta:3,1,30]",
)
@click.option(
    "--max-refusal",
    default="40%",
    metavar="SHARE",
    help="The most that other times may risk being refused.",
)
@click.option("--binding", is_flag=True, help="Offer only what fits, and carry all who accept.")
@click.option(
    "--replan/--no-replan",
    default=True,
    help="Whether passengers may change vehicle after replies.",
)
@click.option("--reply-by", metavar="'DATE TIME'", help="The deadline, which each offer states.")
@click.option(
    "--samples",
    type=click.IntRange(2),
    metavar="N",
    help="Sets of replies planned at each rate.  [default: 64, down to 12 for many requests]",
)
@fleet_options.settings
@options.results_as(_FORMATS, "Print every offer, however many.")
def quote(
    requests: Path,
    vehicles: Path,
    db: str | None,
    form: str | None,
    output: Path | None,
    full: bool,
    **chosen: Any,
) -> None:
    """Offer each booking a price, at the rate with the most expected profit.

    Save the offers as JSON, which `handouts`, `report` and `fleet confirm` read.

    \b
    Examples:
      rideshare fleet quote bookings.csv --vehicles vehicles.csv --willingness 0.5-3 -o quotes.json
      rideshare fleet quote bookings.csv --vehicles vehicles.csv --history past.csv --binding
    """
    if form and form not in _FORMATS:
        raise click.UsageError(f"Offers have no {form}. The plan from `fleet confirm` has.")
    form = choose_format(output, form, _FORMATS)
    protect(output, requests, vehicles, db, chosen["roads"], chosen["matrix"], *chosen["history"])
    prices = api.PriceSettings(**{f.name: chosen.pop(f.name) for f in fields(api.PriceSettings)})
    settings = api.FleetSettings(**chosen)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.quote_fleet(
                requests, vehicles, prices=prices, settings=settings, db=db, progress=progress
            )
        deliver(write, report, form, output, full=full)
    if output and form != "json":
        say("`fleet confirm` reads the offers as JSON. Run this again with -o quotes.json.")


@click.command()
@click.argument("quotes", metavar="QUOTES.json", type=options.INPUT)
@click.argument("replies", type=options.INPUT)
@click.option("--binding", is_flag=True, help="Carry all who accept and fit, even at a loss.")
@click.option("--reply-by", metavar="'DATE TIME'", help="The deadline.  [default: the quotes']")
@click.option("--refuse-late", is_flag=True, help="Give late replies no seat, even if one is left.")
@click.option(
    "--keep",
    type=options.INPUT,
    metavar="PLAN.json",
    help="An earlier plan of these quotes, whose answers and pick-up times stand.",
)
@click.option(
    "--time-limit",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help="Search for up to this long.  [default: by the number of requests, up to 60]",
)
@options.db
@options.roads
@options.matrix
@options.results
def confirm(
    quotes: Path, replies: Path, form: str | None, output: Path | None, full: bool, **chosen: Any
) -> None:
    """Plan for those who accept, at the prices quoted, and answer everyone.

    REPLIES is a CSV or xlsx table with the columns id and reply, which is yes or no, and perhaps
    received. Give --roads or --matrix only if the quotes' own has moved.

    \b
    Example:
      rideshare fleet confirm quotes.json replies.csv -o plan.json
    """
    form = choose_format(output, form, PLAN_FORMATS)
    protect(output, quotes, replies, chosen["db"], chosen["roads"], chosen["matrix"])
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.confirm_fleet(quotes, replies, progress=progress, **chosen)
        deliver(write, report, form, output, full=full)
