"""What a mix is measured against: simple random rules, and other numbers of teams."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array, vstack

from ...model.compiled import foresee
from ...model.patrols import Riders
from ...model.timetable.timetable import Floats
from .duties import follow, gains_to_come
from .exposure import Exposure
from .mixing import Path, reweighed
from .moves import NOTHING, Moves

_SAMPLES, _DRAWS = 2000, 4099  # duties of each rule; and random numbers for each, a prime
_MOST_TRIED = 1000
_INTERPRETED_SAMPLE_S = 2e-3


def random_rules(moves: Moves, exposure: Exposure, riders: Riders) -> dict[str, Floats]:
    """By each rule, each kind's chance of being checked by one team, on a shift drawn evenly."""
    arcs, chance = moves.arcs, np.random.default_rng(0)
    is_ride = arcs["board"] != NOTHING
    met = exposure.chances @ riders.counts
    # A team takes the next vehicle half the time, or as much more as it is busy.
    busiest = np.zeros(len(moves.first_arc))
    np.maximum.at(busiest, arcs["tail"][is_ride], met[is_ride])
    is_boarding = np.isin(arcs["head"], arcs["tail"][is_ride])
    busy = np.where(is_ride, met, busiest[arcs["head"]]) / max(met[is_ride].mean(), 1e-9)
    rules = {
        "random vehicles to random stops": np.ones(len(arcs)),
        "random vehicles, as far as they go": np.where(
            is_ride, 1e3 ** np.minimum(arcs["alight"] - arcs["board"], 90.0), 1
        ),
        "random vehicles, mostly busy ones": np.where(is_ride | is_boarding, busy + 1e-6, 1),
    }
    foresee(follow, len(rules) * _SAMPLES * _INTERPRETED_SAMPLE_S)
    each, checked = -(-_SAMPLES // len(moves.sources)), dict.fromkeys(rules, 0 * riders.fares)
    pool = chance.exponential(size=100 * _DRAWS)
    for shift in range(len(moves.sources)):
        to_come = gains_to_come(moves, met, shift)
        for name, odds in rules.items():
            for first in chance.integers(len(pool) - _DRAWS, size=each):
                draws = pool[first : first + _DRAWS]
                checked[name] += 1 - exposure.missed(follow(moves, odds, shift, to_come, draws))
    return {name: own / each / len(moves.sources) for name, own in checked.items()}


def share_apart(one_teams: Floats, teams: int, riders: Riders, fine: float) -> float:
    """Where each team draws its duty without regard to the others."""
    return riders.revenue_share(1 - (1 - one_teams) ** teams, fine)


def shares_by_teams(
    exposure: Exposure, tried: Sequence[Path], counts: Sequence[int], riders: Riders, fine: float
) -> list[float]:
    """With the duties found for one number of teams. A search for each would do better."""
    paths = tried[:: 1 + len(tried) // _MOST_TRIED]
    table = vstack(
        [csr_array(1 - exposure.missed(path.arcs)[None]) for path in paths], format="csr"
    )
    shares = []
    for teams in counts:
        chances = np.full(len(paths), 1 / len(paths))
        for width in (0.2, 0.03):
            chances = reweighed(table, chances, riders, fine, width, teams)
        shares.append(share_apart(chances @ table, teams, riders, fine))
    return shares
