import base64
import io
import json
from pathlib import Path

import jsonschema
import lxml.html
import openpyxl

import rideshare_cli as api
from tests.support.handouts import handed
from tests.support.quotes import answers, confirmed, quoted, write_tables

CLASH = "Ann 0>10 09:00", "Bob 0>8 09:10"


def test_the_text_charts_the_rates_and_lists_the_offers():
    text = api.render(quoted("Ann 0>10 09:00", "Early 0>10 05:00", currency="GBP"))

    assert text.startswith("1 offer for 2 requests, at 2.50 GBP a km. Expected profit 5.6")
    assert next(line for line in text.splitlines() if "quoted" in line).count("#") == 20
    assert "  Ann  25.00 GBP   10.0 km  pick-up at 09:00\n" in text
    assert "No offer:\n  Early: " in text


def test_the_page_has_the_chart_and_keeps_text_as_text():
    quotes = quoted("<b>Ann 0>10 09:00", currency="<i>$", rate=2)

    page = lxml.html.fromstring(api.report_page(quotes))

    svg = base64.b64decode(page.xpath("//img/@src")[0].partition(",")[2]).decode()
    assert "Expected profit, &lt;i&gt;$" in svg
    assert ">served<" in svg
    assert ">50%<" in svg
    assert "<b>Ann" in [cell.text_content().strip() for cell in page.xpath("//td")]


def test_the_table_of_offers_comes_back_as_the_replies():
    quotes = quoted("=Ann 0>10 09:00", "Bob 0>8 11:00", rate=2)
    header, ann, bob = api.render(quotes, "csv").splitlines()

    plan = confirmed(quotes, ann[:-1] + "yes,", bob, header=header)

    assert ann.startswith("'=Ann")
    assert answers(plan) == {"=Ann": "confirmed", "Bob": "no_reply"}


def test_so_does_the_workbook():
    quotes = quoted(*CLASH, rate=2)
    book = openpyxl.load_workbook(io.BytesIO(api.render_workbook(quotes)))
    headings = [cell.value for cell in book["Offers"][1]]
    book["Offers"].cell(3, 1 + headings.index("Reply"), "Yes")
    book.save("replies.xlsx")

    plan = api.confirm_fleet(quotes, "replies.xlsx")

    assert answers(plan) == {"Ann": "no_reply", "Bob": "confirmed"}
    assert "Replies" in openpyxl.load_workbook(io.BytesIO(api.render_workbook(plan)))


def test_an_offer_says_the_price_the_times_and_how_to_reply_and_names_nobody_else():
    quotes = quoted(*CLASH, rate=2, mechanism="deviations", reply_by="2027-01-14 6pm")

    bob = handed(quotes)["Bob"]

    for words in (
        "We can offer your journey for 16.00.",
        "min later than asked",
        'by 18:00 on Thursday 14 January 2027, quoting "Bob"',
        "This is not yet a booking.",
    ):
        assert words in bob.page
        assert words in bob.message
    assert "Ann" not in bob.everything
    assert "profit" not in bob.everything


def test_the_answer_replaces_the_offer_in_a_calendar():
    quotes = quoted(*(f"{booking} 2027-01-15" for booking in CLASH), columns="date", rate=2)
    offer = handed(quotes, "offers")["Ann"].events[0]

    final = handed(confirmed(quotes, "Ann,yes", "Bob,yes"), "answers")

    assert offer["status"] == "TENTATIVE"
    assert final["Ann"].events[0]["uid"] == offer["uid"]
    assert "20.00" in final["Ann"].message
    assert "no room for this journey" in final["Bob"].message


def test_the_commands_write_what_their_schemas_say(rideshare):
    write_tables(*CLASH)
    Path("replies.csv").write_text("id,reply\nAnn,yes\nAl,no\n")
    options = "--vehicles", "vehicles.csv", "--willingness", "1-3", "--straight-lines"

    rideshare("fleet", "quote", "bookings.csv", *options, "-o", "quotes.json")
    result = rideshare("fleet", "confirm", "quotes.json", "replies.csv", "-o", "fleet.json")

    assert "'Al' said 'no': No request has this id." in result.stderr
    for kind in ("quotes", "fleet"):
        jsonschema.validate(json.loads(Path(f"{kind}.json").read_text()), api.json_schema(kind))
        rideshare("verify", f"{kind}.json")
    overwriting = "fleet", "confirm", "quotes.json", "replies.csv", "-o", "quotes.json"
    assert "would overwrite" in rideshare(*overwriting, status=2).stderr
