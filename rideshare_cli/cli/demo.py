from typing import Literal

import click

import rideshare_cli as api

from . import options
from .terminal import progress_bar, say


@click.command()
@click.argument("job", type=click.Choice(["plan", "event"]), default="plan")
@options.text_or_json
def demo(job: Literal["plan", "event"], form: str) -> None:
    """Plan a packaged sample, with no data or set-up.

    The stations are real Yorkshire ones; the timetable and the travellers are made up.

    \b
    Example:
      rideshare demo
      rideshare demo event
    """
    with progress_bar() as progress:
        plan = api.demo(job, progress=progress)
    notice = "A sample: the timetable and the travellers are made up. Do not travel by it."
    if form == "text":
        click.echo(notice + "\n")
    else:
        say(notice)
    click.echo(api.render(plan, form), nl=False)
