import click

import rideshare_cli as api

from . import options


@click.command()
@options.text_or_json
def planners(form: str) -> None:
    """List the planners that work here, and how to get the others.

    \b
    Example:
      rideshare planners
    """
    click.echo(api.render(api.list_planners(), form), nl=False)
