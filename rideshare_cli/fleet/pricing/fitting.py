"""Fits willingness to pay, and tolerance of other times, to past offers by maximum likelihood.

A reply shows only on which side of the offer a passenger's limit lies. As in Egan and Jakob, the
two limits are independent, so an offer is accepted with the product of their chances.
"""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ...errors import InputError
from ...model.offers import Distribution, Family, PastOffer
from ...model.timetable.timetable import Floats

FEWEST_OFFERS = 20
_NARROWEST = 1.1  # the highest rate over the lowest. Rounding makes one rate look like many
_ODD = 1e-3  # the chance of a reply against the model, so that one cannot decide the fit
_BANDS = 6
_SHAPES, _TOPS = (0.3, 60.0), (0.2, 5.0)  # a top is a multiple of the most that was offered
_BOUNDS: dict[Family, list[tuple[float, float]]] = {
    "lognormal": [(0.02, 5.0), (0.02, 2.0)],
    "beta": [_SHAPES, _SHAPES, _TOPS],
}
_STARTS: dict[Family, list[tuple[float, ...]]] = {
    "lognormal": [(0.5, 0.5)],
    "beta": [(1, 1, 1.2), (4, 8, 2)],
}


class Band(NamedTuple):
    """Past offers at about one rate, to hold the fit against."""

    rate: float
    offers: int
    accepted: float
    fitted: float


class Fit(NamedTuple):
    willingness: Distribution
    tolerance: Distribution | None  # None where too few offers deviated
    lowest_rate: float
    highest_rate: float
    bands: list[Band]


def fit(history: Sequence[PastOffer], tolerance: Distribution | None = None) -> Fit:
    """With a tolerance given, only willingness is fitted."""
    if tolerance is None and sum(offer.deviation_min > 0 for offer in history) < FEWEST_OFFERS:
        history = [offer for offer in history if not offer.deviation_min]
    # Alike offers are counted together, so that a long history takes no longer.
    rough = [(float(f"{rate:.3g}"), ceil(minutes), said) for rate, minutes, said in history]
    rows, repeats = np.unique(np.array(rough, float).reshape(-1, 3), axis=0, return_counts=True)
    rates, minutes, accepted, counts = *rows.T, repeats.astype(float)
    _check(rates, accepted, counts)
    fits_tolerance = tolerance is None and bool(minutes.any())

    each_rate, of_rate = np.unique(rates, return_inverse=True)
    each_minutes, of_minutes = np.unique(minutes, return_inverse=True)

    def laws(family: Family, logs: Floats) -> tuple[Distribution, Distribution | None]:
        own, rest = np.split(np.exp(logs), [len(_BOUNDS[family])])
        other = _scaled("beta", rest, minutes.max()) if fits_tolerance else tolerance
        return _scaled(family, own, rates.max()), other

    def chances(willingness: Distribution, other: Distribution | None) -> Floats:
        timely = other.accepting(each_minutes)[of_minutes] if other else 1
        return willingness.accepting(each_rate)[of_rate] * timely

    def surprise(logs: Floats, family: Family) -> float:
        chance = _ODD + (1 - 2 * _ODD) * chances(*laws(family, logs))
        return float(np.average(-np.log(np.where(accepted, chance, 1 - chance)), weights=counts))

    tried = []
    for family, starts in _STARTS.items():
        for start in starts:
            found = minimize(
                surprise,
                np.log([*start, *_STARTS["beta"][0] * fits_tolerance]),
                args=(family,),
                bounds=np.log(_BOUNDS[family] + _BOUNDS["beta"] * fits_tolerance),
                method="SLSQP",
                tol=1e-8,
            )
            akaike = found.fun * counts.sum() + len(start)
            tried.append((akaike, laws(family, found.x)))
    willingness, other = (law and _rounded(law) for law in min(tried)[1])
    assert willingness
    bands = _bands(rates, accepted, chances(willingness, other), counts)
    return Fit(willingness, other, float(rates.min()), float(rates.max()), bands)


def _scaled(family: Family, numbers: Floats, most: float) -> Distribution:
    units = (most, 1) if family == "lognormal" else (1, 1, most)
    return Distribution(family, tuple((numbers * units).tolist()))


def _rounded(law: Distribution) -> Distribution:
    """So that what is printed can be given back as an option, with the same result."""
    return law._replace(parameters=tuple(float(f"{each:.4g}") for each in law.parameters))


def _check(rates: Floats, accepted: Floats, counts: Floats) -> None:
    fix = "Add more past offers, or give --willingness."
    if (total := int(counts.sum())) < FEWEST_OFFERS:
        raise InputError(f"A fit needs {FEWEST_OFFERS} offers, and the history has {total}. {fix}")
    if accepted.all() or not accepted.any():
        what = "Every" if accepted.all() else "No"
        raise InputError(f"{what} past offer was accepted, so no limit can be found. {fix}")
    low, high = np.quantile(np.repeat(rates, counts.astype(int)), [0.05, 0.95])
    if high <= _NARROWEST * low:
        raise InputError(
            f"Nearly every past offer was at about {low:.3g} a km, which does not show what people "
            "do at other rates. Try others with --rate, or give --willingness."
        )
    yes, no = (np.average(rates, weights=counts * own) for own in (accepted, 1 - accepted))
    if yes >= no:
        raise InputError(
            f"In the history, dearer offers were accepted no less often than cheaper ones. {fix}"
        )


def _bands(rates: Floats, accepted: Floats, chances: Floats, counts: Floats) -> list[Band]:
    """Rates that are the same to two figures stay together."""
    rough = np.array([float(f"{rate:.2g}") for rate in rates])
    places = (np.cumsum(counts) - counts)[np.searchsorted(rough, rough)] * _BANDS // counts.sum()
    bands = []
    for place in np.unique(places):
        weights = counts * (places == place)
        rate, share, fitted = np.average([rates, accepted, chances], axis=1, weights=weights)
        bands.append(Band(float(rate), int(weights.sum()), float(share), float(fitted)))
    return bands
