"""The recorded and simulated people of a rehearsal, who act between the lines of real ones."""

from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from heapq import merge
from typing import NamedTuple

import numpy as np

from ..carpool.dispatch.dispatcher import Dispatcher
from ..carpool.dispatch.forecast import draw_futures
from ..carpool.dispatch.requests import announcement_s, request_of
from ..carpool.dispatch.script import Cue, cues_of
from ..model.event_log import Setup
from ..model.people.cars import Person
from ..output.words import clock_time
from .agents.upsets import Upsets
from .core.agent import Activity, Agent, Listen
from .itinerary import Spot, Trip
from .scenario import Conditions, Scenario
from .world.roads import Roads
from .world.world import World


class Company(NamedTuple):
    """Their times are on the wall, from the midnight of their own day."""

    recorded: Sequence[Cue]
    simulated: Sequence[Person]  # some of whom may not come
    conditions: Conditions


class Stage(Agent):
    """Of two with one id, the more real takes the other's place."""

    def __init__(self, company: Company, desk: Dispatcher, *, batch: bool) -> None:
        self._desk, self._is_batch, travel = desk, batch, desk.roads.travel
        coming = _named_apart(_coming(company.simulated, desk))
        world = _world(company.conditions, coming, desk)
        super().__init__("stage", world.engine)
        self._recorded = {cue.id for cue in company.recorded}
        simulated = cues_of(
            (each for each in coming if each.id not in self._recorded), travel, desk.settings.notice
        )
        self._cues = deque(merge(company.recorded, simulated, key=lambda cue: cue.time_s))
        self._first_s = {cue.id: cue.time_s for cue in reversed(self._cues)}  # of those to come
        self._replaced: set[str] = set()
        self._simulated: set[str] = set()  # who have come
        self._counts = Counter[str]()
        self._upsets = Upsets(world, desk, self._simulated, batch=batch)
        self._on_clock: Callable[[int], int] | None = None

    @property
    def setup(self) -> Setup:
        return Setup(**self._counts)

    def first_s(self, who: str) -> int | None:
        """On the wall, when someone who has not yet come will."""
        return self._first_s.get(who)

    def open(self, on_clock: Callable[[int], int]) -> None:
        """`on_clock` turns the company's times into the dispatcher's."""
        self._on_clock = on_clock
        self.start()

    def play(self, until_s: int) -> None:
        self.engine.run(until_s)

    def hear(self, live_id: str | None) -> None:
        """A real line has been obeyed, which may have been a request."""
        if live_id is not None:
            self._counts["live"] += 1
            self._replaced.add(live_id)
            self._first_s.pop(live_id, None)
            self._simulated.discard(live_id)
        self.engine.at(self._desk.state.now_s, self.wake)

    def next_s(self) -> int | None:
        times_s = [self._due_s(), self._upsets.next_s()]
        return min((time_s for time_s in times_s if time_s is not None), default=None)

    def live(self) -> Activity[None]:
        while True:
            yield Listen(self.next_s())
            self._desk.advance(now_s := self.engine.now_s)
            while (due_s := self._due_s()) is not None and due_s <= now_s:
                self._give(self._cues.popleft())
            self._upsets.act()

    def _due_s(self) -> int | None:
        assert self._on_clock
        while self._cues and self._cues[0].id in self._replaced:
            self._cues.popleft()
        return self._on_clock(self._cues[0].time_s) if self._cues else None

    def _give(self, cue: Cue) -> None:
        assert self._on_clock
        desk, who, why = self._desk, cue.id, ""
        if not cue.person:
            is_known = who in desk.requests
            why = desk.cancel(who, is_breakdown=cue.is_breakdown) if is_known else "is long gone"
            why = why and f"{who!r} {why}, and cannot cancel."
        elif who in desk.requests:
            why = f"The id {who!r} is in use, so its second request is left out."
        else:
            self._first_s.pop(who, None)
            self._counts["recorded" if who in self._recorded else "simulated"] += 1
            self._simulated.update({who} - self._recorded)
            desk.add(cue.person.on_clock(self._on_clock))
        if why:
            desk.tell("warning", desk.state.now_s, {"id": who, "warning": why})
        elif not self._is_batch:
            desk.decide()


def _world(conditions: Conditions, people: Sequence[Person], desk: Dispatcher) -> World:
    """The dispatcher will make their trips up."""
    trips = [
        Trip(
            person=person.id,
            origin=Spot(person.origin_name, *person.origin),
            destination=Spot(person.destination_name, *(person.destination or person.origin)),
            steps=(),
            leaves_s=person.ready_s,
            arrives_s=person.ready_s,
            arrives=clock_time(person.ready_s),
        )
        for person in people
    ]
    roads = Roads(desk.roads.travel)
    scenario = Scenario(conditions=conditions, trips=trips, casts=[], roads=roads)
    return World(scenario, desk.settings.seed % 2**64, 0)


def _coming(people: Sequence[Person], desk: Dispatcher) -> list[Person]:
    """By their `probability`, as those of a forecast do."""
    travel, notice = desk.roads.travel, desk.settings.notice
    doubtful = [
        request_of(travel, person, announcement_s(travel, person, notice), desk.terms)
        for person in people
        if person.probability is not None
    ]
    comes = iter(draw_futures(doubtful, 1, np.random.default_rng(desk.settings.seed % 2**64))[0])
    return [person for person in people if person.probability is None or next(comes)]


def _named_apart(people: Sequence[Person]) -> list[Person]:
    """Each request needs an id of its own, so someone's second trip is "A (2)"."""
    taken, trips, named = {person.id for person in people}, Counter[str](), []
    for person in people:
        who = person.id
        while trips[person.id] and who in taken:
            trips[person.id] += 1
            who = f"{person.id} ({trips[person.id]})"
        trips[person.id] = trips[person.id] or 1
        named.append(replace(person, id=who))
    return named
