import pytest

from rideshare_cli import InputError, demo, render, render_workbook
from tests.support.events import at, event, guests, railway, stranded, ways
from tests.support.timetables import write

# A fast line from the north. Town is at the venue's door, and Halt is 6 km short of it.
LINE = """
        Far    Halt   Town
    T1  11:10  11:35  11:40
    B1  18:45  18:20  18:15
"""
TO_THE_HALT = """
        Far    Halt
    T1  11:10  11:35
    B1  18:45  18:20
"""


@pytest.fixture
def line():
    railway(LINE, Far=(0, 60), Halt=(0, 6), Town=(0, 0.2))


@pytest.fixture
def halt():
    railway(TO_THE_HALT, Far=(0, 60), Halt=(0, 6))


def test_guests_walk_take_the_train_drive_and_ride(line):
    plan = event(f"""
        name,home,car
        Ann,{at(0.3, 0)},no
        Bob,Far,no
        Cat,{at(20, 0)},yes
        Dan,{at(10, 1)},no
    """)
    assert ways(plan) == {"Ann": "walk", "Bob": "T1 walk", "Cat": "Cat", "Dan": "Cat"}
    assert ways(plan, "back") == {"Ann": "walk", "Bob": "walk B1", "Cat": "Cat", "Dan": "Cat"}
    assert guests(plan)["Cat"]["out"]["arrives"][11:16] == "11:55"
    assert guests(plan)["Dan"]["back"]["departs"][11:16] == "18:00"
    assert guests(plan)["Cat"]["receives"] == guests(plan)["Dan"]["cost"] > 0
    assert plan["summary"]["vehicle_km"] == pytest.approx(40.2, abs=0.1)


def test_a_car_is_parked_at_the_station_with_a_neighbour_and_collected(line):
    plan = event(f"name,home,car\nAnn,{at(0, 65)},yes\nBob,{at(1, 64)},no")
    assert ways(plan) == {"Ann": "Ann T1 walk", "Bob": "Ann T1 walk"}
    assert ways(plan, "back") == {"Ann": "walk B1 Ann", "Bob": "walk B1 Ann"}
    parking = [
        stop["parking"] for car in plan["cars"] for stop in car["stops"] if "parking" in stop
    ]
    assert parking == ["park", "collect"]


@pytest.mark.parametrize(("trains", "taken"), [(2, "T2"), (1, "T1")])
def test_an_earlier_train_is_taken_so_that_its_lift_keeps_the_margin(trains, taken):
    rows = ["T1 11:23 11:48", "T2 11:13 11:38"][:trains]
    railway("\n".join(["Far Halt", *rows]), Far=(0, 60), Halt=(0, 6))

    plan = event(f"name,home,car\nAnn,Far,no\nBob,{at(0, 8)},yes", leave_after=None)

    assert ways(plan)["Ann"] == f"{taken} Bob"  # with only the last, a minute to spare will do


def test_a_car_is_not_parked_where_no_train_comes_back(line):
    assert ways(event(f"name,home,car\nAnn,{at(0, 65)},yes", leave_after="20:00")) == {"Ann": "Ann"}


def test_the_weights_choose_between_driving_and_a_fare(line):
    sheet = f"name,home,car\nAnn,{at(0, 65)},yes"
    assert ways(event(sheet, km_weight=0, time_weight=0)) == {"Ann": "Ann"}
    assert ways(event(sheet, max_extra=0)) == {"Ann": "Ann"}
    assert ways(event(sheet)) == {"Ann": "Ann T1 walk"}


def test_a_driver_is_not_put_on_a_train_that_is_much_slower():
    railway(LINE, Far=(0, 15), Halt=(0, 6), Town=(0, 0.2))
    sheet = "name,home,car\nAnn,Far,yes"
    assert ways(event(sheet)) == {"Ann": "Ann"}
    assert ways(event(sheet, max_delay="30min")) == {"Ann": "T1 walk"}


def test_the_last_mile_is_a_lift_or_else_a_shared_taxi(halt):
    sheet = "name,home,car,seats\nAnn,Far,no,\nBob,Far,no,\nCat,Far,no,\n"
    left = guests(event(sheet))["Ann"]["out"]
    assert left["remedy"].startswith(
        "Needs a lift from Halt to the venue at 11:40, or a shared taxi"
    )
    by_taxi = event(sheet, taxis=True)
    assert set(ways(by_taxi).values()) == {"T1 taxi"}
    assert by_taxi["summary"]["taxis"] == 2
    by_lift = event(f"{sheet}Dan,{at(2, 9)},yes,3", taxis=True)
    assert ways(by_lift, "back") == dict.fromkeys(("Ann", "Bob", "Cat"), "Dan B1") | {"Dan": "Dan"}


def test_one_way_may_need_a_lift_at_both_ends(halt):
    plan = event(
        f"name,home,car,role\nAnn,{at(0, 65)},yes,\nBob,{at(0, 64)},no,\nCat,{at(2, 9)},yes,driver",
        max_extra=10,
    )
    assert ways(plan) == {"Ann": "Ann T1 Cat", "Bob": "Ann T1 Cat", "Cat": "Cat"}


def test_companions_share_a_car_though_apart_would_drive_less():
    rows = (
        f"Ann,{at(20, 0)},yes,\nBob,{at(20, 6)},yes,\nCat,{at(18, 0)},no,{{}}\nDan,{at(18, 6)},no,"
    )
    sheet = "name,home,car,with\n" + rows
    assert ways(event(sheet.format(""), seats=1))["Cat"] == "Ann"
    assert ways(event(sheet.format("Bob"), seats=1))["Cat"] == "Bob"


def test_companions_who_both_drive_for_others_are_told_so():
    plan = event(f"""
        name,home,seats,party
        Ann,{at(20, 0)},1,pair
        Bob,{at(20, 0)},1,pair
        Cat,{at(10, 0)},,
        Dan,{at(10, 0)},,
    """)
    assert "without Bob: each drives" in guests(plan)["Ann"]["out"]["apart"]


def test_companions_are_parted_before_one_is_stranded():
    plan = event(f"""
        name,home,seats,party
        Ann,{at(20, 0)},1,
        Bob,{at(21, 0)},1,
        Cat,{at(10, 0)},,pair
        Dan,{at(10, 0)},,pair
    """)
    assert stranded(plan) == set()
    assert guests(plan)["Cat"]["out"]["apart"].startswith("Arrives without Dan")


def test_a_row_of_three_needs_three_seats():
    sheet = f"name,home,seats,party size\nAnn,{at(20, 0)},{{}},1\nBob,{at(10, 0)},,3"
    assert stranded(event(sheet.format(2))) == {"Bob"}
    assert stranded(event(sheet.format(3))) == set()


def test_a_rider_walks_to_the_drivers_door_where_that_saves_driving():
    plan = event(f"name,home,car\nAnn,{at(10, 0)},yes\nBob,{at(10.4, 0)},no")
    assert (ways(plan)["Bob"], ways(plan, "back")["Bob"]) == ("walk Ann", "Ann walk")


@pytest.mark.parametrize("engine", ["native", "pddl"])
def test_group_tickets_are_bought_on_either_engine(line, engine):
    write(
        "fares.toml",
        'currency = "GBP"\n[base]\nflat = 9\n[group]\nrule = "discount"\ndiscount = "1/3"\nmin_size = 3',
    )
    plan = event("name,home,passengers\nAnn,Far,2\nBob,Far,1", fares="fares.toml", engine=engine)
    assert [(each["kind"], each["people"], each["price"]) for each in plan["tickets"]] == [
        ("group", 3, 18)
    ] * 2
    assert (guests(plan)["Ann"]["cost"], guests(plan)["Bob"]["cost"]) == (24, 12)
    assert {each["to"] for each in guests(plan)["Bob"]["payments"]} == {"Ann"}


def test_a_missed_last_train_is_told_with_the_end_that_would_do(line):
    ann = guests(event("name,home\nAnn,Far", leave_after="18:32"))["Ann"]
    assert ann["out"]["status"] == "planned"
    assert ann["warning"].startswith("There is no way home")
    assert ann["back"]["reason"].startswith("The last train leaves at 18:15.")
    assert ann["back"]["remedy"].startswith("Ending 20 minutes sooner would do.")
    assert stranded(event("name,home\nAnn,Far", leave_after="18:12")) == set()


@pytest.mark.parametrize(
    ("row", "given", "words", "mended"),
    [
        ("Far,", {"arrive_by": "11:30"}, "Starting 13 minutes later", {"arrive_by": "11:43"}),
        ("Far,", {"arrive_by": "13:00"}, "--max-wait 77", {"arrive_by": "13:00", "max_wait": 77}),
        (f"{at(0.8, 60)},", {}, "--max-walk 900", {"max_walk": 900}),
        (
            f"{at(0, -9)},\nBob,{at(9, -9)},yes",
            {"max_detour": "2min"},
            "6min",
            {"max_detour": "6min"},
        ),
    ],
)
def test_each_remedy_would_do(line, row, given, words, mended):
    sheet = f"name,home,car\nAnn,{row}"
    assert words in guests(event(sheet, **given))["Ann"]["out"]["remedy"]
    assert stranded(event(sheet, **mended)) == set()


@pytest.mark.parametrize(
    ("end", "leaves"),
    [("00:30", "2030-05-15T00:45"), ("2030-05-17 10:00", "2030-05-17T10:15")],
)
def test_the_end_may_be_after_midnight_or_days_later(end, leaves):
    trains = "Far Town\nT1 11:10 11:40\nN1 25:15 24:45\nM1 10:45 10:15"
    railway(trains, Far=(0, 60), Town=(0, 0))
    plan = event(f"name,home,car\nAnn,Far,no\nBob,{at(0, 63)},yes", to="Town", leave_after=end)
    assert [each["back"]["departs"][:16] for each in plan["people"]] == [leaves] * 2
    assert guests(plan)["Bob"]["back"]["means"] == ["park_and_ride"]


def test_a_night_on_which_the_clocks_go_back_has_the_right_offsets():
    plan = event(f"name,home,car\nAnn,{at(0, 90)},yes", date="2030-10-26", leave_after="00:45")
    back = guests(plan)["Ann"]["back"]
    assert back["departs"] == "2030-10-27T00:45:00+01:00"
    assert back["arrives"][:16] + back["arrives"][19:] == "2030-10-27T01:15+00:00"


def test_times_of_their_own_hold():
    plan = event(f"""
        name,home,car,arrive by,leave after,Need a way home?
        Ann,{at(20, 0)},yes,,,
        Bob,{at(20, 0)},yes,9am,4pm,
        Cat,{at(10, 0)},no,,,no
    """)
    bob = guests(plan)["Bob"]
    assert (bob["out"]["arrives"][11:16], bob["back"]["departs"][11:16]) == ("08:55", "16:00")
    assert (ways(plan)["Cat"], guests(plan)["Cat"]["back"]) == ("Ann", None)


def test_bad_rows_are_told_together_or_skipped():
    sheet = f"name,home,car\nAnn,{at(9, 0)},yes\nBob,Nowhere,no\nCat,{at(5, 0)},purple"
    with pytest.raises(InputError, match=r"(?s)row 3: the home 'Nowhere'.*row 4: car 'purple'"):
        event(sheet)
    assert stranded(plan := event(sheet, skip_bad_rows=True)) == {"Bob", "Cat"}
    assert "'Nowhere'" in render(plan)


def test_an_end_before_the_start_is_refused():
    with pytest.raises(InputError, match="is before --arrive-by"):
        event(f"name,home\nAnn,{at(9, 0)}", leave_after="10:00")


def test_the_sample_has_every_output():
    plan = demo("event")
    assert (plan["summary"]["people"], plan["summary"]["stranded"]) == (12, 0)
    assert "Sample E signed up twice" in render(plan, brief=True)
    assert len(render(plan, "csv").splitlines()) == 1 + 2 * 12
    assert '"LineString"' in render(plan, "geojson")
    assert "Nobody is stranded" in render(plan, "html")
    assert render_workbook(plan).startswith(b"PK")


def test_an_event_may_need_no_car_or_no_way_home():
    plan = event(f"name,home\nAnn,{at(0.3, 0)}\nBob,{at(0, 0)}", leave_after=None)
    assert ways(plan) == {"Ann": "walk", "Bob": "walk"}
    assert guests(plan)["Ann"]["back"] is None
    assert "No way home is planned" in render(plan)


def test_guests_in_several_districts_are_served_across_them(monkeypatch):
    monkeypatch.setattr("rideshare_cli.events.districts.FEW", 0)
    monkeypatch.setattr("rideshare_cli.events.districts._DISTRICT", 4)
    rows = f"Ann,{at(-3, 20)},yes\nBob,{at(-9, 0)},yes\nCat,{at(1, 10)},no\nDan,{at(0, -9)},yes"
    plan = event(f"name,home,car\n{rows}")
    assert (ways(plan)["Cat"], ways(plan, "back")["Cat"]) == ("Ann", "Ann")


def test_the_command_tells_how_the_columns_were_understood(line, rideshare):
    write("sheet.csv", "Your name,Where do you live?\nAnn,Far")
    times = "--date", "2030-05-14", "--arrive-by", "noon", "--leave-after", "6pm"
    said = rideshare("event", "sheet.csv", "--to", "Town", *times, "-o", "plan.json").stderr
    assert "Where do you live?  home" in said
    assert "keeps its promises" in rideshare("verify", "plan.json").stdout


def test_the_organiser_hears_of_a_stop_just_beyond_a_walk_and_of_a_wheelchair_in_a_car():
    railway(LINE, Far=(0, 60), Halt=(0, 6), Town=(0, 0.7))

    plan = event(f"name,home,car,wheelchair\nAnn,{at(20, 0)},yes,\nBob,{at(10, 1)},no,yes")

    assert "Town, is 700 m away" in plan["notes"][0]
    assert plan["notes"][0].endswith("--max-walk 900.")
    assert plan["notes"][1].startswith("Bob is marked 'step-free', and rides with Ann.")
    assert "step-free'" not in render(plan, "html").replace("\\u0027", "'").replace("&#39;", "'")
