"""The options of a patrol."""

from dataclasses import dataclass
from os import PathLike


@dataclass(frozen=True, kw_only=True)
class PatrolSettings:
    """Each field is the option of `rideshare patrol` with the same name."""

    base: str
    fine: float
    teams: int = 1
    shift: str = "7h"
    days: int = 5
    fares: str | PathLike[str] = "third-off"  # only its full fares count
    break_length: str = "30min"  # or "none"
    break_after: str = "4h"  # of work, at the most
    earliest: str | None = None  # start of any shift
    latest: str | None = None  # end of any
    check_rate: str = "10%"  # of those aboard, in a minute
    station_check: str = "20%"  # of those who leave a station while a team is there
    min_ride: str = "5min"  # or "none"
    min_change: float | None = None  # minutes; None follows the feed's rules, else 2
    max_walk: float = 500  # metres
    modes: tuple[str, ...] | None = None
    seed: int | None = None  # None draws a fresh one
    time_limit: float = 300  # seconds
    skip_bad_rows: bool = False
