"""A car as it moves through the day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...model.people.cars import Car, CarStop, Point
from ...model.travel import Travel


class Roads:
    """What a vehicle needs to move."""

    def __init__(self, travel: Travel, boarding_s: int, *, keeps_history: bool) -> None:
        self.travel, self.boarding_s, self.keeps_history = travel, boarding_s, keeps_history
        self.route = lru_cache(2**10)(travel.route)

    def seconds(self, origin: Point, destination: Point) -> int:
        return self.route(origin, destination).drive.seconds


@dataclass(eq=False)
class Vehicle:
    """Empty, it waits where it is until it must leave. With someone aboard, it drives on."""

    driver: str
    is_taxi: bool
    point: Point  # where it last stopped or turned
    free_s: int  # when it could first leave there
    leaves_s: int  # and when it does
    #: Its riders' stops, and then its driver's end.
    ahead: list[CarStop] = field(default_factory=list)
    heading: Point | None = None  # where a taxi goes after its stops, as a rider may come
    start: CarStop | None = None
    made: list[CarStop] = field(default_factory=list)  # a taxi forgets those who have got out
    is_open: bool = True  # to new riders
    carried: int = 0
    carried_m: float = 0  # the direct distances of those whom it has set down
    metres: float = 0
    driving_s: int = 0
    history: list[CarStop] = field(default_factory=list)
    track: list[tuple[Point, int]] = field(default_factory=list)

    @property
    def aboard(self) -> list[CarStop]:
        """Their pick-ups."""
        coming = {stop.person for stop in self.ahead}
        return [s for s in self.made if s.action == "pickup" and s.person in coming]

    @property
    def riders(self) -> list[str]:
        """Those aboard or promised."""
        return [stop.person for stop in self.ahead if stop.action == "dropoff"]

    @property
    def _target(self) -> Point | None:
        return self.ahead[0].point if self.ahead else self.heading

    def position(self, roads: Roads, now_s: int) -> tuple[Point, int]:
        """Where and when it can next take another way."""
        if self._target is None or now_s <= self.leaves_s:
            return self.point, max(self.free_s, now_s)
        route = roads.route(self.point, self._target)
        if now_s >= self.leaves_s + route.drive.seconds:
            return self._target, now_s
        point, seconds = roads.travel.turning_point(route, now_s - self.leaves_s)
        return point, self.leaves_s + seconds

    def redirect(
        self, roads: Roads, now_s: int, ahead: Sequence[CarStop], heading: Point | None = None
    ) -> None:
        """A stop that it cannot reach in time, which only rounding can cause, is put off."""
        target = ahead[0].point if ahead else heading
        is_under_way = self._target is not None and self.leaves_s < now_s
        if is_under_way and target != self._target:
            self.halt(roads, now_s)
            is_under_way = False
        self.ahead, self.heading = [], heading
        point, free_s = self.point, self.leaves_s if is_under_way else max(self.free_s, now_s)
        for stop in ahead:
            time_s = max(stop.time_s, free_s + roads.seconds(point, stop.point), now_s)
            self.ahead.append(stop._replace(time_s=time_s))
            point, free_s = stop.point, time_s + roads.boarding_s
        if not is_under_way:
            self.free_s = max(self.free_s, now_s)
            self._time_leaving(roads)

    def halt(self, roads: Roads, now_s: int) -> None:
        """At the next place where it can."""
        if self._target is not None and self.leaves_s < now_s:
            point, self.free_s = self.position(roads, now_s)
            self._drive(roads, point, self.free_s - self.leaves_s)
        self.leaves_s = self.free_s = max(self.free_s, now_s)

    def advance(self, roads: Roads, now_s: int) -> Iterator[CarStop]:
        """The stops that it makes before a time."""
        while self._target is not None and self.leaves_s < now_s:
            if self.start is None:
                self.start = CarStop(self.driver, "start", self.point, self.leaves_s)
                yield self.start
            if not self.ahead or self.ahead[0].time_s >= now_s:
                return
            self._drive(roads, self.ahead[0].point, self.ahead[0].time_s - self.leaves_s)
            self.made.append(stop := self.ahead.pop(0))
            self.history += [stop] * roads.keeps_history
            self.free_s = stop.time_s + roads.boarding_s
            self._time_leaving(roads)
            yield stop
            if self.is_taxi:
                self.made = self.aboard

    def planned_m(self, roads: Roads) -> float:
        """Driven, and still to drive."""
        points = [self.point, *(stop.point for stop in self.ahead)]
        return self.metres + sum(roads.route(*leg).drive.metres for leg in pairwise(points))

    def car(self) -> Car:
        """As it was driven, with all its stops if history is kept. A taxi ends at its last."""
        assert self.start is not None
        stops = [self.start, *(self.history or self.made)]
        if stops[-1].action != "end":
            stops.append(CarStop(self.driver, "end", self.point, self.free_s))
        return Car(
            stops,
            self.metres,
            path=[point for point, _ in self.track],
            times_s=[time_s for _, time_s in self.track],
            driving_s=self.driving_s if self.is_taxi else None,
        )

    def _time_leaving(self, roads: Roads) -> None:
        self.leaves_s = self.free_s
        if self.ahead and not self.aboard:
            first = self.ahead[0]
            self.leaves_s = max(first.time_s - roads.seconds(self.point, first.point), self.free_s)

    def _drive(self, roads: Roads, reached: Point, seconds: int) -> None:
        assert self._target is not None
        route = roads.route(self.point, self._target)
        seconds = min(seconds, route.drive.seconds)
        if roads.keeps_history:
            for place in np.flatnonzero(route.seconds < seconds - 1):
                point = Point(*route.points[place].tolist())
                self.track.append((point, self.leaves_s + int(route.seconds[place])))
            self.track.append((reached, self.leaves_s + seconds))
        self.metres += roads.route(self.point, reached).drive.metres
        self.point, self.driving_s = reached, self.driving_s + seconds
