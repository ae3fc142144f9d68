"""People as the trips of the one model, at their own costs (Kamar and Horvitz, section 3)."""

from collections.abc import Iterable, Sequence
from math import fsum

from ..model.people.cars import USUAL_START_S, Drive, Person, longest_s, walk_s
from .kerbs import Spot, longest_walks_m, shared_s
from .rules import Rules
from .tours.draft import Car, Meeting, Trip


def meeting_of(person: Person, meeting: Meeting, is_dropoff: bool, rules: Rules) -> Meeting:
    """With the window that lets them leave and arrive in time."""
    return meeting._replace(
        opens_s=0 if is_dropoff else person.ready_s + meeting.access_s,
        closes_s=person.deadline_s - meeting.access_s * is_dropoff,
        boarding_s=rules.boarding_s,
    )


def on_foot(person: Person, spot: Spot, kerb: Spot) -> Meeting:
    """`kerb` is the nearest to their own place."""
    access_s = walk_s(spot.walk_m)
    cost = person.costs.time_cost / 3600 * (access_s - shared_s(spot.walk_m, kerb))
    return Meeting(spot.point, access_s=access_s, access_m=spot.walk_m, cost=cost)


def ride_of(
    person: Person,
    alone: Drive,
    pickups: Sequence[Meeting],
    dropoffs: Sequence[Meeting],
    rules: Rules,
) -> Trip:
    return _trip(person, alone, pickups, dropoffs)._replace(
        passengers=person.passengers,
        longest_s=longest_s(person.max_ride, alone.seconds),
        longest_walk_m=longest_walks_m(person, rules.walk_share),
        reward=person.cost_alone(*alone),
    )


def car_of(person: Person, alone: Drive) -> Car:
    """A driver's time counts from start to end, and a taxi's only while it moves."""
    start = Meeting(person.origin, opens_s=person.ready_s, closes_s=person.deadline_s)
    trip = _trip(person, alone, [start], [Meeting(person.destination, closes_s=person.deadline_s)])
    second = (person.costs.time_cost + person.costs.driving_cost) / 3600
    car = Car(trip, person.seats, metre=person.costs.fuel_cost / 1000)
    if person.destination is None:
        idle = trip._replace(riding=0, delay=0, missed=0, longest_s=longest_s(None, 0))
        return car._replace(trip=idle, moving=second, idles=True)
    trip = trip._replace(riding=second, longest_s=longest_s(person.max_detour, alone.seconds))
    return car._replace(trip=trip, alone=person.cost_alone(*alone))


def need_among(trips: Iterable[tuple[Person, Drive]]) -> float:
    """A reward for carrying someone with no car that outweighs everyone's costs."""
    hourly = [(sum(p.costs) - p.costs.fuel_cost, p.costs.fuel_cost, alone) for p, alone in trips]
    # Nobody is put out by more than a few hours and their own trip, or driven far beyond it.
    return 1 + fsum(hour * (3 + s / 3600) + km * (100 + m / 1000) for hour, km, (s, m) in hourly)


def _trip(
    person: Person, alone: Drive, pickups: Sequence[Meeting], dropoffs: Sequence[Meeting]
) -> Trip:
    preferred_s, costs = person.preferred_s(alone.seconds), person.costs
    return Trip(
        pickups,
        dropoffs,
        preferred_s=USUAL_START_S if preferred_s is None else preferred_s,
        appointments_s=person.appointments_s,
        riding=costs.time_cost / 3600,
        delay=0 if preferred_s is None else costs.delay_cost / 3600,
        missed=costs.missed_cost / 3600,
    )
