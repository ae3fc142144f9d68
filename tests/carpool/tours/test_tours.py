"""The one model: windows at both ends, depots, shifts and breaks."""

import math
import random
from itertools import pairwise, permutations

import numpy as np
import pytest
from scipy.optimize import linprog

from rideshare_cli.carpool.tours.draft import Car, Draft, Meeting, Trip
from rideshare_cli.carpool.tours.exact import best_tour
from rideshare_cli.carpool.tours.problem import ANY_LOT
from rideshare_cli.carpool.tours.solving import Effort, riders_of, solve, times_of, tour_of
from rideshare_cli.model.people.cars import Point
from rideshare_cli.model.travel import StraightLines
from tests.support.cars import DEGREES


def at(km, opens=0, closes=10_000, **more):
    """On a line, where a kilometre takes a minute. Times are in minutes."""
    return Meeting(Point(0, km * DEGREES * (1 - 1e-9)), 60 * opens, 60 * closes, **more)


def minutes(problem, stops):
    return [time_s / 60 for time_s in times_of(problem, tour_of(problem, 0, stops))]


def drafted(cars, *riders):
    draft = Draft()
    for car in cars:
        draft.add_car(car)
    for rider in riders:
        draft.add_rider(rider)
    return draft.problem(StraightLines(60))


def test_a_rider_is_picked_up_later_rather_than_kept_waiting_in_the_car():
    car = Car(Trip([at(0)], [at(30)]), seats=2)
    problem = drafted([car], Trip([at(1)], [at(30)]), Trip([at(5, opens=60)], [at(30)]))

    assert minutes(problem, [0, 2, 4, 3, 5, 1]) == [55, 56, 60, 85, 85, 85]


def test_a_car_waits_as_long_as_a_promised_pick_up_makes_it():
    car = Car(Trip([at(0)], [at(30)]), seats=2)
    promised, late = Trip([at(1, 10, 15)], [at(30)]), Trip([at(5, opens=60)], [at(30)])

    assert minutes(drafted([car], promised, late), [0, 2, 4, 3, 5, 1])[:3] == [14, 15, 60]
    limited = drafted([car], promised._replace(longest_s=69 * 60), late)
    assert tour_of(limited, 0, [0, 2, 4, 3, 5, 1]).cost == math.inf


def test_a_taxi_does_each_job_at_its_riders_preferred_time():
    taxi = Car(Trip([at(0)], [Meeting(None)]), seats=1, idles=True)
    riders = (Trip([at(5)], [at(10)], preferred_s=60 * wish, delay=1) for wish in (100, 300))

    assert minutes(drafted([taxi], *riders), [0, 2, 3, 4, 5, 1]) == [95, 100, 105, 300, 305, 305]


def bookings(seed, riders, cars=1):
    """A depot's cars with shifts, and parties with windows at both ends and limits on their rides."""
    chance = random.Random(seed)

    def end(opens):
        return at(chance.randint(0, 9), opens, opens + chance.randint(15, 50), boarding_s=60)

    shift = Trip([at(4, 0, 200)], [at(4, 0, 200)], longest_s=60 * chance.randint(50, 90))
    trips = [
        Trip(
            [end(opens := chance.randint(0, 40))],
            [end(opens + chance.randint(0, 20))],
            passengers=chance.randint(1, 2),
            longest_s=60 * chance.randint(10, 25),
            preferred_s=60 * chance.randint(0, 80),
            delay=1e-5,
            reward=30,
        )
        for _ in range(riders)
    ]
    return drafted([Car(shift, 3, metre=1e-3, idles=seed % 2)] * cars, *trips)


def orders(problem, car, riders):
    pickups = [int(problem.trips[rider].first_pickup) for rider in riders]
    for order in permutations([*pickups, *(stop + 1 for stop in pickups)]):
        if all(order.index(stop) < order.index(stop + 1) for stop in pickups):
            yield [2 * car, *order, 2 * car + 1]


def constraints(problem, stops):
    """Rows, limits and bounds that the stops' times must keep."""
    meetings, unit, rows = problem.meetings[stops], np.eye(len(stops)), []
    for n, (one, other) in enumerate(pairwise(meetings)):
        rows.append(
            (unit[n] - unit[n + 1], -one.boarding_s - problem.seconds[one.point, other.point])
        )
    for n, meeting in enumerate(meetings):
        if not meeting.is_dropoff:
            longest_s = problem.trips[meeting.trip].longest_s + meeting.boarding_s
            rows.append((unit[stops.index(stops[n] + 1)] - unit[n], longest_s))
    return *map(np.array, zip(*rows, strict=True)), meetings[["opens_s", "closes_s"]].tolist()


@pytest.mark.parametrize("seed", range(6))
def test_a_tour_is_feasible_just_when_a_linear_program_can_time_it(seed):
    problem, verdicts = bookings(seed, 3), set()

    for stops in [*orders(problem, 0, [1, 2, 3]), *orders(problem, 0, [1, 2])]:
        rows, limits, bounds = constraints(problem, stops)
        is_roomy = problem.meetings["boards"][stops].cumsum().max() <= 3
        can_be = is_roomy and linprog(np.zeros(len(stops)), rows, limits, bounds=bounds).success
        tour = tour_of(problem, 0, stops)
        verdicts.add(can_be)

        assert (tour.cost < math.inf) == can_be
        if can_be:
            times_s = times_of(problem, tour)
            assert (rows @ times_s <= limits).all()
            assert all(low <= t <= high for t, (low, high) in zip(times_s, bounds, strict=True))
    assert verdicts == {True, False}


def can_rest(problem, stops, after):
    """Whether a linear program can time the tour with the car's break after that stop."""
    car, meetings = problem.cars[0], problem.meetings[stops]
    rows, limits, bounds = constraints(problem, stops)
    bounds = list(map(list, bounds))
    if after >= 0:
        bounds[after][1] = min(bounds[after][1], car.break_closes_s - meetings[after].boarding_s)
    if after + 1 < len(stops):
        bounds[after + 1][0] = max(bounds[after + 1][0], car.break_opens_s + car.break_s)
    if 0 <= after < len(stops) - 1:
        limits[after] -= car.break_s
    is_empty = meetings["boards"][: after + 1].sum() == 0
    is_open = all(low <= high for low, high in bounds)
    return is_empty and is_open and linprog(0 * rows[0], rows, limits, bounds=bounds).success


def test_a_break_fits_just_when_a_linear_program_can_place_it():
    verdicts = set()
    for seed in range(12):
        problem = bookings(seed, 2)
        free = [s for s in orders(problem, 0, [1, 2]) if tour_of(problem, 0, s).cost < math.inf]
        problem.cars[["break_s", "break_opens_s", "break_closes_s"]] = 900, 180 * seed, 200 * seed
        for stops in free:
            verdicts.add(can_be := any(can_rest(problem, stops, n) for n in range(-1, len(stops))))

            assert (tour_of(problem, 0, stops).cost < math.inf) == can_be
    assert verdicts == {True, False}


@pytest.mark.parametrize("shifts", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_search_and_the_proof_find_what_brute_force_does(seed, shifts):
    problem, riders = bookings(seed, 4, cars=2), [2, 3, 4, 5]
    groups = [tuple(r for n, r in enumerate(riders) if mask >> n & 1) for mask in range(16)]
    least = {(): 0}
    for group in groups[1:]:
        least[group] = min(tour_of(problem, 0, each).cost for each in orders(problem, 0, group))
        lots = np.full(len(group), ANY_LOT)
        assert best_tour(problem, 0, np.array(group), lots, math.inf, 10**6)[0] == pytest.approx(
            least[group]
        )

    tours = solve(problem, Effort(steps_each=100, heat=0.3, seed=seed, shifts=shifts)).tours

    best = min(least[a] + least[b] for a in groups for b in groups if not {*a} & {*b})
    assert sum(tour.cost for tour in tours) == pytest.approx(best, abs=0.1)


def test_a_promise_keeps_its_car_against_a_better_rider():
    car = Car(Trip([at(0)], [at(9)], longest_s=600), seats=1)
    promised = Trip([at(0)], [at(9)], reward=1, is_open=False)
    problem = drafted([car], promised, promised._replace(reward=9, is_open=True))

    (tour,) = solve(problem, Effort(50, 0.3), [tour_of(problem, 0, [0, 2, 3, 1])]).tours

    assert riders_of(problem, tour) == [1]
