import random

import pytest

from rideshare_cli import InputError, RotaSettings, plan_rota
from rideshare_cli.carpool.detour import districts
from tests.support.cars import checked, place, table
from tests.support.rotas import FOUR, crews, day, drivers, ledger, rota
from tests.support.timetables import write

A, B, C, D = FOUR
IN_A_LINE = ("far either 0,0>40,0 07:00-08:30", "near either 20,0>40,0 07:00-08:30")


def test_four_like_commuters_each_drive_five_days_in_four_weeks():
    plan = rota(*FOUR)

    assert ledger(plan, "days_driving") == dict.fromkeys("abcd", 5)
    assert ledger(plan, "days_riding") == dict.fromkeys("abcd", 15)
    assert crews(plan, 17) == (["abcd"], ["abcd"])
    assert drivers(plan).split()[:4] * 5 == drivers(plan).split()


def test_someone_who_comes_less_often_drives_less_often():
    plan = rota(A, B, C + " days=Tue,Fri")

    assert ledger(plan, "fair_days_driving") == pytest.approx(
        {"a": 26 / 3, "b": 26 / 3, "c": 8 / 3}, abs=1e-3
    )
    assert sorted(ledger(plan, "days_driving").values()) in ([2, 9, 9], [3, 8, 9])
    assert (crews(plan, 1)[0], crews(plan, 2)[0]) == (["ab"], ["abc"])


def test_someone_with_no_car_pays_a_third_of_each_drive_instead():
    same = "either 0,0>20,0 07:30-08:30"
    plan = rota(f"a {same}", f"b {same}", f"c {same} car=no", rate=0.3)

    assert ledger(plan, "days_driving") == {"a": 10, "b": 10, "c": 0}
    assert ledger(plan, "balance") == {"a": 40, "b": 40, "c": -80}
    assert [(p["payer"], p["amount"]) for p in plan["payments"]] == [("c", 40), ("c", 40)]


def test_one_who_cannot_fetch_the_other_pays_unless_all_must_take_turns():
    assert ledger(rota(*IN_A_LINE), "days_driving") == {"far": 20, "near": 0}
    assert rota(*IN_A_LINE, turns="all")["summary"]["sharing"] == 0


def test_a_turn_that_costs_more_than_going_alone_is_not_asked_for():
    plan = rota(*IN_A_LINE, max_detour="none", max_ride="none")

    assert ledger(plan, "days_driving") == {"far": 20, "near": 0}


def test_roles_and_seats_say_who_takes_turns():
    plan = rota(A, B, C.replace("either", "rider"), D + " seats=1")

    assert ledger(plan, "days_driving") == {"a": 10, "b": 10, "c": 0, "d": 0}


def test_one_who_leaves_early_on_fridays_goes_alone_then():
    early = " fri_return_earliest=13:00 fri_return_latest=14:00"
    plan = rota(A, B, C + early)

    assert (crews(plan, 4), crews(plan, 5)) == ((["abc"], ["abc"]), (["ab"], ["ab"]))
    assert ledger(plan, "days_alone")["c"] == 4


def test_someone_with_no_car_goes_in_with_one_driver_and_home_with_another():
    plan = rota(
        "a driver 0,0>20,0 07:30-08:30 return_earliest=13:00 return_latest=14:00",
        "b driver 0,0>20,0 10:00-11:00",
        C + " car=no",
        last=2,
    )

    assert crews(plan, 2) == (["ac"], ["bc"])


def test_nobody_is_taken_to_work_who_cannot_be_brought_home():
    plan = rota(A + " fri_return_earliest=13:00 fri_return_latest=14:00", B + " car=no", last=5)

    assert drivers(plan) == "a a a a -"
    assert plan["days"][4]["stranded"] == ["b"]
    assert "a lift out, but not back" in plan["days"][4]["reasons"]["b"]


def test_a_pool_is_left_only_for_a_saving_that_is_worth_it():
    """c, who comes on Fridays only, lives a little nearer to a than b does."""
    people = [
        "a either 0,0>20,0 07:30-08:30 seats=1",
        "b either 0,0.8>20,0 07:30-08:30 seats=1",
        "c either 0,-0.6>20,0 07:30-08:30 seats=1 days=Fri",
        "d either 0,9>20,9 07:30-08:30 days=Mon-Thu",
        "e either 0,-9>20,-9 07:30-08:30 days=Mon-Thu",
    ]

    assert crews(rota(*people), 5)[0] == ["ab"]
    assert crews(rota(*people, loyalty="0"), 5)[0] == ["ac"]


def test_someone_with_no_car_is_lent_to_another_pool_while_their_driver_is_away():
    plan = rota(
        f"a driver 0,0>20,0 07:30-08:30 away={day(3)}",
        "b either 0,0>20,0 07:30-08:30 car=no",
        "c driver 0,4>20,0 07:30-08:30",
        last=5,
    )

    assert drivers(plan) == "a a c a a"


def test_holidays_and_closed_days_are_left_out():
    plan = rota(A, B, first=25, last=31, holidays="gb-eng", closed="31 March")

    assert [each["date"] for each in plan["days"]] == [day(25), day(30)]
    assert [each["name"] for each in plan["closed"]] == ["Good Friday", "Easter Monday", "Closed"]


def test_a_night_shift_comes_home_the_next_morning():
    night = "either 0,0>20,0 21:00-22:00 return_earliest=30:00 return_latest=31:00"
    plan = rota(f"a {night}", f"b {night}", last=2)

    assert [car["stops"][0]["time"] for car in plan["days"][1]["cars"]] == ["21:00:00", "30:00:00"]


def test_a_table_with_only_places_goes_in_at_eight_and_home_at_four(caplog):
    rows = "".join(f'"{place("0,0")}","{place("20,0")}"\n' for _ in "ab")
    plan = checked(plan_rota(write("people.csv", "origin,destination\n" + rows), day(1), day(1)))

    assert [car["stops"][0]["time"] for car in plan["days"][0]["cars"]] == ["08:00:00", "16:00:00"]
    assert "p1 and p2 will go home 8 hours after" in caplog.text


def test_open_windows_do_not_bring_anyone_home_before_they_arrive():
    plan = rota(
        "a driver 0,0>20,0 15:00-16:00 return_earliest=16:30",
        "b driver 0,0>20,0 06:00-07:00 return_earliest=09:00 return_latest=10:00",
        "c either 0,0>20,0 08:00- return_earliest= car=no",
        last=1,
    )

    assert plan["days"][0]["stranded"] == ["c"]


def test_a_window_too_short_on_one_day_leaves_them_out_only_then(caplog):
    plan = rota(A, B + " wed_latest=07:40", last=5)

    assert [len(each["cars"]) for each in plan["days"]] == [2, 2, 0, 2, 2]
    assert f"b is left out on {day(3)}. The window of 10 min" in caplog.text


def test_a_matrix_gives_the_drives():
    write(
        "drives.csv",
        "origin,destination,minutes,km\nFarm,Works,30,25\nFarm,Mill,2,1\nMill,Works,30,25\n",
    )
    write("people.csv", "id,origin,destination,latest\na,Farm,Works,09:00\nb,Mill,Works,09:00\n")
    plan = checked(
        plan_rota("people.csv", day(1), day(2), settings=RotaSettings(matrix="drives.csv"))
    )

    assert (sorted(drivers(plan).split()), plan["summary"]["vehicle_km"]) == (["a", "b"], 104)


def crowd(seed, count):
    chance = random.Random(seed)
    for number in range(count):
        days = ",".join(chance.sample(["Mon", "Tue", "Wed", "Thu", "Fri"], chance.randint(2, 5)))
        more = chance.choice(
            ["", "", "car=no", "seats=1", "fri_return_earliest=15:00", "passengers=2"]
        )
        home, away = f"{chance.uniform(0, 6):.2f},{chance.uniform(0, 6):.2f}", chance.randint(1, 12)
        hour = chance.choice((7, 7, 8))
        yield f"p{number} either {home}>25,0 {hour}:00-{hour + 1}:20 days={days} away={day(away)} {more}"


@pytest.mark.parametrize("seed", range(4))
def test_any_crowd_gets_a_rota_that_verifies_and_can_be_mended(seed, monkeypatch):
    monkeypatch.setattr(districts, "MOST_WAYS", 1500 if seed else 16)
    people = list(crowd(seed, 14))
    plan = rota(*people[:12], last=12, boarding=seed % 2)
    mended = rota(*people[1:], last=12, keep=plan, today=day(4))

    assert plan["summary"]["sharing"] >= 9
    assert max(map(abs, ledger(plan, "turns_ahead").values())) <= 1.5
    assert mended["days"][:3] == plan["days"][:3]
    assert rota(*people[:12], last=12, keep=plan)["days"] == plan["days"]


def test_the_same_seed_gives_the_same_rota():
    people = list(crowd(9, 10))

    assert rota(*people, last=5) == rota(*people, last=5)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"first": 5, "last": 1}, "--to 2027-03-01 is before --from 2027-03-05"),
        ({"last": 400}, "400 days, and the limit is 366"),
        ({"first": 6, "last": 7}, "Nobody travels from 2027-03-06 to 2027-03-07"),
        ({"holidays": "Atlantis"}, "is not a country's code"),
        ({"holidays": "GB-XYZ"}, "one of: GB-ENG, GB-NIR"),
        ({"closed": "soon"}, "--closed 'soon' is not dates"),
        ({"loyalty": "much"}, "--loyalty 'much' is not a share"),
        ({"hours": 30}, "--hours cannot be 30"),
        ({"turns": "some"}, "--turns cannot be 'some'"),
        ({"settled": True}, "Give its rota with --carry"),
    ],
)
def test_bad_options_are_explained(given, message):
    with pytest.raises(InputError, match=message):
        rota(A, B, **given)


def test_dates_are_needed():
    with pytest.raises(InputError, match="Give --from and --to"):
        plan_rota(table(A, B))
