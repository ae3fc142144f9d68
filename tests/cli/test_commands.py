import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from datetime import date
from pathlib import Path

import pytest

import rideshare_cli
from rideshare_cli.cli import cli
from rideshare_cli.resources import data_folder
from tests.support.source_files import check_plan, transxchange_calls
from tests.support.timetables import DAY, gtfs, write

TRAINS = """
        York   Leeds.1      Leeds.2  Shipley
    T1  09:00  09:25/09:27  -        09:40
    T2  10:00  -            10:25    10:45
"""


@pytest.fixture
def plan(rideshare):
    def run(rows, *options, status=0):
        write("trips.csv", f"id,origin,destination,earliest,latest\n{rows}\n")
        result = rideshare("plan", "trips.csv", "--date", DAY, *options, status=status)
        return json.loads(result.stdout) if "json" in options else result

    rideshare("import", gtfs(TRAINS))
    return run


def test_the_demo_agrees_with_its_files_and_leaves_nothing_behind(rideshare):
    result = rideshare("demo", "--format", "json")

    found = json.loads(result.stdout)
    files = [
        (data_folder("sample") / f"sample-{name}.xml").read_bytes()
        for name in ("trains", "coaches")
    ]
    check_plan(found, transxchange_calls(files, DAY), change_s=120)
    modes = {leg["mode"] for traveller in found["travellers"] for leg in traveller["legs"]}
    assert modes == {"rail", "coach", "walk"}
    assert (found["summary"]["travellers"], found["summary"]["sharing"]) == (12, 11)
    assert "made up" in result.stderr
    assert list(Path().iterdir()) == []


def test_the_json_has_the_fixed_fields_and_figures(plan):
    found = plan(
        "a,York,Shipley,,\nb,Leeds,Shipley,09:00,09:45\nc,Shipley,York,,", "--format", "json"
    )

    a, b, c = found["travellers"]
    assert (found["format"], found["date"]) == (1, "2030-05-14")
    assert (a["status"], a["group"], a["duration_s"]) == ("shared", b["group"], 2400)
    assert (a["cost"], a["solo"]) == (
        25 + 13 * 0.6,
        {"duration_s": 2400, "cost": 38, "changes": 0, "walk_s": 0},
    )
    (leg,) = a["legs"]
    assert [leg[key] for key in ("mode", "line", "trip")] == ["rail", "Red", "T1"]
    assert (leg["departs"], leg["arrives"]) == (
        "2030-05-14T09:00:00+01:00",
        "2030-05-14T09:40:00+01:00",
    )
    assert [(each["ids"], each["from"], each["to"]) for each in leg["with"]] == [
        (["b"], "Leeds.1", "Shipley")
    ]
    assert b["legs"][0]["from"]["id"] == "Leeds.1"
    assert (c["status"], c["legs"]) == ("no_journey", [])
    assert "No services connect" in c["reason"]
    summary = found["summary"]
    assert [summary[key] for key in ("travellers", "planned", "sharing", "prolongation")] == [
        3,
        2,
        2,
        0,
    ]
    assert summary["cost_improvement"] == pytest.approx(1 - (32.8 + 7.8) / (38 + 13), abs=1e-6)
    assert summary["planner_calls"] >= 1


def test_the_published_method_records_its_iterations_and_the_papers_figures(plan):
    found = plan(
        "a,York,Shipley,,\nb,Leeds,Shipley,10:00,", "--method", "published", "--format", "json"
    )

    assert (found["groups"][0]["iterations"], found["groups"][0]["relaxed_costs"]) == (
        1,
        [40.6, 40.6],
    )
    assert found["summary"]["paper_cost_improvement"] == pytest.approx(1 - 40.6 / 51, abs=1e-6)
    assert found["summary"]["paper_prolongation"] == pytest.approx(5 / 60, abs=1e-6)


def test_the_text_says_where_when_what_with_whom_and_at_what_price(plan):
    text = plan("a,York,Shipley,,\nb,Leeds,Shipley,10:00,", "--method", "published").stdout

    assert (
        """
  a: York to Shipley
    Saves 3% (fare 37.0, alone 38.0). Takes 45 min, 5 min longer than alone.
    10:00  York
             Train: Red, towards Shipley
             with b from Leeds
    10:45  Shipley
"""
        in text
    )


def test_long_text_is_a_summary_that_says_how_to_get_the_rest(plan):
    rows = "\n".join(f"p{n},York,Shipley,," for n in range(60))

    assert "52 more travellers not shown. For everyone, add --full" in plan(rows).stdout
    assert plan(rows, "--full").stdout.count("York to Shipley") == 60
    assert plan(rows, "--output", "out.json").stdout == ""
    assert json.loads(Path("out.json").read_text())["summary"]["planned"] == 60


def test_names_cannot_drive_the_terminal(plan):
    assert "\x1b" not in plan("\x1b[2Ja,York,Shipley,,").stdout
    assert "\x1b" not in plan("a,\x1b[2JYk,Shipley,,", status=1).stderr


def test_the_plan_does_not_depend_on_jobs(rideshare):
    rideshare("import", data_folder("sample"))

    plans = {
        rideshare("plan", "--date", DAY, "--format", "json", "--jobs", n).stdout for n in (1, 3)
    }

    assert len(plans) == 1


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--group-size", "0"], 2, "--group-size"),
        (["--max-walk", "nan"], 1, "--max-walk cannot be nan"),
        (["--router", "lamma"], 1, "Did you mean lama?"),
        (["--router", "optic"], 1, "optic cannot route"),
        (["--modes", "train"], 1, "There is no mode 'train'"),
        (["--modes", "bus"], 1, "that day has rail"),
        (["--output", "nowhere/plan.json"], 1, "cannot be written"),
        (["--output", "trips.csv"], 2, "would overwrite"),
        (
            ["--date", "2031-03-01"],
            1,
            "cover 2030-01-01 to 2030-12-31. The nearest day with service is --date 2030-12-31",
        ),
        (["--date", "03/04/2030"], 1, "could be 4 March 2030 or 3 April 2030"),
    ],
)
def test_a_bad_option_says_what_to_do(plan, options, status, message):
    assert message in plan("a,York,Shipley,,", *options, status=status).stderr


def test_without_a_date_the_nearest_covered_tuesday_is_planned_and_named(rideshare):
    rideshare(
        "import",
        gtfs(
            TRAINS,
            calendar=None,
            calendar_dates="service_id,date,exception_type\nS,20010102,1\nS,20010109,1\nS,20010111,1",
        ),
    )

    result = rideshare("plan", write("trips.csv", "from,to\nYork,Leeds"), "--format", "json")

    assert json.loads(result.stdout)["date"] == "2001-01-09"
    assert "Tuesday 9 January 2001" in result.stderr


def test_without_a_date_today_is_planned_if_it_is_covered(rideshare):
    before = date.today()
    rideshare("import", data_folder("sample"))

    assert json.loads(rideshare("plan", "--format", "json").stdout)["date"] in {
        str(before),
        str(date.today()),
    }


def test_each_traveller_keeps_their_own_time_zone(rideshare, plan):
    rideshare(
        "import",
        gtfs(
            "Bronx Queens \n N1 09:00 09:30",
            "us",
            timezone="America/New_York",
            at={"Bronx": (-73.9, 40.8), "Queens": (-73.8, 40.7)},
        ),
    )

    found = plan("a,York,Leeds,09:00,09:30\nb,Bronx,Queens,09:00,09:30", "--format", "json")

    assert [t["legs"][0]["departs"][11:] for t in found["travellers"]] == [
        "09:00:00+01:00",
        "09:00:00-04:00",
    ]


def test_the_store_comes_from_the_option_then_the_environment(rideshare, monkeypatch):
    monkeypatch.setenv("RIDESHARE_DB", "set.db")
    rideshare("import", gtfs(TRAINS))
    rideshare("--db", "before.db", "import", "feed")
    rideshare("import", "feed", "--db", "after.db")

    assert sorted(path.name for path in Path().glob("*.db")) == ["after.db", "before.db", "set.db"]


def test_info_and_stops(rideshare):
    rideshare("import", gtfs(TRAINS))

    info = json.loads(rideshare("info", "--date", DAY, "--format", "json").stdout)

    assert [info[key] for key in ("journeys", "connections", "stops", "stations")] == [2, 4, 4, 3]
    assert "feed (GTFS): 2030-01-01 to 2030-12-31" in rideshare("info").stdout
    assert re.findall(r"^\S+", rideshare("stops", "lee").stdout, re.MULTILINE) == [
        "Leeds.1",
        "Leeds.2",
    ]
    assert "Shipley" in rideshare("stops", "shiply").stdout
    assert "No stop matches" in rideshare("stops", "%").stdout


COMMANDS = cli.commands | {f"carpool {n}": c for n, c in cli.commands["carpool"].commands.items()}


@pytest.mark.parametrize("name", sorted(COMMANDS))
def test_every_command_has_an_example(name, rideshare):
    assert f"Example:\n    rideshare {name}" in rideshare(*name.split(), "--help").stdout


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("plan", "Settings"),
        *((f"carpool {name}", "CarSettings") for name in ("match", "simulate", "dispatch")),
    ],
)
def test_the_commands_defaults_are_the_apis(name, settings):
    usual = vars(getattr(rideshare_cli, settings)())
    given = {
        p.name: p.default for p in COMMANDS[name].params if isinstance(p.default, str | int | float)
    }

    assert len(shared := given.keys() & usual.keys() - {"payments"}) > 10
    assert {key: given[key] for key in shared} == {key: usual[key] for key in shared}


def test_version_and_help_load_nothing_heavy(rideshare):
    script = (
        "import sys, rideshare_cli.cli; print({'numpy', 'sqlalchemy', 'rich'} & set(sys.modules))"
    )

    assert rideshare_cli.__version__ in rideshare("--version").stdout
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_terminal_gets_a_bar_with_the_time_left_and_the_headline(rideshare):
    rideshare("import", data_folder("sample"))
    reader, terminal = pty.openpty()
    command = [sys.executable, "-m", "rideshare_cli", "plan", "-o", "out.json"]
    process = subprocess.Popen(command, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(reader, 4096):
            shown += chunk
    os.close(reader)

    assert process.wait() == 0
    assert re.search(rb"Planning groups.*\d/\d, time left.*\d:\d\d:\d\d", shown)
    assert b"11 sharing and 1 alone. Wrote out.json." in shown
    assert json.loads(Path("out.json").read_text())["format"] == 1


@pytest.mark.parametrize("method", ["improved", "published"])
@pytest.mark.parametrize(
    ("rows", "options", "statuses"),
    [
        ("a,Shipley,York,,", [], ["no_journey"]),
        ("a,York,Leeds,,", [], ["solo"]),
        ("a,York,Leeds,,\nb,York,Leeds,,", ["--group-size", 1], ["solo", "solo"]),
        (
            "\n".join(f"p{n},York,Shipley,," for n in range(50)),
            ["--group-size", 50],
            ["shared"] * 50,
        ),
        (
            "\n".join(f"p{n},York,Shipley,," for n in range(50)),
            ["--group-size", 50, "--engine", "native"],
            ["shared"] * 50,
        ),
    ],
    ids=["nobody", "one", "groups of one", "a coachload", "a coachload, natively"],
)
def test_the_smallest_and_largest_groups(plan, rideshare, method, rows, options, statuses):
    plan(rows, "--method", method, *options, "--output", "plan.json")

    assert [
        each["status"] for each in json.loads(Path("plan.json").read_text())["travellers"]
    ] == statuses
    assert "keeps its promises" in rideshare("verify", "plan.json").stdout
    assert plan(rows, "--method", method, *options).stdout.startswith("Tuesday 14 May 2030")


def test_help_lists_every_command_under_a_job(rideshare):
    listed = re.findall(r"(?m)^  ([a-z]+)  ", rideshare("--help").stdout.partition("\nPlan:")[2])

    assert sorted(listed) == sorted(cli.commands)
