"""Learns commutes from traces, calendars and examples of costs."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date, timedelta, tzinfo
from os import PathLike
from pathlib import Path
from zoneinfo import ZoneInfo

from ..errors import InputError
from ..feeds.files.files import File
from ..feeds.files.values import parse_date
from ..feeds.traces import limits
from ..feeds.traces.traces import owner_key, read_traces
from ..learning.blurring import Veil
from ..learning.clocks import Trace, on_own_clock
from ..learning.commuters import commuter_of
from ..learning.commutes import learn_commute
from ..learning.costs import CostModel
from ..learning.destinations import Forecaster
from ..learning.history import History
from ..model.commutes import Commute
from ..model.documents.commute_reports import COMMUTES_FORMAT, CalendarReport, CommutesReport
from ..model.learn_settings import LearnSettings
from ..model.timetable.feed import Note
from ..model.traces import Diary
from ..output.commutes.report import commuter_report, outlook_report, trip_report
from ..output.words import some_of
from . import Pathish, Progress, check_ranges, known_zone, no_progress, parsed, warn_of

Paths = Pathish | Sequence[Pathish]
_log = logging.getLogger(__name__)
_RANGES = {"blur": (0, 20_000), "weeks": (1, 520), "stay_radius": (10, 2000), "stay_time": (1, 180)}
_LEAST_BLUR_M = 100
_PERIOD = timedelta(weeks=6, days=-1)
_DAY = timedelta(days=1)


def learn_commutes(
    traces: Paths,
    *,
    calendars: Paths = (),
    costs: Pathish | None = None,
    starts: Paths = (),
    first: date | str | None = None,
    last: date | str | None = None,
    settings: LearnSettings | None = None,
    db: Pathish | None = None,
    progress: Progress = no_progress,
) -> CommutesReport:
    """Learn who commutes where and when. `render(report, "csv")` is the table of people.

    Calendars give appointments from `first` to `last`, and a store places their addresses. With
    `starts`, traces of trips that have begun, the table is a forecast of where those will end.
    """
    check_ranges(settings := settings or LearnSettings(), _RANGES)
    if 0 < settings.blur < _LEAST_BLUR_M:
        _log.warning("--blur %g is too little to hide a house.", settings.blur)
    period = _period(first, last)
    zone = ZoneInfo(name) if (name := known_zone(settings.timezone)) else None
    own, points = _traces(_paths(traces), settings.person, zone, progress)
    cost_models = _cost_models(costs, list(own))
    begun = _starts(_paths(starts), own, settings, zone) if starts else {}
    histories = {}
    for done, (person, trace) in enumerate(own.items()):
        progress("Finding trips", done, len(own))
        histories[person] = History(trace, settings)
    learnt = {person: learn_commute(history) for person, history in histories.items()}
    commutes = {person: each for person, each in learnt.items() if isinstance(each, Commute)}

    diaries: Mapping[str, Diary] = {}
    read: list[CalendarReport] = []
    if calendars:
        diaries, read, period = _diaries(_paths(calendars), own, begun, period, db, progress)
    days = [period[0] + n * _DAY for n in range((period[1] - period[0]).days + 1)] if period else []
    homes = [history.home.point for history in histories.values()]
    veil = Veil(settings.blur, homes, [commute.work for commute in commutes.values()])
    people = [
        commuter_of(person, commute, diaries.get(person, Diary()), days, cost_models[person], veil)
        for person, commute in commutes.items()
    ]
    trips = [
        trip_report(person, history.trace.moment(trip.starts_s), history.trace.moment(trip.ends_s))
        for person, history in histories.items()
        for trip in history.trips
        if trip.is_seen
    ]
    ends = dict(zip(("from", "to"), map(str, period) if period else (None, None), strict=True))
    report: CommutesReport = {
        "format": COMMUTES_FORMAT,
        "kind": "commutes",
        "settings": asdict(settings) | ends,
        "summary": {
            "people": len(own),
            "commutes": len(people),
            "points": points,
            "trips": len(trips),
        },
        "people": list(map(commuter_report, people)),
        "without_commute": [
            {"id": person, "reason": why} for person, why in learnt.items() if isinstance(why, str)
        ],
        "trips": trips,
        "calendars": read,
    }
    if starts:
        report["forecast"] = [
            outlook_report(
                Forecaster(histories[person], commutes.get(person), veil).outlook(
                    trace, diaries.get(person, Diary())
                )
            )
            for person, trace in begun.items()
        ]
    return report


def _paths(given: Paths) -> list[Path]:
    return [Path(given)] if isinstance(given, str | PathLike) else list(map(Path, given))


def _period(first: date | str | None, last: date | str | None) -> tuple[date, date] | None:
    if first is None:
        if last is not None:
            raise InputError("--to needs --from. Give both ends of the period.")
        return None
    start = parsed("--from", str(first)[:10] if isinstance(first, date) else first, parse_date)
    if not 1990 <= start.year <= 2100:
        raise InputError(f"--from {start} is too far off. Check its year.")
    if last is None:
        return start, start + _PERIOD
    end = parsed("--to", str(last)[:10] if isinstance(last, date) else last, parse_date)
    if not 0 <= (end - start).days < limits.PERIOD_DAYS:
        raise InputError(f"--to must be from 0 to {limits.PERIOD_DAYS - 1} days after --from.")
    return start, end


def _traces(
    paths: Sequence[Path], owner: str | None, zone: tzinfo | None, progress: Progress
) -> tuple[dict[str, Trace], int]:
    fixes, points, notes = read_traces(paths, owner, lambda n: progress("Reading points", n, None))
    warn_of(notes)
    traces = {person: on_own_clock(person, fixes.pop(person), zone) for person in sorted(fixes)}
    for guess in sorted({trace.guess for trace in traces.values()} - {""}):
        people = some_of([person for person, trace in traces.items() if trace.guess == guess], 4)
        _log.warning(
            "Times in UTC are put into %s for %s. To change it, add --timezone.", guess, people
        )
    return traces, points


def _starts(
    paths: Sequence[Path], own: Mapping[str, Trace], settings: LearnSettings, zone: tzinfo | None
) -> dict[str, Trace]:
    fixes, _, notes = read_traces(paths, settings.person)
    warn_of(notes)
    people = {owner_key(person): person for person in own}
    owners = {name: name if name in own else people.get(owner_key(name)) for name in sorted(fixes)}
    if len(own) == len(owners) == 1:
        owners = dict.fromkeys(owners, next(iter(own)))
    if unknown := [name for name, person in owners.items() if not person]:
        strangers = some_of(unknown, 4)
        if not any(owners.values()):
            raise InputError(f"--starts has {strangers}, but no trace does. Use the same names.")
        _log.warning("No trace is of %s, so they have no forecast.", strangers)
    return {
        person: on_own_clock(person, fixes[name], zone or own[person].zone)
        for name, person in owners.items()
        if person
    }


def _cost_models(path: Pathish | None, people: Sequence[str]) -> dict[str, CostModel]:
    examples = defaultdict(list)
    if path is not None:
        from ..feeds.people.cost_examples import read_examples

        rows, notes = read_examples(file := File.given(path))
        for example in rows:
            examples[example.person and owner_key(example.person)].append(example)
        known = {"", *map(owner_key, people)}
        if strangers := [own[0].person for key, own in examples.items() if key not in known]:
            notes.append(
                Note(f"no trace is of {some_of(strangers, 4)}, whose rows are not used", file.path)
            )
        warn_of(notes)
    shared = CostModel(examples[""])
    return {person: CostModel(examples[owner_key(person)], shared) for person in people}


def _diaries(
    paths: Sequence[Path],
    traces: Mapping[str, Trace],
    begun: Mapping[str, Trace],
    period: tuple[date, date] | None,
    db: Pathish | None,
    progress: Progress,
) -> tuple[Mapping[str, Diary], list[CalendarReport], tuple[date, date]]:
    """By default the weeks after the traces, or their last weeks if the calendars end too."""
    from .diaries import Calendars, place_addresses

    calendars = Calendars(paths, traces, progress)
    ends = [
        each.moment(int(each.fixes["time_s"][-1])).date() for each in (begun or traces).values()
    ]
    end = max(ends)
    periods = (
        [(min(ends), end)] if begun else [(end + _DAY, end + _DAY + _PERIOD), (end - _PERIOD, end)]
    )
    found = []
    for each in [period] if period else periods:
        diaries, reports = calendars.diaries(*each)
        found.append((diaries, reports, each))
        if any(report["appointments"] or report["passed_over"].get("away") for report in reports):
            del found[:-1]
            break
    diaries, reports, period = found[0]
    warn_of(Note(problem, each["file"]) for each in reports for problem in each["problems"])
    place_addresses(diaries.values(), db)
    return diaries, reports, period
