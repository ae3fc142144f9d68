"""The command, its outputs and its errors; and that where the runs are played changes nothing."""

import csv
import json
from functools import partial
from pathlib import Path

import distributed
import jsonschema
import openpyxl
import pytest

import rideshare_cli as api
from rideshare_cli.model.documents.logs import LOG_COLUMNS
from rideshare_cli.operations.simulating import plan as plans
from rideshare_cli.simulation.core.agent import Agent
from rideshare_cli.simulation.scenario import Figure
from tests.support.cars import osm, table
from tests.support.plans import planned
from tests.support.simulating import distribution, simulated
from tests.support.timetables import gtfs, write

TRAINS = "York Leeds Shipley\nT1 09:00 09:25 -\nT2 - 09:30 09:45\nT3 - 09:50 10:05"
TRIPS = (
    "id,origin,destination,latest\n=a<b>,York,Shipley,09:50\nb,Leeds,Shipley,09:50\nc,Shipley,York,"
)


@pytest.fixture
def plan():
    write("plan.json", api.render(plan := planned(TRAINS, TRIPS), "json"))
    distribution(0, 0, 2, 9)
    return plan


def test_one_seed_gives_one_result_at_any_jobs_and_on_a_cluster(plan):
    roads = osm("0,0 4,0 8,0 highway=primary")
    people = table("d driver 0,0>8,0 08:00-08:30", "r rider 4,0>8,0 08:00-08:30")
    dispatched = api.simulate_cars(people, settings=api.CarSettings(roads=roads))
    plays = [
        partial(simulated, plan, "delays.csv", runs=300, cancel="5%", no_show="5%", log_run=170),
        partial(simulated, dispatched, runs=4, traffic="30%"),
    ]
    here = [play(jobs=1) for play in plays]

    assert [play(jobs=3) for play in plays] == here
    assert plays[0](seed=1)["summary"] != here[0]["summary"]
    quiet = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=2, processes=False, **quiet) as cluster:
        assert [play(scheduler=cluster.scheduler_address) for play in plays] == here


def test_the_text_gives_each_chance_and_the_change_that_fails(plan, rideshare):
    text = rideshare("simulate", "plan.json", "--delays", "delays.csv", "--runs", 50).stdout

    assert text.startswith("2 people, 50 runs: ")
    assert "3 min     Leeds  09:30 rail Red to Shipley  rail Red to Leeds" in text
    assert "The plan has no journey for c." in text
    assert "Nothing is set to go wrong" in rideshare("simulate", "plan.json").stdout


def test_the_log_is_written_as_csv_and_geojson_and_the_result_fits_its_schema(plan, rideshare):
    run = partial(rideshare, "simulate", "plan.json", "--delays", "delays.csv", "--runs", 5)
    run("-o", "day.json", "--log", "log.csv")
    run("-o", "day.xlsx", "--log", "log.geojson")

    report = json.loads(Path("day.json").read_text())
    jsonschema.validate(report, api.json_schema("simulation"))
    rows = list(csv.DictReader(Path("log.csv").read_text().splitlines()))
    features = json.loads(Path("log.geojson").read_text())["features"]
    assert tuple(rows[0]) == LOG_COLUMNS
    assert (rows[0]["agent"], rows[0]["event"], rows[0]["time"]) == (
        "'=a<b>",
        "set_out",
        "09:00:00",
    )
    assert len(rows) == len(features) == len(report["log"])
    assert features[0]["geometry"]["coordinates"] == [-1.5, 53]
    assert openpyxl.load_workbook("day.xlsx")["People"]["A2"].value == "=a<b>"
    page = api.report_page("day.json")
    assert "a<b>" not in page
    assert '"noun":"vehicle"' in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--runs", 0), "--runs cannot be 0"),
        (("--cancel", "5"), "--cancel '5' is not a share"),
        (("--delays", "absent.csv"), "absent.csv: No such file"),
        (("--delays", "plan.json"), "plan.json: it is not GTFS-Realtime"),
        (("--delays", "delays.csv", "--runs", 3, "--log-run", 4), "as there are 3 runs"),
    ],
)
def test_bad_options_are_explained(plan, rideshare, options, message):
    assert message in rideshare("simulate", "plan.json", *options, status=1).stderr


def test_another_timetable_and_a_result_with_no_day_are_refused(plan):
    api.import_files(gtfs(TRAINS.replace("09:30", "09:31"), "other"), db="other.db")

    with pytest.raises(api.InputError, match=r"no rail Red \(trip T2\) from Leeds.*--db"):
        api.simulate_plan(plan, db="other.db")
    with pytest.raises(api.InputError, match="no day to play"):
        api.simulate_plan(simulated(plan))


def test_a_new_kind_of_agent_needs_no_change_to_the_core(plan, monkeypatch):
    class Conductor(Agent):
        def __init__(self, world):
            super().__init__("conductor", world.engine)
            self.world = world

        def live(self):
            yield 9 * 3600 + 35 * 60
            self.world.figures["counted"] = sum(map(len, self.world.vehicles.aboard.values()))

    def with_a_conductor(*arguments, usual=plans.scenario):
        scenario = usual(*arguments)
        scenario.casts.append(lambda world: [("conductor", Conductor(world))])
        scenario.figures = {"counted": Figure("Passengers counted")}
        return scenario

    monkeypatch.setattr(plans, "scenario", with_a_conductor)

    assert "Passengers counted: 2.0." in api.render(simulated(plan))
