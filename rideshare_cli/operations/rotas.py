"""Plans a period of shared commutes, or mends one."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache

from ..carpool.payments import pay_by_shares
from ..carpool.rota.ledger import Opening, ledger
from ..carpool.rota.planning import plan_turns
from ..carpool.rota.pooling import Aims
from ..carpool.rota.saved import carried_from, history, opening_of
from ..carpool.screening import screen
from ..errors import InputError
from ..feeds.files.values import parse_share
from ..model.documents.rota_reports import ROTA_FORMAT, RotaDayReport, RotaReport
from ..model.people.cars import Car, Matching, Person
from ..model.people.commuters import Commuter
from ..model.rota_settings import RotaSettings
from ..model.travel import Travel
from ..output.rotas.duties import changes
from ..output.rotas.report import Alone, CarWriter, Register, summary
from . import Pathish, Progress, check_ranges, no_progress, parsed
from .car_inputs import CarInputs, warn_of_some
from .dates import as_date
from .rota_inputs import (
    Saved,
    car_inputs,
    check_same_rules,
    closed_days,
    commuters_in,
    dates_from,
    inherited,
    options_given,
    saved_rota,
)

_log = logging.getLogger(__name__)
_RANGES = {"hours": (0.5, 23)}


def plan_rota(
    people: Pathish,
    first: date | str | None = None,
    last: date | str | None = None,
    *,
    settings: RotaSettings | None = None,
    keep: Saved | None = None,
    carry: Saved | None = None,
    db: Pathish | None = None,
    progress: Progress = no_progress,
) -> RotaReport:
    """Plan a table of people's shared cars, there and back, from one date to another.

    `keep` is a rota to mend, or its JSON file, and `carry` is that of the period before.
    """
    settings = settings or RotaSettings()
    kept, before = saved_rota("--keep", keep), saved_rota("--carry", carry)
    check_ranges(settings := inherited(settings, kept) if kept else settings, _RANGES)
    if settings.turns not in ("most", "all"):
        raise InputError(f"--turns cannot be {settings.turns!r}. Use one of: most, all.")
    loyalty = parsed("--loyalty", settings.loyalty, parse_share)
    aims = Aims(loyalty, settings.turns == "all", settings.seed, settings.time_limit)
    period = _Period(first, last, settings, kept)
    opening = _opening(kept, before, period.first, settings)
    inputs = car_inputs(settings, db)
    everyone = commuters_in(people, inputs, period.dates, settings.hours)
    used = inputs.written(["method", "ownership", "reuse_seats"]) | {
        "given": options_given(settings)
    }
    if kept:
        check_same_rules(used, kept)
    elif not any(day not in period.closed for commuter in everyone for day in commuter.trips):
        raise InputError(
            f"Nobody travels from {period.first} to {period.last}. Check the dates, and the "
            "columns days and away. With no days, people travel from Monday to Friday."
        )
    due = {day for commuter in everyone for day in (*commuter.trips, *commuter.away)}
    dates = [day for day in period.to_plan if day in due and day not in period.closed]
    commuters = [
        commuter._replace(
            trips={day: commuter.trips[day] for day in dates if day in commuter.trips}
        )
        for commuter in everyone
    ]

    progress("Finding routes", 0, None)
    maker = _Maker(inputs, commuters, kept, period.gone)
    days = [*period.gone, *maker.days(dates, opening, before, aims, progress)]
    accounts, payments = ledger(maker.register.people, days, opening)
    for account in accounts:
        person = maker.register.people.get(account["id"])
        if person and not account["days_driving"] + account["days_riding"]:
            person["reason"] = maker.reason(account["id"])
    closed = [each for each in (kept["closed"] if kept else ()) if each["date"] < str(period.start)]
    closed += (
        {"date": str(day), "name": name}
        for day, name in period.closed.items()
        if day in due and day >= period.start
    )
    rota: RotaReport = {
        "format": ROTA_FORMAT,
        "kind": "rota",
        "first": str(period.first),
        "last": str(period.last),
        "settings": used,
        "summary": summary(len(maker.register.people), days, settings.co2),
        "closed": closed,
        "ledger": accounts,
        "payments": payments,
        "people": list(maker.register.people.values()),
        "days": days,
    }
    if kept:
        news = {day["date"]: day for day in days}
        olds = [day for day in kept["days"][len(period.gone) :] if day["date"] <= rota["last"]]
        pairs = ((old, news.get(old["date"]) or _emptied(old)) for old in olds)
        changed = [change for pair in pairs for change in changes(*pair)]
        rota["mended"] = {"first": str(period.start), "changes": changed}
    return rota


def _emptied(day: RotaDayReport) -> RotaDayReport:
    return day | {"travelling": {}, "away": [], "stranded": [], "cars": []}


class _Period:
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
        self.to_plan = dates_from(self.first, self.last)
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
        self.dates = dates_from(self.first, self.last)
        self.closed = closed_days(settings, self.dates)


def _opening(
    kept: RotaReport | None, before: RotaReport | None, first: date, settings: RotaSettings
) -> Opening:
    if before and before["last"] >= str(first):
        raise InputError(
            f"The rota to carry on from runs until {before['last']}, which is not before {first}. "
            "Start later, or mend it with --keep."
        )
    if settings.settled and not before:
        raise InputError("--settled is about the period before. Give its rota with --carry.")
    if before:
        return carried_from(before, is_settled=settings.settled)
    return opening_of(kept) if kept else Opening({}, {})


def _screened(
    travel: Travel, commuters: Sequence[Commuter]
) -> tuple[dict[Person, Alone], dict[Person, str]]:
    """Each different day's drives alone, and why some cannot be made."""
    drives, faults = dict[Person, Alone](), dict[Person, str]()
    for commuter in commuters:
        for trip in dict.fromkeys(commuter.trips.values()):
            drives[trip], reasons = screen(travel, [trip])
            faults |= {trip: reasons[trip.id]} if reasons else {}
    warn_of_some(
        f"{c.id} is left out{_on(c, trip)}. {faults[trip]}"
        for c in commuters
        for trip in c.trips.values()
        if faults and trip in faults
    )
    return drives, faults


def _on(commuter: Commuter, trip: Person) -> str:
    days = [day for day, own in commuter.trips.items() if own is trip]
    if len(days) == len(commuter.trips):
        return ""
    return f" on {days[0]}" + " and days like it" * (len(days) > 1)


class _Maker:
    """Makes the days that have not gone by."""

    def __init__(
        self,
        inputs: CarInputs,
        commuters: Sequence[Commuter],
        kept: RotaReport | None,
        gone: Sequence[RotaDayReport],
    ) -> None:
        self._inputs, self._kept, self._gone = inputs, kept, gone
        self._commuters = {commuter.id: commuter for commuter in commuters}
        self._drives, self._faults = _screened(inputs.travel, commuters)
        self.register = Register(commuters, self._drives, kept)
        self.register.include(gone)
        self._reasons = {
            p["id"]: p["reason"] for p in (kept["people"] if kept else ()) if "reason" in p
        }

    def days(
        self,
        dates: Sequence[date],
        opening: Opening,
        before: RotaReport | None,
        aims: Aims,
        progress: Progress,
    ) -> list[RotaDayReport]:
        inputs, wanted = self._inputs, set(map(str, dates))
        olds = {
            d["date"]: d for d in (self._kept["days"] if self._kept else ()) if d["date"] in wanted
        }
        unchanged = {
            when: {
                who
                for who, _ in old["travelling"].items()
                & self.register.travelling(as_date(when)).items()
            }
            for when, old in olds.items()
        }
        past = history(
            opening, self._gone, list(olds.values()), before["days"] if before else (), unchanged
        )
        able = [
            c._replace(
                trips={day: trip for day, trip in c.trips.items() if trip not in self._faults}
            )
            for c in self._commuters.values()
        ]
        rota = plan_turns(
            inputs.travel,
            able,
            self._drives,
            dates,
            past,
            inputs.rules,
            aims,
            lambda share: progress("Finding pools", int(100 * share), 100),
        )
        self._reasons |= {who: why for (_, who), why in reversed(rota.reasons.items())}
        self._reasons |= {trip.id: why for trip, why in self._faults.items()}
        writer = CarWriter(self._priced, cache(inputs.travel.street))
        told = self._told(rota.reasons)
        return [
            self.register.day(day, writer.cars(day, rota.turns[day], olds.get(str(day))), told[day])
            for day in dates
        ]

    def reason(self, who: str) -> str:
        """Of someone who never shares."""
        return self._reasons.get(who, "They travel on none of the days that were planned.")

    def _told(self, reasons: Mapping[tuple[date, str], str]) -> dict[date, dict[str, str]]:
        told: dict[date, dict[str, str]] = defaultdict(dict)
        for who, commuter in self._commuters.items():
            for day, trip in commuter.trips.items():
                if why := self._faults.get(trip) or (not trip.has_car and reasons.get((day, who))):
                    told[day][who] = why
        return told

    def _priced(self, day: date, cars: Sequence[Car]) -> Matching:
        trips = (self._commuters[stop.person].trips[day] for car in cars for stop in car.stops)
        alone = {key: drive for trip in trips for key, drive in self._drives[trip].items()}
        pay_by_shares(matching := Matching(cars=cars, alone=alone), cars, self._inputs.rules.rate)
        return matching
