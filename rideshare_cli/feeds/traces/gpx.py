"""Reads the tracks of a GPX file as a stream, since a year of them would not fit in memory."""

import re
from collections.abc import Iterator
from itertools import islice

from ...errors import InputError
from ..files.files import File
from ..files.markup import records
from .batches import ROWS, Batch

_OFFSET = re.compile(r":.*[-+]")


def gpx_batches(file: File) -> Iterator[Batch]:
    points = _points(file)
    while some := list(islice(points, ROWS)):
        lines, times, lats, lons = zip(*some, strict=True)
        yield Batch(rows=lines, times=times, lats=lats, lons=lons)


def _points(file: File) -> Iterator[tuple[int, str, str, str]]:
    """Waypoints and routes are plans, and not where someone has been."""
    try:
        for name, point in records(file, ["trkpt", "wpt", "rtept"]):
            if name == "trkpt":
                time = ""
                for child in point.iterchildren("{*}time"):
                    time = (child.text or "").strip()
                    if time[-1:] != "Z" and not _OFFSET.search(time):
                        time += "Z"  # GPX's times are UTC
                yield point.sourceline or 0, time, point.get("lat", ""), point.get("lon", "")
    except InputError as error:
        if not (line := re.search(r"XML is broken.*(line \d+)", str(error), re.DOTALL)):
            raise
        # The parser's own words may quote the file.
        raise InputError(f"the XML is broken at {line[1]}. Export it again") from None
