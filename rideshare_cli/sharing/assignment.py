"""Prices a group's journeys, and makes sure that nobody is worse off than alone."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from math import inf, isnan
from typing import NamedTuple

from ..model.journeys import Assignment, Journey, Ticket
from ..model.people.trips import Traveller
from ..model.tariff import Tariff
from .tickets import fares_of, own_price

ALONE = "Nobody else was found going the same way at the same time."
NO_GAIN = "Sharing would have cost them no less than travelling alone."
_TRIFLE = "Sharing would delay them or split their ticket, and save less than --min-saving."
UNPRICED = "With no price, there is no saving to look for."
_DETOUR_UNPRICED = "The timetable gives no price for the journey that they could share."
_TOLERANCE = 1e-9
KEEPS_IT = -inf


class Proposal(NamedTuple):
    traveller: Traveller
    journey: Journey
    solo: Journey
    reason: str  # in case they turn out to share nothing
    #: What company must save them, in the fares' currency, for the journey to be worth taking.
    price_of_trouble: float = 0
    apart: str = ""


def assign(
    tariff: Tariff, proposals: Sequence[Proposal]
) -> tuple[tuple[Assignment, ...], tuple[Ticket, ...]]:
    """Whoever saves too little gets their solo journey."""
    members = list(proposals)
    prices = {hops: own_price(tariff, hops) for hops in dict.fromkeys(m.solo.hops for m in members)}
    solo_costs = [prices[member.solo.hops] for member in members]
    while True:
        costs, tickets = fares_of(tariff, [member.journey.hops for member in members])
        held = Counter(holder for ticket in tickets for holder in ticket.party)
        faults = {
            n: fault
            for n, member in enumerate(members)
            if (fault := _shortfall(tariff, member, costs[n], solo_costs[n], held[n]))
        }
        if not faults:
            break
        worst = max(faults, key=faults.__getitem__)
        members[worst] = members[worst]._replace(
            journey=members[worst].solo, reason=faults[worst][1]
        )
    aboard = Counter(chain.from_iterable(member.journey.hops for member in members))
    assignments = tuple(
        Assignment(
            traveller=member.traveller,
            journey=member.journey,
            cost=cost,
            solo=member.solo,
            solo_cost=solo_cost,
            reason="" if any(aboard[hop] > 1 for hop in member.journey.hops) else member.reason,
            apart=member.apart,
        )
        for member, cost, solo_cost in zip(members, costs, solo_costs, strict=True)
    )
    return assignments, tuple(tickets)


def _shortfall(
    tariff: Tariff, member: Proposal, cost: float, solo_cost: float, tickets: int
) -> tuple[float, str] | None:
    """By how much a journey fails to be worth taking, and in what way."""
    journey, solo = member.journey, member.solo
    if journey == solo or member.price_of_trouble == KEEPS_IT:
        return None
    if isnan(cost + solo_cost):
        return inf, UNPRICED if isnan(solo_cost) else _DETOUR_UNPRICED
    from_company = min(own_price(tariff, journey.hops), solo_cost) - cost
    if from_company < member.price_of_trouble + _TOLERANCE:
        return member.price_of_trouble - from_company, NO_GAIN
    put_out = journey.duration_s > solo.duration_s or journey.changes > solo.changes or tickets > 1
    short = tariff.least_saving * solo_cost - (solo_cost - cost)
    return (short, _TRIFLE) if put_out and short > _TOLERANCE else None
