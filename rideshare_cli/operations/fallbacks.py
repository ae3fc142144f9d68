"""Adds to a plan's legs what delays mean for them: when each was due, and what to do if missed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, cast

from ..checking.itineraries import Rides
from ..model.delays.delays import Delays
from ..model.documents.reports import FallbackReport, LegReport, NextRide
from ..model.journeys import Ride
from ..model.people.trips import Traveller
from ..model.timetable.network import Network
from ..output.plan.report import Writer
from ..routing.transit.searches import Searches
from ..routing.transit.solo_journeys import Solo, solo_journeys

#: A change is tight with less to spare, or with a greater chance of failing.
_TIGHT_S, _RISK = 300, 0.01


class Going(NamedTuple):
    traveller: Traveller  # their needs, and where their public transport leads
    legs: Sequence[LegReport]


class _Tight(NamedTuple):
    leg: LegReport  # that may be missed
    board: int
    chance: float | None  # of catching it


def note_lateness(network: Network, legs: Iterable[LegReport]) -> None:
    """A late vehicle is still announced by its time in the timetable."""
    if network.timetabled is network.calls:
        return
    rides = Rides(network)
    for leg in (leg for leg in legs if leg["trip"] is not None):
        board, _ = rides.calls_of(leg)
        if (due_s := int(network.timetabled.departs_s[board])) != network.calls.departs_s[board]:
            zone = network.day.stops[network.calls.stop[board]].timezone
            leg["due"] = network.day.clock.local(due_s, zone).isoformat()


def add_fallbacks(searches: Searches, delays: Delays | None, everyone: Iterable[Going]) -> None:
    """One search serves all who may miss one vehicle on their way to one place."""
    network, rides = searches.network, Rides(searches.network)
    waiting: dict[Traveller, list[_Tight]] = defaultdict(list)
    for traveller, legs in everyone:
        for tight in _tight_changes(network.suited_to(traveller.needs), rides, delays, legs):
            left_behind = Traveller(
                id="",
                origin=int(network.calls.station[tight.board]),
                destination=traveller.destination,
                earliest_s=int(network.calls.departs_s[tight.board]) + 60,
                slack_s=0,
                max_walk_m=traveller.max_walk_m,
                step_free=traveller.step_free,
                next_morning=traveller.next_morning,
            )
            waiting[left_behind].append(tight)
    writer = Writer(network)
    for own, solo in zip(waiting.values(), _ways_on(searches, list(waiting)), strict=True):
        fallback = _fallback(writer, solo)
        for leg, _, chance in own:
            leg["if_missed"] = fallback.copy()
            if chance is not None:
                leg["if_missed"]["chance"] = round(1 - chance, 4)


def _ways_on(searches: Searches, travellers: Sequence[Traveller]) -> list[Solo | None]:
    """With the plan's margins if they can be had, as a tight way on is better than none."""
    found = solo_journeys(searches, travellers)
    if searches.network.margins and (lost := [n for n, solo in enumerate(found) if not solo]):
        bare = Searches(searches.network.without_margins(), searches.fares_s)
        for place, solo in zip(
            lost, solo_journeys(bare, [travellers[n] for n in lost]), strict=True
        ):
            found[place] = solo
    return found


def _tight_changes(
    network: Network, rides: Rides, delays: Delays | None, legs: Sequence[LegReport]
) -> Iterator[_Tight]:
    calls, alight = network.calls, None
    for leg in (leg for leg in legs if leg["trip"] is not None):
        board, next_alight = rides.calls_of(leg)
        if alight is not None and (change := network.changes.between(alight, board)):
            spare_s = int(calls.departs_s[board] - calls.arrives_s[alight]) - change.seconds
            chance = delays.chance_of_change(alight, board, spare_s) if delays else None
            is_risky = chance is not None and chance <= 1 - _RISK
            if not change.aboard and (spare_s < _TIGHT_S or is_risky):
                yield _Tight(leg, board, chance)
        alight = next_alight


def _fallback(writer: Writer, solo: Solo | None) -> FallbackReport:
    if solo is None:
        return {"rides": [], "arrives": None}
    legs = solo.journey.legs
    rides = [_next_ride(writer.alone(leg)) for leg in legs if isinstance(leg, Ride)]
    return {"rides": rides, "arrives": writer.alone(legs[-1])["arrives"]}


def _next_ride(leg: LegReport) -> NextRide:
    return cast(NextRide, {key: own for key, own in leg.items() if key in NextRide.__annotations__})
