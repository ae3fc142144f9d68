"""Orders set-ups from least to most real, before any has been measured (Jakob and others, 2012)."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate

from ..model.event_log import Setup


def mean_level(setup: Setup) -> Fraction:
    """From 0, where everyone is live, to 2, where everyone is simulated or there is nobody."""
    if not (size := sum(setup)):
        return Fraction(len(setup) - 1)
    return Fraction(sum(level * people for level, people in enumerate(setup)), size)


def is_more_real(one: Setup, other: Setup) -> bool:
    """Whether adding people, and moving people towards reality, can turn `other` into `one`."""
    sums = zip(accumulate(one), accumulate(other), strict=True)
    return one != other and all(ours >= theirs for ours, theirs in sums)


def least_real_first(setups: Mapping[str, Setup]) -> list[str]:
    """Where the rule leaves a choice, the higher mean level comes first, and then the smaller."""
    left = sorted(setups, key=lambda name: (-mean_level(setups[name]), sum(setups[name])))
    below = {a: {b for b in setups if is_more_real(setups[a], setups[b])} for a in setups}
    order: list[str] = []
    while left:
        order.append(next(name for name in left if below[name].isdisjoint(left)))
        left.remove(order[-1])
    return order
