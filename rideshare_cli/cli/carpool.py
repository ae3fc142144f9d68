import json
from pathlib import Path
from typing import IO, Any

import click

import rideshare_cli as api

from . import options
from .car_options import choice, limits, map_rules, number, policy, rate, travel_and_costs
from .destination import deliver, destination, protect
from .endings import PLAN_FORMATS, choose_format
from .terminal import progress_bar


@click.group(context_settings={"show_default": True})
def carpool() -> None:
    """Share cars.

    PEOPLE is a CSV or xlsx table with the columns id, role, origin, destination, earliest, latest
    and seats. A role is driver, rider or either, and a place is "lat,lon", or a
    postcode, address or town that the store knows.

    \b
    Example:
      rideshare carpool match people.csv --payments share --rate 0.20
    """


def _run(
    job: Any, people: Path, form: str | None, output: Path | None, full: bool, **chosen: Any
) -> None:
    db, files = chosen.pop("db"), map(chosen.get, ("roads", "matrix", "lots"))
    protect(output, people, db, *files, *chosen.get("forecast", ()))
    form = choose_format(output, form, PLAN_FORMATS)
    with destination(output) as write:
        with progress_bar() as progress:
            report = job(people, settings=api.CarSettings(**chosen), db=db, progress=progress)
        deliver(write, report, form, output, full=full)


@carpool.command()
@click.argument("people", type=options.INPUT)
@click.option(
    "--method",
    type=click.Choice(["fixed-route", "detour"]),
    help="[default: fixed-route, unless the people or the options call for detours]",
)
@limits
@choice(
    "--model", "core", "m1", "m2", "m3", meaning="For fixed routes. The last three are the paper's."
)
@number("--time-limit", 60, "SECONDS", "For searching, and proving a plan the best.")
@choice(
    "--payments",
    "none",
    "share",
    "vcg",
    "threshold",
    meaning="With share, each car pays for itself.",
)
@rate
@click.option(
    "--exact-discounts",
    is_flag=True,
    help="For vcg among few people: plan everyone again for each.",
)
@click.option(
    "--reuse-seats/--no-reuse-seats",
    default=True,
    help="With detours, whether a seat may serve several riders in turn.",
)
@click.option(
    "--lots",
    type=options.INPUT,
    metavar="FILE",
    help="A table of park-and-ride lots: name, lat, lon.",
)
@choice("--ownership", "own", "limited", "unlimited", meaning="Whose cars, on round trips.")
@click.option(
    "--no-show", metavar="ID", multiple=True, help="Replan without them, and price the harm."
)
@map_rules
@travel_and_costs
@options.results
def match(**given: Any) -> None:
    """Put people into cars, with everyone known beforehand.

    On fixed routes it serves the most people. With detours it saves them the most.

    \b
    Example:
      rideshare carpool match people.csv --roads town.osm.pbf --max-walk 400
    """
    _run(api.match_cars, **given)


@carpool.command()
@click.argument("people", type=options.INPUT)
@policy
@limits
@map_rules
@travel_and_costs
@options.results
def simulate(**given: Any) -> None:
    """Replay a day in which requests arrive one by one.

    \b
    Example:
      rideshare carpool simulate today.csv --policy anticipate --forecast yesterday.csv
    """
    _run(api.simulate_cars, **given)


@carpool.command()
@click.argument("requests", type=click.File("rb"), default="-")
@click.option("--batch", is_flag=True, help="Decide only at each step, as simulate does.")
@click.option("--wall-clock", is_flag=True, help="Follow this machine's clock, between lines too.")
@click.option(
    "--state",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Keep a journal there, and carry on from it.",
)
@click.option(
    "--timezone", metavar="ZONE", help="Such as Europe/London.  [default: this machine's]"
)
@policy
@limits
@map_rules
@travel_and_costs
def dispatch(
    requests: IO[bytes],
    batch: bool,
    wall_clock: bool,
    state: Path | None,
    db: str | None,
    **chosen: Any,
) -> None:
    """Read requests as JSON Lines, and write assignments as they are made.

    A request has the columns of a table of people. {"cancel": "ID"} cancels one, and
    {"time": "08:30"} moves the clock on. A bad line gets an error line.

    \b
    Example:
      rideshare carpool dispatch < requests.jsonl
    """
    settings = api.CarSettings(**chosen)
    if wall_clock:  # Python cannot exit cleanly while a thread waits in a buffered read
        requests = getattr(requests, "raw", requests)
    for event in api.dispatch_cars(
        requests, settings=settings, batch=batch, wall_clock=wall_clock, state=state, db=db
    ):
        click.echo(json.dumps(event))
