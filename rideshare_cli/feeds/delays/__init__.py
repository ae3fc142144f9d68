"""Reads delays: a distribution, observed arrivals, or GTFS-Realtime trip updates."""

from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

from ...errors import InputError
from ...model.delays.records import DelayRecords, Mismatches
from ..files.files import File, explained
from ..files.limits import LimitError
from .observed import read_observations
from .realtime import is_realtime, read_snapshot

MOST_BYTES = 128 * 2**20  # of all the files together
MOST_FILES = 10_000


def read_delays(paths: Iterable[str | PathLike[str]]) -> DelayRecords:
    """Each is a file, or a folder of them. They are told apart by what they hold."""
    records, set_aside, files = DelayRecords(), Mismatches(), list(_files(paths))
    if len(files) > MOST_FILES or sum(file.size for file in files) > MOST_BYTES:
        raise LimitError(
            f"Delays may be {MOST_FILES:,} files and {MOST_BYTES // 2**20} MB in all. "
            "Give fewer days, or only the lines that the plan uses."
        )
    for file in files:
        with explained(file):
            if is_realtime(file):
                records.snapshots.append(read_snapshot(file))
            else:
                records.observations += read_observations(file, set_aside)
    records.set_aside = set_aside.listed()
    return records


def _files(paths: Iterable[str | PathLike[str]]) -> Iterator[File]:
    for path in paths:
        if not Path(path).is_dir():
            yield File.given(path)
            continue
        inside = [each for each in Path(path).iterdir() if each.is_file() and each.name[0] != "."]
        if not inside:
            raise InputError(f"{path} holds no files. Give a table of delays, or GTFS-Realtime.")
        yield from map(File.at, sorted(inside))
