from pathlib import Path

import pytest

from rideshare_cli import generate_demand, import_files
from rideshare_cli.operations.resolving import Resolver, resolve_places
from rideshare_cli.store.address import Address
from rideshare_cli.store.database import reading
from rideshare_cli.store.days import Timetables
from tests.support.cars import DEGREES, osm
from tests.support.timetables import DAY, gtfs, write

STATIONS = {
    "BDI": ("Bradford Interchange", "Bradford", 53.791, -1.750),
    "BDQ": ("Bradford Forster Square", "Bradford", 53.797, -1.753),
    "FZH": ("Frizinghall", "Bradford", 53.820, -1.769),
    "BOA": ("Bradford-on-Avon", "Bradford-on-Avon", 51.345, -2.252),
    "LDS": ("Leeds", "Leeds", 53.796, -1.548),
    "BUY": ("Burley Park", "Leeds", 53.812, -1.578),
    "NWP": ("Newport (South Wales)", "Newport", 51.589, -3.000),
    "NWE": ("Newport (Essex)", "Newport", 51.980, 0.215),
    "CDF": ("Cardiff Central", "Cardiff City Centre", 51.476, -3.179),
    "MEN": ("Menston", "Menston", 53.892, -1.736),
    "RYO": ("Royal Oak", "", 51.519, -0.188),
    "RYV": ("Royal Victoria", "", 51.509, -0.118),
}
TOWNS = """name,lat,lon,population,admin1code
Bradford,53.794,-1.752,366000,ENG
Bradford,50.837,-4.243,0,ENG
Bradford-on-Avon,51.348,-2.251,9000,ENG
Newport,51.588,-2.998,161000,WLS
Newport,50.701,-1.291,25000,ENG
Newport,52.767,-2.377,13000,ENG
Telford,52.677,-2.449,155000,ENG
Cowes,50.763,-1.298,21000,ENG
Newcastle upon Tyne,54.973,-1.614,300000,ENG
Newcastle,54.218,-5.890,7000,NIR
Stoke-on-Trent,53.004,-2.185,258000,ENG
High Royds,53.885,-1.738,1000,ENG
"""
POSTCODES = "postcode,lat,lon\nLS1 4DY,53.795,-1.547\nLS1 4AP,53.793,-1.549\nBT1,54.6,-5.93\n"


def timetable(route_type=2):
    times = " ".join(f"{8 + n}:00" for n in range(len(STATIONS)))
    rows = [f"{code},{name},{lat},{lon}" for code, (name, _, lat, lon) in STATIONS.items()]
    return gtfs(
        f"{' '.join(STATIONS)}\nT {times}",
        stops="\n".join(["stop_id,stop_name,stop_lat,stop_lon", *rows, "SUB,Cardiff Subway,51,-3"]),
        routes=f"route_id,route_short_name,route_type\nR,Red,{route_type}",
    )


def naptan():
    rows = [
        f"9100{code},{name},{town},{lat},{lon}" for code, (name, town, lat, lon) in STATIONS.items()
    ]
    rows += [f"450{n},Market,Otley,53.90{n},-1.69" for n in range(1, 10)]
    return write(
        "Stops.csv", "\n".join(["ATCOCode,CommonName,LocalityName,Latitude,Longitude", *rows])
    )


def resolved(*texts, db="rideshare.db"):
    """What the first text means, among the others: its stations' ids or its name, and its note."""
    with reading(Address.of(db)) as connection:
        places = Timetables(connection).places()
        found = Resolver(connection, places).resolve(texts)[texts[0]]
    if isinstance(found, ValueError):
        return str(found)
    return " ".join(sorted(map(places.id_of, found.stations))) or found.name, found.note


def test_a_town_is_known_from_its_stations_names_alone():
    import_files(timetable())

    stations, note = resolved("bradford")

    assert stations == "BDI BDQ"
    assert note.startswith("is taken as the town of Bradford")
    assert resolved("Cardiff")[0] == "CDF"
    assert "Did you mean Royal Oak [RYO] or Royal Victoria [RYV]" in resolved("Royal")


def test_bus_stops_that_begin_alike_make_no_town():
    import_files(timetable(route_type=3))

    assert "is not a known stop or place" in resolved("Bradford")


def test_a_town_from_a_gazetteer_takes_the_stations_named_after_it_or_near_it(db):
    import_files([timetable(), write("towns.csv", TOWNS)], db=db)

    assert resolved("Bradford", "Bradford-on-Avon", db=db)[0] == "BDI BDQ"
    assert resolved("High Royds", db=db) == ("MEN", "")
    assert resolved("Telford", db=db) == ("Telford", "")


def test_naptan_gives_towns_and_stops_that_no_timetable_has():
    import_files([timetable(), naptan()])
    codes = [f"450{n}" for n in range(1, 10)]

    found = resolve_places(["Otley", *codes])

    assert found["Otley"][:4] == ("town", "Otley", -1.69, 53.905)
    assert [found[code].stop.code for code in codes] == codes


def test_a_stations_own_name_and_id_come_before_a_town_and_a_postcode():
    import_files([timetable(), write("own.csv", "town,lat,lon\nLeeds,53.8,-1.56\nLDS,50,-1")])

    assert resolved("Leeds") == resolved("LDS") == ("LDS", "")


@pytest.mark.parametrize(
    ("texts", "name", "note"),
    [
        (["Newport", "Cowes"], "Newport", "Newport near Cowes, which of 3 is the nearest"),
        (["Newport", "52.7,-2.5"], "Newport", "Newport near Telford"),
        (["Newcastle", "54.9,-1.5"], "Newcastle upon Tyne", "is taken as Newcastle upon Tyne"),
        (["Bradford"], "Bradford", "which of 2 is by far the largest"),
        (["Bradford", "51.38,-2.36"], "Bradford-on-Avon", "is taken as Bradford-on-Avon"),
        (["Stoke"], "Stoke-on-Trent", "is taken as Stoke-on-Trent"),
        (["Telford, Salop"], "Telford", "as 'Salop' is not a known place"),
    ],
)
def test_a_choice_between_namesakes_is_told(texts, name, note):
    import_files(write("towns.csv", TOWNS))

    for order in (texts, texts[::-1]):
        assert (found := resolve_places(order)[texts[0]]).name == name
        assert note in found.note


def test_the_timetable_and_then_the_other_rows_choose():
    import_files([timetable(), write("towns.csv", TOWNS)])

    assert resolved("Newport", "Cardiff Central")[0] == "NWP"
    assert resolved("Newport", "52.2,0.13")[0] == "NWE"
    assert resolved("Newport", "Cowes").startswith("could be Newport, Wales; or Newport (Essex)")
    assert resolved("Newport, Shropshire", "Cardiff Central").startswith("has 'Shropshire'")


def test_namesakes_are_listed_in_words_that_can_be_typed():
    import_files(write("towns.csv", TOWNS))

    said = str(resolve_places(["Newport", "Stoke-on-Trent", "54,0", "55,0"])["Newport"])

    labels = said.removeprefix("could be ").partition(". Write")[0].split("; or ")
    assert labels == ["Newport, Wales", "Newport near Cowes", "Newport near Telford"]
    assert [each.lat for each in resolve_places(labels).values()] == [51.588, 50.701, 52.767]
    assert resolve_places(["newport wales"])["newport wales"].lat == 51.588


@pytest.mark.parametrize(
    ("text", "name", "note"),
    [
        (" ls1  4dy", "LS1 4DY", ""),
        ("LS1\u00a04DY", "LS1 4DY", ""),
        ("ls1", "LS1", ""),
        ("LS1 4", "LS1 4", ""),
        ("Flat 2, 9 Mill Court, Leeds LS14DY, UK", "LS1 4DY", ""),
        ("BT1 5GS", "BT1 5GS", "is placed in the middle of BT1, as only that half is imported"),
    ],
)
def test_postcodes(text, name, note):
    import_files(write("codes.csv", POSTCODES))

    assert resolved(text) == (name, note)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("LSI 4DY", "is not a known postcode. Did you mean LS1 4DY?"),
        ("LS1 4YD", "is not a known postcode. Did you mean LS1 4DY?"),
        ("9 Mill Court, LS1 4DX", "is not a known postcode. Did you mean LS1 4DY?"),
        ("Bradfrod", "is not a known stop or place. Did you mean Bradford"),
        ("12 High Street, Telford", "looks like an address, and no map is imported"),
        ("Telford Cowes", "is not a known stop or place"),
        ("Telford near Cowes", "is not known: no Telford is near the rest of it"),
        ("95.1,0", "is not on the globe"),
        ("x'; DROP TABLE places; --", "is not a known stop or place"),
        ("a" * 400, "is too long"),
        ("", "is not a known stop or place"),
    ],
)
def test_what_cannot_be_read_says_why(text, message):
    import_files([write("towns.csv", TOWNS), write("codes.csv", POSTCODES)])

    assert resolved(text).startswith(message)


def test_positions_need_no_store():
    found = resolve_places(["53.8,-1.55", "Leeds", "LS1 4DY"])

    assert found["53.8,-1.55"][:4] == ("position", "53.80000,-1.55000", -1.55, 53.8)
    assert "nothing is imported" in str(found["Leeds"])
    assert "Download Code-Point Open" in str(found["LS1 4DY"])
    assert list(Path().iterdir()) == []


def test_stops_looks_up_every_kind(rideshare):
    import_files([timetable(), write("towns.csv", TOWNS), write("codes.csv", POSTCODES)])

    assert (
        "any of Bradford Interchange and Bradford Forster" in rideshare("stops", "bradford").stdout
    )
    assert rideshare("stops", "ls1", "4dy").stdout == "postcode  LS1 4DY  53.79500,-1.54700\n"
    assert "Did you mean LS1 4DY?" in rideshare("stops", "LS1 4DX").stdout


def street_map():
    house = "addr:street=High~Street addr:housenumber"
    return osm(
        "0,0 0.4,0 highway=primary name=High~Street",
        "30,0 30.4,0 highway=primary name=High~Street",
        "0,0 0,0.4 highway=residential name=Mill~Lane",
        nodes=[
            f"0.1,0.01 {house}=12 addr:city=Aton addr:postcode=AB1~2CD",
            f"0.3,0.01 {house}=40-44 name=Rose~Cottage",
            f"30.1,0.01 {house}=12 addr:city=Beeton",
        ],
    )


@pytest.mark.parametrize(
    ("text", "kind", "km", "note"),
    [
        ("12 High Street, Aton", "address", 0.1, ""),
        ("12 high st beeton", "address", 30.1, ""),
        ("Flat 2, High Street 12, Beeton", "address", 30.1, ""),
        ("Flat 2 12 High Street, Aton", "address", 0.1, ""),
        ("40, 42 High Street, Aton", "address", 0.3, ""),
        ("42, High Street, Aton", "address", 0.3, ""),
        ("14 High Street, Aton", "address", 0.1, "is placed at number 12"),
        ("14 High Street, AB1 2CD", "postcode", 0.1, ""),
        ("7 Mill Lane", "street", 0, "is placed half way along"),
        ("Mill Ln", "street", 0, ""),
        ("Rose Cottage, High Street", "place", 0.3, ""),
        ("Rose Cottage, Mill Lane", "street", 0, ""),
    ],
)
def test_addresses_from_a_map(text, kind, km, note):
    import_files(street_map())

    found = resolve_places([text])[text]

    assert (found.kind, round(found.lon / DEGREES, 1)) == (kind, km)
    assert found.note.startswith(note)
    assert bool(found.note) == bool(note)


def test_an_address_that_is_unclear_says_why(db):
    import_files(street_map(), db=db)

    assert "12 High Street, Aton; or 12 High Street, Beeton" in resolved("12 High Street", db=db)
    assert "Did you mean Mill Lane?" in resolved("7 Mil Lane", db=db)
    assert resolved("7 Mill Lane, Beeton", db=db).startswith("is not known: no Mill Lane is near")


def test_each_choice_that_is_listed_can_be_typed_back():
    lanes = (f"{km},0 {km},0.4 highway=residential name=Northeast~Lane" for km in (0, 9))
    import_files([osm(*lanes), timetable()])

    listed = resolved("NE Ln").removeprefix("could be ").partition(". Write")[0].split("; or ")

    found = resolve_places(listed).values()
    assert [(each.name, round(each.lon / DEGREES)) for each in found] == [
        ("Northeast Lane", 0),
        ("Northeast Lane", 9),
    ]
    assert resolved("Newport (Essex) [NWE]") == ("NWE", "")


def test_a_map_gives_its_towns(db):
    villages = ["0.2,0 place=village name=Aixàs name:en=Ashes", "0.3,0 place=locality name=Bog"]
    import_files(osm("0,0 0.4,0 highway=primary", nodes=villages), db=db)

    found = resolve_places(["aixas", "Ashes", "Bog"], db)

    assert [(found[text].kind, found[text].name) for text in ("aixas", "Ashes")] == [
        ("town", "Aixàs")
    ] * 2
    assert isinstance(found["Bog"], ValueError)


def test_a_town_may_be_spelt_without_its_letters():
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,Köln Hbf,50.94,6.96\nB,Köln West,50.94,6.93"
    import_files(gtfs("A B \n T 9:00 9:05", stops=stops))

    assert resolved("Koeln")[0] == resolved("Koln")[0] == "A B"


def test_a_main_station_makes_a_town_though_its_airport_is_far_off():
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,Ulm Hbf,48.4,10\nB,Ulm Flughafen,48.5,10"
    import_files(gtfs("A B \n T 9:00 9:05", stops=stops))

    assert resolved("Ulm") == ("A", "is taken as the town of Ulm Hbf")


def test_a_fault_in_a_whole_column_is_told_once(rideshare):
    import_files(timetable())
    write("t.csv", "from,to\n" + "Leeds,Nowhere\n" * 30 + "Elsewhere,Leeds\n")

    lines = rideshare("plan", "t.csv", "--date", DAY, status=1).stderr.splitlines()

    assert len(lines) == 3
    assert "Likewise row 3, row 4, " in lines[1]
    assert lines[1].endswith("row 22 and 9 more.")
    assert "row 32: the origin 'Elsewhere'" in lines[2]


def test_flows_may_name_towns_and_postcodes():
    import_files([timetable(), write("towns.csv", TOWNS), write("codes.csv", POSTCODES)])
    flows = write("flows.csv", "origin,destination,trips\nBradford,LS1 4DY,50\nTelford,Leeds,5")

    report = generate_demand(date=DAY, flows=flows, count=20, distance="0-100")

    assert {(trip["origin"], trip["destination"]) for trip in report["trips"]} == {
        ("BDI", "LDS"),
        ("BDQ", "LDS"),
    }
    assert report["unserved_zones"] == ["Telford"]
