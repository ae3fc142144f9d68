"""Finds out what happens to any kind of plan on a real day.

Each subject has a module here, with `scenario(plan, given)`.
"""

from collections.abc import Mapping
from dataclasses import asdict
from importlib import import_module
from importlib.util import find_spec
from os import PathLike, fspath
from typing import Any, get_args, get_type_hints

from ...errors import InputError
from ...feeds.delays import read_delays
from ...feeds.files.values import parse_share
from ...model.delays.fitting import distribution_s
from ...model.delays.records import DelayRecords
from ...model.documents.kinds import KINDS
from ...model.documents.simulation_reports import SimulationReport
from ...model.simulation_settings import SimulationSettings
from ...resources import all_cores
from ...simulation.answer import simulation_report
from ...simulation.runs import Outcome, Player, play, rarely_collecting
from ...simulation.scenario import Conditions, Scenario
from ...simulation.tally import Tally
from .. import Pathish, Progress, check_ranges, no_progress, parsed
from ..saved_plans import opened
from .given import Given

_RANGES = {
    "capacity": (1, 10**6),
    "road_capacity": (1, 10**6),
    "max_wait": (0, 1440),
    "grace": (0, 1440),
    "choice": (1, 20),
    "runs": (1, 10**6),
    "seed": (0, 2**63),
    "jobs": (1, 1024),
    "log_run": (1, 10**6),
}
_USUAL_ROAD_CAPACITY = 600
_USUAL_RUNS, _USUAL_WORK = (1000, 500, 200, 100, 50, 20), 200_000  # the work is trips times runs
_MOST_WORK = 200_000_000  # each arrival is kept, for the percentiles
_MOST_LOGGED = 20_000  # trips, unless a log is asked for


def simulate_plan(
    plan: Mapping[str, object] | Pathish,
    *,
    settings: SimulationSettings | None = None,
    db: Pathish | None = None,
    roads: Pathish | None = None,
    matrix: Pathish | None = None,
    progress: Progress = no_progress,
) -> SimulationReport:
    """Play a plan's day many times. `roads` or `matrix` is where a car plan's has moved to."""
    settings = settings or SimulationSettings()
    check_ranges(settings, _RANGES)
    named: Any = settings.delays
    paths = [named] if isinstance(named, str | PathLike) else list(named)
    records = read_delays(paths)
    given = Given(settings, conditions_of(settings, records), records, db, roads, matrix)
    with rarely_collecting():
        progress("Reading the plan", 0, None)
        kind, day, scenario = _scenario(plan, given)
        tally = Tally(scenario, runs := _runs(scenario, settings))
        logs = len(scenario.trips) <= _MOST_LOGGED if settings.log is None else settings.log
        player = Player(scenario, settings.seed, min(settings.log_run, runs) if logs else None)

        def finished(outcome: Outcome) -> None:
            tally.add(outcome)
            progress("Simulating", tally.done, runs)

        play(player, runs, settings.jobs or all_cores(), settings.scheduler, finished)
        used = asdict(settings) | {"delays": [fspath(path) for path in paths]}
        for name in ("jobs", "scheduler", "log"):  # the answer does not depend on them
            del used[name]
        return simulation_report(tally, kind, day, used)


def conditions_of(settings: SimulationSettings, records: DelayRecords) -> Conditions:
    if settings.wait_for not in (
        allowed := get_args(get_type_hints(SimulationSettings)["wait_for"])
    ):
        raise InputError(
            f"--wait-for cannot be {settings.wait_for!r}. Use one of: {', '.join(allowed)}."
        )
    traffic = parsed("--traffic", str(settings.traffic), parse_share)
    road_capacity = settings.road_capacity or (_USUAL_ROAD_CAPACITY if traffic else None)
    delays_s = distribution_s(records.observations).tolist() if records.is_distribution else []
    return Conditions(
        capacity=settings.capacity,
        cancelled=parsed("--cancel", str(settings.cancel), parse_share),
        no_show=parsed("--no-show", str(settings.no_show), parse_share),
        traffic=traffic,
        headway_s=3600 / road_capacity if road_capacity else 0,
        car_delays_s=tuple(delays_s) if any(delay_s > 0 for delay_s in delays_s) else (),
        max_wait_s=round(60 * settings.max_wait),
        grace_s=None if settings.grace is None else round(60 * settings.grace),
    )


def _scenario(
    plan: Mapping[str, object] | Pathish, given: Given
) -> tuple[str, str | None, Scenario]:
    """The plan itself is let go, as it may be large."""
    with opened(plan) as (kind, checked):
        if not find_spec(module := f"{__name__}.{KINDS[kind].subject}"):
            raise InputError(
                f"A result of the kind {kind!r} has no day to play. Give what `plan`, `route`, "
                "`carpool`, `event`, `fleet` or `patrol` wrote as JSON."
            )
        scenario: Scenario = import_module(module).scenario(checked, given)
    scenario.notes += _idle_options(scenario, given)
    return kind, checked.get("date") or checked.get("first"), scenario


def _idle_options(scenario: Scenario, given: Given) -> list[str]:
    """Says what was asked for and cannot touch this plan."""
    own, records, notes = scenario.conditions, given.records, []
    if not scenario.timetable:
        if records.snapshots or (records.observations and not records.is_distribution):
            notes.append(
                "These delays are a timetable's, and the plan uses none. For cars, see --traffic."
            )
        if own.capacity:
            notes.append(
                "--capacity is for buses and trains. A car has the seats that its plan gives it."
            )
        if own.cancelled and "replans" not in scenario.figures:
            notes.append("--cancel is for buses, trains and fleets. For drivers, see --no-show.")
    if not scenario.roads and own.headway_s:
        notes.append(
            "The plan has no cars, so the traffic changes nothing. For buses, see --delays."
        )
    if scenario.roads and scenario.timetable and own.car_delays_s:
        notes.append("Cars and taxis also set out late, by the same delays.")
    is_by_rail_alone = given.settings.delays and not (own.traffic or records.is_distribution)
    if scenario.roads and scenario.timetable and is_by_rail_alone:
        notes.append("Cars meet clear roads. Add --traffic 20% for them to be held up too.")
    if (
        own == Conditions(max_wait_s=own.max_wait_s, grace_s=own.grace_s)
        and not given.settings.delays
    ):
        notes.append("Nothing is set to go wrong. See --delays, --cancel, --traffic or --no-show.")
    return notes


def _runs(scenario: Scenario, settings: SimulationSettings) -> int:
    """Where nothing is left to chance, one run tells all."""
    if not scenario.is_random:
        return 1
    trips = len(scenario.trips)
    fitting = (runs for runs in _USUAL_RUNS if runs * trips * scenario.effort <= _USUAL_WORK)
    runs = settings.runs or next(fitting, _USUAL_RUNS[-1])
    if runs * trips > _MOST_WORK:
        raise InputError(
            f"{trips:,} trips can have {_MOST_WORK // trips:,} runs at most. Lower --runs."
        )
    if settings.log_run > runs:
        raise InputError(f"--log-run cannot be {settings.log_run}, as there are {runs:,} runs.")
    return runs
