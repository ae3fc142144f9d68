from pathlib import Path

import click

import rideshare_cli as api

from . import options
from .car_options import number
from .destination import deliver, destination, protect
from .endings import choose_format
from .terminal import progress_bar

_FORMATS = ("text", "json", "csv")


@click.command(context_settings={"show_default": True})
@click.argument("logs", type=options.INPUT, nargs=-1, metavar="A B [MORE]...")
@number("--missing", 30, "MINUTES", "What an event counts if only one log has it.")
@click.option("--common", is_flag=True, help="Compare only the people who are in both logs.")
@click.option(
    "--setup",
    "setups",
    multiple=True,
    metavar="[NAME=]L,R,S",
    help="Another set-up to order: its live, recorded and simulated people. Repeat it for more.",
)
@options.results_as(_FORMATS, "List everyone who differs, however many.")
def compare(
    logs: tuple[Path, ...],
    missing: float,
    common: bool,
    setups: tuple[str, ...],
    form: str | None,
    output: Path | None,
    full: bool,
) -> None:
    """Measure how far apart event logs are, and find where they first part.

    A log is what `carpool dispatch` or `carpool rehearse` printed, the --log of `simulate`, or the
    JSON of `carpool simulate`. Each is measured against the last, and their set-ups are ordered
    from least to most real.

    \b
    Example:
      rideshare compare rehearsal.jsonl pilot.jsonl
      rideshare compare --setup desk=0,10,90 --setup friends=5,10,85
    """
    protect(output, *logs)
    form = choose_format(output, form, _FORMATS)
    parts = (each.rpartition("=") for each in setups)
    named = {name or levels: levels for name, _, levels in parts}
    if len(named) < len(setups):
        raise click.UsageError("Two of --setup have one name. Give each its own, as in a=1,0,9.")
    with destination(output) as write:
        with progress_bar() as progress:
            report = api.compare_logs(
                logs, setups=named, missing=missing, common=common, progress=progress
            )
        deliver(write, report, form, output, full=full)
