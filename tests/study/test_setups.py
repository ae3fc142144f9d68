from itertools import combinations, product

import pytest

from rideshare_cli.model.event_log import Setup
from rideshare_cli.study.setups import is_more_real, least_real_first, mean_level

EVERY = [Setup(*levels) for levels in product(range(4), repeat=3)]
BELOW = {a: {b for b in EVERY if is_more_real(a, b)} for a in EVERY}


def test_the_ordering_is_transitive_and_has_no_cycles():
    for setup, below in BELOW.items():
        assert setup not in below
        assert all(BELOW[each] <= below for each in below)


def test_it_is_just_what_adding_people_and_making_them_more_real_can_reach():
    steps = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, -1, 0), (0, 1, -1), (1, 0, -1)]
    for start in EVERY:
        reached, last = set(), {start}
        while last:
            last = {Setup(*map(sum, zip(a, b, strict=True))) for a in last for b in steps}
            last = (last & BELOW.keys()) - reached
            reached |= last
        assert reached == {each for each in EVERY if start in BELOW[each]}


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_one_live_person_does_not_outweigh_nine_who_are_less_real(names):
    setups = {"a": Setup(1, 0, 9), "b": Setup(0, 10, 0)}

    assert [float(mean_level(each)) for each in setups.values()] == [1.8, 1.0]
    assert not is_more_real(setups["a"], setups["b"])
    assert least_real_first({name: setups[name] for name in names}) == ["a", "b"]


def test_a_list_never_goes_against_the_ordering_or_at_one_size_against_the_mean_level():
    named = {str(each): each for each in reversed(EVERY)}
    order = [named[name] for name in least_real_first(named)]
    of_four = least_real_first({name: each for name, each in named.items() if sum(each) == 4})

    assert not any(later in BELOW[sooner] for sooner, later in combinations(order, 2))
    levels = [mean_level(named[name]) for name in of_four]
    assert levels == sorted(levels, reverse=True)
