import json

import click

import rideshare_cli as api

_KINDS = (
    "plan",
    "carpool",
    "route",
    "event",
    "rota",
    "commutes",
    "fleet",
    "quotes",
    "simulation",
    "comparison",
    "patrol",
    "game",
)


@click.command()
@click.argument("kind", type=click.Choice(_KINDS), default="plan")
def schema(kind: str) -> None:
    """Print the JSON Schema of a kind of result.

    \b
    Example:
      rideshare schema > plan.schema.json
    """
    click.echo(json.dumps(api.json_schema(kind), indent=1))
