"""Reads the trip updates of a GTFS-Realtime file, as a protocol buffer or as its JSON."""

from contextlib import suppress
from typing import Any

from ...errors import InputError
from ...model.delays.records import Estimate, Snapshot, StopUpdate, TripUpdate
from ..files.files import File
from ..files.text import open_text
from ..files.values import parse_date, parse_time

_LAST_TIME = 2**33  # in the year 2242; a later one is in milliseconds


def is_realtime(file: File) -> bool:
    """A buffer opens with its header, which opens with the version: "1.0" or "2.0"."""
    head = file.head
    if head[:1] == b"\n" and b"\n\x03" in head[2:5]:
        return True
    return file.name.lower().endswith((".pb", ".pbf")) or _is_json(file)


def _is_json(file: File) -> bool:
    return not file.is_zip and file.head.strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] == b"{"


def read_snapshot(file: File) -> Snapshot:
    from google.protobuf import json_format, message
    from google.transit import gtfs_realtime_pb2

    feed = gtfs_realtime_pb2.FeedMessage()
    try:
        if _is_json(file):
            with open_text(file) as text:
                json_format.Parse(text.read(), feed, ignore_unknown_fields=True)
        else:
            with file.open() as stream:
                feed.ParseFromString(stream.read())
    except (message.DecodeError, json_format.ParseError, RecursionError):
        feed.Clear()
    if not feed.HasField("header"):
        raise InputError("it is not GTFS-Realtime, or is cut short. Download it again")
    updates = [
        _trip_update(entity.trip_update)
        for entity in feed.entity
        if entity.HasField("trip_update") and not entity.is_deleted
    ]
    if feed.entity and not updates:
        raise InputError("it has vehicle positions or alerts. Give the feed of trip updates")
    return Snapshot(_unix_time(feed.header.timestamp), updates)


def _trip_update(update: Any) -> TripUpdate:
    trip, day, start_s = update.trip, None, None
    with suppress(ValueError):  # without them, the trip is still found where its id is enough
        day = parse_date(trip.start_date)
    with suppress(ValueError):
        start_s = parse_time(trip.start_time)[0]
    kind = trip.ScheduleRelationship.Name(trip.schedule_relationship)
    return TripUpdate(
        trip=_text(trip.trip_id),
        stops=list(map(_stop_update, update.stop_time_update)),
        start_day=day,
        start_s=start_s,
        delay_s=update.delay if update.HasField("delay") else None,
        is_cancelled=kind in ("CANCELED", "DELETED"),
        is_added=kind in ("ADDED", "NEW", "DUPLICATED"),
    )


def _stop_update(update: Any) -> StopUpdate:
    return StopUpdate(
        stop=_text(update.stop_id),
        sequence=update.stop_sequence if update.HasField("stop_sequence") else None,
        arrival=_estimate(update.arrival),
        departure=_estimate(update.departure),
        is_skipped=update.schedule_relationship == update.SKIPPED,
        has_no_data=update.schedule_relationship == update.NO_DATA,
    )


def _estimate(event: Any) -> Estimate:
    return Estimate(_unix_time(event.time), event.delay if event.HasField("delay") else None)


def _unix_time(value: int) -> int | None:
    seconds = value // 1000 if value > _LAST_TIME else value
    return seconds if 0 < seconds <= _LAST_TIME else None


def _text(value: str | bytes) -> str:
    """The library gives bytes where a field is not UTF-8."""
    return value if isinstance(value, str) else value.decode(errors="replace")
