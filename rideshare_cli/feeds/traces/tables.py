"""Reads traces from tables."""

import csv
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..files import limits as file_limits
from ..files.files import File
from ..files.tables import Columns, Table, read_table
from ..files.text import open_text
from . import limits
from .batches import ROWS, Batch
from .instants import WIDTH

COLUMNS = Columns(
    {
        "person": ["user", "user id", "person id", "name", "who", "device", "device id"],
        "time": ["timestamp", "datetime", "tracked at", "recorded at", "time utc", "utc", "tst"],
        "lat": ["latitude"],
        "lon": ["longitude", "lng", "long"],
        "accuracy": ["acc", "horizontal accuracy", "accuracy m"],
        "date": [],
    },
    required=["time", "lat", "lon"],
)
_TYPES = {"time": f"S{WIDTH}", "lat": "f8", "lon": "f8"}
_SHORTEST_ROW = 16  # bytes


class IrregularError(Exception):
    """The file needs the reader that takes any table."""


def check_rows(file: File, points_so_far: int) -> None:
    """Counting lines takes a small part of the time that reading them would."""
    if file.is_zip:
        limits.check_size(file, limits.TRACE_WORKBOOK_BYTES, "Save it as CSV")
    elif points_so_far + file.size // _SHORTEST_ROW > limits.POINTS:
        with file.open() as stream:
            lines = points_so_far - 1
            while block := stream.read(2**24):
                limits.check_points(lines := lines + block.count(b"\n"))


def regular_batches(file: File) -> Iterator[Batch]:
    """Several times quicker, for CSV as programs write it. It may stop with IrregularError."""
    table = read_table(file, COLUMNS)
    if file.is_zip or "date" in table.places:
        raise IrregularError
    with open_text(file) as stream:
        if next(csv.reader([stream.readline(file_limits.LINE_CHARACTERS)])) != table.header:
            raise IrregularError
        row, rest = 2, ""
        while text := rest + (block := stream.read(file_limits.LINE_CHARACTERS)):
            lines = text.split("\n")
            rest = lines.pop() if block else ""
            if block and len(rest) >= file_limits.LINE_CHARACTERS:
                raise IrregularError
            if not any(map(str.strip, lines)):
                row += len(lines)
                continue
            cells = _cells(lines, table.places)
            yield _batch(range(row, row := row + len(lines)), {n: cells[n] for n in table.places})


def _cells(lines: list[str], places: Mapping[str, int]) -> NDArray[np.void]:
    for types in (_TYPES | {"accuracy": "f8"}, _TYPES):  # an accuracy may be empty
        kinds = np.dtype([(name, types.get(name, "O")) for name in places])
        columns = list(places.values())
        with suppress(ValueError, Warning), warnings.catch_warnings(action="error"):
            cells = np.loadtxt(lines, kinds, None, ",", quotechar='"', usecols=columns, ndmin=1)
            if len(cells) == len(lines):  # else a line is blank, or a quote spans several
                return cells
    raise IrregularError


def any_batches(file: File) -> Iterator[Batch]:
    table = read_table(file, COLUMNS)
    while rows := list(islice(table.rows, ROWS)):
        columns = {name: [cells[at] for _, cells in rows] for name, at in table.places.items()}
        yield _batch([number for number, _ in rows], _dated(table, columns))


def _dated(table: Table, columns: dict[str, list[str]]) -> dict[str, list[str]]:
    """Some loggers give the date a column of its own."""
    if "date" in table.places:
        columns["time"] = [
            f"{day.removesuffix(' 00:00:00')} {time}" if ":" in time[:3] else time
            for day, time in zip(columns["date"], columns["time"], strict=True)
        ]
    return columns


def _batch(rows: range | list[int], columns: Mapping[str, Any]) -> Batch:
    return Batch(
        rows=rows,
        times=columns["time"],
        lats=columns["lat"],
        lons=columns["lon"],
        accuracies=columns.get("accuracy"),
        people=columns.get("person"),
    )
