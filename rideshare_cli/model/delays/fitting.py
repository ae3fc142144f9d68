"""Turns observed delays into distributions by line and time of day, and how they go together.

Delays are joined by a Gaussian copula. Each has a normal *score*, of which one part is common to
the whole day, and the rest is the vehicle's own and fades along its run.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from ..timetable.clock import DAY_S
from ..timetable.network import Network
from ..timetable.timetable import Floats, Ints
from .records import Mismatches, Observation
from .running import first_calls

PERIODS_S = np.array([4, 7, 10, 16, 19]) * 3600  # each lasts until the next; the last, overnight
_QUANTILES, _MOST_QUANTILES = 1000, 10_000
_TRUST = 30  # observations, at which a class's own count for as much as the wider class's
_LEAST_PAIRS, _LEAST_DAYS = 20, 5
_FADES_S = 60 * np.geomspace(5, 1000, 40)


class Fit(NamedTuple):
    quantiles_s: Ints  # a row for each class, of equally likely delays in ascending order
    classes: Ints  # of each call
    cancelled: float = 0  # the share of vehicle journeys
    by_day: float = 0  # the share of a score's variance that is common to the day
    fade_s: float = inf  # of running, in which a vehicle's own part falls to 1/e


class _Placed(NamedTuple):
    delay_s: int
    weight: float
    line: str  # its name in the timetable, if it is there
    time_s: int | None
    run: tuple[object, ...] | None  # the same for one vehicle on one date
    day: object


def distribution_s(observations: Sequence[Observation]) -> Ints:
    """Equally likely delays."""
    ran = sorted((o.delay_s, o.weight) for o in observations if o.delay_s is not None and o.weight)
    delays_s, weights = np.array(ran or [(0, 1)]).T
    if len(delays_s) <= _MOST_QUANTILES and not np.ptp(weights):
        return delays_s.astype(np.int64)  # type: ignore[no-any-return]
    return _quantiles(delays_s.astype(np.int64), weights, _MOST_QUANTILES)


def cancelled_share(observations: Sequence[Observation]) -> float:
    total = sum(each.weight for each in observations)
    return sum(each.weight for each in observations if each.delay_s is None) / (total or 1)


def fit(network: Network, observations: Sequence[Observation], mismatches: Mismatches) -> Fit:
    cancelled, calls = cancelled_share(observations), network.calls
    ran = [each for each in observations if each.delay_s is not None and each.weight]
    if all(each.is_bare for each in ran):
        return Fit(distribution_s(ran)[None], np.zeros(len(calls), np.int64), cancelled)
    placed = _place(network, ran, mismatches)
    delays_s, value = np.unique([each.delay_s for each in placed], return_inverse=True)
    weights = np.array([each.weight for each in placed], float)
    weights /= weights.mean()
    names = {name: n for n, name in enumerate(dict.fromkeys(["", *(p.line for p in placed)]))}
    lines = np.array([names[each.line] for each in placed])
    periods = np.array([-1 if p.time_s is None else int(_period(p.time_s)) for p in placed])

    def blended(rows: Ints, wider: Floats) -> Floats:
        own = np.bincount(value[rows], weights[rows], len(delays_s))
        return (own + _TRUST * wider) / (own.sum() + _TRUST)  # type: ignore[no-any-return]

    everything = np.bincount(value, weights) / weights.sum()
    count = len(PERIODS_S)
    by_period = [blended(np.flatnonzero(periods == n), everything) for n in range(count)]
    table = [_quantiles(delays_s, shares, _QUANTILES) for shares in by_period]
    for line in range(1, len(names)):
        rows = np.flatnonzero(lines == line)
        for period, wider in enumerate(by_period):
            now = periods[rows] == period
            shares = blended(rows[now], (blended(rows[~now], wider) + wider) / 2)
            shares = shares if (periods[rows] >= 0).any() else blended(rows, wider)
            table.append(_quantiles(delays_s, shares, _QUANTILES))
    of_vehicle = np.array([names.get(v.line.name, 0) for v in network.day.vehicles], np.int64)
    classes = count * of_vehicle[calls.vehicle] + _period(calls.arrives_s)
    scores = _scores(value, (count + 1) * lines + periods)
    by_day = _by_day(placed, scores)
    return Fit(np.array(table), classes, cancelled, by_day, _fade_s(placed, scores, by_day))


def _period(time_s: int | Ints) -> Ints:
    after = np.searchsorted(PERIODS_S, time_s % DAY_S, side="right")
    return np.asarray((after - 1) % len(PERIODS_S), np.int64)


def _quantiles(delays_s: Ints, weights: Floats, count: int) -> Ints:
    middles = (np.arange(count) + 0.5) / count * weights.sum()
    return np.asarray(delays_s[np.searchsorted(np.cumsum(weights), middles)], np.int64)


def _place(network: Network, ran: Sequence[Observation], mismatches: Mismatches) -> list[_Placed]:
    """A row that is not of this timetable still says how late vehicles are at its time of day."""
    vehicles, stops, calls = network.day.vehicles, network.day.stops, network.calls
    lines = {key.casefold(): v.line.name for v in vehicles for key in (v.line.code, v.line.name)}
    trips = {v.number: n for n, v in enumerate(vehicles) if v.number}
    trips |= {v.code: n for n, v in enumerate(vehicles)}
    firsts, placed = first_calls(calls), []
    for each in ran:
        line, time_s = lines.get(each.line.casefold(), ""), each.time_s
        if (number := trips.get(each.trip)) is not None:
            own = vehicles[number].stops
            at = [n for n, s in enumerate(own) if each.stop in ("", stops[s].code, stops[s].name)]
            if at:
                line = vehicles[number].line.name
                time_s = int(calls.arrives_s[firsts[number] + at[0]]) if time_s is None else time_s
            elif not line:
                what = "counted for no line: a row whose trip does not call at its stop"
                mismatches.add(what, f"{each.trip} at {each.stop}")
        elif not line and (each.trip or each.line):
            what = "counted for no line: a row whose trip or line is not in the day's timetable"
            mismatches.add(what, each.trip or each.line)
        run = (each.day, each.trip) if each.day and each.trip else None
        placed.append(_Placed(each.delay_s or 0, each.weight, line, time_s, run, each.day))
    return placed


def _scores(value: Ints, classes: Ints) -> Floats:
    """By rank within a class. Small classes are ranked together."""
    from scipy.special import ndtri

    _, classes, sizes = np.unique(classes, return_inverse=True, return_counts=True)
    classes = np.where(sizes[classes] < _TRUST, -1, classes)
    order, scores = np.argsort(classes, kind="stable"), np.zeros(len(value))
    for rows in np.split(order, np.flatnonzero(np.diff(classes[order])) + 1):
        own, ranked = value[rows], np.sort(value[rows])
        middles = (ranked.searchsorted(own) + ranked.searchsorted(own, side="right")) / 2
        scores[rows] = ndtri(middles / len(rows))
    return (scores - scores.mean()) / (scores.std() or 1)  # type: ignore[no-any-return]


def _by_day(placed: Sequence[_Placed], scores: Floats) -> float:
    """The mean product of the scores of different vehicles on one date."""
    days: dict[object, dict[object, list[float]]] = defaultdict(lambda: defaultdict(list))
    for number, (each, score) in enumerate(zip(placed, scores.tolist(), strict=True)):
        if each.day:
            days[each.day][each.run or number].append(score)
    products = pairs = 0.0
    for runs in days.values():
        sums, sizes = np.array([(sum(own), len(own)) for own in runs.values()]).T
        products += sums.sum() ** 2 - sums @ sums
        pairs += sizes.sum() ** 2 - sizes @ sizes
    enough = len(days) >= _LEAST_DAYS and pairs >= _LEAST_PAIRS
    return float(np.clip(products / pairs, 0, 0.95)) if enough else 0


def _fade_s(placed: Sequence[_Placed], scores: Floats, by_day: float) -> float:
    """The best fit to how far apart the scores of one run's successive observations are."""
    runs = defaultdict(list)
    for each, score in zip(placed, scores.tolist(), strict=True):
        if each.run and each.time_s is not None:
            runs[each.run].append((each.time_s, score))
    steps = [
        (later_s - time_s, (later - score) ** 2 / 2)
        for own in runs.values()
        for (time_s, score), (later_s, later) in pairwise(sorted(own))
        if later_s > time_s
    ]
    if len(steps) < _LEAST_PAIRS:
        return inf
    gaps_s, spreads = np.array(steps).T
    fades_s = [inf, *_FADES_S.tolist()]
    errors = [np.square(spreads + (1 - by_day) * np.expm1(-gaps_s / s)).sum() for s in fades_s]
    return fades_s[int(np.argmin(errors))]
