"""Dial-a-ride instances, written as the tables that `fleet plan` reads."""

import csv
import math
from pathlib import Path
from typing import NamedTuple

from rideshare_cli import FleetSettings
from rideshare_cli.feeds.files.values import parse_time
from rideshare_cli.model.people.cars import Point
from rideshare_cli.model.travel import StraightLines
from rideshare_cli.output.words import clock_time

#: Cordeau's instances: the proven least distance.
OPTIMA = {
    "a2-16": 294.25, "a4-48": 668.82, "a8-96": 1229.66, "b2-16": 309.41,
    "a2-24": 431.12, "a3-36": 583.19, "a5-60": 808.42, "a6-72": 916.05, "a7-84": 1033.37,
    "a8-80": 945.73, "b2-24": 444.71, "b6-60": 860.07, "b6-72": 978.47, "R1a": 190.02,
}  # fmt: skip
#: Li and Lim's: the best known vehicles, and then distance.
BEST_KNOWN = {
    "lc101": (10, 828.94), "lr101": (19, 1650.80), "lrc101": (14, 1708.80),
    "lc103": (9, 1035.35), "lc109": (9, 1000.60), "lc204": (3, 590.60), "lr104": (9, 1013.39),
    "lr112": (9, 1003.77), "lr201": (4, 1253.23), "lr207": (2, 903.06), "lrc104": (10, 1128.40),
    "lrc108": (10, 1147.43), "lrc201": (4, 1406.94), "lr1_2_1": (20, 4819.12),
    "lrc1_2_1": (19, 3606.06),
}  # fmt: skip
_NEW_YORK = "demand/nyc-yellow-2015-01-15-day-sample.csv"
_CITY_KMH = 18


class Tables(NamedTuple):
    requests: Path
    vehicles: Path
    settings: FleetSettings


class _Node(NamedTuple):
    number: int
    x: float
    y: float
    service: float
    load: float
    opens: float
    closes: float


def published(path: Path, folder: Path) -> Tables:
    """A unit of distance is a kilometre.

    Drives are rounded up to whole seconds, so every plan holds in the instance's own arithmetic.
    A unit of time is as many seconds as two days allow, which makes that rounding small.
    """
    head, *lines = (
        list(map(float, line.split())) for line in path.read_text().splitlines() if line
    )
    is_cordeau = len(head) == 5
    if is_cordeau:
        cars, count, duty, seats, ride = head
        nodes = [_Node(int(number), *rest) for number, *rest in lines]
        half = int(count) // 2
        pairs = [(nodes[n], nodes[n + half]) for n in range(1, half + 1)]
        shift = nodes[0].opens, nodes[-1].closes if len(nodes) > count + 1 else nodes[0].closes
    else:
        cars, seats, duty, ride = head[0], head[1], 0, 0
        nodes = [_Node(int(n), x, y, s, q, e, c) for n, x, y, q, e, c, s, _, _ in lines]
        pairs = [(nodes[int(line[0])], nodes[int(line[8])]) for line in lines if line[8]]
        shift = nodes[0].opens, nodes[0].closes
    longest_service = max(node.service for node in nodes)
    unit_s = int(min((2 * 86_400 - 1) / nodes[0].closes, 7200 / longest_service))

    def clock(units: float) -> str:
        return clock_time(round(units * unit_s))

    def minutes(units: float) -> str:
        return f"{units * unit_s / 60:.6f}" if units else "0"

    requests = [
        {
            "id": one.number,
            "origin": f"n{one.number}",
            "destination": f"n{other.number}",
            "pickup_earliest": clock(one.opens),
            "pickup_latest": clock(one.closes),
            "dropoff_earliest": clock(other.opens),
            "dropoff_latest": clock(other.closes),
            "passengers": int(one.load),
            "max_ride": minutes(ride) if ride else "none",
            "boarding": minutes(one.service),
            "alighting": minutes(other.service),
        }
        for one, other in pairs
    ]
    vehicle = {"depot": "n0", "seats": int(seats), "earliest": clock(shift[0])}
    vehicle |= {"latest": clock(shift[1]), "max_duty": minutes(duty) if duty else ""}
    drives = [
        {"origin": f"n{a.number}", "destination": f"n{b.number}", "seconds": km * unit_s, "km": km}
        for a in nodes
        for b in nodes[: a.number]
        for km in [math.hypot(a.x - b.x, a.y - b.y)]
    ]
    return Tables(
        _written(folder / "requests.csv", requests),
        _written(folder / "vehicles.csv", [vehicle] * int(cars)),
        FleetSettings(
            matrix=_written(folder / "matrix.csv", drives), fewest_vehicles=not is_cordeau
        ),
    )


def new_york(data: Path, folder: Path, count: int, cars: int) -> Tables:
    """The file's first taxi trips in the city, in straight lines.

    Each is picked up within 10 minutes after its real time, and may arrive 20 minutes later than a
    taxi of its own would. Those are windows, as VROOM has no limit on a ride.
    """
    requests: list[dict[str, object]] = []
    with (data / _NEW_YORK).open() as file:
        for row in csv.DictReader(file):
            origin, destination = ends = [
                Point(float(row[f"{end}_latitude"]), float(row[f"{end}_longitude"]))
                for end in ("pickup", "dropoff")
            ]
            if len(requests) < count and all(40.5 < a < 41 and -74.2 < b < -73.7 for a, b in ends):
                ready_s = parse_time(row["pickup_datetime"][11:19])[0]
                drive_s = StraightLines(_CITY_KMH).route(origin, destination).drive.seconds
                requests.append(
                    {
                        "origin": f"{origin.lat},{origin.lon}",
                        "destination": f"{destination.lat},{destination.lon}",
                        "pickup_earliest": clock_time(ready_s),
                        "pickup_latest": clock_time(ready_s + 600),
                        "dropoff_latest": clock_time(ready_s + drive_s + 1200),
                        "passengers": max(int(row["passenger_count"]), 1),
                    }
                )
    vehicle: dict[str, object] = {"depot": "40.755,-73.98", "seats": 8}
    return Tables(
        _written(folder / "requests.csv", requests),
        _written(folder / "vehicles.csv", [vehicle] * cars),
        FleetSettings(straight_lines=True, speed=_CITY_KMH, boarding=1, max_ride="none"),
    )


def _written(path: Path, rows: list[dict[str, object]]) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path
