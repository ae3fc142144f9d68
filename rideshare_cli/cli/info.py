import click

import rideshare_cli as api

from . import options
from .terminal import working


@click.command()
@click.option(
    "--date", metavar="DATE", help="Also count this service day's journeys, connections and stops."
)
@options.text_or_json
@options.db
def info(date: str | None, form: str, db: str | None) -> None:
    """Show the store's sources and the dates that they cover.

    \b
    Example:
      rideshare info --date 2025-01-16 --format json
    """
    with working("Reading the store"):
        report = api.store_info(db=db, date=date)
    click.echo(api.render(report, form), nl=False)
