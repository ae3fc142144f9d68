import zipfile
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from rideshare_cli import InputError
from rideshare_cli.feeds.traces import limits
from rideshare_cli.feeds.traces.traces import read_traces
from rideshare_cli.learning.clocks import on_own_clock
from tests.support.traces import write_gpx

NOON_S = int(datetime(2027, 6, 21, 12, tzinfo=UTC).timestamp())
FIX = (NOON_S, 53.5, -1.25)


def read(text, encoding="utf-8"):
    Path("a.csv").write_bytes(text.encode(encoding))
    return read_traces([Path("a.csv")], None)


def rows(fixes):
    return (
        on_own_clock("", fixes, ZoneInfo("Europe/London")).fixes[["time_s", "lat", "lon"]].tolist()
    )


@pytest.mark.parametrize(
    "time",
    [
        "2027-06-21T12:00:00Z", "2027-06-21T12:00:00.250Z", "2027-06-21 12:00:00+00:00", "2027-06-21T07:00:00-0500",
        "2027-06-21T17:45:00+05:45", "2027-06-21 14:00:00+02", "2027-06-21 12:00:00 UTC", "2027-06-21T13:00+01:00",
        "2027-06-21 13:00:00", "2027-06-21 13:00", "20270621T120000Z", "21/06/2027 13:00", "6/21/2027 1:00:00 PM",
        "21 Jun 2027 13:00", "2027/06/21 13:00:00", NOON_S, f"{NOON_S}.5", 1000 * NOON_S, "46559.5416667",
    ],
)  # fmt: skip
def test_times_as_devices_and_spreadsheets_write_them(time):
    assert rows(read(f"time,lat,lon\n{time},53.5,-1.25\n").fixes["a"]) == [FIX]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Person;Timestamp;Latitude;Longitude\r\nZoë;2027-06-21T12:00:00Z;53,5;-1,25\r\n", "cp1252"),
        ("lon\tlat\ttime\tuser_id\n-1.25\t53.5\t2027-06-21T12:00:00Z\tZoë", "utf-16"),
        ('My trace\n\nperson,date,time,lat,lon\n"Zoë ",2027-06-21,13:00:00,53.5,-1.25\n\n,,,,\n', "utf-8-sig"),
        ("person,time,lat,lon,accuracy\nZoë,2027-06-21T12:00:01Z,50,0,900\nZoë,2027-06-21T12:00:00Z,53.5,-1.25,\n", "utf-8"),
    ],
)  # fmt: skip
def test_tables_as_people_save_them(text, encoding):
    found = read(text, encoding)

    assert rows(found.fixes["Zoë"]) == [FIX]
    assert ["Windows-1252" in note.what for note in found.notes] == [True] * (encoding == "cp1252")


def test_a_workbook():
    book = openpyxl.Workbook()
    for row in (["time", "lat", "lon"], [datetime(2027, 6, 21, 13), 53.5, -1.25]):
        book.active.append(row)
    book.save("a.xlsx")

    assert rows(read_traces([Path("a.xlsx")], None).fixes["a"]) == [FIX]


def test_dates_that_could_be_either_way_round_are_refused_unless_another_row_tells():
    with pytest.raises(InputError, match="day or the month first"):
        read("time,lat,lon\n01/06/2027 13:00,53.5,-1.25\n")

    fixes = read("time,lat,lon\n21/06/2027 13:00,53.5,-1.25\n01/06/2027 13:00,53.5,-1.25\n").fixes[
        "a"
    ]
    assert [row[0] for row in rows(fixes)] == [NOON_S - 20 * 86_400, NOON_S]


def test_bad_rows_are_counted_and_the_rest_kept():
    found = read(
        f"time,lat,lon\n{NOON_S},53.5,-1.25\n2027-13-01T00:00:00Z,1,1\n{NOON_S + 60},0,0\n{NOON_S + 99},95,1\n"
    )

    assert rows(found.fixes["a"]) == [FIX]
    assert [note.what for note in found.notes] == [
        "1 of its 4 points has no time that can be read, from line 3, and is left out",
        "2 of its 4 points have no position that can be read, from line 4, and are left out",
    ]


def test_a_long_file_with_people_interleaved_loses_no_row_between_blocks():
    lines = (f"p{n % 3},{NOON_S + 30 * n},53.5,-1.25\n" for n in range(60_000))

    found = read("person,time,lat,lon\n" + "".join(lines))

    assert {who: len(fixes) for who, fixes in found.fixes.items()} == {
        "p0": 20_000,
        "p1": 20_000,
        "p2": 20_000,
    }


def test_files_belong_to_whoever_they_or_their_folders_name():
    for name in ("all/ann.gpx", "all/ann-2027-06-21.gpx", "all/bo/Morning ride.gpx", "all/bo/2027/June.gpx", "cy/20270621.gpx", "all/p2001.gpx"):  # fmt: skip
        write_gpx(name, [FIX])
    Path("all/photo.jpg").write_bytes(b"\xff\xd8\xff")
    with zipfile.ZipFile("more.zip", "w") as archive:
        archive.write("all/ann.gpx", "more/di.gpx")

    found = read_traces([Path("all"), Path("cy"), Path("more.zip")], None)

    assert sorted(found.fixes) == ["ann", "bo", "cy", "di", "p2001"]
    assert [note.where for note in found.notes] == ["all/photo.jpg"]
    assert list(read_traces([Path("all")], "Sample A").fixes) == ["Sample A"]


def test_gpx_times_are_utc_and_waypoints_are_no_fixes():
    Path("a.gpx").write_text(
        '<gpx xmlns="http://www.topografix.com/GPX/1/0"><wpt lat="1" lon="1"><time>2027-06-21T10:00:00Z</time></wpt>'
        '<trk><trkseg><trkpt lat="53.5" lon="-1.25"><ele>9</ele><time>2027-06-21T12:00:00</time></trkpt></trkseg></trk></gpx>'
    )

    assert rows(read_traces([Path("a.gpx")], None).fixes["a"]) == [FIX]


def test_the_limit_is_above_a_point_a_second_for_a_year_and_is_kept(monkeypatch):
    assert limits.POINTS > 366 * 86_400
    monkeypatch.setattr(limits, "POINTS", 2)

    assert read("time,lat,lon\n" + f"{NOON_S},53.5,-1.25\n" * 2).points == 2
    with pytest.raises(InputError, match="limit of 2 points"):
        read("time,lat,lon\n" + f"{NOON_S},53.5,-1.25\n" * 3)
    with pytest.raises(InputError, match="limit of 2 points"):
        read_traces([write_gpx("a.gpx", [FIX] * 3)], None)


def test_a_file_over_the_limit_is_refused_unread(monkeypatch):
    monkeypatch.setattr(limits, "TRACE_BYTES", 2**20)

    with pytest.raises(InputError, match=r"a\.csv: it is over the limit of 1 MB"):
        read("x" * (2**20 + 1))
