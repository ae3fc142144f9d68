"""Each promise about prices is broken in turn, and `verify` must name it."""

import pytest

from rideshare_cli import verify_plan
from tests.support.quotes import confirmed, quoted

BOOKINGS = "Ann 0>10 09:00", "Bob 0>8 09:10", "Far 40>41 12:00"


def names_after(document, path, value):
    *inner, last = (int(key) if key.isdigit() else key for key in path.split("."))
    own = document
    for key in inner:
        own = own[key]
    own[last] = value
    return {breach.get("name") for breach in verify_plan(document)["breaches"]}


@pytest.mark.parametrize(
    ("path", "value", "name"),
    [
        ("offers.0.price", 20.01, "One tariff"),
        ("offers.0.price", 19.99, "One tariff"),
        ("offers.0.km", 10.1, "One tariff"),
        ("offers.0.price", None, "No offer"),
        ("offers.0.id", "Al", "Wrong figure"),
        ("offers.1.deviation_s", 60, "Offered times"),
        ("offers.0.offered.pickup_latest_s", None, "Offered times"),
        ("settings.max_refusal", 0.01, "Chance of refusal"),
        ("terms.binding", True, "Binding offer"),
        ("summary.expected_profit", 99, "Wrong figure"),
    ],
)
def test_quotes(path, value, name):
    quotes = quoted(*BOOKINGS, rate=2, mechanism="deviations", samples=2)

    assert name in names_after(quotes, path, value)


@pytest.mark.parametrize(
    ("path", "value", "name"),
    [
        ("requests.0.price", 20.01, "Quoted price"),
        ("requests.2.price", 2, "Quoted price"),
        ("sale.terms.rate", 1.9, "One tariff"),
        ("sale.replies.0.meaning", "no", "Consent"),
        ("sale.replies.0.id", "Al", "Consent"),
        ("sale.terms.binding", True, "Binding offer"),
        ("requests.1.answer", "no_reply", "True answer"),
        ("requests.0.answer", "declined", "True answer"),
        ("requests.0.pickup_s", 9 * 3600 + 60, "Offered times"),
        ("summary.cost", 9.9, "Wrong figure"),
        ("summary.profit", 10.1, "Wrong figure"),
    ],
)
def test_a_confirmed_plan(path, value, name):
    plan = confirmed(quoted(*BOOKINGS, rate=2, samples=2), "Ann,yes", "Bob,no", "Far,yes")

    assert name in names_after(plan, path, value)


def test_a_price_needs_an_offer():
    plan = quoted(*BOOKINGS, rate=2, samples=2)["plan"]

    assert names_after(plan, "requests.0.price", 5) == {"Quoted price"}
