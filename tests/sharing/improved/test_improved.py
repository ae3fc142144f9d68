import random
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from rideshare_cli import Settings
from rideshare_cli.checking.alone import best_alone
from rideshare_cli.checking.deviations import Deviations, Taste
from rideshare_cli.checking.first_search import Search
from rideshare_cli.checking.rounds import Period, events_of, only
from rideshare_cli.checking.spans import span_of
from rideshare_cli.engines.native import NativeEngine
from rideshare_cli.model.fares import FareModel
from rideshare_cli.model.people.trips import Delay
from rideshare_cli.model.tariff import Tariff
from rideshare_cli.routing.transit.searches import Searches
from rideshare_cli.routing.transit.solo_journeys import solo_journeys
from rideshare_cli.sharing.improved.improved import Improved
from rideshare_cli.sharing.improved.players import Player
from rideshare_cli.sharing.pipeline import share
from tests.support.brute_force import Case, preference, random_traveller
from tests.support.surveying import as_if_large, either_size  # noqa: F401
from tests.support.timetables import brief, network, travellers

TWO_TRAINS = """
          A      B      C
    Fast  09:00  -      09:40
    Slow  09:05  09:10  09:50
"""


def plan(trains, people, engine=None, **settings):
    shared = share(
        Searches(trains, trains.calls.hop_s.astype(float)),
        Tariff(FareModel(), trains),
        people,
        Settings(**settings),
        engine or NativeEngine(),
        lambda group: group,
    )
    return {
        member.traveller.id: (group, member) for group in shared.groups for member in group.members
    }


@pytest.mark.parametrize(
    ("wishes", "train"),
    [
        ({}, "Slow"),
        ({"max_delay": Delay(seconds=299)}, "Fast"),
        ({"max_delay": Delay(12.5)}, "Slow"),
        ({"time_weight": 9}, "Fast"),
    ],
)
def test_a_takes_the_slow_train_for_company_if_the_delay_is_allowed_and_worth_it(wishes, train):
    trains = network(TWO_TRAINS)
    a, b = travellers(trains, "a A>C", "b B>C")

    assert f" {train} " in brief(trains, plan(trains, [a._replace(**wishes), b])["a"][1].journey)


def test_people_belong_together_when_their_trains_overlap_whatever_their_bearings():
    trains = network(
        "A B C D \n T1 09:00 09:10 09:50 10:00",
        at={"A": (0, 50), "B": (1, 50), "C": (1, 51), "D": (0, 50.1)},
    )

    found = plan(trains, travellers(trains, "a A>D", "b B>C"))

    assert found["a"][1].reason == ""


def test_of_equally_good_times_the_first_is_taken():
    trains = network(
        "A B C" + "".join(f"\n T{hour} {hour}:00 {hour}:10 {hour}:30" for hour in range(6, 20))
    )

    found = plan(trains, travellers(trains, "a A>C 08:30-", "b B>C", "c A>B"))

    assert brief(trains, found["b"][1].journey) == "B 09:10 T9 C 09:30"


def test_swaps_pair_those_who_overlap_most():
    trains = network("A B C D \n T1 09:00 09:30 09:40 10:10")

    found = plan(trains, travellers(trains, "a A>C", "b B>D", "c A>B", "d C>D"), group_size=2)

    assert found["a"][0] is found["c"][0]
    assert found["b"][0] is found["d"][0]


@pytest.mark.parametrize("method", ["improved", "published"])
def test_friends_from_different_towns_stay_in_one_group_and_meet(method):
    trains = network("W E Hub End \n T1 09:00 - 09:30 10:00 \n T2 - 09:00 09:25 -")
    people = travellers(trains, "a W>End", "b E>End", "c W>End", "d E>End")
    friends = [each._replace(party="us") if each.id in "ab" else each for each in people]

    found = plan(trains, friends, group_size=2, method=method)

    assert found["a"][0] is found["b"][0]
    assert brief(trains, found["b"][1].journey) == "E 09:00 T2 Hub 09:25, Hub 09:30 T1 End 10:00"
    assert plan(trains, people, group_size=2, method=method)["a"][0].members[1].traveller.id == "c"


def test_a_friend_who_walks_stays_in_the_party_and_the_group_within_its_size():
    trains = network("A B C \n T1 09:00 09:10 09:30", walks=[("A", "B", 100)])
    people = [
        each._replace(party="us" * (each.id in "ab"))
        for each in travellers(trains, "a A>C", "b A>B", "c A>C")
    ]

    assert [
        member.traveller.id for member in plan(trains, people, group_size=2)["a"][0].members
    ] == ["a", "b"]


class CannotImprove(NativeEngine):
    def route(self, problem, names):
        dearest = max(edge.cost for edge in problem.edges)
        return super().route(
            replace(problem, edges=tuple(e._replace(cost=dearest - e.cost) for e in problem.edges)),
            names,
        )

    def timetable(self, problem, names):
        return None


@pytest.mark.parametrize(("works", "counts"), [(True, (1, 0)), (False, (0, 1))])
def test_the_engines_route_is_used_and_settling_mends_what_it_misses(works, counts, engine):
    """Alone, a would stay on the fast train from B, so grouping has no option on the slow one."""
    trains = network("A B C \n Fast 09:00 09:10 09:50 \n Slow - 09:12 09:52")
    people = travellers(trains, "a A>C", "b B>C 09:11-")
    searches = Searches(trains, trains.calls.hop_s.astype(float))
    solos = [found.journey for found in solo_journeys(searches, people)]
    method = Improved(searches, Tariff(FareModel(), trains), Settings(), people, solos)

    group = method.plan({0: [], 1: []}, engine if works else CannotImprove(), insist=False)

    assert brief(trains, group.members[0].journey) == "A 09:00 Fast B 09:10, B 09:12 Slow C 09:52"
    assert (group.rerouted, group.settled) == counts


def test_nobody_gets_off_early_and_walks_to_lower_their_fare():
    trains = network("A B C \n Bus 08:00 08:20 08:25", walks=[("B", "C", 400)])
    people = [each._replace(time_weight=0) for each in travellers(trains, "a A>C", "b A>C")]

    assert brief(trains, plan(trains, people)["a"][1].journey) == "A 08:00 Bus C 08:25"


def test_a_walk_to_a_friends_stop_is_taken_only_if_it_saves_no_riding():
    text = "A B C \n Own 09:00 - 09:30 \n Other - 09:00 {}"

    for arrives, vehicle in [("09:30", "Other"), ("09:29", "Own")]:
        trains = network(text.format(arrives), walks=[("A", "B", 140)])
        people = travellers(trains, "a A>C", "b B>C")

        found = plan(trains, [people[0], people[1]._replace(max_walk_m=0)])

        assert f" {vehicle} " in brief(trains, found["a"][1].journey)


def test_for_company_someone_takes_one_more_vehicle_but_not_two():
    text = """
                A      B      C      D
        Direct  09:00  -      -      10:00
        First   09:00  09:05  {}
        Long    -      -      09:15  10:00
    """
    for between, alone in [("09:10 -", False), ("- - \n Second - 09:07 09:12 -", True)]:
        trains = network(text.format(between))
        people = [
            each._replace(change_penalty_s=0) for each in travellers(trains, "a A>D", "b C>D")
        ]

        assert bool(plan(trains, people)["a"][1].reason) == alone


def test_nobody_leaves_a_train_for_company_and_boards_it_again():
    trains = network("""
               A      B      C      D      E
        Main   09:00  09:10  10:00  10:10  -
        Other  -      09:12  09:58  -      -
        Last   -      -      -      10:15  10:30
        Round  09:00  09:05  -      -      -
    """)
    people = travellers(trains, "a A>D 09:00-10:10", "b B>C 09:11-09:58")
    people[0] = people[0]._replace(change_penalty_s=0)

    assert brief(trains, plan(trains, people)["a"][1].journey).count("Main") == 1


def test_a_group_that_must_arrive_by_a_time_takes_the_last_of_equal_trains():
    trains = network("A B C" + "".join(f"\n T{n} 9:{n}0 9:{n}4 9:{n}9" for n in range(6)))

    found = plan(trains, travellers(trains, "a A>C -09:50", "b B>C -09:50"))

    assert brief(trains, found["b"][1].journey) == "B 09:44 T4 C 09:49"


def discount_s(case, way, others):
    return sum(s * 0.8 * others[hop] / (1 + others[hop]) for hop, s in case.hops(way.legs).items())


def gain_s(case, person, solo, way, others):
    """None where the rules do not allow the way."""
    further = way.changes - solo.changes
    if (
        way.duration_s > person.max_delay.limit_s(solo.duration_s)
        or further > 1
        or (way.walk_s > solo.walk_s and way.fare_s < solo.fare_s)
    ):
        return None
    longer_s = way.duration_s - solo.duration_s + person.change_penalty_s * further
    more_s = (way.fare_s - solo.fare_s, way.walk_s - solo.walk_s, person.change_penalty_s * further)
    trouble_s = sum(max(each, 0) for each in more_s) + person.time_weight * longer_s
    return discount_s(case, way, others) - trouble_s


def others_of(case, trains, group, member):
    journeys = (other.journey for other in group.members if other is not member)
    return Counter(hop for own in journeys for hop in case.hops(case.legs_of(trains, own)))


@pytest.mark.parametrize("seed", range(80))
def test_the_promises_hold_against_brute_force(seed, engine, monkeypatch):
    if seed % 3:
        as_if_large(monkeypatch)
    chance = random.Random(seed)
    case = Case.random(chance, vehicles=7)
    trains = case.network()
    people = [
        random_traveller(chance, f"p{n}", sorted(chance.sample(range(5), 2))) for n in range(7)
    ]

    found = plan(trains, people, engine if seed % 4 == 0 else None, group_size=3, seed=seed)

    for person in people:
        every = case.ways(person)
        assert (person.id in found) == bool(every)
        if not every:
            continue
        group, member = found[person.id]
        own, solo = (
            case.way_of(trains, person, member.journey),
            min(every, key=partial(preference, person)),
        )
        others = others_of(case, trains, group, member)
        assert len(group.members) <= 3
        assert own in every
        assert 60 * member.cost == pytest.approx(own.fare_s - discount_s(case, own, others))
        assert 60 * member.cost <= solo.fare_s + 1e-6
        if others.keys().isdisjoint(case.hops(own.legs)):
            assert preference(person, own) == preference(person, solo)
        gains_s = [gain_s(case, person, solo, way, others) for way in every]
        most_s = max(each for each in gains_s if each is not None)
        assert gain_s(case, person, solo, own, others) == pytest.approx(most_s, abs=0.02)


def random_game(seed):
    """A timetable, and travellers with every way that they have and with made-up company."""
    chance = random.Random(seed)
    case = Case.random(chance, vehicles=8)
    trains = case.network()
    calls = trains.calls
    names = {
        hop: (
            trains.day.vehicles[calls.vehicle[hop]].code,
            hop - list(calls.vehicle).index(calls.vehicle[hop]),
        )
        for hop in calls.hops.tolist()
    }
    for _ in range(6):
        person = random_traveller(chance, "a", sorted(chance.sample(range(5), 2)))
        person = person._replace(max_delay=Delay(seconds=3600), time_weight=chance.choice([0, 0.1]))
        taken = Counter(chance.choices(list(names), k=len(names)))
        if every := case.ways(person):
            solo = min(every, key=partial(preference, person))
            others = Counter({names[hop]: riders for hop, riders in taken.items()})
            gains_s = [gain_s(case, person, solo, way, others) for way in every]
            yield trains, person, taken, solo, max(each for each in gains_s if each is not None)


@pytest.mark.usefixtures("either_size")
@pytest.mark.parametrize("seed", range(80))
def test_a_best_response_equals_brute_force(seed):
    for trains, person, taken, _, most_s in random_game(seed):
        tariff = Tariff(FareModel(), trains)
        searches = Searches(trains, tariff.weight_s)
        solo, window = solo_journeys(searches, [person])[0]
        person, shares = person._replace(narrowed=window), tariff.shares(99, 1)
        player = Player(searches, tariff, shares, person, solo)

        assert player.gain_s(player.settle(solo, taken), taken) == pytest.approx(most_s, abs=0.02)


@pytest.mark.parametrize("seed", range(80))
def test_the_checkers_searches_equal_brute_force(seed):
    for trains, person, taken, solo, most_s in random_game(seed):
        events, fares_s = events_of(trains), trains.calls.hop_s.astype(float)

        alone = best_alone(trains, events, fares_s, person, (person.ready_s, person.deadline_s))

        assert preference(person, alone.best) == preference(person, solo)
        sides = events, events_of(trains, mirrored=True)
        window, limit_s = (alone.from_s, alone.until_s), Taste(person, alone.best).limit_s
        short = only(events, span_of(trains, sides, person, window, limit_s).places)
        period = Period(trains, short if seed % 2 else events, person, alone.from_s, alone.until_s)
        hops = period.hops
        shares = np.array([0.8 * taken[hop] / (1 + taken[hop]) for hop in hops.tolist()])
        known = period, Taste(person, alone.best), trains.calls.vehicle[hops], fares_s[hops]

        def finds(gain_s, known=known, discounts_s=fares_s[hops] * shares):
            return Deviations(*known, discounts_s).least_loss_below(-gain_s) is not None

        assert not finds(most_s + 0.01)
        assert finds(most_s - 0.01) or not (solo.legs or most_s)


@pytest.mark.parametrize("seed", range(20))
def test_the_search_for_the_first_rules_equals_brute_force(seed):
    chance = random.Random(seed)
    case = Case.random(chance, vehicles=7)
    trains = case.network()

    for _ in range(4):
        person = random_traveller(chance, "a", sorted(chance.sample(range(5), 2)))
        limit_s = 60 * chance.randint(5, 50)
        best = Search(trains).best(person, trains.calls.hop_s.astype(float), limit_s)

        every = [
            (s, sum(case.hops(legs).values())) for s, legs in case.journeys(person) if s <= limit_s
        ]
        assert best[:2] == pytest.approx(min(every, default=(float("inf"),) * 2))
        assert best[2] == pytest.approx(
            min((fare + person.time_weight * s for s, fare in every), default=float("inf"))
        )
