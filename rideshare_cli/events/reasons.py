"""Why a guest is stranded, and the smallest change that would help.

A guest may be shown their own reason, so it names no other guest.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, inf
from typing import NamedTuple

from ..model.people.cars import longest_s
from ..output.words import count
from .choosing import Choice
from .missed_services import Remedy, by_transit, longer_walk
from .passages import Passage, Run
from .ways import Ways

_FURTHEST_DETOUR_S = 1800  # beyond the limit


class Stranding(NamedTuple):
    reason: str
    remedy: str
    ask: str = ""  # the driver whom the remedy means


def why_stranded(passage: Passage, ways: Ways, choice: Choice) -> Stranding:
    if passage.guest.has_car and passage.guest.id not in ways.drivers:
        minutes = count(ceil(ways.by_car_s(passage) / 60), "minute")
        return Stranding(
            f"The drive takes {minutes}, and their own times do not allow for it both ways.",
            "Wider times of their own would do.",
        )
    reason, remedies = by_transit(passage, ways)
    ends = {"their home": passage.home, "the venue": passage.venue}
    kerb_m, end = max((ways.driving.walk_m(site, passage), name) for name, site in ends.items())
    if kerb_m == inf:
        reason += f" There are steps between {end} and the nearest place where a car may stop."
    elif kerb_m > passage.max_walk_m:
        reason += f" The nearest place where a car may stop is {kerb_m:,.0f} m on foot from {end}."
        remedies.append(
            Remedy(0, f"For a lift, they must walk that: {longer_walk(passage, kerb_m)}.")
        )
    elif passage in choice.could_ride:
        reason += " The cars that could take them are full, or needed by others."
    elif any(way.passage.guest.seats for way in choice.ways.values()):
        reason += " No car with a seat passes near enough at the time."
    else:
        reason += " Nobody offers a seat."
    if kerb_m <= passage.max_walk_m:
        remedies += _detours(passage, ways, choice.runs)
    home = passage.home.place
    if home.get("kind") == "position":
        lift = "a lift home" if passage.is_back else "a lift from home"
    else:
        lift = f"a lift {'to' if passage.is_back else 'from'} {home['name']}"
    best = min(remedies, default=Remedy(0, f"Needs {lift}."))
    otherwise = f" Or else they need {lift}." * ("lift" not in best.text and not best.ask)
    return Stranding(reason, best.text + otherwise, best.ask)


def _detours(passage: Passage, ways: Ways, runs: Sequence[Run]) -> Iterator[Remedy]:
    """Of the drivers who go all the way at their time, and have a seat to spare."""
    drive, home, terms = ways.driving.drive, passage.home, ways.terms
    for run in runs:
        way, part, *_ = run.calls[0]
        own, riders = way.passage, [call.way.passage for call in run.calls[1:-1] if call.is_end]
        if (
            way.stretch
            or (own.day, own.is_back, own.event_s)
            != (passage.day, passage.is_back, passage.event_s)
            or sum(each.guest.passengers for each in (*riders, passage)) > own.guest.seats
            or ways.by_car_s(passage) > passage.most_s
        ):
            continue
        steps = list(pairwise(call.site for call in run.calls))
        taken_s = sum(drive(*step).seconds for step in steps) + terms.boarding_s * (len(steps) + 1)
        taken_s += min(
            drive(a, home).seconds + drive(home, b).seconds - drive(a, b).seconds for a, b in steps
        )
        over_s = taken_s - longest_s(terms.detours[own.guest.max_detour], part.direct.seconds)
        if 0 < over_s <= _FURTHEST_DETOUR_S:
            minutes = ceil((taken_s - part.direct.seconds) / 60)
            options = "their max_detour" if own.guest.max_detour else "--max-detour"
            options += " and --max-ride" * bool(riders)
            yield Remedy(
                2 * over_s,
                f"A driver with a spare seat could take them, by going {minutes} minutes out of "
                f"their way: {options} {minutes}min.",
                own.guest.id,
            )
