import click

import rideshare_cli as api

from . import options


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@options.db
def remove(sources: tuple[str, ...], db: str | None) -> None:
    """Remove sources from the store.

    Give a name or a path, as `rideshare info` lists them. The files themselves are not touched.

    \b
    Example:
      rideshare remove metrolink.zip
    """
    for path in api.remove_sources(sources, db=db):
        click.echo(f"Removed {path!r} from the store.")
