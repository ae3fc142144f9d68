"""Turns any result into the text that the commands print."""

import json
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..model.reports import Report
from . import store_text
from .plan_text import plan_lines
from .verify_text import verify_lines
from .words import printable

_encode = json.JSONEncoder(check_circular=False).encode


def render(report: Report, format: str = "text", *, brief: bool = False) -> str:
    """A result as "text" or "json". With `brief`, a long plan's text is cut to a summary."""
    if format == "json":
        return _json(report)
    if format != "text":
        raise InputError(f"There is no format {format!r}. Use text or json.")
    return printable("".join(f"{line}\n" for line in _lines(report, brief)))


def _json(report: Any) -> str:
    """A line for each item of a list: easy to search, and several times quicker than indenting."""
    fields = []
    for key, value in report.items():
        items = ",\n  ".join(map(_encode, value)) if isinstance(value, list) else ""
        fields.append(
            f" {json.dumps(key)}: " + (f"[\n  {items}\n ]" if items else json.dumps(value))
        )
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _lines(report: Any, brief: bool) -> Iterator[str]:
    if "travellers" in report:
        return plan_lines(report, brief=brief)
    if "breaches" in report:
        return verify_lines(report)
    if "skipped" in report:
        return store_text.import_lines(report)
    if "periods" in report:
        return store_text.info_lines(report)
    if "matches" in report:
        return store_text.stops_lines(report)
    return store_text.planners_lines(report)
