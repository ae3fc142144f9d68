"""The options of a simulation."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class SimulationSettings:
    """Each field is the option of `rideshare simulate` with the same name."""

    # What goes wrong
    delays: tuple[str | PathLike[str], ...] = ()
    cancel: str = "0%"  # of vehicles
    capacity: int | None = None  # of the plan's people, in one bus or train
    traffic: str = "0%"  # by which driving times vary
    road_capacity: float | None = None  # cars an hour; None: 600 with `traffic`, else no limit
    no_show: str = "0%"  # of people

    # What people do
    wait_for: Literal["party", "group", "nobody"] = "party"
    max_wait: float = 30  # minutes, like the next
    grace: float | None = None  # None: 5 after a planned arrival, and 0 after a latest time
    choice: int = 1  # of each route's journeys

    runs: int | None = None  # None: from 20 to 1,000, by the plan's size
    seed: int = 0
    jobs: int | None = None
    scheduler: str | None = None
    log: bool | None = None  # whether the result holds a run's events; None: if the plan is small
    log_run: int = 1
