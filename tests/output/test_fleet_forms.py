import csv
import io
import json
from datetime import timedelta
from pathlib import Path

import jsonschema
import openpyxl
import pytest

from rideshare_cli import json_schema, render, render_workbook, report_page
from tests.support.fleets import planned, sheet
from tests.support.handouts import handed

BOOKINGS = [
    "a 2>20 pickup_time=9:00 return=15:00 wheelchair=yes name=Sample_A phone=01632960001 notes=ring",
    "b 4>18 pickup_time=9:04 name=<b>Sample_B phone=+441632960002 date=2030-03-04",
    "c 5>6 pickup_time=22:00",
]
VEHICLES = ["bus 0 seats=2 wheelchairs=1 earliest=8:00 latest=17:30 break=30"]


@pytest.fixture
def plan():
    return planned(BOOKINGS, VEHICLES, boarding=2)


def test_the_text_is_a_run_sheet(plan):
    lines = [line.partition(" at 0.0")[0].strip() for line in render(plan).splitlines()]

    assert (
        lines[0] == "3 of 4 requests served on Monday 4 March 2030, by 1 of 1 vehicle, in 40.0 km."
    )
    assert lines[5].startswith("c, pick-up 22:00: It fits the shift of no vehicle.")
    assert lines[7:12] == [
        "bus: 08:58 to 15:24, 3 requests, 40.0 km",
        "08:58  Leave the depot",
        "09:00  Pick up Sample_A (a)",
        "wheelchair; 01632960001; ring",
        "09:04  Pick up <b>Sample_B (b)",
    ]
    assert "11:00  Break until 11:30" in lines


def test_the_data_forms_agree(plan):
    rows = list(csv.DictReader(io.StringIO(render(plan, "csv"))))
    features = json.loads(render(plan, "geojson"))["features"]
    book = openpyxl.load_workbook(io.BytesIO(render_workbook(plan)))

    jsonschema.validate(plan, json_schema("fleet"))
    assert [row["pickup_time"] for row in rows] == ["09:00:00", "15:00:00", "09:04:00", ""]
    assert rows[2]["phone"] == "'+441632960002"
    assert [each["geometry"]["type"] for each in features] == ["LineString", *["Point"] * 9]
    assert book.sheetnames == ["Summary", "Requests", "Vehicles", "Run sheets"]
    assert list(book["Run sheets"].values)[2][:4] == ("bus", timedelta(hours=9), "Pick up", "a")


def test_the_page_shows_homes_and_needs_only_when_asked(plan):
    shared, private = report_page(plan), report_page(plan, homes=True)

    for secret in ("01632960001", "wheelchair", "0.00000,0.01799"):
        assert (secret in shared, secret in private) == (False, True)
    assert "With passengers" in shared
    assert "<b>Sample_B" not in shared + private


def test_each_passenger_learns_their_own_times_and_nobody_elses(plan):
    handouts = handed(plan)

    assert handouts.keys() == {"bus", "a", "b", "c"}
    assert [start[11:16] for start, _ in handouts["a"].times] == ["09:00", "15:00"]
    assert "bus picks you up at 09:04" in handouts["b"].message
    assert "Sample_A" not in handouts["b"].everything
    assert "no vehicle will come" in handouts["c"].message
    assert "01632960001" in handouts["bus"].page


def test_a_vehicle_and_a_booking_may_have_one_id():
    assert handed(planned(["1 2>9"], ["1 0 seats=2"])).keys() == {"1", "1 (vehicle)"}


def test_a_plan_that_serves_nobody_has_every_form():
    plan = planned(BOOKINGS[2:], VEHICLES)

    assert render(plan).startswith("0 of 1 request served.")
    assert all(render(plan, form) for form in ("csv", "geojson", "html"))
    assert render_workbook(plan).startswith(b"PK")


def test_the_command_can_update_the_plan_that_it_keeps(rideshare):
    command = "fleet", "plan", "b.csv", "--vehicles", sheet("v.csv", VEHICLES), "-o", "plan.json"
    sheet("b.csv", BOOKINGS[:1])
    rideshare(*command)
    sheet("b.csv", BOOKINGS)

    rideshare(*command, "--keep", "plan.json")

    assert json.loads(Path("plan.json").read_text())["summary"]["served"] == 3
    assert "keeps its promises" in rideshare("verify", "plan.json").output
