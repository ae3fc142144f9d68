"""How passengers get from one stop to another: by the street, a station's pathways or a link."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, product
from typing import NamedTuple

from .feed import TransferKind
from .stops import Footpath, metres_between, walking_s
from .timetable import STREET, ChangeRule, ServiceDay

DEFAULT_CHANGE_S = 120
#: A limit below this is somebody's need, so it holds even for a walk that the feed vouches for.
USUAL_WALK_M = 500
_WAITS = (TransferKind.TIMED, TransferKind.REBOARD)


class Change(NamedTuple):
    seconds: int  # from one vehicle's arrival to the next one's departure, at least
    walk_s: int = 0  # the part spent between two stations
    aboard: bool = False  # passengers keep their seats
    mode: str = ""  # how they go between the stations, where it is not on foot


class Ways:
    def __init__(
        self,
        day: ServiceDay,
        rules: Sequence[ChangeRule],
        *,
        min_change_s: int | None,
        max_walk_m: float,
        step_free: bool,
    ) -> None:
        self._stops, self._min_change_s = day.stops, min_change_s
        self._usual_s = DEFAULT_CHANGE_S if min_change_s is None else min_change_s
        self._max_walk_m, self._step_free = max_walk_m, step_free
        self._inside_s = {
            (way.one, way.other): way.step_free_s if step_free else way.seconds
            for way in day.pathways
        }
        self._ends_s = {
            stop: rule.seconds or 0
            for rule in rules
            if rule.at_link_ends and min_change_s is None
            for stop in rule.from_stops
        }
        #: Seconds on foot from a stop to each stop of another station.
        self.walks: dict[int, dict[int, int]] = {}
        self._links: dict[int, dict[int, list[ChangeRule]]] = defaultdict(dict)
        self._further: dict[int, dict[int, None]] = defaultdict(dict)
        footpaths = day.footpaths
        if step_free and day.step_free_footpaths is not None:
            footpaths = day.step_free_footpaths
        self._across_m = {path[:2]: path.metres for path in footpaths if not self._apart(*path[:2])}
        if max_walk_m > 0:
            self._add_walks(footpaths)
        self._add_rules(sorted(rules, key=precedence))
        #: For a stop with links that keep hours: the arrival times at which the choice changes.
        self.periods = {
            stop: sorted({
                moment_s - self._ends_s.get(stop, 0)
                for links in targets.values()
                for link in links
                for moment_s in link.hours_s or ()
            })
            for stop, targets in self._links.items()
        }  # fmt: skip
        self._special = {*self._links, *self._ends_s, *chain(*self._inside_s)}
        walks_s = {seconds for own in self.walks.values() for seconds in own.values()}
        self._on_foot = {walk_s: Change(max(self._usual_s, walk_s), walk_s) for walk_s in walks_s}

    def beyond(self, stop: int) -> Iterable[int]:
        """The stops of other stations to which some change may lead."""
        return dict.fromkeys((*self.walks.get(stop, ()), *self._further.get(stop, ())))

    def plain_walks(self, one: int) -> dict[int, Change]:
        """By stop, what `change` gives with no rule, where only the walk bears on it."""
        if one in self._special:
            return {}
        walks = self.walks.get(one, {}).items()
        return {other: self._on_foot[s] for other, s in walks if other not in self._special}

    def from_street_s(self, stop: int, *, entering: bool) -> int | None:
        """Between a platform and the street; None if barred."""
        return self._inside_s.get((STREET, stop) if entering else (stop, STREET), 0)

    def period_start(self, stop: int, arrives_s: int) -> int | None:
        """The earliest arrival that is offered the same links as this one."""
        moments = self.periods.get(stop, ())
        return moments[at - 1] if (at := bisect_right(moments, arrives_s)) else None

    def change(
        self, one: int, other: int, arrives_s: int | None, rule: ChangeRule | None
    ) -> Change | None:
        """For passengers who may leave one vehicle and join the other, under its rule if any."""
        inside_s = self._inside_s.get((one, other), 0)
        out_s, in_s = self._through_the_street(one, other)
        if out_s is None or in_s is None or (inside_s is None and (self._step_free or not rule)):
            return None
        walk_s, mode = 0, ""
        if apart := self._stops[one].station != self._stops[other].station:
            if (found := self._between_stations(one, other, arrives_s, rule)) is None:
                return None
            walk_s, mode = found
        least_s = max(walk_s, inside_s or 0)
        if rule and self._min_change_s is None:
            if rule.kind in _WAITS and self._metres(one, other) <= USUAL_WALK_M:
                # Nothing says that the vehicle also waits for someone who must take the lifts.
                seconds = max(rule.seconds or 0, self._step_free * (inside_s or 0))
                return Change(seconds, min(walk_s, seconds))
            if rule.seconds is not None:
                return Change(max(rule.seconds, least_s), walk_s, mode=mode)

        street_s = walk_s
        if not apart and one != other and (one, other) not in self._inside_s:
            measured = self._min_change_s is None or out_s or in_s
            street_s = walking_s(self._metres(one, other)) if measured else 0
        if apart and one in self._ends_s and other in self._ends_s:
            out_s, in_s = self._ends_s[one], self._ends_s[other]
        return Change(max(self._usual_s, least_s, out_s + street_s + in_s), walk_s, mode=mode)

    def _through_the_street(self, one: int, other: int) -> tuple[int | None, int | None]:
        """The times to leave one platform's station and to enter the other's; None if barred."""
        if one == other or (one, other) in self._inside_s:
            return 0, 0
        return self._inside_s.get((one, STREET), 0), self._inside_s.get((STREET, other), 0)

    def _between_stations(
        self, one: int, other: int, arrives_s: int | None, rule: ChangeRule | None
    ) -> tuple[int, str] | None:
        for link in reversed(self._links.get(one, {}).get(other, ())):
            if link.hours_s is None or (
                arrives_s is not None
                and link.hours_s[0] <= arrives_s + self._ends_s.get(one, 0) < link.hours_s[1]
            ):
                return link.seconds or 0, link.mode
        if other in self.walks.get(one, ()):
            return self.walks[one][other], ""
        if rule and not rule.advisory and self._may_walk(one, other):
            return rule.seconds or walking_s(self._metres(one, other)), ""
        return None

    def _add_walks(self, footpaths: Sequence[Footpath]) -> None:
        for one, other, metres in footpaths:
            if metres <= self._max_walk_m and self._apart(one, other):
                self.walks.setdefault(one, {})[other] = walking_s(metres)
                self.walks.setdefault(other, {})[one] = walking_s(metres)
        for (one, other), seconds in self._inside_s.items():
            if STREET in (one, other) or not self._apart(one, other):
                continue
            if seconds is None:
                self.walks.get(one, {}).pop(other, None)
            elif self._may_walk(one, other):
                self.walks.setdefault(one, {})[other] = seconds

    def _add_rules(self, rules: Sequence[ChangeRule]) -> None:
        """`rules` come weakest first."""
        general = {}
        for rule in rules:
            for one, other in product(rule.from_stops, rule.to_stops):
                if not self._apart(one, other):
                    continue
                if not rule.advisory:
                    self._further[one][other] = None
                # Even a link by metro begins and ends with some walking.
                if rule.kind is TransferKind.LINK and (
                    self._max_walk_m > 0 if rule.mode else self._may_walk(one, other)
                ):
                    self._links[one].setdefault(other, []).append(rule)
                if rule.is_general and not rule.mode and rule.hours_s is None:
                    general[one, other] = rule
        for (one, other), rule in general.items():
            if (
                rule.kind not in (TransferKind.FORBIDDEN, TransferKind.STAY_ABOARD)
                and self._may_walk(one, other, vouched=not rule.advisory)
                and (inside_s := self._inside_s.get((one, other), 0)) is not None
            ):
                stated_s = max(rule.seconds or 0, inside_s)
                seconds = stated_s or walking_s(self._metres(one, other))
                self.walks.setdefault(one, {})[other] = seconds

    def _may_walk(self, one: int, other: int, *, vouched: bool = True) -> bool:
        if vouched and self._max_walk_m >= USUAL_WALK_M:
            return True
        return self._max_walk_m > 0 and self._metres(one, other) <= self._max_walk_m

    def _apart(self, one: int, other: int) -> bool:
        return self._stops[one].station != self._stops[other].station

    def _metres(self, one: int, other: int) -> int:
        """The two sides of a road are one station, and a map knows where it can be crossed."""
        if (metres := self._across_m.get((min(one, other), max(one, other)))) is not None:
            return metres
        return metres_between(self._stops[one], self._stops[other]) or 0


def precedence(rule: ChangeRule) -> tuple[int, ...]:
    """Journeys beat lines, which beat platforms, which beat stations; of equals, the stricter."""
    sides = ((rule.from_journey, rule.from_line), (rule.to_journey, rule.to_line))
    return (
        sum(bool(journey) for journey, _ in sides),
        sum(bool(line and not journey) for journey, line in sides),
        rule.times_s is not None,
        rule.priority,
        -len(rule.from_stops) * len(rule.to_stops),
        rule.kind is TransferKind.FORBIDDEN,
        rule.seconds or 0,
    )
