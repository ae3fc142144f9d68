"""Checks rosters against the timetable, and works their revenue out again."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from math import fsum

import numpy as np

from ..model.documents.patrol_reports import PatrolDayReport, PatrolReport
from ..model.documents.reports import Breach, VerifyReport
from ..model.patrols import Duty
from ..model.timetable.network import Network
from .patrol_days import NotFoundError, PatrolDay

_SLACK = 1e-4  # of a share, for rounding
_DUTY, _REST, _DRAWN, _FIGURE = (
    (1, "A duty that can be made"),
    (2, "Breaks and hours"),
    (3, "Drawn from the mix"),
    (0, "Wrong figure"),
)
_Fault = tuple[tuple[int, str], str]


def check_patrol(patrol: PatrolReport, network_on: Callable[[str], Network]) -> VerifyReport:
    found: list[tuple[str | None, _Fault]] = []
    planned, mix = PatrolDay(network_on(patrol["date"]), patrol), list[list[Duty]]()
    try:
        mix += ([planned.duty_of(duty) for duty in own["duties"]] for own in patrol["mix"])
        for number, roster in enumerate(mix):
            faults = (fault for duty in roster for fault in _faults(planned, duty))
            found += ((f"roster {number}", fault) for fault in faults)
        found += ((None, (_FIGURE, fault)) for fault in _figures(patrol, planned, mix))
    except NotFoundError as error:
        found.append((None, (_DUTY, f"in the mix, {error}")))
    for day in patrol["days"]:
        own = PatrolDay(network_on(day["date"]), patrol) if day["date"] else planned
        found += _of_day(day, own, planned, mix[day["roster"] :][:1])
    breaches: list[Breach] = [
        {"promise": number, "name": name, "traveller": who, "what": what}
        for who, ((number, name), what) in found
    ]
    return {
        "checked": sum(len(day["teams"]) for day in patrol["days"]),
        "noun": "shift",
        "unchecked": [
            "the riders' routes and fares are taken as the plan gives them",
            "the bound and the simple rules are not worked out again",
        ],
        "breaches": breaches,
    }


def _of_day(
    day: PatrolDayReport, own: PatrolDay, planned: PatrolDay, roster: Sequence[Sequence[Duty]]
) -> Iterator[tuple[str, _Fault]]:
    outlines = []
    for team in day["teams"]:
        who = f"{team['id']} on day {day['day']}"
        try:
            outlines.append(own.outline(duty := own.duty_in(team)))
            yield from ((who, fault) for fault in _faults(own, duty))
        except NotFoundError as error:
            yield who, (_DUTY, str(error))
    wanted = [planned.outline(duty) for duties in roster for duty in duties]
    if len(outlines) == len(day["teams"]) and sorted(outlines) != sorted(wanted):
        yield f"day {day['day']}", (_DRAWN, f"its duties are not those of roster {day['roster']}")


def _faults(day: PatrolDay, duty: Duty) -> Iterator[_Fault]:
    yield from ((_DUTY, fault) for fault in _movements(day, duty))
    used, ends_s = day.patrol["settings"], duty.starts_s + day.patrol["settings"]["shift_s"]
    if duty.starts_s < (used["earliest_s"] or 0) or ends_s > (used["latest_s"] or ends_s):
        yield _REST, "the shift is outside the hours allowed"
    rests = sorted(own[1:] for own in duty.breaks if own.until_s - own.from_s >= used["break_s"])
    edges_s = [duty.starts_s, *(edge_s for own in rests for edge_s in own), ends_s]
    if (most_s := max(np.diff(edges_s)[::2])) > used["work_s"]:
        yield _REST, f"they work for {most_s // 60} min with no break"


def _movements(day: PatrolDay, duty: Duty) -> Iterator[str]:
    calls, network = day.network.calls, day.network
    base, ends_s = (
        day.station(day.stop(day.patrol["base"])),
        duty.starts_s + day.patrol["settings"]["shift_s"],
    )
    for (_, alight), (board, _) in pairwise(duty.rides):
        if not network.changes.catchable(np.array([alight]), np.array([board])).all():
            yield f"the change at {network.day.stops[calls.stop[alight]].name} cannot be made"
    least_s = day.patrol["settings"].get("min_ride_s", 0)
    if any(calls.arrives_s[off] - calls.departs_s[on] < least_s for on, off in duty.rides):
        yield f"a ride takes under {least_s // 60} min"
    # Between rides: from when, at which station they then are, and until when.
    gaps = [
        (
            calls.arrives_s[before[1]] if before else duty.starts_s,
            calls.station[after[0]] if after else base,
            calls.departs_s[after[0]] if after else ends_s,
        )
        for before, after in pairwise([None, *duty.rides, None])
    ]
    if duty.rides:
        first, last = duty.rides[0][0], duty.rides[-1][1]
        if calls.station[first] != base or calls.station[last] != base:
            yield "they do not start and end at their base"
        if not (network.can_board[first] and network.can_alight[last]):
            yield "they board or alight where the service does not let them"
        if gaps[0][0] > gaps[0][2] or gaps[-1][0] > gaps[-1][2]:
            yield "their rides are not within their shift"
    stays = sorted((*duty.checks, *duty.breaks), key=lambda stay: stay.from_s)
    if any(one.until_s > other.from_s for one, other in pairwise(stays)):
        yield "they are to do two things at once"
    for stop, from_s, until_s in stays:
        if not any(a <= from_s <= until_s <= b and at == day.station(stop) for a, at, b in gaps):
            yield f"they are not at {network.day.stops[stop].name} for their check or break"


def _figures(patrol: PatrolReport, day: PatrolDay, mix: Sequence[Sequence[Duty]]) -> Iterator[str]:
    chances, summary, used = (
        [own["chance"] for own in patrol["mix"]],
        patrol["summary"],
        patrol["settings"],
    )
    if abs(fsum(chances) - 1) > _SLACK or min(chances) < 0:
        yield "the rosters' chances do not add up to 1"
    if any(len(roster) != used["teams"] for roster in mix):
        yield f"a roster does not have {used['teams']} teams"
    riders, caught = patrol["riders"], _Catches(patrol, day)
    checked = [0.0] * len(riders)
    for roster, chance in zip(mix, chances, strict=True):
        for kind, missed in caught.missed(roster).items():
            checked[kind] += chance * (1 - missed)
    if wrong := sum(
        abs(own["checked"] - true) > _SLACK for own, true in zip(riders, checked, strict=True)
    ):
        yield f"{wrong} of the riders' chances of a check are not what the mix gives"
    paid = (
        own["count"] * min(own["fare"], used["fine"] * true)
        for own, true in zip(riders, checked, strict=True)
    )
    share = fsum(paid) / fsum(own["count"] * own["fare"] for own in riders)
    if abs(summary["revenue_share"] - share) > _SLACK:
        yield f"the summary's revenue_share should be {share:.6f}"
    if summary["bound"] < share - _SLACK:
        yield "the bound is below what the mix collects"


class _Catches:
    def __init__(self, patrol: PatrolReport, day: PatrolDay) -> None:
        calls, self._day, self._used = day.network.calls, day, patrol["settings"]
        self._vehicles, self._arrives_s = calls.vehicle.tolist(), calls.arrives_s.tolist()
        self._departs_s = calls.departs_s.tolist()
        self._aboard: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self._leaving: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for kind, own in enumerate(patrol["riders"]):
            for board, alight in day.rides_of(own["rides"]):
                self._aboard[self._vehicles[board]].append((kind, board, alight))
            self._leaving[calls.station[alight]].append((kind, self._arrives_s[alight]))

    def missed(self, roster: Sequence[Duty]) -> Mapping[int, float]:
        """Of each kind of rider whom it meets, the chance of no check."""
        missed: dict[int, float] = defaultdict(lambda: 1.0)
        for duty in roster:
            for board, alight in duty.rides:
                for kind, gets_on, gets_off in self._aboard[self._vehicles[board]]:
                    if (first := max(board, gets_on)) < (last := min(alight, gets_off)):
                        together_min = (self._arrives_s[last] - self._departs_s[first]) / 60
                        missed[kind] *= max(1 - self._used["check_rate"] * together_min, 0)
            for stop, from_s, until_s in duty.checks:
                for kind, leaves_s in self._leaving[self._day.station(stop)]:
                    if from_s < leaves_s <= until_s:
                        missed[kind] *= 1 - self._used["station_check"]
        return missed
