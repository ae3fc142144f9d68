"""Keeps each map, grid of heights and set of docks, and the one graph that is made of them.

Arrays are kept whole, as a graph is always read whole.
"""

import io
import json
import zlib
from collections import Counter
from dataclasses import fields, replace
from typing import Any

import numpy as np
from sqlalchemy import Connection, delete, insert, select

from ..model.streets.building import build_streets, pieces_m
from ..model.streets.extract import Extract, Restriction, StreetBatch
from ..model.streets.graph import Ban, Dock, Parking, Streets
from ..model.streets.heights import HeightGrid, Survey
from ..model.timetable.feed import Note
from . import bulk, schema
from .places import add_places
from .sources import stored_feeds

_GRAPH = 0  # in place of a feed's id
_PART_BYTES = 2**24
_ROWS = {"bans": Ban, "car_parks": Parking, "restrictions": Restriction}


def add_streets(connection: Connection, feed_id: int, batch: StreetBatch) -> Counter[str]:
    """Returns how much was added, as `import` reports it."""
    sizes = Counter(addresses=sum(bool(each.number or each.name) for each in batch.addresses))
    if batch.extract:
        _save(connection, feed_id, batch.extract)
        sizes["street_m"] = round(pieces_m(batch.extract.pieces["points"]).sum())
    if batch.heights:
        _save(connection, feed_id, batch.heights)
        sizes["heights"] = int(np.isfinite(batch.heights.metres).sum())
    sizes["docks"] = len(batch.docks)
    bulk.insert(connection, schema.addresses, ((feed_id, *each) for each in batch.addresses))
    add_places(connection, feed_id, batch.towns)
    bulk.insert(connection, schema.docks, ((feed_id, *dock[1:]) for dock in batch.docks))
    return sizes


def street_feeds(connection: Connection) -> set[int]:
    """Those that the graph is made of."""
    feeds = schema.feeds.c
    return set(connection.scalars(select(feeds.id).where(feeds.format.in_(("osm", "heights")))))


def stored_extracts(connection: Connection) -> list[Extract]:
    """The latest import comes last."""
    maps = {
        key: each for key, each in stored_feeds(connection).items() if each.feed.format == "osm"
    }
    return [Extract(**_load(connection, feed_id)) for feed_id in sorted(maps)]


def rebuild_streets(connection: Connection, extracts: list[Extract]) -> list[Note]:
    table = schema.street_arrays
    connection.execute(delete(table).where(table.c.feed_id == _GRAPH))
    if not extracts:
        return []
    streets, unclear = build_streets(extracts)
    notes = [
        Note("a turn restriction makes no one turn, and is not kept", each) for each in unclear
    ]
    survey = Survey(streets)
    for feed_id, stored in stored_feeds(connection).items():
        is_grid = stored.feed.format == "heights"
        if is_grid and not survey.add(HeightGrid(**_load(connection, feed_id))):
            notes.append(Note("heights lie under none of the streets", stored.feed.folder))
    _save(connection, _GRAPH, replace(streets, heights_m=survey.heights_m()))
    return notes


def has_streets(connection: Connection) -> bool:
    feed_id = schema.street_arrays.c.feed_id
    return connection.scalar(select(feed_id).where(feed_id == _GRAPH).limit(1)) is not None


def stored_streets(connection: Connection) -> Streets | None:
    return Streets(**values) if (values := _load(connection, _GRAPH)) else None


def stored_docks(connection: Connection) -> list[Dock]:
    """Each feed is a system of its own."""
    rows = connection.execute(select(schema.docks).order_by("feed_id", "code"))
    return [Dock(str(feed_id), *rest) for feed_id, *rest in rows]


def _save(connection: Connection, feed_id: int, value: Extract | HeightGrid | Streets) -> None:
    for field in fields(value):
        if isinstance(content := getattr(value, field.name), np.ndarray):
            np.save(stream := io.BytesIO(), content, allow_pickle=False)
            packed = zlib.compress(stream.getbuffer(), 1)
        else:
            packed = zlib.compress(json.dumps(content).encode(), 1)
        for part, start in enumerate(range(0, len(packed), _PART_BYTES)):
            row = (feed_id, field.name, part, packed[start : start + _PART_BYTES])
            connection.execute(insert(schema.street_arrays).values(row))


def _load(connection: Connection, feed_id: int) -> dict[str, Any]:
    table = schema.street_arrays
    parts: dict[str, list[bytes]] = {}
    for row in connection.execute(
        select(table).filter_by(feed_id=feed_id).order_by("name", "part")
    ):
        parts.setdefault(row.name, []).append(row.content)
    values = {}
    for name, packed in parts.items():
        content = zlib.decompress(b"".join(packed))
        if content.startswith(np.lib.format.MAGIC_PREFIX):
            values[name] = np.load(io.BytesIO(content), allow_pickle=False)
        elif name in _ROWS:
            values[name] = [_ROWS[name](*row) for row in json.loads(content)]
        else:
            values[name] = json.loads(content)
    return values
