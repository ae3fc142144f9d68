"""Independent groups, and the parts of a group's journey (section 4.4)."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple


class Step(NamedTuple):
    origin: int
    destination: int
    seconds: int
    on_foot: bool = False
    hop: int = -1  # where the vehicle is already known, so only those on it share the step


Route = tuple[Step, ...]


class Stretch(NamedTuple):
    """A part's travellers and its stations. Walks lie between parts, not in them."""

    travellers: tuple[int, ...]
    stations: tuple[int, ...]


@dataclass(frozen=True)
class GroupJourney:
    parts: list[Stretch]
    chains: dict[int, list[int]]  # each traveller's parts, in order

    @cached_property
    def links(self) -> dict[tuple[int, int], tuple[int, ...]]:
        """Who goes on from one part to another."""
        links: dict[tuple[int, int], tuple[int, ...]] = defaultdict(tuple)
        for traveller, chain in self.chains.items():
            for pair in pairwise(chain):
                links[pair] += (traveller,)
        return dict(links)

    @property
    def has_cycle(self) -> bool:
        """Whether two travellers share two stretches in opposite orders, or the like."""
        if all(before < after for before, after in self.links):
            return False
        order = TopologicalSorter[int]()
        for before, after in self.links:
            order.add(after, before)
        try:
            order.prepare()
        except CycleError:
            return True
        return False


def merged_plan(routes: Mapping[int, Route]) -> dict[Step, tuple[int, ...]]:
    """Each ride with the travellers who take it (section 3.1)."""
    labels: dict[Step, tuple[int, ...]] = defaultdict(tuple)
    for traveller, route in sorted(routes.items()):
        for step in route:
            if not step.on_foot:
                labels[step] += (traveller,)
    return dict(labels)


def independent_groups(routes: Mapping[int, Route]) -> list[list[int]]:
    """Sets of travellers that have no ride in common with any other set."""
    groups = [{traveller} for traveller in routes]
    for sharers in set(merged_plan(routes).values()):
        touched = [group for group in groups if not group.isdisjoint(sharers)]
        groups = [group for group in groups if group not in touched] + [set[int]().union(*touched)]
    return sorted(sorted(group) for group in groups)


def split_into_parts(routes: Mapping[int, Route]) -> GroupJourney:
    labels = merged_plan(routes)
    onward = {route: dict(pairwise(route)) for route in set(routes.values())}
    following = {traveller: onward[route] for traveller, route in routes.items()}

    def goes_on(before: Step, after: Step) -> bool:
        same_people = labels.get(before) == labels[after]
        return same_people and all(following[t].get(before) == after for t in labels[after])

    def stretches(route: Route) -> list[Stretch]:
        own: list[tuple[tuple[int, ...], list[int]]] = []
        for before, step in zip((None, *route), route, strict=False):
            if step.on_foot:
                continue
            if not (before and goes_on(before, step)):
                own.append((labels[step], [step.origin]))
            own[-1][1].append(step.destination)
        return [Stretch(people, tuple(stations)) for people, stations in own]

    numbers: dict[Stretch, int] = {}
    chains: dict[int, list[int]] = {}
    known: dict[Route, list[int]] = {}  # companions often have one route
    for traveller, route in sorted(routes.items()):
        if route not in known:
            known[route] = [numbers.setdefault(part, len(numbers)) for part in stretches(route)]
        chains[traveller] = known[route]
    return GroupJourney(list(numbers), chains)
