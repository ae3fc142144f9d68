"""Calendar files, read back."""

from datetime import date, timedelta

import icalendar
import pytest

from rideshare_cli import InputError, Settings, import_files, plan_journeys
from tests.support.cars import match
from tests.support.handouts import handed, released
from tests.support.timetables import gtfs, write


def overnight(trains, day, **feed):
    import_files(gtfs(trains, **feed))
    trips = write("trips.csv", "id,origin,destination,earliest\na,York,Leeds,23:00\n")
    return handed(plan_journeys(trips, date=day, settings=Settings(engine="native")))["a"]


@pytest.mark.parametrize(
    ("day", "times", "shown"),
    [
        ("2030-03-30", ("2030-03-30T23:30:00+00:00", "2030-03-31T02:30:00+00:00"), "03:30"),
        ("2030-10-26", ("2030-10-26T22:30:00+00:00", "2030-10-27T01:30:00+00:00"), "01:30"),
    ],
)
def test_a_train_past_24_00_takes_three_hours_across_a_clock_change(day, times, shown):
    own = overnight("York Leeds\nT1 23:30 26:30", day)

    assert own.times == [times]
    assert own.steps[-1] == f"{shown} Sunday Leeds"
    assert "3 h 00 min" in own.page
    assert "The clocks change on the way" in own.page


def test_a_journey_that_starts_after_midnight_is_dated_as_the_traveller_would():
    own = overnight("York Leeds\nT1 24:20 24:50", "2030-05-14", timezone="Asia/Tokyo")

    assert own.times == [("2030-05-14T15:20:00+00:00", "2030-05-14T15:50:00+00:00")]
    assert "Wednesday 15 May 2030" in own.page
    assert "Wednesday 15 May 2030" in own.message


def test_a_plan_with_no_date_or_zone_is_for_tomorrow_by_any_clock(caplog):
    own, day = handed(released("cars-detour"))["b"], date.today() + timedelta(1)

    assert own.times == [
        (f"{day}T07:40:00", f"{day}T07:57:00"),
        (f"{day}T17:00:00", f"{day}T17:18:00"),
    ]
    assert "Choose another day with --date" in caplog.text
    assert f"The plan has no date. Your calendar file is for {day:%A}" in own.page


@pytest.mark.parametrize(
    ("day", "hour"), [("2030-03-30", "07"), ("2030-03-31", "06"), ("2030-10-27", "07")]
)
def test_a_car_plans_times_are_those_on_the_clock_on_the_day_given(day, hour):
    own = handed(released("cars-detour"), date=day, timezone="Europe/London")["b"]

    assert own.times[0] == (f"{day}T{hour}:40:00+00:00", f"{day}T{hour}:57:00+00:00")


def test_a_drive_past_midnight_ends_on_the_next_day():
    plan = match("a driver 0,0>30,0 23:50-24:40", "b rider 0,0>30,0 23:50-24:40")

    ((start, end),) = handed(plan, date="2030-12-31")["b"].times

    assert (start[:10], end[:10]) == ("2030-12-31", "2031-01-01")
    assert "next day" in handed(plan)["b"].steps[-1]


def test_a_date_or_a_zone_that_cannot_apply_is_refused():
    with pytest.raises(InputError, match="has its own date, 2030-05-14"):
        handed(released("plan-tickets"), date="2030-05-15")
    with pytest.raises(InputError, match="Write it as Europe/London"):
        handed(released("cars-detour"), timezone="Yorkshire")


def later(plan):
    for stop in plan["cars"][0]["stops"]:
        stop["time_s"] += 600
    return plan


def test_a_new_handout_replaces_the_old_entries():
    old = handed(released("cars-detour"), date="2030-05-14")
    new = handed(later(released("cars-detour")), date="2030-05-14")
    elsewhere = handed(later(released("cars-detour")), "another", date="2030-05-14")

    def uids(own):
        return [str(event["uid"]) for each in own.values() for event in each.events]

    assert uids(old) == uids(new) == uids(elsewhere)
    assert len(set(uids(old))) == 6
    assert new["b"].times[0][0] == "2030-05-14T07:50:00"
    assert new["b"].events[0]["sequence"] > old["b"].events[0]["sequence"]


def test_a_journey_that_is_dropped_is_cancelled_until_it_is_back():
    (old,) = handed(released("plan-tickets"))["Sample L"].events
    plan = released("plan-tickets")
    next(t for t in plan["travellers"] if t["id"] == "Sample L").update(
        status="no_journey", legs=[]
    )

    for _ in range(2):
        (new,) = handed(plan)["Sample L"].events
        assert (new["uid"], new["status"]) == (old["uid"], "CANCELLED")
    (back,) = handed(released("plan-tickets"))["Sample L"].events

    assert (back["uid"], back["status"]) == (old["uid"], "CONFIRMED")
    assert old["sequence"] < new["sequence"] < back["sequence"]


def test_another_days_plan_neither_replaces_nor_cancels_this_days_entries():
    monday = handed(released("cars-detour"), date="2030-05-13")["b"].events
    tuesday = handed(released("cars-detour"), date="2030-05-14")["b"].events

    assert [event["status"] for event in tuesday] == ["CONFIRMED"] * 2
    assert not {event["uid"] for event in monday} & {event["uid"] for event in tuesday}


def test_the_way_home_in_a_plan_of_its_own_does_not_replace_the_way_there():
    there, home = released("plan-tickets"), released("plan-tickets")
    first = home["travellers"][0]
    first["origin"], first["destination"] = first["destination"], first["origin"]

    one, other = (
        handed(plan, f)["Sample A"].events[0] for plan, f in ((there, "am"), (home, "pm"))
    )

    assert one["uid"] != other["uid"]


def test_someone_with_no_journey_gets_a_valid_calendar_with_no_entry():
    own = handed(released("plan-tickets"))["Sample N"]

    assert own.events == []
    assert icalendar.Calendar.from_ical(own.ics).subcomponents
    assert "Add to your calendar" not in own.page
    assert "No journey was found for you." in own.message
