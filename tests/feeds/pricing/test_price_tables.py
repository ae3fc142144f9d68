from datetime import date
from pathlib import Path

import pytest

from rideshare_cli import InputError
from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.pricing import tables
from rideshare_cli.feeds.pricing.values import (
    meaning_of,
    parse_amount,
    parse_distribution,
    parse_moment,
)


def file(text):
    Path("table.csv").write_text(text, "utf-8")
    return File.given("table.csv")


@pytest.mark.parametrize(
    ("text", "amount", "share"),
    [
        ("1-3", 2.5, 0.25),
        ("1 to 3", 1, 1),
        ("Beta(3, 1, 10)", 5, 0.875),
        ("triangular:0,1,2", 1.5, 0.125),
        ("lognormal:2,0.4", 2, 0.5),
        ("normal:20,1", 21, 0.1587),
        ("normal:1,1", 0, 1),
    ],
)
def test_distributions(text, amount, share):
    law = parse_distribution(text)

    assert law.accepting(amount) == pytest.approx(share, abs=1e-4)
    assert parse_distribution(str(law)) == law


@pytest.mark.parametrize(
    "text",
    [
        "",
        "2",
        "3-1",
        "2-2",
        "beta:3,1",
        "beta:0,1,3",
        "normal:2,0",
        "normal:2,nan",
        "gamma:1,2",
        "triangular:1,4,3",
    ],
)
def test_what_is_no_distribution(text):
    with pytest.raises(ValueError, match="Write "):
        parse_distribution(text)


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("£4.50", 4.5),
        ("4,50 €", 4.5),
        ("GBP 12", 12),
        ("1,234.50", 1234.5),
        ("1.234,50", 1234.5),
        ("0.125", 0.125),
        ("1 200", 1200),
        ("1.04E+01", 10.4),
    ],
)
def test_amounts(text, amount):
    assert parse_amount(text) == amount


@pytest.mark.parametrize("text", ["-4", "50p", "1,234", "free", "4.5.6", "(4)"])
def test_an_amount_in_doubt_is_refused(text):
    with pytest.raises(ValueError, match=r"is not|could be"):
        parse_amount(text)


@pytest.mark.parametrize(
    ("meaning", "texts"),
    [
        ("yes", ["Y", "Yes, please!", "TRUE", "1.0", "Accepted", "OK.", "ok thanks"]),
        ("no", ["N", "No, thank you", "0", "cancelled", "Decline", "no sorry", "Please cancel"]),
        ("unclear", ["yes if it is cheaper", "x", "?", "not yes", "Thanks!", "sorry"]),
        (None, ["", "-", "No reply"]),
    ],
)
def test_replies_in_words(meaning, texts):
    assert {meaning_of(text) for text in texts} == {meaning}


@pytest.mark.parametrize(
    "text", ["14 Jan 2027", "2027-01-14 18:00", "14/01/2027 6pm", "18:00", "1800"]
)
def test_a_moment_is_read_back_as_it_is_written(text):
    moment = parse_moment(text)

    assert moment.time_s == (86_399 if text == "14 Jan 2027" else 18 * 3600)
    assert moment.day == (date(2027, 1, 14) if "2027" in text else None)
    assert parse_moment(str(moment)) == moment


def test_a_date_in_doubt_is_refused_only_where_it_matters():
    form = "Timestamp;Name;Answer\n05/01/2027 14:03:00;Ann;Yes\n"

    assert tables.read_replies(file(form), has_deadline=False)[0].meaning == "yes"
    for text, has_deadline in ((form, True), (form + "06/01/2027 09:00:00;Ann;No", False)):
        with pytest.raises(InputError, match=r"row 2: received .* could be 5 January"):
            tables.read_replies(file(text), has_deadline=has_deadline)


def test_a_past_price_is_for_all_its_passengers_and_silence_is_a_refusal():
    history = tables.read_history(
        file("price,km,passengers,deviation,reply\n£12,3,2,10 min,yes\n4,2,,,\n,5,,,\n")
    )

    assert history == [(2, 10, True), (2, 0, False)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("price,reply\n4,yes", "Give it the columns price and km, or rate"),
        ("price,km,reply\n4,,yes", "row 2: it has a price but no distance"),
        ("rate,reply\n4,perhaps", "row 2: reply 'perhaps' is not yes or no"),
        ("rate,reply\n4,5,yes", "more cells than the header"),
        ("rate,km\n4,5", "no row names the columns reply"),
    ],
)
def test_a_bad_history_names_the_row_and_the_fix(text, message):
    with pytest.raises(InputError, match=message):
        tables.read_history(file(text))


@pytest.mark.parametrize(
    ("row", "message"),
    [("a,y\n", "over 100,000 rows"), ("a" * 90 + ",y\n", "over 8 MB")],
    ids=["rows", "bytes"],
)
def test_limits(row, message):
    with pytest.raises(InputError, match=message):
        tables.read_replies(file("id,reply\n" + row * 100_001), has_deadline=False)


@pytest.mark.parametrize("header", ["Booking ref,Client", "Client,Notes"])
def test_replies_may_keep_the_headings_of_the_bookings(header):
    Path("replies.csv").write_text(f"{header},Answer\nB1,Sample A,yes\n")

    (reply,) = tables.read_replies(File.given("replies.csv"), has_deadline=False)

    assert reply.id == "B1"
