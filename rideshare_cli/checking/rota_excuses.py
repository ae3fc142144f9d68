"""Tries at the wheel those of a rota's riders who have a car and yet take no turn."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import Any

from ..model.documents.car_reports import CarPlanReport, PersonReport
from ..model.documents.rota_reports import RotaCarReport
from ..model.people.cars import DOORSTEP_M, NO_LIMIT_S, Point, walk_s
from ..model.travel import Travel, as_points
from .car_rules import most_s
from .cars import trip_of

_CLEAR_GAIN = 0.1  # of everyone's cost alone. A turn that gains less may go either way


def false_excuses(
    plan: CarPlanReport, cars: Sequence[RotaCarReport], travel: Travel
) -> Iterator[tuple[str, bool]]:
    """Each of them, and whether they could clearly have driven the same people, door to door."""
    people = {person["id"]: person for person in plan["people"]}
    backs = {car["driver"]: car for car in cars if car["leg"] == "return"}
    for out in (car for car in cars if car["leg"] == "out" and car["driver"] in backs):
        orders = [
            list(dict.fromkeys(s["person"] for s in c["stops"]))
            for c in (out, backs[out["driver"]])
        ]
        for who in (w for w in orders[0] if w in orders[1] and w not in out["takers"]):
            if people[who]["role"] == "rider" or not people[who]["seats"]:
                continue
            gain = sum(
                _gain(
                    [people[w] for w in dict.fromkeys([who, *order])],
                    back,
                    plan["settings"],
                    travel,
                )
                for back, order in zip((False, True), orders, strict=True)
            )
            yield who, gain > 0


def _gain(
    crew: Sequence[PersonReport], back: bool, settings: dict[str, Any], travel: Travel
) -> float:
    """Beyond a clear one, if the first fetches the rest and then sets them down, with no wait."""
    driver, *riders = crew
    if sum(r.get("passengers", 1) for r in riders) > driver["seats"]:
        return -inf
    if any(r["role"] == "driver" for r in riders):
        return -inf
    trips = [trip_of(entry, back) for entry in crew]
    ends = [*(t.origin for t in trips), *(t.destination or t.origin for t in reversed(trips))]
    kerbs, last = travel.kerbs(as_points(ends[1:-1])), len(ends) - 1
    if kerbs.walk_m.max() > DOORSTEP_M:
        return -inf
    points = [ends[0], *map(Point._make, kerbs.points.tolist()), ends[-1]]
    walks_s, boarding_s = [0, *map(walk_s, kerbs.walk_m), 0], round(60 * settings["boarding"])
    times_s, metres = [0], 0.0
    for place, (one, other) in enumerate(pairwise(points)):
        drive = travel.route(one, other).drive
        times_s.append(times_s[-1] + drive.seconds + boarding_s * bool(place))
        metres += drive.metres
    doors_s = [
        (times_s[n] - walks_s[n], times_s[last - n] + walks_s[last - n]) for n in range(len(crew))
    ]
    start_s = max(
        trip.ready_s - leaves_s for trip, (leaves_s, _) in zip(trips, doors_s, strict=True)
    )
    gain = -trips[0].car_cost(times_s[-1], metres)
    for place, (entry, trip, (leaves_s, arrives_s)) in enumerate(
        zip(crew, trips, doors_s, strict=True)
    ):
        alone = travel.route(ends[place], ends[last - place]).drive
        limit = entry["max_ride"] if place else entry["max_detour"]
        # Where a person's two windows overlap, the planner parts them.
        is_parted = (entry["latest_s"] or NO_LIMIT_S) > (entry["back"]["earliest_s"] or 0)
        if (
            is_parted
            or start_s + arrives_s > trip.deadline_s
            or arrives_s - leaves_s > most_s(limit, alone.seconds)
        ):
            return -inf
        gain += (1 - _CLEAR_GAIN) * trip.cost_alone(*alone)
        gain -= trip.time_cost(start_s + leaves_s, start_s + arrives_s, alone.seconds)
    return gain
