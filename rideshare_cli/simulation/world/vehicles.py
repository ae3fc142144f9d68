"""The timetable's vehicles as they run on one day, and who is in them."""

from collections import defaultdict
from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.delays.running import Running
from ...model.timetable.changes import NEVER
from ...model.timetable.timetable import Ints
from ..core.agent import Activity, Agent, Listen
from ..core.engine import Engine, Phase
from .timetable import Timetable


class Truth(NamedTuple):
    """By call. Only the world and the senses read it, as it holds the future too."""

    arrives_s: Ints
    departs_s: Ints
    announced_s: Ints  # when it becomes known that the call is not served; else NEVER
    most_late_s: int


class _Boarder(NamedTuple):
    agent: Agent
    alight: int
    people: int
    party: Hashable


class Vehicles:
    def __init__(
        self, timetable: Timetable, running: Running, engine: Engine, capacity: int | None
    ) -> None:
        self.timetable, self._engine, self._capacity = timetable, engine, capacity
        calls, firsts = timetable.network.calls, timetable.first_calls[:-1]
        runs = np.bincount(calls.vehicle, running.served, len(firsts)) > 0
        # A cancellation is known once the vehicle should have set out; a skipped stop, when due.
        due_s = np.where(
            runs[calls.vehicle], calls.departs_s, calls.departs_s[firsts][calls.vehicle]
        )
        most_late_s = int((running.departs_s - calls.departs_s).max(initial=0))
        self.truth = Truth(*running[:2], np.where(running.served, NEVER, due_s), most_late_s)
        #: By vehicle, who is in it now, and the call at which each gets off.
        self.aboard: dict[int, dict[Agent, int]] = defaultdict(dict)
        self.turned_away: dict[int, int] = defaultdict(int)  # people, by call
        self._rides: list[tuple[int, int, int]] = []
        self._load = [0] * len(calls) if capacity else []  # by hop
        self._queues: dict[int, list[_Boarder]] = {}

    def wait_for(self, call: int, until_s: int) -> Activity[None]:
        """Until it is about to leave, or is known not to be coming."""
        truth = self.truth
        is_served = truth.announced_s.item(call) == NEVER
        time_s = min((truth.departs_s if is_served else truth.announced_s).item(call), until_s)
        if time_s > self._engine.now_s:
            yield time_s

    def board(
        self, agent: Agent, calls: range, people: int, party: Hashable, *, is_seated: bool = False
    ) -> Activity[bool]:
        """As it leaves, in the order of the queue. A party gets on together, or not at all."""
        boarder = _Boarder(agent, self._way_off(calls.stop), people, party or agent)
        if not self._capacity:
            self._admit(calls.start, boarder)
            return True
        if (queue := self._queues.get(calls.start)) is None:
            queue = self._queues[calls.start] = []
            self._engine.at(self._engine.now_s, partial(self._depart, calls.start), Phase.DEPART)
        queue.insert(0 if is_seated else len(queue), boarder)
        while self._queues.get(calls.start) is queue:
            yield Listen()
        return agent in self.aboard[self.timetable.vehicle[calls.start]]

    def stay_aboard(self, agent: Agent, board: int) -> Activity[int]:
        """Gives the call at which they get off, which is a later one if theirs is skipped."""
        riders = self.aboard[self.timetable.vehicle[board]]
        yield self.truth.arrives_s.item(riders[agent])
        return riders.pop(agent)

    def loads(self) -> Ints:
        """By hop, of the day so far."""
        boards, alights, people = np.array(self._rides, np.int64).reshape(-1, 3).T
        count = len(self.timetable.stop)
        changes = np.bincount(boards, people, count) - np.bincount(alights, people, count)
        return np.cumsum(changes).astype(np.int64)

    def _way_off(self, call: int) -> int:
        calls, announced_s = self.timetable.network.calls, self.truth.announced_s
        off = call
        while announced_s.item(off) < NEVER or (off > call and not calls.can_alight[off]):
            if not calls.continues[off]:
                break
            off += 1
        return off

    def _depart(self, call: int) -> None:
        parties: dict[Hashable, list[_Boarder]] = defaultdict(list)
        queue, capacity = self._queues.pop(call), self._capacity or 0
        for boarder in queue:
            parties[boarder.party].append(boarder)
        for party in parties.values():
            is_too_large = sum(each.people for each in party) > capacity
            for part in [[each] for each in party] if is_too_large else [party]:
                people = sum(each.people for each in part)
                if max(self._load[call : max(each.alight for each in part)]) + people > capacity:
                    self.turned_away[call] += people
                    continue
                for each in part:
                    self._admit(call, each)
                    for hop in range(call, each.alight):
                        self._load[hop] += each.people
        for boarder in queue:
            boarder.agent.wake()

    def _admit(self, call: int, boarder: _Boarder) -> None:
        self.aboard[self.timetable.vehicle[call]][boarder.agent] = boarder.alight
        self._rides.append((call, boarder.alight, boarder.people))
