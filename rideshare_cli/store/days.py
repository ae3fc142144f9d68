"""Loads one date's timetable."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date, timedelta
from typing import Any

from sqlalchemy import Connection, Table, func, select

from ..model.clock import DAY_S, Clock
from ..model.feed import UK_TIME, Line, Timing, TransferKind
from ..model.stops import Footpath, Station, Stop
from ..model.timetable import ChangeRule, ServiceDay, Vehicle
from . import bulk, schema
from .calendars import Calendars
from .gazetteer import Scoped, scope_of
from .sources import StoredFeed, stored_feeds
from .spatial import nearby_pairs
from .stations import FOOTPATH_M


class Timetables:
    """The store's timetables, from which any day can be taken."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.feeds = stored_feeds(connection)
        self.calendars = Calendars(connection, self.feeds)
        self._stop_ids: dict[Scoped, int] = {}
        self._area_stops: dict[Scoped, list[int]] = defaultdict(list)
        self.stops: list[Stop] = []
        self.served: set[int] = set()  # on any date
        for row in connection.execute(select(schema.stops).order_by(schema.stops.c.id)):
            self._stop_ids[row.feed_id, row.code] = row.id
            for area in json.loads(row.areas):
                self._area_stops[row.feed_id, area].append(row.id)
            self.stops.append(_stop(row, self.feeds))
            if row.served:
                self.served.add(row.id)
        rows = connection.execute(select(schema.stations).order_by(schema.stations.c.id))
        self.stations = [Station(row.name, row.lon, row.lat) for row in rows]

    def day(
        self, day: date, *, max_walk_m: float = 0, modes: Collection[str] | None = None
    ) -> ServiceDay:
        """The service day, and the vehicles of other days that run during its date."""
        rows = list(self._journey_rows(day))
        zones = Counter(self.feeds[row.feed_id].feed.timezone for row, _ in rows)
        clock = Clock(day, min(zones, key=lambda zone: (-zones[zone], zone), default="UTC"))
        vehicles = [v for v in self._vehicles(rows, clock) if modes is None or v.line.mode in modes]
        distinct: dict[object, Vehicle] = {}
        for vehicle in vehicles:
            stations = tuple(self.stops[stop].station for stop in vehicle.stops)
            key = (vehicle.line.name, vehicle.start_s, vehicle.timing, stations, vehicle.activities)
            distinct.setdefault(key, vehicle)
        return ServiceDay(
            clock,
            self.stops,
            self.stations,
            list(distinct.values()),
            self._footpaths(max_walk_m),
            self._rules(day),
            duplicates=sum(not v.carried_over for v in vehicles)
            - sum(not v.carried_over for v in distinct.values()),
        )

    def _journey_rows(self, day: date) -> Iterator[tuple[Any, date]]:
        journeys = schema.vehicle_journeys.c
        first_s, last_s = self._connection.execute(
            select(func.min(journeys.start_s), func.max(journeys.end_s))
        ).one()
        for days_ago in range(min(first_s or 0, 0) // DAY_S, max(last_s or 0, 0) // DAY_S + 1):
            service_day, midnight_s = day - timedelta(days=days_ago), days_ago * DAY_S
            overlap = (journeys.end_s > midnight_s, journeys.start_s < midnight_s + DAY_S)
            running = self.calendars.running_on(service_day)
            wanted = overlap if days_ago else ()
            for row in bulk.select_in(self._connection, journeys.calendar_id, running, *wanted):
                yield row, service_day

    def _vehicles(self, rows: list[tuple[Any, date]], clock: Clock) -> list[Vehicle]:
        def used(table: Table, column: str) -> Iterator[Any]:
            ids = {getattr(row, column) for row, _ in rows}
            return bulk.select_in(self._connection, table.c.id, ids)

        lines = {
            row.id: Line(row.code, row.name, row.mode, row.operator)
            for row in used(schema.lines, "line_id")
        }
        timings = {
            row.id: Timing(tuple(json.loads(row.arrivals_s)), tuple(json.loads(row.departures_s)))
            for row in used(schema.timings, "timing_id")
        }
        patterns = {}
        for row in used(schema.patterns, "pattern_id"):
            scope = scope_of(row.feed_id, self.feeds)
            stops = tuple(self._stop_ids[scope, code] for code in json.loads(row.stops))
            patterns[row.id] = stops, tuple(json.loads(row.activities))

        vehicles = []
        for row, service_day in rows:
            feed = self.feeds[row.feed_id].feed
            place = clock.from_wall if feed.uses_wall_clock else clock.from_gtfs
            vehicles.append(
                Vehicle(
                    row.code,
                    lines[row.line_id],
                    row.headsign,
                    *patterns[row.pattern_id],
                    timings[row.timing_id],
                    place(row.start_s, feed.timezone, service_day),
                    carried_over=service_day != clock.day,
                )
            )
        return sorted(
            vehicles, key=lambda vehicle: (vehicle.start_s, vehicle.carried_over, vehicle)
        )

    def _footpaths(self, max_walk_m: float) -> list[Footpath]:
        if max_walk_m > FOOTPATH_M:
            pairs = map(Footpath._make, nearby_pairs(self._connection, max_walk_m).tolist())
            return [path for path in pairs if path.one in self.served and path.other in self.served]
        if max_walk_m <= 0:
            return []
        query = select(schema.footpaths).where(schema.footpaths.c.metres <= max_walk_m)
        return sorted(map(Footpath._make, self._connection.execute(query)))

    def _rules(self, day: date) -> list[ChangeRule]:
        # A train that set out yesterday may divide after midnight.
        dated = self.calendars.running_on(day) | self.calendars.running_on(day - timedelta(days=1))
        rules = []
        for row in self._connection.execute(select(schema.transfers)):
            if row.calendar_id is None or row.calendar_id in dated:
                ends = [
                    self._stops_of((row.feed_id, code)) for code in (row.from_stop, row.to_stop)
                ]
                rule = ChangeRule(ends[0], ends[1], TransferKind(row.kind), *row[4:-1])
                rules.append(rule)
        return sorted(
            rules, key=lambda rule: (rule[:3], rule[4:], rule.seconds is None, rule.seconds)
        )

    def _stops_of(self, key: Scoped) -> tuple[int, ...]:
        if key in self._area_stops:
            return tuple(self._area_stops[key])
        return (self._stop_ids[key],) if key in self._stop_ids else ()


def _stop(row: Any, feeds: Mapping[int, StoredFeed]) -> Stop:
    stored = feeds.get(row.feed_id)
    return Stop(
        row.code,
        row.name,
        row.station_id,
        row.lon,
        row.lat,
        row.indicator,
        row.locality,
        aliases=tuple(json.loads(row.aliases)),
        other_names=tuple(json.loads(row.other_names)),
        timezone=stored.feed.timezone if stored else UK_TIME,
        source=stored.source.name if stored else "",
    )
