"""Makes a plan's web page."""

from collections.abc import Mapping

from ..errors import InputError, RideshareError
from ..feeds.files import File
from ..feeds.plans import as_plan, read_plan
from ..model.reports import PlanReport
from ..model.timetable import ServiceDay
from ..output.page import page
from ..store.address import Address
from ..store.database import reading
from ..store.days import Timetables
from . import Pathish
from .dates import as_date


def report_page(
    plan: PlanReport | Pathish, *, db: Pathish | None = None, title: str | None = None
) -> str:
    """A plan, or its JSON file, as HTML. A store adds the rest of the network."""
    name = "The plan" if isinstance(plan, Mapping) else str(plan)
    checked = as_plan(plan, name) if isinstance(plan, Mapping) else read_plan(File.given(plan))
    try:
        return page(checked, _timetable(checked, db), title)
    except (KeyError, IndexError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name} has a setting or a time that cannot be used ({error}). Plan again."
        ) from None


def _timetable(plan: PlanReport, db: Pathish | None) -> ServiceDay | None:
    try:
        with reading(Address.of(db)) as connection:
            day = Timetables(connection).day(as_date(plan["date"]), modes=plan["settings"]["modes"])
    except RideshareError:
        if db is None:
            return None
        raise
    # The store in this folder may be another study's.
    used = {(t["origin"]["id"], t["origin"]["name"]) for t in plan["travellers"]}
    known = ((stop.code, day.stations[stop.station].name) for stop in day.stops)
    return None if used.isdisjoint(known) else day
