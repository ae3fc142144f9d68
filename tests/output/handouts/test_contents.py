"""What each person is told, and what they are not."""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from rideshare_cli import find_routes, import_files
from rideshare_cli.output.handout import Contact, Handout, Journey, Stop
from rideshare_cli.output.handouts.message import message
from rideshare_cli.output.handouts.page import handout_page
from tests.support.cars import match
from tests.support.handouts import RELEASED, handed, released
from tests.support.timetables import DAY, gtfs

ODD = [
    "</title><script>alert(1)</script>",
    '"><img src=x onerror=alert(1)> &amp; {{7*7}}',
    "a;b,c:d\\n\\;",
    "Zoë O’Brien 李 🙂" * 9,
]


@pytest.mark.parametrize(
    "file", sorted(RELEASED.glob("[pc][la][ar][ns]-*.json")), ids=lambda f: f.stem
)
def test_everyone_in_a_released_plan_gets_their_three_files(file):
    plan = released(file.stem)
    people = plan.get("travellers") or plan["people"]

    own = handed(file)

    assert list(own) == [person["id"] for person in people]
    assert len(list(Path("out").glob("[!.]*"))) == 3 * len(people)
    for person in people:
        assert bool(own[person["id"]].events) == bool(person.get("legs") or person.get("driver"))


def test_a_traveller_is_told_their_train_whom_to_meet_and_what_to_pay():
    own = handed(released("plan-tickets"), title="Away day", note="Ring the office if late.")

    assert own["Sample A"].message == (
        "Sample A: Away day\n\n"
        "York to Skipton, Tuesday 14 May 2030:\n"
        "Take the 07:40 train from York to Skipton. You arrive at 08:51. "
        "You meet Sample C at York, Sample B at Garforth and Sample D at Leeds.\n\n"
        "Buy one ticket with Sample C: York to Keighley, 19.98 GBP. Your share is 9.99.\n"
        "Buy one ticket with Sample D: Keighley to Skipton, 5.38 GBP. Your share is 2.69.\n"
        "You pay 12.68 GBP in all. Alone it would be 15.92 GBP.\n"
        "About these fares: An illustration, not current prices: the second traveller pays half.\n\n"
        "Ring the office if late.\n"
    )


def test_fares_in_minutes_are_not_money():
    assert "pay" not in handed(released("plan-published"))["Sample A"].page.lower()


def test_a_traveller_hears_only_of_those_on_their_own_vehicles_and_tickets():
    plan = released("plan-tickets")
    first = plan["travellers"][0]
    first["joined_to"], first["apart"] = ["Sample C"], "Sample C needs step-free access."

    own = handed(plan)

    for each in plan["travellers"]:
        aboard = {who for leg in each["legs"] for company in leg["with"] for who in company["ids"]}
        assert {
            who for who in own if re.search(rf"{who}\b", own[each["id"]].everything)
        } == aboard | {each["id"]}
    assert "step-free" not in own["Sample A"].everything


@pytest.fixture
def cars():
    """Ann fetches Bob from his door, and Cy walks to her road. Dee drives Eve, far away."""
    plan = match(
        "Ann driver 0,0>20,0 08:00-09:00", "Bob rider 4,0>16,0 08:00-09:00", "Cy rider 8,0.3>20,0 08:00-09:00",
        "Dee driver 0,50>20,50 08:00-09:00", "Eve rider 5,50>20,50 08:00-09:00", method="fixed-route", payments="share",
    )  # fmt: skip
    for n, person in enumerate(plan["people"]):
        who = person["id"]
        person.update(origin_name=f"{who} House", destination_name=f"{who} Works")
        person.update(email=f"{who}@example.org", phone=f"07700 90000{n}")
    return plan


def test_a_driver_is_told_their_own_pick_ups_but_not_where_a_rider_walks_from(cars):
    own, cy = handed(cars)["Ann"], cars["people"][2]["origin"]

    assert [step[6:] for step in own.steps] == [
        "Ann House Set out",
        "Bob House 0.00000, 0.03597 Pick up Bob",
        "Meeting point 0.00000, 0.07195 Pick up Cy",
        "Bob Works 0.00000, 0.14389 Drop off Bob",
        "Ann Works Drop off Cy",
    ]
    assert own.tree.xpath("//*[@class='ways']/a/@href") == [
        *("tel:07700900001", "mailto:Bob@example.org", "tel:07700900002", "mailto:Cy@example.org")
    ]
    for secret in ("Cy House", f"{cy['lat']:.5f}", "Dee", "Eve", "900003", "900004"):
        assert secret not in own.everything


def test_a_rider_is_told_of_their_driver_and_only_the_names_of_other_riders(cars):
    own = handed(cars)["Cy"]
    shares = {s["person"]: s["payment"] for s in cars["cars"][0]["stops"] if "payment" in s}

    assert [step[6:] for step in own.steps] == [
        "Cy House Walk 300 m to the south, 4 min",
        "Meeting point 0.00000, 0.07195 Ann picks you up Also in the car: Bob",
        "Cy Works Ann drops you off",
    ]
    assert f"Pay {shares['Cy']:.2f} to Ann." in own.message
    assert "Your driver: Ann, 07700 900000, Ann@example.org" in own.message
    for secret in (
        "Ann House",
        "Bob House",
        "Bob Works",
        "0.03597",
        "Bob@",
        "900001",
        "Bob pays",
        "Dee",
        "Eve",
    ):
        assert secret not in own.everything


def test_riders_who_are_never_in_the_car_together_do_not_hear_of_each_other():
    own = handed(released("cars-simulated"))

    assert "Sample D" in own["Sample C"].page
    assert "Sample D" not in own["Sample B"].everything
    assert "Sample B" not in own["Sample D"].everything


def test_a_rider_with_no_lift_is_warned_and_a_lone_driver_is_only_told():
    own = handed(released("cars-detour"))

    assert own["e"].entry["warnings"] == [
        "No lift was found for you, so you will need to make your own way."
    ]
    assert own["c"].entry["warnings"] == []
    assert "you drive on your own" in own["c"].message


def test_a_route_gives_its_first_choice_in_full_and_the_others_in_brief():
    import_files(gtfs("York Leeds\nT1 09:00 09:30\nT2 09:20 09:50"))

    (own,) = handed(
        find_routes(origin="York", destination="Leeds", depart="08:50", date=DAY)
    ).values()

    assert own.times == [(f"{DAY}T08:00:00+00:00", f"{DAY}T08:30:00+00:00")]
    assert "Other ways 30 min: Take the 09:20 train from York to Leeds." in own.page


@pytest.mark.parametrize("name", ODD)
def test_text_stays_text(name):
    own = handed(released("plan-tickets", A=name), title=name, note=name)

    assert own[name].tree.findtext(".//h1") == name
    assert own[name].tree.findtext(".//title") == f"{name}: {name}"
    assert not own["Sample C"].tree.xpath("//script | //img")
    assert f"with {name}" in own["Sample C"].page
    assert f"with {name}" in own["Sample C"].events[0]["description"]
    assert max(map(len, own["Sample C"].ics.split(b"\r\n"))) <= 75


@pytest.mark.parametrize(
    "name", ["x\r\nEND:VEVENT\r\nBEGIN:VEVENT", "x\\Ny\u2028z", "\x1b[2J\x00\u202e\ud800"]
)
def test_a_name_cannot_start_a_line_or_hold_a_control(name):
    plain = handed(released("plan-tickets"), "plain")["Sample C"]
    own = handed(released("plan-tickets", A=name))["Sample C"]

    assert len(own.events) == 1
    assert len(own.message.splitlines()) == len(plain.message.splitlines())
    assert len(own.events[0]["description"].splitlines()) == len(
        plain.events[0]["description"].splitlines()
    )
    assert not set("\x1b\x00\u202e") & set(own.everything)


def test_only_a_plain_address_or_number_becomes_a_link():
    contacts = [
        Contact("a", "r", "javascript:alert(1)", "ask at the desk"),
        Contact("b", "r", "b@example.org?bcc=c", "+44 (0)7700 900-123"),
    ]

    page = handout_page(Handout(id="x", title="t", contacts=contacts), None, "x.ics")

    assert [part.partition('"')[0] for part in page.split('href="')[1:]] == [
        *("tel:+447700900123", "mailto:b@example.org%3Fbcc%3Dc")
    ]


def test_journeys_that_differ_only_by_day_are_told_once():
    drive = Journey(
        key="out", day=None, title="To work", stops=[Stop(28_800, "Home"), Stop(30_600, "Work")]
    )
    days = [date(2030, 4, 29), date(2030, 4, 30), date(2030, 5, 1)]

    text = message(
        Handout(id="a", title="Rota", journeys=[replace(drive, day=day) for day in days])
    )

    assert (
        text
        == "a: Rota\n\nTo work, Mon 29 and Tue 30 April 2030; Wed 1 May 2030:\n08:00 Home to 08:30 Work.\n"
    )


def test_a_page_fits_a_phone_carries_its_calendar_and_prints_on_one_sheet(show):
    own = handed(released("cars-detour"), title="W" * 200)["a"]
    page = show(own.html, width=320)

    with page.expect_download() as download:
        page.click("text=Add to your calendar")

    assert page.evaluate("document.documentElement.scrollWidth") == 320
    assert download.value.suggested_filename == "a.ics"
    assert Path(download.value.path()).read_bytes() == own.ics
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1
