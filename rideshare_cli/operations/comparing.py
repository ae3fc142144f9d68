"""Measures event logs against one another, and orders their set-ups."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike, fspath
from statistics import fmean

from ..errors import InputError
from ..feeds.files.files import File
from ..feeds.logs import read_log
from ..model.documents.comparison_reports import (
    COMPARISON_FORMAT,
    ComparisonReport,
    DistanceReport,
    PartingReport,
    SetupReport,
    SideReport,
)
from ..model.event_log import RIDES, EventLog, LogEvent, Setup
from ..output.words import clock_time, count, some_of
from ..study.fidelity import Pair, distance_min, fidelity, paired
from ..study.setups import is_more_real, least_real_first, mean_level
from . import Pathish, Progress, no_progress

_MOST_SETUPS = 200  # with the logs'
_MOST_MISSING = 1440
_DIGITS = 6
_CAUSES = ("accepted", "cancelled", "no_show", "miss")


def compare_logs(
    logs: Sequence[Pathish] = (),
    *,
    setups: Mapping[str, Sequence[int] | str] | None = None,
    missing: float = 30,
    common: bool = False,
    progress: Progress = no_progress,
) -> ComparisonReport:
    """Measure each log against the last, and order the set-ups from least to most real.

    Each of `setups` has its live, recorded and simulated people, and may bear a log's name.
    """
    paths = [fspath(logs)] if isinstance(logs, str | PathLike) else [fspath(p) for p in logs]
    given = {name: _setup(name, levels) for name, levels in (setups or {}).items()}
    if len(paths) + len(given.keys() - paths) < 2:
        raise InputError("There is nothing to compare with. Give two logs, or two of --setup.")
    if len({*paths, *given}) > _MOST_SETUPS:
        raise InputError(f"There are over {_MOST_SETUPS} logs and set-ups. Give fewer.")
    if paths.count("-") > 1:
        raise InputError("Only one log can come from standard input. Save the other as a file.")
    if not 0 < missing <= _MOST_MISSING:
        raise InputError(f"--missing cannot be {missing:g}. Give minutes above 0, up to 1,440.")
    progress("Comparing", 0, len(paths))
    reference = read_log(File.given(paths[-1])) if paths else None
    found: dict[str, Setup] = {}
    distances, notes = [], list(reference.notes if reference else ())
    for done, path in enumerate(paths[:-1], start=1):
        assert reference
        progress("Comparing", done, len(paths))
        log = read_log(File.given(path))
        found[log.name] = log.setup
        notes += [*log.notes, *_differences_in_kind(log, reference)]
        pairs = _pairs(log, reference, 60 * missing, notes, common=common)
        distances.append(_distance(log.name, pairs))
    found |= {reference.name: reference.setup} if reference else {}
    mean = fmean(each["distance_min"] for each in distances) if distances else None
    return {
        "format": COMPARISON_FORMAT,
        "kind": "comparison",
        "settings": {"missing": missing, "common": common},
        "summary": {
            "reference": reference.name if reference else None,
            "distance_min": None if mean is None else round(mean, _DIGITS),
            "fidelity": None if mean is None else round(fidelity(mean), _DIGITS),
        },
        "notes": list(dict.fromkeys(notes)),
        "distances": distances,
        "setups": list(_ordered(found | given)),
    }


def _setup(name: str, levels: Sequence[int] | str) -> Setup:
    text = levels if isinstance(levels, str) else ",".join(map(str, levels))
    if not (match := re.fullmatch(r"\(?(\d{1,9}),(\d{1,9}),(\d{1,9})\)?", text.replace(" ", ""))):
        raise InputError(
            f"The set-up {name!r} cannot be {text!r}. Give its live, recorded and simulated "
            "people, as in --setup trial=5,20,100."
        )
    return Setup(*map(int, match.groups()))


def _differences_in_kind(log: EventLog, reference: EventLog) -> Iterator[str]:
    if log.source != reference.source or log.source == "car plan":
        yield (
            f"Of {log.name} and {reference.name}, only getting in and out of vehicles is compared, "
            "as nothing else is recorded in both."
        )
    if {log.batch, reference.batch} == {True, False}:
        batched, other = (log, reference) if log.batch else (reference, log)
        yield (
            f"The dispatcher decided only at each step in {batched.name}, but after each request "
            f"in {other.name}. See --batch."
        )


def _pairs(
    log: EventLog, reference: EventLog, missing_s: float, notes: list[str], *, common: bool
) -> list[Pair]:
    both, names = (log, reference), f"{log.name} and {reference.name}"
    sides = [each.events for each in both]
    ours, theirs = (each.people for each in both)
    if common:
        sides = [[e for e in side if e.person in ours and e.person in theirs] for side in sides]
    if not (ours and theirs):
        notes.append(f"{reference.name if ours else log.name} has nobody in it.")
    elif ours.isdisjoint(theirs):
        notes.append(f"{names} have nobody in common. People are paired by their ids.")
    elif not common and (lone := sorted(ours ^ theirs)):
        notes.append(f"Only one of {names} has {some_of(lone, 3)}. --common leaves them out.")
    if log.source != reference.source:
        sides = [[e._replace(trip="") for e in side if e.event in RIDES] for side in sides]
    pairs, days = paired(sides[0], sides[1], missing_s)
    if not pairs:
        why = (
            "nobody is in both" if common and ours.isdisjoint(theirs) else "nobody rides in either"
        )
        raise InputError(f"{names} have no events to compare, as {why}. Check the files.")
    if days:
        way = "back" if days > 0 else "on"
        notes.append(f"{log.name} is moved {way} by {count(abs(days), 'day')}, to match.")
    return pairs


def _distance(name: str, pairs: Sequence[Pair]) -> DistanceReport:
    by_person, kinds = defaultdict(list), Counter(map(_kind, pairs))
    for pair in pairs:
        by_person[pair.event.person].append(pair)
    apart = {who: minutes for who, own in by_person.items() if (minutes := distance_min(own))}
    return {
        "log": name,
        "distance_min": round(distance := distance_min(pairs), _DIGITS),
        "fidelity": round(fidelity(distance), _DIGITS),
        "events": len(pairs),
        "same": kinds["same"],
        "other_time": kinds["other_time"],
        "other_vehicle": kinds["other_vehicle"],
        "only_in_log": kinds["only_in_log"],
        "only_in_reference": kinds["only_in_reference"],
        "first_parting": _first_parting(pairs) if apart else None,
        "people": [
            {
                "id": who,
                "distance_min": round(apart[who], _DIGITS),
                "first_parting": _first_parting(by_person[who]),
            }
            for who in sorted(apart, key=lambda who: -apart[who])
        ],
    }


def _kind(pair: Pair) -> str:
    if not (pair.own and pair.reference):
        return "only_in_log" if pair.own else "only_in_reference"
    if pair.own.vehicle != pair.reference.vehicle:
        return "other_vehicle"
    return "other_time" if pair.apart_s else "same"


def _first_parting(pairs: Sequence[Pair]) -> PartingReport:
    """Within one second, a cause is named before what follows from it."""
    first = min(
        (pair for pair in pairs if pair.apart_s),
        key=lambda pair: (pair.from_s, pair.event.event not in _CAUSES),
    )
    return {
        "id": first.event.person,
        "event": first.event.event,
        "trip": first.event.trip,
        "log": _side(first.own),
        "reference": _side(first.reference),
    }


def _side(event: LogEvent | None) -> SideReport | None:
    if event is None:
        return None
    return {"time": clock_time(event.time_s), "time_s": event.time_s, "vehicle": event.vehicle}


def _ordered(setups: Mapping[str, Setup]) -> Iterator[SetupReport]:
    order = least_real_first(setups)
    for name in order:
        setup = setups[name]
        yield {
            "name": name,
            "live": setup.live,
            "recorded": setup.recorded,
            "simulated": setup.simulated,
            "mean_level": round(float(mean_level(setup)), _DIGITS),
            "more_real_than": [other for other in order if is_more_real(setup, setups[other])],
        }
