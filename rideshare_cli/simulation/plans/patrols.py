"""A day of inspections: a roster is drawn, and those who chose not to pay may be fined."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...model.patrols import Duty, Riders, Terms
from ...model.timetable.timetable import Bools, Floats
from ..agents.inspector import Inspector
from ..agents.traveller import Traveller
from ..core.agent import Agent
from ..world.world import World


@dataclass(frozen=True)
class Inspections:
    """Each kind of rider is one of the scenario's trips."""

    rosters: Sequence[Sequence[Duty]]
    chances: Floats
    riders: Riders
    pays: Bools  # by kind
    terms: Terms

    def cast(self, world: World) -> Iterator[tuple[str, Agent]]:
        drawn = world.chance("roster").choice(len(self.rosters), p=self.chances)
        for number, duty in enumerate(self.rosters[drawn], start=1):
            yield (name := f"Team {number}"), Inspector(world, name, duty, self.terms.base)

    def settle(self, world: World) -> None:
        teams = [agent for agent in world.agents.values() if isinstance(agent, Inspector)]
        counts, fares = self.riders.counts, self.riders.fares
        dodgers = np.where(self.pays, 0, counts).astype(np.int64)
        fined = world.chance("checks").binomial(dodgers, 1 - self._missed(world, teams)).sum()
        revenue = float(counts @ (fares * self.pays) + fined * self.terms.fine)
        world.figures["revenue_share"] = revenue / float(counts @ fares)
        world.figures["revenue"], world.figures["fined"] = revenue, float(fined)
        world.figures["teams_astray"] = float(np.mean([team.has_missed for team in teams]))

    def _missed(self, world: World, teams: Sequence[Inspector]) -> Floats:
        """Each kind's chance of no check, by where they and the teams really were."""
        timetable, truth, terms = world.vehicles.timetable, world.vehicles.truth, self.terms
        rides: dict[int, list[range]] = defaultdict(list)
        checks: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for team in teams:
            for hops in team.ridden:
                rides[timetable.vehicle[hops.start]].append(hops)
            for stop, from_s, until_s in team.duty.checks:
                station = timetable.network.day.stops[stop].station
                checks[station] += (
                    (max(from_s, came_s), min(until_s, left_s))
                    for at, came_s, left_s in team.waited
                    if at == station
                )
        missed = np.ones(len(self.pays))
        for kind in np.flatnonzero(~self.pays).tolist():
            rider = world.agents[kind]
            assert isinstance(rider, Traveller)
            for own in rider.ridden:
                for theirs in rides.get(timetable.vehicle[own.start], ()):
                    if (on := max(own.start, theirs.start)) < (off := min(own.stop, theirs.stop)):
                        together_s = truth.arrives_s[off] - truth.departs_s[on]
                        missed[kind] *= max(1 - terms.check_rate * together_s / 60, 0)
            for last in rider.ridden[-1:]:
                for from_s, until_s in checks.get(timetable.station[last.stop], ()):
                    missed[kind] *= 1 - terms.station_check * (from_s < rider.alighted_s <= until_s)
        return missed
