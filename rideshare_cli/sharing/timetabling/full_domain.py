"""The full domain (section 3.1): a group's parts, and the runs that could cover each."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled, compiled_inner
from ...model.people.trips import Traveller
from ...model.timetable.changes import NEVER
from ...model.timetable.network import Network
from ...model.timetable.timetable import Bools, Floats, Ints
from ...routing.transit.memo import Memo
from .parts import GroupJourney
from .relevant_timetable import UNREACHABLE, RelevantTimetable

#: A run, as a start and an end of its part's relevant timetable.
Ends = tuple[int, int]
Rides = list[tuple[int, int]]
#: Relevant timetables by their stations and period, as many groups ride the same stretch.
Timetables = Memo[tuple[tuple[int, ...], int, int], RelevantTimetable]


class FullDomain:
    def __init__(
        self,
        network: Network,
        travellers: Mapping[int, Traveller],
        journey: GroupJourney,
        known: Timetables | None = None,
    ) -> None:
        self.network, self.journey = network, journey
        self.links, known = journey.links, known or Memo(len(journey.parts))
        self.timetables: list[RelevantTimetable] = []
        for riders, stations in journey.parts:
            from_s = max(travellers[t].ready_s for t in riders)
            key = stations, from_s, min(travellers[t].deadline_s for t in riders)
            self.timetables.append(known.get(key, partial(RelevantTimetable, network, *key)))
        #: For each link, which starts (columns) can be caught from which ends.
        self.catchable = {
            (before, after): network.changes.catchable(
                self.timetables[before].ends, self.timetables[after].starts
            )
            for before, after in self.links
        }
        #: When each traveller sets out, by start of their first part; minus infinity if they can't.
        self.leaves_s: dict[int, Floats] = {}
        #: When each is done, by end of their last part; infinity if that is no use to them.
        self.reaches_s: dict[int, Floats] = {}
        #: The first of each set of travellers with the same wishes and parts, and their number.
        self.alike: Counter[int] = Counter()
        firsts: dict[object, int] = {}
        for t, chain in journey.chains.items():
            own = travellers[t]
            ends_of = own.origin, own.destination, own.ready_s, own.deadline_s, *chain
            self.alike[first := firsts.setdefault(ends_of, t)] += 1
            if first != t:
                self.leaves_s[t], self.reaches_s[t] = self.leaves_s[first], self.reaches_s[first]
                continue
            starts, ends = self.timetables[chain[0]].starts, self.timetables[chain[-1]].ends
            leaves = network.calls.departs_s[starts] - network.access_s(own.origin, starts)
            reaches = network.calls.arrives_s[ends] + network.egress_s(own.destination, ends)
            self.leaves_s[t] = np.where(leaves >= own.ready_s, leaves, -np.inf)
            in_time = reaches <= min(own.deadline_s, NEVER // 2)
            self.reaches_s[t] = np.where(in_time, reaches, np.inf)

    def undominated_runs(self, part: int) -> tuple[Ints, Ints]:
        """The starts and ends of the runs that no other run could replace in any timetable."""
        own = self.timetables[part]
        caught_from = [matrix.T for (_, after), matrix in self.catchable.items() if after == part]
        catches = [matrix for (before, _), matrix in self.catchable.items() if before == part]
        starts, ends = _undominated(
            own.vehicles < UNREACHABLE,
            *self._end_costs(part),
            _as_bits(len(own.starts), caught_from),
            _as_bits(len(own.ends), catches),
        )
        order = np.argsort(self.network.calls.departs_s[own.starts[starts]], kind="stable")
        return starts[order], ends[order]

    def with_fewest_changes(self, runs: Sequence[Ends]) -> list[Ends]:
        """The same total duration, without changes that only lead to a wait further on."""
        runs = list(runs)
        improved = True
        while improved:
            improved = False
            for part in range(len(runs)):
                if self._is_unbroken(part, runs):
                    continue
                boardings = self._boardings_at_equal_cost(part, runs)
                if boardings.min() < boardings[runs[part]]:
                    start, end = np.unravel_index(boardings.argmin(), boardings.shape)
                    runs[part], improved = (int(start), int(end)), True
        return runs

    def rides(self, runs: Sequence[Ends]) -> dict[int, Rides]:
        rides = [
            timetable.rides(*run) for timetable, run in zip(self.timetables, runs, strict=True)
        ]
        return {
            t: [ride for part in chain for ride in rides[part]]
            for t, chain in self.journey.chains.items()
        }

    def _is_unbroken(self, part: int, runs: Sequence[Ends]) -> bool:
        """Whether its run is on one vehicle, to and from which nobody changes."""
        own = self.timetables
        return bool(own[part].vehicles[runs[part]] == 1) and all(
            own[before].ends[runs[before][1]] == own[after].starts[runs[after][0]]
            for before, after in self.links
            if part in (before, after)
        )

    def _end_costs(self, part: int) -> tuple[Floats, Floats]:
        """What each start and each end adds to the sum of durations."""
        start_cost = np.zeros(len(self.timetables[part].starts))
        end_cost = np.zeros(len(self.timetables[part].ends))
        for t, chain in self.journey.chains.items():
            if chain[0] == part:
                start_cost -= self.leaves_s[t]
            if chain[-1] == part:
                end_cost += self.reaches_s[t]
        return start_cost, end_cost

    def _boardings_at_equal_cost(self, part: int, runs: Sequence[Ends]) -> Floats:
        """How often people would board, for each run that could replace the part's own."""
        own = self.timetables[part]
        start_cost, end_cost = self._end_costs(part)
        cost = start_cost[:, None] + end_cost
        fits = (own.vehicles < UNREACHABLE) & (cost == cost[runs[part]])
        boardings = own.vehicles * float(len(self.journey.parts[part].travellers))
        for (before, after), people in self.links.items():
            if after == part:
                end = runs[before][1]
                fits &= self.catchable[before, after][end][:, None]
                boardings[own.starts == self.timetables[before].ends[end]] -= len(people)
            if before == part:
                start = runs[after][0]
                fits &= self.catchable[before, after][:, start]
                boardings[:, own.ends == self.timetables[after].starts[start]] -= len(people)
        return np.where(fits, boardings, np.inf)


def _as_bits(rows: int, connections: list[Bools]) -> NDArray[np.uint8]:
    makes = np.hstack(connections) if connections else np.zeros((rows, 0), bool)
    return np.ascontiguousarray(np.packbits(makes, axis=1))


@compiled
def _undominated(
    usable: Bools,
    start_cost: Floats,
    end_cost: Floats,
    caught_from: NDArray[np.uint8],
    catches: NDArray[np.uint8],
) -> tuple[Ints, Ints]:
    for start in range(len(start_cost)):
        for end in range(len(end_cost)):
            usable[start, end] &= start_cost[start] + end_cost[end] < np.inf
    for end in range(len(end_cost)):
        _strike_beaten(usable[:, end], start_cost, caught_from)
    for start in range(len(start_cost)):
        _strike_beaten(usable[start], end_cost, catches)
    starts, ends = np.nonzero(usable)
    return starts, ends


@compiled_inner
def _strike_beaten(usable: Bools, cost: Floats, makes: NDArray[np.uint8]) -> None:
    """Another beats one if it costs no more and makes its connections. Of equals, one stays."""
    for one in range(len(cost) - 1, -1, -1):
        for other in range(len(cost) if usable[one] else 0):
            if usable[other] and other != one and cost[other] <= cost[one]:
                byte = 0
                while byte < makes.shape[1] and not makes[one, byte] & ~makes[other, byte]:
                    byte += 1
                if byte == makes.shape[1]:
                    usable[one] = False
                    break
