"""The options of a plan."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to plan. Each field is the option of `rideshare plan` with the same name."""

    group_size: int = 4
    method: Literal["improved", "published"] = "improved"
    engine: Literal["pddl", "native"] = "pddl"
    #: Planners by name or TOML file. Left out: Fast Downward, or else what is installed.
    router: str | None = None
    timetablers: tuple[str, ...] = ()
    max_bearing: float = 25  # degrees
    max_delay: str = "25%"  # or "20min"
    time_weight: float = 0.5
    fares: str | PathLike[str] = "paper"
    min_change: float | None = None  # minutes; None follows the feed's rules, else 2
    max_walk: float = 500  # metres
    modes: tuple[str, ...] | None = None
    seed: int = 0
    jobs: int | None = None
    scheduler: str | None = None
    resume: bool = False
    time_limit: float = 60  # seconds, for each planner call
    memory_limit: int = 4096  # megabytes, for each planner call
    keep_files: str | PathLike[str] | None = None
    validate: bool = False
    change_penalty: float = 5  # minutes
    max_changes: int | None = None
    slack: float | None = 30  # minutes; None takes one time as a bound and no more
    min_saving: str = "5%"
    parties: Literal["together", "grouped"] = "together"
    walks: Literal["streets", "straight"] = "streets"  # streets, where the store has a map
    positions: Literal["door", "nearest-stop"] = "door"
    skip_bad_rows: bool = False
    delays: tuple[str | PathLike[str], ...] = ()
    reliability: str | None = None  # None is 95%, where `delays` has a table
