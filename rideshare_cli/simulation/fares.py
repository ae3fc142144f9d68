"""What a group pays after a day on which some of it left the plan, and who lost whom."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, combinations
from math import isnan
from typing import NamedTuple

from ..model.tariff import Tariff, UnpricedError
from .itinerary import Ride, Trip
from .world.world import Mishap, World

_Hops = tuple[int, ...]


class GroupTicket(NamedTuple):
    party: tuple[int, ...]  # trips, with the buyer's first
    hops: _Hops


class Group(NamedTuple):
    members: tuple[int, ...]
    tickets: tuple[GroupTicket, ...] = ()


class Fares:
    """Tickets are bought beforehand, and hold on a later vehicle.

    A group ticket stays with the most of its party who ride its stretch together. The others have
    paid their share, and buy a full fare too. Fares by the hop follow who is really aboard.
    """

    def __init__(self, tariff: Tariff | None, groups: Sequence[Group]) -> None:
        self._tariff, self._groups = tariff, groups
        self._group_of: dict[int, list[int]] = defaultdict(list)
        for number, group in enumerate(groups):
            for trip in group.members:
                self._group_of[trip].append(number)

    def __call__(self, world: World) -> None:
        numbers = {number for trip in world.diverted for number in self._group_of.get(trip, ())}
        for number in sorted(numbers):
            self.settle(world, self._groups[number])

    def settle(self, world: World, group: Group) -> None:
        trips = world.scenario.trips
        planned = {member: planned_hops(trips[member]) for member in group.members}
        ridden = {
            member: tuple(chain(*world.diverted[member])) if member in world.diverted else hops
            for member, hops in planned.items()
        }
        _mark_the_lost(world, planned, ridden)
        if not (tariff := self._tariff):
            return
        if tariff.model.has_tickets:
            for ticket in group.tickets:
                _settle_ticket(world, tariff, ticket, planned, ridden)
            return
        try:
            before, now = (tariff.per_hop_costs(list(own.values())) for own in (planned, ridden))
        except UnpricedError:  # their new way has no price, so the plan's stands
            return
        for member, was, cost in zip(group.members, before, now, strict=True):
            if not isnan(cost - was):
                world.extra_cost[member] += cost - was


def planned_hops(trip: Trip) -> _Hops:
    return tuple(chain(*(range(s.board, s.alight) for s in trip.steps if isinstance(s, Ride))))


def _mark_the_lost(world: World, planned: Mapping[int, _Hops], ridden: Mapping[int, _Hops]) -> None:
    """Two are lost to each other unless they come together to where they were to part."""
    station = world.vehicles.timetable.station
    were, are = ({member: set(hops) for member, hops in own.items()} for own in (planned, ridden))
    for one, other in combinations(planned, 2):
        if shared := were[one] & were[other]:
            parting = station[next(hop for hop in reversed(planned[one]) if hop in shared) + 1]
            stayed = any(station[hop + 1] == parting for hop in are[one] & are[other])
            if not stayed and ridden[one][-1:] != ridden[other][-1:]:
                world.mishaps[one] |= Mishap.LOST_COMPANION
                world.mishaps[other] |= Mishap.LOST_COMPANION


def _settle_ticket(
    world: World,
    tariff: Tariff,
    ticket: GroupTicket,
    planned: Mapping[int, _Hops],
    ridden: Mapping[int, _Hops],
) -> None:
    trips, station = world.scenario.trips, world.vehicles.timetable.station
    parts: dict[_Hops, list[int]] = defaultdict(list)
    for member in ticket.party:
        if stretch := _stretch(ticket.hops, planned[member], ridden[member], station):
            parts[stretch].append(member)

    def heads(stretch: _Hops) -> int:
        return sum(trips[member].people for member in parts[stretch])

    valid = [
        stretch
        for stretch in parts
        if heads(stretch) >= tariff.model.min_size and tariff.off_peak[list(stretch)].all()
    ]
    holders = max(valid, key=heads, default=None)
    for stretch, members in parts.items():
        if stretch != holders:
            fare = tariff.full_price(ticket.hops) or tariff.full_price(stretch) or 0
            for member in members:
                world.mishaps[member] |= Mishap.BROKEN_TICKET
                world.extra_cost[member] += fare * trips[member].people


def _stretch(ticket: _Hops, planned: _Hops, ridden: _Hops, station: Sequence[int]) -> _Hops:
    """The hops that took the place of a ticket's. A new way may not pass its two ends."""
    kept = next((n for n, hop in enumerate(ridden) if planned[n : n + 1] != (hop,)), len(ridden))
    starts = (n for n, hop in enumerate(ridden) if station[hop] == station[ticket[0]])
    start = next(starts, kept)
    ends = (n for n, hop in enumerate(ridden, 1) if station[hop + 1] == station[ticket[-1] + 1])
    return ridden[start : next((end for end in ends if end > start), len(ridden))]
