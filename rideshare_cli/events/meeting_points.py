"""Where a rider may be met other than at their own door, to spare a car the way there."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..carpool.kerbs import Spot, main_road_corners, nearest_kerbs
from ..model.partial_map import PartialMap
from ..model.travel import apart_m, as_points, in_space
from .passages import Passage, Site

_DOORS = 2  # of the nearest drivers
_WALK_SHARE = 0.5  # the most of the way to the venue that is walked


def meeting_points(passages: Sequence[Passage], travel: PartialMap) -> dict[Passage, list[Site]]:
    """A main road, and drivers' doors. Whoever needs no steps is met at their own."""
    walkers = [each for each in passages if each.max_walk_m and not each.guest.step_free]
    homes = list(dict.fromkeys(each.home for each in walkers))
    if not homes:
        return {}
    within_m, doors = max(each.max_walk_m for each in walkers), [home.point for home in homes]
    kerbs = nearest_kerbs(travel, (each.home.point for each in passages))
    drivers = list(
        dict.fromkeys(kerbs[each.home.point].point for each in passages if each.guest.seats)
    )
    if not drivers:
        return {}
    corners = main_road_corners(travel, doors, within_m)
    found: dict[Site, list[Site]] = {}
    for home, walks_m in zip(
        homes, travel.walks_m(as_points(doors), as_points(drivers), within_m), strict=True
    ):
        near = np.argsort(walks_m, kind="stable")[: _DOORS + 1]
        points = [drivers[n] for n in near[np.isfinite(walks_m[near])].tolist()]
        own = kerbs[home.point].point
        spots = [Spot(p, travel.walk(home.point, p).metres) for p in points if p != own][:_DOORS]
        if (corner := corners.get(home.point)) and corner.point not in (own, *points):
            spots.append(corner)
        found[home] = [replace(home, kerb=spot) for spot in spots]

    def bearable(passage: Passage) -> list[Site]:
        direct_m = apart_m(*in_space(as_points([passage.home.point, passage.venue.point])))
        most_m = min(passage.max_walk_m, _WALK_SHARE * float(direct_m))
        return [site for site in found[passage.home] if site.kerb and site.kerb.walk_m <= most_m]

    return {passage: bearable(passage) for passage in walkers}
