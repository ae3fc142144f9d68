"""Learnt commutes in words, for the organiser to check with each person."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from ...model.documents.car_reports import PointReport
from ...model.documents.commute_reports import (
    CalendarReport,
    CommuterReport,
    CommutesReport,
    OutlookReport,
    RateReport,
)
from ..words import count, listing, some_of
from .report import WEEKDAYS
from .table import date_runs, day_runs

_SHOWN = 30  # people, in brief
_COSTS = {"time_cost": "travel", "delay_cost": "delay", "missed_cost": "a missed appointment"}
_LABELS = {"appointment": "an appointment", "other": "another usual place"}
_PASSED_OVER = {
    "cancelled": "cancelled",
    "free": "marked as free",
    "all_day": "all day",
    "away": "away",
}


def commute_lines(report: CommutesReport, *, brief: bool) -> Iterator[str]:
    summary, settings = report["summary"], report["settings"]
    people = "1 person" if summary["people"] == 1 else f"{summary['people']:,} people"
    yield (
        f"Learnt {count(summary['commutes'], 'commute')} of {people}, from "
        f"{count(summary['trips'], 'trip')} in {count(summary['points'], 'point')}."
    )
    if settings["blur"]:
        yield f"Homes are moved by up to {settings['blur']:,.0f} m."
    else:
        yield "Homes are exact, so keep this private."
    if "forecast" in report:
        for outlook in report["forecast"]:
            yield from ("", *_outlook(outlook))
        return
    if report["people"]:
        yield "Traces do not show who has no car. Say so in the table, in a column called car."
    for person in report["people"][: _SHOWN if brief else None]:
        yield from ("", *_commuter(person))
    if brief and len(report["people"]) > _SHOWN:
        yield from ("", f"And {len(report['people']) - _SHOWN:,} more. To see them, add --full.")
    if report["without_commute"]:
        yield from ("", "No commute")
        yield from (f"    {each['id']}: {each['reason']}" for each in report["without_commute"])
    if report["calendars"]:
        yield from ("", f"Calendars, from {settings['from']} to {settings['to']}")
        for calendar in report["calendars"]:
            yield from _calendar(calendar)


def _position(point: PointReport) -> str:
    return f"{point['lat']:.4f},{point['lon']:.4f}"


def _commuter(person: CommuterReport) -> Iterator[str]:
    places = f"from {_position(person['origin'])} to {_position(person['destination'])}"
    yield f"{person['id']}: {day_runs(person['days'])}, {places}"
    yield f"    {_way('Leaves home', person, 'preferred', '')}"
    if "return_earliest" in person:
        yield f"    {_way('Leaves work', person, 'return_earliest', 'return_')}"
    yield (
        f"    Sureness: {person['sureness']}. They went then on {person['days_kept']} of "
        f"{count(person['days_expected'], 'usual day')}."
    )
    yield from (f"    {note}" for note in person["notes"])
    if appointments := person["appointments"]:
        placed = sum("place" in each for each in appointments)
        yield f"    {count(len(appointments), 'appointment')}" + (
            f", {placed:,} with a place." if placed else "."
        )
    if person["away"]:
        yield f"    Away {some_of(date_runs(person['away']), 4)}."
    for cost, words in _COSTS.items():
        if rates := [_rate(rate) for rate in person["rates"] if rate["cost"] == cost]:
            yield f"    An hour of {words} costs {some_of(rates)}."


def _way(leaves: str, person: Mapping[str, Any], time: str, way: str) -> str:
    others = [
        f"{e['day']} {e[time]}" for e in person["by_day"] if time in e and e["day"] in WEEKDAYS
    ]
    return (
        f"{leaves} at {person[time]}{f' ({listing(others)})' if others else ''}, give or take "
        f"{max(person[f'{way}spread_min'], 1)} min, and takes {person[f'{way}minutes']} min."
    )


def _rate(rate: RateReport) -> str:
    when = ", ".join(filter(None, (rate.get("kind"), rate.get("time_of_day"), rate.get("days"))))
    return f"{rate['amount']:,.2f}" + (f" ({when})" if when else "")


def _calendar(calendar: CalendarReport) -> Iterator[str]:
    line = f"    {calendar['file']}"
    if calendar["person"] and calendar["events"]:
        passed = Counter(calendar["passed_over"])
        others = [f"{passed[why]:,} {words}" for why, words in _PASSED_OVER.items() if passed[why]]
        line += f": {count(calendar['appointments'], 'appointment')} for {calendar['person']}"
        if others:
            line += f"; also {listing(others)}."
        else:
            line += "." if calendar["appointments"] else ", as no event is in that period."
    yield line
    yield from (f"        {each[0].upper()}{each[1:]}." for each in calendar["problems"])


def _outlook(outlook: OutlookReport) -> Iterator[str]:
    yield f"{outlook['id']}, at {_position(outlook['origin'])} at {outlook['time'][11:16]}, goes to"
    for likely in outlook["destinations"]:
        label = _LABELS.get(likely["label"], likely["label"])
        yield f"    {likely['probability']:4.0%}  {label}, at {_position(likely['destination'])}"
    rest = 1 - sum(likely["probability"] for likely in outlook["destinations"])
    if rest >= 0.005:
        yield f"    {rest:4.0%}  somewhere else"
