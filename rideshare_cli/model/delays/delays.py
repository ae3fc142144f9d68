"""Delays on one day's timetable: days drawn at random, and the chances that follow from them."""

from functools import cached_property
from math import isinf, sqrt

import numpy as np

from ..timetable.network import Network
from ..timetable.timetable import Floats, Ints
from .fitting import fit
from .realtime import Reported, reported_days
from .records import DelayRecords, Mismatches
from .running import Running, first_calls, in_order

_KINDS_OF_DAY = 15  # points at which the day's common score is integrated
_KNOTS: Floats = np.linspace(0, 1, 401)
_TRIAL_CALLS, _MOST_TRIAL_DAYS, _TRIAL_ROUNDS = 200_000, 200, 3


class Delays:
    """Calls are the network's. No vehicle leaves early, and none is held for a connection."""

    def __init__(self, network: Network, records: DelayRecords, cancelled: float = 0) -> None:
        """`cancelled` is a share of vehicle journeys, beyond any in the records."""
        self._calls, mismatches = network.calls, Mismatches()
        self.fit = fit(network, records.observations, mismatches)
        self.cancelled = 1 - (1 - cancelled) * (1 - self.fit.cancelled)
        #: The days that real-time files tell of.
        self.reported = reported_days(network, records.snapshots, mismatches)
        self.mismatches = records.set_aside + mismatches.listed()
        self._firsts = first_calls(self._calls)
        self._through = _through_runs(network)
        self._chances: dict[tuple[int, int, int], float] = {}

    @property
    def is_random(self) -> bool:
        varies = bool(np.ptp(self.fit.quantiles_s, axis=1).any())
        return varies or 0 < self.cancelled < 1 or len(self.reported) > 1

    def draw(self, chance: np.random.Generator) -> Running:
        """One day. What real-time files say of a vehicle takes the place of its draw."""
        served = (chance.random(len(self._firsts) - 1) >= self.cancelled)[self._calls.vehicle]
        shares = self._shares(chance, chance.standard_normal() if self.fit.by_day else 0)
        times_s = self._times_s(self._allowing_for_recovery(shares, self._allowance))
        told = self.reported[chance.integers(len(self.reported))] if self.reported else None
        return self._completed(Running(*times_s, served), told)

    def as_reported(self) -> Running:
        """The last day of the real-time files, with nothing drawn. See `running.as_it_runs`."""
        calls, told = self._calls, self.reported[-1] if self.reported else None
        on_time = calls.arrives_s.copy(), calls.departs_s.copy(), np.ones(len(calls), bool)
        return self._completed(Running(*on_time), told)

    def late_s(self, calls: Ints, chance: float) -> Ints:
        """For each call, the delay that its arrival keeps within, with that chance."""
        table = self.fit.quantiles_s
        rank = min(max(int(np.ceil(chance * table.shape[1] - 1e-9)) - 1, 0), table.shape[1] - 1)
        return table[:, rank].take(self.fit.classes[calls])

    def chance_of_change(self, alight: int, board: int, spare_s: int) -> float:
        """That a change holds, if both vehicles run. `spare_s` is beyond the time that it takes."""
        key = int(self.fit.classes[alight]), int(self.fit.classes[board]), spare_s
        if key not in self._chances:
            self._chances[key] = self._chance(*key)
        return self._chances[key]

    def spare_s(self, alight: int, board: int, chance: float) -> int:
        """The least time to spare with which a change holds with that chance."""
        low, high = 0, max(int(self.fit.quantiles_s[self.fit.classes[alight], -1]), 0)
        while low < high:
            middle = (low + high) // 2
            if self.chance_of_change(alight, board, middle) >= chance - 1e-9:
                high = middle
            else:
                low = middle + 1
        return low

    def _chance(self, arriving: int, leaving: int, spare_s: int) -> float:
        table, by_day = self.fit.quantiles_s, self.fit.by_day
        caught = table[arriving].searchsorted(np.maximum(table[leaving], 0) + spare_s, side="right")
        if not by_day:
            return float(caught.mean() / table.shape[1])
        from scipy.special import ndtr, ndtri

        days, weights = np.polynomial.hermite_e.hermegauss(_KINDS_OF_DAY)
        edges = ndtri(np.linspace(0, 1, table.shape[1] + 1))
        below = ndtr((edges - sqrt(by_day) * days[:, None]) / sqrt(1 - by_day))
        return float(np.average((np.diff(below) * below[:, caught]).sum(axis=1), weights=weights))

    def _late_s(self, shares: Floats) -> Ints:
        table = self.fit.quantiles_s
        ranks = np.minimum((shares * table.shape[1]).astype(np.int64), table.shape[1] - 1)
        return np.asarray(table[self.fit.classes, ranks], np.int64)

    def _times_s(self, shares: Floats) -> tuple[Ints, Ints]:
        """A vehicle makes up time gradually: no hop is run in under half its time."""
        calls, late_s = self._calls, self._late_s(shares)
        return in_order(calls, calls.arrives_s + late_s, calls.departs_s + late_s, calls.hop_s // 2)

    @staticmethod
    def _allowing_for_recovery(shares: Floats, allowance: Floats | None) -> Floats:
        return shares if allowance is None else np.interp(shares, _KNOTS, allowance)

    @cached_property
    def _allowance(self) -> Floats | None:
        """Slow recovery spreads a long delay over later calls, so fewer long ones must be drawn.

        This is the share to draw in place of each of `_KNOTS`, for the result to be as observed.
        """
        if isinf(self.fit.fade_s) or not len(calls := self._calls):
            return None
        chance, vehicles = np.random.default_rng(0), len(self._firsts) - 1
        days = [
            self._shares(chance, chance.standard_normal(vehicles)[calls.vehicle])
            for _ in range(min(-(-_TRIAL_CALLS // len(calls)), _MOST_TRIAL_DAYS))
        ]
        observed_s, allowance = np.sort(np.concatenate(list(map(self._late_s, days)))), _KNOTS
        for _ in range(_TRIAL_ROUNDS):
            drawn = (self._times_s(self._allowing_for_recovery(day, allowance))[0] for day in days)
            reached_s = np.quantile(np.array(list(drawn)) - calls.arrives_s, _KNOTS)
            reached = observed_s.searchsorted(reached_s) / len(observed_s)
            allowance = np.interp(_KNOTS, np.maximum(reached, _KNOTS), allowance)
        return allowance

    def _shares(self, chance: np.random.Generator, common: Floats | float) -> Floats:
        """Where in its distribution each call's delay falls, given the day's common score."""
        calls, firsts, by_day = self._calls, self._firsts, self.fit.by_day
        if isinf(self.fit.fade_s) and not by_day:
            return chance.random(len(firsts) - 1)[calls.vehicle]
        from scipy.special import ndtr

        own = chance.standard_normal(len(calls))
        kept = np.exp(-np.diff(calls.arrives_s).clip(0) / self.fit.fade_s)
        going = firsts[:-1]
        while len(going := going[calls.continues[going]]):
            own[going + 1] = (
                kept[going] * own[going] + np.sqrt(1 - kept[going] ** 2) * own[going + 1]
            )
            going = going + 1
        return ndtr(sqrt(by_day) * common + sqrt(1 - by_day) * own)  # type: ignore[no-any-return]

    def _completed(self, running: Running, told: Reported | None) -> Running:
        calls = self._calls
        arrives_s, departs_s, served = running
        if told:
            named = np.isin(calls.vehicle, calls.vehicle[told.is_known])
            arrives_s = np.where(named, calls.arrives_s + told.arrives_late_s, arrives_s)
            departs_s = np.where(named, calls.departs_s + told.departs_late_s, departs_s)
            arrives_s, departs_s = in_order(calls, arrives_s, departs_s)
            served = (served | named) & told.served
        for before, after in self._through:
            if (short_s := arrives_s[before] - departs_s[after]) > 0 and served[before]:
                end = self._firsts[calls.vehicle[after] + 1]
                departs_s[after:end] += short_s
                arrives_s[after + 1 : end] += short_s
        return Running(arrives_s, departs_s, served)


def _through_runs(network: Network) -> list[tuple[int, int]]:
    """In order of time, each arrival and the departure as which its vehicle goes on."""
    calls, changes, pairs = network.calls, network.changes, []
    if not changes.edge_aboard.any():
        return []
    leaving = np.repeat(np.arange(len(changes.edge_starts) - 1), np.diff(changes.edge_starts))
    by_gate = [np.argsort(gates, kind="stable") for gates in (changes.gate_out, changes.gate_in)]
    ranked = changes.gate_out[by_gate[0]], changes.gate_in[by_gate[1]]
    for edge in np.flatnonzero(changes.edge_aboard):
        arrivals, departures = (
            by_gate[side][slice(*ranked[side].searchsorted([gate, gate + 1]))]
            for side, gate in enumerate((leaving[edge], changes.edge_gate[edge]))
        )
        for before in arrivals.tolist():
            later = departures[calls.departs_s[departures] >= calls.arrives_s[before]]
            if len(later := later[calls.continues[later]]):
                pairs.append((before, int(later[calls.departs_s[later].argmin()])))
    return sorted(pairs, key=lambda pair: calls.departs_s[pair[1]])
