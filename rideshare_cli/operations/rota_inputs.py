"""What a rota is made from: its dates, its people on each of them, and the rotas before it."""

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from datetime import date, timedelta
from functools import partial
from os import PathLike, fspath
from typing import Any, get_type_hints

from ..carpool.rota.saved import check_whole
from ..errors import InputError
from ..feeds.files.files import File
from ..feeds.people.commuters import read_commuters
from ..feeds.people.days import parse_periods
from ..model.car_settings import CarSettings
from ..model.documents.rota_reports import RotaDayReport, RotaReport
from ..model.people.cars import USUAL_START_S, Person
from ..model.people.commuters import Commuter
from ..model.rota_settings import RotaSettings
from ..output.words import some_of
from . import Pathish, parsed
from .car_inputs import CarInputs
from .dates import as_date
from .saved_plans import opened

Saved = Mapping[str, object] | Pathish
MOST_DAYS = 366
_log = logging.getLogger(__name__)
_TRAVEL = ("roads", "matrix", "straight_lines")
_FOR_ONE_RUN = ("today", "settled")
#: Those by which the days gone by are checked, each with its option.
_FIXED = {
    "rate": "--rate",
    "boarding": "--boarding",
    "walk_share": "--walk-share",
    "speed": "--speed",
    "travel": "travel by",
}


def saved_rota(option: str, saved: Saved | None) -> RotaReport | None:
    if saved is None:
        return None
    with opened(saved) as (kind, rota):
        if kind != "rota":
            raise InputError(f"{option} needs a rota. Make one with `rideshare carpool rota`.")
        checked: RotaReport = rota
        check_whole(checked)
        for name, value in checked["settings"]["given"].items():
            kinds = get_type_hints(RotaSettings).get(name, object)
            is_number = kinds in (float, int, float | None, int | None)
            if kinds not in (bool, object) and not isinstance(
                value, int | float if is_number else str
            ):
                raise ValueError(f"its {name} has the wrong type")
        return checked


def options_given(settings: RotaSettings) -> dict[str, Any]:
    """Those that are not the defaults, which a mended rota takes over."""
    names = (field.name for field in fields(settings) if field.name not in _FOR_ONE_RUN)
    given = {
        n: getattr(settings, n) for n in names if getattr(settings, n) != getattr(RotaSettings, n)
    }
    return {
        n: fspath(value) if isinstance(value, PathLike) else value for n, value in given.items()
    }


def inherited(settings: RotaSettings, kept: RotaReport) -> RotaSettings:
    own = options_given(settings)
    passed = {*own, *_FOR_ONE_RUN, *(_TRAVEL if own.keys() & _TRAVEL else ())}
    names = {field.name for field in fields(settings)} - passed
    return replace(settings, **{n: v for n, v in kept["settings"]["given"].items() if n in names})


def check_same_rules(used: Mapping[str, Any], kept: RotaReport) -> None:
    for name, option in _FIXED.items():
        if (old := kept["settings"].get(name)) != used[name]:
            raise InputError(
                f"The rota to keep has {option} {old}, not {used[name]}. Keep that the same, "
                "or start a new period with --carry."
            )


def car_inputs(settings: RotaSettings, db: Pathish | None) -> CarInputs:
    shared = {f.name for f in fields(CarSettings)} & {f.name for f in fields(RotaSettings)}
    chosen = {name: getattr(settings, name) for name in shared}
    cars = CarSettings(**chosen, method="detour", payments="share", reuse_seats=False)
    return CarInputs(cars, db)


class Period:
    """A mended rota keeps its days before `start`, which is --from or today."""

    def __init__(
        self,
        first: date | str | None,
        last: date | str | None,
        settings: RotaSettings,
        kept: RotaReport | None,
    ) -> None:
        first, last = first or (kept and kept["first"]), last or (kept and kept["last"])
        if not (first and last):
            raise InputError("A rota needs its first and last dates. Give --from and --to.")
        self.first = self.start = as_date(first)
        self.last, self.gone = as_date(last), list[RotaDayReport]()
        self.to_plan = _dates_from(self.first, self.last)
        today = as_date(settings.today or "today")
        if kept:
            self.start = max(self.first, today)
            self.gone = [day for day in kept["days"] if day["date"] < str(self.start)]
            self.first = min(self.start, as_date(kept["first"]))
            self.last = max([self.last, *(as_date(day["date"]) for day in self.gone)])
            self.to_plan = [day for day in self.to_plan if day >= today]
        if not self.to_plan:
            _log.warning(
                "Every day up to %s has gone by, so nothing changes. To mend the rota as it stood "
                "on some day, give that day as --today.", self.last,
            )  # fmt: skip
        self.dates = _dates_from(self.first, self.last)
        self.closed = _closed_days(settings, self.dates)


def _dates_from(first: date, last: date) -> list[date]:
    if last < first:
        raise InputError(f"--to {last} is before --from {first}. Swap them.")
    if (count := (last - first).days + 1) > MOST_DAYS:
        raise InputError(
            f"From {first} to {last} is {count:,} days, and the limit is {MOST_DAYS}. "
            "Give an earlier --to, and go on from there with --carry."
        )
    return [first + timedelta(days) for days in range(count)]


def _closed_days(settings: RotaSettings, dates: Sequence[date]) -> dict[date, str]:
    """Each with its name."""
    parse = partial(parse_periods, near=dates[len(dates) // 2])
    periods = parsed("--closed", settings.closed or "", parse)
    closed = {day: "Closed" for day in dates if any(a <= day <= b for a, b in periods)}
    if settings.holidays:
        holidays = _public_holidays(settings.holidays)
        closed |= {day: holidays[day] for day in dates if day in holidays}
    return dict(sorted(closed.items()))


def _public_holidays(place: str) -> Mapping[date, str]:
    from holidays import country_holidays

    country, part = [*re.split(r"[-_ /]+", place.strip().upper(), maxsplit=1), ""][:2]
    try:
        whole = country_holidays(country) if re.fullmatch("[A-Z]{2,3}", country) else None
    except NotImplementedError:
        whole = None
    if whole is None:
        raise InputError(
            f"--holidays {place!r} is not a country's code. Write it as GB-ENG, DE-BY or US. "
            "For dates of your own, use --closed."
        )
    parts = [f"{country}-{each}" for each in whole.subdivisions]
    if part and part not in whole.subdivisions:
        fix = f"Use {country}, or one of: {', '.join(parts)}" if parts else f"Use {country}"
        raise InputError(f"--holidays {place!r} is no part of that country. {fix}.")
    if not part and whole.country == "GB":
        _log.warning(
            "--holidays %s has only the days that all four nations share, so not Easter Monday. "
            "Use one of: %s.", country, ", ".join(parts),
        )  # fmt: skip
    holidays: Any = country_holidays(country, subdiv=part or None)
    return holidays  # type: ignore[no-any-return]


def commuters_in(
    path: Pathish, inputs: CarInputs, dates: Sequence[date], hours: float
) -> list[Commuter]:
    is_seated = inputs.settings.seats is not None
    table, attendances = read_commuters(File.given(path), inputs.usual, dates, is_seated=is_seated)
    for place, person in enumerate(table.people):
        if person.destination is None and place not in table.problems:
            fault = "the destination is empty. Write a place, or lat,lon"
            table.problems[place] = [f"{table.rows[place]}: {fault}."]
    people = inputs.located(table)
    used = sorted({place for each in attendances for place in each.trips.values()})
    if guessed := list(dict.fromkeys(people[n].id for n in used if not people[n].return_window_s)):
        _log.warning(
            "With no return times, %s will go home %g hours after their time in the morning. "
            "Add a return_earliest column, or give --hours.", some_of(guessed, 3), hours,
        )  # fmt: skip
    trips = {place: _there_and_back(people[place], round(3600 * hours)) for place in used}
    return [
        Commuter(who, away, {when: trips[place] for when, place in places.items()})
        for who, away, places in attendances
    ]


def _there_and_back(person: Person, working_s: int) -> Person:
    times_s = [t for t in (person.latest_s, person.start_s, person.earliest_s) if t is not None]
    if not times_s:
        home_s = min(filter(None, person.return_window_s or ()), default=USUAL_START_S + working_s)
        times_s = [max(home_s - working_s, 0)]
        person = replace(person, start_s=times_s[0])
    return replace(person, return_window_s=person.return_window_s or (times_s[0] + working_s, None))
