"""Learns what time costs someone from their examples, by a Bayesian search over structures.

An example's cost is its hours of travel, delay and missed appointment, each at its rate. A rate is
multiplied by a factor for each condition that bears on it. Conditions are added one at a time,
while they make the examples more probable.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product, starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.commutes import Rate
from ..model.people.cars import Costs
from ..model.traces import RATES, Example

_TIMES_OF_DAY = ((4, "night"), (10, "morning"), (15, "midday"), (20, "evening"), (24, "night"))
_MISSED, _KIND = RATES.index("missed_cost"), 2
#: Of logarithms: a rate's about its default, or about everyone's; and a factor's.
_RATE_SD, _OWN_RATE_SD, _FACTOR_SD = 3.0, 1.5, 1.5
_NOISE, _NOISE_WEIGHT = 0.08, 6  # expected of an answer, and how many examples that is worth
_TAILS = 4  # Student's degrees of freedom, so that a slip of the pen counts for little
_CONDITION_COST = 1.5  # the log odds against any one condition, before the examples
_MOST_CONDITIONS, _STEPS = 16, 40


class Setting(NamedTuple):
    """Each is empty where it is not known."""

    time_of_day: str = ""
    days: str = ""
    kind: str = ""

    @classmethod
    def at(cls, time_s: int | None, weekday: int | None, kind: str = "") -> "Setting":
        hour = None if time_s is None else time_s / 3600 % 24
        band = "" if hour is None else next(name for end, name in _TIMES_OF_DAY if hour < end)
        return cls(band, "" if weekday is None else ("weekdays", "weekends")[weekday > 4], kind)


class _Condition(NamedTuple):
    rate: int
    field: int  # of a setting
    chosen: frozenset[str]
    seen: frozenset[str]

    def sign(self, setting: Setting) -> float:
        """It sums to nothing over the values seen, so that any other value gets their mean."""
        value = setting[self.field]
        return (value in self.seen) * ((value in self.chosen) - len(self.chosen) / len(self.seen))


class CostModel:
    def __init__(self, examples: Sequence[Example], shared: "CostModel | None" = None) -> None:
        """`shared` is learnt from everyone's examples, and these move it."""
        self._shared = shared
        self._conditions: list[_Condition] = []
        self._logs = np.zeros(len(RATES))  # of each rate's factor, then of each condition's
        #: The rates that some example bears on.
        self.known = {RATES[n] for each in examples for n in np.flatnonzero(each.hours)}
        self.known |= shared.known if shared else set()
        self.kinds = {each.kind for each in examples if each.kind and each.hours[_MISSED]}
        self.kinds |= shared.kinds if shared else set()
        if examples:
            self._search(examples)

    def amount(self, name: str, setting: Setting) -> float:
        """For an hour."""
        rate = RATES.index(name)
        own = zip(self._conditions, self._logs[len(RATES) :], strict=True)
        log = self._logs[rate] + sum(c.sign(setting) * log for c, log in own if c.rate == rate)
        return self._base(name, setting) * float(np.exp(log))

    def rates(self) -> Iterator[Rate]:
        """Each that is known, in every setting that makes a difference to it."""
        conditions = self._conditions + (self._shared._conditions if self._shared else [])
        order = [name for _, name in _TIMES_OF_DAY[1:]]
        for rate, name in enumerate(RATES):
            values = [
                {v for c in conditions if (c.rate, c.field) == (rate, field) for v in c.seen}
                or {""}
                for field in range(len(Setting._fields))
            ]
            ordered = (
                sorted(own, key=lambda v: (order.index(v) if v in order else 0, v))
                for own in values
            )
            for setting in starmap(Setting, product(*ordered)) if name in self.known else ():
                yield Rate(name, *setting, self.amount(name, setting))

    def _base(self, name: str, setting: Setting) -> float:
        return self._shared.amount(name, setting) if self._shared else getattr(Costs(), name)

    def _search(self, examples: Sequence[Example]) -> None:
        settings = [Setting.at(each.time_s, each.weekday, each.kind) for each in examples]
        hours = np.array([each.hours for each in examples])
        bases = {setting: [self._base(name, setting) for name in RATES] for setting in {*settings}}
        parts = hours * [bases[setting] for setting in settings]
        costs = np.array([each.cost for each in examples])
        told = self._shared.known if self._shared else ()
        priors = [_OWN_RATE_SD if name in told else _RATE_SD for name in RATES]
        signs = {c: np.array([c.sign(s) for s in settings]) for c in _conditions(hours, settings)}

        def fit(conditions: Sequence[_Condition]) -> tuple[float, NDArray[np.float64]]:
            columns = [np.ones(len(examples))] * len(RATES) + [signs[c] for c in conditions]
            rates = [*range(len(RATES)), *(c.rate for c in conditions)]
            start = np.append(self._logs, np.zeros(len(rates) - len(self._logs)))
            spreads = np.array(priors + [_FACTOR_SD] * len(conditions))
            return _fit(parts, costs, np.column_stack(columns), rates, spreads, start)

        evidence, self._logs = fit([])
        tried: list[_Condition] = []
        # Two conditions may pay together where neither does alone.
        while len(tried) < min(len(signs), _MOST_CONDITIONS, len(self._conditions) + 2):
            fits = {c: fit([*tried, c]) for c in signs if c not in tried}
            tried.append(best := max(fits, key=lambda condition: fits[condition][0]))
            if (score := fits[best][0] - _CONDITION_COST * len(tried)) > evidence:
                evidence, self._logs, self._conditions = score, fits[best][1], list(tried)


def _conditions(hours: NDArray[np.float64], settings: Sequence[Setting]) -> Iterator[_Condition]:
    """Any one value against the rest, or two times of day against the other two."""
    for rate, field in product(range(len(RATES)), range(len(Setting._fields))):
        seen = sorted({s[field] for s, h in zip(settings, hours[:, rate], strict=True) if h})
        if len(seen) > 1 and (field != _KIND or rate == _MISSED):
            chosen = list(combinations(seen[len(seen) == 2 :], 1))
            if field == 0 and len(seen) > 3:
                chosen += combinations(seen[1:], 2)
            yield from (_Condition(rate, field, frozenset(c), frozenset(seen)) for c in chosen)


def _fit(
    parts: NDArray[np.float64],
    costs: NDArray[np.float64],
    signs: NDArray[np.float64],
    rates: Sequence[int],
    spreads: NDArray[np.float64],
    logs: NDArray[np.float64],
) -> tuple[float, NDArray[np.float64]]:
    """The log evidence, by Laplace's method, and the likeliest logarithms of the factors.

    `parts` has each example's cost at each base rate, and `signs` how each factor applies to it.
    People err by a share of an amount, so errors are taken between logarithms.
    """
    floor = 0.02 * (costs.mean() or parts.sum(axis=1).mean())  # as a cost may be nothing
    is_of_rate, noise = np.equal.outer(rates, range(len(RATES))), 1.0
    for _ in range(_STEPS):
        now = parts * np.exp((signs * logs) @ is_of_rate)
        totals = now.sum(axis=1) + floor
        errors = np.log((costs + floor) / totals)
        weights = (_TAILS + 1) / (_TAILS + (errors / noise) ** 2)
        squares = weights @ errors**2 + _NOISE_WEIGHT * _NOISE**2
        before, noise = noise, (squares / (len(costs) + _NOISE_WEIGHT)) ** 0.5
        slopes = signs * now[:, rates] / totals[:, None]
        curvature = slopes.T * weights @ slopes / noise**2 + np.diag(spreads**-2)
        step = np.linalg.solve(
            curvature, slopes.T * weights @ errors / noise**2 - logs / spreads**2
        )
        logs = logs + step / max(abs(step).max(), 1)
        if abs(step).max() < 2e-3 and abs(noise / before - 1) < 2e-3:
            break
    evidence = (
        -(_TAILS + 1) / 2 * np.log1p((errors / noise) ** 2 / _TAILS).sum()
        - (len(costs) + _NOISE_WEIGHT) * np.log(noise)
        - _NOISE_WEIGHT * (_NOISE / noise) ** 2 / 2
        - ((logs / spreads) ** 2).sum() / 2
        - np.log(spreads).sum()
        - np.linalg.slogdet(curvature)[1] / 2
    )
    return float(evidence), logs
