from pathlib import Path

import click

import rideshare_cli as api

from . import options
from .terminal import progress_bar


@click.command()
@click.argument("plan", metavar="PLAN.json", type=options.INPUT)
@click.option(
    "--output",
    "-o",
    metavar="DIR",
    type=click.Path(path_type=Path, readable=False),
    default="handouts",
    show_default=True,
    help="A folder. Its earlier handouts are replaced.",
)
@click.option("--title", help="What the journeys are for, to head each handout.")
@click.option("--note", help="Your own words to end each with, such as whom to ring.")
@click.option(
    "--date", metavar="DATE", help="The day of a plan that has none.  [default: tomorrow]"
)
@click.option(
    "--timezone",
    metavar="ZONE",
    help="Of a plan that has none, such as Europe/London.  [default: each calendar's own]",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "csv"]),
    default="text",
    show_default=True,
    help="Of the list of what was written. CSV suits a mail merge.",
)
def handouts(
    plan: Path,
    output: Path,
    title: str | None,
    note: str | None,
    date: str | None,
    timezone: str | None,
    form: str,
) -> None:
    """Write each person their own page, calendar file and message, from any kind of plan.

    A handout says nothing about others but what that person needs. Nothing is sent. Run it again
    after a change, into the same folder, to see whose handout has changed.

    \b
    Example:
      rideshare handouts plan.json --output handouts
    """
    if str(output) == "-":
        raise click.UsageError("Handouts are many files, so --output must be a folder.")
    with progress_bar() as progress:
        written = api.write_handouts(
            plan, output, title=title, note=note, date=date, timezone=timezone, progress=progress
        )
    text = api.render(written, form, brief=True)
    click.echo(text if form == "text" else text.encode(), nl=False)
