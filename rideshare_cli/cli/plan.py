from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .destination import deliver, destination, protect
from .endings import PLAN_FORMATS, choose_format
from .terminal import progress_bar


@click.command(context_settings={"show_default": True})
@click.argument("trips", required=False, type=options.INPUT)
@options.date
@click.option(
    "--group-size", type=click.IntRange(1), default=4, metavar="N", help="At most this many share."
)
@click.option(
    "--method",
    type=click.Choice(["improved", "published"]),
    default="improved",
    help="published is the paper's algorithm.",
)
@click.option(
    "--engine",
    type=click.Choice(["pddl", "native"]),
    default="pddl",
    help="Planners, or built-in searches.",
)
@click.option(
    "--router", metavar="NAME", help="A planner, TOML file or up:NAME.  [default: fast-downward]"
)
@click.option(
    "--timetabler",
    "timetablers",
    metavar="NAME",
    multiple=True,
    callback=options.split,
    help="Likewise. Give several, and the best plan wins.  [default: fast-downward]",
)
@click.option(
    "--max-bearing",
    type=click.FloatRange(0, 180),
    default=25,
    metavar="DEGREES",
    help="How far a group's directions may differ, in the published method.",
)
@options.min_change
@options.reliability
@click.option(
    "--max-walk",
    type=click.FloatRange(0),
    default=500,
    metavar="METRES",
    help="For any one walk, from a door or between stops; 0 for no walking.",
)
@click.option(
    "--walks",
    type=click.Choice(["streets", "straight"]),
    default="streets",
    help="With no map in the store, walks are straight.",
)
@click.option(
    "--positions",
    type=click.Choice(["door", "nearest-stop"]),
    default="door",
    help="Count the walk from a postcode, address or position, or start at its nearest stop.",
)
@options.skip_bad_rows
@options.modes
@click.option(
    "--max-delay",
    default="25%",
    metavar="25%|20min",
    help="The most that a journey may exceed the solo one.",
)
@click.option(
    "--change-penalty",
    type=click.FloatRange(0),
    default=5,
    metavar="MINUTES",
    help="The time aboard that a traveller would accept to avoid one change.",
)
@click.option("--max-changes", type=click.IntRange(0), metavar="N", help="[default: no limit]")
@click.option(
    "--slack",
    type=options.NumberOrNone("minutes"),
    default=30,
    metavar="MINUTES|none",
    help="How near someone who gives one time stays to their soonest arrival or last departure.",
)
@click.option(
    "--parties",
    type=click.Choice(["together", "grouped"]),
    default="together",
    help="People joined by party or with ride together, or are only put in one group.",
)
@click.option(
    "--time-weight",
    type=click.FloatRange(0),
    default=0.5,
    metavar="WEIGHT",
    help="A minute of journey, in minutes of full fare.",
)
@click.option(
    "--fares",
    default="paper",
    metavar="NAME|FILE",
    shell_complete=options.names_or_files(
        "paper", "third-off", "second-half-price", "day-ticket", "feed"
    ),
    help="paper, third-off, second-half-price, day-ticket, feed (its own prices) or a TOML file.",
)
@click.option(
    "--min-saving",
    default="5%",
    metavar="SHARE",
    help="With tickets, nobody is delayed or splits a ticket to save less.",
)
@options.seed
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Groups planned at once.  [default: all cores]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Plan the groups on a Dask cluster.")
@click.option(
    "--resume", is_flag=True, help="Carry on from where the same command was interrupted."
)
@click.option(
    "--time-limit",
    type=click.FloatRange(0, min_open=True),
    default=60,
    metavar="SECONDS",
    help="For each planner call.",
)
@click.option(
    "--memory-limit",
    type=click.IntRange(1),
    default=4096,
    metavar="MB",
    help="For each planner call.",
)
@click.option(
    "--keep-files",
    metavar="DIR",
    help="Keep every PDDL and plan file, with the command that reruns it.",
)
@click.option("--validate", is_flag=True, help="Have unified-planning check each plan too. Slow.")
@options.results
@options.db
def plan(
    trips: Path | None,
    date: str | None,
    form: str | None,
    output: Path | None,
    full: bool,
    db: str | None,
    **chosen: Any,
) -> None:
    """Plan shared journeys that leave nobody paying more than alone.

    TRIPS is a CSV or xlsx table with the columns id, origin, destination, earliest and latest;
    only origin and destination are needed. Each may be a stop, a town, a postcode, an address or a
    position. Give - to read standard input. Without TRIPS, the stored demand is planned.

    \b
    Example:
      rideshare plan trips.csv --date 2025-01-16 --group-size 4
    """
    protect(output, trips, chosen["fares"], db, *chosen["delays"])
    form = choose_format(output, form, PLAN_FORMATS)
    settings = api.Settings(**chosen)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.plan_journeys(
                trips, db=db, date=date, settings=settings, progress=progress
            )
        deliver(write, report, form, output, full=full)
