"""Checks that a guest's way can be made: from door to door, in time, and within their limits."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import Any

from ..model.documents.event_reports import EventLegReport
from ..model.documents.reports import PlaceReport
from ..model.people.cars import DOORSTEP_M, walk_s
from ..model.travel import apart_m, as_points, in_space
from .event_ground import FIGURE, SLACK_M, SLACK_S, Fault, Going, Ground, point_of, seconds
from .itineraries import BrokenPromiseError

CAN_BE_MADE, IN_TIME, LIMITS = "A way that can be made", "There in time", "Their own limits"


def is_by_car(leg: EventLegReport) -> bool:
    """Or the walk between a door and its kerb."""
    kinds = leg["from"].get("kind"), leg["to"].get("kind")
    return leg["mode"] == "car" or "car" in leg or "kerb" in kinds


class WayChecker:
    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        #: By guest and direction, of the ways that are sound.
        self.hops: dict[tuple[str, str], list[int]] = {}

    def faults(self, going: Going) -> Iterator[Fault]:
        who = going.guest["id"]
        for name, what in chain(self._times(going), self._legs(going)):
            yield name, who, f"on the way {going.direction}, {what}"

    def _times(self, going: Going) -> Iterator[tuple[str, str]]:
        way, legs = going.way, going.way["legs"]
        leaves_s, arrives_s = seconds(legs[0]["departs"]), seconds(legs[-1]["arrives"])
        if way["earliest"] and leaves_s < seconds(way["earliest"]):
            yield IN_TIME, f"they leave at {legs[0]['departs']}, before {way['earliest']}"
        if way["latest"] and arrives_s > seconds(way["latest"]):
            yield IN_TIME, f"they arrive at {legs[-1]['arrives']}, after {way['latest']}"
        if (wait_s := wait_of(going)) > self._ground.minutes_s("max_wait"):
            yield IN_TIME, f"they wait {wait_s // 60} min at the venue, which is over --max-wait"
        written = way.get("departs"), way.get("arrives"), way.get("duration_s")
        if written != (legs[0]["departs"], legs[-1]["arrives"], arrives_s - leaves_s):
            yield FIGURE, "its times are not those of its legs"
        for before, after in pairwise(legs):
            needed_s = self._ground.minutes_s("margin") * (is_by_car(before) != is_by_car(after))
            if (gap_s := seconds(after["departs"]) - seconds(before["arrives"])) < needed_s:
                name = after["from"]["name"]
                yield CAN_BE_MADE, f"they have {gap_s} s at {name}, and need {needed_s}"

    def _legs(self, going: Going) -> Iterator[tuple[str, str]]:
        legs = going.way["legs"]
        others = [place for place, leg in enumerate(legs) if not is_by_car(leg)]
        first, end = (others[0], others[-1] + 1) if others else (len(legs), len(legs))
        if end - first != len(others):
            yield CAN_BE_MADE, "they take a car between two services"
            return
        boards = legs[first - 1]["to"] if first else going.start
        alights = legs[end]["from"] if end < len(legs) else going.end
        yield from self._by_car(going, legs[:first], going.start, boards if others else going.end)
        if others:
            yield from self._stretch(going, legs[first:end], boards, alights)
            yield from self._by_car(going, legs[end:], alights, going.end)

    def _by_car(
        self, going: Going, legs: Sequence[EventLegReport], start: PlaceReport, end: PlaceReport
    ) -> Iterator[tuple[str, str]]:
        """The car's own checks see to its times."""
        guest = going.guest
        places = [start, *(place for leg in legs for place in (leg["from"], leg["to"])), end]
        for here, there in zip(places[::2], places[1::2], strict=True):
            if legs and point_of(here) != point_of(there):
                yield CAN_BE_MADE, f"nothing takes them from {here['name']} to {there['name']}"
        is_driver = any(leg.get("driver") == guest["id"] for leg in legs)
        for leg in (leg for leg in legs if leg["mode"] == "walk"):
            kerb, door = sorted((leg["from"], leg["to"]), key=lambda p: p.get("kind") != "kerb")
            spot, metres = self._ground.kerb(door)
            if spot != point_of(kerb) or (guest["step_free"] and not is_driver):
                walk = self._ground.travel.walk(point_of(door), point_of(kerb), guest["step_free"])
                metres = max(metres * (spot == point_of(kerb)), walk.metres)
            spots = as_points(point_of(kerb))
            if apart_m(in_space(spots), in_space(self._ground.travel.on_road(spots)))[0] > SLACK_M:
                yield CAN_BE_MADE, f"{kerb['name']} is not where a car may stop for {door['name']}"
            elif metres > max(guest["max_walk"], DOORSTEP_M) + SLACK_M and not is_driver:
                yield LIMITS, f"they walk {metres:.0f} m between {door['name']} and a car"
            elif _taken_s(leg) + SLACK_S < walk_s(metres):
                yield CAN_BE_MADE, f"the walk between {door['name']} and a car is too quick"

    def _stretch(
        self, going: Going, legs: Sequence[EventLegReport], start: PlaceReport, end: PlaceReport
    ) -> Iterator[tuple[str, str]]:
        guest, timetable = going.guest, self._ground.timetable(going)
        traveller = timetable.traveller(guest, start, end) if timetable else None
        is_here = bool(timetable and traveller and timetable.network.is_one_place(*traveller[1:3]))
        if [leg["mode"] for leg in legs] == ["walk"] and (
            is_here or not timetable or point_of(start) == point_of(end)
        ):
            walk = self._ground.travel.walk(point_of(start), point_of(end), guest["step_free"])
            if walk.metres > max(guest["max_walk"], DOORSTEP_M) + SLACK_M and not is_here:
                yield LIMITS, f"they walk {walk.metres:.0f} m"
            elif _taken_s(legs[0]) + SLACK_S < walk_s(walk.metres):
                yield CAN_BE_MADE, "their walk is too quick"
            return
        if not (timetable and traveller):
            yield CAN_BE_MADE, f"no timetable has {start['name']} and {end['name']} that day"
            return
        entry: Any = {"legs": legs}
        try:
            hops = timetable.itineraries.hops(entry, traveller)
        except BrokenPromiseError as error:
            yield CAN_BE_MADE, str(error)
            return
        self.hops[guest["id"], going.direction] = list(chain(*hops))
        if ridden := self.hops[guest["id"], going.direction]:
            margin_s = int(timetable.network.arrival_margins_s[ridden[-1] + 1])
            onward = going.way["legs"][going.way["legs"].index(legs[-1]) + 1 :]
            needed = onward[0]["departs"] if onward else going.way["latest"]
            if needed and 0 <= seconds(needed) - seconds(legs[-1]["arrives"]) < margin_s:
                yield IN_TIME, f"they reach {end['name']} without the plan's margin for delays"
        changes = sum(bool(leg["trip"]) and not leg.get("stay_aboard") for leg in legs) - 1
        if changes > traveller.most_changes:
            yield LIMITS, f"they change {changes} times"


def wait_of(going: Going) -> int:
    legs, event_s = going.way["legs"], seconds(going.event)
    if going.direction == "out":
        return event_s - seconds(legs[-1]["arrives"])
    return seconds(legs[0]["departs"]) - event_s


def _taken_s(leg: EventLegReport) -> int:
    return seconds(leg["arrives"]) - seconds(leg["departs"])
