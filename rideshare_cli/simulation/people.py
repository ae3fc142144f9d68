"""Each person's chances and arrivals, as plain data."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np

from ..model.documents.simulation_reports import CHANCES, SimulatedPerson
from ..model.timetable.timetable import Floats, Ints
from ..output.words import clock_time
from .intervals import ranks_of_quantile, wilson
from .itinerary import Spot
from .tally import COST_PARTS, Tally
from .world.world import ABSENT, UNDER_WAY

_WITH_INTERVALS = ("on_time", "missed_change", "stranded")
_QUANTILES = {"median": 0.5, "p90": 0.9}


def people_of(tally: Tally) -> list[SimulatedPerson]:
    trips, own, days = tally.scenario.trips, defaultdict(list), defaultdict(list)
    for trip, entry in zip(trips, _trips(tally), strict=True):
        own[trip.person].append(entry)
    for place, number in enumerate(tally.theres.tolist()):
        days[trips[number].person].append(place)
    people: list[Any] = []
    for who, entries in own.items():
        person = {"id": who, **entries[0]}
        if len(entries) > 1:
            trials = tally.runs * len(days[who])
            shares = tally.by_day[:, days[who]].sum(axis=1, keepdims=True) / trials
            chances, intervals = next(_chances(shares, trials, is_exact=_is_exact(tally)))
            person |= chances | {"intervals": person["intervals"] | intervals, "trips": entries}
            for name in ("planned_cost", "cost"):
                costs = [entry[name] for entry in entries if entry[name] is not None]
                person[name] = round(sum(costs), 6) if costs else None
            for name in person.keys() & {"way", "day"}:
                del person[name]
        people.append(person)
    return people


def _is_exact(tally: Tally) -> bool:
    return not tally.scenario.is_random


def _trips(tally: Tally) -> Iterator[dict[str, Any]]:
    tally.arrives_s.sort(axis=1)  # the stranded come after all who arrive, and the absent last
    came, arrived = ((tally.arrives_s < bound).sum(axis=1) for bound in (ABSENT, UNDER_WAY))
    late_s = [_late_s(tally, share, came) for share in _QUANTILES.values()]
    extras = (tally.extra_costs / COST_PARTS / np.maximum(arrived, 1)).tolist()
    spares_s = (tally.deadlines_s - tally.planned_s).tolist()
    chances = _chances(tally.by_trip / tally.runs, tally.runs, is_exact=_is_exact(tally))
    for trip, (entry, intervals), median, p90, extra, spare_s, arrivals in zip(
        tally.scenario.trips, chances, *late_s, extras, spares_s, arrived.tolist(), strict=True
    ):
        intervals["median_late_s"], intervals["p90_late_s"] = median[1:], p90[1:]
        entry |= {
            "origin": _name(trip.origin),
            "destination": _name(trip.destination),
            "planned_arrival": trip.arrives,
            "deadline": _later(trip.arrives, spare_s),
            "median_arrival": _later(trip.arrives, median[0]),
            "p90_arrival": _later(trip.arrives, p90[0]),
            "median_late_s": median[0],
            "p90_late_s": p90[0],
            "planned_cost": trip.cost,
            "cost": round(trip.cost + extra, 6) if arrivals and trip.cost is not None else None,
            "intervals": intervals,
        }
        if trip.way:
            entry["way"] = trip.way
        if trip.day:
            entry["day"] = trip.day
        yield entry


def _chances(
    shares: Floats, trials: int, *, is_exact: bool
) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """`shares` has a row for each of `CHANCES`."""
    main = shares[[CHANCES.index(name) for name in _WITH_INTERVALS]]
    ends = np.array((main, main) if is_exact else wilson(main, trials)).round(4).T
    for own, intervals in zip(shares.round(6).T.tolist(), ends.tolist(), strict=True):
        yield (
            dict(zip(CHANCES, own, strict=True)),
            dict(zip(_WITH_INTERVALS, intervals, strict=True)),
        )


def _late_s(tally: Tally, share: float, came: Ints) -> list[list[int | None]]:
    """For each trip, a quantile and its interval, of the runs in which they set out."""
    ranks = np.column_stack(ranks_of_quantile(share, came))
    arrives_s = np.take_along_axis(tally.arrives_s, ranks, axis=1)
    late_s = (arrives_s - tally.planned_s[:, None]).astype(object)
    late_s[arrives_s >= UNDER_WAY] = None
    return late_s.tolist()  # type: ignore[no-any-return]


def _name(spot: Spot) -> str:
    return spot.name or ("" if spot.lat is None else f"{spot.lat:.5f},{spot.lon:.5f}")


@lru_cache(2**16)
def _later(written: str, seconds: int | None) -> str | None:
    """In the same form: with its date and offset, or as HH:MM:SS."""
    if not seconds:
        return None if seconds is None else written
    if "T" in written:
        return (datetime.fromisoformat(written) + timedelta(seconds=seconds)).isoformat()
    hours, minutes, rest = map(int, written.split(":"))
    return clock_time(3600 * hours + 60 * minutes + rest + seconds)
