from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .destination import destination, protect
from .terminal import progress_bar, say


@click.command()
@click.option("--count", type=click.IntRange(1), help="How many trips.  [default: 1000]")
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
    help="Write a CSV file, or - for standard output, instead of storing them.",
)
@options.text_or_json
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
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.generate_demand(**chosen, store=output is None, progress=progress)
        if output and form == "text":
            write(api.render(report, "csv"))
            say(api.render(report).rstrip())
        else:
            write(api.render(report, form))
