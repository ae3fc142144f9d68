"""On what terms a traveller gives up their solo journey for company.

Everything is in seconds of full fare, and is measured from the solo journey. Riding or walking less
than alone earns nothing, so only a discount can make another journey better than that one.
"""

from typing import Any, NamedTuple

import numpy as np

from ..model.compiled import compiled, compiled_inner
from ..model.journeys import Journey
from ..model.people.trips import Traveller
from ..model.timetable.timetable import Floats
from ..routing.transit.queries import Limits
from ..routing.transit.solo_journeys import limits_beside

ROUNDING_S = 1e-3
FORMS = 8
_TIE = 1e-6  # too small to matter, but of equals it picks the quicker one with fewer changes


class Terms(NamedTuple):
    # The solo journey's
    fare_s: float
    walk_s: int
    changes: int
    duration_s: int

    time_weight: float
    change_s: int
    most_changes: int
    limit_s: int

    @property
    def limits(self) -> Limits:
        return Limits(self.limit_s, self.most_changes, self.change_s)


class Forms(NamedTuple):
    """A handicap is the greatest of some sums, each with or without further fare, walks or changes.

    Each array has a place for each sum. All of them also count the duration, at its weight.
    """

    base: Floats
    fare: Floats  # for each second of it
    walk: Floats
    change: Floats


def terms_of(traveller: Traveller, solo: Journey, fares_s: Floats) -> Terms:
    limits = limits_beside(traveller, solo.duration_s, changes := solo.changes)
    return Terms(
        fare_s=full_fare_s(solo, fares_s),
        walk_s=solo.walk_s,
        changes=changes,
        duration_s=solo.duration_s,
        time_weight=traveller.time_weight + _TIE,
        change_s=traveller.change_penalty_s,
        most_changes=limits.changes,
        limit_s=limits.duration_s,
    )


def full_fare_s(journey: Journey, fares_s: Floats) -> float:
    return float(sum([np.add.reduce(fares_s[board:alight]) for board, alight in journey.rides]))


@compiled_inner
def handicap_s(terms: Terms, fare_s: Any, walk_s: Any, changes: Any, duration_s: Any) -> Any:
    """The discount at which a journey, or each of an array of them, is as good as going alone.

    A further change counts as so many minutes aboard: of fare, and of time.
    """
    further = changes - terms.changes
    return (
        np.maximum(fare_s - terms.fare_s, 0.0)
        + np.maximum(walk_s - terms.walk_s, 0)
        + np.maximum(further, 0) * (terms.change_s + 100 * _TIE)
        + terms.time_weight * (duration_s - terms.duration_s + terms.change_s * further)
    )


@compiled
def forms_of(terms: Terms) -> Forms:
    """`handicap_s`, in a shape that a scan can add up hop by hop."""
    forms = Forms(np.empty(FORMS), np.empty(FORMS), np.empty(FORMS), np.empty(FORMS))
    for form in range(FORMS):
        fare, walk, further = form & 1, form >> 1 & 1, form >> 2
        change = terms.time_weight * terms.change_s + further * (terms.change_s + 100 * _TIE)
        alone = fare * terms.fare_s + walk * terms.walk_s + change * terms.changes
        forms.fare[form], forms.walk[form], forms.change[form] = fare, walk, change
        forms.base[form] = -alone - terms.time_weight * terms.duration_s
    return forms


@compiled_inner
def walks_instead(terms: Terms, fare_s: Any, walk_s: Any) -> Any:
    """Whether some of a journey's saving would come from walking in place of riding."""
    return (walk_s > terms.walk_s) & (fare_s < terms.fare_s - ROUNDING_S)
