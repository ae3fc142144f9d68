"""All that the runs of one simulation have in common."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from ..model.timetable.clock import Clock
from .core.agent import Agent
from .itinerary import Address, Change, Trip
from .world.roads import Roads
from .world.timetable import Timetable

if TYPE_CHECKING:
    from .world.world import World

#: Makes some of a run's agents. It must pickle, to reach a cluster.
Cast = Callable[["World"], Iterable[tuple[Address, Agent]]]


class Conditions(NamedTuple):
    """The settings, as numbers."""

    capacity: int | None = None
    cancelled: float = 0
    no_show: float = 0
    traffic: float = 0
    headway_s: float = 0  # between cars on one road
    car_delays_s: tuple[int, ...] = ()  # equally likely
    max_wait_s: int = 1800
    grace_s: int | None = None


class Figure(NamedTuple):
    """One of a kind of plan's own. Each run leaves its value in `World.figures`."""

    label: str
    unit: Literal["count", "share", "km", "money"] = "count"
    planned: float | None = None


@dataclass(kw_only=True)
class Scenario:
    conditions: Conditions
    trips: list[Trip]
    casts: list[Cast]
    #: Called after each run, to settle fares and figures.
    closers: list[Callable[["World"], None]] = field(default_factory=list)
    figures: Mapping[str, Figure] = field(default_factory=dict)
    timetable: Timetable | None = None
    roads: Roads | None = None
    changes: list[Change] = field(default_factory=list)
    clock: Clock | None = None
    currency: str = ""
    left_out: dict[str, str] = field(default_factory=dict)  # those with no journey, and why
    notes: list[str] = field(default_factory=list)
    effort: float = 1  # of a run, for each trip, against a plain traveller's
    draws_more: bool = False  # its agents use chance, whatever the conditions

    @property
    def is_random(self) -> bool:
        own = self.conditions
        by_road = own.traffic or len(set(own.car_delays_s)) > 1
        by_timetable = self.timetable and self.timetable.delays.is_random
        return bool(own.no_show or (self.roads and by_road) or by_timetable or self.draws_more)
