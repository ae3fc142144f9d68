import json

import pytest

from rideshare_cli import InputError, RotaSettings, plan_rota, render
from tests.support.cars import match
from tests.support.rotas import FOUR, crews, day, drivers, ledger, rota

A, B, C, D = FOUR
OTHERS = ("x either 0,30>20,30 07:30-08:30", "y either 0,30>20,30 07:30-08:30")


def changed(old, new):
    return [
        a["date"] for a, b in zip(old["days"], new["days"], strict=True) if a["cars"] != b["cars"]
    ]


@pytest.mark.parametrize("number", [8, 9, 10, 11])
def test_a_days_absence_changes_only_that_day_and_that_pool(number):
    plan = rota(*FOUR, *OTHERS)
    mended = rota(A + f" away={day(number)}", B, C, D, *OTHERS, keep=plan)

    assert changed(plan, mended) == [day(number)]
    assert crews(mended, number)[0] == ["bcd", "xy"]
    assert {"a"} <= {each["id"] for each in mended["mended"]["changes"]} <= set("abcd")


def test_a_newcomer_joins_a_pool_and_takes_turns_from_today():
    plan = rota(A, B, C, *OTHERS)
    mended = rota(*FOUR, *OTHERS, keep=plan, today=day(8))
    was, now = (drivers(each).split()[5:] for each in (plan, mended))

    assert mended["days"][:5] == plan["days"][:5]
    assert crews(mended, 8)[0] == ["abcd", "xy"]
    # Their share is 15 / 4 days, and they may be a turn and a half behind.
    assert ledger(mended, "days_driving")["d"] == 3
    assert sum(map(str.__ne__, was, now)) == 3


def test_pools_are_not_drawn_again_for_a_better_plan():
    pair = ("a either 0,0>20,0 07:30-08:30 seats=1", "b either 0,2>20,0 07:30-08:30 seats=1")
    newcomer = "c either 0,0>20,0 07:30-08:30 seats=1"

    assert crews(rota(*pair, newcomer), 1)[0] == ["ac"]
    assert crews(rota(*pair, newcomer, keep=rota(*pair)), 1)[0] == ["ab"]


def test_a_pool_is_broken_up_for_a_newcomer_with_no_car():
    pair = (A + " seats=1", B + " seats=1")
    mended = rota(*pair, C + " car=no", last=2, keep=rota(*pair, last=2))

    assert mended["summary"]["stranded"] == 0


def test_days_gone_by_stay_even_where_the_table_now_differs():
    plan = rota(A, B, C)
    mended = rota(A + f" away={day(2)} earliest=07:45", B, keep=plan, today=day(15))

    assert mended["days"][:10] == plan["days"][:10]
    assert crews(mended, 15)[0] == ["ab"]
    assert ledger(mended, "days_driving")["c"] + ledger(mended, "days_riding")["c"] == 10


def test_days_before_from_stay_too_and_a_later_end_goes_on():
    plan = rota(A, B, last=5)
    longer = rota(A, B + f" away={day(1)}", first=3, last=12, keep=plan)

    assert longer["days"][:5] == plan["days"]
    assert (longer["first"], ledger(longer, "days_driving")) == (day(1), {"a": 5, "b": 5})


def test_a_rota_that_is_over_does_not_change(caplog):
    plan = rota(A, B, last=5)

    assert rota(A, last=5, keep=plan, today=day(40))["days"] == plan["days"]
    assert "has gone by, so nothing changes" in caplog.text


def test_a_day_that_is_now_closed_is_told_as_a_change():
    mended = rota(A, B, last=5, keep=rota(A, B, last=5), closed=day(5))

    assert [(c["date"], c["now"]) for c in mended["mended"]["changes"]] == [
        (day(5), "is not in")
    ] * 2


def test_a_kept_rota_brings_its_dates_and_options():
    plan = json.loads(render(rota(A, B, rate=0.4, holidays="GB-ENG", max_walk=0), "json"))
    mended = plan_rota("people.csv", keep=plan, settings=RotaSettings(today=day(1)))

    assert (mended["days"], mended["mended"]["changes"]) == (plan["days"], [])
    with pytest.raises(InputError, match=r"has --rate 0\.4, not 0\.5"):
        rota(A, B, keep=plan, rate=0.5)


def test_turns_and_balances_are_carried_into_the_next_period():
    week = rota(*FOUR, last=5)
    for number in (8, 15, 22):
        week = rota(*FOUR, first=number, last=number + 4, carry=week)
    month = rota(*FOUR)

    assert drivers(week).split() == drivers(month).split()[15:]
    assert ledger(week, "balance") == ledger(month, "balance")
    assert set(ledger(week, "turns_ahead").values()) == {0}


def test_one_who_leaves_is_in_the_ledger_until_they_have_paid():
    before = rota(A, B, C + " car=no", last=5)
    unpaid, paid = (rota(A, B, first=8, last=12, carry=before, settled=s) for s in (False, True))

    assert ledger(unpaid, "balance")["c"] == ledger(before, "balance")["c"] < 0
    assert ledger(paid, "carried_balance") == {"a": 0, "b": 0}
    assert sorted(ledger(paid, "carried_turns").values()) == [-0.5, 0.5]
    assert "The turns ahead and balances include those of the rota before" in render(unpaid)
    assert "The turns ahead include those" in render(paid)
    assert "include those" not in render(before)


def test_a_mended_rota_still_has_what_was_carried_into_it():
    plan = rota(A, B, first=8, last=12, carry=(before := rota(A, B, last=5)))
    mended = rota(A, B + f" away={day(9)}", first=8, last=12, keep=plan)

    assert ledger(mended, "carried_balance") == ledger(before, "balance")


def test_the_wrong_saved_file_is_explained():
    plan = rota(A, B, last=5)
    with pytest.raises(InputError, match="runs until 2027-03-05, which is not before 2027-03-01"):
        rota(A, B, carry=plan)
    with pytest.raises(InputError, match="--keep needs a rota"):
        rota(A, B, keep=match(A, B))
    plan["ledger"][0]["balance"] += 1
    with pytest.raises(InputError, match="balances do not add up to zero"):
        rota(A, B, first=8, carry=plan)
