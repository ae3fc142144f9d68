"""Tables in, formats out, and `verify` on car plans."""

import csv
import io
import json
from pathlib import Path

import jsonschema
import pytest

from rideshare_cli import (
    CarSettings,
    InputError,
    json_schema,
    match_cars,
    simulate_cars,
    verify_plan,
)
from tests.support.cars import brief, match, osm, table
from tests.support.timetables import write

PEOPLE = (
    "=d driver 0,0>20,0 08:00-09:00 seats=2",
    "a rider 2,0.2>19,0 08:00-09:00",
    "b either 5,0>15,0 08:00-09:00",
    "far rider 0,9>5,9 -",
)
ROWS = "id,role,origin,destination,earliest,latest,seats\n"


@pytest.mark.parametrize("command", [["match"], ["match", "--payments", "threshold"], ["simulate"]])
def test_every_format(command, rideshare):
    for ending in ("json", "csv", "geojson", "txt"):
        rideshare("carpool", *command, table(*PEOPLE), "-o", f"plan.{ending}")

    jsonschema.validate(plan := json.loads(Path("plan.json").read_text()), json_schema("carpool"))
    assert brief(plan) == ["=d +a +b -b -a"]
    rows = list(csv.DictReader(io.StringIO(Path("plan.csv").read_text())))
    assert [(row["role_taken"], row["driver"]) for row in rows] == [
        ("driver", "'=d"),
        ("rider", "'=d"),
        ("rider", "'=d"),
        ("unmatched", ""),
    ]
    kinds = [
        feature["geometry"]["type"]
        for feature in json.loads(Path("plan.geojson").read_text())["features"]
    ]
    assert kinds == ["LineString", *["Point"] * 7]
    assert (
        Path("plan.txt")
        .read_text()
        .startswith("3 of 4 people share 1 car.\nThat takes 2 cars off the road")
    )
    assert "keeps its promises" in rideshare("verify", "plan.json").stdout


def test_places_may_have_a_column_for_each_axis(rideshare):
    people = "Name;Role;Origin Lat;origin_lon;dest_lat;dest_lng\nx;Driver;53,8;-1,5;53,9;-1,5\ny;passenger;53,82;-1,5;53,9;-1,5"

    plan = json.loads(rideshare("carpool", "match", "-", "--format", "json", stdin=people).stdout)

    assert brief(plan) == ["x +y -y"]
    assert plan["cars"][0]["stops"][1] | {"lat": 53.82, "lon": -1.5} == plan["cars"][0]["stops"][1]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (ROWS + 'a,pilot,"1,1","1,2"', "", "row 2: role 'pilot' is not a role"),
        (ROWS + "a,rider,Leeds,York", "", "origin 'Leeds' is not a position"),
        (ROWS + "a,rider,53.8,-1.5,53.9,-1.1,08:00,09:00,1", "", 'Put "quotes" round any comma'),
        (ROWS + 'a,rider,"1,1",', "", "the destination is empty"),
        (ROWS + 'a,driver,"1,1","1,2",,,2.5', "", "seats '2.5' is not a whole number"),
        (ROWS + 'a,driver,"1,1","1,2"\na,rider,"1,1","1,2"', "", "also on row 2"),
        ('from,to,date\n"1,1","1,2",2030-01-01\n"1,1","1,2",2030-01-02', "", "Give one day's"),
        ('from,to,earliest,return_earliest\n"1,1","1,2",09:00,08:00', "", "not after the way out"),
        ('from,to,max_walk\n"1,1","1,2",1.200', "", "thousands or decimals"),
        ('from,to,appointments\n"1,1","1,2",09:00', "", "not a list of periods"),
        (ROWS + 'a,rider,"1,1","1,2"', "--no-show b", "'b' is nobody's id"),
        (ROWS + 'Sample A,rider,"1,1","1,2"', "--no-show sample_A", "Did you mean 'Sample A'?"),
        (
            ROWS + 'a,rider,"1,1","1,2"',
            "--method fixed-route --payments vcg",
            "needs --method detour",
        ),
        (ROWS + 'a,rider,"1,1","1,2"', "--speed 0", "--speed cannot be 0"),
        (ROWS + 'a,rider,"1,1","1,2"', "--fuel-cost nan", "--fuel-cost cannot be nan"),
    ],
)
def test_bad_input_is_explained(content, options, message, rideshare):
    assert (
        message
        in rideshare("carpool", "match", write("p.csv", content), *options.split(), status=1).stderr
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"policy": "anticipate"}, "needs --forecast"),
        ({"policy": "psychic"}, "one of: myopic"),
        ({"payments": "threshold"}, "whole day"),
    ],
)
def test_bad_settings_are_explained(settings, message):
    with pytest.raises(InputError, match=message):
        simulate_cars(table(*PEOPLE), settings=CarSettings(**settings))


def stops(plan):
    return plan["cars"][0]["stops"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda p: p["people"][1].update(latest_s=29_000), "after their latest time"),
        (lambda p: p["people"][2].update(earliest_s=32_000), "before their earliest time"),
        (lambda p: p["people"][0].update(seats=1), "too few seats"),
        (lambda p: p["people"][2].update(role="driver"), "cannot take this role"),
        (lambda p: p["people"][3].pop("reason"), "no car and no reason"),
        (lambda p: stops(p).insert(1, stops(p).pop(3)), "does not pick up b once and then"),
        (lambda p: stops(p)[2].update(time_s=stops(p)[1]["time_s"]), "to the next in time"),
        (lambda p: stops(p)[2].update(time="07:00:00"), "is not its time_s"),
        (lambda p: stops(p)[2].update(lat=0.006), "which is too far"),
        (lambda p: stops(p)[2].update(lot="Nowhere"), "no lot 'Nowhere'"),
        (lambda p: p["cars"].append(p["cars"][0]), "in 2 cars"),
        (lambda p: p["cars"][0].update(km=1), "not 1"),
        (lambda p: p["people"][1].update(payment=99), "more than their value"),
        (lambda p: p["people"][0].update(payment=-99), "leaves a deficit"),
        (lambda p: p["people"][1].update(value=99), "their value is"),
        (lambda p: p["people"][1].update(discount=99), "up to their car's value"),
        (lambda p: p["people"][1].update(back=p["people"][3]), "stranded"),
        (lambda p: p["summary"].update(matched=4), "matched should be 3"),
    ],
)
def test_verify_names_each_fault(damage, message):
    plan = match(*PEOPLE, payments="threshold")

    damage(plan)

    assert any(message in breach["what"] for breach in verify_plan(plan)["breaches"])


def test_verify_asks_for_a_map_that_has_moved(rideshare):
    roads = osm("0,0 2,0 5,0 15,0 19,0 20,0 highway=primary")
    write("plan.json", json.dumps(match_cars(table(*PEOPLE), settings=CarSettings(roads=roads))))
    roads.rename("moved.osm")

    assert "Give it with --roads" in rideshare("verify", "plan.json", status=1).stderr
    assert "4 travellers checked" in rideshare("verify", "plan.json", "--roads", "moved.osm").stdout
