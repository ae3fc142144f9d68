"""The paper's algorithm (Figure 3)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from ...model.journeys import GroupPlan, Journey, PaperFigures
from ...model.people.trips import Traveller
from ...model.problems import Engine
from ...model.settings import Settings
from ...model.tariff import Tariff
from ...routing.transit.memo import Memo
from ...routing.transit.searches import Searches
from ..assignment import ALONE, NO_GAIN, Proposal, assign
from ..runs.batches import Group, Stopwatch
from ..terms import full_fare_s, terms_of, walks_instead
from ..timetabling.full_domain import Timetables
from ..timetabling.parts import Route, independent_groups
from ..timetabling.relevant_timetable import RelevantTimetable
from ..timetabling.timetabling import duration_alone_s, match_timetable
from .grouping import group_travellers
from .relaxed import RelaxedDomain
from .routing import Router, equilibrium

_NO_OVERLAP = "No ride on their route is on the route of anyone else in the group."
_GROUPS_OF_ONE = "Nobody shares at --group-size 1."
_WALKS_INSTEAD = "The group's route would have them walk in place of riding."
_TOO_MANY_CHANGES = "The group's route has more changes than their max_changes."


class Published:
    def __init__(
        self,
        searches: Searches,
        tariff: Tariff,
        settings: Settings,
        travellers: Sequence[Traveller],
        solos: Sequence[Journey],
    ) -> None:
        self._network, self._tariff, self._settings = searches.network, tariff, settings
        self._travellers, self._solos = travellers, solos
        self._relaxed = RelaxedDomain(self._network)
        self._routers: Memo[tuple[int, int], Router] = Memo(2**24 // (len(self._relaxed.steps) + 1))
        self._durations_s: Memo[tuple[Route, int, int], int | None] = Memo(2**16)
        self._plans: Memo[tuple[Traveller, ...], GroupPlan] = Memo(2**14)
        self._timetables: Timetables = Memo(2**27, RelevantTimetable.bytes_held)

    def groups(self, threads: int, progress: Callable[[int, int], None]) -> list[Group]:
        """Phase 1: each group's travellers, by index."""
        groups = group_travellers(
            self._travellers,
            [solo.duration_s for solo in self._solos],
            self._network.day.stations,
            group_size=self._settings.group_size,
            max_bearing=self._settings.max_bearing,
            seed=self._settings.seed,
        )
        return [{member: [] for member in group} for group in groups]

    def plan(self, group: Group, engine: Engine, *, insist: bool) -> GroupPlan:
        """Groups whose members have the same wishes get the same journeys."""
        travellers = [self._travellers[member] for member in group]
        wishes = tuple(each._replace(id="", party="") for each in travellers)
        solos = [self._solos[member] for member in group]
        if insist:
            return self._plan(travellers, solos, engine, insist=True)
        if (known := self._plans.find(wishes)) is None:
            return self._plans.keep(wishes, self._plan(travellers, solos, engine, insist=False))
        members = zip(known.members, travellers, strict=True)
        return replace(
            known,
            members=tuple(replace(member, traveller=own) for member, own in members),
            phases_s=(0.0,) * len(known.phases_s),
        )

    def _plan(
        self, travellers: list[Traveller], solos: list[Journey], engine: Engine, *, insist: bool
    ) -> GroupPlan:
        """Phases 2 to 4."""
        watch, network = Stopwatch(), self._network
        routers = [self._router(*self._ends(*each)) for each in zip(travellers, solos, strict=True)]
        initial = [router.alone(engine, insist=insist) for router in routers]
        routes, round_costs = equilibrium(routers, initial, engine)
        watch.lap()

        journeys = list(solos)
        alone = _GROUPS_OF_ONE if self._settings.group_size == 1 else ALONE
        reasons = [_NO_OVERLAP if len(travellers) > 1 else alone] * len(travellers)
        for members in independent_groups(dict(enumerate(routes))):
            if len(members) == 1:
                continue
            matched = match_timetable(
                network,
                dict(enumerate(travellers)),
                {m: routes[m] for m in members},
                engine,
                insist=insist,
                known=self._timetables,
            )
            for member in members:
                if isinstance(matched, str):
                    reasons[member] = f"No timetable fits the group: {matched}."
                else:
                    journeys[member], reasons[member] = matched[member], NO_GAIN

        paper = PaperFigures(
            round_costs=tuple(round_costs),
            initial_cost=Fraction(sum(step.seconds for route in initial for step in route)),
            initial_duration_s=sum(
                self._duration_alone_s(traveller, route, solo) or solo.duration_s
                for traveller, route, solo in zip(travellers, initial, solos, strict=True)
            ),
            final_duration_s=sum(journey.duration_s for journey in journeys),
        )
        watch.lap()
        # The paper's saving holds only in the relaxed domain, so this may still send some alone.
        proposals = map(self._within_rules, map(Proposal, travellers, journeys, solos, reasons))
        assignments, tickets = assign(self._tariff, list(proposals))
        return GroupPlan(assignments, tickets, len(round_costs) - 1, paper, phases_s=watch.lap())

    def reasons(self, groups: Sequence[Group]) -> dict[int, str]:
        """The paper's groups are made first, so each has the whole reason."""
        return {}

    def _within_rules(self, proposal: Proposal) -> Proposal:
        traveller, journey, solo = proposal.traveller, proposal.journey, proposal.solo
        fares_s = self._tariff.weight_s
        if journey is solo:
            return proposal
        if journey.changes > traveller.most_changes:
            return proposal._replace(journey=solo, reason=_TOO_MANY_CHANGES)
        if journey.walk_s and walks_instead(
            terms_of(traveller, solo, fares_s), full_fare_s(journey, fares_s), journey.walk_s
        ):
            return proposal._replace(journey=solo, reason=_WALKS_INSTEAD)
        return proposal

    def _ends(self, traveller: Traveller, solo: Journey) -> tuple[int, int]:
        """The paper has only stations. A door gives way to where they board or alight alone."""
        origin, destination, rides = traveller.origin, traveller.destination, solo.rides
        stations, doors = self._network.calls.station, self._network.doors
        return (
            int(stations[rides[0][0]]) if rides and origin in doors else origin,
            int(stations[rides[-1][1]]) if rides and destination in doors else destination,
        )

    def _router(self, origin: int, destination: int) -> Router:
        return self._routers.get(
            (origin, destination), lambda: Router(self._relaxed, origin, destination)
        )

    def _duration_alone_s(self, traveller: Traveller, route: Route, solo: Journey) -> int | None:
        if self._is_quickest(traveller) and self._follows(solo, route):
            return solo.duration_s
        key = route, traveller.ready_s, traveller.deadline_s
        return self._durations_s.get(
            key, lambda: duration_alone_s(self._network, traveller, route, self._timetables)
        )

    def _is_quickest(self, traveller: Traveller) -> bool:
        """Whether their solo journey takes the least time of any."""
        is_free = not traveller.change_penalty_s and traveller.max_changes is None
        return is_free and self._network.suited_to(traveller.needs) is self._network

    def _follows(self, journey: Journey, route: Route) -> bool:
        """Whether it goes from end to end of a route with no walk, changing only along it."""
        if not route or journey.walk_s or any(step.on_foot for step in route):
            return False
        stations = [route[0].origin, *(step.destination for step in route)]
        calls = [call for ride in journey.rides for call in ride]
        ends, onward = self._network.calls.station[calls].tolist(), iter(stations[1:])
        is_unbroken = ends[0::2] == [stations[0], *ends[1:-1:2]] and ends[-1] == stations[-1]
        return is_unbroken and all(station in onward for station in ends[1::2])
