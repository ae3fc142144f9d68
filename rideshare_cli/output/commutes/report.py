"""Learnt commutes as plain data. Every place has been blurred before it comes here."""

from collections.abc import Iterator
from datetime import date, datetime
from math import floor
from typing import Any, cast

from ...model.commutes import Booking, Commute, Commuter, Outlook, Rate, Terms
from ...model.documents.car_reports import PointReport
from ...model.documents.commute_reports import (
    AppointmentReport,
    CommuterReport,
    DayTermsReport,
    OutlookReport,
    RateReport,
    SeenTripReport,
)
from ...model.people.cars import Point
from ..words import some_of, time_of_day

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_HIGH, _MEDIUM = 0.75, 0.5
_DAYS_FOR_HIGH = 10


def commuter_report(commuter: Commuter) -> CommuterReport:
    commute, notes = commuter.commute, list(commuter.commute.doubts)
    if commuter.elsewhere:
        dates = some_of(list(map(str, commuter.elsewhere)), 4)
        notes.append(f"An appointment starts or ends their day away from work on {dates}.")
    back_s = commute.return_spread_s
    known = {
        "id": commuter.id,
        "origin": _point(commute.home),
        "destination": _point(commute.work),
        "days": [WEEKDAYS[weekday] for weekday in commute.weekdays],
        **_columns(commuter.terms[None]),
        "by_day": list(_by_day(commuter)),
        "minutes": round(commute.out_s / 60),
        "return_minutes": round(commute.back_s / 60),
        "spread_min": round(commute.spread_s / 60),
        "return_spread_min": back_s and round(back_s / 60),
        "confidence": round(commute.confidence, 2),
        "sureness": _sureness(commute),
        "days_expected": commute.days_expected,
        "days_kept": commute.days_kept,
        "notes": notes,
        "appointments": list(map(_appointment, commuter.bookings)),
        "away": list(map(str, commuter.away)),
        "rates": list(map(_rate, commuter.rates)),
    }
    return cast(CommuterReport, known)


def _sureness(commute: Commute) -> str:
    if commute.has_lapsed or commute.confidence <= _MEDIUM:
        return "low"
    is_high = commute.confidence >= _HIGH and commute.days_expected >= _DAYS_FOR_HIGH
    return "high" if is_high else "medium"


def trip_report(person: str, start: datetime, end: datetime) -> SeenTripReport:
    """With no place or length, from which a home could be worked out."""
    return {"person": person, "start": start.isoformat(), "end": end.isoformat()}


def outlook_report(outlook: Outlook) -> OutlookReport:
    return {
        "id": outlook.person,
        "time": outlook.moment.replace(second=0).isoformat(),
        "origin": _point(outlook.point),
        "destinations": [
            # Rounded down, so that they never add up to more than one.
            {"destination": _point(point), "label": label, "probability": floor(1000 * p) / 1000}
            for point, label, p in outlook.destinations
        ],
    }


def _point(point: Point) -> PointReport:
    return {"lat": point.lat, "lon": point.lon}


def _amount(amount: float) -> float:
    return round(float(f"{amount:.3g}"), 2)


def _columns(terms: Terms) -> dict[str, Any]:
    times = {
        name.removesuffix("_s"): time_of_day(time_s)
        for name, time_s in terms.hours._asdict().items()
        if time_s is not None
    }
    return times | {name: _amount(amount) for name, amount in terms.costs.items()}


def _by_day(commuter: Commuter) -> Iterator[DayTermsReport]:
    """What a weekday changes of the usual terms, and a date of its weekday's."""
    for day, terms in commuter.terms.items():
        if day is not None:
            usual = _columns(commuter.terms[day.weekday() if isinstance(day, date) else None])
            if own := {k: value for k, value in _columns(terms).items() if value != usual[k]}:
                name = str(day) if isinstance(day, date) else WEEKDAYS[day]
                yield cast(DayTermsReport, {"day": name, **own})


def _appointment(booking: Booking) -> AppointmentReport:
    found: AppointmentReport = {
        "date": str(booking.day),
        "start": time_of_day(booking.start_s),
        "end": time_of_day(booking.end_s),
    }
    if booking.point:
        found["place"] = _point(booking.point)
    if booking.address:
        found["address"] = booking.address
    return found


def _rate(rate: Rate) -> RateReport:
    conditions = {key: getattr(rate, key) for key in ("time_of_day", "days", "kind")}
    given = {key: value for key, value in conditions.items() if value}
    return cast(RateReport, {"cost": rate.name, **given, "amount": _amount(rate.amount)})
