"""Measures planning on cities' buses, against the first release and pynigiri, in one run.

Name some rows to measure only those: porto-alegre, range-query, options, pddl, doors, verify,
mexico-city, growth, spread.
"""

import csv
import json
import random
import subprocess
import sys
import tempfile
import time
from datetime import date
from functools import cache, partial
from pathlib import Path

import peer_nigiri
from measuring import RIDESHARE, Cost, data_folder, machine, measure, report
from networks import placed

import rideshare_cli as rideshare
from rideshare_cli.model.compiled import compile_everything
from rideshare_cli.model.people.trips import ANY_CHANGES, Traveller
from rideshare_cli.model.timetable.network import Network
from rideshare_cli.routing.transit.queries import UNLIMITED, Query
from rideshare_cli.routing.transit.searches import Searches
from rideshare_cli.routing.transit.solo_journeys import solo_journeys
from rideshare_cli.sharing.improved.options import Choices

RELEASE = "efb517e"
POA, MEXICO, NEWPORT = "Porto Alegre", "Mexico City", "Newport"
CITIES = {
    POA: (date(2019, 5, 13), "porto-alegre/poa_eptc.zip", "porto-alegre/poa_trensurb.zip"),
    MEXICO: (date(2018, 6, 5), "gtfs/cdmx.zip"),
    NEWPORT: (date(2023, 6, 13), "gtfs/newport-bus.zip"),
}
FOLDER = tempfile.TemporaryDirectory()
WORK = Path(FOLDER.name)
MAP = "porto-alegre/poa.osm.pbf"
NATIVE = "--engine", "native"


@cache
def released() -> tuple[object, ...]:
    """The command of the first release, which is unpacked outside the checkout."""
    (folder := WORK / RELEASE).mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[1])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return "env", f"PYTHONPATH={folder}", sys.executable, "-P", "-m", "rideshare_cli"


@cache
def store(city: str, *more: str, old: bool = False) -> Path:
    db, files = WORK / f"{city}-{len(more)}-{old}.db", (*CITIES[city][1:], *more)
    command = released() if old else RIDESHARE
    measure([*command, "import", *(data_folder() / str(file) for file in files), "--db", db])
    return db


@cache
def trips(city: str, count: int) -> Path:
    """A smaller demand is the start of a larger."""
    path, day = WORK / f"{city}-{count}.csv", CITIES[city][0]
    demand = rideshare.generate_demand(
        db=store(city), date=day, count=count, profile="daytime", store=False
    )
    path.write_text(rideshare.render(demand, "csv"))
    return path


def plan(
    table: Path, db: Path, *options: object, old: bool = False
) -> tuple[Cost, dict[str, float]]:
    command, output = released() if old else RIDESHARE, WORK / "plan.json"
    arguments = [*command, "plan", table, "--db", db, "--jobs", 1, *options, "-o", output]
    cost = measure(arguments, {"RIDESHARE_COMPILE": "always"})
    return cost, json.loads(output.read_text())["summary"]


def verify(plan: Path, db: Path) -> Cost:
    return measure([*RIDESHARE, "verify", plan, "--db", db], {"RIDESHARE_COMPILE": "always"})


@cache
def warm_up(*, old: bool) -> None:
    """Compiles."""
    plan(trips(NEWPORT, 100), store(NEWPORT, old=old), *NATIVE, old=old)


@cache
def thousand(city: str) -> Cost:
    warm_up(old=False)
    cost, summary = plan(trips(city, 1000), store(city), *NATIVE)
    (WORK / "plan.json").rename(WORK / f"{city}.json")
    saving = f"{summary['cost_improvement']:.1%} saved, {summary['prolongation']:.1%} longer"
    engine = f"the engine changes {summary['rerouted']}"
    print(f"{city}, 1,000 trips: {saving}; {engine}; {cost.peak_mb:.0f} MB", flush=True)
    return cost


def at_most(
    what: str, ours_s: float, theirs_s: float, most: float, unit: str = "s", *, also: bool = True
) -> None:
    scale, ratio = 1000 if unit == "ms" else 1, ours_s / theirs_s
    words = f"{1 / ratio:.1f} times less" if ratio < 1 else f"{ratio:.1f} times"
    figure = f"{words} ({scale * ours_s:.2f} {unit}, {scale * theirs_s:.2f} {unit})"
    target = f"{1 / most:g} times less" if most < 1 else f"{most} times"
    report(what, figure, target, ratio <= most and also)


def against_the_release(city: str) -> None:
    warm_up(old=True)
    before = plan(trips(city, 60), store(city, old=True), *NATIVE, old=True)[0]
    what = f"A traveller, {city}, against {RELEASE}"
    at_most(what, thousand(city).cpu_s / 1000, before.cpu_s / 60, 1 / 20, "ms")


@cache
def travellers(city: str, count: int) -> tuple[Network, list[Traveller]]:
    return placed(trips(city, count), store(city), CITIES[city][0], rideshare.Settings())


def range_query() -> None:
    network, people = travellers(POA, 200)
    theirs_s = peer_nigiri.range_queries(network.day, people, WORK)[0]
    what = f"A traveller, {POA}, against a range query"
    at_most(what, thousand(POA).cpu_s / 1000, theirs_s, 1, "ms")


def options() -> None:
    """With the solo journey, on a timetable that means the same to both programs."""
    compile_everything()
    for city in (NEWPORT, POA):
        network, people = travellers(city, 1000)
        plain = Network(peer_nigiri.plain(network.day), max_walk_m=0)
        theirs_s, arrivals_s = peer_nigiri.range_queries(plain.day, people, WORK)
        for some in (people[:5], people):  # the first loads compiled code
            searches = Searches(plain, plain.calls.hop_s.astype(float))
            started = time.process_time()
            solo_journeys(searches, some, Choices(searches).foresee)
        ours_s, same = (time.process_time() - started) / len(people), 0
        queries = list(map(Query.of, people))
        for place in searches.prepare(queries, [UNLIMITED] * len(people)):
            ways = searches.prospect(queries[place]).ways(ANY_CHANGES)
            same += min(ways["arrives_s"].tolist(), default=None) == arrivals_s[place]
        what = f"Options, {city}, against a range query; {same} of {len(people)} arrivals the same"
        at_most(what, ours_s, theirs_s, 0.5, "ms", also=same == len(people))


def pddl() -> None:
    costs_s = []
    for old in (False, True):
        warm_up(old=old)
        costs_s.append(plan(trips(POA, 200), store(POA, old=old), old=old)[0].cpu_s)
    at_most(f"`pddl`, 200 trips, {POA}, against {RELEASE}", *costs_s, 1 / 10)


def door_to_door(count: int) -> Path:
    """Each end is moved by up to 110 m each way from its stop."""
    chance = random.Random(0)
    network, people = travellers(POA, 1000)
    rows = list(csv.DictReader(trips(POA, 1000).read_text().splitlines()))
    for row, each in zip(rows, people, strict=True):
        for end in ("origin", "destination"):
            station = network.day.stations[getattr(each, end)]
            lat, lon = (own + chance.uniform(-1e-3, 1e-3) for own in (station.lat, station.lon))
            row[end] = f"{lat:.5f},{lon:.5f}"
    with (table := WORK / "doors.csv").open("w", newline="") as file:
        (writer := csv.DictWriter(file, rows[0])).writeheader()
        writer.writerows(rows[:count])
    return table


def doors() -> None:
    stop_to_stop = thousand(POA)
    for count in (20, 1000):  # the first compiles
        cost, summary = plan(door_to_door(count), store(POA, MAP), *NATIVE)
    what = f"Door to door against stop to stop, {POA}; {summary['planned']} planned"
    at_most(what, cost.cpu_s, stop_to_stop.cpu_s, 2)


def spread() -> None:
    """The door-to-door plan again, in worker processes and on a cluster."""
    import distributed

    table, db, plans = door_to_door(200), store(POA, MAP), []
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as own:
        for where in ((), ("--jobs", 2), ("--scheduler", own.scheduler_address)):
            plan(table, db, *NATIVE, *where)
            plans.append((WORK / "plan.json").read_bytes())
    what, different = "Plans from one process, two and Dask, on streets", len(set(plans))
    report(what, "The same" if different == 1 else "They differ", "The same", different == 1)


def checking() -> None:
    planning = thousand(POA)
    plan(trips(NEWPORT, 100), store(NEWPORT), *NATIVE)
    verify(WORK / "plan.json", store(NEWPORT))  # compiles
    cost = verify(WORK / f"{POA}.json", store(POA))
    at_most(f"`verify` against planning, {POA}", cost.cpu_s, planning.cpu_s, 2)


def growth() -> None:
    few, many = thousand(MEXICO), plan(trips(MEXICO, 10_000), store(MEXICO), *NATIVE)[0]
    at_most(f"10,000 trips against 1,000, {MEXICO}", many.cpu_s, few.cpu_s, 12)
    report("Its memory", f"{many.peak_mb:,.0f} MB", "Under 2 GB", many.peak_mb < 2048)


ROWS = {
    "porto-alegre": partial(against_the_release, POA),
    "range-query": range_query,
    "options": options,
    "pddl": pddl,
    "doors": doors,
    "verify": checking,
    "mexico-city": partial(against_the_release, MEXICO),
    "growth": growth,
    "spread": spread,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= ROWS.keys():
        sys.exit(__doc__)
    print(machine())
    with FOLDER:
        for name in sys.argv[1:] or ROWS:
            ROWS[name]()
