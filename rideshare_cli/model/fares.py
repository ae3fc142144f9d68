"""The paper's fares: a hop costs its running time, less a discount that grows with the group."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from .journeys import Journey
from .timetable import Calls


def share_of_fare(travellers: int) -> Fraction:
    """Equation 5.1: what each of so many pays, as a share of the full fare."""
    return Fraction(1, 5) + Fraction(4, 5 * travellers)


def costs(calls: Calls, group: Sequence[Journey]) -> list[Fraction]:
    """What each member pays, in seconds of full fare."""
    aboard = Counter(hop for journey in group for hop in journey.hops())
    paid = []
    for journey in group:
        seconds: Counter[int] = Counter()
        for hop in journey.hops():
            seconds[aboard[hop]] += int(calls.hop_s[hop])
        paid.append(sum((s * share_of_fare(n) for n, s in seconds.items()), Fraction(0)))
    return paid
