"""One group's journeys, as best responses and timetabling change them."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import chain
from math import inf, isnan

from ...model.journeys import Journey, Walk
from ...model.problems import Engine
from ...model.tariff import Tariff
from ...model.timetable.network import Network
from ..assignment import KEEPS_IT
from ..tickets import fares_of, own_price
from ..timetabling.parts import Route, Step, independent_groups
from ..timetabling.timetabling import match_timetable
from .players import GAIN_S, Player
from .ticket_estimate import Prices


class Game:
    def __init__(
        self,
        journeys: Sequence[Journey],
        players: dict[int, Player],
        free: Collection[int],
        tariff: Tariff,
        prices: Prices | None,
    ) -> None:
        """Players are by place in the group. Those who are not `free` keep their journeys."""
        self._tariff, self._prices = tariff, prices
        self._asked = players
        self._players = {place: own for place, own in players.items() if place in free}
        self.journeys = list(journeys)
        for place, own in self._players.items():
            if journeys[place] is not own.solo and own.gain_s(journeys[place], Counter()) == -inf:
                self.journeys[place] = own.solo

    def play(self, respond: Callable[[Player, Journey, Counter[int]], Journey]) -> int:
        """Responses until nobody moves, as a falling potential ensures. Returns the rounds."""
        rounds, waiting = 0, set(self._asked)
        while waiting:
            rounds += 1
            for place, player in self._asked.items():
                if place not in waiting:
                    continue
                waiting.remove(place)
                proposal = list(self.journeys)
                proposal[place] = respond(player, proposal[place], _others(proposal, place))
                if proposal[place] is self.journeys[place] or place not in self._players:
                    continue
                # A response weighs tickets hop by hop, so the real ones have the last word.
                if not self._prices or self._is_better(proposal):
                    self.journeys = proposal
                    waiting |= self._players.keys() - {place}
        return rounds

    def retime(self, network: Network, engine: Engine, *, insist: bool) -> None:
        """Timetabling: the same people share the same stretches, on the quickest services."""
        slower = {
            place
            for place, own in self._players.items()
            if self.journeys[place].duration_s > own.solo.duration_s
        }
        if not (insist or slower):
            return
        routes = {place: _route(network, self.journeys[place]) for place in self._asked}
        for members in independent_groups(routes):
            if len(members) == 1 or not (insist or slower.intersection(members)):
                continue
            players = {place: self._asked[place] for place in members}
            within = {
                place: own.traveller._replace(narrowed=own.period(self.journeys[place]))
                for place, own in players.items()
            }
            own_routes = {place: routes[place] for place in members}
            matched = match_timetable(network, within, own_routes, engine, insist=insist)
            if not isinstance(matched, str) and self._players.keys() >= matched.keys():
                proposal = [matched.get(place, own) for place, own in enumerate(self.journeys)]
                if self._is_better(proposal):
                    self.journeys = proposal

    def price_of_trouble(self, place: int) -> float:
        """Under tickets. With fares by the hop, settling has weighed it already."""
        if place not in self._players:
            return KEEPS_IT
        if not self._prices:  # but it took a feed's price to grow with the time aboard
            return 0 if self._tariff.model.feed else KEEPS_IT
        return self._players[place].trouble_s(self.journeys[place]) / self._prices.seconds_each

    def _is_better(self, proposal: list[Journey]) -> bool:
        if proposal == self.journeys:
            return False
        return self._total_gain_s(proposal) > self._total_gain_s(self.journeys) + GAIN_S

    def _total_gain_s(self, journeys: list[Journey]) -> float:
        players, tariff = self._players, self._tariff
        total_s = sum(own.gain_s(journeys[n], _others(journeys, n)) for n, own in players.items())
        if not self._prices or total_s == -inf:
            return total_s
        if any(tariff.lacks_price(journeys[n].hops) for n in players):
            return -inf
        costs = fares_of(tariff, [own.hops for own in journeys])[0]
        saved = -sum(cost for cost in costs if not isnan(cost)) + sum(
            min(own_price(tariff, journeys[n].hops), own_price(tariff, own.solo.hops))
            for n, own in players.items()
        )
        trouble_s = sum(own.trouble_s(journeys[n]) for n, own in players.items())
        return saved * self._prices.seconds_each - trouble_s


def _others(journeys: Sequence[Journey], index: int) -> Counter[int]:
    return Counter(chain.from_iterable(own.hops for n, own in enumerate(journeys) if n != index))


def _route(network: Network, journey: Journey) -> Route:
    calls, stops = network.calls, network.day.stops
    steps = []
    for leg in journey.legs:
        if isinstance(leg, Walk):
            ends = stops[leg.from_stop].station, stops[leg.to_stop].station
            steps.append(Step(*ends, leg.arrives_s - leg.departs_s, on_foot=True))
        else:
            stations = calls.station[leg.board : leg.alight + 1].tolist()
            steps += [
                Step(stations[n], stations[n + 1], 0, hop=hop) for n, hop in enumerate(leg.hops)
            ]
    return tuple(steps)
