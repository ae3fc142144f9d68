"""An event's handouts, its organiser's page and its workbook."""

import copy
import io
import json
import re

import lxml.html
import openpyxl
import polyline
import pytest
from playwright.sync_api import expect

from rideshare_cli import EventSettings, import_files, plan_event, render_workbook, report_page
from rideshare_cli.model.geo import distance_m
from tests.support.handouts import handed
from tests.support.timetables import gtfs, write

# Ann fetches Bob and then Cy. Dee, Eve and Fay share a ticket, and Gus fetches them from Leeds.
# Hal takes their train and then a taxi. Nothing reaches Ivy.
HOMES = {
    "Ann": "53.21111,-1.21111", "Bob": "53.21222,-1.29222", "Cy": "53.21333,-1.35333",
    "Dee": "53.00144,-1.50144", "Eve": "53.00155,-1.49855", "Fay": "52.99866,-1.50166",
    "Gus": "53.17777,-1.50777", "Hal": "Selby", "Ivy": "54.18888,-2.58888",
}  # fmt: skip
TRAINS = """
         York   Selby  Leeds
    T1   12:00  12:15  12:35
    T2   19:55  19:40  19:20
"""


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("event")
    import_files(gtfs(TRAINS, folder / "feed"), db=folder / "store.db")
    rows = [
        f'{who},"{home}",{ {"Ann": "yes,2", "Gus": "yes,3"}.get(who, "no,") },{who}@example.org,'
        + {"Bob": "a bad knee,", "Dee": ",Eve", "Fay": ",Eve"}.get(who, ",")
        for who, home in HOMES.items()
    ]
    return plan_event(
        write(folder / "guests.csv", "\n".join(["name,home,car,seats,email,needs,with", *rows])),
        to="53.23,-1.45", date="2030-10-26", arrive_by="13:00", leave_after="19:00", name="Party",
        db=folder / "store.db", settings=EventSettings(fares="third-off", taxis=True),
    )  # fmt: skip


@pytest.fixture
def plan(planned):
    return copy.deepcopy(planned)


def told(own, what):
    """Whose detail each guest's files hold, but for their own."""
    return {
        reader: " ".join(who for who in HOMES if who != reader and what(who) in each.everything)
        for reader, each in own.items()
    }


def test_a_guest_learns_only_the_homes_and_contacts_that_they_need(plan):
    own, nobody = handed(plan), dict.fromkeys(HOMES, "")

    assert told(own, lambda who: HOMES[who][:8] if who != "Hal" else "Hal's home") == nobody | {
        "Ann": "Bob Cy"
    }
    assert told(own, lambda who: f"{who}@") == nobody | {
        "Ann": "Bob Cy", "Bob": "Ann", "Cy": "Ann", "Gus": "Dee Eve Fay",
        "Dee": "Eve Fay Gus", "Eve": "Dee Fay Gus", "Fay": "Dee Eve Gus",
    }  # fmt: skip
    assert told(own, str)["Hal"] == ""
    assert not any("knee" in each.everything for each in own.values())


def test_a_walk_starts_at_home_and_not_at_a_position(plan):
    steps = handed(plan)["Dee"].steps

    assert (steps[0][6:15], steps[-1][6:]) == ("Home Walk", "Home")


def test_a_driver_is_told_which_train_to_meet(plan):
    own = handed(plan)["Gus"]

    assert ", off the train due at 12:35" in own.steps[1]
    assert ", for the 19:20 train" in own.steps[4]
    assert [event["summary"] for event in own.events] == ["To Party", "Home from Party"]


def test_what_one_is_told_to_pay_another_is_told_to_expect(plan):
    own = handed(plan)
    paid = re.search(r"Pay (\S+ GBP) to Ann for the lift there and back", own["Bob"].page)[1]
    share = sum(
        map(float, re.findall(r"Dee buys your ticket .*? Pay them (\S+) GBP", own["Eve"].page))
    )

    assert f"Bob pays you {paid} for the lift there and back." in own["Ann"].page
    assert f"Eve pays you {share:.2f} GBP for the ticket there and back." in own["Dee"].page
    assert "Please book a taxi for 1, from Leeds to the venue at 12:" in own["Hal"].message


def test_no_way_home_is_said_first_and_in_the_entry_for_the_way_there(plan):
    bob = plan["people"][1]
    bob["back"].update(
        status="stranded",
        legs=[],
        reason="No train.",
        remedy="They could walk: --max-walk 900.",
        ask="Gus",
    )
    bob["warning"] = "There is no way home."

    own = handed(plan)["Bob"]

    assert own.message.splitlines()[2:4] == [
        "There is no way home.",
        "The plan says: “No train. They could walk.”",
    ]
    assert [event["description"].splitlines()[0] for event in own.events] == [
        "There is no way home."
    ]
    assert "Gus" not in own.everything


def test_the_page_leads_with_who_is_stranded_and_leads_to_their_itinerary(show, plan):
    page = show(report_page(plan), width=360)

    expect(page.locator(".part h2")).to_have_text([
        "1 stranded", "Cars", "Taxis to book", "Trains there", "Trains back", "Tickets to buy",
        "Costs and CO2", "About the sheet",
    ])  # fmt: skip
    expect(page.locator("#above-1")).to_contain_text("No way there or home")
    page.click("#below-1 >> text=Gus")
    expect(page.locator("#group-name")).to_contain_text("Gus’s car, going there")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize("homes", [False, True])
def test_the_page_has_no_home_or_need_unless_asked_and_never_an_address(plan, homes):
    ivy = plan["people"][-1]
    ivy["home"].update(kind="address", name="1 Sample Lane")
    ivy["out"]["remedy"] = "Needs a lift from 1 Sample Lane."

    html = report_page(plan, homes=homes)

    shapes = json.loads(lxml.html.fromstring(html).get_element_by_id("data").text)["shapes"]
    drawn = [point for shape in shapes for point in polyline.decode(shape)]
    for who in ("Ann", "Bob", "Cy", "Dee", "Gus"):
        lat, lon = map(float, HOMES[who].split(","))
        assert (min(distance_m(lon, lat, x, y) for y, x in drawn) < 100) == homes
    assert ("1 Sample Lane" in html, "knee" in html) == (homes, homes)
    assert homes or not any(home[:8] in html for who, home in HOMES.items() if who != "Hal")
    assert "@example.org" not in html


def test_the_workbook_adds_up_and_keeps_text_as_text(plan):
    book = openpyxl.load_workbook(
        io.BytesIO(render_workbook(json.loads(json.dumps(plan).replace('"Ivy"', '"=1+1"'))))
    )

    def column(sheet, heading):
        return next(cells[1:] for cells in book[sheet].iter_cols() if cells[0].value == heading)

    assert book.sheetnames[:4] == ["Summary", "Stranded", "Guests", "Cars"]
    assert {(cell.value, cell.data_type) for cell in column("Stranded", "Guest")} == {("=1+1", "s")}
    assert sum(cell.value for cell in column("Tickets", "Price")) == pytest.approx(
        plan["summary"]["fares"]
    )
    assert sum(cell.value for cell in column("Cars", "Km")) == pytest.approx(
        plan["summary"]["vehicle_km"]
    )
    assert column("Guests", "Their note")[1].value == "a bad knee"
