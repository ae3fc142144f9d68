"""Someone who makes one trip: they follow its steps, and take others when those fail."""

from collections.abc import Iterable, Iterator, Sequence

from ..activities import driving, meeting, riding
from ..core.agent import Activity, Agent
from ..itinerary import Drive, Lift, Move, Ride, Step
from ..messages import Says
from ..world.world import ABSENT, STRANDED, World


class Traveller(Agent):
    def __init__(self, world: World, number: int) -> None:
        self.world, self.number, self.trip = world, number, world.scenario.trips[number]
        super().__init__(self.trip.person, world.engine)
        self.spot = self.trip.origin
        self.ahead: list[Step] = list(self.trip.steps[::-1])  # the next is last
        self.ridden: list[range] = []  # hops
        self.alighted_s = 0
        self._has_set_out = self._has_given_up = False

    def live(self) -> Activity[None]:
        world, trip, engine = self.world, self.trip, self.engine
        yield trip.leaves_s
        if self.number in world.no_shows:
            self.note("no_show")
            self.call_off(self.ahead, silently=True)
            self._end(ABSENT)
        if world.arrives_s[self.number] == ABSENT:
            return
        self._has_set_out = True
        if world.logs:
            self.note("set_out")
        if world.scenario.roads:
            for lift in (step for step in self.ahead if isinstance(step, Lift)):
                world.send(lift.driver, lift.seat, Says.COMING)
        while self.ahead:
            step = self.ahead.pop()
            if isinstance(step, Ride):
                yield from riding.ride(self, step)
            elif isinstance(step, Move):
                yield from self._move(step)
            elif isinstance(step, Lift):
                yield from driving.take_lift(self, step)
            elif isinstance(step, Drive):
                yield from self._drive(step)
            else:
                riding.find_way(self, step)
        if not self._has_given_up:
            world.arrives_s[self.number], self.spot = engine.now_s, trip.destination
            if world.logs:
                self.note("arrive")

    def follow(self, steps: Sequence[Step]) -> None:
        self.ahead = list(steps[::-1])

    def give_up(self, why: str) -> None:
        self.call_off(self.ahead)
        self.ahead, self._has_given_up = [], True
        self._end(STRANDED)
        self.note("stranded", detail=why)

    def call_off(self, steps: Iterable[Step], *, silently: bool = False) -> None:
        """Tells those who count on them. A lift that is not taken is not paid for."""
        world = self.world
        for step in steps:
            if isinstance(step, Ride):
                meeting.tell(self, step, Says.NOT_COMING)
                world.diverted[self.number] = self.ridden
            elif isinstance(step, Drive):
                driving.call_off(world, step.halts, silently=silently)
            elif isinstance(step, Lift):
                world.extra_cost[self.number] -= step.price
                if isinstance(step.driver, int):
                    world.extra_cost[step.driver] += step.price
                if not silently:
                    world.send(step.driver, step.seat, Says.NOT_COMING)

    def note(self, event: str, vehicle: str = "", detail: str = "") -> None:
        label = f"{self.trip.day} {self.trip.way}".strip()
        self.world.note(self.name, event, self.spot, vehicle, detail, label)

    def _end(self, outcome: int) -> None:
        """Whoever never gets there does not come back."""
        world = self.world
        world.arrives_s[self.number], world.diverted[self.number] = outcome, self.ridden
        if back := self._way_back():
            back.call_off(back.ahead)
            back._end(ABSENT)

    def _way_back(self) -> "Traveller | None":
        """Their other trip, if it is still to start."""
        back = None if self.trip.back is None else self.world.agents[self.trip.back]
        return back if isinstance(back, Traveller) and not back._has_set_out else None

    def _move(self, step: Move) -> Activity[None]:
        if step.not_before_s is not None and step.not_before_s > self.engine.now_s:
            yield step.not_before_s
        self.spot = step.start
        self.note("start", detail=step.mode)
        yield self.engine.now_s + step.seconds
        self.spot = step.end
        self.note("finish", detail=step.mode)

    def _drive(self, step: Drive) -> Activity[None]:
        is_unplanned = step.mode == "car" and step.halts[-1].time_s is None
        if is_unplanned and (back := self._way_back()) and back.trip.own_way:
            back.call_off(back.ahead)  # as their car must get home
            back.follow(back.trip.own_way)
        self.world.extra_cost[self.number] += step.price
        yield from driving.Car(self.world, self, step.halts).drive()
        self.spot, self.alighted_s = step.halts[-1].spot, self.engine.now_s


def travellers(world: World) -> Iterator[tuple[int, Agent]]:
    return ((number, Traveller(world, number)) for number in range(len(world.scenario.trips)))
