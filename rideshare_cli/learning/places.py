"""Gathers stays into the places that someone goes back to."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..model.people.cars import Point
from .halts import Spot
from .stays import Stay


@dataclass(eq=False, repr=False)
class Place:
    spot: Spot
    stays: list[Stay] = field(default_factory=list)

    @property
    def point(self) -> Point:
        """The median, so that it settles as more is seen, and is no one fix."""
        return Point(*np.median([stay.point for stay in self.stays], axis=0).tolist())


def places_of(stays: Sequence[Stay], reach_m: float) -> list[Place]:
    """Each stay's place. The longest stays found the places, so that no chain can drift."""
    places: list[Place] = []
    spots, found = np.empty((len(stays), 3)), {}
    for number in sorted(range(len(stays)), key=lambda n: stays[n].arrives_s - stays[n].leaves_s):
        stay = stays[number]
        apart_m = np.linalg.norm(spots[: len(places)] - stay.spot, axis=1)
        if places and apart_m.min() <= reach_m:
            found[number] = places[apart_m.argmin()]
        else:
            spots[len(places)] = stay.spot
            places.append(found.setdefault(number, Place(stay.spot)))
        found[number].stays.append(stay)
    return [found[number] for number in range(len(stays))]
