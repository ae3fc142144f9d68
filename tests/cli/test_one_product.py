"""Like things have like names, options and outputs, in every command."""

import io
import json
from pathlib import Path

import click
import jsonschema
import openpyxl
import pytest

from rideshare_cli import import_files, json_schema
from rideshare_cli.cli import cli, schema
from rideshare_cli.model.documents.kinds import DOCUMENTS
from tests.support.timetables import DAY, gtfs, write

PEOPLE = Path(__file__).parents[2] / "examples" / "people.csv"


def commands(group=cli):
    for command in group.commands.values():
        yield from commands(command) if isinstance(command, click.Group) else [command]


@pytest.fixture
def _timetable():
    import_files(gtfs("A B C \n T1 09:00 09:10/09:12 09:32"))


def test_the_command_offers_every_schema():
    assert sorted(schema.params[0].type.choices) == sorted(DOCUMENTS)


def test_no_option_is_described_by_its_python_type():
    vague = [
        (command.name, option.name)
        for command in commands()
        for option in command.params
        if isinstance(option, click.Option) and not option.is_flag
        if option.make_metavar(click.Context(command)).startswith(("INTEGER", "FLOAT", "PATH"))
    ]

    assert vague == []


@pytest.mark.usefixtures("_timetable")
def test_what_is_not_a_plan_fits_its_schema_too(rideshare):
    write("trips.csv", "from,to\nA,C\nB,C\n")
    write(
        "study.toml",
        "repetitions = 2\n[demand]\ncount = 3\ndistance = '0-'\n[grid]\ngroup_size = [2, 3]",
    )
    rideshare("plan", "trips.csv", "--date", DAY, "--engine", "native", "-o", "plan.json")

    for arguments in (
        ("import", "trips.csv"),
        ("info", "--date", DAY),
        ("stops", "A", "--date", "2031-01-05"),
        ("demand", "--count", 3, "--distance", "0-", "--date", DAY),
        ("experiment", "study.toml", "-o", "study", "--date", DAY, "--jobs", 1),
        ("verify", "plan.json"),
        ("handouts", "plan.json"),
        ("planners",),
        ("remove", "feed"),
    ):
        result = json.loads(rideshare(*arguments, "--format", "json").stdout)
        jsonschema.validate(result, own := json_schema(arguments[0]))
        assert result.keys() <= own["properties"].keys()


def test_every_line_of_a_dispatcher_fits_its_schema(rideshare):
    trip = {"origin": "53.99,-1.54", "destination": "53.8,-1.55", "earliest": "2030-05-14T07:30"}
    lines = [
        {"id": "d", "role": "driver", "announced": "07:00", **trip},
        {"id": "r", "role": "rider", "colour": "red", **trip},
        {"cancel": "d"},
        {"cancel": "nobody"},
    ]
    live = rideshare("carpool", "dispatch", stdin="\n".join(map(json.dumps, lines))).stdout
    trial = rideshare("carpool", "rehearse", "--recorded", PEOPLE).stdout
    events = list(map(json.loads, (live + trial).splitlines()))
    checker = jsonschema.Draft202012Validator(json_schema("dispatch"))

    assert [event for event in events if not checker.is_valid(event)] == []
    assert {event["event"] for event in events} >= {
        *("accepted", "assigned", "itinerary", "driver_cancelled", "cancelled", "unmatched"),
        *("settled", "finished", "warning", "error", "summary"),
    }
    assert not checker.is_valid(events[0] | {"event": "assigned"})


@pytest.mark.usefixtures("_timetable")
def test_one_sheet_serves_trains_routes_and_cars(rideshare):
    write("staff.csv", "Employee,Home address,Office,Arrive by\nSample A,A,C,10am\n")

    for command in (("plan", "--engine", "native"), ("route",)):
        text = rideshare(*command, "staff.csv", "--date", DAY).stdout
        assert "09:32" in text
    assert "Sample A" in rideshare("carpool", "match", "staff.csv").stdout


@pytest.mark.usefixtures("_timetable")
def test_looser_headings_change_nothing_that_was_read_without_them(rideshare):
    write("trips.csv", "Employee,From,To\nSample A,A,C\nSample A,B,C\n")
    write("feed/depots.csv", "Site,Address\nNorth,1 Sample Road\n")

    assert (
        "t2: B to C" in rideshare("plan", "trips.csv", "--date", DAY, "--engine", "native").stdout
    )
    assert import_files("feed")["trips"] is None


def test_a_header_that_lacks_a_column_is_told_which(rideshare):
    write("staff.csv", "Our staff\nName,Home,Going\nSample A,A,C\n")

    said = rideshare("carpool", "match", "staff.csv", status=1).stderr

    assert "Row 2 has no heading that means destination." in said


@pytest.mark.usefixtures("_timetable")
def test_a_format_that_an_ending_chooses_can_be_asked_for(rideshare):
    write("trips.csv", "from,to,earliest\nA,C,8:00\nC,A,8:00\n")
    day = "trips.csv", "--date", DAY

    page = rideshare("plan", *day, "--engine", "native", "--format", "html").stdout
    table = rideshare(
        "demand", "--count", 2, "--distance", "0-", *day[1:], "--format", "csv"
    ).stdout
    book = rideshare("route", *day, "--format", "xlsx").stdout_bytes

    assert page.lower().startswith("<!doctype html>")
    assert table.lstrip("\ufeff").startswith("id,origin,destination")
    heading, found, lost = openpyxl.load_workbook(io.BytesIO(book))["Routes"].values
    assert (found[heading.index("Minutes")], lost[heading.index("Minutes")]) == (32, None)
    assert lost[heading.index("Reason")]
