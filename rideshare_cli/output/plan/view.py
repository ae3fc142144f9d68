"""A plan on public transport, as the web page shows it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import polyline

from ...model.documents.reports import LegReport, PlanReport, TravellerReport, saves, share_saved
from ...model.timetable.timetable import ServiceDay
from ..place_names import short_names
from ..view import Bar, View, lines_of
from ..words import count, long_date, some_of
from .data import leg_points
from .delays import allowed_for, times_note
from .names import Names
from .text import far_from_their_time, fares_note, party_lines, steps, tickets, verdict, walks_note


class _Stretch(NamedTuple):
    from_s: int
    until_s: int
    start: str
    end: str
    party: tuple[str, ...]  # empty on a walk


def plan_view(plan: PlanReport, timetable: ServiceDay | None) -> View:
    day, travellers = date.fromisoformat(plan["date"]), plan["travellers"]
    currency, names = plan["settings"]["currency"], Names(plan)
    clock = _Clock(plan, names)
    view = View(
        title="Shared journeys",
        subtitle=f"{long_date(day)} · groups of up to {plan['settings']['group_size']}",
        figures=_figures(plan),
        notes=[
            fares_note(plan),
            *walks_note(plan),
            *allowed_for(plan["settings"]),
            times_note(plan["settings"]),
        ],
        saving="Fare saved",
        network=_links(timetable) if timetable else (),
        places=_places(plan, timetable),
    )
    members: dict[int, list[int]] = defaultdict(list)
    numbers: dict[int, int] = {}
    stretches = [
        [s for leg in t["legs"] for s in clock.stretches(leg, t["id"])] for t in travellers
    ]
    for index, (each, own) in enumerate(zip(travellers, stretches, strict=True)):
        if (group := each["group"]) is not None:
            members[group].append(index)
        said = [verdict(each, currency, names), *party_lines(each, currency, names)]
        said += far_from_their_time(each, plan["settings"].get("slack"))
        view.people.append({
            "id": each["id"],
            "group": None if group is None else numbers.setdefault(group, len(numbers)),
            "trip": f"{names(each['origin']['name'])} to {names(each['destination']['name'])}",
            "outcome": _outcome(each),
            "verdict": " ".join(said),
            "steps": steps(each, day, names),
            "notes": tickets(each, currency, names),
            "point": _point(each),
            "bars": list(map(_bar, own)),
            "paths": [view.shape(_shape(leg)) for leg in each["legs"]],
        })  # fmt: skip
    for group, own_members in members.items():
        events = _events({travellers[m]["id"]: stretches[m] for m in own_members})
        view.groups.append({"name": f"Group {group}", "members": own_members, "events": events})
    return view


def _figures(plan: PlanReport) -> list[tuple[str, str]]:
    summary = plan["summary"]
    saved, longer = summary["cost_improvement"], summary["prolongation"]
    figures = [
        (f"{summary['sharing']:,}", f"of {count(summary['travellers'], 'traveller')} share"),
        (f"{abs(saved):.1%}", f"{'higher' if saved < 0 else 'lower'} fares than alone"),
        (f"{abs(longer):.1%}", f"{'shorter' if longer < 0 else 'longer'} journeys than alone"),
    ]
    if (saving := sum(map(saves, plan["travellers"]))) < summary["sharing"]:
        figures.insert(1, (f"{saving:,}", "of those save money"))
    if "unpriced" in summary:
        figures.append((f"{summary['unpriced']:,}", "with no price, so not in the fares"))
    if stranded := summary["travellers"] - summary["planned"]:
        return [*figures, (f"{stranded:,}", "with no journey")]
    groups = {each["group"] for each in plan["travellers"] if each["status"] == "shared"}
    return [*figures, (f"{len(groups):,}", "group shares" if len(groups) == 1 else "groups share")]


def _outcome(traveller: TravellerReport) -> str:
    if "unpriced" in traveller:
        return "no price"
    if traveller["status"] == "shared":
        return f"saves {share_saved(traveller):.0%}" if saves(traveller) else "has company"
    return "alone" if traveller["legs"] else "no journey"


def _point(traveller: TravellerReport) -> tuple[float, float] | None:
    solo, duration_s = traveller["solo"], traveller["duration_s"]
    if solo is None or duration_s is None or "unpriced" in traveller:
        return None
    return round((duration_s - solo["duration_s"]) / 60, 1), round(100 * share_saved(traveller), 1)


def _shape(leg: LegReport) -> str:
    return leg.get("shape") or (polyline.encode(points) if (points := leg_points(leg)) else "")


def _bar(stretch: _Stretch) -> Bar:
    label, size = f"{stretch.start} to {stretch.end}", len(stretch.party)
    return Bar(*stretch[:2], "together" if size > 1 else "alone" if size else "walk", label)


class _Clock:
    def __init__(self, plan: PlanReport, names: Names) -> None:
        self._names = names
        first = next(
            (leg["departs"] for t in plan["travellers"] for leg in t["legs"]), plan["date"]
        )
        zone = datetime.fromisoformat(first).tzinfo
        zero = datetime.combine(date.fromisoformat(plan["date"]), time(), zone)
        self._seconds = cache(lambda at: int((datetime.fromisoformat(at) - zero).total_seconds()))

    def stretches(self, leg: LegReport, who: str) -> Iterator[_Stretch]:
        """The leg, cut wherever its company changes."""
        names = self._names
        alone = () if leg["mode"] == "walk" else (who,)
        at_s, here, name = (
            self._seconds(leg["departs"]),
            leg["from"]["id"],
            names(leg["from"]["name"]),
        )
        for company in leg["with"]:
            from_s = self._seconds(company.get("departs", leg["departs"]))
            if company["from"] != here:
                yield _Stretch(at_s, from_s, name, names(company["from_name"]), alone)
            at_s = self._seconds(company.get("arrives", leg["arrives"]))
            here, name = company["to"], names(company["to_name"])
            party = tuple(sorted([who, *company["ids"]]))
            yield _Stretch(from_s, at_s, names(company["from_name"]), name, party)
        if not leg["with"] or here != leg["to"]["id"]:
            yield _Stretch(
                at_s, self._seconds(leg["arrives"]), name, names(leg["to"]["name"]), alone
            )


def _events(stretches: dict[str, list[_Stretch]]) -> list[tuple[int, str]]:
    """People meet where they come to one stretch from different ones, and part likewise."""
    Sides = dict[_Stretch, dict[object, list[str]]]
    came: Sides = defaultdict(lambda: defaultdict(list))
    go: Sides = defaultdict(lambda: defaultdict(list))
    for who, own in stretches.items():
        rides = [None, *(stretch for stretch in own if stretch.party), None]
        for before, after in pairwise(rides):
            if after:
                came[after][before].append(who)
            if before:
                go[before][after].append(who)
    events = []
    for stretch, sides in came.items():
        hosts = max((own for side, own in sides.items() if side), key=len, default=[])
        if len(stretch.party) > 1 and (
            new := [w for w in stretches if w in stretch.party and w not in hosts]
        ):
            what = _doing(new, "join") + f" {some_of(hosts)}" if hosts else _doing(new, "meet")
            events.append((stretch.from_s, 1, f"{stretch.start}: {what}"))
    for stretch, sides in go.items():
        if len(stretch.party) > 1 and (None in sides or len(sides) > 1):
            parts = [_doing(sides[None], "get") + " off"] if None in sides else []
            if len(onward := [own for side, own in sides.items() if side]) > 1:
                *fewer, most = sorted(onward, key=len)
                parts += [f"{_doing(own, 'part')} from {some_of(most)}" for own in fewer]
            events.append((stretch.until_s, 0, f"{stretch.end}: {'; '.join(parts)}"))
    return [(at_s, text) for at_s, _, text in sorted(events)]


def _doing(people: Sequence[str], verb: str) -> str:
    return f"{some_of(people)} {verb}{'s' * (len(people) == 1)}"


def _links(timetable: ServiceDay) -> list[str]:
    points = [(station.lat, station.lon) for station in timetable.stations]
    hops: list[tuple[int, int]] = []
    for stops in dict.fromkeys(tuple(vehicle.stops) for vehicle in timetable.vehicles):
        stations = (timetable.stops[stop].station for stop in stops)
        hops += pairwise(station for station in stations if points[station][0] is not None)
    return lines_of(hops, points)


def _places(plan: PlanReport, timetable: ServiceDay | None) -> list[tuple[str, float, float]]:
    ends = (leg[side] for t in plan["travellers"] for leg in t["legs"] for side in ("from", "to"))
    used = Counter((end["name"], end["lat"], end["lon"]) for end in ends)
    others: Counter[tuple[str, float | None, float | None]] = Counter()
    if timetable:
        calls = Counter(timetable.stops[s].station for v in timetable.vehicles for s in v.stops)
        for station, number in calls.items():
            own = timetable.stations[station]
            others[own.name, own.lat, own.lon] = number
    ranked = dict.fromkeys(place for each in (used, others) for place, _ in each.most_common())
    short = short_names((name,) for name, _, _ in ranked)
    return [
        (short[name, ""], round(lat, 5), round(lon, 5))
        for name, lat, lon in ranked
        if lat is not None and lon is not None
    ]
