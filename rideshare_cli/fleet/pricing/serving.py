"""Chooses whom to carry, of those who accept. Sampled replies and real ones both come here."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace

from ...model.offers import Terms
from ...model.people.fleets import Request, Run
from ..planning import Search, plan_runs
from ..service import Aim, Service

_SLIGHT = 1e-6  # a cost for a kilometre, so that even free driving is kept short


@dataclass(frozen=True)
class Seller:
    service: Service
    terms: Terms
    quoted: Sequence[Run] = ()  # the runs if everyone accepts, once they are known

    def runs(
        self, requests: Sequence[Request], prices: Mapping[str, float], search: Search
    ) -> list[Run]:
        """The most profitable. A request with no price is owed a seat, whatever it costs."""
        if not requests:
            return []
        aim = Aim(
            km_cost=self.terms.fuel_cost or _SLIGHT,
            hour_cost=self.terms.driving_cost,
            vehicle_cost=self.terms.vehicle_cost,
            rewards={each.id: prices[each.id] for each in requests if each.id in prices},
        )
        # A seat that is owed stands, whatever becomes of the other way.
        requests = [
            replace(each, return_of="")
            if each.return_of and (each.id in aim.rewards) != (each.return_of in aim.rewards)
            else each
            for each in requests
        ]
        search = replace(search, start=search.start or self.quoted)
        if self.quoted and not self.terms.replan:
            return self._in_their_vehicles(requests, aim, search)
        return plan_runs(self.service, requests, aim, search)

    def _in_their_vehicles(
        self, requests: Sequence[Request], aim: Aim, search: Search
    ) -> list[Run]:
        """The papers' rule: whoever is carried stays in the vehicle that they were quoted for."""
        runs, limit_s = [], search.time_limit_s and search.time_limit_s / len(self.quoted)
        for quoted in self.quoted:
            alone, own = copy(self.service), set(quoted.served)
            alone.vehicles = [quoted.vehicle]
            if riders := [each for each in requests if each.id in own]:
                start = [run for run in search.start if run.vehicle == quoted.vehicle]
                part = replace(search, start=start, time_limit_s=limit_s)
                runs += plan_runs(alone, riders, aim, part)
        served, ids = served_by(runs), {each.id for each in requests}
        halves = {
            way
            for each in requests
            if each.return_of in ids and (each.id in served) != (each.return_of in served)
            for way in (each.id, each.return_of)
        }
        if not halves:
            return runs
        return self._in_their_vehicles([r for r in requests if r.id not in halves], aim, search)


def served_by(runs: Sequence[Run]) -> set[str]:
    return {who for run in runs for who in run.served}


def clusters_of(runs: Sequence[Run]) -> dict[str, int]:
    """Those who ride between two moments at which their vehicle is empty, numbered from 1."""
    clusters: dict[str, int] = {}
    number = aboard = 0
    for stop in (stop for run in runs for stop in run.stops):
        if stop.action == "pickup":
            number += not aboard
            clusters[stop.who] = number
        aboard += (stop.action == "pickup") - (stop.action == "dropoff")
    return clusters
