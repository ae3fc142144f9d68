"""The options of the car-pool commands."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class CarSettings:
    """Each field is the option of a `rideshare carpool` command with the same name."""

    roads: str | PathLike[str] | None = None
    speed: float = 60  # km/h, in straight lines
    time_cost: float = 6
    delay_cost: float = 3
    missed_cost: float = 12
    fuel_cost: float = 0.15
    driving_cost: float = 3
    co2: float = 170  # grams a kilometre
    payments: Literal["none", "vcg", "threshold"] | None = None  # None: none, or in time vcg
    seed: int = 0

    # match
    method: Literal["fixed-route", "detour"] | None = None  # None: by the options given
    model: Literal["core", "m1", "m2", "m3"] = "core"
    max_walk: float = 500  # metres
    time_limit: float = 60  # seconds
    lots: str | PathLike[str] | None = None
    ownership: Literal["own", "limited", "unlimited"] = "own"
    no_show: tuple[str, ...] = ()

    # simulate and dispatch
    policy: Literal["myopic", "anticipate"] = "myopic"
    objective: Literal["people", "value"] = "people"
    forecast: tuple[str | PathLike[str], ...] = ()
    scenarios: int = 30
    horizon: float = 120  # minutes, like the next two
    step: float = 5
    notice: float = 30
    promise: Literal["early", "late"] = "early"
    rider_delay: str = "10%"
    driver_delay: str = "30%"
    jobs: int | None = None
