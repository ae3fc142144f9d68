"""Puts those on public transport into groups, with the phases of `plan`, and buys their tickets."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isnan, nan
from typing import NamedTuple

from ..model.journeys import GroupPlan, Ticket
from ..model.people.trips import Delay, Traveller
from ..model.problems import Engine
from ..model.settings import Settings
from ..model.tariff import Tariff
from ..sharing.pipeline import share
from ..sharing.tickets import fares_of
from .passages import Passage, Service, Way
from .transit import stretch_of
from .ways import Ways

Progress = Callable[[str, int, int | None], None]


class Purchase(NamedTuple):
    """One ticket, or a row's several that are alike."""

    shares: dict[Passage, float]  # NaN with no price
    people: int
    hops: tuple[int, ...]
    is_group: bool


class Booking:
    def __init__(self, ways: Ways, engine: Engine, progress: Progress) -> None:
        self._ways, self._engine, self._progress = ways, engine, progress
        own = ways.terms.settings
        self._settings = Settings(
            group_size=own.group_size,
            engine=own.engine,
            parties="grouped",
            seed=own.seed,
            jobs=own.jobs,
        )

    def buy(self, chosen: dict[Passage, Way], held: Mapping[Passage, int]) -> list[Purchase]:
        """It moves some of those chosen to other services, where a group ticket makes that pay.

        `held` has each one's group in the earlier plan, which those who are not moved stay in.
        """
        aboard: dict[tuple[Service, bool], list[Way]] = defaultdict(list)
        for passage, way in chosen.items():
            if way.stretch and way.stretch.journey.hops and passage.day.service:
                aboard[passage.day.service, passage.is_back].append(way)
        order, purchases = {passage: place for place, passage in enumerate(chosen)}, []
        for (service, _), ways in aboard.items():
            groups: dict[object, list[Passage]] = defaultdict(list)
            others = []
            for way in ways:
                if service.tariff.model.rule == "none" or (way.is_kept and way.passage in held):
                    groups[held.get(way.passage, way)] += _heads(way.passage)
                else:
                    others.append(way)
            for members in (*groups.values(), *self._groups(service, others, chosen)):
                members.sort(key=order.__getitem__)
                purchases += _purchases(service.tariff, members, chosen)
        return purchases

    def _groups(
        self, service: Service, ways: Sequence[Way], chosen: dict[Passage, Way]
    ) -> Iterator[list[Passage]]:
        """A row is in them once for each person."""
        people = [(way, passage) for way in ways for passage in _heads(way.passage)]
        travellers, sizes = [], Counter[str]()
        for number, (way, passage) in enumerate(people):
            sizes[party := passage.guest.party or passage.guest.id] += 1
            party = f"{(sizes[party] - 1) // self._settings.group_size} {party}"
            travellers.append(self._traveller(way)._replace(id=str(number), party=party))
        if not travellers:
            return
        shared = share(
            *service, travellers, self._settings, self._engine, _as_it_is, self._progress
        )
        for group in shared.groups:
            for member in group.members:
                way, passage = people[int(member.traveller.id)]
                if _is_free(way) and way.stretch and member.cost < way.stretch.fare:
                    stretch = stretch_of(passage, passage.home, passage.venue, member.journey)
                    chosen[passage] = self._ways.around(stretch, passage, None, None) or way
            yield [people[int(member.traveller.id)][1] for member in group.members]
        yield from ([people[int(each.id)][1]] for each in shared.stranded)

    def _traveller(self, way: Way) -> Traveller:
        """Whoever meets a car or a companion is held to their times."""
        assert way.stretch
        terms, passage, journey = self._ways.terms, way.passage, way.stretch.journey
        window, delay = (journey.leaves_s, journey.arrives_s), Delay(100)
        if _is_free(way):
            limits = self._ways.limits(passage)
            window = passage.window(0, min(limits.wait_s + limits.duration_s, passage.most_s))
            delay = terms.max_delay
        return passage.traveller(way.stretch.far, way.stretch.near)._replace(
            earliest_s=window[0],
            latest_s=window[1],
            max_delay=delay,
            change_penalty_s=terms.change_s,
        )


def _as_it_is(group: GroupPlan) -> GroupPlan:
    return group


def _is_free(way: Way) -> bool:
    guest = way.passage.guest
    return not (way.far or way.near or way.is_kept or guest.companions or guest.passengers > 1)


def _heads(passage: Passage) -> list[Passage]:
    return [passage] * passage.guest.passengers


def _purchases(
    tariff: Tariff, members: Sequence[Passage], chosen: Mapping[Passage, Way]
) -> list[Purchase]:
    stretches = [chosen[member].stretch for member in members]
    journeys = [stretch.journey.hops for stretch in stretches if stretch]
    costs, tickets = fares_of(tariff, journeys)
    holders = {member for ticket in tickets for member in ticket.party}
    found: dict[object, Purchase] = {}
    for member, cost in enumerate(costs):  # where fares go by the hop, or there is no price
        if member not in holders:
            price = 0 if isnan(cost) else tariff.model.rounded(cost)
            tickets.append(Ticket((member,), journeys[member], price, False, tariff.model.decimals))
    for number, ticket in enumerate(tickets):
        key = number if ticket.by_group_rule else (members[ticket.party[0]], ticket.hops)
        own = found.get(key) or Purchase({}, 0, ticket.hops, ticket.by_group_rule)
        for member, amount in zip(ticket.party, ticket.shares, strict=True):
            amount += own.shares.get(members[member], 0)
            own.shares[members[member]] = (
                nan if isnan(costs[member]) else tariff.model.rounded(amount)
            )
        found[key] = own._replace(people=own.people + len(ticket.party))
    return list(found.values())
