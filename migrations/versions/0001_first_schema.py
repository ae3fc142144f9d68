"""The first schema."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TYPES: dict[str, Any] = {
    "key": sa.Integer, "int": sa.Integer, "big": sa.BigInteger, "float": sa.Double,
    "text": sa.Text, "bool": sa.Boolean,
}  # fmt: skip
# name:type, with ? where it may be null.
_TABLES = {
    "sources": "id:key name:text path:text fingerprint:text scope:text imported_at:text",
    "feeds": "id:key source_id:int format:text folder:text timezone:text",
    "feed_stops": "feed_id:int position:int code:text name:text lon:float? lat:float? "
    "indicator:text locality:text areas:text aliases:text atco:text active:bool served:bool",
    "stop_areas": "feed_id:int code:text name:text parent:text",
    "lines": "id:key feed_id:int code:text name:text mode:text operator:text",
    "patterns": "id:key feed_id:int stops:text activities:text",
    "timings": "id:key feed_id:int arrivals_s:text departures_s:text",
    "calendars": "id:key feed_id:int first_day:text last_day:text rules:text service:text? "
    "revision:big? has_journeys:bool",
    "revisions": "feed_id:int service:text revision:big first_day:text",
    "vehicle_journeys": "feed_id:int code:text headsign:text line_id:int pattern_id:int "
    "timing_id:int calendar_id:int start_s:int end_s:int",
    "transfers": "feed_id:int from_stop:text to_stop:text kind:text seconds:int? from_line:text "
    "to_line:text from_journey:text to_journey:text from_day:int to_day:int calendar_id:int?",
    "stations": "id:key name:text lon:float? lat:float?",
    "stops": "id:key feed_id:int? code:text name:text station_id:int lon:float? lat:float? "
    "indicator:text locality:text aliases:text other_names:text areas:text served:bool",
    "footpaths": "one_stop_id:int other_stop_id:int metres:int",
    "demand": "position:key id:text origin:text destination:text earliest_s:int? latest_s:int? "
    "day:text? max_delay:text time_weight:float? party:text place_in_file:text",
}


def _column(written: str) -> sa.Column[Any]:
    name, kind = written.split(":")
    return sa.Column(
        name,
        _TYPES[kind.rstrip("?")],
        primary_key=kind == "key",
        autoincrement=False,
        nullable=kind.endswith("?"),
    )


def upgrade() -> None:
    for name, columns in _TABLES.items():
        op.create_table(name, *map(_column, columns.split()))
    op.create_index("feed_stops_by_atco", "feed_stops", ["atco"])
    op.create_index("vehicle_journeys_by_calendar", "vehicle_journeys", ["calendar_id"])
    if op.get_bind().dialect.name == "postgresql":
        _add_geometry()


def _add_geometry() -> None:
    from geoalchemy2 import Geometry

    op.execute("CREATE EXTENSION IF NOT EXISTS postgis")
    for table in ("stops", "stations"):
        point = sa.Computed("ST_SetSRID(ST_MakePoint(lon, lat), 4326)", persisted=True)
        op.add_column(table, sa.Column("geom", Geometry("POINT", 4326, spatial_index=False), point))
        op.create_index(f"{table}_by_geom", table, ["geom"], postgresql_using="gist")
    # Distances in metres need an index on the sphere; GIS programs use the plane one.
    op.execute("CREATE INDEX stops_by_geography ON stops USING gist (geography(geom))")
