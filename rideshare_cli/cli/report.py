from pathlib import Path

import click

import rideshare_cli as api

from . import options
from .destination import destination, protect
from .endings import choose_format
from .terminal import working


@click.command()
@click.argument("plan", metavar="FILE.json", type=options.INPUT)
@click.option("--output", "-o", type=options.OUTPUT, help="[default: standard output]")
@click.option("--title", help="The page's heading.")
@click.option("--homes", is_flag=True, help="Show where people live, where the page hides it.")
@options.db
@options.roads
def report(
    plan: Path,
    output: Path | None,
    title: str | None,
    homes: bool,
    db: str | None,
    roads: Path | None,
) -> None:
    """Write a plan, or routes, as one web page that works offline.

    With the store or the roads that it was planned on, the map also shows what nobody uses.

    \b
    Example:
      rideshare report plan.json --output plan.html
    """
    protect(output, plan, db, roads)
    choose_format(output, None, ["html"])
    with destination(output) as write:
        with working("Drawing the page"):
            page = api.report_page(plan, db=db, roads=roads, title=title, homes=homes)
        write(page.encode())
