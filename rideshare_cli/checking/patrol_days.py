"""Finds a patrol's duties in one date's timetable."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from ..model.documents.patrol_reports import DutyReport, PatrolReport, TeamReport
from ..model.documents.reports import LegReport, PlaceReport
from ..model.patrols import Duty, Stay
from ..model.timetable.network import Network


class NotFoundError(Exception):
    pass


class PatrolDay:
    def __init__(self, network: Network, patrol: PatrolReport) -> None:
        self.network, self._calls, self.patrol = network, network.calls, patrol
        self._used, self._zero = patrol["settings"], network.day.clock.local(0, "UTC")
        self._stops = {(stop.code, stop.name): n for n, stop in enumerate(network.day.stops)}
        self._runs: dict[str, list[range]] = defaultdict(list)
        first = 0
        for vehicle in network.day.vehicles:
            self._runs[vehicle.code].append(range(first, first := first + len(vehicle.stops)))

    def stop(self, place: PlaceReport) -> int:
        if (stop := self._stops.get((place["id"], place["name"]))) is None:
            raise NotFoundError(f"there is no stop {place['name']}")
        return stop

    def station(self, stop: int) -> int:
        return self.network.day.stops[stop].station

    def rides_of(self, rides: Sequence[Sequence[int]]) -> tuple[tuple[int, int], ...]:
        found = []
        for number, board, alight in rides:
            run, vehicles = self.patrol["runs"][number], self.network.day.vehicles
            for calls in self._runs.get(run["trip"], ()):
                is_it = vehicles[self._calls.vehicle[calls[0]]].start_s == run["starts_s"]
                if is_it and 0 <= board < alight < len(calls):
                    found.append((calls[board], calls[alight]))
                    break
            else:
                raise NotFoundError(f"trip {run['trip']} has no such ride")
        return tuple(found)

    def duty_of(self, duty: DutyReport) -> Duty:
        checks, breaks = (
            tuple(Stay(self.stop(self.patrol["stops"][stop]), *times_s) for stop, *times_s in own)
            for own in (duty["checks"], duty["breaks"])
        )
        return Duty(duty["starts_s"], self.rides_of(duty["rides"]), checks, breaks)

    def duty_in(self, team: TeamReport) -> Duty:
        checks, breaks = (
            tuple(
                Stay(self.stop(s["at"]), self._seconds(s["starts"]), self._seconds(s["ends"]))
                for s in own
            )
            for own in (team["checks"], team["breaks"])
        )
        starts_s = self._seconds(team["starts"])
        if self._seconds(team["ends"]) != starts_s + self._used["shift_s"]:
            raise NotFoundError("their hours are not one shift")
        rides = tuple(self._ride(leg) for leg in team["legs"] if leg["trip"] is not None)
        return Duty(starts_s, rides, checks, breaks)

    def outline(self, duty: Duty) -> list[tuple[int, str]]:
        """What is the same on whichever date it is made."""
        calls, stops = self._calls, self.network.day.stops
        own = [
            (int(calls.departs_s[board]), stops[calls.stop[board]].code) for board, _ in duty.rides
        ]
        own += (
            (int(calls.arrives_s[alight]), stops[calls.stop[alight]].code)
            for _, alight in duty.rides
        )
        own += ((s, stops[stay.stop].code) for stay in duty.checks for s in stay[1:])
        return [(duty.starts_s, ""), *own]

    def _seconds(self, written: str) -> int:
        return round((datetime.fromisoformat(written) - self._zero).total_seconds())

    def _ride(self, leg: LegReport) -> tuple[int, int]:
        calls = self._calls
        start = self.stop(leg["from"]), self._seconds(leg["departs"])
        end = self.stop(leg["to"]), self._seconds(leg["arrives"])
        rides = [
            (board, alight)
            for run in self._runs.get(leg["trip"] or "", ())
            for board in run
            if (calls.stop[board], calls.departs_s[board]) == start
            for alight in range(board + 1, run.stop)
            if (calls.stop[alight], calls.arrives_s[alight]) == end
        ]
        if not rides:
            raise NotFoundError(
                f"trip {leg['trip']} does not run from {leg['from']['name']} at {leg['departs']} "
                f"to {leg['to']['name']} at {leg['arrives']}"
            )
        return max(
            rides, key=lambda ride: int(calls.can_board[ride[0]]) + calls.can_alight[ride[1]]
        )
