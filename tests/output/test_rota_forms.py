import csv
import io
import json
from pathlib import Path

import jsonschema
import lxml.html
import openpyxl
import pytest
from click.testing import CliRunner

from rideshare_cli import json_schema, render, render_workbook, report_page
from rideshare_cli.cli import cli
from tests.support.handouts import handed
from tests.support.rotas import day, rota

PEOPLE = (
    "Ann either 0,0>20,0 07:30-08:30 phone=0100",
    f"Bob either 0,0>20,0 07:30-08:30 away={day(3)}",
    "=Cy<b> either 4,0>20,0 07:30-08:30 car=no days=Tue",
    "Di either 0,40>20,0 07:30-08:30 car=no",
)


@pytest.fixture
def plan():
    return rota(*PEOPLE, last=4, closed=day(4))


def test_the_text_is_a_grid_of_weeks_and_a_ledger(plan):
    text = render(plan, brief=True)

    assert """
Pool 1: Ann, Bob and =Cy<b>
  Paying a share instead of taking turns: =Cy<b> (no car).
          Mon 1 Mar     Tue 2 Mar     Wed 3 Mar  Thu 4 Mar
  Ann     DRIVES        with Bob      alone      closed
          07:30, 17:00  07:30, 17:00
  Bob     with Ann      DRIVES        away       closed
          07:30, 17:00  07:30, 17:00
  =Cy<b>                with Bob                 closed
                        07:34, 17:00
""" in text  # fmt: skip
    assert "Left with no car and no lift, on some or all of their days: Di." in text
    assert "  =Cy<b>       0         0.0      1      0          0.0    -1.70" in text
    assert "07:34  =Cy<b> gets in at their door" in render(plan)


def test_the_json_fits_its_schema(plan):
    jsonschema.validate(json.loads(render(plan, "json")), json_schema("rota"))


def test_the_csv_has_each_way_of_each_day(plan):
    rows = list(csv.DictReader(io.StringIO(render(plan, "csv"))))
    (lift,) = (row for row in rows if row["id"] == "'=Cy<b>" and row["leg"] == "out")

    assert len(rows) == 2 * (3 + 4 + 2)
    assert (lift["date"], lift["driver"], lift["from_time"][:5], lift["share"]) == (
        day(2),
        "Bob",
        "07:34",
        "0.85",
    )


def test_the_workbook_has_the_grid_and_keeps_names_as_text(plan):
    book = openpyxl.load_workbook(io.BytesIO(render_workbook(plan)))
    rows = [row[2:] for row in book["Rota"].values]

    assert book.sheetnames == ["Summary", "Rota", "Ledger", "Payments", "Trips", "Not sharing"]
    assert rows[2] == ("Bob", "with Ann 07:30, 17:00", "DRIVES 07:30, 17:00", "away", "closed")
    assert book["Rota"]["C4"].data_type == "s"


def test_the_page_has_the_grid_and_nobodys_place(plan):
    tree = lxml.html.fromstring(html := report_page(plan))

    assert [h.text for h in tree.iter("h2")][1:4] == [
        "No car and no lift",
        "Pool 1: Ann, Bob and =Cy<b>",
        "Ledger",
    ]
    assert len(tree.xpath("//table[@class='grid']//td[@class='strong']")) == 2
    assert "0.1798" not in html


def test_each_person_gets_a_calendar_of_their_own(plan):
    own = handed(plan)

    assert [str(e["summary"]) for e in own["Ann"].events] == [
        "Drive Bob there", "Drive Bob back", "Lift there with Bob", "Lift back with Bob",
    ]  # fmt: skip
    assert own["=Cy<b>"].times[0][0].startswith(f"{day(2)}T07:34")
    assert "0100" in own["Bob"].page
    assert "No lift was found for you" in own["Di"].message
    assert "Ann" not in own["Di"].everything


def test_a_mended_rota_cancels_the_entries_that_have_gone():
    handed(plan := rota(*PEOPLE[:2], last=2))
    ann = handed(rota(PEOPLE[0], PEOPLE[1] + f" away={day(2)}", last=2, keep=plan))["Ann"]

    assert [e.get("status") == "CANCELLED" for e in ann.events] == [False, False, True, True]
    assert "What has changed" in ann.page


def test_the_command_plans_mends_in_place_and_verifies(plan):
    def run(line):
        return CliRunner().invoke(cli, line.split(), catch_exceptions=False)

    run(f"carpool rota people.csv --from {day(1)} --to {day(5)} -o rota.json")
    run(f"carpool rota people.csv --keep rota.json --today {day(2)} --closed {day(5)} -o rota.json")

    assert len(json.loads(Path("rota.json").read_text())["days"]) == 4
    assert "keeps its promises: 4 travellers" in run("verify rota.json").output
    assert "would overwrite" in run("carpool rota people.csv --carry rota.json -o rota.json").output
