import json

import click

import rideshare_cli as api

KINDS = (
    "plan", "carpool", "route", "event", "rota", "commutes", "fleet", "quotes", "simulation",
    "comparison", "patrol", "game", "dispatch", "handouts", "verify", "import", "info", "remove",
    "stops", "demand", "experiment", "planners",
)  # fmt: skip


@click.command(epilog=f"KIND is one of: {', '.join(KINDS)}.")
@click.argument("kind", type=click.Choice(KINDS), default="plan", metavar="[KIND]")
def schema(kind: str) -> None:
    """Print the JSON Schema of a kind of result.

    \b
    Example:
      rideshare schema > plan.schema.json
    """
    click.echo(json.dumps(api.json_schema(kind), indent=1))
