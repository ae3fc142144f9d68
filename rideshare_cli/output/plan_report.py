"""Builds the plan's document, format 1. docs/plan-format.md describes it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import groupby
from math import fsum
from typing import Any

from ..model.feed import ASK_DRIVER, PHONE_AHEAD, FeedStop
from ..model.journeys import Assignment, GroupPlan, Ride, Walk
from ..model.network import Network
from ..model.reports import (
    PLAN_FORMAT,
    Company,
    GroupReport,
    LegReport,
    PlaceReport,
    PlanReport,
    Summary,
    TicketReport,
    TravellerReport,
)
from ..model.stops import Stop
from ..model.trips import PlacedTrip

_ARRANGEMENTS = {
    PHONE_AHEAD: "phone the operator to stop at",
    ASK_DRIVER: "ask the driver to stop at",
}


def plan_report(
    network: Network,
    trips: Sequence[PlacedTrip],
    groups: Sequence[GroupPlan],
    stranded: Mapping[str, str],
    settings: dict[str, Any],
    planner_calls: int,
) -> PlanReport:
    writer = _Writer(network)
    entries = {trip.id: writer.unplanned(trip, stranded.get(trip.id)) for trip in trips}
    for number, group in enumerate(groups, start=1):
        for member in group.members:
            writer.fill_in(entries[member.traveller.id], number, member, group)
    travellers = list(entries.values())
    return {
        "format": PLAN_FORMAT,
        "date": str(network.day.clock.day),
        "settings": settings,
        "summary": _summary(travellers, groups, settings["method"], planner_calls),
        "travellers": travellers,
        "groups": [_group(number, group) for number, group in enumerate(groups, start=1)],
    }


def place_report(stop: Stop | FeedStop) -> PlaceReport:
    report: PlaceReport = {"id": stop.code, "name": stop.name, "lat": stop.lat, "lon": stop.lon}
    if stop.indicator:
        report["indicator"] = stop.indicator
    return report


def _growth(new: Iterable[float | Fraction], old: Iterable[float | Fraction]) -> float:
    return round(fsum(new) / before - 1, 6) if (before := fsum(old)) else 0.0


def _summary(
    travellers: list[TravellerReport], groups: Sequence[GroupPlan], method: str, calls: int
) -> Summary:
    members = [member for group in groups for member in group.members]
    summary: Summary = {
        "travellers": len(travellers),
        "planned": len(members),
        "sharing": sum(entry["status"] == "shared" for entry in travellers),
        "cost_improvement": 0 - _growth((m.cost for m in members), (m.solo_cost for m in members)),
        "prolongation": _growth(
            (m.journey.duration_s for m in members), (m.solo.duration_s for m in members)
        ),
        "planner_calls": calls,
    }
    if method == "published":
        paper = [group.paper for group in groups if group.paper]
        summary["paper_cost_improvement"] = 0 - _growth(
            (p.round_costs[-1] for p in paper), (p.initial_cost for p in paper)
        )
        summary["paper_prolongation"] = _growth(
            (p.final_duration_s for p in paper), (p.initial_duration_s for p in paper)
        )
    else:
        summary["rerouted"] = sum(group.rerouted for group in groups)
        summary["settled"] = sum(group.settled for group in groups)
    return summary


def _group(number: int, group: GroupPlan) -> GroupReport:
    ids = [member.traveller.id for member in group.members]
    report: GroupReport = {"id": number, "travellers": ids, "iterations": group.rounds}
    if group.paper:
        report["relaxed_costs"] = [round(float(cost / 60), 6) for cost in group.paper.round_costs]
    return report


class _Writer:
    def __init__(self, network: Network) -> None:
        self._network, self._stops = network, network.day.stops
        self._time = cache(self._local_time)

    def unplanned(self, trip: PlacedTrip, reason: str | None) -> TravellerReport:
        unserved = [
            end.name for end in (trip.origin, trip.destination) if isinstance(end, FeedStop)
        ]
        entry: TravellerReport = {
            "id": trip.id,
            "group": None,
            "status": "no_journey",
            "reason": f"No imported service calls at {unserved[0]}." if unserved else reason or "",
            "origin": self._end(trip.origin),
            "destination": self._end(trip.destination),
            "earliest": self._window_time(trip.earliest_s, trip.origin),
            "latest": self._window_time(trip.latest_s, trip.destination),
            "max_delay": str(trip.max_delay),
            "time_weight": trip.time_weight,
            "duration_s": None,
            "cost": None,
            "solo": None,
            "legs": [],
        }
        if trip.party:
            entry["party"] = trip.party
        return entry

    def fill_in(
        self, entry: TravellerReport, number: int, member: Assignment, group: GroupPlan
    ) -> None:
        entry["group"] = number
        entry["status"] = "solo" if member.reason else "shared"
        entry["reason"] = member.reason
        if not member.reason:
            del entry["reason"]
        entry["duration_s"] = member.journey.duration_s
        entry["cost"] = round(member.cost, 6)
        entry["solo"] = {
            "duration_s": member.solo.duration_s,
            "cost": round(member.solo_cost, 6),
        }
        others = {m.traveller.id: set(m.journey.hops) for m in group.members if m is not member}
        legs = member.journey.legs
        for before, leg in zip((None, *legs), legs, strict=False):
            entry["legs"].append(self._leg(leg, before, others))
        if group.tickets:
            entry["tickets"] = list(self._tickets(member, group))

    def _tickets(self, member: Assignment, group: GroupPlan) -> Iterator[TicketReport]:
        own, calls = group.members.index(member), self._network.calls
        held = (ticket for ticket in group.tickets if own in ticket.party)
        for ticket in sorted(held, key=lambda ticket: member.journey.hops.index(ticket.hops[0])):
            board, alight = ticket.hops[0], ticket.hops[-1] + 1
            start, end = self._stops[calls.stop[board]], self._stops[calls.stop[alight]]
            yield {
                "kind": "group" if ticket.by_group_rule else "single",
                "party": [group.members[each].traveller.id for each in ticket.party],
                "from": place_report(start),
                "to": place_report(end),
                "departs": self._time(int(calls.departs_s[board]), start.timezone),
                "arrives": self._time(int(calls.arrives_s[alight]), end.timezone),
                "price": ticket.price,
                "share": ticket.shares[ticket.party.index(own)],
            }

    def _leg(
        self, leg: Ride | Walk, before: Ride | Walk | None, others: Mapping[str, set[int]]
    ) -> LegReport:
        start, end = self._stops[leg.from_stop], self._stops[leg.to_stop]
        report: LegReport = {
            "mode": "walk",
            "line": None,
            "trip": None,
            "from": place_report(start),
            "to": place_report(end),
            "departs": self._time(leg.departs_s, start.timezone),
            "arrives": self._time(leg.arrives_s, end.timezone),
            "with": [],
        }
        if isinstance(leg, Ride):
            calls = self._network.calls
            vehicle = self._network.day.vehicles[calls.vehicle[leg.board]]
            report["mode"], report["line"] = vehicle.line.mode, vehicle.line.name
            report["trip"], report["operator"] = vehicle.code, vehicle.line.operator
            report["headsign"] = vehicle.headsign or self._stops[vehicle.stops[-1]].name
            report["with"] = self._company(leg, others)
            if isinstance(before, Ride) and self._network.changes.stays_aboard(
                before.alight, leg.board
            ):
                report["stay_aboard"] = True
            if notes := [
                f"{words} {stop.name}"
                for call, stop in ((leg.board, start), (leg.alight, end))
                for flag, words in _ARRANGEMENTS.items()
                if calls.activity[call] & flag
            ]:
                report["notes"] = notes
        return report

    def _company(self, ride: Ride, others: Mapping[str, set[int]]) -> list[Company]:
        stretches: list[Company] = []
        for ids, run in groupby(
            ride.hops, lambda hop: [who for who in others if hop in others[who]]
        ):
            hops = list(run)
            start, end = (self._stops[self._network.calls.stop[c]] for c in (hops[0], hops[-1] + 1))
            if ids:
                stretches.append({
                    "ids": ids,
                    "from": start.code,
                    "to": end.code,
                    "from_name": start.name,
                    "to_name": end.name,
                })  # fmt: skip
        return stretches

    def _end(self, end: int | FeedStop) -> PlaceReport:
        if isinstance(end, FeedStop):
            return place_report(end)
        station, code = self._network.day.stations[end], self._network.first_stop(end).code
        return {"id": code, "name": station.name, "lat": station.lat, "lon": station.lon}

    def _window_time(self, seconds: int | None, end: int | FeedStop) -> str | None:
        return None if seconds is None else self._time(seconds, self._network.timezone(end))

    def _local_time(self, seconds: int, timezone: str) -> str:
        return self._network.day.clock.local(seconds, timezone).isoformat()
