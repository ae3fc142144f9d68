from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .car_options import choice, number
from .destination import deliver, destination, protect
from .endings import choose_format
from .terminal import progress_bar

_FORMATS = ("text", "json", "csv")


def _nodes(name: str, meaning: str) -> options.Decorator:
    return click.option(
        name, metavar="LIST", required=True, multiple=True, callback=options.split, help=meaning
    )


@click.command(context_settings={"show_default": True})
@click.argument("edges", type=options.INPUT)
@_nodes("--entries", "Where the evader may start.")
@_nodes("--exits", "Where it may end.")
@click.option("--base", metavar="NODE", required=True, help="Where each walk starts and ends.")
@click.option("--longest-walk", type=int, metavar="STEPS", required=True, help="Of the patroller.")
@click.option(
    "--chance", default="100%", metavar="SHARE", help="That a meeting intercepts, if no row says."
)
@choice(
    "--method",
    *("accelerated", "single-oracle", "double-oracle", "accelerated-double", "full"),
    meaning="All give the same value. The double ones suit long walks.",
)
@number("--gap", 0, "CHANCE", "Stop when the value is known this closely.")
@number("--time-limit", 60, "SECONDS", "Then the gap that remains is given.")
@options.results_as(_FORMATS, "Print every strategy, however many.")
def game(edges: Path, form: str | None, output: Path | None, full: bool, **chosen: Any) -> None:
    """Find the best random patrol of any graph, against someone who crosses it.

    EDGES is a table with the columns from and to, and perhaps chance and one_way.

    \b
    Example:
      rideshare game grid.csv --entries a1,a2,a3 --exits f1,f2,f3 --base c2 --longest-walk 5
    """
    protect(output, edges)
    form = choose_format(output, form, _FORMATS)
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.solve_transit_game(edges, **chosen, progress=progress)
        deliver(write, report, form, output, full=full)
