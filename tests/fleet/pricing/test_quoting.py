import numpy as np
import pytest

import rideshare_cli as api
from tests.support.quotes import answers, confirmed, prices, quoted, request

HOURLY = [f"P{n} 0>10 {9 + n}:00" for n in range(8)]
CLASH = "Ann 0>10 09:00", "Bob 0>8 09:10"  # the vehicle is back from Ann's at 09:20


@pytest.mark.parametrize(
    ("willingness", "best"),
    [
        ("beta:3,1,10", 6.30),
        ("beta:1,1,10", 5),
        ("beta:1,3,10", 2.5),
        ("2-3", 2),
        ("triangular:0,0,9", 3),
    ],
)
@pytest.mark.parametrize("people", [2, 8], ids=["listed", "sampled"])
def test_the_best_rate_at_no_cost_is_the_analytic_one(willingness, best, people):
    quotes = quoted(*HOURLY[:people], willingness=willingness, fuel_cost=0, samples=4)

    assert quotes["terms"]["rate"] == best
    assert quotes["summary"]["samples"] == (4 if people == 8 else 0)


def test_the_rate_rises_by_half_the_cost_of_a_paid_kilometre():
    """Each 10 km fare takes 20 km of driving, so profit is (r - 1) × 10 × (1 - r / 4)."""
    summary = quoted(*HOURLY[:2])["summary"]

    assert summary["rate"] == 2.5
    assert summary["expected_profit"] == pytest.approx(2 * 15 * 0.375, abs=0.01)
    assert summary["share_served"] == 0.375
    assert (summary["mean_rate"], summary["mean_rate_profit"]) == (2, 10)


def test_two_who_want_one_seat_are_counted_once():
    summary = quoted(*CLASH, rate=2)["summary"]

    # Ann brings 10 if she accepts, and otherwise Bob brings 8 if he does.
    assert summary["expected_profit"] == pytest.approx(0.5 * 10 + 0.25 * 8, abs=0.05)
    assert summary["share_served"] == pytest.approx(0.75 / 2, abs=0.005)


def test_sampling_agrees_with_listing():
    bookings = [f"P{n} {n}>{12 - n} 09:{10 + 7 * n}" for n in range(5)]

    listed, sampled = (quoted(*bookings, seats=2, samples=n)["summary"] for n in (32, 31))

    assert (listed["samples"], sampled["samples"]) == (0, 31)
    assert sampled["expected_profit"] == pytest.approx(listed["expected_profit"], rel=0.08)
    assert sampled["rate"] == pytest.approx(listed["rate"], rel=0.1)


def test_the_expected_profit_is_the_mean_of_what_confirm_makes():
    bookings = "Ann 0>10 09:00", "Bob 2>9 09:02", "Cy 9>1 09:05"
    quotes = quoted(*bookings, seats=2)
    chances, mean = np.array([offer["chance"] for offer in quotes["offers"]]), 0

    for said in np.ndindex(2, 2, 2):
        replies = (f"{who},{yes}" for who, yes in zip(prices(quotes), said, strict=True))
        profit = confirmed(quotes, *replies)["summary"]["profit"]
        mean += profit * np.where(said, chances, 1 - chances).prod()

    assert quotes["summary"]["expected_profit"] == pytest.approx(mean, rel=0.01)


def test_a_price_knows_only_the_distance_and_the_passengers():
    quotes = quoted(
        "Ann 0>10 09:00 1,no",
        "Bob 30>40 14:00 1,yes",
        "Cy 10>0 11:00 2,no",
        "Di 0>0.5 16:00 1,no",
        columns="passengers,wheelchair",
        seats=2,
        rate=1.5,
        min_fare=2,
        samples=2,
    )

    assert prices(quotes) == {"Ann": 15, "Bob": 15, "Cy": 30, "Di": 2}


def test_a_currency_with_no_coins_has_whole_prices():
    quotes = quoted("Ann 0>3.3 09:00", willingness="0-333", fuel_cost=0, currency="JPY")

    assert quotes["terms"]["rate"] in (166, 167)
    assert type(prices(quotes)["Ann"]) is int


def test_those_who_share_the_vehicle_are_a_cluster():
    quotes = quoted("Ann 0>10 09:00", "Bob 2>9 09:02", "Cy 0>5 11:00", seats=2, rate=2)

    assert [offer["cluster"] for offer in quotes["offers"]] == [1, 1, 2]


def test_binding_offers_are_made_only_to_those_who_all_fit():
    assert None not in prices(quoted(*CLASH)).values()

    offers = quoted(*CLASH, binding=True)["offers"]

    assert sorted(offer["price"] is None for offer in offers) == [False, True]
    assert "Only V0 could take it" in next(
        offer["reason"] for offer in offers if offer["price"] is None
    )


def test_a_request_that_no_vehicle_can_serve_gets_the_reason_and_no_price():
    quotes = quoted("Ann 0>10 09:00 1", "Bob 0>10 11:00 5", columns="passengers")

    assert prices(quotes)["Bob"] is None
    assert "5 seats" in quotes["offers"][1]["reason"]


def test_with_no_offer_to_make_it_says_so(caplog):
    quotes = quoted("Ann 0>10 05:00")

    assert quotes["summary"]["expected_profit"] == 0
    assert "there are no offers" in caplog.text
    assert answers(confirmed(quotes, "Ann,yes")) == {"Ann": "no_offer"}


def test_costs_that_nobody_would_cover_are_warned_of(caplog):
    assert quoted("Ann 0>10 09:00", fuel_cost=9)["summary"]["expected_profit"] == 0
    assert "No rate is expected to cover" in caplog.text


@pytest.mark.parametrize("binding", [False, True])
def test_another_time_is_offered_where_that_seats_one_more(binding):
    hard = quoted(*CLASH, binding=binding)
    moved = quoted(*CLASH, binding=binding, mechanism="deviations")

    assert sorted(offer["deviation_s"] for offer in moved["offers"])[0] == 0
    assert moved["summary"]["deviating"] == 1
    assert moved["summary"]["expected_profit"] > hard["summary"]["expected_profit"]
    assert set(answers(confirmed(moved, "Ann,yes", "Bob,yes")).values()) == {"confirmed"}


def test_no_deviation_passes_the_chance_of_refusal():
    """Bob must move by 10 minutes, which a tenth refuse."""
    options = {"mechanism": "deviations", "tolerance": "0-100"}

    assert quoted(*CLASH, max_refusal="9%", **options)["summary"]["deviating"] == 0
    bob = quoted(*CLASH, max_refusal="12%", rate=2, **options)["offers"][1]
    assert 600 <= bob["deviation_s"] <= 720
    assert bob["chance"] == pytest.approx(0.5 * (1 - bob["deviation_s"] / 6000))


def test_a_deviation_that_nobody_refuses_needs_no_chance_of_refusal():
    quotes = quoted(*CLASH, mechanism="deviations", tolerance="12-30", max_refusal="0%")

    assert quotes["summary"]["deviating"] == 1


def test_someone_who_was_moved_gets_their_own_time_back_when_it_is_free():
    quotes = quoted("Ann 0>10 09:05", "Bob 0>3 09:04", mechanism="deviations")
    assert quotes["offers"][1]["offered"]["pickup_earliest_s"] < 9 * 3600

    assert request(confirmed(quotes, "Ann,no", "Bob,yes"), "Bob")["pickup_s"] == 9 * 3600 + 240


def test_nobody_is_offered_an_arrival_after_their_appointment():
    by_time, by_appointment = (
        quoted(booking, columns="appointment", mechanism="deviations")
        for booking in ("Ann 0>10 07:55 -", "Ann 0>10 - 08:05")
    )

    assert by_time["offers"][0]["deviation_s"] == 300
    assert prices(by_appointment) == {"Ann": None}


def test_a_time_limit_stops_the_sampling():
    quoted(*HOURLY, samples=2)

    quotes = api.quote_fleet(
        "bookings.csv",
        "vehicles.csv",
        prices=api.PriceSettings(willingness="0-4", samples=200),
        settings=api.FleetSettings(straight_lines=True, time_limit=0.001),
    )

    assert quotes["summary"]["samples"] == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"willingness": None}, "--willingness 0.5-3"),
        ({"history": ("past.csv",), "willingness": "1-2"}, "Give one"),
        ({"history": ("absent.csv",)}, "absent.csv: No such file"),
        ({"willingness": "2"}, "is not a distribution"),
        ({"tolerance": "5-30"}, "Add --mechanism deviations"),
        ({"mechanism": "auction"}, "Use one of: clusters, deviations"),
        ({"mechanism": "deviations", "tolerance": "normal:9,9", "max_refusal": "100%"}, "over 720"),
        ({"rate": float("nan")}, "--rate cannot be nan"),
        ({"reply_by": "soon"}, "--reply-by 'soon' is not a time"),
    ],
)
def test_bad_options_name_the_fix(options, message):
    with pytest.raises(api.InputError, match=message):
        quoted("Ann 0>10 09:00", **options)
