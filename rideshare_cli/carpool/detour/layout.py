"""Some people's trips as one problem of the model, and its tours as their cars."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.people.cars import Action, Car, CarStop, Drive, Lot, Person, Point
from ...model.timetable.timetable import Ints
from ...model.travel import Travel, as_points
from ..kerbs import Spot, ends_of, main_road_corners, nearest_kerbs, out_of_reach, shared_s
from ..rules import Rules
from ..tours.draft import Draft, Meeting
from ..tours.problem import NO_LOT, NOBODY, Tour
from ..tours.solving import riders_of, times_of, tour_of
from ..trips import car_of, meeting_of, need_among, on_foot, ride_of

_DOORS = 128  # of the nearest drivers, at which a rider may also be met


class Way(NamedTuple):
    """One of a person's one or two trips."""

    person: Person  # turned round on the way back
    returning: bool
    alone: Drive

    @property
    def key(self) -> tuple[str, bool]:
        return self.person.id, self.returning


class Pool(NamedTuple):
    """A tour's people, by the numbers of their ways."""

    members: tuple[int, ...]  # the driver first
    lots: tuple[int, ...]  # for each
    value: float
    tour: Tour


class World:
    """What holds for every layout of a plan."""

    def __init__(
        self, travel: Travel, ways: Sequence[Way], lots: Sequence[Lot], rules: Rules, ownership: str
    ) -> None:
        self.travel, self.lots, self.rules, self.ownership = travel, lots, rules, ownership
        riders = [way.person for way in ways if way.person.can_ride]
        self.kerbs = nearest_kerbs(travel, (end for person in riders for end in ends_of(person)))
        walk_m = max((person.max_walk_m for person in riders), default=0)
        self.corners = main_road_corners(travel, list(self.kerbs), walk_m) if walk_m else {}
        self.need = need_among((way.person, way.alone) for way in ways)

    def out_of_reach(self, person: Person) -> str:
        origin, destination = (self.kerbs[end] for end in ends_of(person))
        return out_of_reach(person, (origin, destination), self.rules.walk_share)


class Layout:
    def __init__(self, world: World, ways: Sequence[Way], known: Sequence[Car] = ()) -> None:
        """`known` are cars of these people, whose meeting points must be among the choices."""
        self.world, self.ways, self._draft = world, ways, Draft()
        self.numbers = {way.key: number for number, way in enumerate(ways)}
        self.drivers = [n for n, way in enumerate(ways) if way.person.can_drive]
        #: Each way's car and trip in the problem.
        self.cars: dict[int, int] = {}
        self.trips: dict[int, int] = {}
        for n in self.drivers:
            car = car_of(ways[n].person, ways[n].alone)
            car = car if world.rules.reuses_seats else car._replace(most_riders=car.seats)
            trip = car.trip._replace(kind=ways[n].returning)
            self.cars[n] = self._draft.add_car(car._replace(trip=trip))
        riders = [n for n, (p, *_) in enumerate(ways) if p.can_ride and not world.out_of_reach(p)]
        ends = [self._meetings(riders, side, known) for side in (0, 1)]
        for n, pickups, dropoffs in zip(riders, *ends, strict=True):
            person, returning, alone = ways[n]
            trip = ride_of(person, alone, pickups, dropoffs, world.rules)._replace(
                need=0 if person.has_car else world.need * person.passengers, kind=returning
            )
            self.trips[n] = self._draft.add_rider(trip, self.cars.get(n, NOBODY))
        for n in riders:
            if ways[n].returning:
                is_tied = world.ownership != "unlimited" or not ways[n].person.has_car
                self._draft.pair(self.trips[self.twin(n)], self.trips[n], is_tied=is_tied)
        self.riders = {trip: n for n, trip in self.trips.items()}
        self.problem = self._draft.problem(world.travel)

    def twin(self, way: int) -> int:
        """The same person's other way, or this one if they have no other."""
        who, returning = self.ways[way].key
        return self.numbers.get((who, not returning), way)

    def pool(self, tour: Tour) -> Pool:
        lots = dict.fromkeys(riders_of(self.problem, tour), NO_LOT)
        for stop in tour.stops[1:-1] if self.world.lots else ():
            trip = int(self.problem.meetings["trip"][stop])
            lots[trip] = max(lots[trip], self._draft.meetings[stop].lot)
        riders = sorted(lots)
        members = (self.drivers[tour.car], *(self.riders[trip] for trip in riders))
        return Pool(members, (NO_LOT, *(lots[trip] for trip in riders)), -tour.cost, tour)

    def car(self, tour: Tour) -> Car:
        """It has no path yet."""
        driver, returning, _ = self.ways[self.drivers[tour.car]]
        (start_s, *times_s, end_s), (origin, destination) = (
            times_of(self.problem, tour),
            ends_of(driver),
        )
        stops = [
            CarStop(driver.id, "start", origin, start_s),
            *map(self._stop, tour.stops[1:-1], times_s),
            CarStop(driver.id, "end", destination, end_s),
        ]
        points = self.problem.meetings["point"][list(tour.stops)].tolist()
        return Car(
            stops, sum(float(self.problem.metres[way]) for way in pairwise(points)), (), returning
        )

    def tour(self, car: Car) -> Tour:
        number = self.cars[self.numbers[car.driver, car.returning]]
        stops = []
        for stop in car.stops:
            trip = self.problem.cars["drive"][number]
            if stop.action in ("pickup", "dropoff"):
                trip = self.trips[self.numbers[stop.person, car.returning]]
            own = self.problem.trips[trip]
            first = own.first_pickup if stop.action in ("start", "pickup") else own.first_dropoff
            choices = enumerate(self._draft.meetings[first : own.end_meeting], int(first))
            usable = ((n, each) for n, each in choices if each.only_car in (NOBODY, number))
            place = stop.point, stop.lot
            stops.append(next(n for n, m in usable if (m.point, self._lot_name(m)) == place))
        return tour_of(self.problem, number, stops)

    def _lot_name(self, meeting: Meeting) -> str | None:
        return None if meeting.lot == NO_LOT else self.world.lots[meeting.lot].name

    def _stop(self, stop: int, time_s: int) -> CarStop:
        meeting, own = self._draft.meetings[stop], self.problem.meetings[stop]
        person, lot = self.ways[self.riders[own.trip]].person, self._lot_name(meeting)
        action: Action = "dropoff" if own.is_dropoff else "pickup"
        kerb = self.world.kerbs[ends_of(person)[own.is_dropoff]]
        assert meeting.point is not None
        return CarStop(
            person.id,
            action,
            meeting.point,
            time_s,
            access_s=meeting.access_s,
            access_m=meeting.access_m,
            lot=lot,
            kerb_s=shared_s(meeting.access_m, kerb) if lot is None else 0,
        )

    def _meetings(self, riders: list[int], side: int, known: Sequence[Car]) -> list[list[Meeting]]:
        """At one end: their own kerb, a main road, lots and drivers' doors."""
        world, found = self.world, []
        used = {
            (stop.person, car.returning): (self.numbers[car.driver, car.returning], stop)
            for car in known
            for stop in car.stops
            if stop.action == ("pickup", "dropoff")[side] and stop.lot is None
        }
        for rider, doors in zip(riders, self._drivers_doors(riders, side), strict=True):
            person, returning, _ = way = self.ways[rider]
            kerb = world.kerbs[door := ends_of(person)[side]]
            spots = [kerb]
            corner = world.corners.get(door)
            if corner and corner.point != kerb.point and corner.walk_m <= person.max_walk_m:
                spots.append(corner)
            if way.key in used:
                driver, stop = used[way.key]
                doors[driver] = Spot(stop.point, stop.access_m)
            own = [on_foot(person, spot, kerb) for spot in spots]
            own += self._lots(way, side) if side == returning and person.has_car else ()
            own += (
                on_foot(person, spot, kerb)._replace(only_car=self.cars[driver])
                for driver, spot in doors.items()
                if all(spot.point != other.point for other in spots)
            )
            found.append([meeting_of(person, each, bool(side), world.rules) for each in own])
        return found

    def _lots(self, way: Way, side: int) -> Iterator[Meeting]:
        person, door = way.person, ends_of(way.person)[side]
        for number, (_, point) in enumerate(self.world.lots):
            drive = self.world.travel.route(*((point, door) if side else (door, point))).drive
            cost = person.costs.time_cost / 3600 * drive.seconds + person.car_cost(*drive)
            if cost < person.cost_alone(*way.alone):
                metres = round(drive.metres, 1)
                yield Meeting(point, access_s=drive.seconds, access_m=metres, cost=cost, lot=number)

    def _drivers_doors(self, riders: list[int], side: int) -> Iterator[dict[int, Spot]]:
        """For each rider, those within a walk, of drivers who travel at about their time."""
        travel, ways, drivers = self.world.travel, self.ways, np.array(self.drivers, np.int64)
        walk_m = max((ways[n].person.max_walk_m for n in riders), default=0)
        if not (walk_m and len(drivers)):
            yield from ({} for _ in riders)
            return
        doors = as_points([ends_of(way.person)[side] for way in ways])
        kerbs = travel.on_road(doors[drivers])
        ready_s, deadline_s, back = np.array(
            [(way.person.ready_s, way.person.deadline_s, way.returning) for way in ways]
        )[drivers].T
        for rider, walks_m in zip(
            riders, travel.walks_m(doors[riders], kerbs, walk_m), strict=True
        ):
            person, returning, _ = ways[rider]
            suits = (
                (ready_s < person.deadline_s) & (deadline_s > person.ready_s) & (back == returning)
            )
            near: Ints = np.flatnonzero(suits & (walks_m <= person.max_walk_m) & (drivers != rider))
            yield {
                self.drivers[n]: Spot(Point(*kerbs[n].tolist()), round(float(walks_m[n]), 1))
                for n in near[np.argsort(walks_m[near], kind="stable")[:_DOORS]].tolist()
            }
