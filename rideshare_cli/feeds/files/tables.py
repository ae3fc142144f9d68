"""Reads CSV, TSV and xlsx as people and spreadsheets save them."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from typing import Any

from ...errors import InputError
from .files import File, is_workbook
from .text import head_text, lines

_DELIMITERS = ",;\t|"
_TITLE_ROWS = 30
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\x00\x1a"))

Row = tuple[int, list[str]]  # its number, as a spreadsheet or editor shows it


@dataclass(frozen=True)
class Columns:
    """The columns of one kind of table, each with the other headings that it goes by."""

    synonyms: Mapping[str, Sequence[str]]
    required: Sequence[str]
    #: Columns that will together do in place of a required one.
    instead: Mapping[str, Sequence[str]] = field(default_factory=dict)
    #: Headings to try in turn for what is not there, if the header would not do without them.
    fallbacks: Mapping[str, Sequence[Sequence[str]]] = field(default_factory=dict)

    def locate(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Where each column is. Its own name beats a synonym."""
        keys = [_heading_key(cell) for cell in header]
        found: dict[str, list[int]] = {}

        def look(name: str, choices: Iterable[Sequence[str]]) -> None:
            for headings in choices:
                wanted = set(map(_heading_key, headings))
                if places := [place for place, key in enumerate(keys) if key in wanted]:
                    found[name] = places
                    return

        for name, synonyms in self.synonyms.items():
            look(name, ([name], synonyms))
        is_whole = all(self._has(name, found) for name in self.required)
        for name, choices in self.fallbacks.items():
            if not (is_whole or self._has(name, found)):
                look(name, choices)
        return found

    def missing(self, cells: Sequence[str]) -> list[str]:
        """The required columns that a header lacks."""
        found = self.locate(cells)
        return [name for name in self.required if not self._has(name, found)]

    def _has(self, name: str, found: Mapping[str, object]) -> bool:
        return name in found or found.keys() >= set(self.instead.get(name, [name]))


@dataclass(frozen=True)
class Table:
    header: list[str]
    places: dict[str, int]
    rows: Iterator[Row]  # none is blank; each is at least as long as the header

    @property
    def unused_headings(self) -> list[str]:
        used = set(self.places.values())
        return [cell for place, cell in enumerate(self.header) if cell and place not in used]

    def records(self) -> Iterator[tuple[int, dict[str, str]]]:
        for number, cells in self.rows:
            yield number, {name: clean(cells[place]) for name, place in self.places.items()}


def clean(cell: str) -> str:
    return cell.strip() if cell.isascii() and cell.isprintable() else _clean_slowly(cell)


def _clean_slowly(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())


def has_columns(file: File, columns: Columns) -> bool:
    if is_workbook(file):
        return any(_find_header(iter(sheet), columns) for sheet in _sheets(file))
    return _delimiter(file, columns) is not None


def read_table(file: File, columns: Columns) -> Table:
    if is_workbook(file):
        candidates: Iterable[Iterator[Row]] = map(iter, _sheets(file))
    elif file.head.startswith(b"\xd0\xcf\x11\xe0") or file.is_zip:
        raise InputError("this kind of spreadsheet cannot be read. Save it as .xlsx or CSV")
    else:
        delimiter = _delimiter(file, columns)
        candidates = [_csv_rows(lines(file), delimiter)] if delimiter else []
    tables = [(header, rows) for rows in candidates if (header := _find_header(rows, columns))]
    if not tables:
        raise InputError(
            f"no row names the columns {' and '.join(columns.required)}. {_nearest(file, columns)}"
            f"Add a header such as: {','.join(islice(columns.synonyms, 5))}"
        )
    if len(tables) > 1:
        raise InputError(f"{len(tables)} sheets hold such a table. Keep one, or save it as CSV")
    header, rows = tables[0]
    located = columns.locate(header)
    for name, places in located.items():
        if len(places) > 1:
            headings = " and ".join(repr(header[place]) for place in places)
            raise InputError(f"the columns {headings} both mean {name}. Rename or remove one")
    return Table(
        header, {name: places[0] for name, places in located.items()}, _padded(rows, header)
    )


def read_grids(file: File) -> Iterator[list[Row]]:
    """Each way to take a file with no known headings: its sheets, or by each delimiter."""
    if is_workbook(file):
        yield from _sheets(file)
        return
    head = head_text(file)
    for delimiter in sorted(_DELIMITERS, key=head.count, reverse=True):
        with suppress(InputError):
            yield list(_csv_rows(lines(file), delimiter))


def _padded(rows: Iterator[Row], header: list[str]) -> Iterator[Row]:
    width = len(header)
    for number, cells in rows:
        # A header comes again where files have been joined end to end.
        if cells != header and ((cells and cells[0].isalnum()) or clean("".join(cells))):
            yield number, cells if len(cells) >= width else cells + [""] * (width - len(cells))


def _heading_key(cell: str) -> str:
    return re.sub(r"\([^)]*\)|[\W_]", "", cell.casefold())


def _find_header(rows: Iterator[Row], columns: Columns) -> list[str] | None:
    headers = (cells for _, cells in islice(rows, _TITLE_ROWS) if not columns.missing(cells))
    return next(headers, None)


def _nearest(file: File, columns: Columns) -> str:
    """What the row that is most like a header lacks, if it has some of what is required."""
    rows: list[Row] = []
    if is_workbook(file):
        rows += (row for sheet in _sheets(file) for row in sheet[:_TITLE_ROWS])
    else:
        for delimiter in _DELIMITERS:
            with suppress(InputError):
                head = io.StringIO(head_text(file), newline="")
                rows += islice(_csv_rows(head, delimiter), _TITLE_ROWS)
    lacks = ((columns.missing(cells), number) for number, cells in rows)
    missing, number = min(lacks, key=lambda each: len(each[0]), default=(columns.required, 0))
    if not 0 < len(missing) < len(columns.required):
        return ""
    return f"Row {number} has no heading that means {' or '.join(missing)}. "


def _delimiter(file: File, columns: Columns) -> str | None:
    """The delimiter under which a header appears, with the most columns."""
    head = head_text(file)
    widths = {}
    for delimiter in _DELIMITERS:
        try:
            header = _find_header(_csv_rows(io.StringIO(head, newline=""), delimiter), columns)
        except InputError:
            continue
        if header:
            widths[delimiter] = len(header)
    return max(widths, key=widths.__getitem__, default=None)


def _csv_rows(text: Iterable[str], delimiter: str) -> Iterator[Row]:
    # A quote that never closes would silently take every later row, and the end mark, into a cell.
    reader = csv.reader(chain(text, ["\x03"]), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith("\x03"):
                if cells != ["\x03"]:
                    raise csv.Error("a quote is never closed")
                return
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number} cannot be read ({error}). Check its quotes") from None


def _sheets(file: File) -> list[list[Row]]:
    import openpyxl

    try:
        with file.open() as stream, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [list(_sheet_rows(sheet)) for sheet in sheets]
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"the workbook is damaged ({error}). Save it again, or as CSV") from None


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size
    for number, row in enumerate(sheet.iter_rows(), start=1):
        if any(cell.value is not None for cell in row):
            yield number, [_cell_text(cell.value, cell.number_format or "") for cell in row]


def _cell_text(value: object, number_format: str) -> str:
    """A cell as its owner would have typed it."""
    if isinstance(value, datetime) and value.year <= 1904:  # a time past 24:00
        value = value - datetime(1899, 12, 31)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in number_format:
            return f"{value * 100:g}%"
        if re.fullmatch(r"0+(\.0+)?", number_format):
            decimals = len(number_format.partition(".")[2])
            if round(value, decimals) == value:
                return f"{value:0{len(number_format)}.{decimals}f}"
        return str(int(value)) if value % 1 == 0 else repr(value)
    return "" if value is None else str(value)
