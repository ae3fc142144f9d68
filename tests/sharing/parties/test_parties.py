import random
import re

import pytest

from rideshare_cli import InputError, render, verify_plan
from tests.support.brute_force import Case
from tests.support.plans import people, planned, vehicles
from tests.support.surveying import as_if_large
from tests.support.timetables import clock

HUB = """
           W      E      Hub    Mid    End
    Early  09:00  -      09:30  09:45  10:00
    West   10:00  -      10:25  -      -
    East   -      10:00  10:30  10:45  11:00
"""


@pytest.mark.parametrize("fares", ["paper", "third-off"])
@pytest.mark.parametrize(
    "table",
    [
        "id,from,to,party\na,W,End,us\nb,E,End,US",
        "id,from,to,with\na,W,End,B\nb,E,End,",
        "id,from,to,party\na,W,End,b\nb,E,End,a",
    ],
)
def test_friends_ride_together_from_the_junction_whether_or_not_it_saves(table, fares):
    plan = planned(HUB, table, fares=fares, max_delay="0%")

    assert vehicles(plan) == {"a": "West East", "b": "East"}
    assert "Meets b at Hub at 10:30. That costs them 1 more change." in render(plan)
    assert "Meets a at Hub at 10:30. That costs them nothing." in render(plan)


def test_the_released_rule_only_puts_a_party_in_one_group():
    plan = planned(
        HUB, "id,from,to,party\na,W,End,us\nb,E,End,us", fares="third-off", parties="grouped"
    )

    assert vehicles(plan) == {"a": "Early", "b": "East"}
    assert len(plan["groups"]) == 1


def test_friends_who_set_out_together_stay_together_until_their_ways_part():
    trains = "A Hub X Y \n Both 09:00 09:30 10:00 - \n On - 09:40 - 10:10 \n Own 09:10 - - 09:50"

    plan = planned(trains, "id,from,to,with\na,A,X,b\nb,A,Y,")

    assert vehicles(plan) == {"a": "Both", "b": "Both On"}
    assert people(plan)["b"]["party_cost"] == {"duration_s": 1800, "cost": 8.0, "changes": 1}


def test_two_who_can_join_before_the_third_do_so():
    trains = """
                A      B      C      Near   Hub    End
        Branch  09:00  -      -      09:10  09:30  -
        Twig    -      09:00  -      09:07  -      -
        Own     -      09:05  -      -      09:31  -
        Main    -      -      09:00  -      09:35  10:00
    """

    plan = planned(trains, "id,from,to,party\na,A,End,us\nb,B,End,us\nc,C,End,us")

    assert vehicles(plan) == {"a": "Branch Main", "b": "Twig Branch Main", "c": "Main"}
    assert "Meets a at Near at 09:10, and c at Hub at 09:35." in render(plan)


def test_nobody_rides_past_their_destination_to_fetch_a_friend():
    trains = "N Town S \n Down 09:00 09:20 09:40 \n Up 10:25 10:05 09:45"

    plan = planned(trains, "id,from,to,party\na,N,Town,us\nb,S,Town,us")

    assert vehicles(plan) == {"a": "Down", "b": "Up"}
    assert "their ways do not join" in people(plan)["a"]["apart"]
    assert "Not everyone can ride with their party: see a and b." in render(plan)


LATER = "\n".join(line for line in HUB.splitlines() if "West" not in line)


@pytest.mark.parametrize(
    ("column", "value", "said", "enough", "too_little"),
    [
        ("latest", "10:30", "a's latest, 10:30, stops them. A latest of 11:00", "11:00", "10:59"),
        (
            "max_delay",
            "20min",
            "a's max_delay, 20min, stops them. A max_delay of 60min",
            "60min",
            "59min",
        ),
        ("max_changes", "0", "a's max_changes, 0, stops them. A max_changes of 1", "1", "0"),
    ],
)
def test_a_limit_in_their_own_row_is_kept_and_named_with_the_value_that_would_do(
    column, value, said, enough, too_little
):
    def plan(limit):
        return people(
            planned(
                LATER, f"id,from,to,party,{column}\na,W,End,us,{limit}\nb,E,End,us,", slack=None
            )
        )

    assert f"{said} would do." in plan(value)["a"]["apart"]
    assert plan(too_little)["a"]["status"] == "solo"
    assert plan(enough)["a"]["meets"][0]["ids"] == ["b"]


def test_the_slack_is_named_where_it_keeps_friends_apart():
    table = "id,from,to,party,earliest\na,W,End,us,9am\nb,E,End,us,9am"

    assert "--slack 60 would do" in people(planned(HUB, table))["b"]["reason"]
    assert vehicles(planned(HUB, table, slack=60))["a"] == "West East"


def test_a_long_way_round_is_taken_only_by_someone_who_writes_that_they_would():
    trains = "A B End \n Own 09:00 - 09:10 \n Round 08:00 09:00 - \n Short - 09:05 09:10"
    table = "id,from,to,party,max_delay\na,A,End,us,{}\nb,B,End,us,"

    assert (
        "A max_delay of 60min in a's row would do"
        in people(planned(trains, table.format("")))["a"]["apart"]
    )
    assert vehicles(planned(trains, table.format("1h")))["a"] == "Round Short"


def test_those_who_can_meet_do_so_without_one_who_cannot():
    table = "id,from,to,party,latest\na,W,End,us,\nb,E,End,us,\nc,Hub,End,us,10:00\nd,End,W,us,"

    found = people(planned(HUB, table))

    assert [each["status"] for each in found.values()].count("shared") == 2
    assert "d has no journey." in found["a"]["apart"]
    assert "cannot ride with" in found["a"]["apart"]


def test_ids_may_hold_commas_and_every_unknown_one_is_reported():
    table = 'id,from,to,with\n"Sample, A",W,End,\nb,E,End,"Sample, A"\nc,E,End,b and d\nd,E,End,'
    assert people(planned(HUB, table))["d"]["joined_to"] == ["Sample, A", "b", "c"]

    with pytest.raises(InputError, match=r"(?s)row 2: with 'Bobb'.*mean 'Bob'.*row 3: with 'Zed'"):
        planned(HUB, "id,from,to,with\nAnn,W,End,Bobb\nBob,E,End,Zed")
    with pytest.raises(InputError, match="Raise --group-size to 3"):
        planned(HUB, "id,from,to,with\na,W,End,b\nb,E,End,c\nc,E,End,", group_size=2)


def test_numbered_parties_have_nothing_to_do_with_numbered_travellers():
    plan = planned(HUB, "id,from,to,party\n1,W,End,2\n2,E,End,1")

    assert ["joined_to" in each for each in plan["travellers"]] == [False, False]


def test_verify_finds_a_party_that_was_split_for_nothing():
    plan = planned(
        HUB, "id,from,to,party\na,W,End,us\nb,E,End,us", fares="third-off", parties="grouped"
    )
    plan["settings"]["parties"] = "together"

    said = [each["what"] for each in verify_plan(plan)["breaches"] if each["promise"] == 10]

    assert "they ride alone, but could join b" in said


def as_text(case):
    """A random case's vehicles, with each station's platforms taken as one."""
    lines = ["A B C D E"]
    for name, calls in case.vehicles.items():
        cells = {
            stop[0]: f"{clock(arrives)}/{clock(departs)}" for arrives, departs, stop, _ in calls
        }
        lines.append(" ".join([name, *(cells.get(station, "-") for station in "ABCDE")]))
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(25))
def test_random_parties_verify_and_meet_once_given_what_they_are_told_would_do(seed, monkeypatch):
    if seed % 2:
        as_if_large(monkeypatch)
    chance = random.Random(seed)
    rows = [
        {
            "id": name,
            **dict(zip(("from", "to"), sorted(chance.sample("ABCDE", 2)), strict=True)),
            "earliest": clock(60 * chance.randint(470, 510)),
            "latest": clock(60 * chance.randint(530, 580)),
            "max_delay": chance.choice(["", "", "5min"]),
            "max_changes": chance.choice(["", "", "0"]),
            "party": party,
        }
        for name, party in zip("abcdefg", "xxyyzzz", strict=True)
    ]

    def plan(trains=None):
        return people(
            planned(trains, "\n".join(map(",".join, [rows[0], *(r.values() for r in rows)])))
        )

    apart = plan(as_text(Case.random(chance, vehicles=12)))["a"].get("apart", "")

    limits = re.findall(r"(\w)'s (\w+), |for (\w)\b", apart.partition(" them.")[0])
    values = re.findall(r"(?:earliest|latest|max_\w+) of ([\w:]+)", apart)
    for (who, column, detoured), value in zip(limits, values, strict=True):
        rows["ab".index(who or detoured)][column or "max_delay"] = value
    assert not limits or "meets" in plan()["a"]
