"""Plans a period of shared commutes, or mends one."""

from datetime import date

from ..carpool.rota.ledger import Opening, ledger
from ..carpool.rota.pooling import Aims
from ..carpool.rota.saved import carried_from, opening_of
from ..errors import InputError
from ..feeds.files.values import parse_share
from ..model.documents.rota_reports import ROTA_FORMAT, RotaReport
from ..model.rota_settings import RotaSettings
from ..output.rotas.duties import changes
from ..output.rotas.report import summary
from . import Pathish, Progress, check_ranges, no_progress, parsed
from .rota_days import DayMaker
from .rota_inputs import (
    Period,
    Saved,
    car_inputs,
    check_same_rules,
    commuters_in,
    inherited,
    options_given,
    saved_rota,
)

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
    settings = inherited(settings, kept) if kept else settings
    aims = _aims(settings)
    period = Period(first, last, settings, kept)
    opening = _opening(kept, before, period.first, settings)
    inputs = car_inputs(settings, db)
    everyone = commuters_in(people, inputs, period.dates, settings.hours)
    used = inputs.written(["method", "ownership", "reuse_seats"])
    used["given"] = options_given(settings)
    if kept:
        check_same_rules(used, kept)
    elif not any(day not in period.closed for commuter in everyone for day in commuter.trips):
        raise InputError(
            f"Nobody travels from {period.first} to {period.last}. Check the dates, and the "
            "columns days and away. With no days, people travel from Monday to Friday."
        )
    due = {day for commuter in everyone for day in (*commuter.trips, *commuter.away)}
    dates = [day for day in period.to_plan if day in due and day not in period.closed]
    commuters = [commuter.only_on(dates) for commuter in everyone]

    progress("Finding routes", 0, None)
    maker = DayMaker(inputs, commuters, kept, period.gone)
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
        rota["mended"] = {"first": str(period.start), "changes": changes(kept, rota)}
    return rota


def _aims(settings: RotaSettings) -> Aims:
    check_ranges(settings, _RANGES)
    if settings.turns not in ("most", "all"):
        raise InputError(f"--turns cannot be {settings.turns!r}. Use one of: most, all.")
    loyalty = parsed("--loyalty", settings.loyalty, parse_share)
    return Aims(loyalty, settings.turns == "all", settings.seed, settings.time_limit)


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
