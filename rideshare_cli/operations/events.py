"""Plans an event: everyone's own way there and back."""

import json
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict, fields
from datetime import date as Date
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from ..errors import InputError
from ..events.document import Document
from ..events.keeping import same_people
from ..events.planner import plan_passages
from ..events.telling import tell
from ..events.terms import Terms
from ..feeds.files.files import File
from ..feeds.files.values import parse_delay, parse_time
from ..feeds.people.car_values import MOST_SEATS, parse_detour, parse_ride
from ..feeds.people.guests import read_guests
from ..model.documents.event_reports import EVENT_FORMAT, EventReport, OccasionReport
from ..model.event_settings import EventSettings
from ..model.partial_map import PartialMap
from ..model.people.event_times import Times
from ..model.settings import Settings
from ..model.tariff import UnpricedError
from ..model.timetable.clock import DAY_S, Clock
from ..output.plan.delays import allowed_for
from ..resources import data_folder
from ..store.address import Address
from ..store.database import reading
from . import Pathish, Progress, check_ranges, known_zone, no_progress, parsed
from .allowing import Lateness
from .car_inputs import travel_by
from .dates import as_date
from .event_days import Placed, place_guests
from .event_delays import add_delays
from .event_notes import notes_on
from .importing import import_files
from .planning import check_settings, engine_for
from .saved_plans import opened

_LONGEST_DAYS = 31
_AMOUNTS = "km_weight fare_weight time_weight max_extra fuel_cost rate co2 taxi_fare taxi_rate"
_RANGES = {
    **dict.fromkeys(_AMOUNTS.split(), (0, 100_000)),
    **dict.fromkeys(("max_wait", "slack"), (0, 480)),
    **dict.fromkeys(("margin", "boarding"), (0, 120)),
    "seats": (0, MOST_SEATS),
    "taxi_seats": (1, MOST_SEATS),
    "speed": (1, 1000),
    "last_mile": (0, 100),
}
_AS_IN_A_PLAN = (
    "max_walk", "max_changes", "min_change", "change_penalty", "modes", "group_size", "engine",
    "max_delay", "jobs",
)  # fmt: skip


def plan_event(
    guests: Pathish,
    *,
    to: str,
    date: Date | str,
    arrive_by: str,
    leave_after: str | None = None,
    name: str | None = None,
    keep: Mapping[str, object] | Pathish | None = None,
    db: Pathish | None = None,
    settings: EventSettings | None = None,
    progress: Progress = no_progress,
) -> EventReport:
    """Plan a sign-up sheet. `keep` is an earlier plan, or its JSON file, to change little."""
    settings = settings or EventSettings()
    terms, day = terms_of(settings), as_date(date)
    usual = _usual_times(day, arrive_by, leave_after)
    lateness = Lateness(settings.delays, settings.reliability)
    sheet = read_guests(File.given(guests), settings.seats)
    terms.detours.update(
        {g.max_detour: parse_detour(g.max_detour) for g in sheet.guests if g.max_detour}
    )
    with ExitStack() as stack:
        old = None
        if keep is not None:
            kind, old = stack.enter_context(opened(keep))
            if kind != "event":
                raise InputError(
                    "--keep needs an event's plan. Give what `rideshare event` wrote as JSON."
                )
        engine, planners = engine_for(Settings(engine=settings.engine))
        stack.enter_context(closing(engine))
        progress("Loading the timetable", 0, None)
        with ExitStack() as store:
            placed = place_guests(
                _store(store, db), sheet.guests, to, day, usual, settings, lateness
            )
        roads = travel_by(None, settings.speed, None if settings.straight_lines else Address.of(db))
        travel = PartialMap(roads, settings.speed)
        try:
            planned = plan_passages(placed.passages, terms, travel, engine, old, progress)
        except UnpricedError as error:
            raise InputError(str(error)) from None
        progress("Writing the plan", 0, None)
        document = Document(planned, terms, placed.fares.decimals)
        contents = document.contents(placed.guests, usual.leave_s is not None)
        if settings.delays:
            add_delays(contents.people, placed.passages, terms, lateness)
        report: EventReport = {
            "format": EVENT_FORMAT,
            "kind": "event",
            "date": str(day),
            "event": _occasion(name, placed, day, usual),
            "settings": _written(terms, placed, travel) | planners | lateness.written(),
            "summary": contents.summary,
            "columns": sheet.columns,
            "notes": [
                *placed.notes,
                *notes_on(placed, travel, contents.cars, settings.max_walk),
                *sheet.notes,
                *allowed_for(lateness.written()),
            ],
            "people": contents.people,
            "cars": contents.cars,
            "services": contents.services,
            "tickets": contents.tickets,
        }
        if old:
            tell(old, report, same_people(old, placed.guests))
    return report


def terms_of(settings: EventSettings) -> Terms:
    check_ranges(settings, _RANGES)
    check_settings(Settings(**{name: getattr(settings, name) for name in _AS_IN_A_PLAN}))
    known_zone(settings.timezone)
    return Terms(
        settings,
        max_delay=parse_delay(settings.max_delay),
        max_ride=parsed("--max-ride", settings.max_ride, parse_ride),
        detours={"": parsed("--max-detour", settings.max_detour, parse_detour)},
    )


def _store(stack: ExitStack, db: Pathish | None) -> Connection | None:
    """Cars between positions need none, but one that was named must be there."""
    with suppress(*[InputError] * (db is None)):
        return stack.enter_context(reading(Address.of(db)))
    return None


def _usual_times(day: Date, arrive_by: str, leave_after: str | None) -> Times:
    start = parsed("--arrive-by", arrive_by, partial(parse_time, bound="latest"))
    if start[1] not in (None, day):
        raise InputError(f"--arrive-by is on {start[1]}, but --date is {day}. Give one date.")
    end = None if leave_after is None else parsed("--leave-after", leave_after, parse_time)
    usual = Times.usual(day, start, end)
    if (
        usual.leave_s is not None
        and not 0 <= usual.leave_s - usual.arrive_s <= _LONGEST_DAYS * DAY_S
    ):
        fault = "before" if usual.leave_s < usual.arrive_s else f"over {_LONGEST_DAYS} days after"
        raise InputError(
            f"--leave-after {leave_after!r} is {fault} --arrive-by. Write 22:00 for the evening, "
            f'or give the date too, as in "{day} 22:00".'
        )
    return usual


def _occasion(name: str | None, placed: Placed, day: Date, usual: Times) -> OccasionReport:
    clock = Clock(day, zone := placed.timezone)

    def written(time_s: int) -> str:
        return clock.local(clock.from_wall(time_s, zone), zone).isoformat()

    return {
        "name": name or "",
        "venue": placed.venue.place,
        "timezone": zone,
        "arrive_by": written(usual.arrive_s),
        "leave_after": None if usual.leave_s is None else written(usual.leave_s),
    }


def _written(terms: Terms, placed: Placed, travel: PartialMap) -> dict[str, Any]:
    settings = terms.settings
    used = {field.name: getattr(settings, field.name) for field in fields(settings)}
    del used["jobs"]  # the plan does not depend on it
    del used["delays"], used["reliability"]  # written only if they were given
    return used | {
        "max_delay": str(terms.max_delay),
        "max_detour": str(terms.detours[""] or "none"),
        "max_ride": str(terms.max_ride or "none"),
        "rate": terms.rate,
        "modes": settings.modes and list(settings.modes),
        "travel": "store" if travel.streets else "straight-lines",
        "timetables": placed.mornings_s,
        "fares": placed.fares.name,
        "currency": placed.fares.currency,
        "fare_model": json.loads(json.dumps(asdict(placed.fares))),
    }


def sample_event(progress: Progress = no_progress) -> EventReport:
    """The packaged sheet, for a made-up party some way from the sample timetable's stations."""
    with tempfile.TemporaryDirectory(prefix="rideshare-") as folder:
        db, sample = Path(folder, "demo.db"), data_folder("sample")
        import_files(sample, db=db, progress=progress)
        return plan_event(
            sample.with_name("sample-event") / "guests.csv",
            to="53.9830,-1.9700",
            date="2030-05-18",
            arrive_by="13:00",
            leave_after="19:00",
            name="Sample party",
            db=db,
            settings=EventSettings(fares="third-off", taxis=True),
            progress=progress,
        )
