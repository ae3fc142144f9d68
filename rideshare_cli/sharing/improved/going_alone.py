"""Why someone has no company. A limit is named only if, without it, they would gain by sharing."""

from collections.abc import Sequence
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled, int_list
from ...model.people.trips import Traveller
from ...model.tariff import Tariff
from ...model.timetable.timetable import Floats, Ints
from ...routing.transit.onward import RIDE
from ...routing.transit.queries import Query
from ...routing.transit.scan import first_at_least
from ...routing.transit.searches import Searches
from ..assignment import ALONE
from ..runs.batches import Group
from ..terms import ROUNDING_S, Terms, handicap_s
from .options import choice_of
from .ticket_estimate import MOST_MEMBERS, Prices, new_till, saving_of_last

_FURTHER_S = 3600  # beyond twice their solo journey, a delay is not worth suggesting
_PRICED = 12  # of each kind of match, under tickets


class Loner(NamedTuple):
    traveller: int
    group: int
    terms: Terms

    @property
    def wider(self) -> Terms:
        limit_s = max(self.terms.limit_s, 2 * self.terms.duration_s + _FURTHER_S)
        return self.terms._replace(limit_s=limit_s)


class Company:
    """Everyone's rides in a finished plan."""

    def __init__(
        self,
        searches: Searches,
        tariff: Tariff,
        prices: Prices | None,
        group_size: int,
        travellers: Sequence[Traveller],
        groups: Sequence[Group],
    ) -> None:
        self._searches, self._tariff, self._prices = searches, tariff, prices
        self._group_size, self._travellers, self._groups = group_size, travellers, groups
        rows = [
            (*ride, member, number)
            for number, group in enumerate(groups)
            for member, rides in group.items()
            for ride in rides
        ]
        table = np.array(sorted(rows), np.int64).reshape(-1, 4).T.copy()
        self._boards, self._alights, self._rider, self._group = table
        self._sizes = np.array([len(group) for group in groups])
        self._discountable_s = np.concatenate([[0], np.cumsum(tariff.weight_s * tariff.off_peak)])

    def why_none(self, loners: Sequence[Loner]) -> dict[int, str]:
        """By traveller."""
        reasons = {}
        people = [self._travellers[each.traveller] for each in loners]
        for searches, places in self._searches.by_needs(people).items():
            queries = [Query.of(people[place]) for place in places]
            limits = [loners[place].wider.limits for place in places]
            for number in searches.prepare(queries, limits):
                loner = loners[places[number]]
                reasons[loner.traveller] = self._why_none(loner)
        return reasons

    def _why_none(self, loner: Loner) -> str:
        index, home, terms = loner
        traveller = self._travellers[index]
        choice = choice_of(self._searches, traveller, loner.wider)
        calls, starts = self._searches.network.calls, np.append(0, np.cumsum(choice.ride_counts))
        option, other, shared_s = _overlaps(
            choice.rides, starts, self._boards, self._alights, calls.vehicle, self._discountable_s
        )
        theirs = self._rider[other] != index
        option, other, shared_s = option[theirs], other[theirs], shared_s[theirs]
        own, group = choice.options[option], self._group[other]
        durations_s = own["arrives_s"] - own["leaves_s"]
        figures = own["fare_s"], choice.walk_s[option], choice.changes[option], durations_s
        handicaps_s = handicap_s(terms, *figures)
        timeless_s = handicap_s(terms._replace(time_weight=0), *figures)
        in_time = durations_s <= terms.limit_s
        has_room = (self._sizes[group] < self._group_size) | (group == home)

        def gaining(among: Any, handicap_s: Floats, order: Any) -> int | None:
            """The first match with which they would gain, if any."""
            matches = np.flatnonzero(among & (shared_s > handicap_s + ROUNDING_S))
            if not self._prices:
                gains_s = shared_s[matches] * self._tariff.model.discount / 2 - handicap_s[matches]
                return min(matches[gains_s > ROUNDING_S], key=order.__getitem__, default=None)
            for match in matches[np.argsort(order[matches], kind="stable")][:_PRICED]:
                rides = choice.rides[starts[option[match]] : starts[option[match] + 1]]
                if self._ticket_saving_s(index, group[match], rides) > handicap_s[match]:
                    return int(match)
            return None

        def name(match: int) -> str:
            return self._travellers[int(self._rider[other[match]])].id

        best_first = handicaps_s - shared_s
        if (match := gaining(in_time & ~has_room, handicaps_s, best_first)) is not None:
            return (
                f"They could share with {name(match)}, whose group is full at "
                f"--group-size {self._group_size}."
            )
        if (match := gaining(~in_time & has_room, handicaps_s, durations_s)) is not None:
            extra = ceil((durations_s[match] - terms.duration_s) / 60)
            return (
                f"Sharing with {name(match)} would pass their max_delay of "
                f"{traveller.max_delay}. {extra}min would do."
            )
        if gaining(in_time & has_room, handicaps_s, best_first) is not None:
            return "Others go their way, but no group with them was found in which all gain."
        if (match := gaining(in_time & has_room, timeless_s, durations_s)) is not None:
            return (
                f"Sharing with {name(match)} would save less than the extra time is worth to them, "
                f"at a time_weight of {traveller.time_weight:g}."
            )
        if in_time.any():
            return (
                "Others go part of their way, but they would gain nothing worth having by sharing."
            )
        return ALONE

    def _ticket_saving_s(self, index: int, group: int, rides: NDArray[Any]) -> float:
        """Nothing, if it is a trifle."""
        assert self._prices
        others = [own for member, own in self._groups[group].items() if member != index]
        party = [*(np.array(own, RIDE) for own in others[: MOST_MEMBERS - 1]), rides]
        till = new_till(len(party), max(map(len, party)))
        for place, own in enumerate(party):
            till.rides[place, : len(own)], till.members[place]["ride_count"] = own, len(own)
        saving, price = saving_of_last(self._prices, till, len(party))
        worth_having = saving >= self._prices.least_saving * price
        return float(saving * self._prices.seconds_each * worth_having)


@compiled
def _overlaps(
    rides: NDArray[Any],
    starts: Ints,
    boards: Ints,
    alights: Ints,
    vehicle: Ints,
    discountable_s: Floats,
) -> tuple[Ints, Ints, Floats]:
    """Each option and planned ride that have a hop in common, with the fare of all such hops."""
    options, others, shared_s = int_list(), int_list(), [0.0][:0]
    for option in range(len(starts) - 1):
        for ride in rides[starts[option] : starts[option + 1]]:
            other = first_at_least(boards, 0, len(boards), ride.alight) - 1
            while other >= 0 and vehicle[boards[other]] == vehicle[ride.board]:
                start, end = max(boards[other], ride.board), min(alights[other], ride.alight)
                if start < end:
                    options.append(option)
                    others.append(other)
                    shared_s.append(discountable_s[end] - discountable_s[start])
                other -= 1
    return np.array(options, np.int64), np.array(others, np.int64), np.array(shared_s, np.float64)
