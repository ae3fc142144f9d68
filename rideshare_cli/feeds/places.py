"""Reads postcodes and named places: Code-Point Open, GeoNames and plain tables."""

import gzip
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import IO, Any, cast

import numpy as np

from ..model.gazetteer import NamedPlace, Postcode
from ..model.people.postcodes import centres, normal_form
from ..model.timetable.feed import Batch, Feed, Note
from .files import limits
from .files.files import File
from .files.limits import LimitError
from .files.tables import Columns, clean, has_columns, read_table
from .files.text import guessed_encoding, head_text, lines
from .files.values import parse_number, parse_point
from .locations import NOWHERE, Location, locate, to_degrees

_BRITISH_GRID = 27700
_CODE_POINT = re.compile(r'"?[A-Z]{1,2}\d[A-Z\d]? *\d[A-Z]{2}"?,"?[1-9]0"?,"?\d+"?,"?\d+"?(,|\s*$)')
_DEGREES = r"-?\d+(\.\d+)?\t-?\d+(\.\d+)?"
_GEONAMES = re.compile(rf"\d+\t([^\t]*\t){{3}}{_DEGREES}\t[A-Z]?\t")
_GEONAMES_POSTAL = re.compile(rf"[A-Z]{{2}}\t([^\t]*\t){{8}}{_DEGREES}(\t|\s*$)")
_GONE = {"PPLH", "PPLQ", "PPLW", "PPLCH"}  # historical, abandoned and destroyed towns
_DESTINATIONS = {"S", "L", "T"}  # buildings, parks and hills, but no rivers or counties
_NATIONS = {"ENG": "England", "SCT": "Scotland", "WLS": "Wales", "NIR": "Northern Ireland"}
_SYNONYMS = {
    "name": ["place", "place name", "label", "site", "venue", "address"],
    "lat": ["latitude", "y"],
    "lon": ["longitude", "long", "lng", "x"],
    "postcode": ["postal code", "outcode", "postcode district", "zip", "zip code", "pcds"],
    "town": ["city", "village", "locality", "locality name"],
    "easting": ["eastings", "bng_e"],
    "northing": ["northings", "bng_n"],
    "position": ["coordinates", "lat lon", "lat long", "lat lng"],
    "population": [],
    "county": ["parent locality name"],
    "region": ["admin1 code"],
    "state": ["province"],
    "country": ["country code"],
    "stop": ["ATCOCode", "StopAreaCode", "stop_id"],
}
_LABELS = ("name", "postcode", "town")
_LAYOUTS = [
    Columns(_SYNONYMS, [label, *position])
    for label in _LABELS
    for position in (("lat", "lon"), ("easting", "northing"), ("position",))
]
_OF_STOPS = Columns(_SYNONYMS, ["stop"])  # NaPTAN's side tables have names and positions too
_OF_TRIPS = Columns({"origin": ["from"], "destination": ["to", "dest"]}, ["origin", "destination"])


def reader_of(file: File) -> Callable[[], Batch] | None:
    """What reads a file, if it holds places."""
    plain = _unpacked(file)
    first = "" if plain.is_zip else head_text(plain).lstrip("\ufeff").partition("\n")[0]
    for sign, read in (
        (_CODE_POINT, _read_code_point),
        (_GEONAMES, _read_geonames),
        (_GEONAMES_POSTAL, _read_geonames_postal),
    ):
        if sign.match(first):
            return partial(read, plain)
    layout = _layout_of(plain)
    return partial(_read_table, plain, layout) if layout else None


def _layout_of(file: File) -> Columns | None:
    if not has_columns(file, _AnyLayout(_SYNONYMS, [])):
        return None
    if has_columns(file, _OF_STOPS) or has_columns(file, _OF_TRIPS):
        return None
    return next(layout for layout in _LAYOUTS if has_columns(file, layout))


class _AnyLayout(Columns):
    """Spares a workbook of something else from being opened once for each layout."""

    def missing(self, cells: Sequence[str]) -> list[str]:
        found = self.locate(cells)
        return min(([n for n in layout.required if n not in found] for layout in _LAYOUTS), key=len)


def _unpacked(file: File) -> File:
    if not file.head.startswith(b"\x1f\x8b"):
        return file

    def unzip() -> IO[bytes]:
        stream = gzip.GzipFile(fileobj=(packed := file.open()))
        stream.myfileobj = cast(Any, packed)  # so that closing one closes both
        return cast(IO[bytes], stream)

    return replace(file, open=unzip)


def _check_size(file: File) -> None:
    size = file.size
    if size <= limits.PLACES_BYTES and not file.is_zip:
        size = rows = 0
        with file.open() as stream:  # a gzip's own figure for its size cannot be trusted
            while size <= limits.PLACES_BYTES and (chunk := stream.read(2**22)):
                size, rows = size + len(chunk), rows + max(chunk.count(b"\n"), chunk.count(b"\r"))
                if rows > limits.PLACES_ROWS:
                    size = limits.PLACES_BYTES + 1
    if size > limits.PLACES_BYTES:
        raise LimitError(
            f"one file of places may have {limits.PLACES_ROWS:,} rows and "
            f"{limits.PLACES_BYTES // 2**20} MB. Take one country's file, or split it"
        )


def _read_code_point(file: File) -> Batch:
    _check_size(file)
    codes, grid, notes = [], [], []
    for number, line in enumerate(lines(file), start=1):
        cells = line.replace('"', "").split(",", 4)
        try:
            east, north = int(cells[2]), int(cells[3])
        except (IndexError, ValueError):
            if line.strip():
                notes.append(_bad_row(file, number, "it has no easting and northing"))
            continue
        if east and north:  # those of quality 90 have no position
            code = cells[0].strip()  # older editions pad the outward half, or leave no space
            codes.append(f"{code[:-3].rstrip()} {code[-3:]}")
            grid.append((east, north))
    points = np.round(to_degrees(_BRITISH_GRID, *np.array(grid, float).reshape(-1, 2).T), 6)
    found = [
        Postcode(code, lon, lat)
        for code, lon, lat in zip(codes, *points.tolist(), strict=True)
        if math.isfinite(lon)
    ]
    return Batch(Feed("code-point"), postcodes=[*found, *centres(found)], notes=notes)


def _read_geonames(file: File) -> Batch:
    places, notes = [], list[Note]()
    for cells, lon, lat in _tabbed(file, notes, width=15, lat_at=4):
        name, others, kind, code, country, region = (cells[n] for n in (1, 3, 6, 7, 8, 10))
        is_town = kind == "P" and code not in _GONE
        if is_town or kind in _DESTINATIONS:
            places.append(
                NamedPlace(
                    *("town" if is_town else "place", name, lon, lat),
                    within=_within(region, country),
                    population=_population(cells[14]),
                    # Airports' codes are among them.
                    other_names=tuple(n for n in others.split(",") if n and not n.isupper()),
                )
            )
    return Batch(Feed("geonames"), places=places, notes=notes)


def _read_geonames_postal(file: File) -> Batch:
    notes: list[Note] = []
    rows = _tabbed(file, notes, width=11, lat_at=9)
    found = [Postcode(normal_form(cells[1]), lon, lat) for cells, lon, lat in rows]
    return Batch(Feed("geonames"), postcodes=[*found, *centres(found)], notes=notes)


def _tabbed(
    file: File, notes: list[Note], *, width: int, lat_at: int
) -> Iterator[tuple[list[str], float, float]]:
    """GeoNames quotes nothing, so a name may begin with a quotation mark."""
    _check_size(file)
    for number, line in enumerate(lines(file), start=1):
        cells = list(map(clean, line.rstrip("\r\n").split("\t")))
        lon, lat = locate(cells[lat_at + 1], cells[lat_at]) if len(cells) >= width else NOWHERE
        if lon is not None and lat is not None:
            yield cells, lon, lat
        elif line.strip():
            notes.append(_bad_row(file, number, "it has no usable position"))


def _read_table(file: File, layout: Columns) -> Batch:
    _check_size(file)
    table, label = read_table(file, layout), layout.required[0]
    of_towns = label == "town" or "population" in table.places
    places, postcodes, notes = [], [], guessed_encoding(file)
    for number, cells in table.rows:
        row = {name: clean(cells[place]) for name, place in table.places.items()}
        lon, lat = _position(row)
        if clean("".join(cells[len(table.header) :])):
            cause = 'it has more cells than the header. Put "quotes" round any comma'
            notes.append(_bad_row(file, number, cause))
        elif not row[label]:
            notes.append(_bad_row(file, number, f"it has no {label}"))
        elif lon is None or lat is None:
            cause = f"{row[label]} has no usable position. Give degrees, or the British grid"
            notes.append(_bad_row(file, number, cause))
        elif label == "postcode":
            postcodes.append(Postcode(normal_form(row[label]), lon, lat))
        else:
            larger = ("town", "county", "region", "state", "country")
            within = _within(*(row.get(name, "") for name in larger if name != label))
            people = _population(row.get("population", ""))
            places.append(
                NamedPlace("town" if of_towns else "place", row[label], lon, lat, within, people)
            )
    postcodes += centres(list(postcodes))
    return Batch(Feed("places"), places=places, postcodes=postcodes, notes=notes)


def _position(row: dict[str, str]) -> Location:
    try:
        point = parse_point(row["position"]) if "position" in row else None
    except ValueError:
        point = None
    if point:
        return point[1], point[0]
    return locate(*(row.get(name, "") for name in ("lon", "lat", "easting", "northing")))


def _within(*names: str) -> str:
    known = (_NATIONS.get(name, name) for name in names if name and not name.isdigit())
    return ", ".join(dict.fromkeys(known))


def _population(text: str) -> int:
    try:
        people = parse_number(re.sub(r"[,. '](?=\d{3}\b)", "", text)) if text else 0
    except ValueError:
        return 0
    return int(people) if 0 <= people < 2**31 else 0


def _bad_row(file: File, number: int, cause: str) -> Note:
    return Note("row of places", f"{file.path}, row {number}: {cause}", skipped=True)
