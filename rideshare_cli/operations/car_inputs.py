"""What the car-pool functions share: their settings, their people and how cars travel."""

import logging
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from os import fspath
from pathlib import Path
from typing import Any, get_args, get_type_hints

from ..carpool.doubts import far_places, implausible_costs
from ..carpool.rules import Rules
from ..carpool.screening import off_road
from ..errors import InputError, all_problems
from ..feeds.files.files import File
from ..feeds.files.values import parse_share
from ..feeds.people.car_values import MOST_SEATS, parse_detour, parse_ride
from ..feeds.people.matrix import read_matrix
from ..feeds.people.people import People, read_people
from ..feeds.streets.first_roads import read_first_roads
from ..feeds.streets.osm import read_streets
from ..model.car_settings import USUAL_DETOUR, CarSettings
from ..model.matrix import Matrix
from ..model.people.cars import Costs, Person, Point
from ..model.people.place import Place
from ..model.streets.graph import Streets
from ..model.travel import StraightLines, Travel
from ..store.address import Address
from ..store.database import reading
from ..store.streets import stored_streets
from . import Pathish, check_ranges, parsed, warn_of

_log = logging.getLogger(__name__)
_WARNED = 10
_SAMPLE = 50  # of people, to tell whether the store's map is theirs
_ENDS = ("origin", "destination")
_RANGES = {
    "speed": (1, 1000),
    **dict.fromkeys((*Costs._fields, "co2", "rate"), (0, 100_000)),
    "seats": (0, MOST_SEATS),
    "boarding": (0, 120),
    "max_walk": (0, 20_000),
    "time_limit": (0.001, 10**6),
    "scenarios": (1, 10_000),
    **dict.fromkeys(("horizon", "notice"), (0, 2880)),
    "step": (0.1, 1440),
    "jobs": (1, 1024),
}


class CarInputs:
    def __init__(self, settings: CarSettings, db: Pathish | None) -> None:
        _check(settings)
        self.settings, self._db = settings, db
        self.rules = Rules(
            boarding_s=round(60 * settings.boarding),
            walk_share=parsed("--walk-share", settings.walk_share, parse_share),
            rate=settings.fuel_cost if settings.rate is None else settings.rate,
            reuses_seats=settings.reuse_seats,
        )
        #: Their values fill empty cells.
        self.usual = Person(
            id="p",
            role="either",
            origin=Point(99, 0),  # off the globe, so that an empty cell is told from any place
            destination=None,
            seats=Person.seats if settings.seats is None else settings.seats,
            max_detour=parsed("--max-detour", settings.max_detour or USUAL_DETOUR, parse_detour),
            max_ride=parsed("--max-ride", settings.max_ride, parse_ride),
            max_walk_m=settings.max_walk,
            costs=Costs(*(getattr(settings, name) for name in Costs._fields)),
        )
        store = None if settings.straight_lines else Address.of(db)
        self.travel = travel_by(
            settings.roads, settings.speed, store, settings.matrix, settings.map_rules
        )

    def people(self, path: Pathish, *, is_forecast: bool = False) -> list[Person]:
        """Every row with its places looked up, or an InputError that lists every bad one."""
        usual = replace(self.usual, id="forecast ") if is_forecast else self.usual
        file, is_seated = File.given(path), self.settings.seats is not None
        table = read_people(file, usual, own_ids=not is_forecast, is_seated=is_seated)
        people = self.located(table, is_forecast=is_forecast)
        if not is_forecast and len(days := sorted({p.day for p in people if p.day})) > 1:
            raise InputError(
                f"{file.path} has trips on both {days[0]} and {days[1]}. Give one day's."
            )
        return people

    def located(self, table: People, *, is_forecast: bool = False) -> list[Person]:
        people, faults = self._placed(table.people, table.rows)
        if problems := [p for n, own in enumerate(faults) for p in table.problems.get(n, []) + own]:
            raise all_problems(problems)
        warn_of(table.notes)
        if is_forecast:
            return people
        warn_of_some(far_places(people))
        warn_of_some(filter(None, (implausible_costs(p, self.usual.costs) for p in people)))
        sample = people[:: 1 + len(people) // _SAMPLE]
        if self._means == "store" and all(off_road(self.travel, "", p.origin) for p in sample):
            _log.warning("Nobody starts on the store's map, so cars go in straight lines.")
            self.travel = StraightLines(self.settings.speed)
        return people

    def placed(self, person: Person) -> Person:
        (found,), (faults,) = self._placed([person], ["The line cannot be used"])
        if faults:
            raise InputError(" ".join(faults))
        return found

    def written(self, names: Sequence[str]) -> dict[str, Any]:
        """A plan's settings."""
        settings, usual = self.settings, self.usual
        common = ("payments", "speed", "co2", "seed", "boarding", "max_walk")
        return {name: getattr(settings, name) for name in (*names, *common)} | {
            "max_detour": str(usual.max_detour or "none"),
            "max_ride": str(usual.max_ride or "none"),
            "walk_share": self.rules.walk_share,
            "rate": self.rules.rate,
            "roads": settings.roads and fspath(settings.roads),
            "matrix": settings.matrix and fspath(settings.matrix),
            "map_rules": settings.map_rules,
            "travel": self._means,
            "positions": self._has_positions,
        }

    def travel_identity(self) -> dict[str, Any]:
        """What must be the same for a saved state's places and times to hold."""
        matrix = self.travel.fingerprint if isinstance(self.travel, Matrix) else None
        return {"roads": self._means in ("roads", "store"), "matrix": matrix}

    def place_fields(self, point: Point) -> dict[str, Any]:
        """Of a stop in an event."""
        street = self.travel.street(point)
        name = self.travel.name_of(point) if isinstance(self.travel, Matrix) else ""
        fields = point._asdict() if self._has_positions else {}
        return fields | {key: text for key, text in (("street", street), ("place", name)) if text}

    @property
    def _has_positions(self) -> bool:
        return not isinstance(self.travel, Matrix) or self.travel.has_positions

    @property
    def _means(self) -> str:
        if self.settings.roads is not None:
            return "roads"
        if self.travel.streets is not None:
            return "store"
        return "matrix" if isinstance(self.travel, Matrix) else "straight-lines"

    def _placed(
        self, people: Sequence[Person], rows: Sequence[str]
    ) -> tuple[list[Person], list[list[str]]]:
        """Also each one's problems."""
        wanted = [
            {end: getattr(p, f"{end}_name") or getattr(p, end) for end in _ENDS if getattr(p, end)}
            for p in people
        ]
        found = self.looked_up([place for ends in wanted for place in ends.values()])
        placed, faults = [], []
        for person, ends, row in zip(people, wanted, rows, strict=True):
            changes: dict[str, Any] = {}
            faults.append(own := list[str]())
            for end, place in ends.items():
                text = place if isinstance(place, str) else f"{place.lat},{place.lon}"
                if isinstance(point := found.get(place, place), Point):
                    changes[end] = point
                    changes |= {} if self._has_positions else {f"{end}_name": text}
                elif place != self.usual.origin:  # which stands for an empty cell
                    own.append(f"{row}: the {end} {text!r} {point}" + "." * (point[-1] != "?"))
            placed.append(replace(person, **changes))
        return placed, faults

    def looked_up(self, places: Sequence[str | Point]) -> dict[str | Point, Point | str]:
        """Each one's point, or what is wrong with it."""
        if isinstance(matrix := self.travel, Matrix):
            missing = "is not in the matrix. Write it as it is there, or add its rows"
            return {place: matrix.point_of(place) or missing for place in places}
        if not any(isinstance(place, str) for place in places):
            return {}
        from .resolving import resolve_places, warn_of_choices

        # The positions help to choose between places of one name.
        texts = (
            p if isinstance(p, str) else f"{p.lat:.7f},{p.lon:.7f}"
            for p in places
            if p != self.usual.origin
        )
        warn_of_choices(found := resolve_places(texts, self._db))
        return {
            text: Point(place.lat or 0.0, place.lon or 0.0)
            if isinstance(place, Place)
            else str(place)
            for text, place in found.items()
        }


def travel_by(
    roads: Pathish | None,
    speed: float,
    db: Address | None = None,
    matrix: Pathish | None = None,
    map_rules: str = "safe",
) -> Travel:
    """By the given matrix or map, or else the store's streets, or else in straight lines."""
    if matrix is not None:
        return read_matrix(File.given(matrix))
    if roads is not None and map_rules == "first":
        from ..routing.streets.first_roads import FirstRoads

        return FirstRoads(read_first_roads(Path(roads)))
    streets = _streets_in(db) if roads is None else read_streets(Path(roads))
    if streets is None:
        return StraightLines(speed)
    from ..routing.streets.roads import Roads

    return Roads(streets)


def _streets_in(db: Address | None) -> Streets | None:
    if db:
        with suppress(InputError), reading(db) as connection:  # nothing has been imported
            return stored_streets(connection)
    return None


def warn_of_some(warnings: Iterable[str]) -> None:
    every = list(dict.fromkeys(warnings))
    for warning in every[:_WARNED]:
        _log.warning("%s", warning)
    if len(every) > _WARNED:
        _log.warning("The same goes for %s more.", f"{len(every) - _WARNED:,}")


def _check(settings: CarSettings) -> None:
    check_ranges(settings, _RANGES)
    kinds = get_type_hints(CarSettings)
    choices = ("payments", "method", "model", "ownership", "policy", "objective", "promise")
    for name in (*choices, "map_rules"):
        kind, value = kinds[name], getattr(settings, name)
        allowed = get_args(get_args(kind)[0]) or get_args(kind)
        if value not in allowed and value != getattr(CarSettings, name):
            option = name.replace("_", "-")
            raise InputError(f"--{option} cannot be {value!r}. Use one of: {', '.join(allowed)}.")
    if settings.map_rules == "first" and settings.roads is None:
        raise InputError("--map-rules first reads the map's own file. Give it with --roads.")
    ways = {
        "--roads": settings.roads,
        "--matrix": settings.matrix,
        "--straight-lines": settings.straight_lines,
    }
    if len(given := [name for name, value in ways.items() if value]) > 1:
        raise InputError(f"{given[0]} and {given[1]} both say how cars travel. Give only one.")
