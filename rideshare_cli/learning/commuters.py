"""Joins someone's commute, appointments and costs into the terms of each of their days."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from ..model.commutes import Booking, Commute, Commuter, Hours, Terms
from ..model.geo import distance_m
from ..model.people.cars import Point
from ..model.timetable.clock import DAY_S
from ..model.traces import RATES, Appointment, Diary
from .blurring import Veil
from .costs import CostModel, Setting

_SPARE_S = 600  # between a trip and the appointment that it avoids
_MOST_WIDENING_S = 2 * 3600
_OFF_SITE_M = 1000
_AT_HOME_M = 300


class _Slot(NamedTuple):
    start_s: int
    end_s: int
    appointment: Appointment


def commuter_of(
    person: str, commute: Commute, diary: Diary, days: Sequence[date], costs: CostModel, veil: Veil
) -> Commuter:
    home = veil.private(commute.home)
    work = veil.private(commute.work) if commute.sleeps_there else veil.public(commute.work)
    commuter = Commuter(
        id=person,
        commute=replace(commute, home=home, work=work),
        terms={
            weekday: _terms(commute, weekday, (), costs) for weekday in (None, *commute.weekdays)
        },
        away=sorted(diary.away.intersection(days)),
        rates=list(costs.rates()),
    )

    def shown(point: Point | None) -> Point | None:
        if point and veil.blur_m and _apart_m(point, commute.home) <= _AT_HOME_M:
            return home
        if point and commute.sleeps_there and _apart_m(point, commute.work) <= _AT_HOME_M:
            return work
        return point and veil.public(point)

    for day in days:
        hours = commute.hours_on(day.weekday())
        travels = day.weekday() in commute.weekdays and day not in diary.away
        slots = list(_slots(diary, day, max(DAY_S, (hours.return_latest_s or 0) * travels)))
        # An address could be their own, or say what the appointment is.
        commuter.bookings += dict.fromkeys(
            Booking(day, start_s, end_s, shown(each.point), "" if veil.blur_m else each.address)
            for start_s, end_s, each in slots
        )
        if travels and slots:
            commuter.terms[day] = _terms(commute, day.weekday(), slots, costs)
            if any(_is_off_site(slot, hours, commute) for slot in slots):
                commuter.elsewhere.append(day)
    return commuter


def _apart_m(one: Point, other: Point) -> float:
    return float(distance_m(one.lon, one.lat, other.lon, other.lat))


def _slots(diary: Diary, day: date, until_s: int) -> Iterator[_Slot]:
    midnight = datetime.combine(day, time())
    until = midnight + timedelta(seconds=until_s)
    for each in diary.appointments:
        if each.start < until and each.end > midnight:
            start_s = int((max(each.start, midnight) - midnight).total_seconds()) // 60 * 60
            end_s = -int((midnight - min(each.end, until)).total_seconds() // 60) * 60
            yield _Slot(start_s, end_s, each)


def _is_off_site(slot: _Slot, hours: Hours, commute: Commute) -> bool:
    """Whether it would have them start or end their working day somewhere else."""
    point, leaves_s = slot.appointment.point, hours.return_earliest_s
    is_first = slot.end_s > hours.preferred_s and slot.start_s < hours.latest_s + 3 * _SPARE_S
    is_last = leaves_s is not None and slot.start_s < leaves_s < slot.end_s + 3 * _SPARE_S
    return bool(point and (is_first or is_last) and _apart_m(point, commute.work) > _OFF_SITE_M)


def _terms(
    commute: Commute, weekday: int | None, slots: Sequence[_Slot], costs: CostModel
) -> Terms:
    hours = _widened(commute.hours_on(weekday), commute, slots)
    trips = {"": (hours.preferred_s, commute.out_s)}
    if hours.return_earliest_s is not None:
        trips["return_"] = hours.return_earliest_s, commute.back_s
    amounts = {}
    for way, (leaves_s, takes_s) in trips.items():
        # A trip has one rate for what it misses, so it takes that of the nearest appointment.
        gaps_s = [max(s.start_s - leaves_s - takes_s, leaves_s - s.end_s, 0) for s in slots]
        near_s = min([*gaps_s, _MOST_WIDENING_S]) + _SPARE_S
        near = [slot for slot, gap_s in zip(slots, gaps_s, strict=True) if gap_s <= near_s]
        kinds = {kind_of(slot.appointment, costs.kinds) for slot in near} or {""}
        day = commute.weekdays[0] if weekday is None else weekday
        for name in filter(costs.known.__contains__, RATES):
            settings = (Setting.at(leaves_s, day, kind) for kind in kinds)
            amounts[way + name] = max(costs.amount(name, setting) for setting in settings)
    return Terms(hours, amounts)


def _widened(hours: Hours, commute: Commute, slots: Sequence[_Slot]) -> Hours:
    """So that they may leave early for an appointment, or stay late, if it is worth it."""
    earliest_s, leaves_s, kept_s = hours.earliest_s, hours.return_earliest_s or DAY_S * 2, 0
    for start_s, end_s, _ in slots:
        sets_out_s = start_s - commute.out_s - _SPARE_S
        if end_s > hours.preferred_s and sets_out_s >= hours.preferred_s - _MOST_WIDENING_S:
            earliest_s = min(earliest_s, max(sets_out_s // 300 * 300, 0))
        if start_s < leaves_s + commute.back_s and leaves_s < end_s <= leaves_s + _MOST_WIDENING_S:
            kept_s = max(kept_s, end_s - leaves_s)
    home_s = hours.return_latest_s and hours.return_latest_s + kept_s
    return hours._replace(earliest_s=earliest_s, return_latest_s=home_s)


def kind_of(appointment: Appointment, kinds: Collection[str]) -> str:
    """The first that it is of: by its categories, by a word of its title, or by its traits."""
    longest_first = sorted(kinds, key=lambda kind: (-len(kind), kind))
    title = appointment.title.casefold()
    named = (kind for kind in longest_first if re.search(rf"(?<!\w){re.escape(kind)}s?\b", title))
    every = (*appointment.categories, *named, *appointment.traits)
    return next((kind for kind in every if kind in kinds), "")
