import pytest

from rideshare_cli import InputError, plan_fleet
from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.people import bookings, fleet_rows, vehicles
from rideshare_cli.model.people.cars import Limit
from rideshare_cli.output.words import time_of_day
from tests.support.fleets import by_id, planned, sheet
from tests.support.timetables import write

USUAL = bookings.Usual(1200, 120, 300, Limit(seconds=1200), is_ride_given=False)


def read(text):
    return bookings.read_requests(File.given(write("b.csv", text)), USUAL)


def fleet(text):
    return vehicles.read_vehicles(File.given(write("v.csv", text)), None)


def shown(*windows):
    return " ".join("-".join("" if t is None else time_of_day(t) for t in own) for own in windows)


@pytest.mark.parametrize(
    ("heading", "cell", "windows"),
    [
        ("Pick-up time", "9:00", "08:50-09:10 -"),
        ("Pick-up", "9:00", "08:50-09:10 -"),
        ("Time", "2030-03-04 09:00", "08:50-09:10 -"),
        ("Time", "14-03-2030 09:00", "08:50-09:10 -"),
        ("Time", "9:00 - 9:45", "09:00-09:45 -"),
        ("Time", "between 9am and 10am", "09:00-10:00 -"),
        ("Time", "quarter to 9", "08:35-08:55 -"),
        ("Time", "20 to 9", "08:30-08:50 -"),
        ("Time", "after 9", "09:00-09:20 -"),
        ("Time", "0:05", "00:00-00:15 -"),
        ("pickup_earliest", "9:00", "09:00-09:20 -"),
        ("pickup_latest", "9:00", "08:40-09:00 -"),
        ("dropoff_earliest", "9:00", "- 09:00-09:20"),
        ("Arrive by", "9:00", "- 08:40-09:00"),
        ("Appointment", "9:00", "- 08:38-08:58"),
        ("Time", "", "- -"),
    ],
)
def test_one_time_gets_a_window(heading, cell, windows):
    table = read(f"From,To,{heading}\nA,B,{cell}\n")

    assert table.problems == []
    assert shown(table.items[0].pickup, table.items[0].dropoff) == windows


def test_only_a_booking_with_all_four_times_has_no_usual_limit_on_its_ride():
    table = read(
        "origin,destination,pickup_earliest,pickup_latest,dropoff_earliest,dropoff_latest,max_ride\n"
        "A,B,8:00,8:10,9:00,10:00,\nA,B,8:00,,,10:00,\nA,B,8:00,,,10:00,none\nA,B,8:00,,,,45\n"
    )

    assert [str(each.max_ride) for each in table.items] == ["None", "20min", "None", "45"]
    assert shown(table.items[1].pickup, table.items[1].dropoff) == "08:00- -10:00"


def test_an_ordinary_sheet():
    table = read(
        "Client name,Pickup address,Postcode,Going to,Appt,Return,Wheelchair,Pax,Tel,Status\n"
        "Sample A,1 High St,AB1 2CD,Clinic,10:00,11:30,yes,2,01632 960001,booked\n"
        "Sample B,,,,whenever,,,,,Cancelled\n"
        "Sample A,1 High St,AB1 2CD,Shops,15:00,no,,,,\n"
    )

    out, back, again = table.items
    assert (table.problems, table.notes) == ([], [])
    assert (out.id, back.id, again.id) == ("Sample A", "Sample A return", "Sample A 2")
    assert (back.origin_name, back.destination_name) == ("Clinic", "1 High St, AB1 2CD")
    assert shown(back.pickup) == "11:30-11:50"
    assert (back.passengers, back.wheelchairs, back.boarding_s) == (2, 1, 300)


@pytest.mark.parametrize(
    ("columns", "cells", "problem"),
    [
        ("time", "soon", "pickup_time 'soon' is not a time"),
        ("pickup_earliest,pickup_latest", "10:00,9:00", "is before pickup_earliest"),
        ("time,appointment", "25:61,9:00", "is not a time"),
        ("passengers", "0", "is nobody"),
        ("passengers,wheelchairs", "1,2", "more wheelchairs than passengers"),
        ("time,return", "10:00,2:00", "return is not after the way out"),
        ("boarding", "10%", "is not a number of minutes"),
        ("origin_lat", "51.5", "needs both origin_lat and origin_lon"),
    ],
)
def test_a_bad_booking_is_told_by_its_row(columns, cells, problem):
    (told,) = read(f"from,to,{columns}\nA,B,{cells}\n").problems

    assert told.startswith("b.csv, row 2: ")
    assert problem in told


@pytest.mark.parametrize("headings", ["Pick-up,Drop-off", "Postcode,Destination", "Address,To"])
def test_places_go_by_many_headings(headings):
    (request,) = read(f"{headings}\nAB1 2CD,Clinic\n").items

    assert (request.origin_name, request.destination_name) == ("AB1 2CD", "Clinic")


def test_two_bookings_cannot_share_an_id():
    assert "is also on row 2" in read("id,from,to\n7,A,B\n7,A,C\n").problems[0]


def test_a_break_with_no_times_falls_in_the_middle_of_the_shift():
    (bus,) = fleet("Bus,Base,Capacity,Start,End,Lunch,Duty\n1,Yard,16,8:00,17:30,30,8h30\n").items

    assert (bus.seats, bus.max_duty_s, shown(bus.rest.window)) == (16, 30_600, "11:00-14:00")


@pytest.mark.parametrize(
    ("columns", "cells", "problem"),
    [
        ("id", "bus", "it has no seats"),
        ("seats,max_duty", "4,8", "could be minutes or hours"),
        ("seats,break", "4,30", "its break has no window"),
        ("seats,break_earliest", "4,12:00", "its break has no length"),
        ("seats,latest,break,break_earliest,break_latest", "4,11:00,30,12:00,13:00", "not within"),
    ],
)
def test_a_bad_vehicle_is_told_by_its_row(columns, cells, problem):
    (told,) = fleet(f"depot,{columns}\nYard,{cells}\n").problems

    assert problem in told


def test_the_faults_of_both_tables_are_told_at_once():
    with pytest.raises(InputError, match=r"(?s)bookings.csv, row 2.*vehicles.csv, row 2"):
        planned(["a 0>1 time=soon"], ["bus 0 seats=many"])


def test_a_sheet_of_several_days_needs_a_date():
    week = ["a 0>1 date=2030-03-04", "b 0>1 date=2030-03-05"]

    with pytest.raises(InputError, match="Choose one with --date"):
        planned(week)
    assert by_id(planned(week, date="2030-03-05")).keys() == {"b"}


def test_tables_past_their_limits_are_refused():
    with pytest.raises(InputError, match="over 2,000 requests"):
        read("from,to\n" + "A,B\n" * 2001)
    with pytest.raises(InputError, match="over 500 vehicles"):
        fleet("depot,seats\n" + "A,1\n" * 501)
    with pytest.raises(InputError, match="over 4 MB"):
        read("from,to\n" + " " * fleet_rows.MOST_BYTES)
    with pytest.raises(InputError, match="Add one for each vehicle"):
        plan_fleet(sheet("b.csv", ["a 0>1"]), write("v.csv", "depot,seats\n"))
