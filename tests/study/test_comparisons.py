"""What-ifs against the baseline, in figures and in words, on made-up runs."""

from itertools import product

import pytest

from rideshare_cli.model.scenario import Cell
from rideshare_cli.output.study.conclusions import conclusions
from rideshare_cli.study.comparisons import comparisons
from rideshare_cli.study.results import cell_means, summary_rows

BASELINE = Cell("random", "all", "base", "a", "improved", 1.0, 4)
CURRENCIES = {"a": "GBP", "b": "GBP", "minutes": "min"}
USUAL = {
    "travellers": 100, "planned": 100, "sharing": 40, "cost_improvement": 0.1,
    "prolongation": 0.02, "mean_duration_s": 1800, "revenue": 500,
}  # fmt: skip


def runs(count=3, **measures):
    own = (USUAL | {name: values[n] for name, values in measures.items()} for n in range(count))
    return [{"measures": {"saving": each["sharing"]} | each} for each in own]


def compare(results):
    compared = list(comparisons(results, BASELINE, CURRENCIES))
    cells = cell_means(list(summary_rows(results)))
    return compared, conclusions(cells, compared, len(results[BASELINE]))


def what_if(own, baseline=None, **changes):
    (compared,), (_, said) = compare(
        {BASELINE: baseline or runs(), BASELINE._replace(**changes): own}
    )
    return compared["measures"], said


def test_a_steady_change_is_clear_though_the_means_own_intervals_overlap():
    measures, said = what_if(runs(sharing=[21, 42, 63]), runs(sharing=[17, 37, 57]), fares="b")

    assert measures["sharing"] == {
        "baseline": 37, "mean": 42, "difference": 5, "clear": True,
        "ci_low": pytest.approx(5 - 4.3027 / 3**0.5, abs=1e-3),
        "ci_high": pytest.approx(5 + 4.3027 / 3**0.5, abs=1e-3),
    }  # fmt: skip
    assert said == 'With the fares "b", the number who share rises from 37 to 42.'


@pytest.mark.parametrize(
    ("measures", "effects"),
    [
        ({}, "the figures are the same as the baseline's."),
        ({"revenue": [499.9] * 3, "mean_duration_s": [1801] * 3}, "the figures are the same as the baseline's."),
        (
            {"cost_improvement": [0.05, 0.2, 0.3]},
            "no change is clear. The change in the saving from sharing (10.0% to 18.3%) could be chance.",
        ),
        (
            {"revenue": [449, 450, 451], "sharing": [30, 50, 70], "mean_duration_s": [1700, 1800, 2200]},
            "fare income falls by 10.0%. The changes in the number who share (40 to 50) and the mean journey (30.0 min to 31.7 min) could be chance.",
        ),
        ({"revenue": [400, 500, 630]}, "no change is clear. The change in fare income (+2.0%) could be chance."),
        (
            {"planned": [79, 80, 81], "mean_duration_s": [1500] * 3},
            "the number with a journey falls from 100 to 80 and the mean journey falls from 30.0 min "
            "to 25.0 min. Those with no journey are left out of the other figures.",
        ),
    ],
)  # fmt: skip
def test_the_words_claim_no_more_than_the_runs_show(measures, effects):
    assert what_if(runs(**measures), network="n")[1] == f'With the network "n", {effects}'


def test_a_run_with_no_journeys_does_not_shorten_the_mean_journey():
    measures, _ = what_if(runs(planned=[0, 1, 1], mean_duration_s=[0, 1800, 1800]), network="n")

    assert measures["mean_duration_s"]["difference"] == 0


def test_income_in_another_currency_is_not_compared():
    measures, said = what_if(runs(revenue=[9000] * 3), fares="minutes")

    assert "revenue" not in measures
    assert "income" not in said


def test_free_fares_in_the_baseline_give_an_amount_and_not_a_share():
    assert what_if(runs(), runs(revenue=[0] * 3), fares="b")[1].endswith("rises by 500.00.")


def test_other_trips_are_compared_only_by_saving_and_delay():
    half = runs(planned=[50] * 3, revenue=[250] * 3, prolongation=[0.03] * 3)

    assert what_if(half, proportion=0.5)[1] == (
        "With 50% of the demand (so other trips), the delay from sharing rises from 2.0% to 3.0%."
    )


def test_a_large_grid_names_its_baseline_and_tells_one_change_at_a_time():
    cells = product(["all", "rail,coach"], ["improved", "published"], [4, 1])
    grid = {BASELINE._replace(modes=a, method=b, group_size=c): runs() for a, b, c in cells}

    compared, (opening, *said) = compare(grid)

    assert len(compared) == 7
    assert opening == (
        "The baseline is the first value of each list: all modes, the improved method and groups of "
        "up to 4. There, 40 of 100 share, so that fares are 10.0% lower and journeys 2.0% longer "
        "than if all travelled alone. The page also has the 4 mixes of changes."
    )
    assert [each.partition(",")[0] for each in said] == [
        "With nobody grouped",
        "With the published method",
        "With only rail and coach (so other trips)",
    ]


def test_one_cell_is_compared_with_travelling_alone():
    assert compare({BASELINE: runs(1)}) == (
        [],
        [
            "The grid has no what-if, so the only comparison is with travelling alone. "
            "In it, 40 of 100 share, so that fares are 10.0% lower and journeys 2.0% longer than if "
            "all travelled alone."
        ],
    )


def test_those_who_save_are_told_apart_from_those_who_only_ride_together():
    results = {BASELINE: runs(saving=[0] * 3), BASELINE._replace(fares="b"): runs(saving=[9] * 3)}

    _, (baseline, said) = compare(results)

    assert baseline.endswith("Of those who share, the number who save money is 0.")
    assert said.endswith("the number who save money rises from 0 to 9.")
