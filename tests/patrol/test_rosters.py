"""Inspectors' rosters, on timetables that can be worked out by hand."""

import json
import random
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from scipy.optimize import linprog

from rideshare_cli import (
    InputError,
    PatrolSettings,
    SimulationSettings,
    import_files,
    json_schema,
    plan_patrols,
    render,
    render_workbook,
    report_page,
    simulate_plan,
    verify_plan,
    write_handouts,
)
from rideshare_cli.model.patrols import Terms
from rideshare_cli.patrol.rosters import moves
from tests.support.simulating import realtime
from tests.support.timetables import CALENDAR, DAY, clock, gtfs, parse, write

BRANCHES = """
          North  Hub    South
    N1    09:20  09:00  -
    N2    09:30  09:50  -
    S1    -      09:00  09:20
    S2    -      09:50  09:30
"""
ABOARD_ONLY = {"break_length": "none", "station_check": "0"}


def patrol(timetable, *trips, files=None, **settings):
    """Every fare is 10. A trip is written as Hub>North, and perhaps its time."""
    import_files(gtfs(timetable, **files or {}))
    write("fares.toml", 'currency = "GBP"\n[base]\nflat = 10\n[group]\nrule = "none"\n')
    rows = [
        f"Rider {n},{trip.replace('>', ',').replace(' ', ',')}\n" for n, trip in enumerate(trips)
    ]
    write("trips.csv", "id,origin,destination,earliest,latest\n" + "".join(rows))
    usual = {"base": "Hub", "fine": 20, "shift": "1h", "fares": "fares.toml", "days": 2, "seed": 1}
    usual["min_ride"] = "none"
    found = plan_patrols("trips.csv", date=DAY, settings=PatrolSettings(**usual | settings))
    assert verify_plan(found)["breaches"] == []
    return found


def test_one_team_splits_its_days_so_that_both_branches_pay():
    found = patrol(BRANCHES, "Hub>North", "Hub>South", days=20, **ABOARD_ONLY)

    assert found["summary"]["revenue_share"] == pytest.approx(1, abs=0.002)
    assert [own["checked"] for own in found["riders"]] == pytest.approx([0.5, 0.5], abs=0.002)
    taken = {tuple(leg["trip"] for leg in day["teams"][0]["legs"]) for day in found["days"]}
    assert taken == {("N1", "N2"), ("S1", "S2")}


def test_a_bad_row_can_be_left_out(caplog):
    with pytest.raises(InputError, match="row 3: the destination 'Nowhere'"):
        patrol(BRANCHES, "Hub>North", "Hub>Nowhere")

    found = patrol(BRANCHES, "Hub>North", "Hub>Nowhere", skip_bad_rows=True)

    assert found["summary"]["left_out"] == 1
    assert "row 3: the destination 'Nowhere'" in caplog.text


def test_a_long_ride_checks_nobody_twice():
    """Hop by hop, or by getting back on at Mid, a team would seem to check everyone twice."""
    line = """
              Hub    Mid          End    South
        T1    09:00  09:10/09:15  09:25  -
        T2    09:55  -            09:30  -
        S1    09:00  -            -      09:20
        S2    09:50  -            -      09:30
    """

    summary = patrol(line, "Hub>End", "Hub>South", fine=10, **ABOARD_ONLY)["summary"]

    assert (summary["revenue_share"], summary["bound"]) == pytest.approx((0.5, 0.5), abs=0.005)


def test_a_team_checks_at_a_station_but_not_in_its_break():
    rest = {
        "shift": "3h",
        "break_length": "1h",
        "break_after": "1h",
        "earliest": "8am",
        "latest": "11am",
    }
    line = """
              North  Hub
        N1    08:00  08:20
        N2    09:20  09:40
    """

    found = patrol(line, "North>Hub 08:00", "North>Hub 09:00", station_check="30%", **rest)

    assert [own["checked"] for own in found["riders"]] == pytest.approx([0.3, 0])
    assert found["days"][0]["teams"][0]["breaks"][0]["starts"] == "2030-05-14T09:00:00+01:00"


def test_a_team_takes_no_ride_that_is_too_short_to_work():
    line = """
              Hub    Near   Far
        Out   09:00  09:03  09:20
        Soon  09:08  09:05  -
        Late  09:50  -      09:30
    """
    trips = ["Near>Hub"] * 9 + ["Hub>Far"]

    hasty = patrol(line, *trips, **ABOARD_ONLY)
    steady = patrol(line, *trips, min_ride="5min", **ABOARD_ONLY)

    assert [leg["trip"] for leg in steady["days"][0]["teams"][0]["legs"]] == ["Out", "Late"]
    assert hasty["summary"]["revenue_share"] > steady["summary"]["revenue_share"]
    hasty["settings"]["min_ride_s"] = 300
    assert "a ride takes under 5 min" in render(verify_plan(hasty))


def test_the_early_shift_is_one_teams_and_a_short_rest_is_told():
    line = """
              Hub    North
        Dawn  05:00  05:20
        Back  05:50  05:30
        Dusk  22:00  22:20
        Home  22:50  22:30
    """
    trips = "Hub>North 05:00", "Hub>North 22:00"

    two, one = (
        patrol(line, *trips, teams=n, days=12, fine=10 * (3 - n), **ABOARD_ONLY) for n in (2, 1)
    )

    assert {day["teams"][0]["starts"][11:16] for day in two["days"]} == {"05:00"}
    assert "hours' rest" not in render(two)
    assert "under 11 hours' rest for Team 1 before day" in render(one)


def test_long_rosters_are_printed_in_outline():
    found = patrol(BRANCHES, "Hub>North", days=16, **ABOARD_ONLY)

    assert render(found, brief=True).count("Team 1: 09:00 to 10:00, 2 rides\n") == 16
    assert render(found).count("Sign on") == 16


def test_breaks_anywhere_in_their_windows_leave_no_long_stretch():
    for shift_min in range(60, 961, 5):
        terms = Terms(0, 60 * shift_min, 1800, 4 * 3600, None, None, 1, 0, 0)
        windows_s = moves.break_windows_s(terms)

        ends_s = [0, *(windows_s[:, 0] + 1800)]
        assert max(np.subtract([*windows_s[:, 1], terms.shift_s], ends_s)) <= terms.work_s
        assert (windows_s[:, 0] <= windows_s[:, 1]).all()
        assert (len(windows_s) > 0) == (shift_min > 240)


def random_timetable(chance):
    rows = ["Hub A B C"]
    for number in range(12):
        time_s, cells = 60 * chance.randrange(540, 620), ["-"] * 4
        for stop in chance.sample(range(4), 3):
            cells[stop] = f"{clock(time_s)}/{clock(time_s := time_s + chance.choice([0, 180]))}"
            time_s += 60 * chance.randrange(3, 12)
        rows.append(f"T{number} {' '.join(cells)}")
    return "\n".join(rows)


def every_duty(vehicles, at, ready_s, end_s, last=None):
    if at == "Hub":
        yield ()
    for name, calls in vehicles.items():
        for board, (_, departs_s, stop, _) in enumerate(calls):
            if stop == at and departs_s >= ready_s and (name, board) != last:
                for alight, (arrives_s, _, there, _) in list(enumerate(calls))[board + 1 :]:
                    if arrives_s <= end_s:
                        onward = every_duty(vehicles, there, arrives_s + 120, end_s, (name, alight))
                        yield from (((name, board, alight), *rest) for rest in onward)


@pytest.mark.parametrize("seed", range(6))
def test_the_best_of_all_mixes_lies_between_the_revenue_and_the_bound(seed):
    chance = random.Random(seed)
    vehicles = parse(text := random_timetable(chance))[1]
    trips = [
        f"{calls[0][2]}>{calls[chance.choice([1, 2])][2]} {clock(calls[0][1])}"
        for calls in vehicles.values()
    ]

    found = patrol(
        text, *trips, fine=30, shift="2h", earliest="09:00", latest="11:00", **ABOARD_ONLY
    )

    def checked(duty, rider):
        missed = 1
        for name, board, alight in duty:
            for run, on, off in rider["rides"]:
                if found["runs"][run]["trip"] == name and (a := max(board, on)) < (
                    b := min(alight, off)
                ):
                    missed *= max(1 - (vehicles[name][b][0] - vehicles[name][a][1]) / 600, 0)
        return 1 - missed

    riders, duties = found["riders"], list(every_duty(vehicles, "Hub", 9 * 3600, 11 * 3600))
    table = np.array([[checked(duty, rider) for duty in duties] for rider in riders])
    best = -linprog(
        [0] * len(duties) + [-rider["count"] / len(trips) / 10 for rider in riders],
        np.hstack([-30 * table, np.eye(len(riders))]), np.zeros(len(riders)),
        [[1] * len(duties) + [0] * len(riders)], [1], (0, 10),
    ).fun  # fmt: skip
    summary = found["summary"]
    assert best - 0.02 <= summary["revenue_share"] <= best + 1e-6 <= summary["bound"] + 2e-6
    assert summary["random_share"] <= summary["revenue_share"]


def figures(found, **settings):
    days = simulate_plan(found, settings=SimulationSettings(jobs=1, **settings))
    return {figure["name"]: figure["mean"] for figure in days["summary"]["figures"]}


def test_simulated_inspectors_collect_what_was_predicted():
    trips = ["Hub>A", "A>B", "B>C", "C>Hub", "Hub>B", "A>Hub"] * 20
    found = patrol(
        random_timetable(random.Random(1)), *trips, fine=12, shift="2h", station_check="40%"
    )

    simulated = figures(found, runs=1500)

    assert 0.2 < found["summary"]["revenue_share"] < 0.9
    assert simulated["revenue_share"] == pytest.approx(found["summary"]["revenue_share"], abs=0.02)
    assert simulated["teams_astray"] == 0


def test_a_team_that_misses_a_change_rejoins_its_duty():
    line = """
              Hub    A      B      C
        T1    09:00  09:20  -      -
        T2    -      09:22  09:40  -
        T3    -      09:45  09:55  -
        T4    -      -      10:00  10:20
        T5    10:50  -      -      10:30
    """
    found = patrol(line, "A>B 09:21 09:41", "B>C", fine=9, shift="2h", **ABOARD_ONLY)

    assert figures(found, runs=3)["fined"] == 2
    late = figures(found, runs=3, delays=(realtime("T1 +10"),))
    assert (late["teams_astray"], late["fined"]) == (1, 1)


def test_a_large_network_uses_fewer_calls_and_says_so(monkeypatch):
    monkeypatch.setattr(moves, "_MOST_ARCS", 40)

    found = patrol(random_timetable(random.Random(0)), "Hub>A", "B>C", shift="5h", teams=2)

    assert "teams use a vehicle's busiest stop" in render(found)


def test_days_cannot_be_guessed_but_can_be_drawn_again():
    def drawn(seed):
        found = patrol(BRANCHES, "Hub>North", "Hub>South", days=30, seed=seed, **ABOARD_ONLY)
        return found["settings"]["seed"], found["days"]

    seed, days = drawn(None)

    assert drawn(None)[1] != days == drawn(seed)[1]


def test_a_roster_is_dated_only_where_its_trains_run(caplog):
    files = {"calendar": CALENDAR + "S,1,1,1,1,1,0,0,20300101,20300520"}

    found = patrol(BRANCHES, "Hub>North", files=files, days=6, **ABOARD_ONLY)

    assert [day["date"] and day["date"][-2:] for day in found["days"]] == [
        "14",
        "15",
        "16",
        "17",
        "20",
        None,
    ]
    assert found["days"][4]["teams"][0]["legs"][0]["departs"] == "2030-05-20T09:00:00+01:00"
    assert "1 roster found no date" in caplog.text


def spoil(found, what):
    team, duty = found["days"][0]["teams"][0], found["mix"][0]["duties"][0]
    match what:
        case "a train that does not run":
            team["legs"][0]["departs"] = team["legs"][0]["departs"].replace(":00:00", ":01:00")
        case "no way back":
            del team["legs"][-1]
        case "no break":
            team["breaks"].clear()
        case "a check from afar":
            team["checks"][0]["at"] = team["legs"][0]["to"]
        case "another roster":
            found["days"][0]["roster"] = len(found["mix"])
        case "more revenue":
            found["summary"]["revenue_share"] += 0.01
        case "a lost ride":
            del duty["rides"][0]


@pytest.mark.parametrize(
    ("what", "complaint"),
    [
        ("a train that does not run", "does not run from Hub"),
        ("no way back", "do not start and end at their base"),
        ("no break", "work for 300 min with no break"),
        ("a check from afar", "they are not at"),
        ("another roster", "not those of roster"),
        ("more revenue", "revenue_share should be"),
        ("a lost ride", "chances of a check are not what the mix gives"),
    ],
)
def test_verify_notices(what, complaint):
    found = patrol(
        BRANCHES, "Hub>North", "Hub>South", fine=15, shift="5h", earliest="8am", latest="1pm"
    )

    spoil(found, what)

    assert complaint in render(verify_plan(found))


def test_outputs_name_no_rider_and_a_duty_sheet_gives_nothing_else_away(rideshare):
    patrol(BRANCHES, "Hub>North", "Hub>South")
    options = (
        "--teams 2 --base Hub --shift 1h --fine 15 --days 3 --fares fares.toml --seed 987654321"
    )

    rideshare("patrol", "trips.csv", "--date", DAY, *options.split(), "--output", "rosters.json")

    found = json.loads(Path("rosters.json").read_text())
    jsonschema.validate(found, json_schema("patrol"))
    shown = [render(found, form) for form in ("text", "json", "csv", "geojson")] + [
        report_page(found)
    ]
    assert not any("Rider 0" in each for each in shown)
    assert shown[0].startswith("2 teams would collect 100.0% of the fares: 20.00 GBP of 20.00 GBP")
    assert render_workbook(found).startswith(b"PK")
    write_handouts(found, "sheets")
    page, calendar = (next(Path("sheets").glob(f"*1.{end}")).read_text() for end in ("html", "ics"))
    assert "987654321" not in page
    assert "Team 2" not in page
    assert calendar.count("BEGIN:VEVENT") == 3


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"base": "Hubb"}, "--base 'Hubb' .*Hub"),
        ({"shift": "7"}, "--shift cannot be 7. Give from 30min to 16h, such as 7h"),
        ({"teams": 0}, "--teams cannot be 0"),
        ({"earliest": "9am", "latest": "9:30"}, "does not fit between --earliest and --latest"),
        ({"earliest": "2pm"}, "No team can meet any rider"),
        ({"check_rate": "fast"}, "--check-rate 'fast' is not a share"),
    ],
)
def test_bad_options_are_explained(settings, complaint):
    with pytest.raises(InputError, match=complaint):
        patrol(BRANCHES, "Hub>North", **settings)
