"""The table that is learnt, as `match` and `rota` take it."""

import csv
import json
from pathlib import Path

import jsonschema
import pytest

from rideshare_cli import InputError, json_schema, learn_commutes, match_cars, render
from tests.support.traces import (
    DEVICES,
    Life,
    Lived,
    hour_of,
    write_calendar,
    write_csv,
    write_examples,
)  # fmt: skip

EXAMPLES = Path(__file__).parents[2] / "examples"
STEADY = Life(errands=False, at_home=0, spread_min=1)
COSTS = [",08:00,30,,,,3\n", ",17:00,30,,,,12\n", ",,,,30,client,60\n", ",,,,30,team,0.10\n"]


def row_of(report):
    (row,) = csv.DictReader(render(report, "csv").splitlines())
    return row


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_match_takes_the_table_without_a_word(rideshare, ending):
    learnt = rideshare(
        "learn",
        EXAMPLES / "traces",
        "--calendars",
        EXAMPLES / "calendars",
        "-o",
        f"people.{ending}",
    )

    matched = rideshare("carpool", "match", f"people.{ending}")

    assert "Sample E has no commute" in learnt.stderr
    assert "3 of 4 people share 1 car, there and back" in matched.stdout
    assert matched.stderr == ""


def test_the_table_may_replace_itself_among_the_traces_but_not_a_trace(rideshare):
    trace = write_csv("t.csv", {"Sample A": [(1_800_000_000, 53, -1)]}).read_text()

    rideshare("learn", ".", "-o", "people.csv")
    rideshare("learn", ".", "-o", "people.csv")

    assert "would overwrite" in rideshare("learn", ".", "-o", "t.csv", status=2).stderr
    assert Path("t.csv").read_text() == trace


def test_the_json_fits_its_schema(rideshare):
    costs = write_examples("costs.csv", COSTS)
    given = "--calendars", EXAMPLES / "calendars", "--costs", costs, "--starts", EXAMPLES / "traces"

    report = json.loads(rideshare("learn", EXAMPLES / "traces", *given, "--format", "json").stdout)

    jsonschema.validate(report, json_schema("commutes"))
    assert len(report["forecast"]) == 5


def test_what_holds_every_day_or_week_is_said_once(learnt):
    path = write_calendar(
        "a.ics",
        "DTSTART:20270201T120000 DURATION:PT30M RRULE:FREQ=DAILY",
        "DTSTART:20270201T140000 DURATION:PT1H RRULE:FREQ=WEEKLY;BYDAY=MO,SA",
        "DTSTART:20270304T100000 DURATION:PT1H",
        "DTSTART:20270304T100000 DURATION:PT1H",
        "DTSTART;VALUE=DATE:20270308 DTEND;VALUE=DATE:20270311 TRANSP:OPAQUE",
    )

    row = row_of(learnt(STEADY, calendars=path))

    assert row["appointments"] == "12:00-12:30; Mon 14:00-15:00; 2027-03-04 10:00-11:00"
    assert row["away"] == "2027-03-08 to 2027-03-10"


def test_a_calendar_that_ends_with_the_trace_gives_its_last_weeks(learnt):
    path = write_calendar("a.ics", "DTSTART:20270210T100000 DURATION:PT1H")

    assert row_of(learnt(STEADY, calendars=path))["appointments"] == "2027-02-10 10:00-11:00"


@pytest.mark.parametrize(("title", "is_in_time"), [("Client~call", True), ("Team~chat", False)])
def test_someone_leaves_early_only_for_the_kind_of_appointment_that_is_dear_to_miss(
    learnt, title, is_in_time
):
    path = write_calendar("a.ics", f"DTSTART:20270301T080000 DURATION:PT1H SUMMARY:{title}")
    report = learnt(
        STEADY,
        calendars=path,
        costs=write_examples("costs.csv", COSTS),
        first="2027-03-01",
        last="2027-03-01",
    )
    row = row_of(report)
    lift = row | {"id": "Sample B", "earliest": "06:00", "appointments": ""}
    with Path("people.csv").open("w") as stream:
        csv.writer(stream).writerows(
            [[*row, "car"], [*row.values(), "yes"], [*lift.values(), "no"]]
        )

    out, _ = match_cars("people.csv")["cars"]

    assert (out["stops"][-1]["time_s"] <= 8 * 3600) == is_in_time
    assert (float(row["time_cost"]), float(row["return_time_cost"])) == pytest.approx(
        (6, 24), rel=0.05
    )


def test_a_rota_keeps_to_their_days_leave_and_appointments(rideshare):
    costs = write_examples("costs.csv", COSTS)
    rideshare(
        "learn",
        EXAMPLES / "traces",
        "--calendars",
        EXAMPLES / "calendars",
        "--costs",
        costs,
        "-o",
        "people.csv",
    )

    planned = rideshare(
        "carpool",
        "rota",
        "people.csv",
        "--from",
        "2027-03-09",
        "--to",
        "2027-03-19",
        "--speed",
        40,
        "--format",
        "json",
    )

    arrivals = {}
    for day in json.loads(planned.stdout)["days"]:
        for stop in (
            stop
            for car in day["cars"]
            for stop in car["stops"]
            if stop["action"] in ("dropoff", "end")
        ):
            arrivals.setdefault((stop["person"][-1], int(day["date"][-2:])), stop["time_s"] / 3600)
    assert arrivals["A", 10] <= 8.25 < arrivals["A", 9]  # the client's visit
    assert not arrivals.keys() & {("A", 18), ("A", 19), ("B", 12)}
    assert planned.stderr == ""


def test_a_late_meeting_lets_them_come_home_later_and_one_far_off_is_pointed_out(learnt):
    path = write_calendar("a.ics", "DTSTART:20270302T163000 DTEND:20270302T180000 GEO:53.5;-1.1")

    (person,) = learnt(STEADY, calendars=path)["people"]

    (day,) = person["by_day"]
    assert hour_of(day["return_latest"]) > 18 + person["return_minutes"] / 60
    assert person["notes"] == [
        "An appointment starts or ends their day away from work on 2027-03-02."
    ]


def test_a_night_workers_morning_appointment_belongs_to_the_night_before(learnt):
    path = write_calendar("a.ics", "DTSTART:20270306T060000 DURATION:PT30M")

    row = row_of(learnt(Life(leaves=21.5, errands=False), calendars=path))

    assert row["appointments"] == "2027-03-05 30:00-30:30"


def test_a_store_places_an_appointments_postcode_but_not_a_room(learnt, rideshare):
    Path("postcodes.csv").write_text("postcode,lat,lon\nZZ1 1AA,53.5,-1.1\n")
    rideshare("import", "postcodes.csv")
    path = write_calendar(
        "a.ics",
        *(
            f"DTSTART:2027030{day}T120000 DURATION:PT1H LOCATION:{at}"
            for day, at in ((2, "ZZ1~1AA"), (3, "Room~4"))
        ),
    )

    (person,) = learnt(STEADY, calendars=path)["people"]

    assert [each.get("place") for each in person["appointments"]] == [
        {"lat": 53.5, "lon": -1.1},
        None,
    ]


def test_calendars_go_to_those_whose_names_they_bear(caplog):
    fixes = Lived(Life(weeks=1)).fixes(DEVICES["sparse phone"])
    for name in ("sample_a@example.org.ics", "Sample B/work.ics", "holidays.ics"):
        write_calendar(f"c/{name}", "DTSTART:20270210T100000 DURATION:PT1H")

    report = learn_commutes(
        write_csv("t.csv", {"Sample A": fixes, "Sample B": fixes}), calendars="c"
    )

    assert [each["person"] for each in report["calendars"]] == [None, "Sample A", "Sample B"]
    assert "holidays.ics: it is nobody's" in caplog.text


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"last": "2027-03-01"}, "--to needs --from"),
        ({"first": "2027-03-02", "last": "2027-03-01"}, "days after --from"),
        ({"calendars": "missing"}, "missing does not exist"),
        ({"calendars": "."}, "holds no calendar"),
    ],
)
def test_bad_options(learnt, given, complaint):
    with pytest.raises(InputError, match=complaint):
        learnt(Life(weeks=1), **given)
