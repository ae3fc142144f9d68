"""Gathers the runs' outcomes. Its sums are of whole numbers, so their order does not matter."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from ..model.documents.simulation_reports import CHANCES
from ..model.timetable.timetable import Bools
from .itinerary import Trip
from .runs import Outcome
from .scenario import Scenario
from .world.world import ABSENT, STRANDED, UNDER_WAY, Mishap

COST_PARTS = 10**6
_USUAL_GRACE_S = 300
#: These are of the way there alone. The others count for a person if either of their ways has them.
_OF_THE_WAY_THERE = [CHANCES.index(name) for name in ("on_time", "late", "no_show")]


def deadline_s(trip: Trip, grace_s: int | None) -> int:
    """After their own latest time, or the plan's arrival if they have none or that is later."""
    if trip.latest_s is None:
        return trip.arrives_s + (_USUAL_GRACE_S if grace_s is None else grace_s)
    return max(trip.latest_s, trip.arrives_s) + (grace_s or 0)


class Tally:
    def __init__(self, scenario: Scenario, runs: int) -> None:
        self.scenario, self.runs, trips = scenario, runs, scenario.trips
        self.planned_s = np.array([trip.arrives_s for trip in trips], np.int32)
        self.deadlines_s = np.array([deadline_s(t, scenario.conditions.grace_s) for t in trips])
        costs = [(trip.cost, trip.alone_cost, trip.alone_km) for trip in trips]
        self._costs, self._alone_costs, self._alone_km = np.array(costs, float).reshape(-1, 3).T
        homeward = {trip.back for trip in trips}
        #: Each person's day, as their trip there and their trip back, which may be the same.
        self.theres = np.array([n for n in range(len(trips)) if n not in homeward], np.int64)
        self._backs = np.array([trips[n].back or n for n in self.theres.tolist()], np.int64)

        self.arrives_s = np.zeros((len(trips), runs), np.int32)
        self.by_trip = np.zeros((len(CHANCES), len(trips)), np.int32)
        self.by_day = np.zeros((len(CHANCES), len(self.theres)), np.int32)
        self.extra_costs = np.zeros(len(trips), np.int64)  # in COST_PARTS
        self.failures = np.zeros(len(scenario.changes), np.int64)
        vehicles = len(scenario.timetable.first_calls) - 1 if scenario.timetable else 0
        self.peaks, self.most, self.full = np.zeros((3, vehicles), np.int64)
        #: A value for each run: the chances, `saving`, `km_saved` and the scenario's figures.
        self.series: dict[str, NDArray[np.float64]] = defaultdict(lambda: np.zeros(runs))
        self.logged: Outcome | None = None
        self.done = 0

    def add(self, outcome: Outcome) -> None:
        run, arrived = outcome.run - 1, outcome.arrives_s < UNDER_WAY
        self.arrives_s[:, run] = outcome.arrives_s
        self.by_trip += (happened := self._happened(outcome))
        days = happened[:, self.theres] | happened[:, self._backs]
        days[_OF_THE_WAY_THERE] = happened[_OF_THE_WAY_THERE][:, self.theres]
        self.by_day += days
        extra = np.zeros(len(arrived))
        extra[list(outcome.extra_cost)] = list(outcome.extra_cost.values())
        self.extra_costs += np.rint(COST_PARTS * extra * arrived).astype(np.int64)
        self.failures[outcome.failed_changes] += 1
        self.peaks[outcome.vehicles] += outcome.peaks
        self.most[outcome.vehicles] = np.maximum(self.most[outcome.vehicles], outcome.peaks)
        self.full[outcome.full] += 1

        shares = days.sum(axis=1) / max(len(self.theres), 1)
        km_saved = np.nansum(self._alone_km[arrived]) - outcome.figures.get("vehicle_km", 0)
        own = {"saving": self.saving(arrived, extra) or 0, "km_saved": km_saved}
        for name, value in (
            dict(zip(CHANCES, shares, strict=True)) | own | outcome.figures
        ).items():
            self.series[name][run] = value
        self.logged = outcome if outcome.log else self.logged
        self.done += 1

    def saving(
        self, arrived: Bools | bool = True, extra: NDArray[np.float64] | float = 0
    ) -> float | None:
        """As a share of what those who arrive would have paid alone."""
        priced = np.isfinite(self._costs + self._alone_costs) & arrived
        alone = self._alone_costs[priced].sum()
        return float(1 - (self._costs + extra)[priced].sum() / alone) if alone else None

    def _happened(self, outcome: Outcome) -> Bools:
        arrives_s = outcome.arrives_s
        found = {
            "on_time": arrives_s <= self.deadlines_s,
            "late": (arrives_s > self.deadlines_s) & (arrives_s < UNDER_WAY),
            "stranded": arrives_s == STRANDED,
            "no_show": arrives_s == ABSENT,
        }
        found |= {str(each.name).lower(): outcome.mishaps & each.value > 0 for each in Mishap}
        return np.array([found[name] for name in CHANCES])
