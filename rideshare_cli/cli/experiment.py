from pathlib import Path
from typing import Any

import click

import rideshare_cli as api

from . import options
from .terminal import progress_bar


@click.command()
@click.argument("scenario", metavar="SCENARIO.toml", shell_complete=options.names_or_files("paper"))
@click.option(
    "--output",
    "-o",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="A folder for the tables, charts and page. Runs already in it are not done again.",
)
@options.date
@options.census
@click.option("--count", type=click.IntRange(1), metavar="N", help="The whole demand, in trips.")
@click.option(
    "--repetitions", type=click.IntRange(1), metavar="N", help="Demands drawn for each cell."
)
@click.option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Runs at once.  [default: all cores]"
)
@click.option("--resume", is_flag=True, hidden=True, expose_value=False)  # it always does
@options.text_or_json
@options.db
def experiment(scenario: str, output: Path, form: str, **chosen: Any) -> None:
    """Plan a grid of what-ifs, and compare each with the baseline.

    SCENARIO is a TOML file, or `paper` for the paper's Table 2. Options override the file. The
    baseline is the network as imported, with the first value of each list in the grid.

    \b
    Example:
      rideshare experiment paper --flows census.csv --zones centres.csv --output study
    """
    with progress_bar() as progress:
        report = api.run_experiment(scenario, output, **chosen, progress=progress)
    click.echo(api.render(report, form), nl=False)
