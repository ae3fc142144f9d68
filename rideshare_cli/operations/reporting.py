"""Makes a plan's web page."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, RideshareError
from ..feeds.streets.osm import read_streets
from ..model.documents.reports import PlanReport
from ..model.streets.graph import Streets
from ..model.timetable.timetable import ServiceDay
from ..output.forms import Backdrop, forms_of
from ..store.address import Address
from ..store.database import reading
from ..store.days import Timetables
from ..store.streets import stored_streets
from . import Pathish
from .dates import as_date
from .saved_plans import opened


def report_page(
    plan: Mapping[str, object] | Pathish,
    *,
    db: Pathish | None = None,
    roads: Pathish | None = None,
    title: str | None = None,
    homes: bool = False,
) -> str:
    """A plan, or its JSON file, as HTML. Its store or its map adds the rest of the network.

    A car plan's page shows where people live only if `homes` is true.
    """
    with opened(plan) as (kind, checked):
        forms, backdrop = forms_of(kind), Backdrop(title=title, homes=homes)
        if not forms.page:
            raise InputError(f"A result of the kind {kind!r} has no page. Give a plan, or routes.")
        if forms.drawn_on == "timetable":
            backdrop = replace(backdrop, timetable=_timetable(checked, db))
        elif forms.drawn_on == "streets":
            used = checked["settings"]
            streets = _streets(roads, used.get("roads"))
            if streets is None and (used.get("map") or used.get("travel") == "store"):
                streets = _stored_streets(db)
            backdrop = replace(backdrop, streets=streets)
        return forms.page(checked, backdrop)


def _streets(given: Pathish | None, planned_on: str | None) -> Streets | None:
    if given is None and not (planned_on and Path(planned_on).is_file()):
        return None
    return read_streets(Path(given or planned_on or ""))


def _stored_streets(db: Pathish | None) -> Streets | None:
    try:
        with reading(Address.of(db)) as connection:
            return stored_streets(connection)
    except RideshareError:
        if db is None:
            return None
        raise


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
