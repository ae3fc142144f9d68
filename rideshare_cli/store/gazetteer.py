"""Describes each stop once, from NaPTAN and from the timetables that call at it."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, func, or_, select

from ..model.feed import FeedStop
from . import bulk, schema
from .sources import StoredFeed

#: An id, with the feed that it belongs to; None for ATCO codes.
Scoped = tuple[int | None, str]


@dataclass(frozen=True)
class Described:
    feed_id: int | None
    stop: FeedStop
    other_names: tuple[str, ...]
    areas: tuple[Scoped, ...]
    served: bool


def scope_of(feed_id: int, feeds: Mapping[int, StoredFeed]) -> int | None:
    return None if feeds[feed_id].feed.uses_atco_codes else feed_id


def timetable_stops(connection: Connection, feeds: Mapping[int, StoredFeed]) -> list[Described]:
    """The stops of every timetable, in an order that does not depend on the order of imports."""
    ranks = {feed_id: rank for rank, feed_id in enumerate(feeds)}
    naptan_ids = _naptan_ids(feeds)
    table = schema.feed_stops
    own: dict[Scoped, list[Any]] = defaultdict(list)
    rows = bulk.select_in(connection, table.c.feed_id, feeds.keys() - naptan_ids)
    for row in sorted(rows, key=lambda row: ranks[row.feed_id]):
        own[scope_of(row.feed_id, feeds), row.code].append(row)

    codes = {rows[0].atco for rows in own.values()} - {""}
    rows = bulk.select_in(connection, table.c.atco, codes, table.c.feed_id.in_(naptan_ids))
    naptan = defaultdict(list)
    for row in sorted(rows, key=lambda row: (not row.active, ranks[row.feed_id], row.position)):
        naptan[row.atco].append(row)

    described = []
    for feed_id, code in sorted(
        own, key=lambda key: (-1 if key[0] is None else ranks[key[0]], key[1])
    ):
        records = [*naptan[own[feed_id, code][0].atco], *own[feed_id, code]]
        stop = _combined(code, records)
        areas = {
            (scope_of(r.feed_id, feeds), area) for r in records for area in json.loads(r.areas)
        }
        described.append(
            Described(
                feed_id,
                stop,
                other_names=tuple(sorted({row.name for row in records} - {"", stop.name})),
                areas=tuple(sorted(areas, key=lambda area: (area[0] is None, area[1]))),
                served=any(row.served for row in records),
            )
        )
    return described


def naptan_stops(
    connection: Connection, feeds: Mapping[int, StoredFeed], text: str, *, by_name: bool = False
) -> list[FeedStop]:
    """NaPTAN's stops with a code, or else with these words in their name, served or not."""
    columns = schema.feed_stops.c
    code = text.upper()
    wanted = or_(columns.atco == code, columns.aliases.contains(bulk.encode(code), autoescape=True))
    if by_name:
        wanted |= func.lower(columns.name).contains(text.lower(), autoescape=True)
    query = select(schema.feed_stops).where(columns.feed_id.in_(_naptan_ids(feeds)), wanted)
    found = defaultdict(list)
    for row in connection.execute(query.order_by(columns.feed_id, columns.position)):
        found[row.code].append(row)
    return [_combined(code, rows) for code, rows in sorted(found.items())]


def _naptan_ids(feeds: Mapping[int, StoredFeed]) -> list[int]:
    return [feed_id for feed_id, stored in feeds.items() if stored.feed.format == "naptan"]


def _combined(code: str, rows: list[Any]) -> FeedStop:
    """Each field from the first row that has it."""

    def first(values: Iterable[str]) -> str:
        return next(filter(None, values), "")

    lon, lat = next(((row.lon, row.lat) for row in rows if row.lon is not None), (None, None))
    aliases = {alias for row in rows for alias in (*json.loads(row.aliases), row.atco)}
    return FeedStop(
        code,
        first(row.name for row in rows) or code,
        lon,
        lat,
        indicator=first(row.indicator for row in rows),
        locality=first(row.locality for row in rows),
        aliases=tuple(sorted(aliases - {"", code})),
        atco=rows[0].atco,
        active=rows[0].active,
    )
