import pytest

from rideshare_cli import InputError, import_files, remove_sources, store_info
from tests.support.stored import runs, stations
from tests.support.timetables import gtfs
from tests.support.transxchange import naptan, stop_point, transxchange

# The stops are at latitudes 53.0, 53.1, 53.2 and 53.3.
TRAINS = """
        A      B            C            D
    T1  09:00  09:10/09:12  09:20/09:22  09:30
    T2  10:00  10:10        -            -
    T3  11:10  11:00        11:20        -
"""
MIDDLE = (-2, 53.05, -1, 53.25)


def test_an_area_keeps_the_calls_inside_it_and_leaves_other_sources_whole(db):
    import_files(gtfs("X Y \n U1 07:00 07:30", "other", at={"X": (5, 5), "Y": (6, 6)}), db=db)

    report = import_files(gtfs(TRAINS), area=MIDDLE, db=db)

    assert runs(db=db) == ["X 07:00, Y 07:30", "B 09:12, C 09:20", "B 11:00, C 11:20"]
    assert (report["sources"][0]["journeys"], report["sources"][0]["stops"]) == (2, 2)


def test_an_area_uses_naptan_positions_whichever_comes_first(rideshare):
    stops = [stop_point("A", "One"), stop_point("B", "Two", 1000), stop_point("C", "Far", 50_000)]

    rideshare("import", transxchange(), naptan(stops), "--area", "-2,53.7,-1,53.9")

    assert runs() == ["A 09:00, B 09:10"]


@pytest.mark.parametrize(
    ("area", "status", "message"),
    [
        ("53,-2,54,-1", 1, "Give longitude first"),
        ("-1,53,-2,54", 1, "MINLON,MINLAT"),
        ("1,2,3", 1, "MINLON,MINLAT"),
        ("york", 2, "four numbers"),
    ],
)
def test_a_wrong_area_changes_nothing(area, status, message, rideshare):
    rideshare("import", gtfs(TRAINS))

    assert message in rideshare("import", "feed", "--area", area, status=status).stderr
    assert len(runs()) == 3


def test_removing_a_source_takes_its_stops_with_it(db, rideshare):
    import_files([gtfs(TRAINS), gtfs("X Y \n U1 07:00 07:30", "other")], db=db)

    rideshare("remove", "feed", "--db", db)

    assert [source["name"] for source in store_info(db=db)["sources"]] == ["other"]
    assert stations(db) == ["X", "Y"]


def test_removing_needs_a_name_that_means_one_source():
    import_files([gtfs(TRAINS, "a/feed"), gtfs(TRAINS, "b/feed")])

    with pytest.raises(InputError, match="Several sources are called"):
        remove_sources(["feed"])
    with pytest.raises(InputError, match="no source 'c'"):
        remove_sources(["a/feed", "c"])

    assert len(store_info()["sources"]) == 2
