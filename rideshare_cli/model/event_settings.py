"""The options of an event's plan."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class EventSettings:
    """Each field is the option of `rideshare event` with the same name."""

    # What is lowered, once as few as possible are stranded and companions are together
    km_weight: float = 10  # of a kilometre driven
    fare_weight: float = 1  # of a unit of fare
    time_weight: float = 0.1  # of a minute of one person's time

    max_wait: float = 60  # minutes at the venue, before or after
    slack: float = 30  # the same, for those whose own way has them wait less
    margin: float = 5  # minutes in hand where a car meets a train, or gets to the venue
    max_delay: str = "25%"
    max_extra: float = 5  # that a person may pay, each way, above their own way
    max_walk: float = 500  # metres
    max_changes: int | None = None
    min_change: float | None = None  # minutes
    change_penalty: float = 5  # minutes
    modes: tuple[str, ...] | None = None
    fares: str | PathLike[str] | None = None  # None: the timetable's own, or else an estimate
    delays: tuple[str | PathLike[str], ...] = ()
    reliability: str | None = None  # None is 95%, where `delays` has a table
    group_size: int = 9
    engine: Literal["pddl", "native"] = "native"

    seats: int = 3
    max_detour: str = "10min"
    max_ride: str = "10min"
    boarding: float = 0  # minutes
    fuel_cost: float = 0.15
    rate: float | None = None  # None: the fuel cost
    co2: float = 170  # grams a kilometre
    straight_lines: bool = False
    speed: float = 60  # km/h, in straight lines
    last_mile: float = 20  # the furthest station from the venue, in km

    taxis: bool = False
    taxi_seats: int = 4
    taxi_fare: float = 3  # to set off
    taxi_rate: float = 1.5  # a kilometre

    timezone: str | None = None  # where there is no timetable; None: this machine's
    skip_bad_rows: bool = False
    seed: int = 0
    jobs: int | None = None
