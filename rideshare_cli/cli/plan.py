from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .destination import destination
from .terminal import progress_bar


def _split(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name.strip() for names in given for name in names.split(",") if name.strip())


@click.command(context_settings={"show_default": True})
@click.argument("trips", required=False, type=click.Path(path_type=Path, readable=False))
@options.date
@click.option("--group-size", type=click.IntRange(1), default=4, help="At most this many share.")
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
    callback=_split,
    help="Likewise. Give several, and the best plan wins.  [default: fast-downward]",
)
@click.option(
    "--max-bearing",
    type=click.FloatRange(0, 180),
    default=25,
    metavar="DEGREES",
    help="How far a group's directions may differ, in the published method.",
)
@click.option(
    "--min-change",
    type=click.FloatRange(0),
    metavar="MINUTES",
    help="Between vehicles.  [default: the feed's rule, else 2]",
)
@click.option(
    "--max-walk",
    type=click.FloatRange(0),
    default=500,
    metavar="METRES",
    help="Between stops; 0 for no walking.",
)
@click.option(
    "--modes",
    metavar="LIST",
    multiple=True,
    callback=_split,
    help="Only these, such as rail,coach.",
)
@click.option(
    "--max-delay",
    default="25%",
    metavar="25%|20min",
    help="The most that a journey may exceed the solo one.",
)
@click.option(
    "--time-weight",
    type=click.FloatRange(0),
    default=0.5,
    metavar="NUMBER",
    help="A minute of journey, in minutes of full fare.",
)
@click.option(
    "--fares",
    default="paper",
    metavar="NAME|FILE",
    help="paper, third-off, second-half-price, day-ticket or a TOML file.",
)
@click.option("--seed", default=0, help="The same input and seed give the same plan.")
@click.option(
    "--jobs", type=click.IntRange(1), help="Groups planned at once.  [default: all cores]"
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
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json"]),
    help="[default: json for a .json output, else text]",
)
@click.option(
    "--output", "-o", type=click.Path(dir_okay=False, path_type=Path), help="Write to a file."
)
@click.option("--full", is_flag=True, help="Print every itinerary, however many.")
@options.db
def plan(
    trips: Path | None,
    date: str | None,
    modes: tuple[str, ...],
    form: str | None,
    output: Path | None,
    full: bool,
    db: str | None,
    **chosen: Any,
) -> None:
    """Plan shared journeys that leave nobody paying more than alone.

    TRIPS is a CSV or xlsx table with the columns id, origin, destination, earliest and latest;
    only origin and destination are needed. Without it, the stored demand is planned.

    \b
    Example:
      rideshare plan trips.csv --date 2025-01-16 --group-size 4
    """
    if output and trips and output.exists() and trips.exists() and output.samefile(trips):
        raise click.UsageError(f"--output would overwrite {trips}. Choose another file.")
    settings = api.Settings(modes=tuple(mode.lower() for mode in modes) or None, **chosen)
    form = form or ("json" if output and output.suffix.lower() == ".json" else "text")
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.plan_journeys(
                trips, db=db, date=date, settings=settings, progress=progress
            )
        write(api.render(report, form, brief=not (full or output)))
