"""Puts the same earliest-arrival queries to our search and to pynigiri's."""

import os
import random
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pynigiri

from rideshare_cli.model.people.trips import Traveller
from rideshare_cli.model.timetable.changes import NEVER
from rideshare_cli.model.timetable.feed import Timing, TransferKind
from rideshare_cli.model.timetable.network import Network
from rideshare_cli.model.timetable.stops import Stop
from rideshare_cli.model.timetable.timetable import ChangeRule, ServiceDay
from rideshare_cli.output.gtfs import gtfs_zip
from rideshare_cli.routing.transit.searches import Searches


def plain(day: ServiceDay) -> ServiceDay:
    """What both can express: one stop a station, whole minutes, five to change, and no walks."""
    # The stops are placed far apart, as the peer links those that are close.
    stops = [
        Stop(f"s{n}", f"Stop {n}", n, n % 60 / 10, 40 + n // 60 / 10)
        for n in range(len(day.stations))
    ]
    vehicles = [
        each._replace(
            stops=tuple(day.stops[stop].station for stop in each.stops),
            activities=tuple(a & 3 for a in each.activities),
            timing=Timing(
                *(
                    tuple((each.start_s + s) // 60 * 60 - each.start_s // 60 * 60 for s in own)
                    for own in each.timing
                )
            ),
            start_s=each.start_s // 60 * 60,
            block="",
        )
        for each in day.vehicles
        if each.day == 0
    ]
    rules = [ChangeRule((n,), (n,), TransferKind.ALLOWED, 300) for n in range(len(stops))]
    return replace(day, stops=stops, vehicles=vehicles, footpaths=(), pathways=(), rules=rules)


def load(day: ServiceDay, folder: Path) -> tuple[pynigiri.Timetable, int]:
    """The peer's timetable, and its minute at which our clock is at zero."""
    (folder / "day.zip").write_bytes(gtfs_zip(day))
    period = str(day.clock.day), str(day.clock.day + timedelta(days=3))
    source = pynigiri.TimetableSource("gtfs", str(folder / "day.zip"))
    zero_min = int(day.clock.local(0, "UTC").timestamp()) // 60
    terminal = os.dup(2)
    with (folder / "pynigiri.log").open("w") as log:  # it writes dozens of lines, from C++
        os.dup2(log.fileno(), 2)
        try:
            return pynigiri.load_timetable([source], *period), zero_min
        finally:
            os.dup2(terminal, 2)
            os.close(terminal)


def range_queries(
    day: ServiceDay, travellers: Sequence[Traveller], folder: Path
) -> tuple[float, list[int | None]]:
    """The peer's CPU seconds a query over each window, and its earliest arrivals within them."""
    timetable, zero_min = load(day, folder)
    served = {stop for vehicle in day.vehicles for stop in vehicle.stops}
    offsets = defaultdict(list)
    for stop in (day.stops[index] for index in sorted(served)):
        offsets[stop.station].append(pynigiri.Offset(timetable.find_location(stop.code), 0, 0))
    spent_s, arrivals_s = 0.0, []
    for each in travellers:
        query = pynigiri.Query()
        query.start_time = zero_min + each.ready_s // 60, zero_min + each.deadline_s // 60
        query.start, query.destination = offsets[each.origin], offsets[each.destination]
        query.max_transfers, query.max_travel_time = 14, 1440
        started = time.process_time()
        journeys = pynigiri.route(timetable, query)
        spent_s += time.process_time() - started
        times_s = (60 * (journey.dest_time - zero_min) for journey in journeys)
        arrivals_s.append(min((own for own in times_s if own <= each.deadline_s), default=None))
    return spent_s / len(travellers), arrivals_s


def compare(day: ServiceDay, folder: Path, count: int) -> tuple[float, float, int]:
    """Our seconds a query, the peer's, and how many answers are the same."""
    network = Network(day := plain(day), max_walk_m=0)
    timetable, zero_min = load(day, folder)
    searches, chance = Searches(network, network.calls.hop_s), random.Random(0)
    served = network.calls.station.tolist()
    ours_s = theirs_s = same = asked = 0
    searches.earliest_arrival(served[0], served[-1], 0)  # loads compiled code
    while asked < count:
        origin, destination, ready_min = (
            chance.choice(served),
            chance.choice(served),
            chance.randint(360, 960),
        )
        if origin == destination:
            continue
        query = pynigiri.Query()
        query.start_time = zero_min + ready_min
        query.start = [pynigiri.Offset(timetable.find_location(f"s{origin}"), 0, 0)]
        query.destination = [pynigiri.Offset(timetable.find_location(f"s{destination}"), 0, 0)]
        query.max_transfers, query.max_travel_time = 14, 1440

        started = time.perf_counter()
        ours = searches.earliest_arrival(origin, destination, 60 * ready_min)
        between = time.perf_counter()
        journeys = pynigiri.route(timetable, query)
        ours_s, theirs_s = ours_s + between - started, theirs_s + time.perf_counter() - between
        theirs = min((60 * (each.dest_time - zero_min) for each in journeys), default=NEVER)
        asked, same = asked + 1, same + (ours == theirs)
    return ours_s / count, theirs_s / count, same
