"""The improved method: grouping, best response and timetabling on the clock, then settling."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import compress

import numpy as np

from ...model.journeys import GroupPlan, Journey
from ...model.people.trips import NO_DEADLINE, Traveller
from ...model.problems import Engine
from ...model.settings import Settings
from ...model.tariff import Tariff
from ...routing.transit.searches import Searches
from ...routing.transit.solo_journeys import alike
from ..assignment import ALONE, KEEPS_IT, UNPRICED, Proposal, assign
from ..parties.planning import Parties, plan_parties
from ..runs.batches import Group, Stopwatch
from ..terms import Terms, full_fare_s, terms_of
from ..tickets import own_price
from .game import Game
from .going_alone import Company, Loner
from .options import Choice, Choices, gather, no_choice
from .overlap_grouping import Fares, group_by_overlap
from .players import Player
from .ticket_estimate import MOST_MEMBERS, prices_of

_ON_FOOT = "Walking is their best way."
_NO_RULE = "These fares are no lower for a group; a fare file can add a rule."
_SAMPLE = 1000


class Improved:
    def __init__(
        self,
        searches: Searches,
        tariff: Tariff,
        settings: Settings,
        travellers: Sequence[Traveller],
        solos: Sequence[Journey],
        choices: Choices | None = None,
    ) -> None:
        self._listed = choices or Choices(searches)
        self._searches, self._network, self._tariff = searches, searches.network, tariff
        self._travellers, self._solos, self._settings = travellers, solos, settings
        #: Whether each has a fare that company could lower.
        self._pays = [not self._why_no_saving(solo) for solo in solos]
        sample = list(compress(solos[:_SAMPLE], self._pays))
        paid = sum(own_price(tariff, solo.hops) for solo in sample)
        size = min(settings.group_size, max(len(solos), 1))
        self._shares = tariff.shares(size, paid / max(len(sample), 1))
        self._prices = None
        if tariff.model.has_tickets:
            in_time_s = sum(full_fare_s(solo, tariff.weight_s) for solo in sample)
            stations, most = self._network.calls.station, min(size + 1, MOST_MEMBERS)
            self._prices = prices_of(tariff, stations, solos, most, (in_time_s or 1) / (paid or 1))
        self._parties = Parties({}, {})
        if settings.parties == "together":
            self._parties = plan_parties(searches, tariff, self._shares, travellers, solos)

    def groups(self, threads: int, progress: Callable[[int, int], None]) -> list[Group]:
        settled = self._parties.journeys
        riders = [n for n, pays in enumerate(self._pays) if pays or n in settled]
        groups: list[Group] = []
        if riders:
            options = gather(self._choices(riders), len(riders), self._network.calls.vehicle)
            for found in group_by_overlap(
                options,
                [self._travellers[index] for index in riders],
                self._tariff,
                self._shares,
                self._fares(riders),
                seed=self._settings.seed,
                threads=threads,
                progress=progress,
            ):
                groups.append({riders[n]: options.rides_of(option) for n, option in found.items()})
        self._add_walkers(groups)
        return sorted((dict(sorted(group.items())) for group in groups), key=min)

    def _terms(self, index: int) -> Terms:
        return terms_of(self._travellers[index], self._solos[index], self._tariff.weight_s)

    def _choices(self, riders: Sequence[int]) -> Iterator[tuple[list[int], Choice]]:
        free = []
        for place, index in enumerate(riders):
            if journey := self._parties.journeys.get(index):
                yield [place], no_choice(journey, full_fare_s(journey, self._tariff.weight_s))
            else:
                free.append(place)
        for traveller, own in alike([self._travellers[riders[place]] for place in free]):
            solo = self._solos[riders[free[own[0]]]]
            yield [free[n] for n in own], self._listed.take(traveller, solo)

    def _fares(self, riders: Sequence[int]) -> Fares | None:
        if not self._prices:
            return None
        settled = np.array([index in self._parties.journeys for index in riders])
        journeys = [self._parties.journeys.get(index) or self._solos[index] for index in riders]
        return Fares(
            self._prices,
            solo_price=np.nan_to_num(
                np.array([own_price(self._tariff, own.hops) for own in journeys], float)
            ),
            solo_fare_s=np.array([full_fare_s(own, self._tariff.weight_s) for own in journeys]),
            solo_s=np.where(settled, NO_DEADLINE, [own.duration_s for own in journeys]),
        )

    def _add_walkers(self, groups: list[Group]) -> None:
        """Someone who has nothing to gain, as on foot, still stays with their party."""
        of_party = {self._travellers[member].party: group for group in groups for member in group}
        for index, pays in enumerate(self._pays):
            if pays or index in self._parties.journeys:
                continue
            party = self._travellers[index].party
            home = of_party.get(party) if party else None
            if home is not None and len(home) == len(self._shares) - 1:  # full: the party moves out
                friends = [member for member in home if self._travellers[member].party == party]
                groups.append(home := {member: home.pop(member) for member in friends})
            elif home is None:
                groups.append(home := {})
            home[index], of_party[party] = [], home

    def plan(self, group: Group, engine: Engine, *, insist: bool) -> GroupPlan:
        watch, settled = Stopwatch(), self._parties.journeys
        players = {
            place: self._player(index)
            for place, index in enumerate(group)
            if self._pays[index] and (index not in settled or insist)
        }
        grouped = [self._journey(index, rides) for index, rides in group.items()]
        free = {place for place, index in enumerate(group) if index not in settled}
        game = Game(grouped, players, free, self._tariff, self._prices)

        rounds = game.play(partial(Player.respond, engine=engine, insist=insist))
        watch.lap()
        game.retime(self._network, engine, insist=insist)
        watch.lap()
        before_settling = list(game.journeys)
        game.play(Player.settle)

        proposals = [
            Proposal(
                traveller=self._travellers[index],
                journey=game.journeys[place],
                solo=self._solos[index],
                reason=ALONE,
                price_of_trouble=game.price_of_trouble(place) if place in free else KEEPS_IT,
                apart=self._parties.apart.get(index, ""),
            )
            for place, index in enumerate(group)
        ]
        members, tickets = assign(self._tariff, proposals)
        return GroupPlan(
            members,
            tickets,
            rounds,
            rerouted=sum(a != b for a, b in zip(grouped, before_settling, strict=True)),
            settled=sum(a != m.journey for a, m in zip(before_settling, members, strict=True)),
            phases_s=watch.lap(),
        )

    def reasons(self, groups: Sequence[Group]) -> dict[int, str]:
        company = Company(
            *(self._searches, self._tariff, self._prices, self._settings.group_size),
            *(self._travellers, groups),
        )
        alone = {index: home for home, own in enumerate(groups) for index in _alone_in(own)}
        reasons, unexplained = {}, []
        for index in sorted(alone, key=lambda index: self._travellers[index].destination):
            if why := self._parties.apart.get(index) or self._why_no_saving(self._solos[index]):
                reasons[index] = why
            else:
                unexplained.append(Loner(index, alone[index], self._terms(index)))
        return reasons | company.why_none(unexplained)

    def _why_no_saving(self, solo: Journey) -> str:
        if not solo.hops:
            return _ON_FOOT
        if self._tariff.lacks_price(solo.hops):
            return UNPRICED
        return _NO_RULE if self._tariff.model.rule == "none" else ""

    def _journey(self, index: int, rides: Sequence[tuple[int, int]]) -> Journey:
        traveller, solo = self._travellers[index], self._solos[index]
        if not rides or rides == solo.rides:
            return solo
        return self._network.suited_to(traveller.needs).journey(traveller, rides)

    def _player(self, index: int) -> Player:
        traveller = self._travellers[index]
        return Player(self._searches, self._tariff, self._shares, traveller, self._solos[index])


def _alone_in(group: Group) -> list[int]:
    hops = {index: [h for ride in rides for h in range(*ride)] for index, rides in group.items()}
    aboard = Counter(hop for own in hops.values() for hop in own)
    return [index for index, own in hops.items() if all(aboard[hop] == 1 for hop in own)]
