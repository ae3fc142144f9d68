"""Exports a day's timetable."""

import logging
from datetime import date as Date

from ..errors import InputError
from ..output.gtfs import gtfs_zip
from ..output.words import count
from ..store.address import Address
from ..store.database import reading
from ..store.days import Timetables
from . import Pathish
from .dates import as_date, default_date, no_service

_log = logging.getLogger(__name__)


def export_gtfs(*, db: Pathish | None = None, date: Date | str | None = None) -> bytes:
    """One service day, as the bytes of a GTFS zip."""
    with reading(Address.of(db)) as connection:
        timetables = Timetables(connection)
        day = timetables.day(default_date(timetables.calendars) if date is None else as_date(date))
    own = [vehicle for vehicle in day.vehicles if vehicle.day == 0]
    if not own:
        raise InputError(no_service(timetables.calendars, day.clock.day))
    if unplaced := {
        stop for vehicle in own for stop in vehicle.stops if day.stops[stop].lon is None
    }:
        _log.warning(
            "No position is known for %s, such as %s, so 0,0 is written. Import their NaPTAN area "
            "to make the feed valid.",
            *(count(len(unplaced), "stop"), day.stops[min(unplaced)].code),
        )
    return gtfs_zip(day)
