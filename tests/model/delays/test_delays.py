from datetime import timedelta

import numpy as np
import pytest

from rideshare_cli.feeds.delays import read_delays
from rideshare_cli.model.delays.delays import Delays
from rideshare_cli.model.delays.records import DelayRecords, Observation
from rideshare_cli.model.delays.running import as_it_runs
from rideshare_cli.model.timetable.network import Network
from tests.support.simulating import realtime
from tests.support.timetables import DAY, network, solo, travellers

TRAINS = """
        York   Leeds  Shipley  Skipton
    A1  08:00  08:20  08:40    09:00
    B1  08:10  08:30  08:50    09:10
    A2  12:00  12:20  12:40    13:00
"""
A1, B1, A2 = (slice(first, first + 4) for first in (0, 4, 8))
STOPS = TRAINS.split()[:4]


def late_s(delays, runs=1000):
    calls = network(TRAINS).calls
    days = (delays.draw(np.random.default_rng(run)) for run in range(runs))
    return np.array([day.arrives_s - calls.arrives_s for day in days])


def bare(*pairs):
    return Delays(network(TRAINS), DelayRecords([Observation(*pair) for pair in pairs]))


def test_each_vehicle_draws_one_value_by_its_weight():
    drawn = late_s(bare((0, 3), (600, 1)))

    assert (drawn[:, A1] == drawn[:, :1]).all()
    assert (drawn[:, 0] > 0).mean() == pytest.approx(0.25, abs=0.04)
    assert abs(np.corrcoef(drawn[:, 0], drawn[:, 4])[0, 1]) < 0.1


def test_no_vehicle_leaves_early():
    day, calls = bare((-120,)).draw(np.random.default_rng(0)), network(TRAINS).calls

    assert (day.departs_s == calls.departs_s).all()
    assert (day.arrives_s == calls.arrives_s - 120).all()


def test_the_chances_of_a_distribution_are_exact():
    delays = bare((0,), (0,), (120,), (300,), (None,))

    assert delays.cancelled == pytest.approx(0.2)
    assert [delays.chance_of_change(1, 5, spare_s) for spare_s in (0, 120, 180, 300)] == [
        11 / 16, 13 / 16, 14 / 16, 1,
    ]  # fmt: skip
    assert delays.spare_s(1, 5, 0.85) == 180
    assert delays.late_s(np.array([1]), 0.75).tolist() == [120]


@pytest.fixture(scope="module")
def observed():
    """Line A is 10 minutes later at the peak. 30% of the variance is the day's; the rest fades."""
    chance, rows, kept = np.random.default_rng(0), [], np.exp(-20 / 40)
    for number in range(400):
        common = chance.normal()
        for trip, mean_s in (("A1", 900), ("B1", 300), ("A2", 300)):
            own = chance.normal()
            for stop in STOPS:
                own = kept * own + np.sqrt(1 - kept**2) * chance.normal()
                delay_s = round(mean_s + 100 * (np.sqrt(0.3) * common + np.sqrt(0.7) * own))
                rows.append(Observation(delay_s, trip=trip, stop=stop, day=DAY - timedelta(number)))
    strays = [Observation(300, trip="Z9"), Observation(300, trip="A1", stop="Hull")]
    return Delays(network(TRAINS), DelayRecords(rows + strays))


def test_observed_delays_go_by_line_and_time_of_day_and_are_carried_along_a_run(observed):
    drawn = late_s(observed)

    assert [np.median(drawn[:, own]) for own in (A1, B1, A2)] == pytest.approx(
        [900, 300, 300], abs=20
    )
    assert observed.fit.by_day == pytest.approx(0.3, abs=0.06)
    assert observed.fit.fade_s == pytest.approx(2400, rel=0.25)
    together = np.corrcoef(drawn.argsort(axis=0).argsort(axis=0).T)[8]
    assert together[[9, 11, 5]] == pytest.approx([0.72, 0.46, 0.3], abs=0.09)
    assert [each.examples for each in observed.mismatches] == [["Z9"], ["A1 at Hull"]]


def test_the_chance_of_a_change_is_that_of_the_drawn_days(observed):
    drawn = late_s(observed, 3000)

    held = (drawn[:, 1] - drawn[:, 5].clip(0) <= 700).mean()
    assert observed.chance_of_change(1, 5, 700) == pytest.approx(held, abs=0.025)


def reported(*files):
    delays = Delays(trains := network(TRAINS), read_delays(files))
    day = delays.as_reported()
    return delays, ((day.arrives_s - trains.calls.arrives_s) // 60).tolist(), day.served.tolist()


def test_a_reported_delay_holds_until_the_next_and_later_files_win():
    later = realtime("A1 Skipton+1", name="later.pb", at="08:45")
    first = realtime("A1 Leeds@08:27", "B1 York+4 Leeds! Skipton?", "A2 cancelled", at="08:15")

    _, late, served = reported(later, first)

    assert (late[A1], late[B1]) == ([0, 7, 7, 1], [4, 4, 4, 0])
    assert (served[B1], served[A2]) == ([True, False, True, True], [False] * 4)


def test_what_does_not_match_is_reported_and_another_day_is_replayed():
    file = realtime("Z9 +5", "X added", "A1 Hull+5 Shipley@08:43", day=DAY - timedelta(7))

    delays, late, _ = reported(file)

    assert late[A1] == [0, 0, 3, 3]
    assert [each.examples for each in delays.mismatches] == [
        ["2030-05-07"],
        ["Z9"],
        ["X"],
        ["A1 at Hull"],
    ]


def test_the_day_as_it_runs_can_be_planned_on():
    trains, delays = network(TRAINS), reported(realtime("A1 cancelled", "B1 +5"))[0]

    running = Network(as_it_runs(trains.day, trains.calls, delays.as_reported()))

    assert solo(running, *travellers(running, "a York>Leeds 08:00-")) == "York 08:15 B1 Leeds 08:35"


def test_long_delays_are_drawn_no_more_often_than_they_were_observed():
    """A vehicle recovers slowly, which once spread each long delay over the rest of its run."""
    calls = range(20)
    stops, times = " ".join(f"S{n}" for n in calls), " ".join(f"08:{2 * n:02}" for n in calls)
    chance, rows = np.random.default_rng(0), []
    for number in range(100):
        score = chance.normal()
        for call in calls:
            score = 0.9 * score + np.sqrt(1 - 0.9**2) * chance.normal()
            day = DAY - timedelta(number)
            rows.append(Observation(round(120 * np.exp(score)), 1, "A1", "", f"S{call}", day))
    line = network(f"{stops}\nA1 {times}")
    delays = Delays(line, DelayRecords(rows))

    drawn = [delays.draw(chance).arrives_s - line.calls.arrives_s for _ in range(1500)]

    seen = np.mean([row.delay_s > 600 for row in rows])
    assert (np.array(drawn) > 600).mean() == pytest.approx(seen, abs=0.015)
