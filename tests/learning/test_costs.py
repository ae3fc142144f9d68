import pytest

from rideshare_cli import InputError
from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.people.cost_examples import read_examples
from rideshare_cli.learning.costs import CostModel, Setting
from tests.support.traces import PLANTED_RATES, Life, planted_examples, write_examples


def model_of(rows):
    return CostModel(read_examples(File.at(write_examples("costs.csv", rows)))[0])


@pytest.mark.parametrize("seed", range(100, 105))
def test_planted_costs_and_their_structure_are_recovered(seed):
    rates = {
        (r.name, r.time_of_day or r.kind): r.amount
        for r in model_of(planted_examples("", 120, seed)).rates()
    }

    planted = {
        (name, "" if name == "delay_cost" else when): rate
        for (name, when), rate in PLANTED_RATES.items()
    }
    assert rates == pytest.approx(planted, rel=0.2)


def test_a_few_plain_answers_are_taken_at_their_word():
    model = model_of(
        [",08:00,15,,,,1.50\n", ",17:00,15,,,,3\n", ",,,,10,team,2\n", ",,,,10,client,15\n"]
    )

    assert [round(rate.amount) for rate in model.rates()] == [6, 12, pytest.approx(90, abs=1), 12]
    assert 12 < model.amount("missed_cost", Setting(kind="never seen")) < 90
    assert model.known == {"time_cost", "missed_cost"}


def test_time_may_cost_nothing():
    (rate,) = model_of([",,,20,,,0\n", ",,,30,,,0\n"]).rates()

    assert rate.amount < 0.05


def test_with_no_examples_the_table_has_no_costs(learnt):
    (person,) = learnt(Life(weeks=1), costs=write_examples("costs.csv", []))["people"]

    assert [name for name in person if name.endswith("_cost")] == person["rates"] == []


def test_own_examples_move_everyones(learnt):
    rows = [",,30,,,,5\n", ",,,30,,,2\n", "sample a,,30,,,,15\n", "Sample Z,,30,,,,99\n"]

    (person,) = learnt(Life(weeks=1), costs=write_examples("costs.csv", rows))["people"]

    assert (person["time_cost"], person["delay_cost"]) == pytest.approx((30, 4), rel=0.03)
    assert "missed_cost" not in person


def test_every_bad_example_is_named():
    with pytest.raises(
        InputError,
        match=r"(?s)3 problems.*row 2: it has no minutes.*row 3: its cost is empty.*row 4: travel 'lots'",
    ):
        model_of([",,,,,,5\n", ",,10,,,,\n", ",,lots,,,,5\n"])
