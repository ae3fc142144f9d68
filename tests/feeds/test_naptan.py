import pytest

from rideshare_cli import find_stops, import_files
from rideshare_cli.feeds.locations import NOWHERE, locate
from rideshare_cli.model.geo import distance_m
from tests.support.stored import notes, stations, stored_day
from tests.support.timetables import write
from tests.support.transxchange import link, naptan, stop_point, transxchange


def described():
    return {stop.code: (stop.name, stop.lat and round(stop.lat, 3)) for stop in stored_day().stops}


@pytest.mark.parametrize(
    ("reference", "lon", "lat"),
    [
        # The Ordnance Survey's worked example, Caister water tower, in ETRS89.
        (("651409.8", "313177.4", ""), 1.716074, 52.658008),
        (("651409.8", "313177.4", "IrishOS"), 1.716074, 52.658008),  # mislabelled
        # The false origins of the Irish grids. The older one's datum is some 60 m off.
        (("600000", "750000", "ITM"), -8, 53.5),
        (("200000", "250000", "IrishOS"), -8.0008, 53.5003),
    ],
)
def test_grid_references_get_their_datum_shift(reference, lon, lat):
    assert distance_m(*locate("", "", *reference), lon, lat) < 15


@pytest.mark.parametrize(
    "written", [("0", "0"), ("-7.5571", "49.7668"), ("", "", "0", "0"), ("x", "nan"), ("200", "53")]
)
def test_positions_that_mean_unknown_are_refused(written):
    assert locate(*written) == NOWHERE


def test_a_position_may_have_a_decimal_comma_or_a_true_minus_sign():
    assert locate("−1,55", "53,8") == (-1.55, 53.8)


def test_naptan_beats_the_file_which_beats_nothing():
    own = """StopPoints(
        AnnotatedStopPointRef(StopPointRef=a CommonName=Own Location(Longitude=-1 Latitude=50))
        StopPoint(AtcoCode=B Descriptor(CommonName=Inline) Place(Location(Translation(Easting=430000 Northing=433000)))))"""

    said = notes(transxchange(before=own), naptan([stop_point("A", "Official")]))

    assert described() == {"A": ("Official", 53.8), "B": ("Inline", 53.792), "C": ("C", None)}
    assert "no position, so no walks lead to it; import its NaPTAN area: C (C)" in said


def test_csv_is_read_by_header_in_old_and_new_spellings():
    rows = "Status,Northing,Easting,commonname,GridType,ATCOCode,NaptanCode\ndel,433000,430000,Caf\xe9,U,00a,yormdat\nact,,,Other,,00B,\n"

    said = notes(transxchange(prefix="00"), write("Stops.csv", rows.encode("latin-1")))

    assert described()["00A"] == ("Café", 53.792)
    assert "withdrawn in NaPTAN, and is kept: Café (00A)" in said
    assert find_stops("YORMDAT")["matches"][0]["id"] == "00A"


def test_a_deleted_membership_does_not_merge():
    stops = [stop_point(code, code, 10, "StopAreas(StopAreaRef=G)") for code in "ABC"]
    file = naptan(stops)
    file.write_text(
        file.read_text().replace("<StopAreaRef>", '<StopAreaRef Modification="delete">', 1)
    )

    import_files([transxchange(), file])

    assert stations() == ["A", "B C"]


def test_a_london_platform_code_finds_its_station():
    import_files(
        [
            transxchange(sections={"X": [link("12")]}, prefix="9100SAMPLE"),
            naptan([stop_point("9100SAMPLE", "Sample")]),
        ]
    )

    assert described()["9100SAMPLE1"] == ("Sample", 53.8)


def test_stops_in_no_timetable_can_be_found():
    import_files(naptan([stop_point("A", "Quiet~Lane")]))

    assert [(stop["id"], stop["served"]) for stop in find_stops("quiet")["matches"]] == [
        ("A", False)
    ]
