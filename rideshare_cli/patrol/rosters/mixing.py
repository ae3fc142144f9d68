"""The mix of rosters that collects most, by Frank-Wolfe steps on a smoothed revenue."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack
from scipy.special import expit

from ...model.compiled import foresee
from ...model.patrols import Riders
from ...model.timetable.timetable import Floats, Ints
from .duties import follow, gains_to_come
from .exposure import Exposure
from .moves import Moves

_ROUNDS, _FEWEST_ROUNDS = 300, 60
_WORK = 4e8  # arcs, times teams and rounds, beyond which there are fewer rounds
#: The width of the bend where an expected fine reaches the fare, as a share of the fare.
_WIDE, _NARROW = 0.4, 0.02
_REWEIGH_EVERY, _CLOSE_ENOUGH, _LEAST_CHANCE = 20, 1e-3, 1e-4
_INTERPRETED_ARC_S = 4e-6
_BEST = np.zeros(0)


class Path(NamedTuple):
    shift: int
    arcs: Ints


class Mix(NamedTuple):
    rosters: list[list[Path]]
    chances: Floats
    checked: Floats  # each kind of rider's chance
    bound: float  # on the share of all fares that any mix collects
    tried: list[Path]


def best_mix(
    moves: Moves,
    exposure: Exposure,
    riders: Riders,
    teams: int,
    fine: float,
    deadline: float,
    tick: Callable[[int, int], None],
) -> Mix:
    rounds = int(np.clip(_WORK / len(moves.arcs) / teams, _FEWEST_ROUNDS, _ROUNDS))
    foresee(gains_to_come, rounds * len(moves.arcs) * len(moves.sources) * _INTERPRETED_ARC_S)
    shares = riders.counts * riders.fares / (riders.counts @ riders.fares)
    worth = shares * fine / riders.fares  # of checking a kind who do not pay
    rosters, columns = list[list[Path]](), []
    chances, checked, usual_doubt, bound = np.zeros(0), 0 * shares, 0 * shares, 1.0

    def bound_by(doubt: Floats, most: float) -> float:
        """Any weights between the fare and the fine give one."""
        return float(shares @ (1 - doubt) + teams * most)

    for done in range(1, rounds + 1):
        tick(done, rounds)
        width = _WIDE * (_NARROW / _WIDE) ** (done / rounds)
        doubt = _doubt(riders, fine * checked, width)
        roster, column, most = _best_roster(moves, exposure, worth * doubt, teams)
        rosters.append(roster)
        columns.append(csr_array(column[None]))
        bound, step = min(bound, bound_by(doubt, most)), 2 / (done + 1)
        chances, checked = (
            np.append(chances * (1 - step), step),
            checked + step * (column - checked),
        )
        usual_doubt += max(step, 1 / _REWEIGH_EVERY) * (doubt - usual_doubt)
        is_late = time.monotonic() > deadline
        if done % _REWEIGH_EVERY == 0 or done == rounds or is_late:
            table = vstack(columns, format="csr")
            chances = reweighed(table, chances, riders, fine, width)
            checked = chances @ table
            bound = min(
                bound,
                bound_by(usual_doubt, _best_roster(moves, exposure, worth * usual_doubt, 1)[2]),
            )
            if is_late or riders.revenue_share(checked, fine) > bound - _CLOSE_ENOUGH:
                break
    for width in (_NARROW, _NARROW / 2, _NARROW / 4):
        chances = reweighed(table, chances, riders, fine, width)
    chances[chances < _LEAST_CHANCE] = 0
    chances /= chances.sum()
    played = np.flatnonzero(chances).tolist()
    tried = [path for roster in rosters for path in roster]
    return Mix([rosters[n] for n in played], chances[played], chances @ table, bound, tried)


def reweighed(
    table: csr_array, chances: Floats, riders: Riders, fine: float, width: float, draws: int = 1
) -> Floats:
    """Better chances for the table's rows, of which so many are drawn each day."""
    shares = riders.counts * riders.fares / (riders.counts @ riders.fares)

    def revenue(chances: Floats) -> tuple[float, Floats]:
        missed = 1 - chances @ table
        fines = fine * (1 - missed**draws)
        lost = width * np.logaddexp(0, (1 - fines / riders.fares) / width)
        slopes = fine / riders.fares * draws * missed ** (draws - 1)
        return -float(shares @ lost), shares * _doubt(riders, fines, width) * slopes

    (best, slopes), stride = revenue(chances), 1.0
    for _ in range(40):
        gains = table @ slopes
        tried = chances * np.exp(stride * (gains - gains.max()) / max(np.ptp(gains), 1e-12))
        tried = np.maximum(tried / tried.sum(), 1e-12)
        found = revenue(tried)
        stride *= 1.5 if found[0] > best else 0.4
        if found[0] > best:
            chances, (best, slopes) = tried, found
    return chances


def _doubt(riders: Riders, expected_fines: Floats, width: float) -> Floats:
    """From 1 for those who would not pay, to 0 for those who would."""
    doubt: Floats = expit((1 - expected_fines / riders.fares) / width)
    return doubt


def _best_roster(
    moves: Moves, exposure: Exposure, worth: Floats, teams: int
) -> tuple[list[Path], Floats, float]:
    """Each team takes the best duty among those whom the others would miss.

    Also each kind's chance of a check, and the most that one team could gain.
    """
    roster, missed, most = [], np.ones(len(worth)), 0.0
    hopes = np.full(len(moves.sources), np.inf)  # each shift's gain can only fall
    for _ in range(teams):
        gains, found = exposure.chances @ (worth * missed), {}
        while (shift := int(hopes.argmax())) not in found:
            found[shift] = gains_to_come(moves, gains, shift)
            hopes[shift] = found[shift][0, 0]
        roster.append(Path(shift, follow(moves, gains, shift, found[shift], _BEST)))
        missed *= exposure.missed(roster[-1].arcs)
        most = max(most, hopes[shift])
    return roster, 1 - missed, most
