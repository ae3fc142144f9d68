"""Turns a plan's legs into steps, finding its buses and trains in the timetable."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone
from functools import cache

from ...errors import InputError
from ...model.documents.reports import LegReport, PlaceReport, TicketReport
from ...model.timetable.clock import Clock
from ..itinerary import NOWHERE, Change, Drive, Goal, Lift, Move, Ride, Spot, Step, Trip
from ..world.timetable import Timetable

#: Gives the step of a leg in a car, or None for a leg that always takes as long.
ByCar = Callable[[LegReport], Lift | Drive | None]


def spot_of(place: PlaceReport) -> Spot:
    return Spot(place["name"], place["lat"], place["lon"])


def is_ride(leg: LegReport) -> bool:
    return leg["trip"] is not None


class Legs:
    def __init__(self, clock: Clock, timetable: Timetable | None) -> None:
        self._timetable, self._zero = timetable, clock.local(0, "UTC").timestamp()
        self.seconds = cache(self._seconds)
        self.changes: list[Change] = []
        self._numbers: dict[Hashable, int] = {}
        self._rides: dict[Hashable, tuple[int, int]] = {}
        self._changes_s: dict[tuple[int, int], int] = {}
        self._vehicles: dict[str | None, list[int]] = defaultdict(list)
        for number, vehicle in enumerate(timetable.network.day.vehicles if timetable else ()):
            self._vehicles[vehicle.code].append(number)

    def steps(
        self, legs: Sequence[LegReport], end: int | None, by_car: ByCar = lambda leg: None
    ) -> tuple[Step, ...]:
        """`end` is the station or door at which the trip ends, if the timetable knows it."""
        steps: list[Step] = []
        before: LegReport | None = None  # the last leg in a vehicle
        goal, walked_s = None, 0
        for place, leg in enumerate(legs):
            departs_s = self.seconds(leg["departs"])
            if is_ride(leg):
                goal = goal if goal and place < goal.resume else self._goal(legs, place, end)
                steps.append(self._ride(leg, goal, before, walked_s))
            elif step := by_car(leg):
                if isinstance(step, Lift) and before:
                    step = step._replace(change=self._change(before, leg, walked_s))
                steps.append(step)
            else:
                seconds = self.seconds(leg["arrives"]) - departs_s
                waits = place and departs_s > self.seconds(legs[place - 1]["arrives"])
                ends = spot_of(leg["from"]), spot_of(leg["to"])
                steps.append(Move(leg["mode"], *ends, seconds, departs_s if waits else None))
                walked_s += seconds
                continue
            before, walked_s = leg, 0
        return tuple(steps)

    def calls(self, leg: LegReport) -> tuple[int, int]:
        """At which a ride is boarded and left."""
        key = leg["trip"], leg["from"]["id"], leg["departs"], leg["to"]["id"], leg["arrives"]
        if (found := self._rides.get(key)) is None:
            found = self._rides[key] = self._find(leg)
        return found

    def stretch(self, ticket: TicketReport, hops: Sequence[int]) -> tuple[int, ...]:
        """Those of a journey's hops that a ticket covers."""
        timetable = self._timetable
        assert timetable
        from_s, until_s = self.seconds(ticket["departs"]), self.seconds(ticket["arrives"])
        return tuple(
            hop
            for hop in hops
            if timetable.departs_s[hop] >= from_s and timetable.arrives_s[hop + 1] <= until_s
        )

    def _seconds(self, written: str) -> int:
        if (moment := datetime.fromisoformat(written)).tzinfo is None:
            raise ValueError(f"{written!r} has no time zone")
        return round(moment.timestamp() - self._zero)

    def _find(self, leg: LegReport) -> tuple[int, int]:
        timetable = self._timetable
        assert timetable
        calls, stops = timetable.network.calls, timetable.network.day.stops
        start = leg["from"]["id"], self.seconds(leg["departs"])
        end = leg["to"]["id"], self.seconds(leg["arrives"])
        matches = [
            (board, alight)
            for number in self._vehicles.get(leg["trip"], ())
            for board in range(*timetable.first_calls[number : number + 2])
            if (stops[timetable.stop[board]].code, timetable.departs_s[board]) == start
            for alight in range(board + 1, timetable.first_calls[number + 1])
            if (stops[timetable.stop[alight]].code, timetable.arrives_s[alight]) == end
        ]
        if not matches:
            raise InputError(
                f"The store has no {leg['mode']} {leg['line']} (trip {leg['trip']}) from "
                f"{leg['from']['name']} at {leg['departs']}. Give the store that the plan was made "
                "from with --db, or plan again."
            )
        return max(matches, key=lambda m: int(calls.can_board[m[0]]) + int(calls.can_alight[m[1]]))

    def _goal(self, legs: Sequence[LegReport], first: int, end: int | None) -> Goal:
        """Of the stretch that starts with a ride, and lasts while they ride or walk."""
        timetable = self._timetable
        assert timetable
        last = resume = first
        while resume < len(legs) and legs[resume]["mode"] not in _OWN_WHEELS:
            last, resume = resume if is_ride(legs[resume]) else last, resume + 1
        alight = self.calls(legs[last])[1]
        if resume < len(legs) or end is None:
            resume, end = last + 1, timetable.station[alight]
        final, arrives_s = legs[resume - 1], timetable.arrives_s[alight]
        due_s = self.seconds(final["arrives"])
        spot = spot_of(final["to"])
        return Goal(end, spot, resume, due_s, timetable.stop[alight], due_s - arrives_s)

    def _ride(self, leg: LegReport, goal: Goal, before: LegReport | None, walked_s: int) -> Ride:
        board, alight = self.calls(leg)
        if before is None:
            return Ride(board, alight, goal)
        change_s = walked_s
        if is_ride(before):
            change_s = max(self._change_s(self.calls(before)[1], board), walked_s)
        # Whatever rule the plan was made under, it left time enough.
        change_s = min(change_s, self.seconds(leg["departs"]) - self.seconds(before["arrives"]))
        if leg.get("stay_aboard"):
            return Ride(board, alight, goal, stays_aboard=True)
        return Ride(board, alight, goal, change_s, self._change(before, leg, change_s))

    def _change_s(self, alight: int, board: int) -> int:
        if (alight, board) not in self._changes_s:
            assert self._timetable
            change = self._timetable.network.changes.between(alight, board)
            self._changes_s[alight, board] = change.seconds if change else 0
        return self._changes_s[alight, board]

    def _change(self, before: LegReport, leg: LegReport, change_s: int) -> int:
        key = before["trip"], before["arrives"], leg["trip"], leg["departs"], leg["from"]["id"]
        if key not in self._numbers:
            self._numbers[key], departs_s = len(self.changes), self.seconds(leg["departs"])
            spare_s = departs_s - self.seconds(before["arrives"]) - change_s
            services = _service(before), _service(leg)
            self.changes.append(Change(spot_of(leg["from"]), *services, departs_s, spare_s))
        return self._numbers[key]


_OWN_WHEELS = ("car", "taxi", "bicycle", "shared_bicycle")


def _service(leg: LegReport) -> str:
    if not is_ride(leg):
        return f"{leg['driver']}'s car" if "driver" in leg else leg["mode"]  # type: ignore[typeddict-item]
    return f"{leg['mode']} {leg['line']}" + (
        f" to {leg['headsign']}" if leg.get("headsign") else ""
    )


def clock_of(day: str, written: str | None) -> Clock:
    """With no timetable to name a time zone, it keeps the offset of one of the plan's times."""
    offset = datetime.fromisoformat(written).utcoffset() if written else None
    return _OffsetClock(date.fromisoformat(day), "", offset or timedelta())


@dataclass(frozen=True, slots=True)
class _OffsetClock(Clock):
    offset: timedelta

    def local(self, seconds: int, zone: str) -> datetime:
        return datetime.combine(self.day, time(), timezone(self.offset)) + timedelta(
            seconds=seconds
        )


def parties_of(wishes: Mapping[str, tuple[str, Sequence[str]]]) -> dict[str, str]:
    """From each one's `party` and companions, a name for all who are joined by either."""
    if not (joined := {who: own for who, own in wishes.items() if any(own)}):
        return {}
    from scipy.cluster.hierarchy import DisjointSet

    sets, named = DisjointSet(wishes), dict[str, str]()
    for who, (party, companions) in joined.items():
        for other in (*companions, *([named.setdefault(party, who)] if party else [])):
            if other in wishes:
                sets.merge(who, other)
    return {who: sets[who] for who in wishes if sets.subset_size(who) > 1}


def arrange_meetings(
    trips: Sequence[Trip], companies: Iterable[Sequence[int]] | None = None
) -> None:
    """Those of one company, or else of one party, wait where they board after coming apart."""
    if companies is None:
        parties = defaultdict(list)
        for number, trip in enumerate(trips):
            if trip.party:
                parties[trip.party].append(number)
        companies = parties.values()
    for company in companies:
        boarders: dict[int, dict[int, tuple[int, object]]] = defaultdict(dict)
        for number in company:
            came_by: object = NOWHERE
            for place, step in enumerate(trips[number].steps):
                if isinstance(step, Ride) and not step.stays_aboard:
                    boarders[step.board][number] = place, came_by
                if not isinstance(step, Move):
                    came_by = step.alight if isinstance(step, Ride) else (number, place)
        for meeting in boarders.values():
            if len({came_by for _, came_by in meeting.values()}) > 1:
                for number, (place, _) in meeting.items():
                    steps = list(trips[number].steps)
                    ride = steps[place]
                    assert isinstance(ride, Ride)
                    steps[place] = ride._replace(meets=tuple(n for n in meeting if n != number))
                    trips[number].steps = tuple(steps)
