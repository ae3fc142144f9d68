from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .car_options import choice, limits, number, travel_and_costs
from .destination import deliver, destination, protect
from .endings import choose_format
from .terminal import progress_bar

_FORMATS = ("text", "json", "csv", "html", "xlsx")


@click.command(context_settings={"show_default": True})
@click.argument("people", type=options.INPUT)
@click.option("--from", "first", metavar="DATE", help="The first day.  [default: that of --keep]")
@click.option("--to", "last", metavar="DATE", help="The last day.  [default: that of --keep]")
@click.option(
    "--holidays", metavar="PLACE", help="Leave out its public holidays: GB-ENG, US, DE-BY."
)
@click.option("--closed", metavar="DATES", help='Leave these out too: "24 Dec to 1 Jan; 2 Apr".')
@click.option(
    "--keep", type=options.INPUT, metavar="ROTA.json", help="Mend it, changing as little as can be."
)
@click.option("--today", metavar="DATE", help="With --keep, the days before it never change.")
@click.option(
    "--carry", type=options.INPUT, metavar="ROTA.json", help="Go on from its turns and balances."
)
@click.option("--settled", is_flag=True, help="With --carry, its payments have been made.")
@number("--hours", 8, "HOURS", "Until the way home, for a row with no return times.")
@choice("--turns", "most", "all", meaning="With all, nobody with a car may just pay instead.")
@click.option(
    "--loyalty",
    default="5%",
    metavar="SHARE",
    help="Of their cost alone, what a day with new company must save each person.",
)
@click.option(
    "--rate",
    type=click.FloatRange(0),
    metavar="AMOUNT",
    help="A kilometre's cost, which each car's people share.  [default: --fuel-cost]",
)
@limits
@number("--time-limit", 120, "SECONDS", "For searching.")
@travel_and_costs
@options.results_as(_FORMATS, "Print every pool, with its cars' stops.")
def rota(
    people: Path,
    first: str | None,
    last: str | None,
    keep: Path | None,
    carry: Path | None,
    db: str | None,
    form: str | None,
    output: Path | None,
    full: bool,
    **chosen: Any,
) -> None:
    """Plan weeks of shared commutes, with fair turns at the wheel.

    PEOPLE is a table as for `match`. It may also have the columns days (Mon-Thu) and away
    (2027-03-15 to 2027-03-19), and times such as "08:00; Fri 07:30".

    \b
    Example:
      rideshare carpool rota people.csv --from 2027-03-01 --to 2027-03-26 -o march.json
      rideshare carpool rota people.csv --keep march.json -o mended.json
    """
    form = choose_format(output, form, _FORMATS)
    # A rota may be mended in place, as the new one holds all of the old that still stands.
    protect(
        output,
        people,
        db,
        carry,
        chosen["roads"],
        chosen["matrix"],
        keep if form != "json" else None,
    )
    settings = api.RotaSettings(**chosen)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.plan_rota(
                people,
                first,
                last,
                settings=settings,
                keep=keep,
                carry=carry,
                db=db,
                progress=progress,
            )
        deliver(write, report, form, output, full=full)
