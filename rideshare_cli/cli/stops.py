import click

import rideshare_cli as api

from . import options
from .terminal import working


@click.command()
@click.argument("words", metavar="TEXT", nargs=-1, required=True)
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=30,
    show_default=True,
    metavar="N",
    help="Stops to list.",
)
@click.option(
    "--date",
    metavar="DATE",
    help="Say why a stop has no service on this date, and when it next has.",
)
@options.text_or_json
@options.db
def stops(words: tuple[str, ...], limit: int, date: str | None, form: str, db: str | None) -> None:
    """Find stops by name or code, and towns, postcodes and addresses.

    A stop's first column is the id to put in a table of trips. Other places come first, each
    with what to write for it.

    \b
    Example:
      rideshare stops piccadilly
      rideshare stops LS1 4DY
    """
    with working("Searching"):
        found = api.find_stops(" ".join(words), db=db, limit=limit, date=date)
    click.echo(api.render(found, form), nl=False)
