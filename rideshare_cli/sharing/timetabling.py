"""Phase 4: matches an independent group's routes to the timetable (section 4.4)."""

import math
from collections.abc import Mapping

from ..model.journeys import Journey
from ..model.network import Network
from ..model.problems import Engine
from ..model.trips import Traveller
from .full_domain import FullDomain
from .parts import Route, split_into_parts
from .shortlist import Shortlist

_NO_CONNECTION = "no services connect for all of them within their windows"


def match_timetable(
    network: Network,
    travellers: Mapping[int, Traveller],
    routes: Mapping[int, Route],
    engine: Engine,
    *,
    insist: bool = False,
) -> dict[int, Journey] | str:
    """The journeys with the least sum of durations, or why no timetable fits."""
    journey = split_into_parts(routes)
    if journey.has_cycle:
        return "their routes share stretches in opposite orders"
    domain = FullDomain(network, travellers, journey)
    shortlist = Shortlist(domain)
    names = {s: network.day.stations[s].name for part in journey.parts for s in part.stations}
    if shortlist.uncovered is not None:
        first, *_, last = journey.parts[shortlist.uncovered].stations
        return f"no service takes them from {names[first]} to {names[last]} within their windows"
    if math.isfinite(shortlist.least_cost):
        problem = shortlist.problem()
        proven = problem.known_solvable and all(len(part.runs) == 1 for part in problem.parts)
        if not all(part.runs for part in problem.parts):
            return _NO_CONNECTION
        choice = (
            (0,) * len(problem.parts) if proven and not insist else engine.timetable(problem, names)
        )
        if choice is not None:
            return domain.journeys(domain.with_fewest_changes(shortlist.runs(choice)))
    return _NO_CONNECTION


def duration_alone_s(network: Network, traveller: Traveller, route: Route) -> int | None:
    """The shortest that one route takes on the timetable: T(π) in equation 5.3."""
    journey = split_into_parts({0: route})
    if not journey.parts:
        return None
    seconds = Shortlist(FullDomain(network, {0: traveller}, journey)).least_cost
    return int(seconds) if math.isfinite(seconds) else None
