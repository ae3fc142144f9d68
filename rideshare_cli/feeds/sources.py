"""Recognises the files of a source by their content, and hands each to its reader."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ..model.streets.extract import StreetBatch
from ..model.timetable.feed import Batch, Note
from . import atco_cif, cif, gtfs, naptan, places, transxchange
from .files.files import READ_ERRORS, File, Folder, unreadable, walk
from .files.markup import root_name
from .files.tables import has_columns
from .gtfs.feed_files import NAMES as GTFS_NAMES
from .options import ReadOptions
from .people import trips
from .streets import gbfs, heights, osm

FORMATS = "TransXChange, NaPTAN, GTFS, CIF, ATCO-CIF, OpenStreetMap, heights, GBFS"
_NETEX = (
    "it is NeTEx, which is not read. Download the same timetable as GTFS, or in Britain as "
    "TransXChange: the Bus Open Data Service's NeTEx files hold only fares"
)
_DATA_SUFFIXES = (".xml", ".zip", ".txc", ".cif", ".osm", ".pbf")


class TripsTable(NamedTuple):
    file: File


Found = Batch | StreetBatch | TripsTable | Note


def read_source(
    path: Path, advance: Callable[[str], None], options: ReadOptions | None = None
) -> Iterator[Found]:
    """Whatever a file, folder or zip holds. A broken file gives a note, and the rest goes on."""
    seen: set[bytes] = set()
    for folder in walk(path):
        if isinstance(folder, Note):
            yield folder
            continue
        for what, read in _readers(folder, path, seen, options or ReadOptions()):
            advance(what.path)
            try:
                yield read()
            except READ_ERRORS as error:
                yield unreadable(what, error)


def _readers(
    folder: Folder, source: Path, seen: set[bytes], options: ReadOptions
) -> Iterator[tuple[File | Folder, Callable[[], Found]]]:
    loose = folder.files
    inside = folder.path.removeprefix(source.as_posix()).lstrip("/")
    texts = {_stem(file): file for file in loose if file.name.lower().endswith(".txt")}
    if "stop_times" in texts or len(texts.keys() & set(GTFS_NAMES)) >= 3:
        yield folder, partial(gtfs.read, inside, texts)
        loose = [file for file in loose if _stem(file) not in texts]
    if rail := [file for file in loose if cif.kind_of(file)]:
        yield folder if len(rail) > 1 else rail[0], partial(cif.read, inside, rail)
        loose = [file for file in loose if not cif.kind_of(file)]
    if docks := [file for file in loose if gbfs.recognises(file)]:
        yield (
            folder if len(docks) > 1 else docks[0],
            partial(gbfs.read, docks, inside, options.area),
        )
        loose = [file for file in loose if file not in docks]
    buses = {file.path: file for file in loose if atco_cif.recognises(file)}
    bus_reader = atco_cif.Reader(inside, list(buses.values()), options)
    for file in loose:
        if file.path in buses:
            yield file, partial(_read_once, file, seen, bus_reader.read)
        elif osm.format_of(file):
            yield file, partial(osm.read, file, inside, options.area)
        elif heights.recognises(file):
            yield file, partial(heights.read, file, inside)
        else:
            named = file.path == source.as_posix()
            yield file, partial(_read_file, file, seen, options, named=named)


def _read_once(file: File, seen: set[bytes], read: Callable[[File], Batch]) -> Batch | Note:
    if (digest := _digest(file)) in seen:
        return Note("a file is the same as another, and is read once", file.path)
    seen.add(digest)
    return read(file)


def _read_file(file: File, seen: set[bytes], options: ReadOptions, *, named: bool) -> Found:
    match root_name(file):
        case "TransXChange":
            return _read_once(file, seen, partial(transxchange.read, options=options))
        case "NaPTAN":
            return _read_once(file, seen, naptan.read_xml)
        case "PublicationDelivery":
            return Note("NeTEx", f"{file.path}: {_NETEX}", skipped=True)
    if read := places.reader_of(file):
        return read()
    if has_columns(file, naptan.COLUMNS):
        return naptan.read_csv(file)
    # In a folder, a list of sites and their addresses is no table of trips.
    if has_columns(file, trips.COLUMNS if named else replace(trips.COLUMNS, fallbacks={})):
        return TripsTable(file)
    if named or file.name.lower().endswith(_DATA_SUFFIXES):
        cause = "it is empty" if not file.head else (
            f"it is not {FORMATS}, a table with origin and destination, or one with name, "
            "latitude and longitude"
        )  # fmt: skip
        return Note("unrecognised file", f"{file.path}: {cause}", skipped=True)
    return Note("a file holds no timetable, and is passed over", file.path)


def _stem(file: File) -> str:
    return PurePosixPath(file.name).stem.lower()


def _digest(file: File) -> bytes:
    digest = hashlib.sha256()
    with file.open() as stream:
        while chunk := stream.read(2**20):
            digest.update(chunk)
    return digest.digest()


def fingerprint(path: Path) -> str:
    """Tells a moved or copied file from a new one. A folder is known by its path alone."""
    return "" if path.is_dir() else _digest(File.at(path)).hex()
