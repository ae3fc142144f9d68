"""What a traveller can know: the printed timetable, and what has happened so far."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...model.people.trips import Needs
from ...model.timetable.changes import NEVER
from ...model.timetable.timetable import Ints
from ...model.timetable.ways import DEFAULT_CHANGE_S
from ..core.engine import Engine
from ..itinerary import NOWHERE, Goal, Move, Ride, Spot
from .replanning import Search, best_way
from .vehicles import Vehicles

GIVE_UP_S = 4 * 3600  # a way that is later than this, after the planned arrival, is no way


class Whereabouts(NamedTuple):
    station: int  # or door
    stop: int = NOWHERE
    just_off: int = NOWHERE  # the call at which they have this moment alighted


class Way(NamedTuple):
    steps: tuple[Move | Ride, ...]
    arrives_s: int  # as expected


class Senses:
    def __init__(self, vehicles: Vehicles, engine: Engine) -> None:
        self._timetable, self._truth, self._engine = vehicles.timetable, vehicles.truth, engine
        self._ways: dict[object, Way | None] = {}

    def is_cancelled(self, call: int) -> bool:
        return bool(self._truth.announced_s.item(call) <= self._engine.now_s)

    def has_left(self, call: int) -> bool:
        return bool(self._truth.departs_s.item(call) < self._engine.now_s)

    def is_leaving(self, call: int) -> bool:
        is_now = self._truth.departs_s.item(call) == self._engine.now_s
        return bool(is_now and not self.is_cancelled(call))

    def way(
        self, here: Whereabouts, spot: Spot, goal: Goal, needs: Needs, ready_s: int | None = None
    ) -> Way | None:
        """The best on, as a journey planner with live times would give it now."""
        key = here, goal, needs, self._engine.now_s, ready_s
        if key not in self._ways:
            self._ways[key] = self._find(here, spot, goal, needs, ready_s or self._engine.now_s)
        return self._ways[key]

    def _find(
        self, here: Whereabouts, spot: Spot, goal: Goal, needs: Needs, ready_s: int
    ) -> Way | None:
        timetable, printed = self._timetable, self._timetable.printed(needs)
        gates, starts_s = self._starts(here, needs)
        calls, walks_s = timetable.within_a_walk(goal.station, needs, boarding=False)
        stops = printed.stop[calls]
        if goal.last_stop != NOWHERE and goal.last_stop not in stops:
            stops, walks_s = np.append(stops, goal.last_stop), np.append(walks_s, goal.last_walk_s)
        egress_s = dict(zip(stops.tolist(), walks_s.tolist(), strict=True))
        on_foot_s = 0 if here.station == goal.station else egress_s.get(here.stop, NEVER)
        until_s = min(max(goal.due_s, ready_s) + GIVE_UP_S, ready_s + on_foot_s)
        search = Search(self._engine.now_s, until_s, gates, ready_s + starts_s, stops, walks_s)
        arrives_s, rides = best_way(printed, self._truth, search)
        if not len(rides):
            walk = (Move("walk", spot, goal.spot, on_foot_s),) * (on_foot_s > 0)
            return Way(walk, ready_s + on_foot_s) if on_foot_s < NEVER else None
        access_s = int(starts_s[gates == printed.gate_in[rides[0]]].min())
        steps = self._steps(here, spot, goal, needs, rides.tolist(), access_s, egress_s.__getitem__)
        return Way(steps, int(arrives_s))

    def _starts(self, here: Whereabouts, needs: Needs) -> tuple[Ints, Ints]:
        """The gates that can be reached, and in how long."""
        printed = self._timetable.printed(needs)
        if here.just_off != NOWHERE:
            gate = printed.gate_out[here.just_off]
            edges = slice(printed.edge_starts[gate], printed.edge_starts[gate + 1])
            return printed.edge_gate[edges], printed.edge_s[edges]
        calls, walks_s = self._timetable.within_a_walk(here.station, needs, boarding=True)
        if here.stop != NOWHERE:
            elsewhere = printed.stop[calls] != here.stop
            walks_s = np.where(elsewhere, np.maximum(walks_s, DEFAULT_CHANGE_S), 0)
        return printed.gate_in[calls], walks_s

    def _steps(
        self,
        here: Whereabouts,
        spot: Spot,
        goal: Goal,
        needs: Needs,
        calls: list[int],
        access_s: int,
        egress_s: Callable[[int], int],
    ) -> tuple[Move | Ride, ...]:
        timetable, before = self._timetable, here.just_off
        changes = timetable.network.suited_to(needs).changes
        steps: list[Move | Ride] = []
        for board, alight in zip(calls[::2], calls[1::2], strict=True):
            change = None if before == NOWHERE else changes.between(before, board)
            if walk_s := change.walk_s if change else access_s:
                mode = (change and change.mode) or "walk"
                steps.append(Move(mode, spot, timetable.spot(board), walk_s))
            change_s, is_seated = (change.seconds, change.aboard) if change else (0, False)
            steps.append(Ride(board, alight, goal, change_s, stays_aboard=is_seated))
            before, spot = alight, timetable.spot(alight)
        if walk_s := egress_s(timetable.stop[before]):
            steps.append(Move("walk", spot, goal.spot, walk_s))
        return tuple(steps)
