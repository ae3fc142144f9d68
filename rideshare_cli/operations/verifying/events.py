"""Checks an event's plan against the store."""

from dataclasses import fields
from functools import partial

from ...checking.ends import Ends
from ...checking.event_ground import Ground as Checked
from ...checking.event_ground import Timetable, as_trips
from ...checking.events import check_event
from ...errors import InputError
from ...model.delays.allowance import Allowance
from ...model.documents.event_reports import EventReport
from ...model.documents.reports import VerifyReport
from ...model.event_settings import EventSettings
from ...model.partial_map import PartialMap
from ...model.settings import Settings
from ...store.address import Address
from ...store.database import reading
from ..dates import as_date, no_service
from ..event_days import network_settings
from ..events import terms_of
from ..networks import Extent, Ground, network_of
from ..placing import Placer
from ..planning import check_settings
from .cars import travel_used
from .given import Given
from .plan import fare_model


def verify(plan: EventReport, given: Given) -> VerifyReport:
    used = plan["settings"]
    names = {field.name for field in fields(EventSettings)} & used.keys()
    terms_of(settings := EventSettings(**{name: used[name] for name in names}))
    travel = PartialMap(travel_used(used, given), settings.speed)
    days = _timetables(plan, network_settings(settings), given) if used["timetables"] else {}
    return check_event(Checked(plan, travel, days), partial(given.progress, "Checking guests"))


def _timetables(plan: EventReport, settings: Settings, given: Given) -> dict[str, Timetable]:
    days, people = {}, plan["people"]
    walk_m = max((guest["max_walk"] for guest in people), default=0)
    check_settings(Settings(max_walk=walk_m))
    step_free = any(guest["step_free"] for guest in people)
    with reading(Address.of(given.db)) as connection:
        ground = Ground(connection, settings)
        for written, morning_s in plan["settings"]["timetables"].items():
            day = ground.day(
                date := as_date(written), settings, Extent(walk_m, morning_s, step_free)
            )
            if not day.vehicles:
                raise InputError(no_service(ground.timetables.calendars, date))
            network = Allowance.of(plan["settings"]).applied(network_of(day, settings))
            model = fare_model(plan["settings"]["fare_model"])
            tariff, ends = (
                Placer(network, connection).tariff(model, settings),
                Ends(as_trips(plan), network),
            )
            ground.open_doors(network, list(ends.doors), ends.travellers())
            days[written] = Timetable(network, tariff, ends)
    return days
