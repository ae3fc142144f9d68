from datetime import date

import pytest
from google.protobuf import json_format
from google.transit import gtfs_realtime_pb2

from rideshare_cli import InputError
from rideshare_cli.feeds import delays
from rideshare_cli.feeds.delays import observed, read_delays
from rideshare_cli.model.delays.records import Observation
from tests.support.simulating import realtime
from tests.support.timetables import write


def read(content, name="delays.csv"):
    return read_delays([write(name, content)])


@pytest.mark.parametrize(
    "content",
    [
        "delay_minutes\n0\n2.5\n-1\ncancelled",
        "Delay (minutes)\r\nOn time\r\n2,5\r\n\r\n-1 min\r\nCanceled\r\n".encode("utf-16"),
        "delay_seconds;cancelled\n0;no\n150;\n-60;no\n;yes",
        "Delay (s)\n0\n0:02:30\n-60\ncancelled",
    ],
)
def test_a_distribution_is_read_however_it_is_written(content):
    records = read(content)

    assert [each.delay_s for each in records.observations] == [0, 150, -60, None]
    assert records.is_distribution


def test_observed_arrivals_are_mended_or_set_aside_and_counted():
    rows = ("T1,Leeds,2030-05-01,23:58,-1435", "T1,York,2030-05-01,09:00,-45", "T1,York,,,NA")
    records = read("\n".join(["trip_id,stop_id,date,arrival_time,delay_minutes", *rows]))

    assert records.observations == [
        Observation(300, 1, "T1", "", "Leeds", date(2030, 5, 1), 86_280)
    ]
    assert [(each.what.split(":")[0], each.examples) for each in records.set_aside] == [
        ("put right", ["row 2"]),
        ("not used", ["row 3"]),
        ("not used", ["row 4"]),
    ]


def test_a_total_is_no_delay_and_a_data_frames_ids_are_mended():
    assert read("trip_id,delay_minutes\n101.0,2\nTotal,2").observations == [
        Observation(120, 1, "101")
    ]


def test_a_delay_is_worked_out_from_two_times_even_over_midnight():
    assert read("line,scheduled,actual\nRed,23:58,00:03").observations[0].delay_s == 300


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("delay\n5", "'delay' has no unit"),
        ("minutes\n5", "no row names the columns delay_minutes"),
        ("delay_minutes\n", "it has no delays"),
        ("delay_minutes\n1\nsoon\n9000", "row 3: the delay_minutes 'soon' is not a number; row 4"),
        ("delay_minutes,weight\n1,2\n2,", "row 3: it has no weight"),
        ("delay_minutes,date\n1,01/02/2030", "row 2: the date '01/02/2030'"),
    ],
)
def test_a_bad_table_is_explained(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_realtime_is_told_by_its_content_in_either_form_and_in_a_folder():
    buffer = realtime("T1 Leeds+5 Shipley!", "T2 cancelled", name="day/trip-updates")
    feed = gtfs_realtime_pb2.FeedMessage.FromString(buffer.read_bytes())
    write("day/as.json", json_format.MessageToJson(feed))

    one, other = read_delays(["day"]).snapshots

    assert one == other
    assert [(s.stop, s.arrival.delay_s, s.is_skipped) for s in one.updates[0].stops] == [
        ("Leeds", 300, False),
        ("Shipley", None, True),
    ]
    assert one.updates[1].is_cancelled


def test_realtime_that_is_cut_short_or_has_no_trip_updates_is_refused():
    whole = realtime("T1 Leeds+5").read_bytes()
    feed = gtfs_realtime_pb2.FeedMessage.FromString(whole)
    feed.entity[0].ClearField("trip_update")

    with pytest.raises(InputError, match="cut short"):
        read(whole[:-3], "a.pb")
    with pytest.raises(InputError, match="Give the feed of trip updates"):
        read(feed.SerializeToString(), "a.pb")


@pytest.mark.parametrize(("module", "limit"), [(delays, "MOST_BYTES"), (observed, "MOST_ROWS")])
def test_the_limits_hold(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)

    with pytest.raises(InputError, match="Give fewer days"):
        read("delay_minutes\n1\n2\n3")
