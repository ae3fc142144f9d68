"""Each passage's ways, within the limits that keep a guest from being much worse off."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import inf, isnan
from typing import Literal, NamedTuple

from ..model.journeys import Journey, Walk
from ..model.people.cars import DOORSTEP_M, longest_s, walk_s
from .driving import Driving
from .passages import Alone, Part, Passage, Site, Stretch, Way
from .stations import Stations
from .terms import LONGEST_WAY_S, WAITING, Terms
from .transit import Transit, on_foot, timed_walk

Role = Literal["drive", "ride", "taxi"]
NO_STOP = -1
_WALKING = 0.5  # the metres of driving that each metre's walk to a meeting point must save
#: Times the usual weight, of time beyond the drive, for those with no way of their own. No limit
#: keeps them from an hour on buses that spares a driver a few kilometres.
_TREK = 10
_SHARING = 0.25  # of those with no way of their own, who may be in one taxi


class Limits(NamedTuple):
    wait_s: int  # at the venue
    duration_s: int
    cost: float  # of the whole row


class Ways:
    def __init__(
        self,
        terms: Terms,
        passages: Sequence[Passage],
        transit: Transit,
        stations: Stations,
        hubs: Mapping[Passage, list[Site]],
        meetings: Mapping[Passage, list[Site]],
        driving: Driving,
    ) -> None:
        self.terms, self.transit, self.stations = terms, transit, stations
        self.hubs, self._meetings, self.driving = hubs, meetings, driving
        #: Those with a car whose own times let them drive it all the way, both there and back.
        self.drivers = {each.guest.id for each in passages if each.guest.has_car}
        self.drivers -= {each.guest.id for each in passages if self.by_car_s(each) > each.most_s}
        self.alone = {passage: self._alone(passage) for passage in passages}
        self._needy = Counter(each.is_back for each, own in self.alone.items() if own is None)

    def of(self, passage: Passage, *, widely: bool) -> list[Way]:
        """The likeliest first: the best between each two stations, then the second best."""
        guest, alone = passage.guest, self.alone[passage]
        ways = [self.by_car(passage, "drive")]
        if alone and alone.means == "walk" and (walk := self.walk(passage)):
            ways.append(self.around(walk, passage, None, None))
        else:
            homes = passage.home, *self._meetings.get(passage, ())
            ways += (self.by_car(passage, "ride", home) for home in homes)
            ways += self._by_transit(passage, widely)
        found = [way for way in ways if way and (way.parked_at or not guest.must_drive)]
        seen = Counter[tuple[object, ...]]()

        def rank(way: Way) -> int:
            ends = (way.stretch.far, way.stretch.near) if way.stretch else ()
            seen[kind := (*ends, *way.means)] += 1
            return seen[kind] if way.stretch else 0

        ranks = {way: rank(way) for way in sorted(found, key=self.likely_weight)}
        return sorted(ranks, key=ranks.__getitem__)

    def limits(self, passage: Passage) -> Limits:
        terms, alone = self.terms, self.alone[passage]
        if alone is None:
            return Limits(terms.max_wait_s, LONGEST_WAY_S, inf)
        return Limits(
            min(max(terms.slack_s, alone.wait_s), terms.max_wait_s),
            terms.max_delay.limit_s(alone.duration_s),
            inf if isnan(alone.cost) else alone.cost + terms.settings.max_extra * _heads(passage),
        )

    def likely_weight(self, way: Way) -> float:
        """Were each of its cars to go straight there for them."""
        rate = self.terms.second * _heads(way.passage)
        return way.weight + sum(
            rate * part.direct.seconds + self.terms.metre * part.direct.metres for part in way.parts
        )

    def by_car_s(self, passage: Passage, far: Site | None = None, near: Site | None = None) -> int:
        """With the walks to and from the kerbs."""
        ends = passage.in_order(far or passage.home, near or passage.venue)
        walks_s = sum(self.driving.walk_s(end, passage) for end in ends)
        return self.driving.drive(*ends).seconds + walks_s

    def by_car(self, passage: Passage, role: Role, home: Site | None = None) -> Way | None:
        """For someone who would drive anyway, the limits of cars are the only ones."""
        limits, alone = self.limits(passage), self.alone[passage]
        is_free = role == "drive" or not alone or alone.means == "drive"
        spare_s = LONGEST_WAY_S if is_free else limits.duration_s - self.by_car_s(passage, home)
        if role == "drive" and passage.guest.id not in self.drivers:
            return None
        ends = home or passage.home, passage.venue
        early_s = 0 if passage.is_back else self.terms.margin_s
        part = self._part(
            passage, role, ends, (0, limits.wait_s), (0, passage.most_s), early_s, spare_s
        )
        if not part or not (is_free or self._price(part) <= limits.cost):
            return None
        return Way(passage, None, None, part, self._on_foot(passage, part))

    def around(
        self, stretch: Stretch, passage: Passage, far_role: Role | None, near_role: Role | None
    ) -> Way | None:
        """A stretch with the parts that it needs, unless that breaks a limit."""
        terms, limits, heads = self.terms, self.limits(passage), _heads(passage)
        near_s, far_s = stretch.near_s, stretch.far_s
        near_margin_s = max(terms.margin_s * bool(near_role), stretch.near_margin_s)
        far_margin_s = max(terms.margin_s * bool(far_role), stretch.far_margin_s)
        if near_s < near_margin_s or far_s + far_margin_s > passage.most_s:
            return None
        if near_role:
            near_s -= near_margin_s + self._part_s(passage, near_role, stretch.near, passage.venue)
        if far_role:
            far_s += far_margin_s + self._part_s(passage, far_role, passage.home, stretch.far)
        spare_s = limits.duration_s - (far_s - near_s)
        if spare_s < 0 or near_s < 0 or far_s > passage.most_s:
            return None
        # Each car may take its share of the time to spare, by a detour or by a wait.
        each_s = min(spare_s // (bool(far_role) + bool(near_role) or 1), terms.max_wait_s)
        if near_s - each_s * bool(near_role) > limits.wait_s:
            return None
        far = near = None
        if near_role:
            at_venue = max(near_s - each_s, 0), min(near_s, limits.wait_s)
            at_station = 0, stretch.near_s - near_margin_s
            ends = stretch.near, passage.venue
            if not (near := self._part(passage, near_role, ends, at_venue, at_station, near_s)):
                return None
        if far_role:
            meets_s, at_home = stretch.far_s + far_margin_s, min(far_s + each_s, passage.most_s)
            ends = passage.home, stretch.far
            if not (
                far := self._part(
                    passage, far_role, ends, (meets_s, at_home), (0, at_home), meets_s
                )
            ):
                return None
        fares = 0 if isnan(stretch.fare) else heads * stretch.fare
        parts = [part for part in (far, near) if part]
        if fares + sum(map(self._price, parts)) > limits.cost + 1e-9:
            return None
        moving_s = stretch.far_s - stretch.near_s + terms.margin_s * len(parts)
        moving_s += terms.change_s * stretch.journey.changes
        weight = terms.settings.fare_weight * fares
        weight += terms.second * heads * (moving_s + WAITING * near_s)
        if self.alone[passage] is None:
            weight += terms.second * heads * (_TREK - 1) * max(moving_s - self.by_car_s(passage), 0)
        weight += sum(self._on_foot(passage, part) + self._hired(passage, part) for part in parts)
        return Way(passage, far, stretch, near, weight)

    def walk(self, passage: Passage) -> Stretch | None:
        """The whole way. A guest who is in the venue's own town or at its station has one too."""
        home, venue, service = passage.home, passage.venue, passage.day.service
        is_here = service and service.searches.network.is_one_place(home.station, venue.station)
        walk = None if is_here else on_foot(passage, self.terms.margin_s)
        if not walk and (is_here or not service or home.point == venue.point):
            ends = passage.in_order(home.point, venue.point)
            metres = self.driving.travel.walk(*ends, passage.guest.step_free).metres
            if metres < inf and (is_here or metres <= max(passage.max_walk_m, DOORSTEP_M)):
                journey = Journey((Walk(NO_STOP, NO_STOP, 0, walk_s(metres)),))
                walk = timed_walk(passage, journey, self.terms.margin_s)
        return walk if walk and walk.far_s <= passage.most_s else None

    def direct(self, passage: Passage, far: Site) -> list[Stretch]:
        return self.transit.stretches(passage, far, passage.venue, 0, self.terms.max_wait_s)

    def to_last_miles(self, passage: Passage, far: Site) -> Iterator[Stretch]:
        for near in self.stations.last_miles(passage):
            if not self._is_a_walk(passage, near, passage.venue):
                yield from self.transit.stretches(passage, far, near, 0, self.stations.last_mile_s)

    def _alone(self, passage: Passage) -> Alone | None:
        if not passage.guest.must_drive and (walk := self.walk(passage)):
            return Alone("walk", walk.far_s - walk.near_s, walk.near_s, 0)
        if passage.guest.id in self.drivers:
            metres = self.driving.drive(*passage.in_order(passage.home, passage.venue)).metres
            cost = self.terms.settings.fuel_cost * metres / 1000
            return Alone("drive", self.by_car_s(passage), 0, cost, metres)

        def effort_s(own: Stretch) -> float:
            changing_s = self.terms.change_s * own.journey.changes
            return own.far_s - own.near_s + changing_s + WAITING * own.near_s

        fitting = [own for own in self.direct(passage, passage.home) if own.fits(passage)]
        if not (best := min(fitting, key=effort_s, default=None)):
            return None
        cost = _heads(passage) * best.fare
        return Alone("public_transport", best.far_s - best.near_s, best.near_s, cost)

    def _by_transit(self, passage: Passage, widely: bool) -> Iterator[Way]:
        """Cars feed public transport only where it falls short, unless they look `widely`."""
        last_roles: list[Role] = ["ride"]
        if self.alone[passage] is None and self.terms.settings.taxis:
            last_roles.append("taxi")
        starts: list[tuple[Site, Role | None]] = [(passage.home, None)]
        for hub in self.hubs[passage]:
            if self._is_a_walk(passage, passage.home, hub):
                continue
            if passage.guest.has_car and self.stations.has_parking(passage, hub):
                starts.append((hub, "drive"))
            if widely or passage.guest.id not in self.drivers or passage.guest.companions:
                starts.append((hub, "ride"))
        for far, role in starts:
            ways = [self.around(own, passage, role, None) for own in self.direct(passage, far)]
            for own in self.to_last_miles(passage, far) if widely or not any(ways) else ():
                ways += (self.around(own, passage, role, last) for last in last_roles)
            yield from filter(None, ways)
            if any(ways) and role is None and not widely:
                return

    def _is_a_walk(self, passage: Passage, far: Site, near: Site) -> bool:
        """Nobody is driven so short a way, only to wait at the station."""
        return self.driving.drive(far, near).metres <= max(passage.max_walk_m / 2, DOORSTEP_M)

    def _part_s(self, passage: Passage, role: Role, far: Site, near: Site) -> int:
        return self.by_car_s(passage, far, near) + 2 * self.terms.boarding_s * (role == "ride")

    def _part(
        self,
        passage: Passage,
        role: Role,
        ends: tuple[Site, Site],
        near_s: tuple[int, int],
        far_s: tuple[int, int],
        ideal_s: int,
        spare_s: int = LONGEST_WAY_S,
    ) -> Part | None:
        """`ends` are far and near. Times are away, at their doors; `ideal_s` is the near one's."""
        terms, driving = self.terms, self.driving
        if role != "drive" and any(driving.walk_m(e, passage) > passage.max_walk_m for e in ends):
            return None
        start, end = passage.in_order(*ends)
        direct, boarding_s = driving.drive(start, end), terms.boarding_s * (role == "ride")
        before_s, after_s = (
            driving.walk_s(start, passage),
            driving.walk_s(end, passage) + boarding_s,
        )
        leaves, arrives = passage.in_order(passage.window(*far_s), passage.window(*near_s))
        leaves = leaves[0] + before_s, leaves[1] + before_s
        arrives = arrives[0] - after_s, arrives[1] - after_s
        taken_s, spare_s = direct.seconds + boarding_s, spare_s - 2 * boarding_s
        if spare_s < 0 or max(leaves[0] + taken_s, arrives[0]) > min(
            leaves[1] + taken_s, arrives[1]
        ):
            return None
        limit = terms.detours[passage.guest.max_detour] if role == "drive" else terms.max_ride
        most_s = min(longest_s(limit, direct.seconds), direct.seconds + spare_s)
        if most_s < direct.seconds and role != "taxi":
            return None
        leaves_s = passage.at(ideal_s) + (before_s if passage.is_back else -after_s - taken_s)
        return Part(role, start, end, leaves, arrives, leaves_s, most_s, direct)

    def _price(self, part: Part) -> float:
        """The most that it may cost them."""
        if part.role == "taxi":
            return self.terms.taxi_price(part.direct.metres)
        rate = self.terms.settings.fuel_cost if part.role == "drive" else self.terms.rate
        return rate * part.direct.metres / 1000

    def _on_foot(self, passage: Passage, part: Part) -> float:
        walks_s = sum(self.driving.walk_s(end, passage) for end in (part.start, part.end))
        further_m = sum(end.kerb.walk_m for end in (part.start, part.end) if end.kerb)
        return (
            self.terms.second * _heads(passage) * walks_s + self.terms.metre * _WALKING * further_m
        )

    def _hired(self, passage: Passage, part: Part) -> float:
        """Their part of a taxi, which is the more likely to be shared the more need one."""
        if part.role != "taxi":
            return 0
        terms, (seconds, metres) = self.terms, part.direct
        weight = terms.settings.fare_weight * terms.taxi_price(metres) + terms.metre * metres
        sharers = min(self._needy[passage.is_back] * _SHARING, terms.settings.taxi_seats - 1)
        share = _heads(passage) / max(sharers, _heads(passage))
        return share * weight + terms.second * _heads(passage) * seconds


def _heads(passage: Passage) -> int:
    return passage.guest.passengers
