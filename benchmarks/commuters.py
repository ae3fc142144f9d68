"""Made-up people on real geography, for the car-pool benchmarks."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
from measuring import data_folder

from rideshare_cli.feeds.files.files import File
from rideshare_cli.feeds.streets.first_roads import read_first_roads
from rideshare_cli.feeds.streets.osm import read_streets
from rideshare_cli.feeds.study.flows import read_flows
from rideshare_cli.model.geo import distance_m
from rideshare_cli.output.words import time_of_day

NEWPORT = data_folder() / "osm" / "newport-2023-06-13.osm.pbf"


def scattered(centres: np.ndarray, spread_m: float, chance: np.random.Generator) -> np.ndarray:
    """Rows of (lat, lon), each moved at random."""
    moved = chance.normal(0, spread_m / 111_195, centres.shape)
    moved[:, 1] /= np.cos(np.radians(centres[:, 0]))
    return (centres + moved).round(6)


def west_yorkshire(count: int, chance: np.random.Generator) -> np.ndarray:
    """Rows of origin and destination, by the census's car drivers, about 400 m from each centre."""
    lines = data_folder() / "demand" / "west-yorkshire-desire-lines.geojson"
    flows = read_flows(File.at(lines), "car_driver")
    centres = np.array([zone.centre[::-1] for zone in flows.zones])
    drawn = chance.choice(len(flows.trips), count, p=flows.trips / flows.trips.sum())
    return np.hstack(
        [scattered(centres[end[drawn]], 400, chance) for end in (flows.origins, flows.destinations)]
    )


@cache
def _street_points(map_rules: str) -> np.ndarray:
    if map_rules == "first":
        return np.array(read_first_roads(NEWPORT).points)
    streets = read_streets(NEWPORT)
    return streets.points[streets.can_stop[streets.point_segments]]


def newport(
    count: int, chance: np.random.Generator, workplaces: int = 8, map_rules: str = "safe"
) -> np.ndarray:
    """From any street in the town to one of a few workplaces, at least 2 km away."""
    points = _street_points(map_rules)
    points = points[distance_m(points[:, 1], points[:, 0], -2.9977, 51.5877) < 6000]
    works = chance.choice(points, workplaces)
    trips = np.hstack(
        [chance.choice(points, 4 * count), scattered(chance.choice(works, 4 * count), 150, chance)]
    )
    return trips[kilometres(trips) > 2][:count]


def melbourne(count: int, seed: int) -> list[dict[str, object]]:
    """Rows of a published study's drivers and riders: a run of those who are ready in turn."""
    with (data_folder() / "demand" / "melbourne-ridesharing.csv").open() as stream:
        rows = sorted(csv.DictReader(stream), key=lambda row: float(row["Earliesttime"]))
    first = (len(rows) - count) * (seed + 1) // 5
    return [
        {
            "id": row["Announcement"],
            "role": "driver" if int(row["Announcement"]) < 100_000 else "rider",
            "origin": f"{row['Origin_Latitude']},{row['Origin_Longitude']}",
            "destination": f"{row['Destination_Latitude']},{row['Destination_Longitude']}",
            "earliest": 60 * float(row["Earliesttime"]),
            "latest": 60 * float(row["Latesttime"]),
            "seats": 3,
        }
        for row in rows[first : first + count]
    ]


def kilometres(trips: np.ndarray) -> np.ndarray:
    return distance_m(*trips[:, [1, 0, 3, 2]].T) / 1000


def write_people(path: Path, rows: list[dict[str, object]]) -> Path:
    """Times are given in seconds."""
    times = ("earliest", "latest", "return_earliest", "return_latest", "announced")
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        for row in rows:
            writer.writerow(row | {key: time_of_day(int(row[key])) for key in times if key in row})
    return path


def commuters(
    trips: np.ndarray,
    chance: np.random.Generator,
    roles: tuple[float, float, float] = (0, 0, 1),
    *,
    returning: bool = False,
) -> list[dict[str, object]]:
    """`roles` are the shares of drivers, riders and either. Each has 20 minutes to spare."""
    rows = []
    for number, (trip, km) in enumerate(zip(trips, kilometres(trips), strict=True)):
        window_s, out_s, back_s = 1200 + 150 * km, *chance.normal((7.75 * 3600, 17 * 3600), 1800)
        row = {
            "id": f"c{number}",
            "role": chance.choice(["driver", "rider", "either"], p=roles),
            "origin": f"{trip[0]},{trip[1]}",
            "destination": f"{trip[2]},{trip[3]}",
            "earliest": out_s,
            "latest": out_s + window_s,
            "seats": 3,
        }
        back = {"return_earliest": back_s, "return_latest": back_s + window_s}
        rows.append(row | back if returning else row)
    return rows
