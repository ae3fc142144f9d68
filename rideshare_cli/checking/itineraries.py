"""Promise 1: finds a plan's legs in the timetable, and checks its changes and windows."""

from collections import defaultdict
from datetime import datetime
from itertools import pairwise

import numpy as np

from ..model.documents.reports import LegReport, TicketReport, TravellerReport
from ..model.people.trips import Traveller
from ..model.timetable.network import Network
from .ends import Ends

_Ride = tuple[int, int]  # the calls at which it is boarded and left


class BrokenPromiseError(Exception):
    def __init__(self, promise: int, what: str) -> None:
        super().__init__(what)
        self.promise = promise


class Rides:
    """Finds a plan's times and rides in the timetable."""

    def __init__(self, network: Network) -> None:
        self._network, self._calls, self._stops = network, network.calls, network.day.stops
        self._zero = network.day.clock.local(0, "UTC").timestamp()
        self._calls_by_trip: dict[str | None, list[range]] = defaultdict(list)
        first = 0
        for vehicle in network.day.vehicles:
            self._calls_by_trip[vehicle.code].append(
                range(first, first := first + len(vehicle.stops))
            )
        self._codes = [self._stops[stop].code for stop in self._calls.stop.tolist()]
        self._departs_s, self._arrives_s = (
            self._calls.departs_s.tolist(),
            self._calls.arrives_s.tolist(),
        )

    def seconds(self, written: str) -> int:
        moment = datetime.fromisoformat(written)
        if moment.tzinfo is None:
            raise ValueError(f"{written!r} has no time zone")
        return round(moment.timestamp() - self._zero)

    def calls_of(self, leg: LegReport) -> tuple[int, int]:
        start = leg["from"]["id"], self.seconds(leg["departs"])
        end = leg["to"]["id"], self.seconds(leg["arrives"])
        matches = [
            (board, alight)
            for calls in self._calls_by_trip.get(leg["trip"], ())
            for board in calls
            if (self._codes[board], self._departs_s[board]) == start
            for alight in range(board + 1, calls.stop)
            if (self._codes[alight], self._arrives_s[alight]) == end
        ]
        lines = {
            match: self._network.day.vehicles[self._calls.vehicle[match[0]]].line
            for match in matches
        }
        matches = [
            match
            for match, line in lines.items()
            if (line.mode, line.name) == (leg["mode"], leg["line"])
        ]
        if not matches:
            raise BrokenPromiseError(
                1,
                f"no {leg['mode']} {leg['line']} (trip {leg['trip']}) runs from "
                f"{leg['from']['name']} at {leg['departs']} "
                f"to {leg['to']['name']} at {leg['arrives']}",
            )
        # A vehicle may call twice in one minute, and only one of the calls may be usable.
        return max(
            matches,
            key=lambda m: int(self._calls.can_board[m[0]]) + int(self._calls.can_alight[m[1]]),
        )


class Itineraries(Rides):
    def __init__(self, network: Network, ends: Ends) -> None:
        super().__init__(network)
        self.stop = ends.stop

    def hops(self, entry: TravellerReport, traveller: Traveller) -> list[list[int]]:
        """The hops of each leg. Raises BrokenPromiseError at the first impossible step."""
        legs, network = entry["legs"], self._network.suited_to(traveller.needs)
        rides = [
            None if leg["mode"] == "walk" or leg["trip"] is None else self.calls_of(leg)
            for leg in legs
        ]
        ends = [
            self._walk(leg, network, before, after)
            if ride is None
            else self._calls.stop[list(ride)].tolist()
            for leg, before, ride, after in zip(
                legs, [None, *rides], rides, [*rides[1:], None], strict=False
            )
        ]
        stations = [self._stops[stop].station for pair in ends for stop in pair]
        starts, finishes = map(network.access.own_stops, (traveller.origin, traveller.destination))
        if ends[0][0] not in starts or ends[-1][1] not in finishes:
            raise BrokenPromiseError(
                1, "the journey does not go from their origin to their destination"
            )
        for n, (before, after) in enumerate(pairwise(legs)):
            one, other = rides[n : n + 2]
            change = network.changes.between(one[1], other[0]) if one and other else None
            direct = change and (change.aboard or not change.walk_s)
            if not (one or other) or not (direct or stations[2 * n + 1] == stations[2 * n + 2]):
                raise BrokenPromiseError(
                    1, f"nothing takes them from {before['to']['name']} to the next leg"
                )
            if self.seconds(after["departs"]) < self.seconds(before["arrives"]):
                raise BrokenPromiseError(
                    1, f"they leave {after['from']['name']} before they get there"
                )
        for (_, alight), (board, _) in pairwise(filter(None, rides)):
            if not network.changes.catchable(np.array([alight]), np.array([board])).all():
                name = self._stops[self._calls.stop[alight]].name
                margin = " with the plan's margin" * bool(network.margins)
                raise BrokenPromiseError(1, f"the change at {name} cannot be made{margin}")
        ridden = list(filter(None, rides))
        if ridden and not (
            network.can_board[ridden[0][0]]
            and network.can_alight[ridden[-1][1]]
            and all(network.open[board] for board, _ in ridden)
        ):
            raise BrokenPromiseError(1, "they board or alight where the service does not let them")
        if self.seconds(legs[0]["departs"]) < traveller.ready_s:
            raise BrokenPromiseError(
                1, f"they leave at {legs[0]['departs']}, before their window opens"
            )
        if (over_s := self.seconds(legs[-1]["arrives"]) - traveller.deadline_s) > 0:
            is_late = over_s > traveller.margin_s
            fault = "after their window closes" if is_late else "without the plan's margin"
            raise BrokenPromiseError(1, f"they arrive at {legs[-1]['arrives']}, {fault}")
        return [list(range(*ride)) if ride else [] for ride in rides]

    def stretch(self, ticket: TicketReport, hops: list[int]) -> list[int]:
        """The hops of a journey that a ticket covers."""
        start = ticket["from"]["id"], self.seconds(ticket["departs"])
        end = ticket["to"]["id"], self.seconds(ticket["arrives"])
        firsts = (
            n for n, hop in enumerate(hops) if (self._codes[hop], self._departs_s[hop]) == start
        )
        lasts = [
            n
            for n, hop in enumerate(hops, 1)
            if (self._codes[hop + 1], self._arrives_s[hop + 1]) == end
        ]
        return hops[next(firsts, len(hops)) : max(lasts, default=0)]

    def _walk(
        self, leg: LegReport, network: Network, before: _Ride | None, after: _Ride | None
    ) -> list[int]:
        start, end = self.stop(leg["from"]), self.stop(leg["to"])
        needed_s, mode = None, "walk"
        if before and after and (change := network.changes.between(before[1], after[0])):
            needed_s, mode = change.walk_s, change.mode or mode
        elif start is not None and end is not None:
            needed_s = network.access.walk_s(start, end)
        if (
            start is None
            or end is None
            or needed_s is None
            or leg["mode"] != mode
            or self.seconds(leg["arrives"]) - self.seconds(leg["departs"]) < needed_s
        ):
            raise BrokenPromiseError(
                1, f"the walk from {leg['from']['name']} is too far, or too quick"
            )
        return [start, end]
