"""Why each person who is in no shared car is not."""

from collections.abc import Collection, Sequence

import numpy as np

from ..obstacles import Finding, Obstacle, findings, why_no_lift, why_no_rider
from ..tours.solving import changes
from .layout import Layout, Pool

_UNPAIRED = "Anyone whom they could carry does better alone or in another car, or has no lift back."
Reason = tuple[Finding, str]  # of several for one person, the greatest is the nearest to a match


def reasons_in(
    layout: Layout,
    pools: Sequence[Pool],
    absent: Collection[str] = (),
    untold: Collection[str] = (),
) -> dict[str, Reason]:
    """Those who are `absent` are nobody's partners. They and the `untold` get no reason."""
    ways, problem = layout.ways, layout.problem
    matched = {ways[member].person.id for pool in pools for member in pool.members}
    passed = {*matched, *absent, *untold}
    left = [n for n, way in enumerate(ways) if way.person.id not in passed]
    riders, drivers = [n for n in left if n in layout.trips], [n for n in left if n in layout.cars]
    every_trip, every_car = (
        np.array([number for n, number in own.items() if ways[n].person.id not in absent], np.int64)
        for own in (layout.trips, layout.cars)
    )
    trips = np.array([layout.trips[n] for n in riders], np.int64)
    cars = np.array([layout.cars[n] for n in drivers], np.int64)
    lifts = dict(zip(riders, findings(problem, trips, every_car, 1), strict=True))
    offers = dict(zip(drivers, findings(problem, every_trip, cars, 0), strict=True))
    full = [pool.tour.car for pool in pools if _is_full(layout, pool)]
    suits_others = (changes(problem, trips, np.setdiff1d(every_car, full)) < 0).any(axis=1)
    crowded_out = {n for n, suits in zip(riders, np.ravel(suits_others), strict=True) if not suits}

    reasons = {}
    for out in (n for n in left if not ways[n].returning):
        person, own = ways[out].person, sorted({out, layout.twin(out)})
        options: list[Reason] = []
        if out in lifts:
            options.append(_as_rider(layout, [lifts[n] for n in own], crowded_out.issuperset(own)))
        elif person.can_ride:
            options.append((Finding(Obstacle.RIDE), layout.world.out_of_reach(person)))
        if out in offers:
            finding = max(offers[n] for n in own)
            unpaired = finding.obstacle == Obstacle.NONE and len(own) > 1
            options.append((finding, _UNPAIRED if unpaired else why_no_rider(finding)))
        nothing = Finding(), "They have no spare seats, and do not ride."
        finding, why = max(options, key=lambda option: option[0].obstacle, default=nothing)
        if finding.obstacle == Obstacle.COST and person.role == "rider" and person.has_car:
            why += " If they cannot drive themselves, give them a `car` of no."
        reasons[person.id] = finding, why
    return reasons


def _as_rider(layout: Layout, ways: list[Finding], is_crowded_out: bool) -> Reason:
    finding = max(ways)
    if len(ways) > 1 and layout.world.ownership != "unlimited":
        if (worst := min(ways)).obstacle < Obstacle.COST <= finding.obstacle:
            found, lacking = ("out", "back") if worst is ways[1] else ("back", "out")
            return worst, f"They could get a lift {found}, but not {lacking}. {why_no_lift(worst)}"
        if finding.obstacle == Obstacle.NONE and ways[0].gain + ways[1].gain <= 0:
            finding = worst
    if finding.obstacle == Obstacle.NONE and is_crowded_out:
        return finding, "The cars that suit them are full."
    return finding, why_no_lift(finding)


def _is_full(layout: Layout, pool: Pool) -> bool:
    aboard = layout.problem.meetings["boards"][list(pool.tour.stops)].cumsum()
    return bool(aboard.max() >= layout.ways[pool.members[0]].person.seats)
