"""Options that several commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from .endings import PLAN_FORMATS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
INPUT = click.Path(path_type=Path, readable=False, allow_dash=True)
OUTPUT = click.Path(dir_okay=False, path_type=Path, allow_dash=True)


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def split(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name.strip() for names in given for name in names.split(",") if name.strip())


def names_or_files(*names: str) -> Callable[[click.Context, click.Parameter, str], list[Any]]:
    def complete(_: click.Context, __: click.Parameter, typed: str) -> list[CompletionItem]:
        known = [CompletionItem(name) for name in names if name.startswith(typed)]
        return known or [CompletionItem(typed, type="file")]

    return complete


def _own_or_the_groups(context: click.Context, _: click.Parameter, db: str | None) -> str | None:
    return db or context.find_root().params.get("db")


db = click.option(
    "--db",
    metavar="URL|PATH",
    callback=_own_or_the_groups,
    help="A SQLite file or a postgresql:// URL.  [default: $RIDESHARE_DB, else rideshare.db]",
)
text_or_json = click.option(
    "--format", "form", type=click.Choice(["text", "json"]), default="text", show_default=True
)
date = click.option(
    "--date",
    metavar="DATE",
    help="The service day.  [default: today, else the nearest covered Tuesday]",
)
seed = click.option(
    "--seed",
    default=0,
    show_default=True,
    metavar="N",
    help="The same input and seed give the same result.",
)
skip_bad_rows = click.option(
    "--skip-bad-rows", is_flag=True, help="Plan the other rows, and say what is wrong."
)
min_change = click.option(
    "--min-change",
    type=click.FloatRange(0),
    metavar="MINUTES",
    help="Between vehicles.  [default: the feed's rule, else 2]",
)
reliability = together(
    click.option(
        "--delays",
        type=INPUT,
        multiple=True,
        metavar="FILE",
        help="A table of usual delays, or GTFS-Realtime of the day. Repeat it for more.",
    ),
    click.option(
        "--reliability",
        metavar="CHANCE",
        help="With which each change and arrival holds, under usual delays.  [default: 95%]",
    ),
)
modes = click.option(
    "--modes",
    metavar="LIST",
    multiple=True,
    callback=lambda *given: tuple(map(str.lower, split(*given))) or None,
    help="Only these, such as rail,coach.",
)
census = together(
    click.option(
        "--flows",
        type=INPUT,
        metavar="FILE",
        help="Trips between zones: a long table, a matrix or GeoJSON lines.",
    ),
    click.option(
        "--zones", type=INPUT, metavar="FILE", help="A table of their centres, or GeoJSON polygons."
    ),
)
roads = click.option(
    "--roads",
    metavar="MAP.osm.pbf",
    type=click.Path(path_type=Path, readable=False),
    help="An OpenStreetMap extract, for cars.",
)
matrix = click.option(
    "--matrix",
    type=INPUT,
    metavar="FILE",
    help="Your own drives, for cars: origin, destination, minutes and km.",
)


def results_as(formats: Sequence[str], in_full: str) -> Decorator:
    return together(
        click.option(
            "--format",
            "form",
            type=click.Choice(formats),
            help="[default: by the ending of --output, else text]",
        ),
        click.option("--output", "-o", type=OUTPUT, help="Write to a file."),
        click.option("--full", is_flag=True, help=in_full),
    )


results = results_as(PLAN_FORMATS, "Print every itinerary, however many.")


class NumberOrNone(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    def __init__(self, unit: str) -> None:
        self.name = unit

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if str(value).casefold() == "none":
            return None
        try:
            return float(value)
        except ValueError:
            self.fail(f"{value!r} is not a number of {self.name}, or none.", param, ctx)
