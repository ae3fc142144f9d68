import pytest

import rideshare_cli as api
from tests.support.quotes import answers, confirmed, prices, quoted, request

CLASH = "Ann 0>10 09:00", "Bob 0>8 09:10"
REMOTE = "Ann 0>10 09:00", "Far 40>41 12:00"
DUE = "2027-01-14 18:00"
IN_TIME, LATE = "2027-01-14 18:00:59", "2027-01-14 18:01"


def test_the_most_profitable_is_carried_and_the_other_is_told_there_is_no_room():
    plan = confirmed(quoted(*CLASH, rate=2), "Bob,yes", "Ann,yes")

    assert answers(plan) == {"Ann": "confirmed", "Bob": "declined"}
    assert request(plan, "Bob")["reason"] == (
        "Sorry, there is no room for this journey at that time. There is nothing to pay."
    )
    assert [plan["summary"][name] for name in ("revenue", "cost", "profit")] == [20, 10, 10]


def test_a_loss_is_declined_in_plain_words_and_never_priced_higher():
    plan = confirmed(quoted(*REMOTE, rate=2), "Ann,yes", "Far,yes")

    far = request(plan, "Far")
    assert (far["answer"], "price" in far) == ("declined", False)
    assert "cannot be run at the price quoted" in far["reason"]
    assert prices(plan["sale"]) == {"Ann": 20, "Far": 2}


@pytest.mark.parametrize("stage", ["quote", "confirm"])
def test_a_binding_offer_is_honoured_at_a_loss(stage):
    quotes = quoted(*REMOTE, rate=2, binding=stage == "quote")

    plan = confirmed(quotes, "Far,yes", binding=stage == "confirm")

    assert request(plan, "Far")["price"] == 2
    assert plan["summary"]["profit"] == -39


def test_binding_too_late_names_whom_it_cannot_seat(caplog):
    confirmed(quoted(*CLASH, rate=2), "Ann,yes", "Bob,yes", binding=True)

    assert "Find another way for Ann" in caplog.text


def test_two_who_pay_only_together_are_both_carried():
    quotes = quoted("Ann 20>30 09:00", "Bob 20>30 09:00", seats=2, rate=2)

    assert set(answers(confirmed(quotes, "Ann,yes", "Bob,yes")).values()) == {"confirmed"}
    assert answers(confirmed(quotes, "Ann,yes", "Bob,no"))["Ann"] == "declined"


@pytest.mark.parametrize(("replan", "vehicles"), [(True, 1), (False, 2)])
def test_replanning_moves_passengers_between_vehicles(replan, vehicles):
    """Ann and Di are quoted apart, as Bob and Cy keep the other vehicle busy at their times."""
    bookings = "Ann 0>30 09:00", "Bob 0>-30 09:00", "Cy 30>0 09:40", "Di -30>0 10:35"
    quotes = quoted(*bookings, vehicles=2, rate=3, replan=replan, vehicle_cost=5, samples=2)

    plan = confirmed(quotes, "Ann,yes", "Di,yes")

    assert (plan["summary"]["served"], plan["summary"]["vehicles"]) == (2, vehicles)


def test_each_kind_of_reply_has_its_outcome(caplog):
    names = "Ann", "Bob", "Cy", "Di", "Ed", "Flo", "007"
    bookings = (f"{who} 0>10 {9 + n}:00" for n, who in enumerate(names))
    quotes = quoted(*bookings, rate=2, samples=2, reply_by=DUE)

    plan = confirmed(
        quotes,
        f"ann,Yes please,{IN_TIME}",
        f"Ann,yes,{LATE}",
        f"Bob,cancel,{LATE}",
        f"Bob,yes,{IN_TIME}",
        f"Cy,yes,{LATE}",
        "Di,if it rains,",
        "Ed,,",
        "Floo,yes,",
        "7,accept,17:00",
    )

    assert answers(plan) == {
        "Ann": "confirmed",
        "Bob": "turned_down",
        "Cy": "confirmed",
        "Di": "unclear",
        "Ed": "no_reply",
        "Flo": "no_reply",
        "007": "confirmed",
    }
    assert [reply["outcome"] for reply in plan["sale"]["replies"]] == [
        *("counted", "repeated", "counted", "repeated", "late", "unclear", "unknown", "counted")
    ]
    assert "No request has this id. Did you mean 'Flo'?" in caplog.text


def test_with_no_times_the_last_row_counts():
    plan = confirmed(quoted(*REMOTE, rate=2), "Ann,no", "Ann,yes", "Ann,thanks")

    assert answers(plan)["Ann"] == "confirmed"


def test_a_late_reply_takes_nobodys_seat_though_it_pays_more():
    quotes = quoted(*CLASH, rate=2, reply_by=DUE)

    plan = confirmed(quotes, f"Ann,yes,{LATE}", f"Bob,yes,{IN_TIME}")

    assert answers(plan) == {"Ann": "late", "Bob": "confirmed"}
    assert request(plan, "Ann")["reason"].startswith("The reply came late. Sorry")
    assert answers(confirmed(quotes, f"Ann,yes,{LATE}", refuse_late=True))["Ann"] == "late"


def test_a_late_reply_does_not_bind():
    quotes = quoted(*REMOTE, rate=2, reply_by=DUE, binding=True)

    assert answers(confirmed(quotes, f"Far,yes,{LATE}"))["Far"] == "late"


def test_a_misspelt_column_of_times_does_not_pass_unseen(caplog):
    confirmed(quoted(*CLASH, reply_by=DUE), f"Ann,yes,{LATE}", header="id,reply,recieved")

    assert "No reply has a time" in caplog.text


def test_a_reply_after_the_answers_needs_no_time(caplog):
    first = confirmed(quotes := quoted(*CLASH, reply_by=DUE), "Ann,yes", header="id,reply")
    caplog.clear()

    later = confirmed(quotes, "Ann,sorry no", header="id,reply", keep=first)

    assert (answers(first)["Ann"], answers(later)["Ann"]) == ("confirmed", "turned_down")
    assert not caplog.text


def test_a_deadline_needs_a_date_if_replies_have_two():
    with pytest.raises(api.InputError, match="Give the date too"):
        confirmed(
            quoted(*CLASH, reply_by="18:00"), "Ann,yes,2027-01-13 20:00", f"Bob,yes,{IN_TIME}"
        )


def test_a_yes_to_a_lower_price_is_not_taken_for_this_one():
    quotes = quoted(*REMOTE, rate=2)

    plan = confirmed(quotes, "Ann,yes,£18.00", header="id,reply,price")

    assert answers(plan)["Ann"] == "unclear"
    assert "It accepts 18, but the offer was 20" in plan["sale"]["replies"][0]["note"]


def test_a_name_will_do_for_an_id_unless_two_have_it():
    bookings = "b1 0>10 09:00 Ann", "b2 0>10 10:00 Bob", "b3 0>10 11:00 Bob"

    plan = confirmed(quoted(*bookings, columns="name", rate=2), "Ann,yes", "Bob,yes")

    assert answers(plan) == {"b1": "confirmed", "b2": "no_reply", "b3": "no_reply"}
    assert "Did you mean 'b2' or 'b3'?" in plan["sale"]["replies"][1]["note"]


@pytest.mark.parametrize(
    ("replies", "back"),
    [
        (["Ann,yes"], "confirmed"),
        (["Ann,yes", "Ann return,hm"], "confirmed"),
        (["Ann,yes", "Ann return,no"], "turned_down"),
    ],
)
def test_a_reply_stands_for_the_return_unless_that_has_its_own(replies, back):
    quotes = quoted("Ann 0>10 09:00 14:00", columns="return", rate=2, samples=2)

    assert answers(confirmed(quotes, *replies)) == {"Ann": "confirmed", "Ann return": back}


@pytest.mark.parametrize("replan", [True, False])
def test_a_late_return_that_cannot_be_run_does_not_cost_them_the_way_out(replan):
    bookings = "Ann 0>10 09:00 14:00", "Bob 10>0 09:10 -"
    quotes = quoted(*bookings, columns="return", rate=0.6, reply_by=DUE, replan=replan, samples=2)

    plan = confirmed(quotes, "Ann,yes", "Bob,yes", f"Ann return,yes,{LATE}")

    assert answers(plan) == {"Ann": "confirmed", "Ann return": "late", "Bob": "confirmed"}


def test_a_kept_plans_answers_and_times_stand():
    quotes = quoted(*CLASH, "Cy 0>10 12:00", "Far 40>41 15:00", rate=2)
    first = confirmed(quotes, "Bob,yes", "Far,yes")

    second = confirmed(quotes, "Ann,yes", "Cy,yes", keep=first)
    third = confirmed(quotes, "Bob,no", keep=second)

    assert answers(second) == {
        "Ann": "late",
        "Bob": "confirmed",
        "Cy": "confirmed",
        "Far": "declined",
    }
    assert request(second, "Bob")["promised_pickup_s"] == request(first, "Bob")["pickup_s"]
    assert answers(third) == answers(second) | {"Bob": "turned_down"}


def test_later_bookings_join_a_kept_plan_only_at_the_same_prices():
    first = confirmed(quoted(*CLASH, rate=2), "Bob,yes")

    later = confirmed(quoted(*CLASH, "Cy 0>10 12:00", rate=2), "Cy,yes", keep=first)

    assert later["summary"]["revenue"] == 36
    with pytest.raises(api.InputError, match=r"confirmed Bob at other prices.*--rate 2\."):
        confirmed(quoted(*CLASH, rate=2.1), "Bob,yes", keep=first)


def test_with_no_replies_every_offer_lapses(caplog):
    plan = confirmed(quoted(*CLASH, rate=2))

    assert (plan["cars"], plan["summary"]["profit"]) == ([], 0)
    assert "every offer has lapsed" in caplog.text


def test_only_quotes_can_be_confirmed():
    quotes = quoted(*CLASH, rate=2)

    with pytest.raises(api.InputError, match="has no offers"):
        confirmed(quotes["plan"], "Ann,yes")
    with pytest.raises(api.InputError, match="has no prices"):
        confirmed(quotes, "Ann,yes", keep=quotes["plan"])
