from pathlib import Path

import click

import rideshare_cli as api

from . import options
from .terminal import progress_bar


@click.command("import")
@click.argument(
    "paths",
    metavar="PATH...",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path, readable=False),
)
@click.option(
    "--strict", is_flag=True, help="Fail, and import nothing, if anything would be skipped."
)
@options.text_or_json
@options.db
def import_(paths: tuple[Path, ...], strict: bool, form: str, db: str | None) -> None:
    """Import timetables, stops and trips.

    Reads TransXChange, NaPTAN and GTFS from files, folders and zips, recognised by their content.
    A table of trips becomes the stored demand. Importing a path again replaces what it held.

    \b
    Example:
      rideshare import metrolink.zip naptan.zip
    """
    with progress_bar() as progress:
        report = api.import_files(paths, db=db, strict=strict, progress=progress)
    click.echo(api.render(report, form), nl=False)
