"""Turns a car's planned stops into halts."""

from collections.abc import Sequence
from itertools import pairwise

from ..itinerary import Drive, Halt, Leg, Spot
from ..world.roads import Roads

_ROUNDING_S = 5  # by which a plan's drive may differ from the roads' with no waiting in it


def timed(halts: Sequence[Halt], roads: Roads, km: float | None = None) -> tuple[Halt, ...]:
    """Gives each its leg, so that on clear roads every time, and the distance, is the plan's.

    A plan says only when stops are made. What the roads do not account for is waiting.
    """
    legs = [roads.leg(one.point, other.point) for one, other in pairwise(halts)]
    total_m = sum(leg.metres for leg in legs)
    scale = 1000 * km / total_m if km is not None and total_m else 1
    made = [halts[0]._replace(holds=True)]
    for halt, leg in zip(halts[1:], legs, strict=True):
        gap_s = max((halt.time_s or 0) - (made[-1].time_s or 0), 0)
        made[-1] = made[-1]._replace(dwell_s=min(made[-1].dwell_s, gap_s))
        free_s = gap_s - made[-1].dwell_s
        waits = free_s > leg.seconds + _ROUNDING_S
        own = Leg(leg.seconds if waits else free_s, leg.metres * scale)
        made.append(halt._replace(leg=own, holds=waits or bool(halt.pick_up)))
    roads.expect(made)
    return tuple(made)


def drive_between(
    start: Spot, end: Spot, leg: Leg | None = None, leaves_s: int | None = None
) -> Drive:
    """With nobody to pick up. With no time, it is made up on the day, and starts at once."""
    one, other = start.point, end.point
    arrives_s = None if leaves_s is None or leg is None else leaves_s + leg.seconds
    first = Halt(start, one, leaves_s, holds=leaves_s is not None)
    return Drive((first, Halt(end, other, arrives_s, leg)))
