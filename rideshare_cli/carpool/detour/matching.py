"""Car pools with detours and personal costs, their payments, and the price of not coming."""

import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from math import fsum

import numpy as np

from ...errors import InputError
from ...model.car_settings import CarSettings
from ...model.documents.car_reports import NoShowReport
from ...model.people.cars import ABSENT, Car, CarStop, Drive, Lot, Matching, Person, Point
from ...model.travel import Travel
from ..payments import pay_by_discounts, pay_by_shares, rounded, values_of
from ..rules import Rules
from ..tours.solving import Effort
from .discounts import exact_discounts, local_discounts
from .district import mend_district, plan_district
from .districts import district_around, districts
from .layout import Layout, Way, World
from .packing import Balances
from .reasons import Reason, reasons_in

#: For one district; and for several, in each round. Measured by benchmarks/carpool_match.py.
_WHOLE = Effort(steps_each=120, heat=0.3, kept_each=8)
_FOR_ROLES, _FEW = 40_000, 200  # steps in all; and people
_ROUNDS = Effort(20, heat=0.2), Effort(20, heat=0.1), Effort(20, heat=0.05)


def match_with_detours(
    travel: Travel,
    people: Sequence[Person],
    alone: Mapping[tuple[str, bool], Drive],
    lots: Sequence[Lot],
    rules: Rules,
    settings: CarSettings,
    tick: Callable[[float], None],
) -> tuple[Matching, NoShowReport | None]:
    ways = [Way(person, False, alone[person.id, False]) for person in people]
    ways += [Way(back, True, alone[p.id, True]) for p in people if (back := p.returning())]
    planner = _Planner(World(travel, ways, lots, rules, settings.ownership), ways, alone, settings)
    planner.plan(tick)
    matching = planner.settled()
    if not settings.no_show:
        return matching, None

    planner.mend(set(settings.no_show))
    mended = planner.settled()
    mended.reasons |= dict.fromkeys(settings.no_show, ABSENT)
    others = [person.id for person in people if person.id not in settings.no_show]
    harm = fsum(_utility(matching, who) - _utility(mended, who) for who in others)
    moved = {stop.person for car in _differing(matching, mended) for stop in car}
    return mended, {
        "ids": list(settings.no_show),
        "harm": round(max(harm, 0), 4),
        "affected": [who for who in others if who in moved],
    }


def _whole(ways: Sequence[Way]) -> Effort:
    """Choosing who drives is the hard part, and among a few hundred more steps cost little."""
    undecided = sum(way.person.can_drive and way.person.can_ride for way in ways)
    more = _FOR_ROLES * undecided / max(len(ways), _FEW) ** 2
    return _WHOLE._replace(steps_each=_WHOLE.steps_each + more)


def _differing(one: Matching, other: Matching) -> set[tuple[CarStop, ...]]:
    return {tuple(car.stops) for car in one.cars} ^ {tuple(car.stops) for car in other.cars}


def _utility(matching: Matching, who: str) -> float:
    return (matching.values or {}).get(who, 0) - (matching.payments or {}).get(who, 0)


class _Planner:
    def __init__(
        self,
        world: World,
        ways: list[Way],
        alone: Mapping[tuple[str, bool], Drive],
        settings: CarSettings,
    ) -> None:
        self._world, self._alone, self._settings = world, alone, settings
        self._ways = {way.key: way for way in ways}
        self._cars: list[Car] = []
        self._reasons: dict[str, Reason] = {}
        self._discounts: dict[str, float] | None = None
        self._greedy_value, self._is_proven, self._is_divided = 0.0, True, False

    def plan(self, tick: Callable[[float], None]) -> None:
        ways, settings = list(self._ways.values()), self._settings
        chance, started = np.random.default_rng(settings.seed % 2**64), time.monotonic()
        parts = districts(ways, [], chance) if ways else []
        self._is_divided = len(parts) > 1
        # A fleet's cars add up within each district, so its borders cannot be drawn again.
        efforts = (
            _ROUNDS if self._is_divided and settings.ownership != "limited" else (_whole(ways),)
        )
        for turn, effort in enumerate(efforts):
            parts = districts(ways, self._cars, chance) if turn else parts
            step = 1 / len(efforts) / max(len(parts), 1)
            for number, own in enumerate(parts):
                done = turn / len(efforts) + number * step
                deadline = started + settings.time_limit * (done + step)
                if turn and time.monotonic() > deadline:
                    continue
                greedy_value = self._plan(
                    own,
                    effort._replace(seed=int(chance.integers(2**32)), deadline=deadline),
                    lambda share, done=done, step=step: tick(done + share * step),  # type: ignore[misc]
                )
                self._greedy_value += greedy_value * (turn == 0)

    def _plan(self, ways: list[Way], effort: Effort, tick: Callable[[float], None]) -> float:
        known = self._take_cars(ways)
        layout, balances = Layout(self._world, ways, known), self._balances(ways)
        planned = plan_district(layout, balances, effort, list(map(layout.tour, known)), tick)
        self._cars += (layout.car(pool.tour) for pool in planned.pools)
        self._is_proven = planned.is_proven and not self._is_divided
        for who, reason in reasons_in(layout, planned.pools).items():
            self._reasons[who] = max(reason, self._reasons.get(who, reason))
        if self._settings.exact_discounts:
            if any(not way.person.has_car for way in ways):
                raise InputError("--exact-discounts needs everyone to have a car. Leave it out.")
            deadline = time.monotonic() + self._settings.time_limit
            planned = planned._replace(is_proven=self._is_proven)
            self._discounts = exact_discounts(layout, planned, balances, deadline)
        return planned.greedy_value

    def mend(self, absent: set[str]) -> None:
        """Plans round some who do not come. Among many, only those let down get new cars."""
        hit = [car for car in self._cars if any(stop.person in absent for stop in car.stops)]
        if not hit:
            return
        near = district_around(list(self._ways.values()), self._cars, absent)
        known = [
            car._replace(stops=[stop for stop in car.stops if stop.person not in absent])
            for car in self._take_cars(near)
            if car.driver not in absent
        ]
        ways = [way for way in near if way.person.id not in absent]
        layout, balances = Layout(self._world, ways, known), self._balances(ways)
        company = {(stop.person, car.returning) for car in hit for stop in car.stops}
        let_down = [number for key, number in layout.numbers.items() if key in company]
        deadline = time.monotonic() + self._settings.time_limit
        effort = _WHOLE._replace(seed=self._settings.seed, deadline=deadline, kept_each=0)
        tours = list(map(layout.tour, known))
        pools = mend_district(layout, balances, effort, tours, let_down, self._is_proven)
        self._cars += (layout.car(pool.tour) for pool in pools)
        self._reasons |= reasons_in(layout, pools)
        self._discounts = None

    def _take_cars(self, ways: Sequence[Way]) -> list[Car]:
        ids = {way.person.id for way in ways}
        taken = [car for car in self._cars if car.driver in ids]
        self._cars = [car for car in self._cars if car.driver not in ids]
        return taken

    def _balances(self, ways: Sequence[Way]) -> Balances:
        return Balances(ways, self._settings.ownership, self._settings.max_walk)

    def settled(self) -> Matching:
        order = {key: number for number, key in enumerate(self._ways)}
        cars = sorted(self._cars, key=lambda car: order[car.driver, car.returning])
        values: dict[str, float] = defaultdict(float)
        discounts: dict[str, float] = defaultdict(float)
        rule, by_share = self._settings.payments, []
        for car in cars:
            own = {stop.person: self._ways[stop.person, car.returning] for stop in car.stops}
            gains = values_of(car, {who: (way.person, way.alone) for who, way in own.items()})
            for who, gain in gains.items():
                values[who] += gain
            # The other rules price a lift against driving alone, which takes a car.
            if rule == "share" or not all(way.person.has_car for way in own.values()):
                by_share.append((car, gains))
            elif rule != "none" and self._discounts is None:
                members = list(own.values())
                for who, each in local_discounts(
                    self._world, members, fsum(gains.values())
                ).items():
                    discounts[who] += each
        nearest = "Among the people nearest to them: " * self._is_divided
        matching = Matching(
            cars=[with_path(car, self._world.travel) for car in cars],
            alone=self._alone,
            reasons={who: nearest + why for who, (_, why) in self._reasons.items()},
            values=rounded(values),
            figures={
                "solo_cost": round(
                    fsum(w.person.cost_alone(*w.alone) for w in self._ways.values()), 4
                ),
                "optimal": self._is_proven,
                "greedy_value": round(self._greedy_value, 4),
            },
        )
        if rule != "none":
            pay_by_shares(matching, [car for car, _ in by_share], self._world.rules.rate)
        if rule in ("vcg", "threshold"):
            for who, gain in (entry for _, gains in by_share for entry in gains.items()):
                values[who] -= gain
            pay_by_discounts(matching, values, self._discounts or discounts, rule == "threshold")
        return matching


def with_path(car: Car, travel: Travel) -> Car:
    legs = (travel.route(a.point, b.point) for a, b in pairwise(car.stops))
    return car._replace(path=[Point(*point) for leg in legs for point in leg.points.tolist()])
