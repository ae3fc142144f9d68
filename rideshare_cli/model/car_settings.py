"""The options of the car-pool commands."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal

USUAL_DETOUR = "10min"


@dataclass(frozen=True, kw_only=True)
class CarSettings:
    """Each field is the option of a `rideshare carpool` command with the same name."""

    roads: str | PathLike[str] | None = None
    matrix: str | PathLike[str] | None = None
    straight_lines: bool = False
    map_rules: Literal["safe", "first"] = "safe"
    speed: float = 60  # km/h, in straight lines
    time_cost: float = 6
    delay_cost: float = 3
    missed_cost: float = 12
    fuel_cost: float = 0.15
    driving_cost: float = 3
    co2: float = 170  # grams a kilometre
    seats: int | None = None  # None: 3, or none where only some rows offer any
    max_detour: str | None = None  # None: USUAL_DETOUR, which does not choose the method
    max_ride: str = "10min"
    boarding: float = 0  # minutes
    max_walk: float = 500  # metres
    walk_share: str = "50%"
    payments: Literal["none", "share", "vcg", "threshold"] | None = None  # None: in time, share
    rate: float | None = None  # None: the fuel cost
    seed: int = 0

    # match
    method: Literal["fixed-route", "detour"] | None = None  # None: by the options given
    model: Literal["core", "m1", "m2", "m3"] = "core"
    time_limit: float = 60  # seconds
    lots: str | PathLike[str] | None = None
    ownership: Literal["own", "limited", "unlimited"] = "own"
    no_show: tuple[str, ...] = ()
    reuse_seats: bool = True
    exact_discounts: bool = False

    # simulate and dispatch
    policy: Literal["myopic", "anticipate"] = "myopic"
    objective: Literal["people", "value"] = "value"
    forecast: tuple[str | PathLike[str], ...] = ()
    scenarios: int = 30
    horizon: float = 120  # minutes, like the next two
    step: float = 5
    notice: float = 30
    promise: Literal["early", "late"] = "early"
    max_slip: str = "5min"
    answer_by: str = "5min"
    rider_delay: str = "10%"
    driver_delay: str = "30%"
    jobs: int | None = None

    # dispatch
    timezone: str | None = None  # None: this machine's
