from rideshare_cli import render, verify_plan
from tests.support.events import at, event, guests, railway, ways
from tests.support.handouts import handed
from tests.support.simulating import distribution, realtime

TRAINS = """
        Far    Mid    Near
    T0  10:40  11:00  -
    T1  10:55  11:15  -
    T2  -      11:18  11:40
    T3  -      11:35  11:55
    T4  -      11:50  12:10
"""
ANN = f"name,home\nAnn,{at(60, 0)}"


def planned(sheet=ANN, near=(0, 0), **settings):
    railway(TRAINS, Far=(60, 0), Mid=(30, 0), Near=near)
    return event(sheet, leave_after=None, **settings)


def one_in_ten(minutes=10):
    return (distribution(*[0] * 9, minutes),)


def test_a_guest_has_time_to_spare_at_the_change_and_at_the_venue():
    plan = planned(delays=one_in_ten())
    assert ways(plan) == {"Ann": "T0 T2"}
    assert "chance of 95%" in render(plan)
    assert "margins" not in planned()["settings"]


def test_verify_holds_a_guest_to_the_margin_at_the_venue():
    plan = planned(delays=one_in_ten())
    plan["settings"]["margins"]["arrival_s"][""] = [21 * 60] * 5
    assert any("without the plan's margin" in b["what"] for b in verify_plan(plan)["breaches"])


def test_a_taxi_meets_the_train_after_its_margin():
    plan = planned(near=(3, 0), taxis=True, delays=one_in_ten())
    assert ways(plan) == {"Ann": "T0 T2 taxi"}
    assert guests(plan)["Ann"]["out"]["legs"][-1]["departs"][11:16] >= "11:50"


def test_a_guest_whom_the_margins_strand_is_told():
    reason = guests(planned(delays=one_in_ten(25)))["Ann"]["out"]["reason"]
    assert reason.startswith("No journey has enough time to spare for delays.")


def test_a_guest_is_told_what_to_take_after_a_missed_change():
    plan = planned(arrive_by="11:45", delays=one_in_ten(), reliability="80%")
    assert ways(plan) == {"Ann": "T1 T2"}
    assert "If you miss it, take the 11:35 train from Mid to Near." in handed(plan)["Ann"].page


def test_a_kept_plan_follows_the_day_as_it_runs():
    old = planned(arrive_by="11:58", change_penalty=0, min_change=10)
    assert ways(old) == {"Ann": "T1 T3"}
    for updates, taken, is_told in (("T1 Mid+5", "T1 T3", False), ("T3 cancelled", "T0 T2", True)):
        new = planned(arrive_by="11:58", min_change=10, keep=old, delays=[realtime(updates)])
        assert (ways(new), bool(new["tell"])) == ({"Ann": taken}, is_told)
        assert "on the day as it is running" in render(new)
