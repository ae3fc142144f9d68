import csv
import io
import sqlite3
from contextlib import closing

import openpyxl
import pytest

from rideshare_cli import (
    InputError,
    Settings,
    import_files,
    plan_journeys,
    render,
    render_workbook,
    run_experiment,
    store_info,
    verify_plan,
)
from tests.support.feed_fares import fare_feed
from tests.support.timetables import DAY, gtfs, write

THIRD_OFF = '[group]\nrule = "discount"\ndiscount = "1/3"\nmin_size = 3'
TRIPS = "id,from,to,party\nAnn,A,C\nBen,A,C\nCy,A,C\nDi,A,E\nEd,C,D"


def buses(price=100, currency="JPY"):
    """The train has no fare."""
    return fare_feed(
        fare_attributes=f"fare_id,price,currency_type,transfers,agency_id\nf,{price},{currency},0,one"
    )


def planned(group=THIRD_OFF, trips=TRIPS, top="", base="feed = true", **settings):
    fares = "feed" if group is None else str(write("own.toml", f"{top}\n[base]\n{base}\n{group}"))
    settings = Settings(fares=fares, engine="native", jobs=1, **settings)
    plan = plan_journeys(write("trips.csv", trips), date=DAY, settings=settings)
    assert verify_plan(plan)["breaches"] == []
    return plan


def costs(plan):
    return [each["cost"] for each in plan["travellers"]]


@pytest.mark.parametrize("method", ["improved", "published"])
def test_a_group_rule_saves_on_feed_prices_in_whole_yen(method):
    import_files(buses())

    plan = planned(method=method)

    assert sorted(costs(plan)[:3]) == [66, 67, 67]
    assert costs(plan)[3:] == [None, 100]
    assert plan["summary"]["cost_improvement"] == 0.25
    assert (plan["summary"]["unpriced"], plan["settings"]["currency"]) == (1, "JPY")


@pytest.mark.parametrize(
    ("group", "total"),
    [
        (None, 300),
        ('[group]\nrule = "companion"\ndiscount = 0.5', 200),
        ('[group]\nrule = "per-hop"\ndiscount = 0.8', 141),
        ('[group]\nrule = "day-ticket"\nprice = 150\nextra_person = 30', 210),
    ],
)
def test_any_group_rule(group, total):
    import_files(buses())

    plan = planned(group, top='currency = "jpy"')

    assert sum(costs(plan)[:3]) == total
    assert costs(plan)[3] is None


def test_a_journey_with_no_price_is_marked_in_every_output():
    import_files(buses())

    plan = planned()

    rows = {row["id"]: row for row in csv.DictReader(io.StringIO(render(plan, "csv")))}
    assert [rows["Di"][name] for name in ("cost", "solo_cost", "unpriced")] == ["", "", "yes"]
    assert [rows["Ed"][name] for name in ("cost", "solo_cost", "unpriced")] == ["100", "100", ""]
    assert "as the timetable gives no price: Di." in render(plan)
    assert "No price is known." in render(plan)
    assert "200 JPY. Your share is 67." in render(plan)
    assert '"unpriced": true' in render(plan, "geojson")
    assert "with no price" in render(plan, "html")
    sheet = openpyxl.load_workbook(io.BytesIO(render_workbook(plan)))["Travellers"]
    fares = next(column for column in sheet.columns if column[0].value == "Fare")
    assert [cell.value for cell in fares[4:]] == ["No price", 100]
    assert fares[5].number_format == "#,##0"


def test_with_no_group_rule_only_parties_are_grouped():
    import_files(buses())

    plan = planned(None, "id,from,to,party\nAnn,A,C,p\nBen,B,C,p\nCy,A,C")

    assert [each["status"] for each in plan["travellers"]] == ["shared", "shared", "solo"]
    assert "no lower for a group" in plan["travellers"][2]["reason"]


def test_friends_ride_together_though_one_has_no_price():
    import_files(buses())

    plan = planned(trips="id,from,to,party\nAnn,A,D,p\nDi,A,E,p")

    assert [each["status"] for each in plan["travellers"]] == ["shared", "shared"]
    assert costs(plan) == [200, None]
    assert [ticket["price"] for ticket in plan["travellers"][0]["tickets"]] == [100, 100]
    assert "Has company, in 1 h 40 min. No price is known." in render(plan)


@pytest.mark.parametrize("base", ["feed = true", 'table = "prices.csv"\nflat = 9'])
def test_dinars_have_three_places(base):
    import_files(buses("1.255", "KWD"))
    write("prices.csv", "from,to,price\nA,C,1.255")

    plan = planned(trips=TRIPS.partition("\nDi")[0], top='currency = "KWD"', base=base)

    assert sorted(costs(plan)) == [0.836, 0.837, 0.837]
    assert "2.510 KWD. Your share is 0.837." in render(plan)


@pytest.mark.parametrize(
    ("who", "change", "breach"),
    [
        (3, lambda entry: entry.update(cost=0), "the feed has no price for them"),
        (3, lambda entry: entry["solo"].update(cost=0), "they would pay no known price"),
        (4, lambda entry: entry.update(cost=None), "the feed has a price for them"),
        (0, lambda entry: entry["solo"].update(cost=150), "alone they would pay 100, not 150"),
        (4, lambda entry: entry["tickets"][0].update(price=90), "costs 100, which"),
    ],
)
def test_verify_catches_wrong_prices(who, change, breach):
    import_files(buses())
    plan = planned()

    change(plan["travellers"][who])

    assert breach in str(verify_plan(plan)["breaches"])


def test_two_currencies_need_a_choice():
    ferry = gtfs(
        "X Y\nF 08:00 09:00",
        "ferry",
        at={"X": (1, 50), "Y": (1, 50.1)},
        fare_attributes="fare_id,price,currency_type\nf,5,USD",
    )
    import_files([buses(), ferry])

    with pytest.raises(InputError, match=r"JPY \(feed\) and USD \(ferry\), which cannot be added"):
        planned(None)
    with pytest.raises(InputError, match="are in EUR, but the timetable's are in JPY"):
        planned(top='currency = "EUR"')
    assert costs(planned(trips="from,to\nA,B\nX,Y", top='currency = "USD"')) == [None, 5]


def test_a_store_with_no_fares_says_what_to_import():
    import_files(fare_feed())
    with pytest.raises(InputError, match="Import a GTFS feed with fare_attributes"):
        planned(None)

    with closing(sqlite3.connect("rideshare.db")) as store, store:
        store.execute("UPDATE feeds SET reader_version = NULL")

    with pytest.raises(InputError, match=r"feed was imported before fares were read\. Import it"):
        planned(None)
    assert "fares" in store_info()["sources"][0]["import_again"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"base": "feed = true\nflat = 1"}, "Remove flat"),
        (
            {"group": '[group]\nrule = "day-ticket"\nprice = 5\nextra_person = 1'},
            "needs a currency",
        ),
    ],
)
def test_bad_fare_files(settings, message):
    with pytest.raises(InputError, match=message):
        planned(**settings)


def test_an_experiment_leaves_out_what_has_no_price(caplog):
    import_files(buses())
    study = f'date = {DAY}\nrepetitions = 1\n[demand]\ncount = 20\n[grid]\nfares = ["feed"]'

    cell = run_experiment(write("study.toml", study), "out", jobs=1)["cells"][0]

    assert 100 <= cell["revenue"] / (20 - cell["unpriced"]) <= 200
    assert f"no price for up to {cell['unpriced']:.0f} travellers" in caplog.text


@pytest.mark.parametrize(("party", "paid"), [("", [250, 250]), ("us", [500, 250])])
def test_only_meeting_a_party_can_raise_a_flat_fare(party, paid):
    buses = """
                A      B      C
        Direct  09:00  -      09:40
        Feeder  09:00  09:05  -
        Main    -      09:10  09:42
    """
    fare = "fare_id,price,currency_type,transfers\nf,250,JPY,0"
    import_files(gtfs(buses, fare_attributes=fare))

    plan = planned(trips=f"id,from,to,party\nAnn,A,C,{party}\nBen,B,C,{party}")

    assert costs(plan) == paid
