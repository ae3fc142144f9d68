import click

import rideshare_cli as api

from . import options
from .terminal import working


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@options.text_or_json
@options.db
def remove(sources: tuple[str, ...], form: str, db: str | None) -> None:
    """Remove sources from the store.

    Give a name or a path, as `rideshare info` lists them. The files themselves are not touched.

    \b
    Example:
      rideshare remove metrolink.zip
    """
    with working("Removing"):
        removed = api.remove_sources(sources, db=db)
    click.echo(api.render({"removed": removed}, form), nl=False)
