"""The options of `carpool rota`."""

from dataclasses import dataclass
from datetime import date
from os import PathLike
from typing import Literal

from .car_settings import CarSettings as _Cars


@dataclass(frozen=True, kw_only=True)
class RotaSettings:
    """Each field is the option of `rideshare carpool rota` with the same name."""

    holidays: str | None = None  # a country, and perhaps a part of it: GB-ENG
    closed: str | None = None  # dates, written as the `away` column is
    hours: float = 8  # at work, of someone with no return times
    turns: Literal["most", "all"] = "most"
    loyalty: str = "5%"
    today: date | str | None = None  # None: this machine's
    settled: bool = False
    time_limit: float = 120  # seconds

    # as for `match`
    roads: str | PathLike[str] | None = None
    matrix: str | PathLike[str] | None = None
    straight_lines: bool = False
    speed: float = _Cars.speed
    time_cost: float = _Cars.time_cost
    delay_cost: float = _Cars.delay_cost
    missed_cost: float = _Cars.missed_cost
    fuel_cost: float = _Cars.fuel_cost
    driving_cost: float = _Cars.driving_cost
    co2: float = _Cars.co2
    seats: int | None = None
    max_detour: str | None = None
    max_ride: str = _Cars.max_ride
    boarding: float = _Cars.boarding
    max_walk: float = _Cars.max_walk
    walk_share: str = _Cars.walk_share
    rate: float | None = None
    seed: int = 0
