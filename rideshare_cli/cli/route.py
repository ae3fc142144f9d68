from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .destination import deliver, destination, protect
from .endings import PLAN_FORMATS, choose_format
from .terminal import progress_bar

_FORMATS = (*PLAN_FORMATS, "gpx")


@click.command(context_settings={"show_default": True})
@click.argument("trips", required=False, type=options.INPUT)
@click.option(
    "--from", "origin", metavar="PLACE", help="A stop, town, postcode, address or lat,lon."
)
@click.option("--to", "goal", metavar="PLACE", help="Likewise.")
@click.option("--depart", metavar="TIME", help="Leave at or after it.  [default: now]")
@click.option("--arrive", metavar="TIME", help="Arrive by it.")
@options.date
@options.skip_bad_rows
@click.option(
    "--template",
    metavar="LEGS|NAME",
    help="A regular expression over the legs: W walk, I own bicycle, S shared bicycle, C own car, "
    "X taxi, B bus, T tram, U metro, R rail, F ferry, P any public transport. Or walk, bicycle, "
    "car, taxi, shared-bicycle, park-and-ride, bike-and-ride, bike-on-board or transit-or-taxi.  "
    "[default: W(PW)*]",
)
@click.option(
    "--prefer",
    type=click.Choice(["comfortable", "fastest", "shortest"]),
    default="comfortable",
    help="fastest is the earliest arrival, and shortest the least distance.",
)
@click.option(
    "--choices", type=click.IntRange(1), default=3, metavar="N", help="Different journeys to offer."
)
@click.option("--walk-speed", type=float, default=4.5, metavar="KM/H")
@click.option("--cycle-speed", type=float, default=14, metavar="KM/H", help="On the flat.")
@click.option(
    "--max-walk",
    type=options.NumberOrNone("metres"),
    default="2000",
    metavar="METRES|none",
    help="For one walk, when the template has other modes.",
)
@options.min_change
@click.option(
    "--delays",
    type=options.INPUT,
    multiple=True,
    metavar="FILE",
    help="GTFS-Realtime trip updates, to plan on the day as it is running.",
)
@click.option("--step-free", is_flag=True, help="No steps, and nothing known to bar a wheelchair.")
@click.option("--exact", is_flag=True, help="Choose among every best cycle route. Slow.")
@options.results_as(_FORMATS, "Print every trip, and every choice's turns.")
@options.db
def route(
    trips: Path | None,
    origin: str | None,
    goal: str | None,
    depart: str | None,
    arrive: str | None,
    date: str | None,
    form: str | None,
    output: Path | None,
    full: bool,
    db: str | None,
    **chosen: Any,
) -> None:
    """Find one person a few ways from door to door.

    Give --from and --to, or else TRIPS: a table as for `plan`, whose rows are answered one by one.

    \b
    Example:
      rideshare route --from "NP20 4AX" --to "Caerleon" --arrive 09:00
      rideshare route --from 51.588,-2.998 --to 51.61,-2.95 --template bicycle -o ride.gpx
    """
    protect(output, trips, db, *chosen["delays"])
    form = choose_format(output, form, _FORMATS)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.find_routes(
                trips,
                origin=origin,
                destination=goal,
                depart=depart,
                arrive=arrive,
                date=date,
                db=db,
                settings=api.RouteSettings(**chosen),
                progress=progress,
            )
        deliver(write, report, form, output, full=full)
