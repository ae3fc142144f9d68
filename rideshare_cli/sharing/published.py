"""The paper's algorithm (Figure 3) for one group: phases 2 to 4."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from ..model import fares
from ..model.journeys import Assignment, GroupPlan, Journey, PaperFigures
from ..model.network import Network
from ..model.problems import Engine
from ..model.trips import Traveller
from .parts import independent_groups
from .relaxed import RelaxedDomain
from .routing import Router, equilibrium
from .timetabling import duration_alone_s, match_timetable

_ALONE = "Nobody else was found going the same way at the same time."
_NO_OVERLAP = "No ride on their route is on the route of anyone else in the group."
_NO_GAIN = "Sharing would have cost them no less than travelling alone."


def plan_group(
    network: Network,
    relaxed: RelaxedDomain,
    engine: Engine,
    travellers: Sequence[Traveller],
    solos: Sequence[Journey],
) -> GroupPlan:
    routers = [Router(relaxed, traveller, engine) for traveller in travellers]
    initial = [router.alone() for router in routers]
    routes, round_costs = equilibrium(routers, initial)

    journeys = list(solos)
    reasons = [_NO_OVERLAP if len(travellers) > 1 else _ALONE] * len(travellers)
    for members in independent_groups(dict(enumerate(routes))):
        if len(members) == 1:
            continue
        matched = match_timetable(
            network, dict(enumerate(travellers)), {m: routes[m] for m in members}, engine
        )
        for member in members:
            if isinstance(matched, str):
                reasons[member] = f"No timetable fits the group: {matched}."
            else:
                journeys[member], reasons[member] = matched[member], _NO_GAIN

    paper = PaperFigures(
        initial_cost=Fraction(sum(step.seconds for route in initial for step in route)),
        final_cost=round_costs[-1],
        initial_duration_s=sum(
            duration_alone_s(network, traveller, route) or solo.duration_s
            for traveller, route, solo in zip(travellers, initial, solos, strict=True)
        ),
        final_duration_s=sum(journey.duration_s for journey in journeys),
    )
    return GroupPlan(
        _assign(network, travellers, journeys, solos, reasons), tuple(round_costs), paper
    )


def _assign(
    network: Network,
    travellers: Sequence[Traveller],
    journeys: list[Journey],
    solos: Sequence[Journey],
    reasons: Sequence[str],
) -> tuple[Assignment, ...]:
    """The paper's saving holds only in the relaxed domain. Whoever has no real one goes alone."""
    solo_costs = [fares.costs(network.calls, [solo])[0] for solo in solos]
    members = range(len(travellers))
    while True:
        costs = fares.costs(network.calls, journeys)
        losers = [m for m in members if journeys[m] != solos[m] and costs[m] >= solo_costs[m]]
        if not losers:
            break
        worst = max(losers, key=lambda m: costs[m] - solo_costs[m])
        journeys[worst] = solos[worst]
    aboard = Counter(hop for journey in journeys for hop in journey.hops())
    return tuple(
        Assignment(
            *(travellers[m], journeys[m], costs[m], solos[m], solo_costs[m]),
            reason="" if any(aboard[hop] > 1 for hop in journeys[m].hops()) else reasons[m],
        )
        for m in members
    )
