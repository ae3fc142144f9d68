"""Random plans of each kind: played as planned when nothing goes wrong, and soundly when it does."""

import json
import random
from datetime import datetime
from functools import partial
from math import inf

import pytest

import rideshare_cli as api
from rideshare_cli.resources import data_folder
from tests.support import cars, fleets, routes
from tests.support.plans import planned
from tests.support.simulating import by_id, check_log, distribution, simulated
from tests.support.timetables import clock, write

STOPS = "ABCDEF"
CHAOS = {"cancel": "15%", "no_show": "15%", "traffic": "40%", "road_capacity": 30}


def random_timetable(chance):
    rows = [" ".join(STOPS)]
    for number in range(30):
        time_s, cells = 8 * 3600 + 60 * chance.randint(0, 150), dict.fromkeys(STOPS, "-")
        for stop in chance.sample(STOPS, chance.randint(2, 4)):
            dwell_s = 60 * chance.randint(0, 1)
            cells[stop] = f"{clock(time_s)}/{clock(time_s + dwell_s)}"
            time_s += dwell_s + 60 * chance.randint(1, 15)
        rows.append(" ".join([f"R{number}", *cells.values()]))
    return "\n".join(rows)


def journeys(chance):
    rows = ["id,origin,destination,earliest,party"]
    for number in range(14):
        origin, destination = chance.choice(STOPS[:4]), chance.choice(STOPS[4:])
        party = f"to {destination}" * (number < 4)
        rows.append(f"p{number},{origin},{destination},08:{chance.randint(0, 30):02},{party}")
    fares = chance.choice(["paper", "second-half-price"])
    at = {"A": (-1.5, 53), "B": (-1.5, 53.003)}
    return planned(random_timetable(chance), "\n".join(rows), at=at, fares=fares, jobs=1)


def route_table(chance):
    routes.timetable(
        random_timetable(chance), " ".join(f"{s} {3 * n},1" for n, s in enumerate(STOPS))
    )
    ends = [
        [cars.place(f"{3 * km + 0.3},1") for km in chance.sample(range(6), 2)] for _ in range(4)
    ]
    table = write("trips.csv", "\n".join(["origin;destination", *map(";".join, ends)]))
    template = chance.choice([None, "XW(PW)+"])
    points = " ".join(f"{km},1" for km in range(16))
    api.import_files(cars.osm(f"{points} highway=residential"))
    return api.find_routes(
        table, depart="08:00", date="2030-05-14", settings=api.RouteSettings(template=template)
    )


def crowd(chance, count):
    return cars.crowd(chance, count, extra=lambda: chance.choice(["", "", "", "passengers=2"]))


def matched(chance):
    if chance.random() < 0.5:
        return cars.match(*cars.crowd(chance, 12), method="fixed-route")
    return cars.match(*crowd(chance, 12), payments="share", boarding=1)


def dispatched(chance):
    settings = api.CarSettings(boarding=chance.randint(0, 1), jobs=1)
    return api.simulate_cars(cars.table(*crowd(chance, 10)), settings=settings)


def rota(chance):
    back = "return_earliest=17:00 return_latest=18:00"
    people = [f"p{n} either {chance.uniform(0, 3):.2f},0>12,0 08:00-09:00 {back}" for n in range(5)]
    return api.plan_rota(cars.table(*people), "2030-05-13", "2030-05-15")


def fleet(chance):
    bookings = [
        f"p{n} {chance.randint(0, 9)}>{chance.randint(10, 20)} passengers={chance.randint(1, 2)} "
        f"pickup_time={clock(9 * 3600 + 60 * chance.randint(0, 150))}"
        for n in range(9)
    ]
    vehicles = [f"bus{n} {5 * n} seats=3 earliest=8:00 latest=14:00" for n in range(3)]
    return fleets.planned(bookings, vehicles, boarding=chance.randint(0, 2))


def event(chance):
    api.import_files(data_folder("sample"))
    head, *rows = (
        (data_folder("sample").with_name("sample-event") / "guests.csv").read_text().splitlines()
    )
    return api.plan_event(
        write("guests.csv", "\n".join([head, *rows[:2], *chance.sample(rows[2:], 6)])),
        to="53.9830,-1.9700",
        date="2030-05-18",
        arrive_by="13:00",
        leave_after=chance.choice(["19:00", "2030-05-19 11:00"]),
        settings=api.EventSettings(
            fares="third-off", taxis=True, boarding=chance.randint(0, 1), jobs=1
        ),
    )


def promised_by_legs(ways):
    """Each vehicle's boarding and alighting, and each arrival, as (who, event, time)."""
    for who, legs in ways:
        for leg in legs:
            if leg["trip"] or ("car" in leg and leg.get("driver") != who):
                yield from ((who, "board", leg["departs"]), (who, "alight", leg["arrives"]))
        if legs:
            yield from ((who, "set_out", legs[0]["departs"]), (who, "arrive", legs[-1]["arrives"]))


def promised_by_stops(cars_, zero_s=0):
    for stop in (stop for car in cars_ for stop in car["stops"][1:-1]):
        who, time_s = stop["person"], zero_s + stop["time_s"]
        if stop["action"] == "pickup":
            yield from ((who, "board", time_s), (who, "set_out", time_s - stop["access_s"]))
        else:
            yield from ((who, "alight", time_s), (who, "arrive", time_s + stop["access_s"]))


def promises(plan):
    if "days" in plan:
        return {
            p
            for n, day in enumerate(plan["days"])
            for p in promised_by_stops(day["cars"], 86_400 * n)
        }
    if "travellers" in plan:
        ways = [(each["id"], each["legs"]) for each in plan["travellers"]]
    elif "routes" in plan:
        ways = [
            (each["id"], journey["legs"])
            for each in plan["routes"]
            for journey in each["journeys"][:1]
        ]
    elif "event" in plan:
        ways = [
            (each["id"], each[way]["legs"]) for each in plan["people"] for way in ("out", "back")
        ]
    else:
        return set(promised_by_stops(plan["cars"]))
    midnight = datetime.fromisoformat(f"{plan['date']}T00:00+01:00")
    return {
        (who, what, (datetime.fromisoformat(time) - midnight).total_seconds())
        for who, what, time in promised_by_legs(ways)
    }


def fares(plan):
    if "ledger" in plan:
        return {each["id"]: each["paid"] - each["received"] for each in plan["ledger"]}
    entries = plan.get("travellers") or plan.get("people") or ()
    return {e["id"]: cost for e in entries if (cost := e.get("cost", e.get("payment"))) is not None}


def room(plan, vehicle):
    if "days" in plan:
        return 3
    entries = plan.get("vehicles") or plan.get("people") or ()
    return next((e["seats"] for e in entries if e["id"] == vehicle), 4 if "taxi" in vehicle else 2)


def heads(plan, who):
    entries = plan.get("requests") or plan.get("people") or ()
    return next((entry.get("passengers", 1) for entry in entries if entry["id"] == who), 1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [journeys, route_table, matched, dispatched, rota, fleet, event])
def test_a_plan_holds_until_things_go_wrong_and_then_nobody_vanishes_or_overfills(kind, seed):
    plan = json.loads(api.render(kind(random.Random(seed)), "json"))

    calm = simulated(plan)

    assert promises(plan)
    assert promises(plan) <= {(e["agent"], e["event"], e["time_s"]) for e in calm["log"]}
    assert by_id(calm, "median_arrival") == by_id(calm, "planned_arrival")
    costs = {who: cost or 0 for who, cost in by_id(calm, "cost").items()}
    assert {who: costs.get(who, 0) for who in fares(plan)} == pytest.approx(fares(plan))
    assert [calm["summary"][name] for name in ("on_time", "missed_change", "stranded")] == [1, 0, 0]
    assert not [note for note in calm["notes"] if "dispatcher" in note]
    for figure in calm["summary"]["figures"]:
        assert figure["mean"] == pytest.approx(figure["planned"] or 0, abs=0.02)
    check_log(calm, lambda vehicle: inf)

    delays = distribution(-1, 0, 2, 6, 20, 45)
    for run in (1, 2):
        rough = simulated(plan, delays, capacity=2, log_run=run, seed=seed, runs=run, **CHAOS)
        assert by_id(rough, "id") == by_id(calm, "id")
        check_log(rough, partial(room, plan), partial(heads, plan))
    assert rough["log"] != calm["log"]
    assert all(load["most"] <= 2 for load in rough["loads"])
    for form in ("text", "csv", "geojson", "html"):
        assert api.render(rough, form)
