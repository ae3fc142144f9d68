import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from rideshare_cli import InputError
from rideshare_cli.fleet.pricing.fitting import fit
from rideshare_cli.model.offers import PastOffer
from tests.support.quotes import confirmed, quoted

RATES = np.linspace(0.8, 3.2, 13)


def past(law, count=2000, tolerance=None):
    random = np.random.default_rng(1)
    rates, minutes = random.uniform(0.5, 3.5, count), np.zeros(count)
    accepted = law.rvs(count, random_state=random) >= rates
    if tolerance:
        minutes = random.choice([0, 5, 10, 15, 20], count)
        accepted &= tolerance.rvs(count, random_state=random) >= minutes
    return list(map(PastOffer, rates, minutes, accepted))


@pytest.mark.parametrize(
    "law",
    [
        stats.beta(3, 1, scale=3),
        stats.uniform(0, 4),
        stats.lognorm(0.4, scale=1.8),
        stats.norm(2, 0.5),
    ],
)
def test_the_fit_finds_the_share_who_accept(law):
    found = fit(past(law))

    assert found.willingness.accepting(RATES) == pytest.approx(law.sf(RATES), abs=0.04)
    assert sum(band.offers for band in found.bands) == 2000


def test_refusals_of_other_times_are_not_blamed_on_the_price():
    law, tolerance = stats.uniform(0, 4), stats.uniform(0, 25)

    found = fit(past(law, 30_000, tolerance))

    assert found.willingness.accepting(RATES) == pytest.approx(law.sf(RATES), abs=0.03)
    assert found.tolerance.accepting([5, 15]) == pytest.approx([0.8, 0.4], abs=0.03)


@pytest.mark.parametrize(
    ("history", "message"),
    [
        ([], "needs 20 offers, and the history has 0"),
        ([(rate, 0, True) for rate in range(30)], "Every past offer was accepted"),
        ([(2 + n / 1000, 0, n < 9) for n in range(30)], "was at about 2 a km"),
        ([(rate, 0, rate > 9) for rate in range(30)], "dearer offers were accepted no less"),
    ],
)
def test_a_history_that_shows_nothing_is_refused(history, message):
    with pytest.raises(InputError, match=message):
        fit([PastOffer(*offer) for offer in history])


def test_the_rate_stays_among_those_that_were_tried(caplog):
    rows = ["1,yes"] * 19 + ["1,no"] + ["1.5,yes"] * 17 + ["1.5,no"] * 3
    Path("past.csv").write_text("\n".join(["rate,reply", *rows]))

    quotes = quoted("Ann 0>10 09:00", history=("past.csv",))

    assert quotes["terms"]["rate"] == 1.5
    assert [band["accepted"] for band in quotes["fit"]["bands"]] == [0.95, 0.85]
    assert "A better one may lie beyond" in caplog.text


def test_confirmed_plans_are_a_history():
    bookings = [f"P{n} 0>10 09:00" for n in range(10)]
    for rate, willing in ((1.2, 8), (3, 2)):
        replies = (f"P{n},yes" for n in range(willing))
        plan = confirmed(quoted(*bookings, rate=rate, samples=2), *replies)
        Path(f"{rate}.json").write_text(json.dumps(plan))

    bands = quoted("Ann 0>10 09:00", history=("1.2.json", "3.json"))["fit"]["bands"]

    assert [(band["rate"], band["accepted"]) for band in bands] == [(1.2, 0.8), (3, 0.2)]
