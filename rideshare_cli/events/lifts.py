"""The ways' parts by car, as one problem of the model of tours."""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from ..carpool.tours.draft import Car, Draft, Meeting, Trip
from ..carpool.tours.exact import best_tour
from ..carpool.tours.problem import NO_LOT, NOBODY, Tour
from ..carpool.tours.solving import changes, times_of, tour_of
from ..model.timetable.timetable import Floats, Ints
from .driving import Driving
from .passages import Call, Part, Run, Way
from .terms import WAITING, Terms

Pairs = tuple[Ints, Ints, Floats]
_MOST_CARS = 60  # that are weighed for one part
_BLOCK = 512  # of parts, to spare memory
_MOST_WORK = 100_000  # in ordering one car's stops
_CUT_FINE = 10  # times the usual weight, of the margin's minutes, for a car that has none left


class Lifts:
    """A *request* is one way's part, known by the number of its trip in the problem."""

    def __init__(self, terms: Terms, driving: Driving, ways: Sequence[Way]) -> None:
        self._terms, self._driving, self._draft = terms, driving, Draft()
        self._kinds: dict[object, int] = {}
        self.requests: list[tuple[Way, Part]] = []
        parts = [(way, part) for way in ways for part in way.parts]
        kept_cars = {}
        for way, part in (each for each in parts if each[1].role == "drive"):
            guest = way.passage.guest
            car = self._draft.add_car(Car(self._trip(way, part), guest.seats, metre=terms.metre))
            if way.is_kept:
                kept_cars[guest.id, way.passage.is_back] = car
        self.cars = len(self.requests)  # their trips come first, so have the same numbers
        for way, part in (each for each in parts if each[1].role == "ride"):
            only_car = kept_cars.get((part.driver, way.passage.is_back), NOBODY)
            if only_car != NOBODY or not part.driver:
                self._draft.add_rider(self._trip(way, part, only_car))
        self.problem = self._draft.problem(driving)
        self.empty = [self.tour(car, ()) for car in range(self.cars)]

    def tour(self, car: int, calls: Sequence[tuple[int, bool]]) -> Tour:
        """Each call is a request, and whether it ends there."""
        stops = [2 * trip + is_end for trip, is_end in ((car, False), *calls, (car, True))]
        return tour_of(self.problem, car, stops)

    def pairs(self) -> Pairs:
        """Cars, the requests that each could carry alone, and what that would add to its weight."""
        kinds, base = self.problem.trips["kind"], np.array([tour.cost for tour in self.empty])
        guests = np.unique([way.passage.guest.id for way, _ in self.requests], return_inverse=True)[
            1
        ]
        found = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        for kind in self._kinds.values():
            own = np.flatnonzero(kinds == kind)
            cars, riders = own[own < self.cars], own[own >= self.cars]
            cars = cars[self.problem.cars["seats"][cars] > 0]
            for first in range(0, len(riders) if len(cars) else 0, _BLOCK):
                block = riders[first : first + _BLOCK]
                added = changes(self.problem, block, cars) - base[cars]
                added[guests[block, None] == guests[cars]] = inf
                # Of equals, each rider takes other cars, or those from one town would all agree.
                noise = np.random.default_rng(first).random(added.shape, np.float32)
                best = np.argsort(added + 1e-6 * noise, axis=1)[:, :_MOST_CARS]
                rows, places = np.nonzero(np.isfinite(np.take_along_axis(added, best, axis=1)))
                columns = best[rows, places]
                found.append((cars[columns], block[rows], added[rows, columns]))
        cars, riders, added = map(np.concatenate, zip(*found, strict=True))
        return cars, riders, added

    def every_tour(self, car: int, riders: Sequence[int]) -> Iterator[Tour]:
        """The best for each set of these requests, smaller sets first. Some are infeasible."""
        level: list[tuple[int, ...]] = [()]
        while level:
            known, level = level, []
            feasible = set(known)
            for own in known:
                aboard = {self.requests[rider][0].passage for rider in own}
                for rider in riders:
                    if (own and rider <= own[-1]) or self.requests[rider][0].passage in aboard:
                        continue
                    more = (*own, rider)
                    if all(more[:n] + more[n + 1 :] in feasible for n in range(len(own))):
                        lots = np.full(len(more), NO_LOT)
                        weight, stops, *_ = best_tour(
                            self.problem, car, np.array(more), lots, inf, _MOST_WORK
                        )
                        level += [more] * (weight < inf)
                        yield Tour(car, tuple(stops.tolist()), weight)

    def run(self, tour: Tour) -> Run:
        times_s = times_of(self.problem, tour)
        return Run([
            Call(*self.requests[stop // 2], bool(stop % 2), time_s)
            for stop, time_s in zip(tour.stops, times_s, strict=True)
        ])  # fmt: skip

    def _trip(self, way: Way, part: Part, only_car: int = NOBODY) -> Trip:
        """With one meeting at each end, so that a stop is twice its trip, or one more."""
        self.requests.append((way, part))
        terms, passage, kerb = self._terms, way.passage, self._driving.kerb
        boarding_s, heads = terms.boarding_s * (part.role == "ride"), passage.guest.passengers
        common = {"boarding_s": boarding_s, "only_car": only_car}
        early_s = terms.margin_s * (part.end is passage.venue)
        due_s = passage.event_s - early_s - self._driving.walk_s(part.end, passage) - boarding_s
        dropoff = Meeting(kerb(part.end), *part.arrives, **common)
        if early_s:
            lateness = _CUT_FINE * terms.second * heads / early_s
            dropoff = dropoff._replace(due_s=due_s, lateness=lateness)
        return Trip(
            [Meeting(kerb(part.start), *part.leaves, **common)],
            [dropoff],
            passengers=heads,
            longest_s=part.longest_s,
            preferred_s=part.ideal_s,
            # Time always counts a little, or it would not matter when a car set out.
            riding=(terms.second or 1e-9) * heads,
            delay=(terms.second or 1e-9) * heads * WAITING,
            kind=self._kinds.setdefault((passage.day, passage.is_back), len(self._kinds)),
        )


def trips_of(tour: Tour) -> list[int]:
    """The driver's, and then the riders' as they get in."""
    return [stop // 2 for stop in tour.stops if not stop % 2]
