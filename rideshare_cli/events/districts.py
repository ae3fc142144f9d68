"""Chooses ways for a district of guests at a time, and then looks further for the stranded."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import atan2, ceil, cos, radians

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from .choosing import FEW, Choice, Chooser
from .keeping import Earlier
from .lifts import Lifts, Pairs
from .passages import Passage, Run, Way
from .rules import Rules
from .ways import Ways

#: The ways that are weighed for a passage: as a rule, and twice as many with none of its own;
#: where that leaves it stranded; and then for all, if there are few.
_WAYS_EACH, _WAYS_IF_STRANDED, _WAYS_IF_FEW = 4, 40, 200
_TESTED = 4  # times as many, of which most may have no car to take them
_DISTRICT = 360  # passages; the program's time grows with nearly the cube of their number
_CARS_EACH = 6  # that are opened up for a stranded guest
Tested = tuple[Lifts, Pairs, list[Way]]


class Districts:
    def __init__(self, passages: Sequence[Passage], ways: Ways, earlier: Earlier) -> None:
        self._passages, self._ways, self._earlier = passages, ways, earlier
        self._needy = {passage for passage in passages if ways.alone[passage] is None}
        self._kept = {passage: earlier.way(passage, ways) for passage in earlier.legs}
        self._most: dict[Passage, int] = {}
        self._offered: dict[Passage, list[Way]] = {}

    def choose(self, tick: Callable[[int], None]) -> Choice:
        choice, done = Choice({}, [], set()), 0
        for district in self._districts():
            tick(done)
            for passage in district:
                self._offer(passage, _WAYS_EACH * (1 + (passage in self._needy)), widely=False)
            choice = _joined(choice, self._solved(district, self._tested(district)), district)
            done += len(district)
        if self._needy <= choice.ways.keys():
            return choice
        if len(self._passages) <= FEW:
            return self._with_every_way(choice)
        for is_back in (False, True):
            choice = self._rescued(choice, [p for p in self._passages if p.is_back == is_back])
        return choice

    def _districts(self) -> Iterator[list[Passage]]:
        """Wedges round the venue. Companions stay in one, as do an earlier plan's cars."""
        ties = [
            ((each.guest.party or each.guest.id), *self._earlier.cars(each))
            for each in self._passages
        ]
        blocks = sorted(_connected(self._passages, ties), key=lambda block: _bearing(block[0]))
        size = len(self._passages) / ceil(len(self._passages) / _DISTRICT)
        districts: dict[int, list[Passage]] = defaultdict(list)
        count = 0
        for block in blocks:
            districts[int(count / size)] += block
            count += len(block)
        yield from districts.values()

    def _offer(self, passage: Passage, most: int, *, widely: bool) -> None:
        own = self._ways.of(passage, widely=widely)[: _TESTED * most]
        self._most[passage] = most
        self._offered[passage] = [way for way in (self._kept.get(passage), *own) if way]

    def _tested(self, passages: Sequence[Passage], parked: Choice | None = None) -> Tested:
        """The ways whose lifts some car could give. Cars stay where a choice has `parked` them."""
        every = [way for passage in passages for way in self._offered[passage]]
        if parked:
            sites = {passage: way.parked_at for passage, way in parked.ways.items()}
            every = [way for way in every if way.parked_at is sites.get(way.passage)]
        else:
            every = _with_cars_collected(every, passages)
        lifts = Lifts(self._ways.terms, self._ways.driving, every)
        pairs = lifts.pairs()
        carried = {lifts.requests[trip] for trip in (*range(lifts.cars), *set(pairs[1].tolist()))}
        usable = [way for way in every if all((way, part) in carried for part in way.parts)]
        return lifts, pairs, _first_few(usable, self._most)

    def _solved(self, passages: Sequence[Passage], tested: Tested) -> Choice:
        lifts, pairs, weighed = tested
        if not weighed:
            return Choice({}, [], set())
        unit = 1e-3 + max(map(self._ways.likely_weight, weighed))
        rules = Rules(passages, self._needy, self._earlier.legs, unit)
        seed = self._ways.terms.settings.seed
        return Chooser(rules, lifts, weighed, pairs, self._earlier.tours(lifts), seed).choose()

    def _with_every_way(self, choice: Choice) -> Choice:
        """Among few, another's further way may free a seat, so everyone is planned again."""
        for passage in self._passages:
            self._offer(passage, _WAYS_IF_FEW, widely=True)
        tested = self._tested(self._passages)
        if all(way.passage in choice.ways for way in tested[2]):
            return choice
        return self._better(choice, self._solved(self._passages, tested))

    def _rescued(self, choice: Choice, passages: Sequence[Passage]) -> Choice:
        """Opens up the cars that could take the stranded one way, wherever they come from."""
        lost = [each for each in passages if each in self._needy and each not in choice.ways]
        for passage in lost:
            self._offer(passage, _WAYS_IF_STRANDED, widely=True)
        runs = {run.calls[0].way.passage: run for run in choice.runs}
        lifts, (cars, riders, detours), weighed = self._tested(
            [*lost, *(each for each in passages if each in runs)], choice
        )
        hopeful = {way.passage for way in weighed} & set(lost)
        drivers: dict[Passage, dict[Passage, None]] = {each: {} for each in lost if each in hopeful}
        is_full = [_is_full(runs[way.passage]) for way, _ in lifts.requests[: lifts.cars]]
        for pair in np.lexsort((detours, np.array(is_full, bool)[cars])).tolist():
            own = drivers.get(lifts.requests[riders[pair]][0].passage)
            if own is not None and len(own) < _CARS_EACH:
                own[lifts.requests[cars[pair]][0].passage] = None
        choice.could_ride.update(passage for passage, own in drivers.items() if own)
        for free in _neighbourhoods(drivers, passages, lambda: choice):  # noqa: B023
            again = self._solved(free, self._tested(free, choice))
            choice = self._better(choice, _joined(choice, again, free))
        return choice

    def _better(self, old: Choice, new: Choice) -> Choice:
        def lost(choice: Choice) -> tuple[int, int]:
            guests = [each.guest for each in self._passages if each not in choice.ways]
            return sum(g.passengers for g in set(guests)), sum(g.passengers for g in guests)

        # A driver who is left out would leave their car behind.
        has_drivers = all(each in new.ways for each, way in old.ways.items() if way.parked_at)
        best = min(old, new, key=lost) if has_drivers else old
        return best._replace(could_ride=old.could_ride | new.could_ride)


def _neighbourhoods(
    drivers: Mapping[Passage, Iterable[Passage]],
    passages: Sequence[Passage],
    current: Callable[[], Choice],
) -> Iterator[list[Passage]]:
    """Some of the stranded, their drivers and all who ride with those; or else everyone."""
    if 2 * len(passages) <= _DISTRICT:
        yield from [list(passages)] * bool(drivers)
        return
    waiting = list(drivers)
    while waiting:
        cars = defaultdict(list)
        for number, run in enumerate(current().runs):
            for call in run.calls:
                cars[call.way.passage].append(number)
        blocks = _connected(passages, [cars[each] for each in passages])
        block_of, free = {each: block for block in blocks for each in block}, dict[Passage, None]()
        while waiting and 2 * len(free) < _DISTRICT:
            for member in (passage := waiting.pop(), *drivers[passage]):
                free |= dict.fromkeys(block_of[member])
        yield list(free)


def _connected(
    passages: Sequence[Passage], ties: Sequence[Iterable[object]]
) -> list[list[Passage]]:
    """The sets that are joined by having a tie in common."""
    numbers: dict[object, int] = {}
    links = [
        (n, numbers.setdefault(tie, len(passages) + len(numbers)))
        for n, own in enumerate(ties)
        for tie in own
    ]
    size = len(passages) + len(numbers)
    graph = coo_array(
        (np.ones(len(links)), tuple(np.array(links, int).reshape(-1, 2).T)), (size, size)
    )
    blocks = defaultdict(list)
    for passage, label in zip(passages, connected_components(graph)[1].tolist(), strict=False):
        blocks[label].append(passage)
    return list(blocks.values())


def _bearing(passage: Passage) -> float:
    home, venue = passage.home.point, passage.venue.point
    return atan2((home.lon - venue.lon) * cos(radians(venue.lat)), home.lat - venue.lat)


def _is_full(run: Run) -> bool:
    heads = sum(call.way.passage.guest.passengers for call in run.calls[1:-1] if call.is_end)
    return heads >= run.calls[0].way.passage.guest.seats


def _joined(choice: Choice, part: Choice, replaced: Iterable[Passage]) -> Choice:
    gone = set(replaced)
    return Choice(
        {each: way for each, way in choice.ways.items() if each not in gone} | part.ways,
        [run for run in choice.runs if run.calls[0].way.passage not in gone] + part.runs,
        choice.could_ride | part.could_ride,
    )


def _with_cars_collected(ways: Sequence[Way], passages: Sequence[Passage]) -> list[Way]:
    """Without those that leave a car where its driver has no way back to it."""
    left = defaultdict(set)
    for way in ways:
        left[way.passage.guest.id, way.parked_at].add(way.passage.is_back)
    directions = Counter(passage.guest.id for passage in passages)
    return [
        way
        for way in ways
        if not way.parked_at
        or len(left[way.passage.guest.id, way.parked_at]) == directions[way.passage.guest.id]
    ]


def _first_few(ways: Sequence[Way], most: Mapping[Passage, int]) -> list[Way]:
    """Of those by public transport. The first that needs no lift is always among them."""
    counts, has_own, kept = Counter[Passage](), set[object](), []
    for way in ways:
        counts[way.passage] += bool(way.stretch)
        own = (way.passage, way.parked_at) if all(p.role == "drive" for p in way.parts) else None
        if counts[way.passage] <= most[way.passage] or (own and own not in has_own):
            kept.append(way)
            has_own.add(own)
    return kept
