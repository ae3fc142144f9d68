"""Names for people's files that any file system takes, and tells apart."""

import re
from collections.abc import Iterator
from itertools import count

from anyascii import anyascii

_LONGEST = 60
#: Also what a name from an earlier run must look like, so that it cannot lead out of the folder.
STEM = re.compile(r"[A-Za-z0-9][A-Za-z0-9-]{0,79}")
# Windows' devices, and the page that a web server shows to anyone who opens the folder.
_RESERVED = re.compile(r"con|prn|aux|nul|(?:com|lpt)\d|index", re.IGNORECASE)


def stem_of(name: str) -> str:
    letters = re.sub(r"['`]", "", anyascii(name))
    stem = "-".join(re.findall(r"[A-Za-z0-9]+", letters))[:_LONGEST].rstrip("-") or "person"
    return stem + "-handout" * bool(_RESERVED.fullmatch(stem))


def numbered(stem: str) -> Iterator[str]:
    yield stem
    yield from (f"{stem}-{number}" for number in count(2))
