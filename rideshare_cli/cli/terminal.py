"""Standard error: warnings, and a progress bar when it is a terminal."""

import logging
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else "\ufffd" for c in text)


def without_passwords(message: str) -> str:
    """An address typed in the wrong place comes back in errors, as an argument or a file's name."""
    message = re.sub(r"(\w:/+[^\s:/]*:)\S*@", r"\1***@", message)
    return re.sub(r"((?:password|secret)=)(?:'[^']*'|\S+)", r"\1***", message)


def _is_quiet() -> bool:
    context = click.get_current_context(silent=True)
    return bool(context and context.meta.get("quiet"))


def quiet_option() -> click.Option:
    return click.Option(
        ["--quiet", "-q"],
        is_flag=True,
        expose_value=False,
        callback=lambda context, _, given: given and context.meta.update(quiet=True),
        help="Show no warnings or progress. Errors are still shown.",
    )


def say(message: str) -> None:
    if not _is_quiet():
        say_anyway(message)


def say_anyway(message: str) -> None:
    # Not click.echo: the bar replaces sys.stderr, to keep lines above itself.
    print(_printable(message), file=sys.stderr, flush=True)


class StderrHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    if _is_quiet() or not sys.stderr.isatty():
        yield lambda task, done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[count]}"),
        TimeRemainingColumn(),
    )
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        line = bar.add_task("Starting", total=None, count="")

        def show(task: str, done: int, total: int | None) -> None:
            count = "" if total is None else f"{done:,}/{total:,}, time left"
            bar.update(line, description=_printable(task), completed=done, total=total, count=count)

        yield show


@contextmanager
def working(task: str) -> Iterator[None]:
    """For work whose length is not known."""
    with progress_bar() as progress:
        progress(task, 0, None)
        yield
