"""Who is stranded, against trying every way of every guest and every order of every car."""

import random
from functools import cache
from itertools import permutations, product

import pytest

from rideshare_cli.model.travel import StraightLines, as_points
from tests.support.events import at, event, lon_lat, railway, stranded
from tests.support.timetables import clock

START_S, END_S, MARGIN_S, LIMIT_S, WAIT_S, SLACK_S = 43_200, 64_800, 300, 600, 3600, 1800
VENUE, FAR = (0, 0), (0, 40)


@cache
def drive_s(one, other):
    points = as_points([lon_lat(*one)[::-1], lon_lat(*other)[::-1]])
    return int(StraightLines(60).matrices(points)[0][0, 1])


def ways_of(home, near, train):
    """Each is its lifts: (from, to, least and most seconds from the event at each of those).

    The way home is the same in a mirror. `train` is its seconds from the event at each end.
    """
    far_s, near_s = train
    yield [(home, VENUE, (0, 10**6), (0, WAIT_S))]
    first, last = [], []
    if home != FAR:
        if drive_s(home, FAR) >= drive_s(home, VENUE):
            return
        latest_s = far_s + MARGIN_S + drive_s(home, FAR) + WAIT_S
        first = [(home, FAR, (0, latest_s), (far_s + MARGIN_S, latest_s))]
    if near != VENUE:
        spare_s = near_s - MARGIN_S - drive_s(near, VENUE)
        last = [(near, VENUE, (0, near_s - MARGIN_S), (max(spare_s - WAIT_S, 0), WAIT_S))]
    if near != VENUE or near_s <= WAIT_S:
        yield first + last


@cache
def can_carry(home, seats, lifts):
    stops = [(n, end) for n in range(len(lifts)) for end in (0, 1)]
    for order in permutations(stops):
        aboard = [sum(1 - 2 * end for _, end in order[: n + 1]) for n in range(len(order))]
        if max(aboard) > seats or any(order.index((n, 0)) > order.index((n, 1)) for n, _ in stops):
            continue
        places = [home, *(lifts[n][end] for n, end in order), VENUE]
        if has_times(places, order, lifts):
            return True
    return False


def has_times(places, order, lifts):
    """Every limit bounds a difference of two times, so there are some unless a cycle is negative."""
    zero, last = len(places), len(places) - 1
    bounds = [(n, n + 1, -drive_s(places[n], places[n + 1])) for n in range(last)]
    bounds += [
        (last, 0, drive_s(places[0], VENUE) + LIMIT_S),
        (zero, last, SLACK_S),
        (last, zero, 0),
    ]
    for place, (n, end) in enumerate(order, start=1):
        bounds += [(zero, place, lifts[n][2 + end][1]), (place, zero, -lifts[n][2 + end][0])]
        if end:
            bounds.append((place, 1 + order.index((n, 0)), drive_s(*lifts[n][:2]) + LIMIT_S))
    times = [0] * (zero + 1)
    for _ in range(zero + 2):
        for one, other, most in bounds:
            times[other] = min(times[other], times[one] + most)
    return all(times[other] <= times[one] + most for one, other, most in bounds)


def servable(homes, cars, near, train):
    """Every set of guests who can all be served one way."""
    choices = [
        [None] + [list(zip(way, who, strict=True)) for way in ways_of(home, near, train)
                  for who in permutations(range(len(cars)), len(way))]
        for home in homes
    ]  # fmt: skip
    found = set()
    for chosen in product(*choices):
        served = frozenset(n for n, way in enumerate(chosen) if way is not None)
        loads = [
            tuple(lift for way in chosen for lift, by in way or () if by == n)
            for n in range(len(cars))
        ]
        if served not in found and all(
            not own or can_carry(*car, own) for car, own in zip(cars, loads, strict=True)
        ):
            found.add(served)
    return found


@pytest.mark.parametrize("seed", range(16))
def test_as_few_are_stranded_as_by_brute_force(seed):
    chance = random.Random(seed)
    near = chance.choice([VENUE, (3, 4)])
    out, back = ((away_s + 900, away_s) for away_s in chance.choices([300, 900, 1500, 4500], k=2))
    railway(
        f"Far Near\nT1 {clock(START_S - out[0])} {clock(START_S - out[1])}\n"
        f"B1 {clock(END_S + back[0])} {clock(END_S + back[1])}",
        Far=FAR,
        Near=near,
    )

    def somewhere():
        return chance.randint(-12, 12), chance.choice(
            [chance.randint(8, 20), chance.randint(41, 50)]
        )

    homes = [FAR if chance.random() < 0.3 else somewhere() for _ in range(3)]
    cars = [(somewhere(), chance.choice([1, 1, 2])) for _ in range(2)]
    rows = [f"G{n},{'Far' if home == FAR else at(*home)},no," for n, home in enumerate(homes)]
    rows += [f"D{n},{at(*home)},yes,{seats}" for n, (home, seats) in enumerate(cars)]
    # Nobody parks at a station, as that would cost them more than driving.
    plan = event("\n".join(["name,home,car,seats", *rows]), max_extra=0, max_walk=0, fuel_cost=0.01)

    both = {
        a & b for a in servable(homes, cars, near, out) for b in servable(homes, cars, near, back)
    }
    served = frozenset(n for n in range(3) if f"G{n}" not in stranded(plan))
    assert served in both
    assert len(served) == max(map(len, both))
