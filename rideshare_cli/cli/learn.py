from contextlib import suppress
from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .car_options import number
from .destination import deliver, destination, protect
from .endings import choose_format
from .terminal import progress_bar, say

_FORMATS = ("text", "json", "csv", "xlsx")
_SAID = 10  # people with no commute


def _protect_traces(output: Path | None, folders: tuple[Path, ...]) -> None:
    """In a folder of traces, the only table that may be replaced is one that was learnt."""
    if not (output and output.suffix.lower() == ".csv" and output.is_file()):
        return
    if any(folder.resolve() in output.resolve().parents for folder in folders):
        with suppress(OSError), output.open("rb") as stream:
            if b"origin_lat" not in stream.readline(1000):
                protect(output, output)


@click.command(context_settings={"show_default": True})
@click.argument("traces", nargs=-1, required=True, type=options.INPUT)
@click.option(
    "--calendars",
    type=options.INPUT,
    multiple=True,
    metavar="DIR",
    help="iCalendar files, each named after its owner.",
)
@click.option(
    "--from",
    "first",
    metavar="DATE",
    help="The first day of appointments.  [default: the day after the traces end]",
)
@click.option("--to", "last", metavar="DATE", help="The last.  [default: six weeks on]")
@click.option(
    "--costs",
    type=options.INPUT,
    metavar="FILE",
    help="Examples: minutes of travel, delay or missed, and a cost.",
)
@click.option(
    "--starts",
    type=options.INPUT,
    multiple=True,
    metavar="FILE",
    help="Traces of trips that have begun. The table is then a forecast of where they end.",
)
@number("--blur", 500, "METRES", "The most by which a home is moved. 0 writes it exactly.")
@click.option(
    "--timezone",
    metavar="ZONE",
    help="Such as Europe/London.  [default: each time's offset, else this machine's]",
)
@click.option("--person", metavar="ID", help="Whose the files are.  [default: by their names]")
@click.option(
    "--weeks", type=click.IntRange(1), default=12, metavar="N", help="Learn from the last so many."
)
@number("--stay-radius", 150, "METRES", "Within which someone is not moving.")
@number("--stay-time", 15, "MINUTES", "The shortest stay that ends a trip.")
@options.results_as(_FORMATS, "Print everyone, however many.")
@options.db
def learn(
    traces: tuple[Path, ...],
    calendars: tuple[Path, ...],
    first: str | None,
    last: str | None,
    costs: Path | None,
    starts: tuple[Path, ...],
    form: str | None,
    output: Path | None,
    full: bool,
    db: str | None,
    **chosen: Any,
) -> None:
    """Learn commutes from GPS traces and calendars, as a table of people for `carpool`.

    TRACES are GPX files, tables with the columns person, time, lat and lon, or folders or zips of
    them. Nothing is stored, homes are blurred, and no point or title is written out.

    \b
    Example:
      rideshare learn traces --calendars calendars --output people.csv
      rideshare learn traces --starts now.csv --output forecast.csv
    """
    protect(output, *traces, *calendars, costs, *starts, db)
    _protect_traces(output, (*traces, *starts))
    form = choose_format(output, form, _FORMATS)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.learn_commutes(
                traces,
                calendars=calendars,
                costs=costs,
                starts=starts,
                first=first,
                last=last,
                settings=api.LearnSettings(**chosen),
                db=db,
                progress=progress,
            )
        if form in ("csv", "xlsx") and not starts:  # a table has no row to say it in
            for each in (left_out := report["without_commute"])[:_SAID]:
                say(f"{each['id']} has no commute, and is left out. {each['reason']}")
            if len(left_out) > _SAID:
                say(f"The same goes for {len(left_out) - _SAID:,} more.")
        deliver(write, report, form, output, full=full)
