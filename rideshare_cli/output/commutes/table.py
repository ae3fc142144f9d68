"""The table of people that `match` and `rota` read, and the forecast that `anticipate` does."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Any

from ...model.documents.car_reports import PointReport
from ...model.documents.commute_reports import CommuterReport, CommutesReport, TermsReport
from ..tables import csv_text
from ..words import time_of_day
from ..workbook import Sheet
from .report import WEEKDAYS

_TERMS = tuple(TermsReport.__annotations__)
_PLACES = ("id", "origin_lat", "origin_lon", "destination_lat", "destination_lon")
_PEOPLE = (*_PLACES, "date", "days", *_TERMS, "appointments", "away")
_PEOPLE += ("confidence", "learnt_minutes", "learnt_spread_min", "note")
_FORECAST = (*_PLACES, "earliest", "announced", "probability", "note")
_ASKS_WITHIN_S = 300  # the dispatcher stops expecting a row at its announced time


def commutes_csv(report: CommutesReport) -> str:
    sheet = table(report)
    used = [h for h in sheet.headings if h not in sheet.optional or any(h in r for r in sheet.rows)]
    return csv_text(used, sheet.rows)


def table(report: CommutesReport) -> Sheet:
    if "forecast" in report:
        return Sheet("Forecast", _FORECAST, list(_forecast_rows(report)))
    days = period_days(report)
    people = report["people"]
    if len(days) == 1:
        people = [person for person in people if _travel_days(person, days)]
    rows = [_row(person, days) for person in people]
    filled = [{key: value for key, value in row.items() if value not in ("", None)} for row in rows]
    return Sheet("People", _PEOPLE, filled, optional=_PEOPLE[len(_PLACES) :])


def period_days(report: CommutesReport) -> list[date]:
    if not report["settings"]["from"]:
        return []
    first, last = (date.fromisoformat(report["settings"][end]) for end in ("from", "to"))
    return [first + timedelta(days=n) for n in range((last - first).days + 1)]


def day_runs(days: Sequence[str]) -> str:
    """Such as "Mon-Wed, Fri"."""
    runs = _runs([WEEKDAYS.index(day) for day in days])
    return ", ".join(
        f"{WEEKDAYS[run[0]]}-{WEEKDAYS[run[-1]]}"
        if len(run) > 2
        else ", ".join(WEEKDAYS[day] for day in run)
        for run in runs
    )


def date_runs(dates: Sequence[str]) -> list[str]:
    runs = _runs([date.fromisoformat(day).toordinal() for day in dates])
    ends = (dict.fromkeys(str(date.fromordinal(n)) for n in (run[0], run[-1])) for run in runs)
    return [" to ".join(each) for each in ends]


def _runs(numbers: Sequence[int]) -> list[list[int]]:
    runs = groupby(enumerate(numbers), lambda each: each[1] - each[0])
    return [[number for _, number in run] for _, run in runs]


def _travel_days(person: CommuterReport, days: Sequence[date]) -> dict[str, list[str]]:
    """Their dates, by weekday."""
    found = defaultdict(list)
    for day in days:
        if WEEKDAYS[day.weekday()] in person["days"] and str(day) not in person["away"]:
            found[WEEKDAYS[day.weekday()]].append(str(day))
    return found


def _ends(origin: PointReport, destination: PointReport) -> dict[str, float]:
    ends = origin["lat"], origin["lon"], destination["lat"], destination["lon"]
    return dict(zip(_PLACES[1:], ends, strict=True))


def _row(person: CommuterReport, days: Sequence[date]) -> dict[str, Any]:
    dates, is_one_day = _travel_days(person, days), len(days) == 1
    cells = {name: _cell(person, name, dates, is_one_day) for name in _TERMS if name in person}
    for name in [name for name in cells if name.startswith("return_") and name.endswith("_cost")]:
        if cells[name] == cells[name.removeprefix("return_")]:
            del cells[name]
    return {
        "id": person["id"],
        **_ends(person["origin"], person["destination"]),
        **({"date": str(days[0])} if is_one_day else {"days": day_runs(person["days"])}),
        **cells,
        "appointments": "; ".join(_appointments(person, dates, is_one_day)),
        "away": "; ".join(date_runs(person["away"])),
        "confidence": person["confidence"],
        "learnt_minutes": person["minutes"],
        "learnt_spread_min": person["spread_min"],
        "note": " ".join(person["notes"]),
    }


def _cell(
    person: Mapping[str, Any], name: str, dates: Mapping[str, list[str]], is_one_day: bool
) -> Any:
    """The usual value, then those of weekdays and dates. What holds every week is said once."""
    own = {each["day"]: each[name] for each in person["by_day"] if name in each}
    for weekday, days in dates.items():
        if (is_one_day or len(days) > 1) and len({own.get(day) for day in days}) == 1:
            for day in own.keys() & days:
                own[weekday] = own.pop(day)
    weekdays = list(dates) if is_one_day else person["days"]
    usual = person[name]
    if len(values := {own.get(weekday, usual) for weekday in weekdays}) == 1:
        usual, own = values.pop(), {day: own[day] for day in own if day not in WEEKDAYS}
    named = [day for day in WEEKDAYS if own.get(day, usual) != usual]
    others = [f"{day} {own[day]}" for day in (*named, *sorted(own.keys() - WEEKDAYS))]
    return "; ".join([str(usual), *others]) if others else usual


def _appointments(
    person: CommuterReport, dates: Mapping[str, list[str]], is_one_day: bool
) -> Iterator[str]:
    """Of the days on which they travel."""
    periods = defaultdict(set)
    for each in person["appointments"]:
        periods[f"{each['start']}-{each['end']}"].add(each["date"])
    dated = []
    for period, own in sorted(periods.items()):
        weekly = [w for w, days in dates.items() if own >= {*days} and (is_one_day or days[1:])]
        if weekly and len(weekly) == (1 if is_one_day else len(person["days"])):
            yield period
            continue
        yield from (f"{weekday} {period}" for weekday in WEEKDAYS if weekday in weekly)
        rest = (day for w, days in dates.items() if w not in weekly for day in days)
        dated += [f"{day} {period}" for day in rest if day in own]
    yield from sorted(dated)


def _forecast_rows(report: CommutesReport) -> Iterator[dict[str, Any]]:
    for outlook in report["forecast"]:
        moment = datetime.fromisoformat(outlook["time"])
        time_s = 3600 * moment.hour + 60 * moment.minute
        for likely in outlook["destinations"]:
            yield {
                "id": outlook["id"],
                **_ends(outlook["origin"], likely["destination"]),
                "earliest": time_of_day(time_s),
                "announced": time_of_day(time_s + _ASKS_WITHIN_S),
                "probability": likely["probability"],
                "note": likely["label"],
            }
