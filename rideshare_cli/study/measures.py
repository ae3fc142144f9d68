"""Plans one run of an experiment, and measures it (section 5.4)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum
from typing import NamedTuple

import numpy as np

from ..model.journeys import GroupPlan, Journey, growth
from ..model.money import is_saving
from ..model.people.trips import Traveller
from ..model.problems import Engine
from ..model.scenario import RunResult
from ..model.settings import Settings
from ..model.tariff import Tariff
from ..model.timetable.network import Network
from ..model.timetable.timetable import Ints
from ..routing.transit.searches import Searches
from ..sharing.pipeline import Shared, share

PHASES = ("solo", "grouping", "routing", "timetabling", "settling")
_GROUPS_KEPT = 400


class Run(NamedTuple):
    network: Network
    tariff: Tariff
    travellers: Sequence[Traveller]
    settings: Settings
    demand: int  # with those whose stations the network lacks


@dataclass(frozen=True)
class Runner:
    """Runs are asked for by number, so that a forked worker need not be sent them."""

    runs: Sequence[Run]
    engine: Engine

    def run(self, number: int) -> RunResult:
        run = self.runs[number]
        searches = Searches(run.network, run.tariff.weight_s)
        shared = share(searches, *run[1:4], self.engine, lambda group: group)
        members = [member for group in shared.groups for member in group.members]
        priced = [member for member in members if member.is_priced]
        sides = ([(m.journey, m.cost) for m in priced], [(m.solo, m.solo_cost) for m in priced])
        journeys = [m.journey for m in members], [m.solo for m in members]
        loads = [_loads(run.network, side) for side in journeys]
        peaks = np.zeros((2, len(run.network.day.vehicles)), np.int64)
        operators: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
        measures = _measures(run, shared)
        if run.tariff.model.feed:
            measures["unpriced"] = len(members) - len(priced)
        for side, ending in enumerate(("", "_alone")):
            np.maximum.at(peaks[side], run.network.calls.vehicle, loads[side])
            for operator, amount in _revenue(run, sides[side]).items():
                operators[operator][side] = amount
            measures[f"revenue{ending}"] = fsum(cost for _, cost in sides[side])
            measures[f"vehicles_used{ending}"] = int((peaks[side] > 0).sum())
            measures[f"peak_load{ending}"] = int(peaks[side].max(initial=0))
            measures[f"mean_load{ending}"] = float(
                loads[side].sum() / (loads[side] > 0).sum().clip(1)
            )
        # It comes last, so that released columns keep their places.
        measures["saving"] = sum(not m.reason and is_saving(m.cost, m.solo_cost) for m in members)
        stride = 1 + len(shared.groups) // _GROUPS_KEPT
        return {
            "measures": measures,
            "operators": dict(operators),
            "vehicles": {str(v): peaks[:, v].tolist() for v in np.flatnonzero(peaks.any(axis=0))},
            "groups": [_against_alone([group]) for group in shared.groups[::stride]],
        }


def _against_alone(groups: Sequence[GroupPlan]) -> list[float]:
    members = [member for group in groups for member in group.members]
    priced = [member for member in members if member.is_priced]
    return [
        0 - growth(fsum(m.cost for m in priced), fsum(m.solo_cost for m in priced)),
        growth(sum(m.journey.duration_s for m in members), sum(m.solo.duration_s for m in members)),
    ]


def _measures(run: Run, shared: Shared[GroupPlan]) -> dict[str, float]:
    groups = shared.groups
    members = [member for group in groups for member in group.members]
    measures = dict(zip(("cost_improvement", "prolongation"), _against_alone(groups), strict=True))
    if paper := [group.paper for group in groups if group.paper]:
        measures["paper_cost_improvement"] = 0 - growth(
            fsum(p.round_costs[-1] for p in paper), fsum(p.initial_cost for p in paper)
        )
        measures["paper_prolongation"] = growth(
            sum(p.final_duration_s for p in paper), sum(p.initial_duration_s for p in paper)
        )
    in_groups_s = np.array([group.phases_s for group in groups]).reshape(-1, 3).sum(axis=0)
    phases_s = [*shared.phases_s, *in_groups_s.tolist()]
    return measures | {
        "travellers": run.demand,
        "planned": len(members),
        "sharing": sum(not member.reason for member in members),
        "groups": len(groups),
        "mean_duration_s": sum(m.journey.duration_s for m in members) / max(len(members), 1),
        **{f"{phase}_s": seconds for phase, seconds in zip(PHASES, phases_s, strict=True)},
        "group_s": sum(phases_s) / max(len(groups), 1),
    }


def _loads(network: Network, journeys: Sequence[Journey]) -> Ints:
    hops = np.array([hop for journey in journeys for hop in journey.hops], np.int64)
    return np.bincount(hops, minlength=len(network.calls))


def _revenue(run: Run, paid: Sequence[tuple[Journey, float]]) -> dict[str, float]:
    """A fare is split between operators in step with the base fare of their hops."""
    by_hop, weight_s = np.zeros(len(run.network.calls)), run.tariff.weight_s + 1e-9
    for journey, cost in paid:
        if hops := list(journey.hops):
            by_hop[hops] += cost * weight_s[hops] / weight_s[hops].sum()
    revenue: dict[str, float] = defaultdict(float)
    by_vehicle = np.bincount(run.network.calls.vehicle, by_hop).tolist()
    for vehicle, amount in zip(run.network.day.vehicles, by_vehicle, strict=True):
        if amount:
            revenue[vehicle.line.operator] += amount
    return revenue
