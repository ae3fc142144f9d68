"""From riders and a timetable to a mix of rosters, with its yardsticks."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ...errors import InputError
from ...model.patrols import Duty, Patrols, Riders, Terms
from ...model.timetable.network import Network
from ...model.timetable.timetable import Calls, Ints
from .duties import duty_along
from .exposure import Exposure
from .mixing import Path, best_mix
from .moves import moves_of, usable_calls
from .yardsticks import random_rules, share_apart, shares_by_teams

_STARTS_EVERY_S, _TO_GET_THERE_S = 1800, 7200
_POINTS = 7  # on the curve, at the most


def plan_rosters(
    network: Network,
    riders: Riders,
    terms: Terms,
    teams: int,
    deadline: float,
    progress: Callable[[str, int, int | None], None],
) -> Patrols:
    progress("Listing the teams' moves", 0, None)
    starts_s = _starts_s(network.calls, riders, terms)
    kept, spacing_s = usable_calls(network, terms.base, starts_s[0], starts_s[-1] + terms.shift_s)
    moves, fine = moves_of(network, terms, kept, starts_s), terms.fine
    exposure = Exposure(network.calls, moves.arcs, riders, terms)
    mix = best_mix(
        moves,
        exposure,
        riders,
        teams,
        fine,
        deadline,
        lambda *far: progress("Mixing rosters", *far),
    )
    if not mix.checked.any():
        raise InputError(
            "No team can meet any rider and be back at its base within the shift. "
            "Change --base, lengthen --shift, lower --min-ride, or widen --earliest and --latest."
        )

    def duty(path: Path) -> Duty:
        arcs, start_s = moves.arcs[path.arcs], int(starts_s[path.shift])
        return duty_along(arcs, start_s, terms.break_s, checks_stations=terms.station_check > 0)

    chances: dict[tuple[Duty, ...], float] = defaultdict(float)
    for roster, chance in zip(mix.rosters, mix.chances.tolist(), strict=True):
        chances[tuple(sorted(map(duty, roster)))] += chance

    progress("Trying simple rules, and other numbers of teams", 0, None)
    rules = random_rules(moves, exposure, riders)
    counts = sorted(
        {teams, *np.linspace(1, max(2 * teams, 4), _POINTS).round().astype(int).tolist()}
    )
    shares = shares_by_teams(exposure, mix.tried, counts, riders, fine)
    shares[counts.index(teams)] = riders.revenue_share(mix.checked, fine)
    own = counts.index(teams)
    shares[own:] = np.maximum.accumulate(shares[own:]).tolist()  # a further team may stay at home
    return Patrols(
        rosters=list(chances),
        chances=np.array(list(chances.values())),
        checked=mix.checked,
        bound=mix.bound,
        random_shares={name: share_apart(one, teams, riders, fine) for name, one in rules.items()},
        curve=[
            (count, share, max(share_apart(one, count, riders, fine) for one in rules.values()))
            for count, share in zip(counts, shares, strict=True)
        ],
        spacing_s=spacing_s,
    )


def _starts_s(calls: Calls, riders: Riders, terms: Terms) -> Ints:
    """On the hour and half hour, from a while before the first rider until after the last."""
    first_s = min(calls.departs_s[own[0][0]] for own in riders.rides) - _TO_GET_THERE_S
    last_s = max(calls.arrives_s[own[-1][1]] for own in riders.rides) + _TO_GET_THERE_S
    earliest_s = terms.earliest_s or 0
    latest_s = (np.inf if terms.latest_s is None else terms.latest_s) - terms.shift_s
    if latest_s < earliest_s:
        raise InputError("The shift does not fit between --earliest and --latest. Widen them.")
    halves_s = np.arange(
        0, max(last_s - terms.shift_s, first_s, 0) + _STARTS_EVERY_S, _STARTS_EVERY_S
    )
    halves_s = halves_s[halves_s >= min(first_s - _STARTS_EVERY_S, halves_s[-1])]
    return np.unique(halves_s.clip(earliest_s, latest_s)).astype(np.int64)
