import json
import random

import pytest

from rideshare_cli import InputError, render
from tests.support.events import at, event, guests, railway, ways
from tests.support.timetables import write

SHEET = f"""name,home,car,email
Ann,{at(20, 0)},yes,ann@example.org
Bob,{at(10, 2)},no,
Cat,{at(0, 20)},yes,
Dan,{at(2, 10)},no,
"""


def told(plan):
    return {each["id"]: each["why"] for each in plan["tell"]}


def test_the_same_sheet_changes_nothing_whatever_the_seed():
    railway("Far Halt\nT1 11:10 11:35\nB1 18:45 18:20", Far=(0, 60), Halt=(0, 6))
    chance = random.Random(1)
    rows = [
        f"G{n},{at(chance.uniform(-9, 9), chance.uniform(3, 20))},{chance.choice(['yes', 'no'])}"
        for n in range(14)
    ]
    sheet = "\n".join(["name,home,car", *rows, *(f"F{n},Far,no" for n in range(9))])
    old = event(sheet, taxis=True, fares="third-off")
    new = event(sheet, taxis=True, fares="third-off", keep=old, seed=5, km_weight=0.01)
    assert (new["tell"], new["summary"]["moved"]) == ([], 0)


def test_a_newcomer_moves_nobody_though_a_fresh_plan_would():
    sheet = f"{SHEET}Eve,{at(30, 0)},yes,"
    assert ways(event(sheet))["Ann"] == "Eve"
    plan = event(sheet, keep=event(SHEET))
    assert (ways(plan)["Ann"], told(plan)) == ("Ann", {"Eve": "new"})


def test_a_new_rider_is_told_to_their_driver_and_the_others_keep_their_times():
    old = event(SHEET)
    plan = event(f"{SHEET}Eve,{at(15, 1)},no,", keep=old)
    assert "There: now also takes Eve." in plan["tell"][0]["what"]
    assert guests(plan)["Bob"]["out"]["departs"] == guests(old)["Bob"]["out"]["departs"]
    assert not {"Cat", "Dan"} & told(plan).keys()


def test_a_driver_who_drops_out_leaves_riders_to_be_told():
    write("old.json", json.dumps(event(SHEET)))
    plan = event(SHEET.replace(SHEET.splitlines()[3] + "\n", ""), keep="old.json")
    assert told(plan) == {"Dan": "stranded", "Cat": "withdrawn"}


def test_a_guest_who_mends_their_name_is_known_by_their_email():
    assert event(SHEET.replace("Ann,", "Ann Other,"), keep=event(SHEET))["tell"] == []


def test_only_an_events_plan_can_be_kept():
    with pytest.raises(InputError, match="not a whole plan"):
        event(SHEET, keep={"kind": "event", "format": 1})


def test_the_organisers_page_says_who_must_be_told():
    page = render(event(f"{SHEET}Eve,{at(15, 1)},no,", keep=event(SHEET)), "html")
    assert "Who must be told" in page
    assert "Eve" in page.partition("Who must be told")[2].partition("</section>")[0]
