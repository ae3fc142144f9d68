from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .car_options import number
from .destination import deliver, destination, protect
from .endings import PLAN_FORMATS, choose_format
from .terminal import progress_bar, say


@click.command(context_settings={"show_default": True})
@click.argument("guests", type=options.INPUT)
@click.option(
    "--to", required=True, metavar="PLACE", help="A stop, town, postcode, address or lat,lon."
)
@click.option("--date", required=True, metavar="DATE", help="The day on which it starts.")
@click.option("--arrive-by", required=True, metavar="TIME", help="When everyone must be there.")
@click.option(
    "--leave-after",
    metavar="TIME",
    help='When it ends: 23:00, 01:00 or "2030-05-16 11:00".  [default: no way back is planned]',
)
@click.option("--name", metavar="TEXT", help="The event's, for pages and calendars.")
@click.option(
    "--keep",
    type=options.INPUT,
    metavar="PLAN.json",
    help="Move as few people as can be from this plan, and list who must be told.",
)
@options.skip_bad_rows
@number("--km-weight", 10, "WEIGHT", "Of a kilometre driven.")
@number("--fare-weight", 1, "WEIGHT", "Of a unit of fare.")
@number("--time-weight", 0.1, "WEIGHT", "Of a minute of one person's time.")
@number("--max-wait", 60, "MINUTES", "At the venue, before the start or after the end.")
@number("--slack", 30, "MINUTES", "The same, for those whose own way has them wait less.")
@number(
    "--margin",
    5,
    "MINUTES",
    "In hand where a car meets a train. Cars aim for as much at the venue.",
)
@click.option(
    "--max-delay",
    default="25%",
    metavar="25%|20min",
    help="The most that a journey may exceed a guest's own best way.",
)
@number("--max-extra", 5, "AMOUNT", "The most that a person pays, each way, above their own way.")
@number("--max-walk", 500, "METRES", "For any one walk.")
@click.option("--max-changes", type=click.IntRange(0), metavar="N", help="[default: no limit]")
@options.min_change
@options.reliability
@number("--change-penalty", 5, "MINUTES", "The time aboard that is as bad as one change.")
@options.modes
@click.option(
    "--fares",
    metavar="NAME|FILE",
    shell_complete=options.names_or_files("third-off", "second-half-price", "day-ticket", "feed"),
    help="As for plan.  [default: the timetable's own, else an estimate]",
)
@click.option(
    "--group-size",
    type=click.IntRange(1),
    default=9,
    metavar="N",
    help="At most, on group tickets.",
)
@click.option(
    "--engine",
    type=click.Choice(["native", "pddl"]),
    default="native",
    help="Built-in searches or planners, for the groups on public transport.",
)
@click.option(
    "--seats",
    type=click.IntRange(0),
    default=3,
    metavar="N",
    help="Spare, in a car that gives none.",
)
@click.option(
    "--max-detour", default="10min", metavar="25%|10min|none", help="Over a driver's own drive."
)
@click.option(
    "--max-ride",
    default="10min",
    metavar="25%|10min|45|none",
    help="Over a rider's direct drive. A bare number is minutes in all.",
)
@number("--boarding", 0, "MINUTES", "At each pick-up and drop-off.")
@number("--fuel-cost", 0.15, "AMOUNT", "Of a kilometre.")
@click.option(
    "--rate",
    type=click.FloatRange(0),
    metavar="AMOUNT",
    help="A kilometre's cost, which a car's people share.  [default: --fuel-cost]",
)
@number("--co2", 170, "GRAMS", "For a kilometre.")
@click.option("--straight-lines", is_flag=True, help="Cars leave the store's streets unused.")
@number("--speed", 60, "KM/H", "In straight lines, where there is no map.")
@number("--last-mile", 20, "KM", "The furthest station from the venue that cars may serve.")
@click.option(
    "--taxis", is_flag=True, help="Share taxis over the last mile, where no lift will do."
)
@click.option("--taxi-seats", type=click.IntRange(1), default=4, metavar="N")
@number("--taxi-fare", 3, "AMOUNT", "To set off.")
@number("--taxi-rate", 1.5, "AMOUNT", "Of a kilometre.")
@click.option(
    "--timezone", metavar="ZONE", help="Where there is no timetable.  [default: this machine's]"
)
@options.seed
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Groups planned at once.  [default: all cores]",
)
@options.results
@options.db
def event(
    guests: Path,
    to: str,
    date: str,
    arrive_by: str,
    leave_after: str | None,
    name: str | None,
    keep: Path | None,
    form: str | None,
    output: Path | None,
    full: bool,
    db: str | None,
    **chosen: Any,
) -> None:
    """Get everyone on a sign-up sheet to an event and home again.

    Guests walk, take public transport, drive or ride, and cars also meet trains. GUESTS is a CSV or
    xlsx sheet with a name and a home in each row, and perhaps a car, spare seats, companions,
    needs, an email address and times of their own. A form's own questions will do as headings.

    \b
    Example:
      rideshare event guests.csv --to "BD23 6EX" --date 2030-05-18 \\
          --arrive-by 13:30 --leave-after 23:00 -o plan.json
      rideshare handouts plan.json --output handouts
    """
    protect(output, guests, chosen["fares"], db, *chosen["delays"])
    form = choose_format(output, form, PLAN_FORMATS)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.plan_event(
                guests,
                to=to,
                date=date,
                arrive_by=arrive_by,
                leave_after=leave_after,
                name=name,
                keep=keep,
                db=db,
                settings=api.EventSettings(**chosen),
                progress=progress,
            )
        deliver(write, report, form, output, full=full)
    if form != "text" or (output and str(output) != "-"):
        # What they must act on comes first in the text, and is worth seeing whatever was written.
        say(api.render(report, brief=True).partition("\n\nThe plan\n")[0])
