"""Checks a plan's promises, and names each breach."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from math import inf
from typing import cast

from ..model.documents.reports import (
    Breach,
    PlanReport,
    TravellerReport,
    VerifyReport,
    priced_totals,
    saves,
)
from ..model.people.trips import Delay, Traveller, next_morning_s
from ..model.streets.graph import Streets
from ..model.tariff import Tariff
from ..model.timetable.network import Network
from . import payments
from .ends import Ends
from .first_rules import FirstRules
from .itineraries import BrokenPromiseError, Itineraries
from .members import Member, Rules, breach
from .payments import TOLERANCE
from .rules import TodaysRules
from .walks import StreetWalks


class Checker:
    def __init__(
        self,
        plan: PlanReport,
        network: Network,
        tariff: Tariff,
        usual: Traveller,
        delays: Mapping[str, Delay],
        ends: Ends,
        streets: Streets | None,
    ) -> None:
        """`usual` has the plan's options, and `delays` the meaning of each `max_delay` in it."""
        self._plan, self._network, self._tariff = plan, network, tariff
        self._usual, self._delays, self._itineraries = usual, delays, Itineraries(network, ends)
        self._ends, self._walks = ends, StreetWalks(streets) if streets else None
        self._improved = improved = plan["settings"]["method"] != "published"
        self._is_first = "rules" not in plan
        meets = improved and plan["settings"].get("parties") == "together"
        self._rules: Rules = (
            FirstRules(network, tariff, improved=improved)
            if self._is_first
            else TodaysRules(network, tariff, improved=improved, meets=meets)
        )

    def check(self, progress: Callable[[int, int], None]) -> VerifyReport:
        groups = defaultdict(list)
        for entry in self._plan["travellers"]:
            groups[entry["group"] if entry["legs"] else None].append(entry)
        breaches = [
            *self._totals(),
            *(b for entry in groups.pop(None, ()) for b in self._stranded(entry)),
        ]
        for done, members in enumerate(groups.values()):
            progress(done, len(groups))
            breaches += self._group(members)
        unchecked = [] if self._improved else ["the published method has no delay limit"]
        if self._is_first:
            unchecked.append("promises 5 to 10 came after this plan was made")
        elif not self._improved:
            unchecked.append("it has no limit on vehicles either, and does not make parties meet")
        if not self._improved or self._tariff.model.has_tickets:
            unchecked.append(
                "an equilibrium is promised only by the improved method with per-hop fares"
            )
        elif self._tariff.model.feed:
            unchecked.append("no equilibrium is promised on a feed's own prices")
        return {
            "checked": len(self._plan["travellers"]),
            "unchecked": unchecked,
            "breaches": breaches,
        }

    def _traveller(self, entry: TravellerReport) -> Traveller | None:
        origin, destination = map(self._ends.station, (entry["origin"], entry["destination"]))
        if origin is None or destination is None or entry.get("skipped"):
            return None
        times = entry["earliest"], entry["latest"]
        earliest_s, latest_s = (
            None if time is None else self._itineraries.seconds(time) for time in times
        )
        traveller = self._usual._replace(
            origin=origin,
            destination=destination,
            earliest_s=earliest_s,
            latest_s=latest_s,
            max_delay=self._delays[entry["max_delay"]],
            time_weight=float(entry["time_weight"]),
            max_changes=entry.get("max_changes"),
            max_walk_m=entry.get("max_walk"),
            step_free=entry.get("step_free", False),
            next_morning=self._is_first or next_morning_of(self._plan, entry) > 0,
            own_limits=frozenset(entry.get("own_limits", ())),
        )
        return self._network.with_margin(traveller)

    def _stranded(self, entry: TravellerReport) -> Iterator[Breach]:
        traveller = self._traveller(entry)
        if entry["status"] != "no_journey" or not entry.get("reason"):
            yield breach(4, entry["id"], "they have no journey, and are not told why")
        elif traveller and not self._network.is_one_place(traveller.origin, traveller.destination):
            shortest_s = self._rules.shortest_s(traveller)
            if shortest_s < inf:
                yield breach(
                    4,
                    entry["id"],
                    f"they have no journey, but could go alone in {shortest_s / 60:g} min",
                )

    def _group(self, entries: list[TravellerReport]) -> Iterator[Breach]:
        members = {entry["id"]: entry for entry in entries}
        if len(entries) > (most := self._plan["settings"]["group_size"]):
            yield breach(
                0, entries[0]["id"], f"their group has {len(entries)} people, not {most} or fewer"
            )
        group = []
        for entry in members.values():
            try:
                group.append(self._member(entry))
            except BrokenPromiseError as error:
                yield breach(error.promise, entry["id"], str(error))
        whole = len(group) == len(members)  # else the others' fares cannot be worked out
        if whole:
            legs = {member.id: member.legs for member in group}
            faults = payments.faults(members, legs, self._tariff, self._itineraries)
            yield from (breach(0, who, what) for who, what in faults)
        for member in group:
            if self._tariff.model.feed and (
                fault := payments.solo_fault(
                    member.entry, member.traveller, member.hops, self._tariff, self._itineraries
                )
            ):
                yield breach(0, member.id, fault)
            yield from self._rules.breaches(member, group if whole else None)

    def _member(self, entry: TravellerReport) -> Member:
        if (traveller := self._traveller(entry)) is None:
            raise BrokenPromiseError(1, "their origin or destination is not in the store")
        legs, seconds = self._itineraries.hops(entry, traveller), self._itineraries.seconds
        times_s = [(seconds(leg["departs"]), seconds(leg["arrives"])) for leg in entry["legs"]]
        taken_s = [end - start for start, end in times_s]
        for fault in self._walks.faults(entry, taken_s) if self._walks else ():
            raise BrokenPromiseError(1, fault)
        walk_s = sum(
            end - start for (start, end), hops in zip(times_s, legs, strict=True) if not hops
        )
        return Member(entry, traveller, legs, times_s[0][0], times_s[-1][1], walk_s)

    def _totals(self) -> Iterator[Breach]:
        everyone = self._plan["travellers"]
        planned = [(entry, solo) for entry in everyone if (solo := entry["solo"])]
        cost, solo_cost = priced_totals(everyone)
        solo_s = sum(s["duration_s"] for _, s in planned)
        figures = {
            "travellers": len(everyone),
            "planned": len(planned),
            "sharing": sum(entry["status"] == "shared" for entry in everyone),
            "cost_improvement": solo_cost and 1 - cost / solo_cost,
            "prolongation": solo_s and sum(e["duration_s"] or 0 for e, _ in planned) / solo_s - 1,
        }
        if not self._is_first:
            figures["saving"] = sum(map(saves, everyone))
            figures["only_riding_together"] = figures["sharing"] - figures["saving"]
        unpriced = sum("unpriced" in entry for entry in everyone)
        if unpriced or "unpriced" in self._plan["summary"]:
            figures["unpriced"] = unpriced
        for name, figure in figures.items():
            given = cast(dict[str, float], self._plan["summary"]).get(name, inf)
            if abs(given - figure) > TOLERANCE:
                yield breach(0, None, f"the summary gives {name} as {given}, but it is {figure:g}")
        for who, rows in Counter(entry["id"] for entry in everyone).items():
            if rows > 1:
                yield breach(0, who, f"they appear {rows} times")
        homes: dict[str, int | None] = {}
        for entry, _ in planned:
            if (
                "party" in entry
                and homes.setdefault(entry["party"], entry["group"]) != entry["group"]
            ):
                yield breach(
                    0, entry["id"], f"they are not in the group of their party, {entry['party']}"
                )
        groups = {entry["id"]: entry["group"] for entry, _ in planned}
        for entry, _ in planned:
            for other in entry.get("joined_to", ()):
                if groups.get(other, entry["group"]) != entry["group"]:
                    yield breach(10, entry["id"], f"they are not in the group of {other}")


def next_morning_of(plan: PlanReport, entry: TravellerReport) -> int:
    """How far into the next day someone's window reaches, or 0."""
    midnight = datetime.fromisoformat(plan["date"])
    earliest_s, latest_s = (
        None
        if time is None
        else int((datetime.fromisoformat(time).replace(tzinfo=None) - midnight).total_seconds())
        for time in (entry["earliest"], entry["latest"])
    )
    return next_morning_s(earliest_s, latest_s)
