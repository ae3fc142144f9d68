"""Plans a rota: each day's crews, and then whose turn it is."""

import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, partial
from math import inf

import numpy as np

from ...model.people.cars import Car, CarStop, Drive, Person
from ...model.people.commuters import Commuter, Credits, Crew, Turn
from ...model.travel import Travel
from ..detour.districts import districts
from ..detour.layout import Way, World
from ..detour.matching import with_path
from ..detour.reasons import reasons_in
from ..rules import Rules
from ..tours.problem import Tour
from .pooling import Aims, Day, Earlier, Pooling
from .pricing import Group
from .turns import fair_drivers, kept_drivers

Drives = Mapping[Person, Mapping[tuple[str, bool], Drive]]  # alone, as `screen` finds them


@dataclass(kw_only=True)
class History:
    """What a rota starts from."""

    days: Mapping[date, Earlier] = field(default_factory=dict)
    drivers: Mapping[tuple[date, Crew], str] = field(default_factory=dict)  # of days to be mended
    credits: Credits = field(default_factory=dict)  # before the first day to be planned
    recent: Sequence[str] = ()  # who drove until then, in order
    allowed: Credits = field(default_factory=dict)  # how far from fair each got in those days


@dataclass(kw_only=True)
class Rota:
    turns: dict[date, list[Turn]]
    reasons: dict[tuple[date, str], str]  # for each day of someone with no lift; for others, one


def plan_turns(
    travel: Travel,
    commuters: Sequence[Commuter],
    drives: Drives,
    dates: Sequence[date],
    history: History,
    rules: Rules,
    aims: Aims,
    tick: Callable[[float], None],
) -> Rota:
    ways_of = cache(lambda person: _ways(person, *drives[person].values()))
    commuters = [commuter for commuter in commuters if commuter.trips]
    trips = dict.fromkeys(trip for commuter in commuters for trip in commuter.trips.values())
    world = World(travel, [way for trip in trips for way in ways_of(trip)], (), rules, "own")
    crews, started = _Crews(history), time.monotonic()
    parts = _districts(commuters, ways_of, history, aims.seed)
    for number, own in enumerate(parts):
        pooling = Pooling(world, own, ways_of, aims)

        def found(when: date, day: Day, groups: list[Group], own: Pooling = pooling) -> None:
            crews.add(own, when, day, groups)
            tick(crews.count / len(parts) / len(dates))

        deadline = started + aims.time_limit * (number + 1) / len(parts)
        pooling.plan(dates, history.days, found, deadline)
    order = {commuter.id: number for number, commuter in enumerate(commuters)}
    cars = [(when, *each) for when in dates for each in crews.days[when]]
    cars.sort(key=lambda car: (car[0], min(map(order.__getitem__, car[1].takers))))
    turns: dict[date, list[Turn]] = {when: [] for when in dates}
    routed = cache(partial(_routed, travel))
    for (when, crew, options), driver in zip(cars, _drivers(cars, history), strict=True):
        is_kept = crews.kept_driver(when, crew) == driver
        turns[when].append(Turn(crew, driver, () if is_kept else routed(options[driver])))
    return Rota(turns=turns, reasons=crews.reasons)


_Options = Mapping[str, tuple[Car, ...]]  # by driver


def _routed(travel: Travel, cars: tuple[Car, ...]) -> list[Car]:
    return [with_path(car, travel) for car in cars]


def _drivers(cars: Sequence[tuple[date, Crew, _Options]], history: History) -> list[str]:
    takers = [crew.takers for _, crew, _ in cars]
    if not history.drivers:
        return fair_drivers(takers, history.credits, history.recent)
    drove = {(when, driver) for (when, _), driver in history.drivers.items()}
    wanted = [[who for who in crew.takers if (when, who) in drove] for when, crew, _ in cars]
    return kept_drivers(takers, history.credits, history.recent, wanted, history.allowed, inf)


def _ways(person: Person, out: Drive, back: Drive) -> tuple[Way, Way]:
    """Where their windows overlap, they are parted, so that nobody leaves before they arrive."""
    home = person.returning()
    assert home is not None
    if person.deadline_s > home.ready_s:
        leaves_s, returns_s = person.preferred_s(out.seconds), home.preferred_s(back.seconds)
        middle_s = ((leaves_s or 0) + out.seconds + (returns_s or 0)) // 2
        parting_s = min(max(middle_s, home.ready_s), person.deadline_s)
        person = replace(person, start_s=leaves_s, latest_s=parting_s)
        home = replace(home, start_s=returns_s, earliest_s=parting_s)
    return Way(person, False, out), Way(home, True, back)


def _districts(
    commuters: Sequence[Commuter],
    ways_of: Callable[[Person], tuple[Way, Way]],
    history: History,
    seed: int,
) -> list[list[Commuter]]:
    """Those who have shared a car stay in one."""
    by_id = {commuter.id: commuter for commuter in commuters}
    trips = {who: next(iter(commuter.trips.values())) for who, commuter in by_id.items()}
    companies = {crew.people for day in history.days.values() for crew in day.crews}
    cars = [
        Car([CarStop(who, "start", trips[who].origin, 0) for who in sorted(own)], 0, ())
        for company in companies
        if (own := company & trips.keys())
    ]
    ways = [way for trip in trips.values() for way in ways_of(trip)]
    parts = districts(ways, cars, np.random.default_rng(seed % 2**64)) if ways else []
    return [[by_id[way.person.id] for way in own if not way.returning] for own in parts]


class _Crews:
    """Gathers each day's crews, with a car for each who may drive. Like crews get the same cars."""

    def __init__(self, history: History) -> None:
        self.days: dict[date, list[tuple[Crew, _Options]]] = defaultdict(list)
        self.reasons: dict[tuple[date, str], str] = {}
        self.count = 0
        self._history, self._told = history, set[str]()
        self._known: dict[tuple[tuple[int, int], ...], _Options] = {}
        self._drivers = {(when, *crew[:2]): who for (when, crew), who in history.drivers.items()}

    def kept_driver(self, when: date, crew: Crew) -> str | None:
        """Of a crew that is just as it was."""
        driver = self._drivers.get((when, crew.out, crew.back))
        return driver if driver and crew.people <= {*self._history.days[when].unchanged} else None

    def add(self, pooling: Pooling, when: date, day: Day, groups: Sequence[Group]) -> None:
        self.count += 1
        for group in groups:
            if (key := tuple((way, id(day[way // 2])) for way in group)) not in self._known:
                prices = pooling.prices(day)
                self._known[key] = {
                    day[driver].id: tuple(_frozen(prices.layout.car(tour)) for tour in tours)
                    for driver, tours in prices.turns(group).items()
                }
            out, back = (frozenset(day[w // 2].id for w in group if w % 2 == s) for s in (0, 1))
            kept = self.kept_driver(when, Crew(out, back, ()))
            takers = tuple(dict.fromkeys([*self._known[key], *filter(None, [kept])]))
            self.days[when].append((Crew(out, back, takers), self._known[key]))
        sharing = {day[way // 2].id for group in groups for way in group}
        self._told |= sharing
        left = (person for person in day.values() if person.id not in sharing)
        if asked := {p.id for p in left if not p.has_car or p.id not in self._told}:
            self._explain(pooling, when, day, groups, asked)

    def _explain(
        self, pooling: Pooling, when: date, day: Day, groups: Sequence[Group], asked: set[str]
    ) -> None:
        prices, present = pooling.prices(day), {person.id for person in day.values()}
        tours: list[Tour] = [
            tour
            for group in groups
            for own in list(prices.turns(group).values())[:1]
            for tour in own
        ]
        pools = list(map(prices.layout.pool, tours))
        found = reasons_in(prices.layout, pools, pooling.numbers.keys() - present, present - asked)
        self.reasons |= {(when, who): why for who, (_, why) in found.items()}
        self._told |= asked


def _frozen(car: Car) -> Car:
    return car._replace(stops=tuple(car.stops))
