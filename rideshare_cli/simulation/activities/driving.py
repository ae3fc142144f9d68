"""Driving a tour, and taking a lift in one."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from ..core.agent import Activity, Agent, Listen
from ..itinerary import NOWHERE, Halt, Lift, Seat
from ..messages import GetIn, GetOut, NewDriver, Says
from ..world.world import Driven, Mishap, World

if TYPE_CHECKING:
    from ..agents.traveller import Traveller

KERB_WAIT_S = 300  # for someone who has sent no word
_WORD_EVERY_S = 900  # from a car that is held up at its start
_HEAD_START_S = 600  # that an empty car with time to spare allows itself


class Car:
    """A driver's tour, as far as it has got. Whoever directs it may replace what is `ahead`."""

    def __init__(self, world: World, driver: Agent, halts: Iterable[Halt]) -> None:
        self.world, self.driver = world, driver
        self.ahead = deque(halts)
        self.aboard: set[Seat] = set()
        self.last: Halt | None = None  # at which it is, or that it is driving to
        self.is_busy = False  # it has yet to finish there
        self.free_s = 0  # when it expects to
        self.started_s: int | None = None
        self.turns_out: Callable[[], bool] = lambda: True  # asked as it should first leave
        self.moved_on: Callable[[], None] = lambda: None

    def drive(self) -> Activity[None]:
        world, engine, has_skipped = self.world, self.world.engine, False
        while self.ahead:
            halt, before = self.ahead[0], self.last
            if before and self.ahead[-1] is not halt and self._is_needless(halt):
                self.ahead.popleft()
                has_skipped = True
                continue
            leg = halt.leg
            if before and (leg is None or has_skipped):
                leg = world.traffic.roads.leg(before.point, halt.point)
            clear_s = leg.seconds if before and leg else 0
            if halt.time_s is not None and not self.aboard:
                leaves_s = halt.time_s - clear_s - _HEAD_START_S * bool(clear_s)
                if halt.holds and leaves_s > engine.now_s:
                    yield Listen(leaves_s)
                    continue
            if not (before or self.turns_out()):
                return
            self.last, has_skipped = self.ahead.popleft(), False
            self.is_busy, self.started_s = True, self.started_s if before else engine.now_s
            due_s = (halt.time_s or 0) * halt.holds
            self.free_s = max(engine.now_s + clear_s, due_s) + halt.dwell_s
            if before and leg:
                yield from self._cover(before, halt, clear_s, leg.metres)
            else:
                yield from self._start(world.late_start_s())
            if due_s > engine.now_s:
                yield due_s
            yield from self._call(halt)
            self.is_busy, self.free_s = False, engine.now_s
            self.moved_on()

    def _start(self, late_s: int) -> Activity[None]:
        """Nobody knows how long a hold-up will last, so it is expected to last as long again."""
        due_s = self.world.engine.now_s
        for so_far_s in range(_WORD_EVERY_S, late_s, _WORD_EVERY_S):
            yield due_s + so_far_s
            self.free_s = due_s + 2 * so_far_s
            self.moved_on()
        if late_s:
            yield due_s + late_s

    def _is_needless(self, halt: Halt) -> bool:
        awaited = any(self.driver.heard.get(seat) is not Says.NOT_COMING for seat in halt.pick_up)
        is_wanted = awaited or not self.aboard.isdisjoint(halt.drop_off)
        return bool(halt.pick_up or halt.drop_off) and not is_wanted

    def _cover(self, before: Halt, halt: Halt, clear_s: int, metres: float) -> Activity[None]:
        world, left_s = self.world, self.world.engine.now_s
        yield from world.traffic.drive(before.point, halt.point, clear_s)
        world.figures["vehicle_km"] += metres / 1000
        if world.logs:
            riders = sum(seat.people for seat in self.aboard)
            driven = Driven(before.point, halt.point, left_s, world.engine.now_s, riders)
            world.driven[self.driver].append(driven)

    def _call(self, halt: Halt) -> Activity[None]:
        world, engine, heard = self.world, self.world.engine, self.driver.heard
        came_s = engine.now_s
        world.note(self.driver.name, "stop", halt.spot, self.driver.name)
        for seat in halt.drop_off:
            if seat in self.aboard:
                self.aboard.remove(seat)
                world.send(seat.trip, seat, GetOut(halt.spot))
        if halt.drop_off and halt.pick_up:
            yield came_s  # they get out first
        for seat in halt.pick_up:
            while heard.get(seat) not in (Says.HERE, Says.NOT_COMING):
                until_s = came_s + KERB_WAIT_S
                if heard.get(seat) is Says.COMING:
                    until_s = max(until_s, (halt.time_s or 0) + world.conditions.max_wait_s)
                if engine.now_s >= until_s:
                    break
                yield Listen(until_s)
        for seat in halt.pick_up:
            if heard.get(seat) is Says.HERE:
                self.aboard.add(seat)
                world.send(seat.trip, seat, GetIn(halt.spot))
            else:
                world.send(seat.trip, seat, Says.NO_LIFT)
        if halt.dwell_s and self.ahead:
            yield engine.now_s + halt.dwell_s
        elif halt.pick_up:
            yield engine.now_s  # so that they are in before it is anywhere else


def call_off(world: World, halts: Iterable[Halt], *, silently: bool) -> None:
    """Tells a tour's riders. With no word, they find out by waiting at the kerb."""
    for halt in halts:
        for seat in halt.pick_up:
            at_s = (halt.time_s or 0) + KERB_WAIT_S if silently else None
            world.send(seat.trip, seat, Says.NO_LIFT, at_s)


def take_lift(traveller: "Traveller", lift: Lift) -> Activity[None]:
    world, seat, driver = traveller.world, lift.seat, lift.driver
    had_gone = traveller.heard.get(seat) is Says.NO_LIFT
    world.send(driver, seat, Says.HERE)
    while not isinstance(news := traveller.heard.pop(seat, None), GetIn):
        if news is Says.NO_LIFT:
            _do_without(traveller, lift, had_gone=had_gone)
            return
        if isinstance(news, NewDriver):
            world.send(driver := news.address, seat, Says.HERE)
        yield Listen()
    traveller.spot = news.spot
    traveller.note("board", world.agents[driver].name, "car")
    while not isinstance(news := traveller.heard.pop(seat, None), GetOut):
        yield Listen()
    traveller.spot, traveller.alighted_s = news.spot, traveller.engine.now_s
    traveller.note("alight", world.agents[driver].name, "car")


def _do_without(traveller: "Traveller", lift: Lift, *, had_gone: bool) -> None:
    world = traveller.world
    missed = had_gone and lift.change != NOWHERE
    world.mishaps[traveller.number] |= Mishap.LOST_LIFT | Mishap.MISSED_CHANGE * missed
    if missed:
        world.failed_changes.add(lift.change)
    traveller.note("miss" if missed else "no_lift", world.agents[lift.driver].name, "car")
    kept = set(map(id, lift.instead or ()))
    traveller.call_off(step for step in (lift, *traveller.ahead) if id(step) not in kept)
    if lift.instead is None:
        traveller.follow(())
        traveller.give_up("They have no lift")
    else:
        traveller.follow(lift.instead)
