"""A team of fare inspectors. If it misses a vehicle, it rejoins its duty where it first can."""

from collections.abc import Sequence

from ...model.patrols import Duty
from ...model.people.trips import Needs
from ...model.timetable.ways import DEFAULT_CHANGE_S
from ..activities.riding import PATIENCE_S
from ..core.agent import Activity, Agent
from ..itinerary import Goal, Move, Ride
from ..world.senses import Whereabouts
from ..world.world import World


class Inspector(Agent):
    def __init__(self, world: World, name: str, duty: Duty, base: int) -> None:
        super().__init__(name, world.engine)
        self.world, self.duty, self._base = world, duty, base
        self.ridden: list[range] = []  # hops
        self.waited: list[tuple[int, int, int]] = []  # at a station, from and until
        self.has_missed = False
        self._timetable, self._off = world.vehicles.timetable, -1
        self._station, self._since_s = base, duty.starts_s

    def live(self) -> Activity[None]:
        yield self.duty.starts_s
        ahead = list(self.duty.rides)
        while ahead:
            if not (yield from self._ride(*ahead.pop(0))):
                self.has_missed = True
                while not (yield from self._rejoin(ahead)) and ahead:
                    del ahead[0]
        self.waited.append((self._station, self._since_s, 2**30))

    def _ride(self, board: int, alight: int) -> Activity[bool]:
        """Whether they are carried to where they meant to be."""
        world, timetable, engine = self.world, self._timetable, self.engine
        if self._off >= 0 and (change := timetable.network.changes.between(self._off, board)):
            yield max(self._since_s + change.seconds, engine.now_s)
        self._station = timetable.station[board]
        if not (world.senses.has_left(board) or world.senses.is_cancelled(board)):
            patience_s = max(timetable.departs_s[board], engine.now_s) + PATIENCE_S
            yield from world.vehicles.wait_for(board, patience_s)
        if not world.senses.is_leaving(board):
            world.note(self.name, "miss", timetable.spot(board), timetable.code(board))
            return False
        self.waited.append((self._station, self._since_s, engine.now_s))
        yield from world.vehicles.board(self, range(board, alight), 0, self.name)
        world.note(self.name, "board", timetable.spot(board), timetable.code(board))
        self._off = yield from world.vehicles.stay_aboard(self, board)
        world.note(self.name, "alight", timetable.spot(self._off), timetable.code(board))
        self.ridden.append(range(board, self._off))
        self._station, self._since_s = timetable.station[self._off], engine.now_s
        return self._off == alight

    def _rejoin(self, ahead: Sequence[tuple[int, int]]) -> Activity[bool]:
        """Makes for the next ride's station if there is time, or with none left for the base."""
        timetable, now_s = self._timetable, self.engine.now_s
        spot, station, by_s = timetable.spot(max(self._off, 0)), self._base, 2**30
        if ahead:
            station, by_s = timetable.station[ahead[0][0]], timetable.departs_s[ahead[0][0]]
        if station == self._station:
            return True
        goal = Goal(station, spot, resume=0, due_s=now_s)
        way = self.world.senses.way(Whereabouts(self._station), spot, goal, Needs())
        if not way or way.arrives_s + DEFAULT_CHANGE_S > by_s:
            return False
        for step in way.steps:
            if isinstance(step, Ride) and not (yield from self._ride(step.board, step.alight)):
                return (yield from self._rejoin(ahead))
            if isinstance(step, Move):
                yield self.engine.now_s + step.seconds
        self._station = station
        return True
