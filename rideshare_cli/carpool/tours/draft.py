"""Trips and cars as a job describes them, and the problem that they make.

Times are seconds on any one clock. Costs are in any one unit, for a second or a metre.
"""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...model.people.cars import NO_LIMIT_S, Point
from ...model.timetable.timetable import Floats
from ...model.travel import Matrices, as_points
from .problem import CAR, MEETING, NO_LOT, NOBODY, TRIP, Problem, Records


class Drives(Protocol):
    """As much of a `Travel` as a problem needs."""

    def matrices(self, points: Floats) -> Matrices: ...


class Meeting(NamedTuple):
    """A place where someone could get in or out, and when boarding or alighting may start."""

    point: Point | None  # None for the end of a tour that ends wherever it last stops
    opens_s: int = 0
    closes_s: int = NO_LIMIT_S
    due_s: int = (
        NO_LIMIT_S  # at a drop-off, each second past this costs `lateness` times its square
    )
    lateness: float = 0
    boarding_s: int = 0
    access_s: int = 0  # between here and their own place
    access_m: float = 0
    cost: float = 0  # of that
    lot: int = NO_LOT  # the number of the lot at which they leave or collect their car
    only_car: int = NOBODY


class Trip(NamedTuple):
    """A rider's request, or with one meeting at each end, a driver's own trip or shift."""

    pickups: Sequence[Meeting]
    dropoffs: Sequence[Meeting]
    passengers: int = 1
    longest_s: int = NO_LIMIT_S  # from the end of boarding to the start of alighting
    longest_walk_m: float = inf  # at both ends together
    preferred_s: int = 0  # for leaving their own place
    appointments_s: Sequence[tuple[int, int]] = ()
    riding: float = 0
    delay: float = 0  # of leaving before or after the preferred time
    missed: float = 0  # of an appointment
    reward: float = 0  # for carrying them
    need: float = 0  # a further reward, large enough to put them before others
    kind: int = 0  # a car takes only riders of its own trip's kind, such as out or back
    is_open: bool = True  # False for someone who must stay in the car that they were promised
    wheelchairs: int = 0  # of the passengers, those who take a wheelchair place and no seat


class Car(NamedTuple):
    trip: Trip
    seats: int
    alone: float = 0  # what is spent anyway if it carries nobody; a cost of using it is negative
    metre: float = 0
    moving: float = 0
    most_riders: int = 10**6  # rows in a whole tour
    idles: bool = False  # whether it waits for nothing between its jobs, as a taxi does
    aboard: int = 0  # riders whose pick-ups, which follow its start, are past
    wheelchairs: int = 0  # places, beside the seats
    break_s: int = 0  # taken with nobody aboard, anywhere on the way, or before or after the tour
    break_opens_s: int = 0  # for its start
    break_closes_s: int = NO_LIMIT_S
    any_time: bool = False  # no cost depends on the times, so the earliest will do, which is quick


class Draft:
    """Trips, cars and meetings are numbered in the order that they are added."""

    def __init__(self) -> None:
        self.meetings: list[Meeting] = []
        self._meetings: list[dict[str, Any]] = []
        self._trips: list[dict[str, Any]] = []
        self._cars: list[dict[str, Any]] = []
        self._appointments_s: list[int] = []

    def add_rider(self, trip: Trip, own_car: int = NOBODY) -> int:
        """Someone with a car of their own either rides or carries others."""
        number = self._add(trip, trip.passengers, car=own_car)
        if own_car != NOBODY:
            self._cars[own_car]["ride"] = number
        return number

    def add_car(self, car: Car) -> int:
        drive = self._add(car.trip._replace(is_open=False), 0, car=NOBODY)
        self._cars.append(car._asdict() | {"drive": drive, "ride": NOBODY})
        return len(self._cars) - 1

    def pair(self, out: int, back: int, *, is_tied: bool) -> None:
        """One person's two ways. They come back to any lot, and if tied, ride both or neither."""
        self._trips[out] |= {"twin": back, "is_tied": is_tied}
        self._trips[back] |= {"twin": out, "is_tied": is_tied}

    def problem(self, travel: Drives) -> Problem:
        points = list(dict.fromkeys(each.point for each in self.meetings if each.point))
        numbers: dict[Point | None, int] = {point: n for n, point in enumerate(points)}
        # One more point stands for wherever a car happens to be.
        seconds, metres = travel.matrices(as_points(points + points[:1]))
        seconds[:, -1:], metres[:, -1:], numbers[None] = 0, 0, len(points)
        meetings = [row | {"point": numbers[row["point"]]} for row in self._meetings]
        return Problem(
            trips=_table(self._trips, TRIP),
            meetings=_table(meetings, MEETING),
            cars=_table(self._cars, CAR),
            appointments_s=np.array(self._appointments_s, np.int64),
            seconds=seconds,
            metres=metres,
        )

    def _add(self, trip: Trip, boards: int, car: int) -> int:
        number, first = len(self._trips), len(self.meetings)
        for is_dropoff, own in enumerate((trip.pickups, trip.dropoffs)):
            self.meetings += own
            self._meetings += (
                meeting._asdict()
                | {
                    "trip": number,
                    "is_dropoff": is_dropoff,
                    "boards": -boards if is_dropoff else boards,
                    "wheelchairs": -trip.wheelchairs if is_dropoff else trip.wheelchairs,
                    "due_s": min(meeting.due_s, meeting.closes_s),
                    "walk_m": meeting.access_m if meeting.lot == NO_LOT else 0,
                }
                for meeting in own
            )
        first_appointment = len(self._appointments_s) // 2
        self._appointments_s += (edge_s for period in trip.appointments_s for edge_s in period)
        self._trips.append(
            trip._asdict()
            | {
                "first_pickup": first,
                "first_dropoff": first + len(trip.pickups),
                "end_meeting": len(self.meetings),
                "first_appointment": first_appointment,
                "end_appointment": len(self._appointments_s) // 2,
                "reward": trip.reward + trip.need,
                "car": car,
                "twin": NOBODY,
                "is_tied": False,
            }
        )
        return number


def _table(rows: Sequence[dict[str, Any]], kind: np.dtype[Any]) -> Records:
    return np.array([tuple(row[name] for name in kind.names or ()) for row in rows], kind)
