import random

import pytest

from rideshare_cli.model.timetable.changes import NEVER
from rideshare_cli.model.timetable.feed import TransferKind
from rideshare_cli.model.timetable.timetable import ChangeRule
from rideshare_cli.routing.transit.searches import Searches
from rideshare_cli.routing.transit.solo_journeys import solo_journeys
from tests.support import timetables
from tests.support.brute_force import Case, preference, random_traveller
from tests.support.surveying import either_size  # noqa: F401
from tests.support.timetables import network, travellers

CHANGE_AT_B = """
        A      B      C
    X1  09:00  09:10  -
    Y1  -      09:11  09:20
    Y2  -      09:13  09:22
    Z1  -      09:20  09:29
"""


def solo(trains, written, **wishes):
    return timetables.solo(trains, travellers(trains, written)[0]._replace(**wishes))


def at_b(kind=TransferKind.ALLOWED, seconds=None, **names):
    return ChangeRule(("B",), ("B",), kind, seconds, **names)


@pytest.mark.parametrize(
    ("options", "second"),
    [
        ({}, "Y2"),
        ({"min_change": 0}, "Y1"),
        ({"rules": [at_b(seconds=300)]}, "Z1"),
        ({"rules": [at_b(seconds=300)], "min_change": 1}, "Y1"),
        ({"rules": [at_b(seconds=300), at_b(seconds=60, from_line="X", to_line="Y")]}, "Y1"),
        ({"rules": [at_b(TransferKind.FORBIDDEN, to_line="Y")]}, "Z1"),
        ({"rules": [at_b(TransferKind.FORBIDDEN, to_line="Y"), at_b(to_journey="Y2")]}, "Y2"),
        ({"rules": [at_b(seconds=900), at_b(seconds=0, from_journey="X1", to_journey="Y1")]}, "Y1"),
        (
            {
                "rules": [at_b(TransferKind.STAY_ABOARD, from_journey="X1", to_journey="Y1")],
                "min_change": 9,
            },
            "Y1",
        ),
    ],
)
def test_the_most_specific_rule_decides_a_change(options, second):
    assert f" {second} C " in solo(network(CHANGE_AT_B, **options), "a A>C")


def test_the_shortest_journey_wins_not_the_first():
    trains = network("A B \n T1 09:00 09:30 \n T2 11:00 11:20")

    assert solo(trains, "a A>B") == "A 11:00 T2 B 11:20"
    assert solo(trains, "a A>B 09:00-11:19") == "A 09:00 T1 B 09:30"


def test_of_equal_journeys_the_cheapest_wins():
    trains = network("A B C \n T1 09:00 09:10 09:30 \n T2 10:00 10:10/10:15 10:30")

    assert solo(trains, "a A>C") == "A 10:00 T2 C 10:30"


def test_walks_come_first_between_and_last_but_never_twice_running():
    text = "A B C D E F \n T1 - 09:00 09:10 - - - \n T2 - - - 09:15 09:30 -"
    walks = [("A", "B", 150), ("C", "D", 300), ("E", "F", 70)]

    assert solo(network(text, walks=walks), "a A>F") == (
        "A 08:58 walk B 09:00, B 09:00 T1 C 09:10, C 09:10 walk D 09:14, "
        "D 09:15 T2 E 09:30, E 09:30 walk F 09:31"
    )
    assert "No services connect" in solo(network(text, walks=walks, max_walk=200), "a B>E")
    assert "No service calls at A" in solo(
        network(text, walks=[*walks[:1], ("B", "F", 9)]), "a A>F"
    )


@pytest.mark.parametrize(
    ("trip", "reason"),
    [
        ("a A>C 09:30-", "the last one leaves A at 09:00"),
        ("a A>C 08:00-09:15", "the first reaches C at 09:22"),
        ("a C>A", "No services connect C to A"),
        ("a A>A", "the same place"),
    ],
)
def test_someone_with_no_journey_is_told_why(trip, reason):
    assert reason in solo(network(CHANGE_AT_B), trip)


OVERTAKEN = """
           A      B      C
    Slow   09:00  09:10  09:40
    Fast   -      09:15  09:34
"""


@pytest.mark.parametrize(
    ("wishes", "last"),
    [({}, "Fast"), ({"change_penalty_s": 360}, "Slow"), ({"max_changes": 0}, "Slow")],
)
def test_a_change_is_made_only_if_it_gains_more_than_its_penalty(wishes, last):
    assert f" {last} C " in solo(network(OVERTAKEN), "a A>C", **wishes)


def test_a_change_that_gains_no_time_is_not_made_even_when_changes_are_free():
    trains = network(
        "A B C D \n Feeder 20:00 21:00 - - \n Night - 22:00 23:00 23:50 \n Local - 22:30 22:40 -"
    )

    assert solo(trains, "a A>D", change_penalty_s=0) == (
        "A 20:00 Feeder B 21:00, B 22:00 Night D 23:50"
    )


def test_nobody_walks_beside_their_bus():
    trains = network("A B C D \n Bus 08:00 08:10 08:15 08:25", walks=[("B", "C", 300)])

    assert solo(trains, "a A>D", change_penalty_s=0) == "A 08:00 Bus D 08:25"


def test_going_on_in_ones_seat_is_no_change():
    rule = at_b(TransferKind.STAY_ABOARD, from_journey="X1", to_journey="Y1")

    assert " Y1 C " in solo(network(CHANGE_AT_B, rules=[rule]), "a A>C", max_changes=0)


ALL_DAY = """
         A      B
    T06  06:00  06:20
    T08  08:05  08:35
    T09  08:25  08:55
    T10  08:35  09:04
    T11  09:00  09:29
    T12  09:25  09:54
    T23  23:00  23:20
"""


@pytest.mark.parametrize(
    ("window", "slack_s", "train"),
    [
        ("08:00-", 1800, "T10"),
        ("08:00-", 1500, "T08"),
        ("08:00-", 7200, "T10"),
        ("08:00-", None, "T23"),
        ("12:00-", 1800, "T23"),
        ("-10:00", 3600, "T12"),
        ("-10:00", None, "T06"),
        ("-22:00", 1800, "T12"),
        ("05:00-10:00", 1800, "T06"),
    ],
)
def test_someone_who_gives_one_time_takes_the_best_journey_near_it(window, slack_s, train):
    assert f" {train} " in solo(network(ALL_DAY), f"a A>B {window}", slack_s=slack_s)


def test_their_own_limit_on_walking_holds():
    trains = network("A B C \n Far - 09:00 09:10 \n Near 09:00 - 09:30", walks=[("A", "B", 300)])

    assert " Far " in solo(trains, "a A>C")
    assert " Near " in solo(trains, "a A>C", max_walk_m=299)


def earliest_s(case, person):
    ends = [
        case.call(legs[-1].vehicle, legs[-1].alight)
        for _, legs in case.journeys(person._replace(latest_s=None))
        if legs
    ]
    return min((end[0] + case.reach_s(person.destination, end[2]) for end in ends), default=NEVER)


@pytest.mark.usefixtures("either_size")
@pytest.mark.parametrize("seed", range(60))
def test_solo_journeys_equal_brute_force(seed):
    chance = random.Random(seed)
    case = Case.random(chance, vehicles=7)
    trains = case.network()
    people = [random_traveller(chance, "a", chance.sample(range(5), 2)) for _ in range(6)]
    searches = Searches(trains, trains.calls.hop_s.astype(float))

    for person, found in zip(people, solo_journeys(searches, people), strict=True):
        every = [preference(person, way) for way in case.ways(person)]
        assert earliest_s(case, person) == searches.earliest_arrival(
            person.origin, person.destination, person.ready_s
        )
        assert bool(found) == bool(every)
        if found:
            assert preference(person, case.way_of(trains, person, found.journey)) == min(every)
