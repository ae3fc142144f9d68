"""The steps of planning an event, in order."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..model.documents.event_reports import EventReport
from ..model.partial_map import PartialMap
from ..model.problems import Engine
from .choosing import FEW, Choice, Chooser
from .driving import Driving
from .keeping import Earlier
from .lifts import Lifts, Pairs
from .passages import Passage, Run, Way
from .reasons import Stranding, why_stranded
from .rules import Rules
from .stations import Stations
from .taxis import taxis_for
from .terms import Terms
from .tickets import Booking, Progress, Purchase
from .transit import Transit
from .ways import Ways

#: The ways that are weighed for a passage: as a rule, and twice as many with none of its own; where
#: that leaves it stranded; and then for all, if there are few.
_WAYS_EACH, _WAYS_IF_STRANDED, _WAYS_IF_FEW = 5, 40, 200
_TESTED = 4  # times as many, of which most may have no car to take them
_REPLANNED = 600  # passages, above which only a guest with no way at all is worth starting again


class Planned(NamedTuple):
    ways: Ways
    chosen: dict[Passage, Way]
    stranded: dict[Passage, Stranding]
    runs: list[Run]
    purchases: list[Purchase]


def plan_passages(
    passages: Sequence[Passage],
    terms: Terms,
    travel: PartialMap,
    engine: Engine,
    old: EventReport | None,
    progress: Progress,
) -> Planned:
    transit, earlier = Transit(), Earlier(old, passages)
    stations, hubs = Stations(terms, transit, travel.streets), {}
    for done, passage in enumerate(passages):
        progress("Finding stations", done, len(passages))
        hubs[passage] = stations.hubs(passage)
    progress("Measuring drives", 0, None)
    sites = [
        site
        for passage in passages
        for site in (passage.home, passage.venue, *hubs[passage], *stations.last_miles(passage))
    ]
    sites += (site for each in passages for site in stations.last_miles(each, all_day=True))
    driving = Driving(travel, [*sites, *earlier.sites(stations)])
    ways = Ways(terms, passages, transit, stations, hubs, driving)
    choice = _choose(passages, ways, earlier, progress)

    chosen = {passage: choice.ways[passage] for passage in passages if passage in choice.ways}
    purchases = Booking(ways, engine, progress).buy(chosen, earlier.groups())
    progress("Finding remedies", 0, None)
    stranded = {each: why_stranded(each, ways, choice) for each in passages if each not in chosen}
    runs = choice.runs + taxis_for(chosen.values(), terms, earlier.taxis())
    return Planned(ways, chosen, stranded, runs, purchases)


def _choose(
    passages: Sequence[Passage], ways: Ways, earlier: Earlier, progress: Progress
) -> Choice:
    """First among the likely ways. If that strands anyone, their other ways are looked at too."""
    needy = {passage for passage in passages if ways.alone[passage] is None}
    most = {passage: _WAYS_EACH * (1 + (passage in needy)) for passage in passages}
    kept = {passage: earlier.way(passage, ways) for passage in earlier.legs}
    offered: dict[Passage, list[Way]] = {}
    for done, passage in enumerate(passages):
        progress("Finding everyone's ways", done, len(passages))
        offered[passage] = ways.of(passage, widely=False)[: _TESTED * most[passage]]

    def tested() -> tuple[Lifts, Pairs, list[Way]]:
        every = [way for each in passages for way in (kept.get(each), *offered[each]) if way]
        lifts = Lifts(ways.terms, ways.driving, every := _with_cars_collected(every, passages))
        pairs = lifts.pairs()
        carried = {lifts.requests[trip] for trip in (*range(lifts.cars), *set(pairs[1].tolist()))}
        usable = [way for way in every if all((way, part) in carried for part in way.parts)]
        return lifts, pairs, _first_few(usable, most)

    def chosen(lifts: Lifts, pairs: Pairs, weighed: Sequence[Way]) -> Choice:
        if not weighed:
            return Choice({}, [], set())
        rules = Rules(passages, needy, earlier.legs, 1e-3 + max(map(ways.likely_weight, weighed)))
        chooser = Chooser(
            rules, lifts, weighed, pairs, earlier.tours(lifts), ways.terms.settings.seed
        )
        return chooser.choose(lambda share: progress("Filling cars", int(100 * share), 100))

    choice = chosen(*(first := tested()))
    if not (lost := needy - choice.ways.keys()):
        return choice
    is_small = len(passages) <= FEW
    for passage in passages if is_small else lost:
        most[passage] = _WAYS_IF_FEW if is_small else _WAYS_IF_STRANDED
        offered[passage] = ways.of(passage, widely=True)[: _TESTED * most[passage]]
    second = tested()
    before, after = (Counter(way.passage for way in each[2]) for each in (first, second))
    # Among few, another's new way may free a seat.
    hopeful = [each for each in lost if after[each] > (0 if is_small else before[each])]
    if hopeful and (is_small or len(passages) <= _REPLANNED or any(not before[p] for p in hopeful)):
        return min(choice, chosen(*second), key=lambda own: _lost(own, passages))
    return choice


def _lost(choice: Choice, passages: Sequence[Passage]) -> tuple[int, int]:
    guests = [each.guest for each in passages if each not in choice.ways]
    return sum(each.passengers for each in set(guests)), sum(each.passengers for each in guests)


def _with_cars_collected(ways: Sequence[Way], passages: Sequence[Passage]) -> list[Way]:
    """Without those that leave a car where its driver has no way back to it."""
    left = defaultdict(set)
    for way in ways:
        left[way.passage.guest.id, way.parked_at].add(way.passage.is_back)
    returning = {passage.guest.id for passage in passages if passage.is_back}
    return [
        way
        for way in ways
        if not way.parked_at
        or way.passage.guest.id not in returning
        or len(left[way.passage.guest.id, way.parked_at]) == 2
    ]


def _first_few(ways: Sequence[Way], most: Mapping[Passage, int]) -> list[Way]:
    """A way that needs no lift is always kept, if it is the first such."""
    counts: dict[Passage, int] = defaultdict(int)
    has_own, kept = set(), []
    for way in ways:
        counts[way.passage] += 1
        own = (way.passage, way.parked_at) if all(p.role == "drive" for p in way.parts) else None
        if counts[way.passage] <= most[way.passage] or (own and own not in has_own):
            kept.append(way)
            has_own.add(own)
    return kept
