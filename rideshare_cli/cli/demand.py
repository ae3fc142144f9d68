from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .destination import destination, protect
from .endings import choose_format
from .terminal import progress_bar, say


@click.command()
@click.option(
    "--count", type=click.IntRange(1), metavar="N", help="How many trips.  [default: 1000]"
)
@click.option("--proportion", metavar="5%", help="A share of --count, or else of the flows.")
@options.date
@options.census
@click.option("--flow-column", metavar="NAME", help="The flows' count, where they have several.")
@click.option(
    "--distance", metavar="MIN-MAX", help="Kilometres in a straight line.  [default: 25-100]"
)
@options.modes
@click.option(
    "--profile",
    metavar="NAME|FILE",
    help="When people set out: morning, commute, daytime or a table.  [default: any time]",
)
@click.option(
    "--slack",
    type=click.FloatRange(0),
    default=60,
    show_default=True,
    metavar="MINUTES",
    help="With --profile, how long after the soonest arrival the window ends.",
)
@options.seed
@click.option(
    "--output",
    "-o",
    type=options.OUTPUT,
    help="Write a .csv, .xlsx or .json file, or - for standard output, instead of storing them.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "csv", "xlsx"]),
    default="text",
    help="[default: text; with --output, by its ending, else CSV]",
)
@options.db
def demand(output: Path | None, form: str, **chosen: Any) -> None:
    """Generate trips: at random, or from flows between zones.

    They replace the stored demand, which `rideshare plan` takes when it is given no table.

    \b
    Example:
      rideshare demand --count 500
      rideshare demand --flows census.csv --zones centres.csv --proportion 5% -o trips.csv
    """
    protect(output, chosen["flows"], chosen["zones"], chosen["profile"], chosen["db"])
    if form in ("csv", "xlsx"):
        output = output or Path("-")
    if output:
        form = choose_format(output, None if form == "text" else form, ["csv", "xlsx", "json"])
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.generate_demand(**chosen, store=output is None, progress=progress)
        write(api.render_workbook(report) if form == "xlsx" else api.render(report, form))
        if form in ("csv", "xlsx"):
            say(api.render(report).rstrip())
