"""The steps of planning an event, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.documents.event_reports import EventReport
from ..model.partial_map import PartialMap
from ..model.problems import Engine
from .districts import Districts
from .driving import Driving
from .keeping import Earlier
from .meeting_points import meeting_points
from .passages import Passage, Run, Way
from .reasons import Stranding, why_stranded
from .stations import Stations
from .taxis import taxis_for
from .terms import Terms
from .tickets import Booking, Progress, Purchase
from .transit import Transit, leaving_sooner
from .ways import Ways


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
    meetings = meeting_points(passages, travel)
    sites = [
        site
        for passage in passages
        for site in (passage.home, passage.venue, *hubs[passage], *stations.last_miles(passage))
    ]
    sites += (site for each in passages for site in stations.last_miles(each, all_day=True))
    sites += (site for own in meetings.values() for site in own)
    driving = Driving(travel, [*sites, *earlier.sites(stations, travel)])
    ways = Ways(terms, passages, transit, stations, hubs, meetings, driving)
    choice = Districts(passages, ways, earlier).choose(
        lambda done: progress("Choosing everyone's way", done, len(passages))
    )

    chosen = {passage: choice.ways[passage] for passage in passages if passage in choice.ways}
    runs = choice.runs + taxis_for(chosen.values(), terms, earlier.taxis())
    chosen |= _onto_first_trains(chosen, runs, ways)
    purchases = Booking(ways, engine, progress).buy(chosen, earlier.groups())
    progress("Finding remedies", 0, None)
    stranded = {each: why_stranded(each, ways, choice) for each in passages if each not in chosen}
    return Planned(ways, chosen, stranded, runs, purchases)


def _onto_first_trains(
    chosen: Mapping[Passage, Way], runs: Sequence[Run], ways: Ways
) -> dict[Passage, Way]:
    """Whoever a car leaves early at a station goes on at once, though they get home no sooner."""
    moved, terms = {}, ways.terms
    for way, part, is_end, time_s in (call for run in runs for call in run.calls):
        passage, stretch = way.passage, way.stretch
        if is_end and passage.is_back and stretch and part is way.near and not way.is_kept:
            time_s += terms.boarding_s + ways.driving.walk_s(part.end, passage) + terms.margin_s
            if sooner := leaving_sooner(passage, stretch, time_s):
                moved[passage] = replace(chosen[passage], stretch=sooner)
    return moved
