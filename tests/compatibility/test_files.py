"""What users stored with a release opens whole."""

import json
from pathlib import Path

import jsonschema
import pytest
from sqlalchemy import MetaData, create_engine, select
from sqlalchemy.pool import NullPool

import rideshare_cli as rideshare
from tests.compatibility.surface import DAY, SAVED

NATIVE = rideshare.Settings(engine="native")


def saved(release, name):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def known_part(now, before):
    """What is left of a value without the fields that were added since."""
    if isinstance(now, dict) and isinstance(before, dict):
        return {key: known_part(now[key], before[key]) for key in before if key in now}
    if isinstance(now, list) and isinstance(before, list) and len(now) == len(before):
        return list(map(known_part, now, before))
    return now


@pytest.mark.filterwarnings("ignore:Did not recognize type 'geometry'")
def test_opening_a_store_keeps_every_row(released_store):
    engine = create_engine(
        released_store.replace("postgresql:", "postgresql+psycopg:"), poolclass=NullPool
    )
    (released := MetaData()).reflect(
        engine, only=lambda name, _: name not in ("rideshare_version", "spatial_ref_sys")
    )

    def rows():
        with engine.connect() as connection:
            return {
                name: sorted(connection.execute(select(table)), key=repr)
                for name, table in released.tables.items()
            }

    before = rows()
    rideshare.store_info(db=released_store)

    assert all(before.values())
    assert rows() == before


def test_a_store_has_its_sources_day_and_demand(release, released_store):
    info, plan = saved(release, "info"), saved(release, "plan-improved")

    now = rideshare.store_info(db=released_store, date=DAY)
    planned = rideshare.plan_journeys(db=released_store, date=DAY, settings=NATIVE)

    del info["store"]
    for source in info["sources"]:
        del source["imported_at"]
    assert known_part(now, info) == info
    wishes = (
        "id",
        "origin",
        "destination",
        "earliest",
        "latest",
        "max_delay",
        "time_weight",
        "party",
    )
    asked = [{key: each[key] for key in wishes if key in each} for each in plan["travellers"]]
    assert known_part(planned["travellers"], asked) == asked
    assert rideshare.verify_plan(planned, db=released_store)["breaches"] == []


def test_a_store_takes_new_sources(released_store):
    before = rideshare.store_info(db=released_store, date=DAY)["journeys"]

    rideshare.remove_sources(["island"], db=released_store)
    without = rideshare.store_info(db=released_store, date=DAY)["journeys"]
    rideshare.import_files("island", db=released_store)

    assert (without, rideshare.store_info(db=released_store, date=DAY)["journeys"]) == (
        before - 3,
        before,
    )


@pytest.mark.parametrize("name", SAVED)
def test_a_plan_is_verified_and_shown(release, released_store, name):
    plan, file = saved(release, name), release / f"{name}.json"
    everyone = [each["id"] for each in plan.get("travellers") or plan["people"]]

    checked = rideshare.verify_plan(file, db=released_store)

    assert (checked["checked"], checked["breaches"]) == (len(everyone), [])
    jsonschema.validate(plan, rideshare.json_schema("carpool" if "cars" in plan else "plan"))
    assert json.loads(rideshare.render(plan, "json")) == plan
    shown = [rideshare.render(plan, form) for form in ("text", "csv", "geojson")]
    for output in (*shown, rideshare.report_page(file, db=released_store)):
        assert [who for who in everyone if who not in output] == []


def test_a_plan_on_roads_has_its_drives_measured_again(release):
    plan = saved(release, "cars-on-roads")
    plan["cars"][0]["km"] -= 1

    faults = [breach["what"] for breach in rideshare.verify_plan(plan)["breaches"]]

    assert any(fault.startswith("their car drives") for fault in faults)


def test_the_first_map_rules_give_the_released_cars(release):
    def cars(map_rules):
        settings = rideshare.CarSettings(roads="roads.osm", method="detour", map_rules=map_rules)
        plan = rideshare.match_cars("people.csv", settings=settings)
        assert rideshare.verify_plan(plan)["breaches"] == []
        return stops(plan)

    def stops(plan):
        return [(c["km"], [(s["person"], s["lat"]) for s in c["stops"]]) for c in plan["cars"]]

    assert cars("first") == stops(saved(release, "cars-on-roads")) != cars("safe")


def test_fare_files_mean_what_they_did(release):
    for file, model in saved(release, "fare-models").items():
        settings = rideshare.Settings(engine="native", fares=file)

        plan = rideshare.plan_journeys(date=DAY, settings=settings)

        assert known_part(plan["settings"]["fare_model"], model) == model


def test_a_scenario_runs_the_same_cells(release):
    lines = (release / "cells.jsonl").read_text().splitlines()
    keys = json.loads(lines[0])

    cells = rideshare.run_experiment("scenario.toml", "study")["cells"]

    assert sorted(json.dumps({key: cell[key] for key in keys}) for cell in cells) == lines
    assert Path("study", "results.csv").is_file()
