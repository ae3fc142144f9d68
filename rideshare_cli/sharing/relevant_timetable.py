"""The services that connect a part's stations in its direction, direct or stopping (4.4)."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..model.network import Network
from ..model.timetable import Ints

UNREACHABLE = 200
Counts = NDArray[np.uint8]


class RelevantTimetable:
    """Every way along a part, by where it starts and ends.

    A start or an end may be a call that allows no boarding or alighting: that is no obstacle to
    someone who stays aboard from the part before.
    """

    def __init__(
        self, network: Network, stations: Sequence[int], from_s: int, until_s: int
    ) -> None:
        self._network = network
        calls = network.calls
        self._calls = []
        for station in stations:
            here = calls.at(station)
            self._calls.append(
                here[(calls.departs_s[here] >= from_s) & (calls.arrives_s[here] <= until_s)]
            )
        # Leave out vehicles that are only going the other way, or elsewhere.
        useful = [np.zeros(len(here), bool) for here in self._calls]
        for position in range(len(stations)):
            for later, boards, alights in self._rides_from(position):
                useful[position][boards] = useful[later][alights] = True
        self._calls = [here[kept] for here, kept in zip(self._calls, useful, strict=True)]

        self.starts, self.ends = self._calls[0], self._calls[-1]
        #: The fewest vehicles from each start (rows) to each end, or UNREACHABLE.
        self.vehicles = self._fewest_vehicles(np.arange(len(self.ends)))[0][0]

    def rides(self, start: int, end: int) -> list[tuple[int, int]]:
        """The (boarding call, alighting call) pairs from a start to an end."""
        boarding, alighting = self._fewest_vehicles(np.array([end]))
        position, row, rides = 0, start, []
        while True:
            needed = boarding[position][row, 0]
            later, alight = next(
                (later, int(alight))
                for later, boards, alights in self._rides_from(position)
                for alight in alights[boards == row]
                if alighting[later][alight, 0] == needed
            )
            rides.append((int(self._calls[position][row]), int(self._calls[later][alight])))
            if later == len(self._calls) - 1:
                return rides
            position, here = later, self._calls[later]
            catchable = self._network.changes.catchable(here[[alight]], here)[0]
            options = np.flatnonzero(catchable & (boarding[position][:, 0] == needed - 1))
            row = int(options[self._network.calls.departs_s[here[options]].argmin()])

    def _rides_from(self, position: int) -> Iterator[tuple[int, Ints, Ints]]:
        """(A later position, rows here, rows there) for the vehicles that call at both."""
        here, vehicle = self._calls[position], self._network.calls.vehicle
        for later in range(position + 1, len(self._calls)):
            there = self._calls[later]
            boards, alights = np.arange(len(here)), np.searchsorted(there, here, side="right")
            while True:  # more than once only where a vehicle loops
                exists = alights < len(there)
                boards, alights = boards[exists], alights[exists]
                same = vehicle[here[boards]] == vehicle[there[alights]]
                if not same.any():
                    break
                boards, alights = boards[same], alights[same]
                yield later, boards, alights
                alights = alights + 1

    def _fewest_vehicles(self, ends: Ints) -> tuple[list[Counts], list[Counts]]:
        """By position: vehicles to each end from boarding, and from alighting, at each call."""
        boarding = [np.full((len(here), len(ends)), UNREACHABLE, np.uint8) for here in self._calls]
        alighting = [counts.copy() for counts in boarding]
        alighting[-1][ends, np.arange(len(ends))] = 1
        for position in range(len(self._calls) - 2, -1, -1):
            counts = boarding[position]
            for later, boards, alights in self._rides_from(position):
                counts[boards] = np.minimum(counts[boards], alighting[later][alights])
            if position > 0:
                alighting[position] = self._after_changing(self._calls[position], counts)
        return boarding, alighting

    def _after_changing(self, here: Ints, boarding: Counts) -> Counts:
        calls, changes = self._network.calls, self._network.changes
        best = np.full_like(boarding, UNREACHABLE - 1)
        _, examples, gate_of = np.unique(
            changes.gate_in[here], return_index=True, return_inverse=True
        )
        ready_s = calls.arrives_s[here, None] + changes.seconds(here, here[examples])
        for gate in range(len(examples)):
            rows = np.flatnonzero(gate_of == gate)
            rows = rows[np.argsort(calls.departs_s[here[rows]])]
            this_or_later = np.minimum.accumulate(boarding[rows[::-1]])[::-1]
            first = np.searchsorted(calls.departs_s[here[rows]], ready_s[:, gate])
            caught = first < len(rows)
            best[caught] = np.minimum(best[caught], this_or_later[first[caught]])
        return best + 1
