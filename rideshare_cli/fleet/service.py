"""What a day's planning starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..carpool.kerbs import Spot, nearest_kerbs
from ..carpool.screening import off_road
from ..model.documents.fleet_reports import Cause
from ..model.people.cars import LONGEST_DRIVE_S, Drive, Point
from ..model.people.fleets import Request, Vehicle
from ..model.timetable.timetable import Floats
from ..model.travel import Matrices, Travel, as_points


class Reason(NamedTuple):
    cause: Cause
    text: str


@dataclass(frozen=True, kw_only=True)
class Aim:
    """A request with no reward is served if it can be, whatever that costs."""

    km_cost: float = 1
    hour_cost: float = 0  # of driving
    vehicle_cost: float = 0  # of using one at all
    fewest_vehicles: bool = False
    rewards: Mapping[str, float] = field(default_factory=dict)  # by request


class Service:
    """The vehicles, and where they stop for each of some requests."""

    def __init__(
        self, travel: Travel, vehicles: Sequence[Vehicle], requests: Sequence[Request]
    ) -> None:
        self.travel, self.vehicles = travel, vehicles
        doors = [end for each in requests for end in (each.origin, each.destination)]
        self.kerbs = {
            door: kerb if kerb.walk_m < float("inf") else Spot(door, 0)
            for door, kerb in nearest_kerbs(travel, doors).items()
        }
        depots = (end for vehicle in vehicles for end in (vehicle.depot, vehicle.end))
        points = dict.fromkeys([*depots, *(kerb.point for kerb in self.kerbs.values())])
        self._numbers = {point: number for number, point in enumerate(points)}
        self._seconds, self._metres = travel.matrices(as_points(list(points)))
        is_way = self._seconds <= LONGEST_DRIVE_S
        self.longest_drive = Drive(int(self._seconds[is_way].max()), float(self._metres.max()))
        self._faults: dict[tuple[str, Point], str] = {}

    def drive(self, origin: Point, destination: Point) -> Drive:
        """Between depots and kerbs."""
        cell = self._numbers[origin], self._numbers[destination]
        return Drive(int(self._seconds[cell]), float(self._metres[cell]))

    def direct(self, request: Request) -> Drive:
        return self.drive(self.kerbs[request.origin].point, self.kerbs[request.destination].point)

    def matrices(self, points: Floats) -> Matrices:
        """As a `Travel`'s, with no new search."""
        rows = [self._numbers[Point(*point)] for point in points.tolist()]
        return self._seconds[np.ix_(rows, rows)], self._metres[np.ix_(rows, rows)]

    def fault(self, request: Request) -> str:
        """What is wrong with its places, if anything."""
        for end in (("origin", request.origin), ("destination", request.destination)):
            if end not in self._faults:
                self._faults[end] = off_road(self.travel, *end)
            if self._faults[end]:
                return self._faults[end]
        if self.direct(request).seconds > LONGEST_DRIVE_S:
            return "No drive is known between its two places. With a matrix, add their row."
        return ""
