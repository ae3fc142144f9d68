"""Limits, who has a car, shares, reasons and stops, at the defaults."""

import json
import random
import re

import polyline
import pytest

from rideshare_cli import (
    CarSettings,
    InputError,
    import_files,
    match_cars,
    render,
    report_page,
    simulate_cars,
    verify_plan,
)
from rideshare_cli.carpool.detour import listing
from rideshare_cli.feeds.people import matrix
from rideshare_cli.model.geo import distance_m
from rideshare_cli.output.cars.privacy import without_homes
from tests.support.cars import brief, by_id, checked, crowd, match, osm, place, table
from tests.support.timetables import write

DRIVER = "d driver 0,0>30,0 08:00-10:00"


def detour(*people, **settings):
    return match(*people, **{"method": "detour"} | settings)


def simulate(*people, **settings):
    return checked(simulate_cars(table(*people), settings=CarSettings(**settings)))


def sheet(*lines, **settings):
    """Places are written in kilometres, as [0,0]."""
    text = re.sub(r"\[(.*?)\]", lambda found: f'"{place(found[1])}"', "\n".join(lines))
    return checked(match_cars(write("sheet.csv", text), settings=CarSettings(**settings)))


@pytest.mark.parametrize("plan_by", [detour, simulate])
def test_a_seat_is_used_again_and_a_minibus_is_filled(plan_by):
    in_turn = "a rider 0,0>15,0 08:00-10:00", "b rider 15,0>30,0 08:00-10:00"
    ten = [f"r{n} rider {n},0>30,0 08:00-10:00" for n in range(10)]

    assert brief(plan_by(f"{DRIVER} seats=1", *in_turn)) == ["d +a -a +b -b"]
    assert plan_by(f"{DRIVER} seats=10", *ten)["summary"]["matched"] == 11


@pytest.mark.parametrize("plan_by", [detour, simulate])
def test_a_party_takes_its_seats_and_its_time_to_board(plan_by):
    people = (
        DRIVER,
        "family rider 0,0>30,0 08:00- passengers=3",
        "big rider 0,0>30,0 08:00- passengers=4",
    )

    plan = plan_by(*people, boarding=2)

    assert [s["time"][:5] for s in plan["cars"][0]["stops"]] == ["08:00", "08:00", "08:32", "08:34"]
    assert "enough free seats" in by_id(plan, "reason")["big"]


@pytest.mark.parametrize("plan_by", [detour, simulate])
@pytest.mark.parametrize(
    ("driver", "rider", "options", "reason"),
    [
        ("", "", {}, "limit on a detour, the nearest by 2 min"),
        ("", "", {"max_detour": "50%"}, None),
        ("max_detour=none", "", {}, None),
        ("max_detour=5", "", {"max_detour": "none"}, "the nearest by 7 min"),
        ("max_detour=none", "max_ride=21", {}, "limit on a ride"),
        ("max_detour=none", "max_ride=22", {}, None),
        ("max_detour=none seats=1", "passengers=2", {}, "enough free seats"),
    ],
)
def test_limits_hold_and_are_given_as_the_reason(plan_by, driver, rider, options, reason):
    """The detour takes 12.4 min, and the ride 21.2."""
    plan = plan_by(
        f"{DRIVER} {driver}", f"r rider 15,15>30,0 08:00-10:00 car=no {rider}", **options
    )

    assert reason in by_id(plan, "reason")["r"] if reason else brief(plan) == ["d +r -r"]


@pytest.mark.parametrize("plan_by", [match, simulate])
def test_someone_with_no_car_comes_first_and_is_not_priced_as_driving(plan_by):
    others = "on-the-way rider 0,0>30,0 08:00-10:00", "no-car rider 0,3>30,0 08:00-10:00 car=no"

    plan = plan_by(f"{DRIVER} seats=1", *others, "far rider 0,90>30,90 - car=no")

    assert brief(plan) == ["d +no-car -no-car"]
    assert plan["summary"]["km_saved"] == pytest.approx(-3.15, abs=0.01)
    assert by_id(plan, "value")["no-car"] <= 0
    text = render(plan, "text")
    assert "adds 3.1 km" in text
    assert "Left with no car and no lift: far." in text


@pytest.mark.parametrize("rule", ["vcg", "threshold"])
def test_a_car_with_someone_who_has_none_pays_by_share_under_any_rule(rule):
    elsewhere = "x either 0,50>9,50 -", "y either 0,50>9,50 -"

    plan = match(DRIVER, "r rider 0,0>30,0 - car=no", *elsewhere, payments=rule)

    assert (by_id(plan, "payment")["r"], by_id(plan, "payment")["d"]) == (2.25, -2.25)


@pytest.mark.parametrize(
    ("heading", "yes", "no", "has_car"),
    [
        ("Has a car?", "Yes", "No", False),
        ("Do you have a car", '"Yes, most days"', "none", False),
        ("driver", "y", "n", True),
        ("role", "yes", "no", True),
        ("Willing to drive?", "TRUE", "FALSE", True),
        ("spare seats", "2", "none", True),
        ("spare seats", "2", "n/a", True),
    ],
)
def test_a_sheet_says_who_drives_in_its_own_words(heading, yes, no, has_car):
    plan = sheet(f"name,{heading},from,to", f"Ann,{no},[0,0],[9,0]", f"Bob,{yes},[0.2,0],[9,0]")

    assert brief(plan) == ["Bob +Ann -Ann"]
    assert by_id(plan, "car")["Ann"] == has_car


def test_a_postcode_is_the_home_and_a_make_of_car_is_passed_over(caplog):
    import_files(write("codes.csv", f"postcode,lat,lon\nZZ1 1AA,{place('1,1')}"))
    rows = [f"{who},1 Sample Close,zz11aa,[9,0],{make}" for who, make in (("a", "Van"), ("b", ""))]

    plan = sheet("name,Address,Postcode,Workplace,Car", *rows)

    assert "gets in at zz11aa" in render(plan, "text")
    assert "car is not used" in caplog.text


def test_seats_gives_some_to_rows_that_offer_none():
    plan = sheet("name,seats,from,to", "Ann,,[0,0],[9,0]", "Bob,2,[1,0],[9,0]", seats=3)

    assert brief(plan) == ["Ann +Bob -Bob"]


def test_every_bad_row_and_place_is_told_at_once():
    with pytest.raises(InputError) as caught:
        sheet(
            "from,to,seats,car,role",
            "ZZ9 9ZZ,[1,0],many,,",
            "[0,0],Nowhere,,maybe,",
            "[0,0],[1,0],,no,driver",
        )

    told = [line.split(": ", 1)[1][:17] for line in str(caught.value).splitlines()[1:]]
    assert told == [
        "seats 'many' is n",
        "the origin 'ZZ9 9",
        "car 'maybe' is no",
        "the destination '",
        "they are a driver",
    ]


@pytest.mark.parametrize(
    ("origin", "warning"),
    [
        ("-1.5,53.8", "were swapped"),
        ("53.8,1.5", "longitude had the other sign"),
        ("40,20", "Check it"),
    ],
)
def test_a_row_far_from_the_rest_is_warned_of(origin, warning, caplog):
    rows = [f'p{n},"53.8{n},-1.5","53.9,-1.6"' for n in range(3)]

    sheet("id,from,to", *rows, f'odd,"{origin}","53.9,-1.6"')

    assert [warning in each and "origin of odd" in each for each in caplog.messages] == [True]


@pytest.mark.parametrize("plan_by", [match, simulate])
def test_a_claimed_cost_is_warned_of_and_changes_no_share(plan_by, caplog):
    rider = "r rider 10,0>30,0 08:00-10:00"

    plans = [
        plan_by(DRIVER, rider + claim, payments="share", rate=0.2)
        for claim in ("", " fuel_cost=100")
    ]

    assert [by_id(plan, "payment") for plan in plans] == [{"d": -2.4, "r": 2.4}] * 2
    assert "r claims an implausible fuel_cost" in caplog.text
    assert "r pays d 2.40." in render(plans[0], "text")


@pytest.mark.parametrize("plan_by", [detour, simulate])
@pytest.mark.parametrize("seed", range(3))
def test_at_the_defaults_a_crowd_drives_less_and_each_car_pays_for_itself(
    plan_by, seed, monkeypatch
):
    monkeypatch.setattr(listing, "_EXACT_POOLS", 0)
    chance = random.Random(seed)
    people = crowd(chance, 30, width=5, extra=lambda: f"passengers={chance.choice([1, 1, 2])}")

    plan = plan_by(*people, payments="share", boarding=seed / 4)

    assert min(plan["summary"][name] for name in ("km_saved", "value")) > 0
    for car in plan["cars"]:
        paid = [by_id(plan, "payment")[who] for who in {stop["person"] for stop in car["stops"]}]
        assert sum(round(100 * each) for each in paid) == 0


def test_a_car_is_counted_once_there_and_back_and_a_loss_is_a_loss():
    both_ways = [f"{who} either 0,0>9,0 08:00- return_earliest=17:00" for who in "ab"]
    lossy = simulate("d driver 0,0>2,0 08:00-", "r rider 0,3>1,3 08:00-", objective="people")

    assert render(match(*both_ways), "text").startswith(
        "2 of 2 people share 1 car, there and back.\nThat takes 1 car off the road"
    )
    assert "sharing costs them" in render(lossy, "text")
    assert "lost in fuel and time" in report_page(lossy)


@pytest.mark.parametrize("method", ["fixed-route", "detour"])
def test_a_ride_must_cover_most_of_the_trip(method):
    people = "d driver 0,0>0,0.3 - time_cost=99", "r rider -0.3,0>0.3,0.3 - time_cost=0"

    assert brief(match(*people, method=method)) == []
    assert brief(match(*people, method=method, walk_share="100%")) == ["d +r -r"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda p: p["people"][0].update(max_detour="1%"), "their detour takes"),
        (lambda p: p["people"][1].update(max_ride="5"), "they are aboard for"),
        (lambda p: p["people"][1].update(passengers=3), "too few seats"),
        (lambda p: p["people"][0].update(car=False), "no car to drive"),
        (lambda p: p["settings"].update(boarding=1), "to the next in time"),
        (lambda p: p["settings"].update(rate=0.01), "more than the rate for their own"),
        (lambda p: p["settings"].update(rate=0.1), "more than the drive costs"),
        (lambda p: p["people"][0].update(payment=-9), "their shares come to"),
        (lambda p: p["cars"][0]["stops"][1].update(payment=0.005), "whole number of pennies"),
        (lambda p: p["cars"][0]["stops"][1].update(payment=0), "share of the car's cost is"),
        (lambda p: p["cars"][0]["stops"][1].update(kerb_s=60), "left unpriced"),
        (lambda p: p["cars"][0]["stops"][1].update(access_m=2e4), "too much of the way"),
        (
            lambda p: [s.update(time_s=s["time_s"] + 99) for s in p["cars"][0]["stops"][2:]],
            "needlessly",
        ),
    ],
)
def test_verify_checks_limits_and_shares(damage, message):
    riders = "a rider 1,2>30,0 08:00-10:00", "b rider 2,2>30,0 08:00-10:00", "c rider 3,2>30,0 -"
    plan = match(DRIVER, *riders, payments="share")

    damage(plan)

    assert any(message in breach["what"] for breach in verify_plan(plan)["breaches"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"promised_pickup_s": 29_000}, "before the promised"),
        ({"promised_pickup_s": 0}, "after the promised"),
        ({"price": 1}, "the price that they were given"),
    ],
)
def test_verify_checks_a_simulations_promises(change, message):
    plan = simulate(DRIVER, "r rider 0,0>30,0 08:00-")

    plan["people"][1].update(change)

    assert [message in breach["what"] for breach in verify_plan(plan)["breaches"]] == [True]


MATRIX = "From,To,Time (minutes),km\nFarm,Works,30,25\nfarm,Mill,10,8\nMill,Works,22,18\nIsle,Works,5,5\n"
NAMED = "id,role,from,to,earliest", "d,driver,Farm,Works,08:00", "r,rider,MILL,Works,08:10"


def test_a_matrix_gives_the_drives_between_places_that_are_only_names():
    drives = write("drives.csv", MATRIX)

    plan = sheet(*NAMED, "x,rider,Isle,Works,08:00", matrix=drives)

    assert (brief(plan), plan["cars"][0]["km"]) == (["d +r -r"], 26)
    assert "08:10  r gets in at MILL\n    08:32  r gets out at Works" in render(plan, "text")
    assert "0.0000" not in render(plan, "csv") + render(plan, "text")
    assert "given travel times" in report_page(plan)
    replayed = checked(simulate_cars("sheet.csv", settings=CarSettings(matrix=drives)))
    assert brief(replayed) == ["d +r -r"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MATRIX.replace("Mill", "Mull"), "row 3: the origin 'MILL' is not in the matrix"),
        (MATRIX.replace(" (minutes)", ""), "Name one by its unit: minutes or seconds"),
        (MATRIX + "Farm,Works,31,25", "row 6: an earlier row has other figures"),
        (MATRIX + "A,Works,-1,25", "row 6: minutes '-1' is not from 0"),
        (MATRIX + "A,B,1,1", "over 5 places, which is the limit"),
    ],
)
def test_a_bad_matrix_is_explained(content, message, monkeypatch):
    monkeypatch.setattr(matrix, "MOST_PLACES", 5)

    with pytest.raises(InputError, match=message):
        sheet(*NAMED, matrix=write("drives.csv", content))


PLANNERS = [match, detour, simulate]


@pytest.mark.parametrize("plan_by", PLANNERS)
def test_a_rider_is_met_where_a_long_road_passes_them_and_it_is_named(plan_by):
    roads = osm("0,0 4,0 8,0 highway=secondary name=Long~Road")

    plan = plan_by("d driver 0,0>8,0 08:00-", "r rider 0.7,0>8,0 08:00-", roads=roads)

    assert plan["cars"][0]["stops"][1]["access_m"] <= 25
    assert "r gets in at their door, on Long Road" in render(plan, "text")


@pytest.mark.parametrize("plan_by", PLANNERS)
def test_nobody_is_met_in_a_tunnel_or_walks_over_a_river(plan_by):
    roads = osm(
        "0,0 1,0 highway=residential",
        "1,0 2,0 3,0 highway=trunk tunnel=yes foot=no",
        "3,0 9,0 highway=residential",
        "2,0.1 9,0.1 9,0 highway=footway",
    )
    riders = "over-tunnel rider 2,0.1>9,0 08:00-", "over-river rider 4,0.1>9,0 08:00-"

    assert brief(plan_by("d driver 0,0>9,0 08:00-", *riders, roads=roads)) == []


@pytest.mark.parametrize("plan_by", PLANNERS)
def test_the_walk_down_a_private_drive_is_counted(plan_by):
    roads = osm(
        "0,0 1,0 9,0 highway=residential name=Lane", "1,0 1,0.4 highway=service access=private"
    )
    people = "d driver 0,0>9,0 08:00-", "r rider 1,0.4>9,0 08:00-"

    plan, refused = (plan_by(*people, roads=roads, max_walk=metres) for metres in (500, 0))

    assert "r gets in on Lane\n             after 400 m on foot to the south" in render(
        plan, "text"
    )
    assert brief(refused) == []
    plan["cars"][0]["stops"][1].update(lat=plan["people"][1]["origin"]["lat"])
    assert any("not where a car may stop" in each["what"] for each in verify_plan(plan)["breaches"])


def test_the_stores_streets_are_used_unless_they_are_elsewhere_or_refused():
    import_files(osm("0,0 0,3 9,3 9,0 highway=residential"))
    people = "d driver 0,0>9,0 -", "r rider 0,0>9,0 -"

    plan = match(*people)

    assert plan["cars"][0]["km"] == pytest.approx(15, abs=0.01)
    assert match(*people, straight_lines=True)["cars"][0]["km"] == pytest.approx(9)
    assert match("d driver 0,50>9,50 -", "r rider 0,50>9,50 -")["summary"]["matched"] == 2
    with pytest.raises(InputError, match="made on a store's streets"):
        verify_plan(plan, db="other.db")


@pytest.mark.parametrize("plan_by", PLANNERS)
def test_a_page_has_no_homes_unless_they_are_asked_for(plan_by):
    plan = plan_by(*crowd(random.Random(0), 12, width=0.4))
    plan["people"] = [person | {"origin_name": "1 Sample Close"} for person in plan["people"]]
    homes = {person["id"]: person["origin"] for person in plan["people"]}

    assert plan["cars"]
    for car in without_homes(plan)["cars"]:
        shown = [*polyline.decode(car["shape"]), *((s["lat"], s["lon"]) for s in car["stops"])]
        home = homes[car["driver"]]
        assert min(distance_m(lon, lat, home["lon"], home["lat"]) for lat, lon in shown) > 50
    shape = json.dumps(plan["cars"][0]["shape"])[1:7]
    for secret in ("Sample Close", shape):
        assert secret in report_page(plan, homes=True)
        assert secret not in report_page(plan) + render(plan, "html")


def test_a_plan_from_before_the_limits_is_not_held_to_them():
    plan = detour("d driver 0,0>9,0 -", "r rider 1,4>9,0 - fuel_cost=1", max_detour="none")
    plan["people"][0]["max_detour"] = "1min"
    assert verify_plan(plan)["breaches"]

    del plan["rules"]

    assert verify_plan(plan)["breaches"] == []
