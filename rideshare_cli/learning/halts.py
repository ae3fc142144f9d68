"""Cuts a trace into halts: runs of fixes that keep to one spot, for however short a time."""

from collections.abc import Iterator, Sequence
from math import dist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.traces import SLOT_S

Spot = Sequence[float]  # a point in space, in metres
#: Fixes that leave a spot are strays, if they span no more than this before one comes back.
_STRAY_S = 300
_ASLEEP_S = 1800
#: Nobody goes somewhere and straight back at this speed.
_JUMP_M_PER_S = 45


class Halt(NamedTuple):
    first: int  # fix
    last: int
    centre: Spot


def find_halts(times_s: Sequence[int], spots: NDArray[np.float64], radius_m: float) -> list[Halt]:
    runs = _runs(
        times_s, list(zip(*spots.T.tolist(), strict=True)), _lingers(spots, radius_m), radius_m
    )
    return _without_jumps(list(runs), times_s, radius_m)


def _lingers(spots: NDArray[np.float64], radius_m: float) -> list[bool]:
    """Whether each fix has another near it soon after. On a drive none has, which saves time."""
    found = np.zeros(len(spots), bool)
    for ahead in range(1, _STRAY_S // SLOT_S + 4):
        steps = spots[ahead:] - spots[:-ahead]
        found[:-ahead] |= np.einsum("ij,ij->i", steps, steps) <= radius_m**2
    return list(found.tolist())


def _runs(
    times_s: Sequence[int], spots: Sequence[Spot], lingers: Sequence[bool], radius_m: float
) -> Iterator[Halt]:
    """A fix is measured from the mean of the run, as its first fix is at the edge of the place."""
    first = 0
    while first < len(spots):
        last, members = first, 1
        centre = x, y, z = spots[first]
        for fix in range(first + 1, len(spots)) if lingers[first] else ():
            if dist(spot := spots[fix], centre) > radius_m:
                if times_s[fix] - times_s[last + 1] > _STRAY_S:
                    break
                continue
            has_slept = fix > last + 1 and times_s[fix] - times_s[last + 1] > _ASLEEP_S
            if has_slept and times_s[last] - times_s[first] < _STRAY_S:
                break  # they were passing, and a logger may wake just here on the way back
            x, y, z, members, last = x + spot[0], y + spot[1], z + spot[2], members + 1, fix
            centre = x / members, y / members, z / members
        yield Halt(first, last, centre)
        first = last + 1


def _without_jumps(halts: list[Halt], times_s: Sequence[int], radius_m: float) -> list[Halt]:
    """A phone may sit for an hour where a mast or a moved router puts it."""

    def is_jump(one: Halt, other: Halt) -> bool:
        seconds = max(times_s[other.first] - times_s[one.last], SLOT_S)
        return dist(one.centre, other.centre) > max(_JUMP_M_PER_S * seconds, 4 * radius_m)

    kept: list[Halt] = []
    for halt in halts:
        if len(kept) > 1 and dist(kept[-2].centre, halt.centre) < dist(
            kept[-1].centre, halt.centre
        ):
            before, middle = kept[-2:]
            away_m = min(dist(before.centre, middle.centre), dist(middle.centre, halt.centre))
            returns = dist(before.centre, halt.centre) < away_m / 2
            if returns and (is_jump(before, middle) or is_jump(middle, halt)):
                kept.pop()
                if dist(before.centre, halt.centre) <= radius_m:
                    halt = kept.pop()._replace(last=halt.last)
        kept.append(halt)
    if len(kept) > 1 and kept[-1].first == kept[-1].last and is_jump(*kept[-2:]):
        del kept[-1]
    if len(kept) > 1 and kept[0].first == kept[0].last and is_jump(*kept[:2]):
        del kept[0]
    return kept
