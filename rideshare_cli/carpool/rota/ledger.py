"""Who has driven, who owes what, and the fewest payments that settle it. Amounts are pennies."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ...model.documents.rota_reports import (
    AccountReport,
    PaymentReport,
    RotaDayReport,
    by_driver,
    riders_in,
)
from ...model.people.commuters import Credits
from ..detour.packing import connected
from .turns import add_turn

_MOST_SPLIT = 12  # people, among whom every subset is tried
Pair = tuple[str, str]


class Opening(NamedTuple):
    """What is carried from the period before."""

    credits: Credits
    balances: Mapping[str, int]
    debts: Collection[Pair] = ()  # who was to pay whom


def credits_after(days: Iterable[RotaDayReport], opening: Credits) -> Credits:
    credits = dict(opening)
    for day in days:
        for driver, cars in by_driver(day).items():
            add_turn(credits, cars[0]["takers"], driver)
    return credits


def ledger(
    ids: Iterable[str], days: Sequence[RotaDayReport], opening: Opening
) -> tuple[list[AccountReport], list[PaymentReport]]:
    """Whoever has left stays in it while they owe or are owed anything."""
    driving, riding, alone, paid, received = (Counter[str]() for _ in range(5))
    pairs = set(opening.debts)
    for day in days:
        drivers, riders = by_driver(day).keys(), {w for c in day["cars"] for w in riders_in(c)}
        driving.update(drivers)
        riding.update(riders)
        alone.update(day["travelling"].keys() - drivers - riders - {*day["stranded"]})
        for car in day["cars"]:
            for stop in (stop for stop in car["stops"] if "payment" in stop):
                paid[stop["person"]] += round(100 * stop["payment"])
                received[car["driver"]] += round(100 * stop["payment"])
                pairs.add((stop["person"], car["driver"]))
    credits = credits_after(days, opening.credits)
    carried = (who for own in (opening.balances, opening.credits) for who in own if own[who])
    balances = {
        who: opening.balances.get(who, 0) + received[who] - paid[who] for who in (*ids, *carried)
    }
    accounts: list[AccountReport] = []
    for who, balance in balances.items():
        before, after = opening.credits.get(who, Fraction()), credits.get(who, Fraction())
        accounts.append(
            {
                "id": who,
                "days_driving": driving[who],
                "days_riding": riding[who],
                "days_alone": alone[who],
                "fair_days_driving": round(float(driving[who] - after + before), 4),
                "carried_turns": round(float(before), 10),
                "turns_ahead": round(float(after), 10),
                "paid": paid[who] / 100,
                "received": received[who] / 100,
                "carried_balance": opening.balances.get(who, 0) / 100,
                "balance": balance / 100,
            }
        )
    return accounts, [
        {"payer": payer, "payee": payee, "amount": amount / 100}
        for payer, payee, amount in settlement(balances, pairs)
    ]


def settlement(balances: Mapping[str, int], pairs: Collection[Pair]) -> list[tuple[str, str, int]]:
    """Money stays among people who are linked by `pairs`, and goes between two of a pair first."""
    parts, linked = connected([*pairs, *([who] for who in balances)]), defaultdict(list)
    for who in (who for who, balance in balances.items() if balance):
        linked[parts[who]].append(who)
    # Carried debts may have lost their links.
    loose = [part for part, people in linked.items() if sum(balances[who] for who in people)]
    linked[None] = [who for part in loose for who in linked.pop(part)]
    known = {*pairs, *((other, one) for one, other in pairs)}
    return [
        payment
        for people in linked.values()
        for circle in _circles(people, balances)
        for payment in _paid({who: balances[who] for who in circle}, known)
    ]


def _circles(people: list[str], balances: Mapping[str, int]) -> list[list[str]]:
    """As many sets as can be that each add up to zero. A set of n settles in n - 1 payments."""
    if len(people) > _MOST_SPLIT or len(people) < 4:
        return [people]
    best = [people]
    for size in range(1, len(people) - 2):
        for others in combinations(people[1:], size):
            circle = [people[0], *others]
            if sum(balances[who] for who in circle) == 0:
                rest = _circles([who for who in people if who not in circle], balances)
                best = max(best, [circle, *rest], key=len)
                if len(best) == len(people) // 2:
                    return best
    return best


def _paid(balances: dict[str, int], known: Collection[Pair]) -> Iterator[tuple[str, str, int]]:
    """Each payment clears at least one of its two people."""
    while balances := {who: balance for who, balance in balances.items() if balance}:
        payer = min(balances, key=balances.__getitem__)
        payee = max(
            (who for who in balances if balances[who] > 0),
            key=lambda who: (
                balances[who] == -balances[payer],
                (payer, who) in known,
                balances[who],
            ),
        )
        amount = min(-balances[payer], balances[payee])
        balances[payer] += amount
        balances[payee] -= amount
        yield payer, payee, amount
