import pytest

from rideshare_cli import InputError, plan_fleet, render, verify_plan
from tests.support.fleets import BUS, at, by_id, planned, runs, sheet, unchecked
from tests.support.timetables import write

A, B = "a 0>20 pickup_time=9:00", "b 20>0 pickup_time=11:00"


def pickups(plan):
    return {own["id"]: own["pickup_s"] // 60 for own in plan["requests"] if "pickup_s" in own}


def test_a_promise_outweighs_any_number_of_late_bookings():
    late = [f"{who} 0>-20 pickup_time=9:00" for who in "cd"]

    assert pickups(planned([A, *late])).keys() == {"c", "d"}
    assert pickups(planned([A, *late], keep=planned([A]))) == {"a": 540}


def test_a_late_booking_shares_a_ride_without_moving_its_pick_up():
    plan = planned([A, "c 5>20 pickup_time=9:15"], keep=planned([A]))

    assert runs(plan)["bus"].startswith("09:00 +a 09:00 +c 09:05 -")
    assert "New pick-ups: c at 09:05." in render(plan)


def test_a_table_of_only_the_late_bookings_is_added_to_the_plan(caplog):
    plan = planned(["c 0>5 pickup_time=14:00"], keep=planned([A, B]))

    assert pickups(plan) == {"a": 540, "b": 660, "c": 840}
    assert "taken as late bookings" in caplog.text


def test_a_row_taken_out_is_cancelled_and_a_new_time_is_planned_afresh(caplog):
    first = planned([A, B, "c 0>5 pickup_time=14:00"])

    plan = planned([A, "c 0>5 pickup_time=15:00"], keep=first)

    assert pickups(plan) == {"a": 540, "c": 900}
    assert "b is no longer in the table" in caplog.text
    assert "c has new places or times" in caplog.text


@pytest.mark.parametrize("again", [["9:00", "12:00"], []])
def test_rows_with_no_id_keep_their_promises_wherever_they_now_stand(again):
    def plan_of(times, keep=None):
        rows = "".join(f'"{at(0)}","{at(9)}",{time}\n' for time in times)
        table = write("b.csv", f"from,to,time\n{rows}")
        return plan_fleet(table, sheet("v.csv", [BUS]), keep=keep)

    plan = plan_of(["7:00", *again], keep=plan_of(["9:00", "12:00"]))

    promised = {own["asked_pickup_s"]: own.get("promised_pickup_s") for own in plan["requests"]}
    assert promised == {7 * 3600: None, 9 * 3600: 9 * 3600, 12 * 3600: 12 * 3600}
    assert verify_plan(plan)["breaches"] == []


def test_a_passenger_changes_vehicle_only_to_let_another_be_served():
    bus, van = "bus 0 seats=4 wheelchairs=1", "van -10 seats=4"
    first = planned([A], [bus, van])
    nearer = planned([A], ["bus -5 seats=4", "van 0 seats=4"], keep=first)

    plan = planned([A, "w 0>-20 pickup_time=9:00 wheelchair=yes"], [bus, van], keep=first)

    assert [by_id(own)["a"]["vehicle"] for own in (first, nearer, plan)] == ["bus", "bus", "van"]
    assert "At the same time in another vehicle: a." in render(plan)


def test_a_promise_that_no_vehicle_is_left_to_keep_is_shouted_about(caplog):
    plan = unchecked([A, B], ["van 0 seats=4 earliest=10:00"], keep=planned([A, B]))

    assert pickups(plan) == {"b": 660}
    assert "a was promised 09:00, which cannot be kept" in caplog.text
    assert [each["name"] for each in verify_plan(plan)["breaches"]] == ["A promised time"]


def test_a_plan_for_another_day_or_an_id_in_use_is_refused():
    first = planned([f"{each} date=2030-03-04" for each in (A, B, "c 0>5")])

    with pytest.raises(InputError, match="is for 2030-03-04, not 2030-03-05"):
        planned([f"{A} date=2030-03-05"], keep=first)
    with pytest.raises(InputError, match="another trip called 'a'"):
        planned(["a 3>4"], keep=first)
