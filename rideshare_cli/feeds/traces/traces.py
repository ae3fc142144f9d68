"""Gathers each person's fixes from GPX files and tables, in folders and zips."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...model.timetable.feed import Note
from ...model.traces import Fixes
from ..files.files import File, explained, walk
from ..files.markup import root_name
from ..files.tables import clean, has_columns
from ..files.text import guessed_encoding
from . import limits, tables
from .batches import Batch, fixes_of, thinned
from .gpx import gpx_batches
from .instants import Instants

_DATE = re.compile(r"[ _.-]*(?<!\d)(?:19|20)\d\d([_.-]?)[01]\d(?:\1[0-3]\d|(?<=[_.-]\d\d)(?!\d)).*")
_FIXES = {
    "time": "Write times as 2027-03-01T08:05:00+01:00, or record the track again with times",
    "position": "Write lat and lon in decimal degrees",
    "person": "Fill in that column, or remove it",
}


class Traces(NamedTuple):
    fixes: dict[str, Fixes]  # by person, in order of time
    points: int  # before they were thinned
    notes: list[Note]


class Found(NamedTuple):
    file: File
    owner: str  # by its name, or its folder's
    is_named: bool  # itself, rather than found in a folder or a zip


def files_in(paths: Iterable[Path], notes: list[Note]) -> Iterator[Found]:
    for path in paths:
        if str(path) == "-" or path.is_fifo():
            yield Found(File.given(path), "trace", is_named=True)
            continue
        if not path.exists():
            raise InputError(f"{path} does not exist. Check its name.")
        for folder in walk(path):
            if isinstance(folder, Note):
                if not path.is_dir():
                    raise InputError(f"{folder.where}.")
                notes.append(Note("it cannot be read, and is left out", folder.where))
                continue
            for file in folder.files:
                yield Found(file, _owner(file, path), is_named=file.path == path.as_posix())


def _owner(file: File, given: Path) -> str:
    """ann.gpx, ann-2027-03-01.gpx and ann/2027/march.gpx are all Ann's."""
    *folders, _ = PurePosixPath(file.path).relative_to(given.as_posix()).parts or ("",)
    if folders and given.stem == folders[0] and not given.is_dir():  # a zip of one folder
        del folders[0]
    names = [*folders, PurePosixPath(file.name).stem]
    around = given.resolve() if file.path != given.as_posix() else given.resolve().parent
    undated = (_DATE.sub("", clean(name)) for name in names if not re.fullmatch(r"20\d\d", name))
    return next(filter(None, undated), "") or around.name.removesuffix(".zip") or "trace"


def owner_key(name: str) -> str:
    """Under which "Sample A" owns sample-a.ics."""
    return re.sub(r"[\W_]", "", name.casefold().partition("@")[0]) or name


def read_traces(
    paths: Sequence[Path], person: str | None, tell: Callable[[int], None] = lambda points: None
) -> Traces:
    """`person` owns the files that do not say whose they are. `tell` hears of the points read."""
    pieces: dict[str, list[Fixes]] = defaultdict(list)
    notes, refusals, points = list[Note](), list[str](), 0
    for file, owner, is_named in files_in(paths, notes):
        reader = _Reader(person or owner, points, tell)
        with explained(file):
            limits.check_size(file, limits.TRACE_BYTES, "Split it")
            if is_named and not file.head:
                raise InputError("it is empty. Export it again")
            if root_name(file) == "gpx":
                reader.read(gpx_batches(file))
            elif not is_named and not _is_table(file):
                if not file.name.casefold().endswith((".ics", ".txt", ".md")):
                    notes.append(Note("it is not a trace, and is left out", file.path))
                continue
            else:
                reader.read_table(file)
        points += reader.points
        for who, own in reader.pieces.items():
            pieces[who] += own
        if not all(who.isascii() or who in (person, owner) for who in reader.pieces):
            notes += guessed_encoding(file)
        if reader.pieces:
            notes += (Note(what, file.path) for what in reader.losses())
        else:
            refusals.append(f"{file.path}: {reader.refusal()}.")
            notes.append(Note(reader.refusal(), file.path))
    if not pieces:
        raise InputError(
            "\n".join(refusals)
            or "No trace was found. Give GPX files, or tables with the columns person,time,lat,lon."
        )
    return Traces({who: thinned(np.concatenate(own)) for who, own in pieces.items()}, points, notes)


def _is_table(file: File) -> bool:
    if file.is_zip:
        tables.check_rows(file, 0)
    return has_columns(file, tables.COLUMNS)


class _Reader:
    """Of one file."""

    def __init__(self, owner: str, points_so_far: int, tell: Callable[[int], None]) -> None:
        self._owner, self._points_so_far, self._tell = owner, points_so_far, tell
        self._start()

    def _start(self) -> None:
        self.pieces: dict[str, list[Fixes]] = defaultdict(list)
        self.points = 0
        self._faults: Counter[str] = Counter()
        self._first_lines: dict[str, int] = {}

    def read_table(self, file: File) -> None:
        tables.check_rows(file, self._points_so_far)
        try:
            self.read(tables.regular_batches(file))
        except tables.IrregularError:
            self._start()
            self.read(tables.any_batches(file))

    def read(self, batches: Iterable[Batch]) -> None:
        instants = Instants()
        for batch in batches:
            self.points += len(batch.rows)
            limits.check_points(self._points_so_far + self.points)
            self._tell(self._points_so_far + self.points)
            fixes, faults = fixes_of(batch, instants)
            numbers: dict[str, int] = defaultdict(count().__next__)
            names = np.asarray([self._owner] if batch.people is None else batch.people, object)
            changes = np.flatnonzero(np.append(True, names[1:] != names[:-1]))
            owners = np.fromiter(map(numbers.__getitem__, names[changes]), np.int64)
            owners = owners.repeat(np.diff(changes, append=len(fixes)))
            people = list(map(clean, numbers))
            faults["person"] = np.array([not who for who in people])[owners]
            for fault, is_spoilt in faults.items():
                if len(spoilt := np.flatnonzero(is_spoilt & (owners >= 0))):
                    self._faults[fault] += len(spoilt)
                    self._first_lines.setdefault(fault, batch.rows[spoilt[0]])
                    owners[spoilt] = -1
            order = np.argsort(owners, kind="stable")
            edges = np.searchsorted(owners[order], np.arange(len(people) + 1))
            for who, first, end in zip(people, edges, edges[1:], strict=False):
                if first < end:
                    self.pieces[who].append(thinned(fixes.take(order[first:end])))

    def losses(self) -> Iterator[str]:
        for fault, points in self._faults.items():
            yield (
                f"{points:,} of its {self.points:,} points {'has' if points == 1 else 'have'} no "
                f"{fault} that can be read, from line {self._first_lines[fault]}, and "
                f"{'is' if points == 1 else 'are'} left out"
            )

    def refusal(self) -> str:
        if not self._faults:
            return "it has no recorded points. Export the track, with its times"
        ((fault, _),) = self._faults.most_common(1)
        return f"none of its points has a {fault} that can be read. {_FIXES[fault]}"
