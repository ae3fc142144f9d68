from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .destination import deliver, destination, protect
from .endings import PLAN_FORMATS, choose_format
from .terminal import progress_bar

_FROM_THE_LOG = ("csv", "geojson", "html")


@click.command(context_settings={"show_default": True})
@click.argument("plan", type=options.INPUT, metavar="PLAN.json")
@click.option(
    "--delays",
    type=options.INPUT,
    multiple=True,
    metavar="FILE",
    help="A table with delay_minutes, observed arrivals, or GTFS-Realtime. Repeat it for more.",
)
@click.option(
    "--cancel", default="0%", metavar="SHARE", help="Of buses, trains or a fleet's vehicles."
)
@click.option(
    "--capacity",
    type=int,
    metavar="N",
    help="Room for the plan's people in each bus or train.  [default: no limit]",
)
@click.option(
    "--traffic", default="0%", metavar="SHARE", help="By how much driving times vary, such as 20%."
)
@click.option(
    "--road-capacity",
    type=float,
    metavar="N",
    help="The plan's cars that a road passes in an hour.  [default: 600 with --traffic]",
)
@click.option("--no-show", default="0%", metavar="SHARE", help="Of people, who fail to turn up.")
@click.option(
    "--wait-for",
    type=click.Choice(["party", "group", "nobody"]),
    default="party",
    help="Whom people let a vehicle go for: those they asked to be with, or all they share with.",
)
@click.option(
    "--max-wait",
    default=30.0,
    metavar="MINUTES",
    help="For a companion or a rider who is on the way.",
)
@click.option(
    "--grace",
    type=float,
    metavar="MINUTES",
    help="By which people may be late and still count as on time.  [default: 0 after their latest "
    "time; with none, 5 after the planned arrival]",
)
@click.option("--choice", default=1, metavar="N", help="Of routes, which journey people take.")
@click.option(
    "--runs",
    type=int,
    metavar="N",
    help="Days to play.  [default: 20 to 1,000, by the plan's size]",
)
@options.seed
@click.option("--jobs", type=int, metavar="N", help="Runs at a time.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Play the runs on this Dask cluster.")
@click.option(
    "--log", type=options.OUTPUT, help="Also write one run's events, as .csv or .geojson."
)
@click.option("--log-run", default=1, metavar="N", help="The run that the log and the page show.")
@options.db
@options.roads
@options.matrix
@options.results_as(PLAN_FORMATS, "List everyone, however many.")
def simulate(
    plan: Path,
    log: Path | None,
    db: str | None,
    roads: Path | None,
    matrix: Path | None,
    form: str | None,
    output: Path | None,
    full: bool,
    **chosen: Any,
) -> None:
    """Find out what happens to a plan on a real day.

    It plays any kind of plan many times, with what you set to go wrong, and gives each person's
    chance of being on time. As CSV or GeoJSON, the result is the event log of one run.

    \b
    Example:
      rideshare simulate plan.json --delays delays.csv
      rideshare simulate cars.json --traffic 20% --no-show 5% -o day.html
    """
    form, log_form = (
        choose_format(output, form, PLAN_FORMATS),
        choose_format(log, None, _FROM_THE_LOG[:2]),
    )
    if log and log.resolve() == (output or Path("-")).resolve():
        raise click.UsageError("--log and --output would go to one place. Choose another file.")
    for path in (output, log):
        protect(path, plan, db, roads, matrix, *chosen["delays"])
    settings = api.SimulationSettings(**chosen, log=True if log or form in _FROM_THE_LOG else None)
    with ExitStack() as files:
        write = files.enter_context(destination(output))
        write_log = files.enter_context(destination(log))
        with progress_bar() as progress:
            report = api.simulate_plan(
                plan, settings=settings, db=db, roads=roads, matrix=matrix, progress=progress
            )
        if log:
            write_log(api.render(report, log_form).encode())
        deliver(write, report, form, output, full=full)
