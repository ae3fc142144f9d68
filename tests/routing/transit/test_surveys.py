"""Surveying changes how fast journeys are found, and never which."""

import pickle
import random

import numpy as np
import pytest

from rideshare_cli.checking.rounds import events_of
from rideshare_cli.checking.spans import span_of
from rideshare_cli.model.people.trips import Delay, Traveller
from rideshare_cli.routing.transit import surveys
from rideshare_cli.routing.transit.queries import Limits, Query
from rideshare_cli.routing.transit.searches import Searches
from rideshare_cli.routing.transit.solo_journeys import solo_journeys
from rideshare_cli.sharing.improved.options import Choices
from tests.support.surveying import as_if_large, town


def searches_of(buses):
    return Searches(buses, buses.calls.hop_s.astype(float))


def crowd(seed, count):
    chance, people = random.Random(seed), []
    for number in range(count):
        ready_s = 60 * chance.randint(470, 570)
        times_s = chance.choice(
            [(ready_s, ready_s + 3000), (ready_s, None), (None, ready_s + 2400)]
        )
        people.append(
            Traveller(f"p{number}", *chance.sample(range(25), 2), *times_s)._replace(
                max_delay=chance.choice([Delay(0), Delay(25), Delay(seconds=900)]),
                change_penalty_s=chance.choice([0, 300, 86_400]),
                max_changes=chance.choice([None, None, 0, 1]),
            )
        )
    return people


def solos_and_options(buses, people):
    searches, options = searches_of(buses), {}

    def visit(traveller, solo):
        if solo.hops:
            options[traveller] = [each.tolist() for each in Choices(searches).take(traveller, solo)]

    return solo_journeys(searches, people, visit), options


@pytest.mark.parametrize("seed", range(6))
def test_a_crowd_gets_the_journeys_and_options_that_whole_searches_give(seed, monkeypatch):
    buses, people = town(seed, change_s=120 * (seed % 2)), crowd(seed, 150)
    expected = solos_and_options(buses, people)
    as_if_large(monkeypatch)

    assert solos_and_options(buses, people) == expected
    assert len(expected[1]) > 50


def test_a_querys_hops_are_few_and_the_same_in_any_company_and_after_being_sent(monkeypatch):
    as_if_large(monkeypatch)
    buses, limits = town(0, change_s=120), Limits(1200, 1, 300)
    queries = [Query(n, 24 - n, 28_800 + 300 * n, 32_400 + 300 * n) for n in range(10)]
    together = searches_of(buses)

    assert sorted(together.prepare(queries, [limits] * 10)) == list(range(10))

    alone = [searches_of(buses).ranks_within(query, limits) for query in queries]
    sent = pickle.loads(pickle.dumps(together))
    monkeypatch.setattr(surveys.Survey, "__init__", lambda *_: pytest.fail("surveyed again"))
    assert all(map(np.array_equal, alone, (sent.ranks_within(each, limits) for each in queries)))
    assert 0 < sum(map(len, alone)) < np.diff(surveys.spans_of(together.scan, queries)).sum() / 2


def test_a_survey_keeps_to_its_memory_and_to_windows_that_overlap(monkeypatch):
    scan = searches_of(town(0, change_s=120)).scan
    early, late = Query(0, 1, 0, 30_000), Query(0, 1, 33_000, 40_000)

    assert list(surveys.in_surveys(scan, [late, early, late])) == [[1], [0, 2]]
    monkeypatch.setattr(surveys, "_MOST_LABELS", 2 * len(scan.hop))
    assert list(surveys.in_surveys(scan, [Query(0, 1, 0, 86_400)] * 3)) == [[0, 1], [2]]


@pytest.mark.parametrize("seed", range(6))
def test_the_checker_and_the_planner_find_the_same_hops_on_short_journeys(seed, monkeypatch):
    as_if_large(monkeypatch)
    buses = town(seed, change_s=120 * (seed % 2))
    searches, sides = searches_of(buses), (events_of(buses), events_of(buses, mirrored=True))

    for person in crowd(seed, 20):
        query = Query.of(person)
        ranks = searches.ranks_within(query, Limits(duration_s=1500))
        span = span_of(buses, sides, person, (query.from_s, query.until_s), 1500)

        assert set(sides[0].hop[span.places]) == set(searches.scan.hop[ranks])
