"""95% intervals, for the error that comes of having only so many runs."""

from math import sqrt

import numpy as np

from ..model.timetable.timetable import Floats, Ints

_Z = 1.959964


def wilson(shares: Floats, trials: Ints | int) -> tuple[Floats, Floats]:
    """Of chances."""
    pull = _Z**2 / trials
    middle = (shares + pull / 2) / (1 + pull)
    half = np.sqrt(pull * shares * (1 - shares) + pull**2 / 4) / (1 + pull)
    return (middle - half).clip(0, shares), (middle + half).clip(shares, 1)


def of_mean(values: Floats) -> tuple[float, float]:
    """By Student's t."""
    mean, count = float(values.mean()), len(values)
    if not np.ptp(values):
        return mean, mean
    from scipy.special import stdtrit

    half = float(stdtrit(count - 1, 0.975) * values.std(ddof=1) / sqrt(count))
    return mean - half, mean + half


def ranks_of_quantile(share: float, counts: Ints) -> tuple[Ints, Ints, Ints]:
    """In samples of those sizes, the places of a quantile and of its interval's two ends."""
    middle, half = share * counts, _Z * np.sqrt(counts * share * (1 - share))
    own, low, high = (
        (np.ceil(place - 1e-9) - 1).clip(0, np.maximum(counts - 1, 0)).astype(np.int64)
        for place in (middle, middle - half, middle + half + 1)
    )
    return own, low, high
