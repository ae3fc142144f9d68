import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest

from rideshare_cli import import_files, json_schema
from tests.support.cars import osm, place
from tests.support.routes import timetable
from tests.support.streets import terrain
from tests.support.timetables import DAY, write

TRIP = ("route", "--from", place("0,0"), "--to", place("3,1"), "--depart", "8am", "--date", DAY)


@pytest.fixture(autouse=True)
def _town():
    ways = "0,0 3,0 highway=residential name=Long~Road", "3,0 3,1 highway=path name=<Up>~&~Over"
    import_files([osm(*ways), terrain(lambda _, north: 30 * north)])
    timetable("A B\nB1 08:10 08:20", "A 0.3,0 B 2.7,0")


def test_text_names_the_streets_and_the_turns(rideshare):
    assert rideshare(*TRIP).stdout.splitlines()[2:13] == [
        "  1. 08:06 to 08:37, 31 min, 4.0 km, 1.6 km on foot",
        "    08:06  0.00000,0.00000",
        "             Walk 300 m, 4 min",
        "               East on Long Road, 300 m",
        "    08:10  A",
        "             Bus: B, towards B",
        "    08:20  B",
        "             Walk 1.3 km, 17 min",
        "               East on Long Road, 300 m",
        "               Left onto <Up> & Over, 1.0 km",
        "    08:37  0.00899,0.02698",
    ]


@pytest.mark.parametrize("template", ["transit", "bicycle", "B?W"])
def test_json_follows_its_schema(rideshare, template):
    found = rideshare(*TRIP, "--template", template, "--format", "json").stdout

    jsonschema.validate(report := json.loads(found), json_schema("route"))
    assert (report["format"], report["kind"]) == (1, "route")


def test_tables_maps_and_tracks(rideshare):
    write("t.csv", f'id,from,to\n=1+1,A,"{place("3,1")}"\n<lost>,A,"{place("3,9")}"')
    for name in ("r.csv", "r.geojson", "r.gpx"):
        rideshare("route", "t.csv", "--template", "I", "--depart", "08:00", "-o", name)

    found, lost = csv.DictReader(io.StringIO(Path("r.csv").read_text()))
    assert (found["id"], found["distance_m"], found["climb_m"]) == ("'=1+1", "3700", "30")
    assert "from the nearest street" in lost["reason"]
    ride, nothing = json.loads(Path("r.geojson").read_text())["features"]
    assert ride["geometry"]["coordinates"][-1] == [0.02698, 0.00899]
    assert nothing["geometry"] is None
    (track,) = ElementTree.parse("r.gpx").findall("{http://www.topografix.com/GPX/1/1}trk")
    assert track[0].text.startswith("=1+1: A to")
    assert float(track[-1][-1][0].text) == pytest.approx(30, abs=0.5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("route", "--from", "A"), "both --from and --to"),
        ((*TRIP, "--arrive", "9:00"), "not both"),
        ((*TRIP, "--depart", "soon"), "--depart 'soon'"),
        ((*TRIP, "--to", "Nowhere"), "--to 'Nowhere'"),
        ((*TRIP, "--walk-speed", "0"), "--walk-speed cannot be"),
        ((*TRIP, "--max-walk", "nan"), "--max-walk cannot be"),
        ((*TRIP, "--template", "shared-bicycle"), "no docks"),
        ((*TRIP, "--template", "park-and-ride"), "no park-and-ride"),
        ((*TRIP, "--date", "2031-01-05"), "Nothing runs"),
    ],
)
def test_what_cannot_be_done_is_explained(rideshare, arguments, message):
    assert message in rideshare(*arguments, status=1).stderr


def test_verify_says_that_routes_are_not_plans(rideshare):
    rideshare(*TRIP, "-o", "r.json")

    assert "no promises" in rideshare("verify", "r.json", status=1).stderr


def test_the_searches_give_the_same_when_python_runs_them(rideshare):
    for template in ("X?W(PW)*", "I"):
        arguments = [*map(str, TRIP), "--template", template, "--format", "json"]
        command = [sys.executable, "-m", "rideshare_cli", *arguments]
        interpreted = subprocess.check_output(
            command, env=os.environ | {"RIDESHARE_COMPILE": "never"}, text=True
        )

        assert interpreted == rideshare(*arguments).stdout


def test_bad_rows_are_told_together_or_skipped_with_their_reasons(rideshare):
    table = write("trips.csv", "id,from,to,earliest\na,A,B,8:00\nb,Nowhere,B,8:00\nc,A,,soon\n")
    command = "route", table, "--date", DAY

    assert "3 problems" in rideshare(*command, status=1).stderr
    result = rideshare(*command, "--skip-bad-rows", "--output", "routes.json")

    assert "Skipped 2 rows" in result.stderr
    jsonschema.validate(report := json.loads(Path("routes.json").read_text()), json_schema("route"))
    assert [bool(route["journeys"]) for route in report["routes"]] == [True, False, False]
    assert "row 3: the origin 'Nowhere'" in report["routes"][1]["reason"]
    assert "row 4: earliest 'soon'" in report["routes"][2]["reason"]
    for ending in ("csv", "geojson", "html", "xlsx", "gpx"):
        rideshare(*command, "--skip-bad-rows", "--output", f"routes.{ending}")
    assert "Nowhere" in Path("routes.csv").read_text()


def test_a_repeated_id_is_not_skipped(rideshare):
    table = write("trips.csv", "id,from,to\na,A,B\na,B,A\n")

    result = rideshare("route", table, "--date", DAY, "--skip-bad-rows", status=1)

    assert "the id 'a' is also on row 2" in result.stderr
