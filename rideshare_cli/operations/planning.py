"""Plans shared journeys: the main job."""

import json
from contextlib import closing
from dataclasses import asdict
from datetime import date as Date
from itertools import chain
from typing import get_args, get_type_hints

from ..engines.native import NativeEngine
from ..errors import InputError
from ..feeds.fares import read_fares
from ..feeds.files.values import LONGEST_WALK_M, parse_delay, parse_share
from ..model.documents.reports import PlanReport
from ..model.problems import Engine
from ..model.settings import Settings
from ..model.tariff import UnpricedError
from ..model.timetable.feed import MODES
from ..output.plan.report import Writer, plan_report
from ..routing.transit.searches import Searches
from ..sharing.pipeline import share
from ..store.address import Address
from . import Pathish, Progress, check_ranges, no_progress, parsed
from .allowing import Lateness
from .dates import as_date
from .demand_day import load_day, read_wanted
from .fallbacks import Going, add_fallbacks, note_lateness
from .stranded import reasons_for

_CHOICES = ("method", "engine", "parties", "walks", "positions")
_RANGES = {
    "group_size": (1, 1000),
    "max_bearing": (0, 180),
    "min_change": (0, 1440),
    "max_walk": (0, LONGEST_WALK_M),
    "time_weight": (0, 1000),
    "change_penalty": (0, 1440),
    "max_changes": (0, 999),
    "slack": (0, 2880),
    "jobs": (1, 1024),
    "time_limit": (0.001, 10**6),
    "memory_limit": (1, 10**8),
}


def plan_journeys(
    trips: Pathish | None = None,
    *,
    db: Pathish | None = None,
    date: Date | str | None = None,
    settings: Settings | None = None,
    progress: Progress = no_progress,
) -> PlanReport:
    """Plan a table of trips, or with none the stored demand."""
    settings = settings or Settings()
    check_settings(settings)
    day = None if date is None else as_date(date)
    wanted, lateness = read_wanted(trips), Lateness(settings.delays, settings.reliability)
    fares = read_fares(settings.fares)
    # First, so that a missing planner is told at once.
    engine, planners = engine_for(settings)
    progress("Loading the timetable", 0, None)
    ground, _, network, placed, travellers, tariff = load_day(
        wanted, db, day, settings, fares, lateness=lateness
    )
    writer, searches = Writer(network, shows_solos=fares.feed), Searches(network, tariff.weight_s)
    try:
        with closing(engine):
            shared = share(
                searches, tariff, travellers, settings, engine, writer.describe, progress
            )
        progress("Finding why some go alone", 0, None)
        reasons = shared.reasons() | reasons_for(
            shared.stranded, searches, Address.of(db), settings, lateness.allowance
        )
    except UnpricedError as error:
        raise InputError(str(error)) from None
    used = {
        **{name: getattr(settings, name) for name in (*_CHOICES, "seed", *_RANGES)},
        "max_delay": str(parse_delay(settings.max_delay)),
        "min_saving": f"{100 * parse_share(settings.min_saving):g}%",
        "modes": settings.modes and list(settings.modes),
        "walks": "streets" if ground.walking.streets else "straight",
        "fares": fares.name,
        **planners,
        "currency": tariff.model.currency,
        "fare_model": json.loads(json.dumps(asdict(tariff.model))),
        **lateness.written(),
    }
    for name in ("jobs", "time_limit", "memory_limit"):  # the plan does not depend on them
        del used[name]
    plan = plan_report(writer, placed, shared.groups, reasons, used, shared.planner_calls)
    ground.walking.draw(plan)
    if settings.delays:
        progress("Finding what to take if a change is missed", 0, None)
        legs = {entry["id"]: entry["legs"] for entry in plan["travellers"]}
        note_lateness(network, chain(*legs.values()))
        everyone = (Going(each, legs[each.id]) for each in travellers)
        add_fallbacks(searches, lateness.fitted(network), everyone)
    return plan


def engine_for(settings: Settings) -> tuple[Engine, dict[str, object]]:
    """The engine, and the names of its planners."""
    if settings.engine == "native":
        return NativeEngine(), {}
    from ..engines.pddl.engine import PddlEngine  # spares a native run its imports

    engine = PddlEngine(settings)
    timetablers = [installed.planner.name for installed in engine.timetablers]
    return engine, {"router": engine.router.planner.name, "timetablers": timetablers}


def check_settings(settings: Settings) -> None:
    check_ranges(settings, _RANGES)
    for name in _CHOICES:
        if getattr(settings, name) not in (allowed := get_args(get_type_hints(Settings)[name])):
            raise InputError(
                f"There is no {name} {getattr(settings, name)!r}. Use {' or '.join(allowed)}."
            )
    parsed("--max-delay", settings.max_delay, parse_delay)
    parsed("--min-saving", settings.min_saving, parse_share)
    if unknown := set(settings.modes or ()) - set(MODES):
        raise InputError(f"There is no mode {min(unknown)!r}. Choose from {', '.join(MODES)}.")
