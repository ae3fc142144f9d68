import pytest

from rideshare_cli import find_stops, import_files, plan_journeys
from rideshare_cli.errors import InputError
from rideshare_cli.model.people.places import PlaceError, Places, UnknownPlaceError
from rideshare_cli.model.timetable.names import name_key
from rideshare_cli.model.timetable.stops import Station, Stop
from tests.support.timetables import DAY, gtfs, write
from tests.support.transxchange import naptan, stop_point

# Name | locality | km north | calls on the day
COUNTRY = """
    Leeds Rail Station | Leeds | 300 | 9
    Leeds Bus Station | Leeds | 301 | 99
    Leeds Castle | | 50 | 1
    London Kings Cross Rail Station | Kings Cross | 2 | 9
    Kings Cross Underground Station | Kings Cross | 2.1 | 0
    London St Pancras International Rail Station | | 2.3 | 9
    London Waterloo Rail Station | Waterloo | 0 | 9
    Waterloo (Merseyside) Rail Station | Waterloo | 290 | 2
    Frankfurt(Oder) | | 500 | 1
    Frankfurt(Main)Hbf | | 400 | 9
    London Bridge Rail Station | | -1 | 9
    Bristol Temple Meads Rail Station | Bristol City Centre | -90 | 9
    Wakefield Westgate Rail Station | Wakefield | 280 | 9
    Westgate-on-Sea Rail Station | Westgate-on-Sea | -30 | 1
    Bradford-on-Avon Rail Station | Bradford-on-Avon | -80 | 1
    St Peter's Square (Manchester Metrolink) | | 260 | 9
    Besses o'th'barn (Manchester Metrolink) | | 265 | 9
    Ashley Rail Station | | 240 | 1
    Ashley | | 140 | 9
    Market Place | Otley | 310 | 9
    Market Place | Ripon | 330 | 0
    Hope Rail Station | | 200 | 0
    Broadway | | 205 | 0
    Ealing Broadway | Ealing | 5 | 9
    How Wood Rail Station | | 20 | 0
    Howwood Rail Station | | 380 | 1
    Woodside Tram Stop | | -10 | 0
    Woodside | | 150 | 1
    Oxford Hope | Oxford | 100 | 5
    München Hbf | | 400 | 1
    Bodø | | 410 | 1
    Łąka | | 420 | 1
    Mały | | 430 | 1
    Maly | | 440 | 0
    かき | | 450 | 1
    かぎ | | 460 | 1
    काला | | 470 | 1
    किला | | 480 | 1
    Αθήνα | | 490 | 1
    新宿 | | 500 | 1
"""
ROWS = [[cell.strip() for cell in line.split("|")] for line in COUNTRY.strip().splitlines()]
STOPS = [
    Stop(f"S{n}", name, n, 0, float(km) / 111, locality=town, aliases=("HOP",) * (name == "Bodø"))
    for n, (name, town, km, _) in enumerate(ROWS)
]
PLACES = Places(STOPS, [Station(s.name, s.lon, s.lat) for s in STOPS], [int(r[3]) for r in ROWS])


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("Leeds Rail Station", "Leeds; leeds railway station; Leeds Train Station; Leeds stn"),
        ("Leeds Bus Station", "leeds bus stn"),
        ("London Kings Cross Rail Station", "King's Cross; Kings X; kings cross station"),
        ("London Kings Cross Rail Station", "King’s Cross railway station; London Kings X"),
        ("Kings Cross Underground Station", "Kings Cross tube; Kings Cross Underground Station"),
        ("London St Pancras International Rail Station", "St Pancras; Saint Pancras; St. Pancras"),
        ("Bristol Temple Meads Rail Station", "Temple Meads"),
        ("Waterloo (Merseyside) Rail Station", "Waterloo, Merseyside; Merseyside Waterloo"),
        ("St Peter's Square (Manchester Metrolink)", "saint peters sq; St Peters Square tram stop"),
        ("Besses o'th'barn (Manchester Metrolink)", "Besses o' th' Barn"),
        ("Ashley", "ashley; Ashley bus stop"),
        ("Ashley Rail Station", "Ashley station; Ashley train station"),
        ("München Hbf", "Munchen Hbf; Muenchen Hauptbahnhof; Mu\u0308nchen Hbf"),
        ("Bodø", "Bodo; Bodoe; BODØ; hop"),
        ("Łąka", "Laka; łaka"),
        ("Mały", "Mały"),
        ("Maly", "Maly"),  # though only Mały has service
        ("Broadway", "Broadway"),
        ("How Wood Rail Station", "How Wood"),
        ("Woodside Tram Stop", "Woodside tram stop; Woodside tram"),
        ("かき", "かき"),
        ("かぎ", "かぎ; かき\u3099"),
        ("काला", "काला"),
        ("किला", "किला"),
        ("Αθήνα", "ΑΘΗΝΑ"),
        ("新宿", "新宿駅"),
    ],
)
def test_a_name_is_found_as_people_write_it(name, texts):
    assert {STOPS[PLACES.find(text)].name for text in texts.split("; ")} == {name}


def test_a_search_lists_the_station_with_service_first():
    assert [STOPS[station].name for station in PLACES.search("Kings X")] == [
        "London Kings Cross Rail Station",
        "Kings Cross Underground Station",
    ]


def test_service_chooses_between_namesakes_unless_the_town_is_given():
    towns = [STOPS[PLACES.find(text)].locality for text in ("Market Place", "Market Pl, Ripon")]

    assert towns == ["Otley", "Ripon"]


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("Waterloo", "London Waterloo .* or Waterloo .Merseyside"),
        ("Frankfurt", r"Frankfurt.Main.Hbf .* or Frankfurt.Oder"),
        ("Westgate", "Wakefield Westgate .* or Westgate-on-Sea"),
        ("Hope", r"Oxford Hope .* or Hope Rail"),
    ],
)
def test_a_name_that_fits_places_far_apart_lists_them(text, choices):
    with pytest.raises(PlaceError, match=f"could be {choices}"):
        PLACES.find(text)


@pytest.mark.parametrize(
    ("text", "suggested"),
    [
        ("Bradford", "Bradford-on-Avon"),
        ("Bridge", "London Bridge"),
        ("Leeds tram stop", "Leeds"),
        ("Kings Cros", "Kings Cross"),
        ("Athina", "Αθήνα"),
    ],
)
def test_a_near_miss_is_suggested_and_never_taken(text, suggested):
    with pytest.raises(UnknownPlaceError, match=f"Did you mean [^[]*{suggested}"):
        PLACES.find(text)


@pytest.mark.parametrize(
    "pair", ["かき かぎ", "ハス バス", "काला किला", "कल कुल", "ปา ป่า", "мой мои"]
)
def test_marks_that_make_another_word_are_kept(pair):
    one, other = pair.split()

    assert name_key(one) != name_key(other)


def test_a_railway_station_is_not_a_bus_stop_of_the_same_name():
    import_files(
        gtfs("Ely Soham \n T1 09:00 09:10", routes="route_id,route_short_name,route_type\nR,Red,3")
    )

    with pytest.raises(InputError, match="not a known stop or place. Did you mean Ely"):  # noqa: RUF043
        plan_journeys(write("trips.csv", "from,to\nEly railway station,Soham"), date=DAY)


def test_a_stop_in_no_timetable_is_looked_up_without_its_apostrophe():
    import_files(naptan([stop_point("A", "St~Peter's~Road"), stop_point("B", "Peterlee", 900)]))

    assert [stop["id"] for stop in find_stops("saint peters rd")["matches"]] == ["A"]
