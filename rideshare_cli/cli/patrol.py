from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .car_options import number
from .destination import deliver, destination, protect
from .endings import PLAN_FORMATS, choose_format
from .terminal import progress_bar


@click.command(context_settings={"show_default": True})
@click.argument("trips", type=options.INPUT, required=False)
@click.option("--teams", type=int, default=1, metavar="N", help="Of inspectors, each day.")
@click.option("--base", metavar="PLACE", required=True, help="Where each shift starts and ends.")
@click.option("--shift", default="7h", metavar="LENGTH", help="With its breaks.")
@click.option("--fine", type=float, metavar="AMOUNT", required=True, help="In the fares' currency.")
@click.option("--days", type=int, default=5, metavar="N", help="Rosters to draw.")
@options.date
@options.skip_bad_rows
@click.option(
    "--fares",
    default="third-off",
    metavar="NAME|FILE",
    shell_complete=options.names_or_files("third-off", "feed"),
    help="feed (its own prices), a TOML file or a packaged model. Only full fares count.",
)
@click.option("--break-length", default="30min", metavar="LENGTH|none")
@click.option("--break-after", default="4h", metavar="LENGTH", help="The most work without one.")
@click.option("--earliest", metavar="TIME", help="No shift starts before this.")
@click.option("--latest", metavar="TIME", help="None ends after this.")
@click.option("--check-rate", default="10%", metavar="SHARE", help="Of those aboard, in a minute.")
@click.option(
    "--station-check",
    default="20%",
    metavar="SHARE",
    help="Of those who leave a station while a team waits there.",
)
@click.option(
    "--min-ride", default="5min", metavar="LENGTH|none", help="The least that a team stays aboard."
)
@options.min_change
@number("--max-walk", 500, "METRES", "To a stop, or between two.")
@options.modes
@click.option(
    "--seed", type=int, metavar="N", help="To draw the same days again.  [default: a fresh one]"
)
@number("--time-limit", 300, "SECONDS", "For mixing rosters.")
@options.db
@options.results_as(PLAN_FORMATS, "Print every ride of every shift.")
def patrol(
    trips: Path | None,
    date: str | None,
    db: str | None,
    form: str | None,
    output: Path | None,
    full: bool,
    **chosen: Any,
) -> None:
    """Draw fare inspectors' rosters that riders cannot guess, and that collect the most.

    TRIPS is a table of a day's riders, as for `plan`. Without it, the stored demand is used.

    \b
    Example:
      rideshare patrol trips.csv --teams 4 --base Leeds --fine 100 --output rosters.json
    """
    protect(output, trips, chosen["fares"], db)
    form = choose_format(output, form, PLAN_FORMATS)
    settings = api.PatrolSettings(**chosen)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.plan_patrols(trips, settings=settings, db=db, date=date, progress=progress)
        deliver(write, report, form, output, full=full)
