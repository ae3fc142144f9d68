"""Where a result goes: standard output, or a file that is never left half written."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import click

import rideshare_cli as api

Result = TypeVar("Result")


@contextmanager
def destination(path: Path | None) -> Iterator[Callable[[str | bytes], None]]:
    """Gives a function to write with. An unwritable path fails now, not after the work."""
    if path is None or str(path) == "-":
        yield lambda content: click.echo(content, nl=False)
        return
    special = path.exists() and not path.is_file()  # such as /dev/null, which must not be replaced
    final = path if special else path.resolve()
    draft = final if special else final.with_name(f".{final.name}.{os.getpid()}.part")

    def attempt(action: Callable[[], Result]) -> Result:
        try:
            return action()
        except OSError as error:
            raise api.InputError(
                f"{path} cannot be written: {error.strerror}. Choose another path."
            ) from None

    def write(content: str | bytes) -> None:
        attempt(
            lambda: draft.write_bytes(content.encode() if isinstance(content, str) else content)
        )
        if not special:
            attempt(lambda: draft.replace(final))

    if special:
        yield write
        return
    attempt(draft.touch)
    draft.unlink()  # or a killed run would leave it
    try:
        yield write
    finally:
        draft.unlink(missing_ok=True)
