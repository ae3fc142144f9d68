"""Holds a traveller to today's promises: docs/background/method.md."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from math import inf

import numpy as np

from ..model.documents.reports import Breach, share_saved
from ..model.people.trips import NO_DEADLINE, Traveller
from ..model.tariff import Tariff
from ..model.timetable.network import Network
from ..model.timetable.timetable import Ints
from . import parties
from .alone import Alone, Figures, best_alone
from .deviations import Deviations, Taste
from .members import Member, breach, solo_cost
from .payments import TOLERANCE
from .rounds import Events, Period, events_of, only
from .spans import Span, span_of

_CITY = 20_000  # hops and changes, beyond which it pays to narrow them down first
_GAIN_S = 0.06
_FARE_S = 0.5  # the planner rounds fares before it compares equal journeys


class TodaysRules:
    def __init__(self, network: Network, tariff: Tariff, *, improved: bool, meets: bool) -> None:
        self._network, self._tariff, self._improved, self._meets = network, tariff, improved, meets
        self._sides, self._alone = cache(_both_sides), lru_cache(2**16)(self._best_alone)
        self._events = lru_cache(2)(self._find_events)
        self._last_span: tuple[tuple[Traveller, tuple[int, int]], int, Span] | None = None
        known = np.isfinite(tariff.hop_fare)
        self._price_of_second = tariff.hop_fare[known].sum() / (tariff.weight_s[known].sum() or 1)

    def shortest_s(self, traveller: Traveller) -> float:
        alone = self._alone(traveller, (traveller.ready_s, traveller.deadline_s), NO_DEADLINE)
        return alone.best.duration_s if alone else inf

    def _span(self, traveller: Traveller, period: tuple[int, int], limit_s: int) -> Span:
        last = self._last_span
        if not last or last[0] != (traveller, period) or last[1] < limit_s:
            network = self._network.suited_to(traveller.needs)
            near_a_time = traveller.leaves_near or traveller.arrives_near
            limit_s = NO_DEADLINE if near_a_time else limit_s
            span = span_of(network, self._sides(network), traveller, period, limit_s)
            last = self._last_span = (traveller, period), limit_s, span
        return last[2]

    def _find_events(self, traveller: Traveller, period: tuple[int, int], limit_s: int) -> Events:
        """In a city, only those on the short journeys, and on the very first or last."""
        events = self._sides(self._network.suited_to(traveller.needs))[0]
        if len(events.hop) + len(events.edge_s) < _CITY or traveller.max_changes is not None:
            return events
        places, leaves_s, arrives_s = self._span(traveller, period, limit_s)
        wanted = arrives_s - leaves_s <= limit_s
        wanted |= traveller.leaves_near & (arrives_s == arrives_s.min(initial=NO_DEADLINE))
        wanted |= traveller.arrives_near & (leaves_s == leaves_s.max(initial=-NO_DEADLINE))
        return only(events, places[wanted])

    def _best_alone(
        self, traveller: Traveller, period: tuple[int, int], most_s: int
    ) -> Alone | None:
        """It is known to take no more than `most_s`."""
        network, events = (
            self._network.suited_to(traveller.needs),
            self._events(traveller, period, most_s),
        )
        return best_alone(network, events, self._tariff.weight_s, traveller, period)

    def breaches(self, member: Member, group: Sequence[Member] | None) -> Iterator[Breach]:
        traveller, own = member.traveller, self._figures(member)
        vehicles = [self._network.calls.vehicle[leg[0]] for leg in member.legs if leg]
        if len(set(vehicles)) < len(vehicles):
            yield breach(5, member.id, "they board a vehicle that they have left")
        if own.changes > traveller.most_changes:
            yield breach(
                1, member.id, f"they change {own.changes} times, which is over their limit"
            )
            return
        # Their own journey is one way to go, so the soonest arrival is no later, and so on.
        slack_s = traveller.slack_s or 0
        period = (
            max(own.leaves_s - slack_s, 0) if traveller.arrives_near else traveller.ready_s,
            own.arrives_s + slack_s if traveller.leaves_near else traveller.deadline_s,
        )
        effort_s = own.duration_s + traveller.change_penalty_s * own.changes
        # Searching as far as the limit that they claim spares a second search for the equilibrium.
        claimed_s = solo["duration_s"] if (solo := member.entry["solo"]) else 0
        most_s = max(effort_s, traveller.max_delay.limit_s(min(claimed_s, effort_s)))
        alone = self._alone(traveller, period, most_s)
        if alone is None or own.leaves_s < alone.from_s or own.arrives_s > alone.until_s:
            alone = self._alone(traveller, period, NO_DEADLINE)
        if alone is None:
            yield breach(1, member.id, "no journey fits their window")
            return
        if own.leaves_s < alone.from_s or own.arrives_s > alone.until_s:
            yield breach(9, member.id, "they travel further from their time than the slack allows")
        taste, others = Taste(traveller, alone.best), member.others_in(group or ())
        yield from self._solo_figures(member, own, alone.best)
        party = [
            m for m in group or () if self._meets and m.id in member.entry.get("joined_to", ())
        ]
        with_party = any(not set(member.hops).isdisjoint(other.hops) for other in party)
        if party:
            yield from parties.breaches(
                member, party, taste, self._period(traveller, alone), self._network
            )
        if with_party:
            if "max_delay" in traveller.own_limits:
                yield from _delay(member, own, taste)
        elif group is not None and others.keys().isdisjoint(member.hops):
            if not self._is_solo(member, own, alone.best):
                yield breach(7, member.id, "they share nothing, but do not have their solo journey")
        elif group is not None:
            yield from self._in_company(member, own, taste)
        by_hop = not (self._tariff.model.has_tickets or self._tariff.model.feed)
        if self._improved and by_hop and others and not with_party:
            yield from self._equilibrium(member, own, taste, alone, others, period)

    def _figures(self, member: Member) -> Figures:
        changes = self._network.suited_to(member.traveller.needs).changes
        rides = pairwise(filter(None, member.legs))
        made = sum(not changes.stays_aboard(before[-1] + 1, after[0]) for before, after in rides)
        fare_s = float(self._tariff.weight_s[member.hops].sum())
        return Figures(member.leaves_s, member.arrives_s, made, member.walk_s, fare_s)

    def _solo_figures(self, member: Member, own: Figures, solo: Figures) -> Iterator[Breach]:
        entry = member.entry
        claimed = entry["solo"] or {"duration_s": 0, "cost": 0}
        if own.duration_s != entry["duration_s"]:
            yield breach(0, member.id, f"they really take {own.duration_s} s")
        given = claimed["duration_s"], claimed.get("changes"), claimed.get("walk_s")
        if given != (solo.duration_s, solo.changes, solo.walk_s):
            yield breach(
                6,
                member.id,
                f"their best journey alone takes {solo.duration_s} s, with {solo.changes} changes "
                f"and {solo.walk_s} s on foot",
            )
        if self._tariff.model.feed:  # payments.solo_fault has checked it
            return
        alone_cost = claimed["cost"] or 0
        on_foot = solo.walk_s == solo.duration_s and not (solo.fare_s or alone_cost)
        by_hop = None if on_foot else solo.fare_s * self._price_of_second
        cost = solo_cost(self._tariff, member.traveller, by_hop, alone_cost)
        if abs(cost - alone_cost) > TOLERANCE + _FARE_S * self._price_of_second:
            yield breach(0, member.id, f"alone they would pay {cost:.4f}, not {claimed['cost']}")

    def _is_solo(self, member: Member, own: Figures, solo: Figures) -> bool:
        traveller, entry = member.traveller, member.entry
        at_any_time = not (traveller.leaves_near or traveller.arrives_near)
        return (
            (own.duration_s, own.changes, own.walk_s)
            == (solo.duration_s, solo.changes, solo.walk_s)
            and (at_any_time or own.leaves_s == solo.leaves_s)
            and abs(share_saved(entry)) < TOLERANCE
        )

    def _in_company(self, member: Member, own: Figures, taste: Taste) -> Iterator[Breach]:
        entry, solo, tariff = member.entry, taste.solo, self._tariff
        alone_cost = entry["solo"]["cost"] if entry["solo"] else 0
        if alone_cost is None or entry["cost"] is None:
            if entry["solo"] and "legs" in entry["solo"]:
                yield breach(
                    2, member.id, "they leave their solo journey, with no prices to compare"
                )
            return
        if entry["cost"] > alone_cost + TOLERANCE:
            yield breach(
                2, member.id, f"they pay {entry['cost']}, but alone would pay {alone_cost:.4f}"
            )
        if taste.walks_instead(own, _FARE_S):
            yield breach(7, member.id, "some of their saving comes from walking instead of riding")
        split = len(entry.get("tickets", ())) > 1 and not (tariff.model.pairs or tariff.model.feed)
        put_out = split or own.duration_s > solo.duration_s or own.changes > solo.changes
        if put_out and tariff.least_saving and share_saved(entry) < tariff.least_saving - 1e-6:
            yield breach(2, member.id, "they are delayed, or split a ticket, for a trifle")
        if self._improved:
            yield from _delay(member, own, taste)
            if own.changes > solo.changes + 1:
                yield breach(
                    8, member.id, f"they change {own.changes} times, and alone {solo.changes}"
                )

    def _equilibrium(
        self,
        member: Member,
        own: Figures,
        taste: Taste,
        alone: Alone,
        others: dict[int, int],
        searched: tuple[int, int],
    ) -> Iterator[Breach]:
        tariff, calls = self._tariff, self._network.calls
        taken, counts = np.array(sorted(others.items())).T
        # Only a journey that sets out near the others' can be better than going alone.
        departs_s = calls.departs_s[taken]
        near = alone._replace(
            from_s=max(alone.from_s, int(departs_s.min()) - taste.limit_s),
            until_s=min(alone.until_s, int(departs_s.max()) + taste.limit_s),
        )

        def discounts_s(hops: Sequence[int] | Ints) -> np.ndarray:
            places = taken.searchsorted(hops).clip(max=len(taken) - 1)
            company = np.where(taken[places] == hops, counts[places], 0)
            return tariff.weight_s[hops] * tariff.model.discount * company / (company + 1)  # type: ignore[no-any-return]

        loss_s = taste.loss_s(own, float(discounts_s(member.hops).sum()))
        events = self._events(member.traveller, searched, taste.limit_s)
        if loss_s + discounts_s(taken[np.isin(taken, events.hop)]).sum() <= _GAIN_S:
            return  # all the company within reach, at no trouble, would be no better
        period = self._period(member.traveller, near, events)
        hops = period.hops
        better = Deviations(
            period,
            taste,
            calls.vehicle[hops],
            tariff.weight_s[hops],
            discounts_s(hops),
        ).least_loss_below(min(loss_s, 0) - _GAIN_S)
        if (gain_s := loss_s - (better or 0)) > _GAIN_S and (better or loss_s > 0):
            what = f"another journey would lower their fare and time by {gain_s / 60:.3f} min"
            yield breach(3, member.id, what)

    def _period(self, traveller: Traveller, alone: Alone, events: Events | None = None) -> Period:
        network = self._network.suited_to(traveller.needs)
        return Period(
            network, events or self._sides(network)[0], traveller, alone.from_s, alone.until_s
        )


def _both_sides(network: Network) -> tuple[Events, Events]:
    return events_of(network), events_of(network, mirrored=True)


def _delay(member: Member, own: Figures, taste: Taste) -> Iterator[Breach]:
    if own.duration_s > taste.limit_s:
        what = f"they take {own.duration_s / 60:g} min, and their limit is {taste.limit_s / 60:g}"
        yield breach(2, member.id, what)
