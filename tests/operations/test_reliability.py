import json

import pytest

from rideshare_cli import InputError, render, verify_plan
from tests.support import routes
from tests.support.handouts import handed
from tests.support.plans import people, planned, vehicles
from tests.support.simulating import distribution, realtime, simulated
from tests.support.timetables import DAY, write

TRAINS = """
        York   Leeds  Hull
    T0  08:30  09:00  -
    T1  09:00  09:30  -
    T2  -      09:33  10:00
    T3  -      09:45  10:12
    T4  -      10:30  10:57
"""
ANN = "id,origin,destination,earliest,latest\nAnn,York,Hull,08:45,{}"


def one_in_ten(minutes=10):
    """A change with less to spare fails 9% of the time."""
    return (distribution(*[0] * 9, minutes),)


def test_without_the_options_a_plan_has_no_word_of_delays():
    plan = planned(TRAINS, ANN.format(""))
    assert vehicles(plan) == {"Ann": "T1 T2"}
    assert not {"delays", "reliability", "margins", "running"} & plan["settings"].keys()
    assert "if_missed" not in json.dumps(plan)


@pytest.mark.parametrize("engine", ["native", "pddl"])
@pytest.mark.parametrize("method", ["improved", "published"])
def test_a_group_takes_the_change_that_holds(engine, method):
    table = ANN.format("") + "\nBob,York,Hull,08:45,"
    plan = planned(TRAINS, table, delays=one_in_ten(), engine=engine, method=method)
    assert vehicles(plan) == {"Ann": "T1 T3", "Bob": "T1 T3"}
    assert [leg["arrives"][11:16] for leg in people(plan)["Ann"]["legs"]] == ["09:30", "10:12"]
    assert "chance of 95%: 10 min to spare at a change, and 10 min on arrival" in render(plan)


@pytest.mark.parametrize(("chance", "taken"), [("91%", "T1 T2"), ("92%", "T1 T3")])
def test_a_change_is_taken_up_to_its_own_chance(chance, taken):
    plan = planned(TRAINS, ANN.format(""), delays=one_in_ten(), reliability=chance)
    assert vehicles(plan) == {"Ann": taken}


def test_the_margins_are_what_stops_changes_failing():
    missed = [
        simulated(planned(TRAINS, ANN.format(""), **own), *one_in_ten(), runs=60)["summary"]
        for own in ({}, {"delays": one_in_ten()})
    ]
    assert missed[0]["missed_change"] > 0 == missed[1]["missed_change"]


@pytest.mark.parametrize(("latest", "taken"), [("09:40", "T1"), ("09:39", "T0")])
def test_an_arrival_keeps_its_margin(latest, taken):
    plan = planned(TRAINS, f"id,origin,destination,latest\nAnn,York,Leeds,{latest}", delays=one_in_ten())  # fmt: skip
    assert vehicles(plan) == {"Ann": taken}
    assert people(plan)["Ann"]["latest"][11:16] == latest


def test_margins_follow_the_time_of_day():
    rows = [f"{time},{late}" for time, late in (("09:00", 0), ("17:00", 10)) for _ in range(900)]
    observed = write("seen.csv", "\n".join(["time,delay_minutes", *rows]))
    trains = TRAINS + "    E1  17:00  17:30  -\n    E2  -  17:33  18:00\n    E3  -  17:45  18:12\n"
    plan = planned(trains, ANN.format("") + "\nBob,York,Hull,16:45,", delays=[observed])
    assert vehicles(plan) == {"Ann": "T1 T2", "Bob": "E1 E3"}


def test_someone_who_loses_their_journey_to_the_margins_is_told():
    plan = planned(TRAINS, ANN.format("10:15") + "\nBob,York,Hull,08:45,09:00", delays=one_in_ten())
    assert people(plan)["Ann"]["reason"] == (
        "No journey has enough time to spare for delays. With less, they could leave at 09:00 and "
        "arrive at 10:00: --reliability is too high for that."
    )
    assert people(plan)["Bob"]["reason"].startswith("No journey fits the window")
    assert "--reliability" not in handed(plan)["Ann"].everything


@pytest.mark.parametrize(
    ("margin", "fault"), [("change_s", "cannot be made with"), ("arrival_s", "without")]
)
def test_verify_holds_a_plan_to_its_margins(margin, fault):
    plan = planned(TRAINS, ANN.format("10:25"), delays=one_in_ten())
    plan["settings"]["margins"][margin][""] = [14 * 60] * 5
    (breach,) = verify_plan(plan)["breaches"]
    assert breach["what"].endswith(f"{fault} the plan's margin")


def test_a_handout_says_what_to_take_if_a_tight_change_is_missed():
    plan = planned(TRAINS, ANN.format(""), delays=one_in_ten(), reliability="80%")
    assert people(plan)["Ann"]["legs"][1]["if_missed"]["chance"] == 0.09
    said = "If you miss it, take the 09:45 train from Leeds to Hull. You arrive at 10:12."
    assert said in handed(plan)["Ann"].page


def test_a_tight_way_on_is_better_than_none():
    trains = """
            York   Leeds  Selby  Hull
        T1  09:00  09:30  -      -
        T2  -      09:43  -      10:10
        T3  -      10:00  10:20  -
        T4  -      -      10:23  10:50
    """
    plan = planned(trains, ANN.format(""), delays=(distribution(*[0] * 46, 10, 10, 10, 30),))
    said = "take the 10:00 train from Leeds to Selby, then the 10:23 train from Selby to Hull."
    assert said in render(plan)


def test_the_last_connection_of_the_day_is_called_so():
    plan = planned(
        TRAINS, ANN.format(""), delays=(distribution(*[0] * 17, 20, 20, 90),), reliability="90%"
    )
    assert vehicles(plan) == {"Ann": "T1 T4"}
    assert "no later service" in render(plan)


@pytest.mark.parametrize(
    ("updates", "taken"),
    [
        (["T1 +5"], "T1 T3"),
        (["T1 +5", "T2 +5"], "T1 T2"),
        (["T2 cancelled"], "T1 T3"),
        (["T2 Hull!", "T3 Leeds!"], "T1 T4"),
    ],
)
def test_a_plan_is_made_on_the_day_as_it_runs(updates, taken):
    plan = planned(TRAINS, ANN.format(""), delays=[realtime(*updates)])
    assert vehicles(plan) == {"Ann": taken}
    assert verify_plan(json.loads(render(plan, "json")))["breaches"] == []


def test_such_a_plan_is_simulated_on_that_day():
    plan = planned(TRAINS, ANN.format(""), delays=[updates := realtime("T1 +5", "T2 +5")])
    assert simulated(plan, runs=1)["people"][0]["median_arrival"][11:16] == "10:05"
    with pytest.raises(InputError, match="count twice"):
        simulated(plan, updates)


def test_a_journey_that_was_cancelled_is_called_so():
    plan = planned(TRAINS, ANN.format(""), delays=[realtime("T1 cancelled")])
    assert people(plan)["Ann"]["reason"].startswith("No journey is left on the day as it is runn")


def test_a_route_takes_a_late_train_that_it_would_have_missed():
    trains = "    A  B\nR1  07:55  08:20\nR2  08:10  08:35\nR3  08:30  08:55"
    routes.timetable(trains, "A 0,0 B 20,0")
    delays = [realtime("R1 +10", "R2 cancelled")]
    assert routes.brief("A", "B", delays=delays) == ["08:05 R1 08:30", "08:30 R3 08:55"]
    text = render(routes.routes("A", "B", delays=delays))
    assert "running late: it was due at 07:55" in text
    assert "as it is running, with 1 service late and 1 service cancelled." in text
    with pytest.raises(InputError, match="must be GTFS-Realtime"):
        routes.routes("A", "B", delays=one_in_ten())


def test_options_that_cannot_be_met_are_refused():
    stale = realtime("T1 +5", day=DAY.replace(day=DAY.day - 1), name="old.pb")
    for settings, message in (
        ({"reliability": "95%"}, "Give --delays a table"),
        ({"reliability": "95%", "delays": [realtime("T1 +5")]}, "only how they are running now"),
        ({"reliability": "95", "delays": one_in_ten()}, "--reliability '95' is not a share"),
        ({"delays": [stale]}, f"but the plan is for {DAY}"),
    ):
        with pytest.raises(InputError, match=message):
            planned(TRAINS, ANN.format(""), **settings)
