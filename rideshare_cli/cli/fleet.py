from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import fleet_options, options
from .destination import deliver, destination, protect
from .endings import PLAN_FORMATS, choose_format
from .terminal import progress_bar


@click.group(context_settings={"show_default": True})
def fleet() -> None:
    """Plan and price a dial-a-ride service.

    REQUESTS is a CSV or xlsx table of bookings, each with an origin, a destination and a pick-up
    time, an appointment or windows. The vehicles' table has the columns id, depot, seats, earliest
    and latest. A place is "lat,lon", or a postcode, address or town that the store knows.

    \b
    Example:
      rideshare fleet plan bookings.csv --vehicles vehicles.csv
    """


@fleet.command()
@fleet_options.tables
@click.option(
    "--keep",
    type=options.INPUT,
    metavar="PLAN.json",
    help="An earlier plan, whose pick-up times are promised and do not move.",
)
@click.option("--fewest-vehicles", is_flag=True, help="Put fewer vehicles before less driving.")
@fleet_options.settings
@options.results
def plan(
    requests: Path,
    vehicles: Path,
    keep: Path | None,
    db: str | None,
    form: str | None,
    output: Path | None,
    full: bool,
    **chosen: Any,
) -> None:
    """Serve the most bookings, and then drive the least.

    \b
    Examples:
      rideshare fleet plan bookings.csv --vehicles vehicles.csv -o plan.json
      rideshare fleet plan bookings.csv --vehicles vehicles.csv --keep plan.json -o later.json
    """
    form = choose_format(output, form, PLAN_FORMATS)
    protect(output, requests, vehicles, db, chosen["roads"], chosen["matrix"])
    settings = api.FleetSettings(**chosen)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.plan_fleet(
                requests, vehicles, settings=settings, keep=keep, db=db, progress=progress
            )
        deliver(write, report, form, output, full=full)
