"""Writes each person's own page, calendar and message."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from datetime import date as Date
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..model.documents.handout_reports import HandoutReport, HandoutsReport, Status
from ..output.forms import forms_of
from ..output.handout import Handout
from ..output.handouts.calendar import Slot, calendar, entries
from ..output.handouts.file_names import numbered
from ..output.handouts.message import message
from ..output.handouts.page import handout_page
from ..output.words import long_date, printable
from . import Pathish, Progress, known_zone, no_progress
from .dates import as_date
from .handout_folder import Folder, Issue, digests_of, handout_folder
from .saved_plans import opened

_log = logging.getLogger(__name__)


class _Dates(NamedTuple):
    now: datetime
    assumed: Date  # for journeys that have none
    first: Date  # of the days that the plan covers
    last: Date


def write_handouts(
    plan: Mapping[str, object] | Pathish,
    output: Pathish,
    *,
    title: str | None = None,
    note: str | None = None,
    date: Date | str | None = None,
    timezone: str | None = None,
    progress: Progress = no_progress,
) -> HandoutsReport:
    """Writes a page, a calendar file and a message for each person, into the folder `output`.

    It takes any kind of plan, or its JSON file. `date` and `timezone` are for one that has none.
    The folder's earlier handouts are replaced, and its other files are left alone.
    """
    day, zone = None if date is None else as_date(date), known_zone(timezone)
    with opened(plan) as (kind, checked):
        if not (make := forms_of(kind).handouts):
            raise InputError(f"A result of the kind {kind!r} has no handouts. Give a plan.")
        handouts = [_told(each, title, note, day, zone) for each in make(checked)]
        dates = _dates(handouts, day or _own_day(checked), day)
        with handout_folder(Path(output)) as folder:
            written: list[HandoutReport] = []
            for owner, handout in zip(_owners(handouts), handouts, strict=True):
                progress("Writing handouts", len(written), len(handouts))
                written.append(_hand(folder, owner, handout, dates))
            return {"folder": str(folder.path), "handouts": written, "removed": folder.commit()}


def _told(
    handout: Handout, title: str | None, note: str | None, day: Date | None, zone: str | None
) -> Handout:
    """With what the organiser adds to the plan."""
    return replace(
        handout,
        title=title or handout.title,
        closing=[*handout.closing, *filter(None, (note or "").splitlines())],
        journeys=[replace(journey, day=journey.day or day) for journey in handout.journeys],
        timezone=handout.timezone or zone or "",
    )


def _own_day(plan: Mapping[str, object]) -> Date | None:
    return Date.fromisoformat(day) if isinstance(day := plan.get("date"), str) else None


def _dates(handouts: Sequence[Handout], day: Date | None, given: Date | None) -> _Dates:
    journeys = [journey for handout in handouts for journey in handout.journeys]
    assumed = day or Date.today() + timedelta(days=1)
    if any(journey.day is None and journey.stops for journey in journeys):
        _log.warning(
            "The plan has no date, so the calendars are for %s. Choose another day with --date.",
            long_date(assumed),
        )
    days = {journey.day or assumed for journey in journeys} or {assumed}
    if given and days != {given}:
        raise InputError(
            f"The plan has its own date, {min(days)}, and may not work on another. Leave out "
            "--date, or plan again."
        )
    return _Dates(datetime.now(UTC).replace(microsecond=0), assumed, min(days), max(days))


def _owners(handouts: Sequence[Handout]) -> Iterator[str]:
    """Their ids, made distinct, as a vehicle may have that of a passenger."""
    taken: set[str] = set()
    for handout in handouts:
        taken.add(owner := next(n for n in numbered(printable(handout.id)) if n not in taken))
        yield owner


def _hand(folder: Folder, owner: str, handout: Handout, dates: _Dates) -> HandoutReport:
    before, stem = folder.before.get(owner), folder.stem(owner, handout.id)
    if any(journey.day is None and journey.stops for journey in handout.journeys):
        guess = f"The plan has no date. Your calendar file is for {long_date(dates.assumed)}."
        handout = replace(handout, notes=[*handout.notes, guess])
    own, text = entries(handout, owner, dates.assumed), message(handout)
    slots = [entry.slot for entry in own]
    cancelled = _dropped(before, slots, dates) if before else []

    def contents(issued: datetime) -> dict[str, str]:
        diary = calendar(handout, own, cancelled, issued)
        page = handout_page(handout, diary if own or cancelled else None, f"{stem}.ics")
        return {".html": page, ".ics": diary, ".txt": text}

    status: Status
    if before and digests_of(files := contents(before.issued)) == before.digests:
        status = "same"
        folder.keep(owner, files)
    else:
        status = "changed" if before else "new"
        issued = max(dates.now, before.issued + timedelta(seconds=1)) if before else dates.now
        files = contents(issued)
        folder.put(owner, Issue(stem, issued, digests_of(files), slots, cancelled), files)
    return {
        "id": handout.id,
        "name": handout.name or handout.id,
        "email": handout.email,
        "status": status,
        "page": str(folder.path / f"{stem}.html"),
        "calendar": str(folder.path / f"{stem}.ics"),
        "text": str(folder.path / f"{stem}.txt"),
        "message": text,
        "warnings": list(handout.warnings),
        "cancelled": len(cancelled),
    }


def _dropped(before: Issue, slots: Sequence[Slot], dates: _Dates) -> list[Slot]:
    """Only on the plan's own days: Tuesday's plan does not call off Monday's journey."""
    kept = {slot.uid for slot in slots}
    earlier = (*before.cancelled, *before.slots)
    return [s for s in earlier if s.uid not in kept and dates.first <= s.day <= dates.last]
