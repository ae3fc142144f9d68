"""One run: its agents, their surroundings, and what becomes of each trip."""

import zlib
from collections import defaultdict
from enum import IntFlag, auto
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...model.people.cars import Point
from ..core.agent import Agent, Message
from ..core.engine import Engine
from ..itinerary import Address, Spot
from ..scenario import Scenario
from .roads import Traffic
from .senses import Senses
from .vehicles import Vehicles

#: In place of an arrival. A trip that is still under way at the end of a run is a fault.
UNDER_WAY, STRANDED, ABSENT = 2**30, 2**30 + 1, 2**30 + 2


class Mishap(IntFlag):
    MISSED_CHANGE = auto()
    CANCELLED = auto()
    LEFT_BEHIND = auto()  # by a full vehicle
    LOST_COMPANION = auto()
    LOST_LIFT = auto()
    BROKEN_TICKET = auto()


class Event(NamedTuple):
    time_s: int
    agent: str
    event: str
    trip: str
    spot: Spot
    vehicle: str
    detail: str


class Driven(NamedTuple):
    """A car's drive between two halts."""

    start: Point
    end: Point
    leaves_s: int
    arrives_s: int
    riders: int


class World:
    def __init__(self, scenario: Scenario, seed: int, run: int, *, logs: bool = False) -> None:
        self.scenario, self.conditions, self._seeds = scenario, scenario.conditions, (seed, run)
        self.engine = Engine()
        self.agents: dict[Address, Agent] = {}
        self.logs = logs
        self.events: list[Event] = []
        self.driven: dict[Agent | str, list[Driven]] = defaultdict(list)  # if it logs

        count = len(scenario.trips)
        self.arrives_s, self.mishaps = [UNDER_WAY] * count, [0] * count
        self.extra_cost: dict[int, float] = defaultdict(float)  # by trip, beyond the plan's
        self.diverted: dict[int, list[range]] = {}  # the hops of each trip that left its plan
        self.failed_changes: set[int] = set()
        self.figures: dict[str, float] = defaultdict(float)

    def chance(self, purpose: str) -> np.random.Generator:
        """A stream of its own, so that a new kind of agent changes nobody else's luck."""
        return np.random.default_rng([*self._seeds, zlib.crc32(purpose.encode())])

    @cached_property
    def vehicles(self) -> Vehicles:
        timetable = self.scenario.timetable
        assert timetable
        running = timetable.delays.draw(self.chance("vehicles"))
        return Vehicles(timetable, running, self.engine, self.conditions.capacity)

    @cached_property
    def senses(self) -> Senses:
        return Senses(self.vehicles, self.engine)

    @cached_property
    def traffic(self) -> Traffic:
        assert self.scenario.roads
        own, chance = self.conditions, self.chance("traffic")
        return Traffic(self.scenario.roads, self.engine, chance, own.traffic, own.headway_s)

    @cached_property
    def no_shows(self) -> set[int]:
        """The trips of those who do not turn up. Their ways back follow from that."""
        if not (share := self.conditions.no_show):
            return set()
        trips = self.scenario.trips
        drawn = np.flatnonzero(self.chance("no-shows").random(len(trips)) < share).tolist()
        return set(drawn) - {trip.back for trip in trips}

    @cached_property
    def _starts(self) -> np.random.Generator:
        return self.chance("late starts")

    def late_start_s(self) -> int:
        """Of a car, drawn anew each time."""
        delays_s = self.conditions.car_delays_s
        return max(delays_s[self._starts.integers(len(delays_s))], 0) if delays_s else 0

    def send(self, address: Address, topic: object, says: object, at_s: int | None = None) -> None:
        agent, message = self.agents[address], Message(topic, says)
        if at_s is None:
            agent.receive(message)
        else:
            self.engine.at(at_s, partial(agent.receive, message))

    def note(
        self,
        agent: str,
        event: str,
        spot: Spot,
        vehicle: str = "",
        detail: str = "",
        trip: str = "",
    ) -> None:
        if self.logs:
            self.events.append(Event(self.engine.now_s, agent, event, trip, spot, vehicle, detail))

    def run(self) -> "World":
        for cast in self.scenario.casts:
            self.agents.update(cast(self))
        for agent in self.agents.values():
            agent.start()
        self.engine.run()
        assert UNDER_WAY not in self.arrives_s, "a trip neither ended nor was given up"
        for close in self.scenario.closers:
            close(self)
        return self
