"""A problem, as the arrays that the compiled loops read. `draft.Draft` says what each field means.

A *tour* is a list of meetings. It starts and ends with the driver's own two, so that the driver's
window, limit and costs are kept by the same code as a rider's.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled_inner, record
from ...model.timetable.timetable import Ints

Records = NDArray[Any]
NOBODY = -1  # in place of a trip or a car
ANY_LOT, NO_LOT = -2, -1


def fields(whole: str, real: str = "") -> np.dtype[Any]:
    """A record's type, from the names of its whole and its real numbers."""
    return record([(n, np.int64) for n in whole.split()] + [(n, float) for n in real.split()])


#: A trip's meetings are its pick-ups and then its drop-offs. `car` is the person's own.
TRIP = fields(
    "first_pickup first_dropoff end_meeting first_appointment end_appointment "
    "passengers wheelchairs longest_s preferred_s kind is_open car twin is_tied",
    "reward need riding delay missed longest_walk_m",
)
MEETING = fields(
    "trip is_dropoff boards wheelchairs point opens_s due_s closes_s boarding_s access_s lot "
    "only_car",
    "cost lateness walk_m",
)
#: `drive` is the driver's trip at the wheel, and `ride` the one that they would make as a rider.
CAR = fields(
    "drive ride seats wheelchairs most_riders aboard idles any_time "
    "break_s break_opens_s break_closes_s",
    "alone metre moving",
)


class Problem(NamedTuple):
    trips: Records
    meetings: Records
    cars: Records
    appointments_s: Ints
    seconds: NDArray[np.int32]
    metres: NDArray[np.float32]


class Tour(NamedTuple):
    car: int
    stops: tuple[int, ...]  # meetings
    cost: float  # against the driver going alone and the riders not being carried


@compiled_inner
def metres_between(problem: Problem, one: int, other: int) -> float:
    """Widened, as numpy and numba would add single precision up differently."""
    return np.float64(problem.metres[one, other])


@compiled_inner
def has_room(problem: Problem, car: int, people: int, wheelchairs: int) -> bool:
    """Those of the people who are in wheelchairs take a place for one, and no seat."""
    own = problem.cars[car]
    return bool(people - wheelchairs <= own.seats and wheelchairs <= own.wheelchairs)


@compiled_inner
def may_use(problem: Problem, car: int, pickup: int, dropoff: int, lot: int) -> bool:
    """Whether a rider may get in and out of a car at these two meetings."""
    first, last = problem.meetings[pickup], problem.meetings[dropoff]
    return bool(
        first.only_car in (NOBODY, car)
        and last.only_car in (NOBODY, car)
        and lot in (ANY_LOT, max(first.lot, last.lot))
        and first.walk_m + last.walk_m <= problem.trips[first.trip].longest_walk_m
    )


@compiled_inner
def splice(
    stops: Ints, length: int, pickup: int, dropoff: int, after: int, until: int, into: Ints
) -> None:
    """Copies a tour, with a pick-up put after one place and its drop-off after another."""
    for place in range(length - 1, -1, -1):  # backwards, so that it may be done in place
        into[place + int(place > after) + int(place > until)] = stops[place]
    into[after + 1], into[until + 2] = pickup, dropoff
