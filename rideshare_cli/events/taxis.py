"""Fills taxis over the last mile with those who are at one station at about one time."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .passages import Call, Part, Passage, Run, Way
from .terms import Terms


@dataclass
class _Taxi:
    ways: list[Way]
    soonest_s: int  # to leave, like the next
    latest_s: int

    @property
    def heads(self) -> int:
        return sum(way.passage.guest.passengers for way in self.ways)

    def take(self, other: "_Taxi", seats: int) -> bool:
        times_s = max(self.soonest_s, other.soonest_s), min(self.latest_s, other.latest_s)
        if fits := times_s[0] <= times_s[1] and self.heads + other.heads <= seats:
            self.ways += other.ways
            self.soonest_s, self.latest_s = times_s
        return fits


def taxis_for(ways: Iterable[Way], terms: Terms, booked: Mapping[Passage, int]) -> list[Run]:
    """Companions are seated first. `booked` has each one's taxi in the earlier plan."""
    seats = terms.settings.taxi_seats
    ranks: dict[object, dict[object, list[_Taxi]]] = defaultdict(lambda: defaultdict(list))
    for way in ways:
        if (part := way.near) and part.role == "taxi":
            passage = way.passage
            mates = booked.get(passage) if way.is_kept else None
            own = ranks[passage.day, part.start, part.end][mates or passage.guest.party or way]
            _seat(_Taxi([way], *_departures(part, terms.slack_s)), own, seats)
    runs: list[Run] = []
    for rank in ranks.values():
        taxis: list[_Taxi] = []
        parties = (taxi for own in rank.values() for taxi in own)
        for party in sorted(parties, key=lambda t: (not t.ways[0].is_kept, -t.heads, t.soonest_s)):
            if party.ways[0].is_kept:
                taxis.append(party)
            else:
                _seat(party, taxis, seats)
        runs += map(_run, taxis)
    return runs


def _seat(party: _Taxi, taxis: list[_Taxi], seats: int) -> None:
    if not any(taxi.take(party, seats) for taxi in taxis):
        taxis.append(party)


def _departures(part: Part, slack_s: int) -> tuple[int, int]:
    """To share, they wait no more than the slack."""
    soonest_s = max(part.leaves[0], part.arrives[0] - part.direct.seconds)
    latest_s = min(part.leaves[1], part.arrives[1] - part.direct.seconds)
    ideal_s = min(max(part.ideal_s, soonest_s), latest_s)
    return max(soonest_s, ideal_s - slack_s), min(latest_s, ideal_s + slack_s)


def _run(taxi: _Taxi) -> Run:
    leaves_s = taxi.latest_s if taxi.ways[0].passage.is_back else taxi.soonest_s
    return Run([
        Call(way, way.near, is_end, leaves_s + is_end * way.near.direct.seconds)
        for is_end in (False, True)
        for way in taxi.ways
        if way.near
    ])  # fmt: skip
