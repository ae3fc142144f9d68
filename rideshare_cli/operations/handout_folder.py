"""The folder of handouts. A record in it tells what was written there from the user's own files."""

import hashlib
import logging
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec

from ..errors import InputError
from ..output.handouts.calendar import Slot
from ..output.handouts.file_names import STEM, numbered, stem_of
from ..output.words import one_line

ENDINGS = (".html", ".ics", ".txt")
_RECORD = ".handouts.json"
_MOST_RECORD_BYTES = 256 * 2**20
_OUR_MARK = b'<meta name="generator" content="rideshare handouts">'
_log = logging.getLogger(__name__)


class Issue(msgspec.Struct, frozen=True):
    """What one person was last handed."""

    stem: str
    issued: datetime
    digests: dict[str, str]  # by the file's ending
    slots: list[Slot]
    cancelled: list[Slot]


class _Record(msgspec.Struct):
    format: int
    people: dict[str, Issue]


def digests_of(contents: Mapping[str, str]) -> dict[str, str]:
    return {end: hashlib.sha256(text.encode()).hexdigest() for end, text in contents.items()}


class Folder:
    """Nothing in it changes until `commit`, so a full disk or a bad plan leaves it as it was."""

    def __init__(self, path: Path, drafts: Path) -> None:
        self.path, self._drafts = path, drafts
        self.before = _read_record(path / _RECORD)
        self._after: dict[str, Issue] = {}
        self._written: set[str] = set()
        self._present = {each.name.casefold(): each for each in path.iterdir()}
        # Also those of people who have left, as a link to their page may still be about.
        self._taken = {issue.stem.casefold() for issue in self.before.values()}
        self._stems: dict[str, Iterator[str]] = {}

    def stem(self, owner: str, name: str) -> str:
        """Once given, a name stays theirs, whoever else comes or goes."""
        if owner in self.before:
            return self.before[owner].stem
        plain = stem_of(name)
        stems = self._stems.setdefault(plain, numbered(plain))
        while (stem := next(stems)).casefold() in self._taken or self._is_the_users(stem, name):
            pass
        self._taken.add(stem.casefold())
        return stem

    def keep(self, owner: str, contents: Mapping[str, str]) -> None:
        """It is as it was, so only files that have gone are written again."""
        issue = self._after[owner] = self.before[owner]
        for ending, text in contents.items():
            if not os.path.lexists(self.path / (issue.stem + ending)):
                self._draft(issue.stem + ending, text)

    def put(self, owner: str, issue: Issue, contents: Mapping[str, str]) -> None:
        self._after[owner] = issue
        for ending, text in contents.items():
            self._draft(issue.stem + ending, text)

    def commit(self) -> list[str]:
        """Returns those who are no longer handed anything."""
        (self._drafts / _RECORD).write_bytes(msgspec.json.encode(_Record(1, self._after)))
        for owner, issue in self.before.items():
            for ending in ENDINGS:
                if owner not in self._after or issue.stem + ending in self._written:
                    _clear(self.path / (issue.stem + ending), issue.digests.get(ending))
        # The record goes first: were this cut short, the next run would write what is missing.
        for name in (_RECORD, *self._written):
            (self._drafts / name).replace(self.path / name)
        return [owner for owner in self.before if owner not in self._after]

    def _draft(self, name: str, text: str) -> None:
        (self._drafts / name).write_bytes(text.encode())
        self._written.add(name)

    def _is_the_users(self, stem: str, name: str) -> bool:
        found = [own for end in ENDINGS if (own := self._present.get((stem + end).casefold()))]
        if found and found[0].is_file() and _OUR_MARK in _head(found[0]):
            raise InputError(
                f"{found[0]} is a handout that {self.path / _RECORD} does not list, so it would "
                "go stale. Delete the old handouts, or choose another --output."
            )
        if found:
            _log.warning("%s is not a handout, so %s gets another name.", found[0], one_line(name))
        return bool(found)


@contextmanager
def handout_folder(path: Path) -> Iterator[Folder]:
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file. Give --output a folder, which need not exist yet.")
    try:
        path.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".handouts-", dir=path) as drafts:
            yield Folder(path, Path(drafts))
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Change --output.") from None


def _read_record(path: Path) -> dict[str, Issue]:
    if not os.path.lexists(path):
        return {}
    fix = "Delete it with the old handouts, or choose another --output."
    if not path.is_file() or path.stat().st_size > _MOST_RECORD_BYTES:
        raise InputError(f"{path} is not a file of at most {_MOST_RECORD_BYTES >> 20} MB. {fix}")
    try:
        record = msgspec.json.decode(path.read_bytes(), type=_Record)
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{path} is damaged ({error}). {fix}") from None
    if record.format != 1:
        raise InputError(f"{path} is from a newer rideshare. Upgrade, or choose another --output.")
    issues = record.people.values()
    is_distinct = len({issue.stem.casefold() for issue in issues}) == len(issues)
    if not (is_distinct and all(STEM.fullmatch(i.stem) and i.issued.tzinfo for i in issues)):
        raise InputError(f"{path} is damaged: it lists what is not a handout. {fix}")
    return record.people


def _clear(path: Path, digest: str | None) -> None:
    """Deletes an old file; but if the user has changed it, it is theirs, and is set aside."""
    if not os.path.lexists(path):
        return
    if path.is_file() and not path.is_symlink():
        with path.open("rb") as stream:
            is_untouched = hashlib.file_digest(stream, "sha256").hexdigest() == digest
        if is_untouched:
            path.unlink()
            return
    spares = (path.with_name(name) for name in numbered(f"{path.name}.edited"))
    spare = path.rename(next(each for each in spares if not os.path.lexists(each)))
    _log.warning("%s was edited, and is now out of date. It is kept as %s.", path, spare.name)


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(4096)
