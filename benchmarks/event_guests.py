"""Made-up sign-up sheets on real geography, for the benchmark of events."""

import csv
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
from commuters import NEWPORT, scattered
from measuring import data_folder

import rideshare_cli as rideshare
from rideshare_cli.feeds.streets.osm import read_streets
from rideshare_cli.model.geo import distance_m
from rideshare_cli.store.address import Address
from rideshare_cli.store.database import reading
from rideshare_cli.store.days import Timetables

Row = dict[str, object]
_WITH_A_CAR, _IN_A_COUPLE = 0.4, 0.15  # of rows, and of homes
_SEATS = (0, 1, 2, 3, 3, 4)
_YORKSHIRE = np.array([[53.33, -2.1], [54.3, -0.3]])


class Event(NamedTuple):
    files: tuple[str, ...]
    venue: str
    date: str
    arrive_by: str
    leave_after: str

    def store(self, path: Path) -> Path:
        if not path.exists():
            rideshare.import_files([data_folder() / name for name in self.files], db=path)
        return path


EVENTS = {
    "Newport": Event(
        ("gtfs/newport-bus.zip", "osm/newport-2023-06-13.osm.pbf"),
        "51.5895,-2.9870",
        "2023-06-13",
        "14:00",
        "18:00",
    ),
    "Yorkshire": Event(
        ("cif/gb-rail-2020-03-sample.zip", "naptan/areas-csv.zip"),
        "53.7965,-1.5450",
        "2020-03-21",
        "13:00",
        "18:00",
    ),
}


def guests(place: str, count: int, seed: int, db: Path) -> list[Row]:
    chance = np.random.default_rng(seed)
    homes = _in_newport(count, chance) if place == "Newport" else _in_yorkshire(count, chance, db)
    rows: list[Row] = []
    for lat, lon in homes.tolist():
        names = [f"Guest {len(rows) + n}" for n in range(1, 2 + (chance.random() < _IN_A_COUPLE))]
        for name in names:
            has_car = chance.random() < _WITH_A_CAR
            rows.append({
                "name": name,
                "home": f"{lat:.5f},{lon:.5f}",
                "car": "yes" if has_car else "no",
                "seats": max(chance.choice(_SEATS), len(names) - 1) if has_car else "",
                "with": names[0] if name != names[0] else "",
            })  # fmt: skip
    return rows[:count]


def write(path: Path, rows: list[Row]) -> Path:
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def _in_newport(count: int, chance: np.random.Generator) -> np.ndarray:
    """On any street within 7 km of the middle of the town."""
    streets = read_streets(NEWPORT)
    points = streets.points[streets.can_stop[streets.point_segments]]
    return chance.choice(points[distance_m(*points.T[::-1], -2.9977, 51.5877) < 7000], count)


def _in_yorkshire(count: int, chance: np.random.Generator, db: Path) -> np.ndarray:
    """Half live some 300 m from a station with trains that day, and half some 3 km."""
    day = EVENTS["Yorkshire"].date
    with reading(Address.of(db)) as connection:
        own = Timetables(connection).day(date.fromisoformat(day), modes=["rail"])
    stops = (own.stops[n] for n in sorted({n for vehicle in own.vehicles for n in vehicle.stops}))
    points = np.array([(stop.lat, stop.lon) for stop in stops], float)
    points = points[((_YORKSHIRE[0] < points) & (points < _YORKSHIRE[1])).all(axis=1)]
    centres = chance.choice(points, count)
    is_near = chance.random((count, 1)) < 0.5
    return np.where(is_near, scattered(centres, 250, chance), scattered(centres, 2500, chance))
