import json
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

import click

import rideshare_cli as api

from . import options
from .car_options import limits, map_rules, policy, travel_and_costs
from .terminal import working


@click.command(context_settings={"show_default": True})
@click.option(
    "--simulated",
    type=options.INPUT,
    metavar="PEOPLE",
    help="A table of people who act by chance: by any probability, and by the next options.",
)
@click.option("--no-show", default="0%", metavar="SHARE", help="Of them, who fail to turn up.")
@click.option(
    "--traffic", default="0%", metavar="SHARE", help="By how much their driving times vary."
)
@click.option(
    "--delays",
    type=options.INPUT,
    multiple=True,
    metavar="FILE",
    help="A table of delay_minutes. Each of their cars sets off late by one.",
)
@click.option(
    "--recorded",
    type=options.INPUT,
    metavar="FILE",
    help="A past day, to replay as it was: a table of people, or the lines sent to dispatch.",
)
@click.option(
    "--live", type=click.File("rb"), metavar="FILE|-", help="Real people's lines, as for dispatch."
)
@click.option(
    "--batch/--no-batch",
    default=True,
    help="Decide only at each step, as simulate does, or after each request too, as dispatch does.",
)
@click.option("--wall-clock", is_flag=True, help="Follow this machine's clock, between lines too.")
@click.option("--start", metavar="TIME", help="With --wall-clock, the tables' time that is now.")
@click.option(
    "--timezone", metavar="ZONE", help="Such as Europe/London.  [default: this machine's]"
)
@policy
@limits
@map_rules
@travel_and_costs
def rehearse(live: IO[bytes] | None, **chosen: Any) -> None:
    """Try the dispatcher before a pilot, on a mix of simulated, recorded and real people.

    It writes the events that dispatch does, which `rideshare compare` reads. Of two people with
    one id, the more real takes the other's place.

    \b
    Example:
      rideshare carpool rehearse --simulated town.csv --no-show 5% --live - > rehearsal.jsonl
    """
    names = ("simulated", "recorded", "no_show", "traffic", "delays", "batch", "wall_clock")
    own = {name: chosen.pop(name) for name in (*names, "start", "db")}
    tables = (own["simulated"], own["recorded"], *own["delays"])
    if tables.count(Path("-")) + (getattr(live, "name", "") == "<stdin>") > 1:
        raise click.UsageError("Only one file can be standard input. Save the others.")
    if own["wall_clock"]:  # Python cannot exit cleanly while a thread waits in a buffered read
        live = getattr(live, "raw", live)
    # Where the events reach the terminal, they are the progress.
    with nullcontext() if live or sys.stdout.isatty() else working("Playing the day"):
        for event in api.rehearse_dispatch(live, settings=api.CarSettings(**chosen), **own):
            click.echo(json.dumps(event))
