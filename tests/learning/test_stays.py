import pytest

from rideshare_cli.learning.stays import find_movements
from tests.support.traces import DEVICES, HOME, M_PER_DEGREE, Life, Lived, as_fixes, matched


def trips(*legs):
    """Each leg is minutes and metres north, from and to, with a fix a minute. Trips are in minutes."""
    rows = [
        (60 * minute, HOME[0] + (south + (north - south) * (minute - start) / max(end - start, 1)) / M_PER_DEGREE, HOME[1])
        for start, end, south, north in legs
        for minute in range(start, end + 1)
    ]  # fmt: skip
    found = find_movements(as_fixes(rows), 150, 900).trips
    return [(round(trip.starts_s / 60), round(trip.ends_s / 60)) for trip in found if trip.is_seen]


@pytest.mark.parametrize("device", DEVICES)
def test_planted_trips_are_found_on_any_device(device):
    lived = Lived(Life(weeks=2), seed=11)

    found = find_movements(as_fixes(lived.fixes(DEVICES[device])), 150, 900).trips

    assert matched([trip[:2] for trip in lived.trips], [trip[:2] for trip in found]) == len(
        lived.trips
    )
    assert len(found) == len(lived.trips)


@pytest.mark.parametrize(
    ("legs", "expected"),
    [
        pytest.param([(0, 600, 0, 0)], [], id="a day at home"),
        pytest.param([(0, 0, 0, 0)], [], id="one fix"),
        pytest.param([(0, 30, 0, 0), (31, 31, 4000, 4000), (32, 60, 0, 0)], [], id="a jump"),
        pytest.param([(0, 30, 0, 0), (31, 90, 9000, 9000), (91, 120, 0, 0)], [], id="an hour at a far mast"),
        pytest.param([(0, 60, 0, 0), (60, 64, 0, 250), (64, 120, 250, 250)], [], id="across the site"),
        pytest.param([(0, 20, 0, 9000), (20, 28, 9000, 9000), (28, 40, 9000, 15000)], [(0, 40)], id="a wait on the way"),
        pytest.param([(0, 20, 0, 9000), (500, 520, 9000, 0)], [(0, 20), (500, 520)], id="no signal indoors"),
        pytest.param([(0, 5, 0, 400), (35, 40, 12000, 12400)], [(0, 40)], id="underground"),
        pytest.param([(0, 30, 0, 0), (30, 45, 0, 1200), (45, 60, 1200, 0), (60, 90, 0, 0)], [(30, 60)], id="a walk round"),
        pytest.param([(0, 60, 0, 0), (600, 660, 9000, 9000)], [], id="a trip while the phone was off"),
    ],
)  # fmt: skip
def test_what_counts_as_a_trip(legs, expected):
    assert trips(*legs) == [pytest.approx(trip, abs=2) for trip in expected]


def test_a_logger_that_wakes_late_does_not_start_the_trip_the_night_before():
    there, back = trips((0, 20, 9000, 0), (802, 820, 900, 9000))

    assert (there, back) == ((0, 20), pytest.approx((800, 820), abs=1))
