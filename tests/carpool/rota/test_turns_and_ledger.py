from collections import Counter
from fractions import Fraction
from itertools import product
from math import inf

from hypothesis import given, settings
from hypothesis import strategies as st

from rideshare_cli.carpool.rota.ledger import settlement
from rideshare_cli.carpool.rota.turns import fair_drivers, kept_drivers


def attendance(people, days):
    present = st.lists(st.sampled_from("abcdefg"[:people]), min_size=1, unique=True)
    return st.lists(present, min_size=1, max_size=days)


def furthest(cars, drivers):
    """From their share, by anyone after any day."""
    ahead, most = Counter(), 0
    for takers, driver in zip(cars, drivers, strict=True):
        ahead[driver] += 1
        ahead.subtract(dict.fromkeys(takers, Fraction(1, len(takers))))
        most = max(most, *map(abs, ahead.values()))
    return most


@given(st.integers(2, 7).flatmap(lambda people: attendance(people, 60)))
def test_whoever_comes_nobody_is_further_from_fair_than_half_the_number_of_the_others(cars):
    drivers, people = fair_drivers(cars, {}), len({who for takers in cars for who in takers})

    assert all(driver in takers for driver, takers in zip(drivers, cars, strict=True))
    assert furthest(cars, drivers) <= Fraction(people - 1, 2)


def test_taking_it_in_order_would_break_that_bound():
    cars = [["a", "b"], ["a", "c"]] * 8

    assert furthest(cars, [takers[n % 2] for n, takers in enumerate(cars)]) == 4
    assert furthest(cars, fair_drivers(cars, {})) == Fraction(1, 2)


def test_of_equals_the_one_who_drove_longest_ago_is_next():
    assert fair_drivers([["a", "b", "c"]] * 3, {}, recent=["b", "c", "a"]) == ["b", "c", "a"]


@settings(max_examples=30)
@given(attendance(3, 7), st.lists(st.sampled_from("ab"), min_size=7, max_size=7))
def test_mending_keeps_as_many_drivers_as_fairness_allows(cars, wanted):
    def kept(drivers):
        return sum(map(str.__eq__, drivers, wanted))

    drivers = kept_drivers(cars, {}, (), [[who] for who in wanted[: len(cars)]], {}, inf)

    assert furthest(cars, drivers) <= 1
    assert kept(drivers) == max(kept(each) for each in product(*cars) if furthest(cars, each) <= 1)


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=14))
def test_payments_settle_every_balance_and_are_fewer_than_the_people(amounts):
    balances = {f"p{n}": amount for n, amount in enumerate([*amounts, -sum(amounts)])}
    payments, left = settlement(balances, []), Counter(balances)
    for payer, payee, amount in payments:
        left.update({payer: amount, payee: -amount})
        assert balances[payer] < 0 < min(amount, balances[payee])

    assert not any(left.values())
    assert len(payments) <= max(sum(map(bool, balances.values())) - 1, 0)


def test_those_who_can_settle_among_themselves_do():
    balances = {"a": -10, "b": 7, "c": 3, "d": -9, "e": 8, "f": 1}

    assert sorted(settlement(balances, [("a", who) for who in balances])) == [
        ("a", "b", 7), ("a", "c", 3), ("d", "e", 8), ("d", "f", 1),
    ]  # fmt: skip


def test_money_stays_within_a_pool():
    balances = {"a": -5, "x": -5, "y": 5, "b": 5}

    assert settlement(balances, [("a", "b"), ("x", "y")]) == [("a", "b", 5), ("x", "y", 5)]
