from pathlib import Path

import click

import rideshare_cli as api

from . import options
from .destination import destination, protect
from .endings import choose_format
from .terminal import working


@click.command()
@click.argument("output", metavar="OUT.zip", type=click.Path(dir_okay=False, path_type=Path))
@options.date
@options.db
def export(output: Path, date: str | None, db: str | None) -> None:
    """Write one day's timetable as GTFS.

    \b
    Example:
      rideshare export --date 2025-01-16 thursday.zip
    """
    protect(output, db)
    choose_format(output, None, ["zip"])
    with destination(output) as write:
        with working("Writing the timetable"):
            feed = api.export_gtfs(db=db, date=date)
        write(feed)
