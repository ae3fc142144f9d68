import math
import random
from functools import cache
from itertools import combinations, permutations

import pytest

from rideshare_cli.carpool.detour import district, districts, listing, packing
from rideshare_cli.carpool.payments import threshold_of
from rideshare_cli.carpool.tours.solving import Solution
from rideshare_cli.model.geo import distance_m
from tests.support import cars
from tests.support.cars import brief, by_id, crowd, place
from tests.support.timetables import write

#: A minute, which is also a kilometre, costs 0.1; driving it costs 0.2 more.
PLAIN = {"time_cost": 6, "delay_cost": 0, "fuel_cost": 0.2, "driving_cost": 0}


def match(*people, **settings):
    """By the paper's rules."""
    rules = {"max_detour": "none", "max_ride": "none", "reuse_seats": False}
    return cars.match(*people, **{"method": "detour"} | rules | settings)


def near(**amounts):
    return pytest.approx(amounts, abs=0.02)


def test_the_one_who_passes_the_other_drives_and_vcg_runs_a_deficit():
    people = "a either 3,4>3,14 -", "b either 0,0>3,14 -"  # b's 14.3 km become 15

    plan = match(*people, payments="vcg", **PLAIN)

    assert brief(plan) == ["b +a -a"]
    assert by_id(plan, "value") == near(a=2, b=-0.205)
    assert by_id(plan, "payment") == near(a=0.205, b=-2)
    assert plan["summary"]["balance"] == pytest.approx(-1.795, abs=0.02)
    assert by_id(match(*people, payments="threshold", **PLAIN), "payment") == near(a=1.1, b=-1.1)


@pytest.mark.parametrize(
    ("values", "discounts", "cut"),
    [([6], [6, 6], 3), ([10], [9, 5, 1], 2), ([10], [4, 3], 0), ([0], [4, 3], 4)],
)
def test_the_threshold_is_the_least_that_ends_the_deficit(values, discounts, cut):
    assert threshold_of(dict(enumerate(values)), dict(enumerate(discounts))) == cut


def test_the_start_is_the_least_trouble_and_an_appointment_elsewhere_is_no_gain():
    driver = "d driver 0,0>30,0 08:00-10:00 delay_cost=3 "
    rider = "r rider 0,0>30,0 08:00-10:00 preferred=08:40 delay_cost=5"

    def start(appointments):
        plan = match(f"{driver} appointments={appointments}", rider)
        return plan["cars"][0]["stops"][0]["time"][:5], plan["summary"]["value"]

    assert start("") == start("15:00-16:00") == ("08:40", pytest.approx(4, abs=0.01))
    assert start("08:50-12:00")[0] in ("08:19", "08:20")


def test_a_rider_walks_to_the_driver_when_that_costs_less():
    people = "d driver 0,0>20,0 - time_cost=60", "r rider 0,0.4>20,0 - time_cost=1"

    assert match(*people)["cars"][0]["stops"][1]["access_m"] == pytest.approx(400)
    assert match(*people, max_walk=300)["cars"][0]["stops"][1]["access_m"] == 0


def lots():
    return write(
        "lots.csv",
        f"name,lat,lon\nWest,{place('10,0')}\nEast,{place('30,0')}\nAway,{place('0,90')}",
    )


def test_each_passenger_has_the_lot_that_suits_and_comes_back_to_it():
    back = "return_earliest=17:00"
    people = (
        f"d driver 0,0>90,0 08:00- {back} time_cost=60",
        f"a rider 10,9>90,0 - {back}",
        f"b either 30,-9>90,0 - {back}",
    )

    plan = match(*people, lots=lots(), **PLAIN)

    used = [[(s["person"], s["lot"]) for s in car["stops"] if "lot" in s] for car in plan["cars"]]
    assert used == [[("a", "West"), ("b", "East")], [("b", "East"), ("a", "West")]]
    assert plan["summary"]["vehicle_km"] == pytest.approx(2 * (90 + 9 + 9), abs=0.01)
    assert plan["summary"]["value"] > match(*people, **PLAIN)["summary"]["value"]


def test_a_long_way_to_the_pick_up_is_not_counted_again_after_it():
    people = "d driver 0,0>15,0 08:10- time_cost=50", "r rider 10,20>15,0 08:00-08:26 fuel_cost=1.4"

    plan = match(*people, lots=lots(), method="detour", max_detour="1min")

    assert [stop.get("lot") for stop in plan["cars"][0]["stops"]] == [None, "West", None, None]


def commuter(who, out, back, work="20,0", role="either"):
    return f"{who} {role} 0,0>{work} {out}:00-{out}:30 return_earliest={back}:00 return_latest={back}:30 seats=1"


@pytest.mark.parametrize(
    ("ownership", "cars_shared"), [("own", 0), ("limited", 2), ("unlimited", 3)]
)
def test_ownership_decides_who_may_ride_one_way(ownership, cars_shared):
    """The first two share the way out and the next two the way back, to one workplace."""
    people = [
        commuter("a", 7, 15),
        commuter("b", 7, 16),
        commuter("c", 8, 17),
        commuter("d", 9, 17),
    ]
    people += [commuter("e", 7, 18, "0,20"), commuter("f", 7, 19, "0,20")]

    plan = match(*people, ownership=ownership)

    assert (plan["summary"]["cars"], plan["summary"]["optimal"]) == (cars_shared, True)


def test_with_own_cars_a_passenger_may_go_home_with_another_driver():
    plan = match(
        commuter("a", 7, 15), commuter("b", 7, 17), commuter("c", 9, 17), payments="threshold"
    )

    assert brief(plan) == ["a +b -b", "c +b -b"]


def test_a_no_show_costs_the_others_what_they_lose():
    people = "d driver 0,0>20,0 -", "spare driver 0,-3>20,0 -", "r rider 0,0>20,0 -"
    elsewhere = "x either 50,0>60,0 -", "y either 50,0>60,0 -"

    plan = match(*people, *elsewhere, no_show=("d",), max_walk=0, **PLAIN)

    assert brief(plan)[0] == "spare +r -r"
    assert plan["no_show"]["affected"] == ["spare", "r"]
    assert plan["no_show"]["harm"] == pytest.approx(0.3 * (23 - math.hypot(20, 3)), abs=0.01)
    assert by_id(plan, "reason")["d"] == "They did not come."


def brute_force(plan):
    """The best value, from every split, driver, order and start, by the paper's formulas."""
    people = plan["people"]

    def drive(a, b):
        metres = float(distance_m(a["lon"], a["lat"], b["lon"], b["lat"]))
        return math.ceil(metres / (60 / 3.6)), metres

    def time_cost(p, leaves, arrives):
        missed = sum(max(0, min(b, arrives) - max(a, leaves)) for a, b in p["appointments_s"])
        return (
            p["costs"]["time_cost"] * (arrives - leaves)
            + 3 * abs(leaves - p["earliest_s"])
            + 12 * missed
        ) / 3600

    def alone(p):
        seconds, metres = drive(p["origin"], p["destination"])
        return (
            time_cost(p, p["earliest_s"], p["earliest_s"] + seconds)
            + seconds / 1200
            + 0.00015 * metres
        )

    def tour(order):
        times, at, total_m, here = {}, 0, 0, people[order[0]]["origin"]
        for n in order:
            seconds, metres = drive(
                here, here := people[n]["destination" if n in times else "origin"]
            )
            at, total_m = at + seconds, total_m + metres
            times.setdefault(n, []).append(at)
        first = max(people[n]["earliest_s"] - a for n, (a, _) in times.items())
        last = min(people[n]["latest_s"] - b for n, (_, b) in times.items())
        corners = [
            edge - t
            for n, own in times.items()
            for t in own
            for each in people[n]["appointments_s"]
            for edge in each
        ]
        starts = [start for start in (first, last, *corners) if first <= start <= last]
        costs = (
            sum(time_cost(people[n], s + a, s + b) for n, (a, b) in times.items()) for s in starts
        )
        return min(costs, default=math.inf) + at / 1200 + 0.00015 * total_m

    @cache
    def value(group):
        tours = (
            tour([driver, *order, driver])
            for driver in group
            for riders in [[n for n in group if n != driver]]
            if people[driver]["role"] != "rider" and len(riders) <= people[driver]["seats"]
            if all(people[n]["role"] != "driver" for n in riders)
            for order in set(permutations(2 * riders))
        )
        return max(sum(alone(people[n]) for n in group) - min(tours, default=math.inf), 0)

    @cache
    def best(left):
        groups = (
            [(left[0], *others) for size in range(4) for others in combinations(left[1:], size)]
            if left
            else []
        )
        return max(
            (value(g) * (len(g) > 1) + best(tuple(n for n in left if n not in g)) for g in groups),
            default=0,
        )

    return best


@pytest.mark.parametrize("seed", range(8))
def test_plans_and_discounts_equal_brute_force(seed, monkeypatch):
    monkeypatch.setattr(packing, "_FEW", 1000 * (seed % 2))
    if seed % 4 < 2:  # the proof must not depend on a good start
        monkeypatch.setattr(district, "solve", lambda *_: Solution([], 0, []))
    chance = random.Random(seed)
    people = crowd(
        chance,
        7,
        extra=lambda: (
            f"time_cost={chance.randint(1, 9)} appointments={chance.choice(['', '08:20-08:40', '07:50-08:15'])}"
        ),
    )

    plan = match(*people, max_walk=0, payments="vcg")

    best = brute_force(plan)
    assert plan["summary"]["optimal"]
    assert plan["summary"]["value"] == pytest.approx(best(tuple(range(7))), abs=1e-3)
    for car in plan["cars"]:
        group = tuple(sorted({int(stop["person"][1:]) for stop in car["stops"]}))
        for n in group:
            others = tuple(m for m in group if m != n)
            assert plan["people"][n]["discount"] == pytest.approx(
                best(group) - best(others), abs=1e-3
            )


def test_local_search_beats_greedy_and_comes_near_the_exact_value(monkeypatch):
    people = crowd(random.Random(1), 24, width=2)
    exact = match(*people)["summary"]
    monkeypatch.setattr(listing, "_EXACT_POOLS", 0)

    found = match(*people)["summary"]

    assert (exact["optimal"], found["optimal"]) == (True, False)
    assert found["greedy_value"] < found["value"] == pytest.approx(exact["value"], abs=1e-3)


@pytest.mark.parametrize("ownership", ["own", "limited", "unlimited"])
@pytest.mark.parametrize("exact", [0, 8000])
def test_random_round_trips_keep_every_promise_even_after_a_no_show(ownership, exact, monkeypatch):
    monkeypatch.setattr(listing, "_EXACT_ROUND_POOLS", exact)
    chance = random.Random(len(ownership))
    people = crowd(
        chance,
        11,
        width=2,
        extra=lambda: chance.choice(["", *[f"return_earliest=17:{chance.randint(10, 40)}"] * 4]),
    )
    lot = write("lots.csv", f"lat,lon\n{place('4,1')}")
    options = {
        "ownership": ownership,
        "payments": "threshold",
        "lots": lot,
        "max_walk": 1500,
        "fuel_cost": 0.5,
    }

    plan = match(*people, **options)
    mended = match(*people, **options, no_show=(absent := plan["cars"][0]["driver"],))

    assert plan["summary"]["value"] >= plan["summary"]["greedy_value"] - 1e-3 > 0
    assert all(stop["person"] != absent for car in mended["cars"] for stop in car["stops"])
    for each in (plan, mended):
        assert 0 <= each["summary"]["balance"] < 0.01
        assert all(person["payment"] <= person["value"] for person in each["people"])


def test_among_many_a_no_show_moves_only_those_near_them(monkeypatch):
    monkeypatch.setattr(listing, "_EXACT_POOLS", 0)
    people = crowd(random.Random(2), 60, width=3)
    plan = match(*people)
    idle, driver = next(iter(by_id(plan, "reason"))), plan["cars"][0]["driver"]

    assert match(*people, no_show=(idle,))["no_show"] == {"ids": [idle], "harm": 0, "affected": []}
    assert 0 < len(match(*people, no_show=(driver,))["no_show"]["affected"]) <= 12


def test_many_people_with_one_trip_all_find_a_car():
    summary = match(*(f"p{n} either 0,0>9,0 - seats=1" for n in range(100)))["summary"]

    assert summary["cars"] == 50
    assert summary["greedy_value"] == pytest.approx(summary["value"], abs=0.02)


@pytest.mark.parametrize("back", ["", "return_earliest=17:00"])
def test_districts_keep_every_promise_and_most_of_the_value(back, monkeypatch):
    people = crowd(random.Random(3), 44, width=2, extra=lambda: back)
    monkeypatch.setattr(listing, "_MOST_WORK", 0)
    whole = match(*people)["summary"]
    monkeypatch.setattr(districts, "MOST_WAYS", 28 * (1 + bool(back)))

    plan = match(*people, payments="threshold")
    mended = match(*people, no_show=(absent := plan["cars"][0]["driver"],))

    assert plan["summary"]["value"] > 0.85 * whole["value"]
    assert by_id(mended, "role_taken")[absent] == "unmatched"


def test_with_exact_discounts_nobody_gains_by_misstating_a_cost():
    homes = "2.2,0.2", "1.6,6.2", "1.7,1.4", "0.9,0.2", "2,2.9"

    def gain(claim, **options):
        people = [f"p{n} either {home}>0,28 07:30-08:30 seats=2" for n, home in enumerate(homes)]
        plan = match(
            *people[:4], f"{people[4]} fuel_cost={claim}", payments="vcg", max_walk=0, **options
        )
        liar, cars = plan["people"][4], [car for car in plan["cars"] if car["driver"] == "p4"]
        unspent_km = liar["solo_km"] - sum(car["km"] for car in cars)
        return liar["value"] - liar["payment"] - (claim - 0.15) * unspent_km

    assert gain(0.3) > gain(0.15) + 0.1
    truthful = gain(0.15, exact_discounts=True)
    assert all(gain(claim, exact_discounts=True) <= truthful + 2e-3 for claim in (0, 0.1, 0.3, 1))
