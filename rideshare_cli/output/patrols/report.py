"""Builds a patrol's document."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from ...model.documents.patrol_reports import (
    PATROL_FORMAT,
    LinkReport,
    PatrolDayReport,
    PatrolReport,
    PatrolSummary,
    StayReport,
    TeamReport,
)
from ...model.journeys import Ride, Walk
from ...model.patrols import Duty, Patrols, Riders, Rides, Stay, Terms
from ...model.timetable.network import Network
from ...model.timetable.timetable import Floats
from ..plan.report import Writer, place_report


class Drawn(NamedTuple):
    roster: int
    date: date | None
    network: Network  # that date's, or with none the planned date's
    duties: Sequence[Duty]  # by team


def patrol_report(
    network: Network,
    riders: Riders,
    terms: Terms,
    patrols: Patrols,
    days: Iterable[Drawn],
    settings: dict[str, Any],
    left_out: int,
) -> PatrolReport:
    calls, runs, stops = network.calls, dict[int, int](), dict[int, int]()
    firsts = np.searchsorted(calls.vehicle, calls.vehicle)

    def short_rides(rides: Rides) -> list[list[int]]:
        return [
            [runs.setdefault(int(calls.vehicle[board]), len(runs)), board - first, alight - first]
            for board, alight in rides
            for first in [int(firsts[board])]
        ]

    def short_stays(stays: Sequence[Stay]) -> list[list[int]]:
        return [[stops.setdefault(stop, len(stops)), *times_s] for stop, *times_s in stays]

    mix: Any = [
        {
            "chance": round(chance, 9),
            "duties": [
                {
                    "starts_s": duty.starts_s,
                    "rides": short_rides(duty.rides),
                    "checks": short_stays(duty.checks),
                    "breaks": short_stays(duty.breaks),
                }
                for duty in roster
            ],
        }
        for roster, chance in zip(patrols.rosters, patrols.chances.tolist(), strict=True)
    ]
    kinds: Any = [
        {
            "count": int(count),
            "fare": float(fare),
            "checked": round(checked, 6),
            "rides": short_rides(rides),
        }
        for rides, count, fare, checked in zip(*riders, patrols.checked.tolist(), strict=True)
    ]
    vehicles = [network.day.vehicles[number] for number in runs]
    return {
        "format": PATROL_FORMAT,
        "kind": "patrol",
        "date": str(network.day.clock.day),
        "settings": settings,
        "base": place_report(network.first_stop(terms.base)),
        "summary": _summary(riders, terms.fine, patrols, left_out),
        "days": [_day(number, drawn, terms) for number, drawn in enumerate(days, start=1)],
        "curve": [
            {"teams": teams, "revenue_share": round(share, 6), "random_share": round(at_random, 6)}
            for teams, share, at_random in patrols.curve
        ],
        "coverage": list(_coverage(network, riders, terms.fine, patrols)),
        "runs": [{"trip": vehicle.code, "starts_s": vehicle.start_s} for vehicle in vehicles],
        "stops": [place_report(network.day.stops[stop]) for stop in stops],
        "mix": mix,
        "riders": kinds,
    }


def _summary(riders: Riders, fine: float, patrols: Patrols, left_out: int) -> PatrolSummary:
    share, fares = riders.revenue_share(patrols.checked, fine), float(riders.counts @ riders.fares)
    rule = max(patrols.random_shares, key=patrols.random_shares.__getitem__)
    paying = np.average(fine * patrols.checked >= riders.fares, weights=riders.counts)
    return {
        "revenue_share": round(share, 6),
        "bound": round(max(patrols.bound, share), 6),
        "random_share": round(patrols.random_shares[rule], 6),
        "random_rule": rule,
        "riders": int(riders.counts.sum()),
        "left_out": left_out,
        "fares": round(fares, 2),
        "revenue": round(share * fares, 2),
        "paying_share": round(float(paying), 6),
        "rosters": len(patrols.rosters),
    }


def _day(number: int, drawn: Drawn, terms: Terms) -> PatrolDayReport:
    network, writer = drawn.network, Writer(drawn.network)
    stops, clock, zone = network.day.stops, network.day.clock, network.timezone(terms.base)

    def time(seconds: int, timezone: str) -> str:
        return clock.local(seconds, timezone).isoformat()

    def stays(own: Sequence[Stay]) -> list[StayReport]:
        return [
            {
                "at": place_report(stops[stop]),
                "starts": time(from_s, stops[stop].timezone),
                "ends": time(until_s, stops[stop].timezone),
            }
            for stop, from_s, until_s in own
        ]

    teams: list[TeamReport] = [
        {
            "id": f"Team {team}",
            "starts": time(duty.starts_s, zone),
            "ends": time(duty.starts_s + terms.shift_s, zone),
            "legs": list(map(writer.alone, _legs(network, duty.rides))),
            "checks": stays(duty.checks),
            "breaks": stays(duty.breaks),
        }
        for team, duty in enumerate(drawn.duties, start=1)
    ]
    day = str(drawn.date) if drawn.date else None
    return {"day": number, "date": day, "roster": drawn.roster, "teams": teams}


def _legs(network: Network, rides: Rides) -> Iterator[Ride | Walk]:
    calls, before = network.calls, None
    for board, alight in rides:
        start, end = calls.stop[[board, alight]].tolist()
        change = before and network.changes.between(before.alight, board)
        if before and change and change.walk_s and not change.aboard:
            arrives_s = before.arrives_s + change.walk_s
            yield Walk(before.to_stop, start, before.arrives_s, arrives_s, change.mode)
        times_s = int(calls.departs_s[board]), int(calls.arrives_s[alight])
        yield (before := Ride(start, end, *times_s, board, alight, bool(change and change.aboard)))


def _coverage(
    network: Network, riders: Riders, fine: float, patrols: Patrols
) -> Iterator[LinkReport]:
    """Between each two neighbouring stations, both ways together."""
    calls, paid = network.calls, np.minimum(fine * patrols.checked, riders.fares)
    ends = np.sort([calls.station[calls.hops], calls.station[calls.hops + 1]], axis=0)
    links, link_of = np.unique(ends, axis=1, return_inverse=True)

    def along(journeys: Iterable[Rides], weights: Iterable[float]) -> Floats:
        steps = np.zeros(len(calls))
        for rides, weight in zip(journeys, weights, strict=True):
            for board, alight in rides:
                steps[board] += weight
                steps[alight] -= weight
        return np.bincount(link_of.ravel(), abs(steps.cumsum()[calls.hops])).astype(float).round(6)

    ridden = (tuple(ride for duty in own for ride in duty.rides) for own in patrols.rosters)
    teams = along(ridden, patrols.chances)
    people, due, got = (
        along(riders.rides, riders.counts * each) for each in (1, riders.fares, paid)
    )
    for link in np.flatnonzero((people > 0) | (teams > 0)).tolist():
        start, end = (place_report(network.first_stop(int(each))) for each in links[:, link])
        yield {
            "from": start,
            "to": end,
            "riders": round(people[link]),
            "teams": round(float(teams[link]), 3),
            "paid": round(float(got[link] / due[link]), 4) if people[link] else 1.0,
        }
