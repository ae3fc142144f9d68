from datetime import date

import pytest

from rideshare_cli import CarSettings, InputError, match_cars, plan_rota
from rideshare_cli.feeds.people import commuters
from rideshare_cli.feeds.people.days import DailyCells, parse_periods, parse_weekdays
from tests.support.cars import checked, table
from tests.support.rotas import FOUR, day, rota

A, B, *_ = FOUR
NEAR = date(2027, 3, 10)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Thu", "0123"), ("Tue, Fri", "14"), ("mon wed fri", "024"), ("Mon-Wed-Fri", "024"),
        ("Monday to Wednesday and Friday", "0124"), ("Fri – Mon", "0456"), ("M-F", "01234"),
        ("Tues & Thurs", "13"), ("weekdays except Wed", "0134"), ("not Fridays", "0123"),
        ("Daily", "0123456"), ("Wednesdays only", "2"), ("Mon; weekends", "056"),
    ],
)  # fmt: skip
def test_days_of_the_week(text, days):
    assert parse_weekdays(text) == set(map(int, days))


@pytest.mark.parametrize("text", ["3", "T", "Mon-", "Mon, Funday", ","])
def test_doubtful_days_are_refused(text):
    with pytest.raises(ValueError, match="is not days of the week"):
        parse_weekdays(text)


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-15 to 2027-03-19", "2027-03-15..2027-03-19", "2027-03-15/2027-03-19",
        "2027-03-15 - 2027-03-19", "15-19 March", "March 15-19", "15th to 19th March 2027",
        "15/3/2027-19/3/2027", "Mon 15 Mar – Fri 19 Mar", "from March 15, 2027 until March 19, 2027",
    ],
)  # fmt: skip
def test_a_week_away(text):
    assert parse_periods(text, NEAR) == ((date(2027, 3, 15), date(2027, 3, 19)),)


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("3, 5 March", "2027-03-03 2027-03-03 2027-03-05 2027-03-05"),
        ("28 Dec to 3 Jan", "2026-12-28 2027-01-03"),
        ("until 2 March; from 20 March", "0001-01-01 2027-03-02 2027-03-20 9999-12-31"),
        ("2027-03-05 00:00:00", "2027-03-05 2027-03-05"),
    ],
)
def test_other_dates_away(text, periods):
    assert " ".join(str(end) for period in parse_periods(text, NEAR) for end in period) == periods


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3/4/2027", "could be 4 March 2027 or 3 April 2027"),
        ("2027-03-19 to 2027-03-15", "before it starts"),
        ("Tue 15 March", "names the wrong weekday"),
        ("Fri", "is not dates"),
    ],
)
def test_doubtful_dates_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        parse_periods(text, NEAR)


@pytest.mark.parametrize(
    ("name", "text", "usual", "friday_5th", "friday_12th"),
    [
        ("latest", "09:00; 2027-03-05 10:00; Fri 08:30", "09:00", "10:00", "08:30"),
        ("latest", "9am (Fri: 8am)", "9am", "8am", "8am"),
        ("latest", "Fri 8:30, Mon-Fri 9:00", "9:00", "8:30", "8:30"),
        ("missed_cost", "2027-03-05 80", "", "80", ""),
        ("origin", "Sun Street; Fri 51.5,-3.0", "Sun Street", "51.5,-3.0", "51.5,-3.0"),
        ("appointments", "2027-03-05 9-10; 12-13", "12-13", "12-13; 9-10", "12-13"),
    ],
)
def test_values_that_differ_by_day(name, text, usual, friday_5th, friday_12th):
    cells, days = DailyCells({name: text}), (None, date(2027, 3, 5), date(2027, 3, 12))

    assert [cells.on(each)[name] for each in days] == [usual, friday_5th, friday_12th]


@pytest.mark.parametrize("cells", [{"earliest": "Tue 2 Sep 2025 08:00"}, {"origin": "51.5;-3.0"}])
def test_a_cell_that_only_looks_like_that_is_left_alone(cells):
    assert DailyCells(cells).on(None) == {}


def test_match_takes_a_rotas_table_in_silence(caplog):
    extra = " days=Mon away=2027-03-01 fri_latest=07:31 confidence=high learnt_days=9"
    settings = CarSettings(payments="share")

    assert match_cars(table(A + extra, B), settings=settings)["summary"]["matched"] == 2
    assert not caplog.text
    friday = table(A + extra + f" date={day(5)}", B)
    assert match_cars(friday, settings=settings)["summary"]["matched"] == 0


def test_days_may_be_ticked_in_columns():
    plan = rota(A + " Mon=x Tuesday=WFH Thurs=yes", B + " Tuesday=office Thurs=-", last=5)

    assert [(each["date"], *each["travelling"]) for each in plan["days"]] == [
        (day(1), "a"), (day(2), "b"), (day(4), "a"),
    ]  # fmt: skip


def test_the_way_back_has_its_own_costs():
    back = " return_earliest=17:00 return_time_cost=60"
    plan = checked(match_cars(table(A + back, B + back)))

    assert plan["people"][0]["costs"]["time_cost"] == 6
    assert plan["people"][0]["back"]["costs"]["time_cost"] == 60


def test_every_bad_row_is_told_with_its_day():
    with pytest.raises(InputError) as caught:
        rota(A + " days=3 away=soon", B + " fri_earliest=09:00")

    assert "row 2: days '3' is not days of the week" in str(caught.value)
    assert "row 2: away 'soon' is not dates" in str(caught.value)
    assert "row 3, on Fri 2027-03-05: latest '08:30' is before earliest '09:00'" in str(
        caught.value
    )


@pytest.mark.parametrize(
    ("limit", "message"),
    [("MOST_BYTES", "the limit"), ("MOST_PEOPLE", "has 2 people"), ("MOST_PERSON_DAYS", "--carry")],
)
def test_a_table_past_a_limit_is_refused(limit, message, monkeypatch):
    monkeypatch.setattr(commuters, limit, 1)
    with pytest.raises(InputError, match=message):
        plan_rota(table(A, B), day(1), day(5))
