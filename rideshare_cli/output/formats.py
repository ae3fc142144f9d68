"""Turns any result into what the commands print or write."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import msgspec

from ..errors import InputError
from ..model.documents.kinds import kind_of
from . import store_text
from .forms import Backdrop, Forms, forms_of
from .handouts.listing import handouts_csv, handouts_lines
from .study.sheets import demand_sheet
from .study.text import demand_lines, experiment_lines
from .tables import csv_text
from .verify_text import verify_lines
from .words import printable
from .workbook import workbook_bytes

_encode_slowly = json.JSONEncoder(check_circular=False).encode


def render(report: Mapping[str, Any], format: str = "text", *, brief: bool = False) -> str:
    """As "text" or "json"; a plan also as "csv", "geojson" or "html", and demand and
    the list of handouts as "csv".

    Routes have a plan's formats, and "gpx".
    With `brief`, a long plan's text is cut to a summary.
    """
    forms = _writers(report, brief)
    if format == "xlsx":
        raise InputError("A workbook is not text. Call render_workbook for its bytes.")
    if format not in forms:
        raise InputError(f"This result has no format {format!r}. Use one of: {', '.join(forms)}.")
    return forms[format]()


def render_workbook(report: Mapping[str, Any]) -> bytes:
    """Any kind of plan, routes or demand, as the bytes of an .xlsx file."""
    if not (sheets := _forms(report).sheets):
        raise InputError("Only a plan, routes or demand makes a workbook. Use render instead.")
    return workbook_bytes(sheets(report))


def _writers(report: Any, brief: bool) -> dict[str, Callable[[], str]]:
    forms = _forms(report)
    writers = {
        "text": lambda: printable(
            "".join(f"{line}\n" for line in forms.lines(report, brief=brief))
        ),
        "json": lambda: _json(report),
    }
    if csv := forms.csv:
        writers["csv"] = lambda: csv(report)
    if features := forms.features:
        writers["geojson"] = lambda: _collection(features(report))
    if gpx := forms.gpx:
        writers["gpx"] = lambda: gpx(report)
    if page := forms.page:
        writers["html"] = lambda: page(report, Backdrop())
    return writers


def _forms(report: Any) -> Forms:
    if "handouts" in report:
        return Forms(lines=handouts_lines, csv=handouts_csv)
    if kind := kind_of(report):
        return forms_of(kind)
    if "unknown_zones" in report:
        return Forms(
            lines=_lines,
            csv=lambda demand: csv_text(list(demand["trips"][0]), demand["trips"]),
            sheets=lambda demand: [demand_sheet(demand)],
        )
    return Forms(lines=_lines)


def _collection(features: Iterable[dict[str, Any]]) -> str:
    return _json({"type": "FeatureCollection", "features": list(features)})


def _json(report: Any) -> str:
    """A line for each item of a list: easy to search, and several times quicker than indenting."""
    fields = []
    for key, value in report.items():
        items = ",\n  ".join(map(_encode, value)) if isinstance(value, list) else ""
        fields.append(
            f" {json.dumps(key)}: " + (f"[\n  {items}\n ]" if items else json.dumps(value))
        )
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _encode(item: object) -> str:
    """msgspec is quicker, but escapes nothing beyond ASCII and knows only Python's own numbers."""
    with suppress(TypeError, UnicodeError):
        return msgspec.json.format(msgspec.json.encode(item), indent=0).decode("ascii")
    return _encode_slowly(item)


def _lines(report: Any, *, brief: bool) -> Iterator[str]:
    """Of the results that are not saved, which have no `kind`."""
    if "breaches" in report:
        return verify_lines(report)
    if "unknown_zones" in report:
        return demand_lines(report)
    if "cells" in report:
        return experiment_lines(report)
    if "skipped" in report:
        return store_text.import_lines(report)
    if "removed" in report:
        return (f"Removed {path!r} from the store." for path in report["removed"])
    if "periods" in report:
        return store_text.info_lines(report)
    if "matches" in report:
        return store_text.stops_lines(report)
    return store_text.planners_lines(report)
