"""The options of the fleet commands."""

from dataclasses import dataclass
from os import PathLike

USUAL_RIDE = "20min"


@dataclass(frozen=True, kw_only=True)
class FleetSettings:
    """Each field is the option of `rideshare fleet plan` with the same name."""

    roads: str | PathLike[str] | None = None
    matrix: str | PathLike[str] | None = None
    straight_lines: bool = False
    speed: float = 60  # km/h, in straight lines
    date: str | None = None  # None: the one in the table, if any
    window: float = 20  # minutes, like the next two
    boarding: float = 2
    wheelchair_boarding: float = 5
    max_ride: str | None = None  # None: USUAL_RIDE, unless a booking gives all four times
    seats: int | None = None  # of a vehicle that gives none
    fewest_vehicles: bool = False
    time_limit: float | None = None  # seconds. None: as long as its size calls for, up to a minute
    seed: int = 0
