"""The exact best journey through a corridor, given a discount on each hop.

A journey's handicap is no sum over its hops, and two rules look at the whole of it. So the search
keeps several labels at a node, and takes them in order of a lower bound (A*).
"""

import heapq
from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled, compiled_inner
from ...model.timetable.changes import NEVER
from ...model.timetable.timetable import Bools, Floats, Ints
from ..terms import ROUNDING_S, Terms, handicap_s, walks_instead
from .corridors import Corridor

_NONE = -1
_FORMS = 4  # the handicap is the greatest of four sums: with the fare or not, and the walks or not


class _Label(NamedTuple):
    """A way to be aboard a node's hop. Its sums leave that hop out."""

    node: int
    before: int  # the label of the last hop
    left: int  # that of the last hop on the last vehicle
    leaves_s: int
    fare_s: float
    walk_s: int
    discount_s: float


def best_response(
    corridor: Corridor, terms: Terms, fares_s: Floats, discounts_s: Floats, to_beat: float
) -> Ints:
    """The hops with the least handicap less discount; none unless that is below `to_beat`.

    The fares and discounts are by node.
    """
    rest = _least_to_come(corridor, terms, fares_s, discounts_s)
    watched = np.zeros(corridor.vehicle.max(initial=0) + 1, bool)
    while True:
        # A label may have hidden one that is free to board a vehicle which it is not.
        hops, again = _search(corridor, terms, fares_s, discounts_s, rest, watched, to_beat)
        if not again:
            return hops


def could_beat(
    corridor: Corridor, terms: Terms, fares_s: Floats, discounts_s: Floats, to_beat: float
) -> bool:
    """False if the search's lower bound alone shows that it would find nothing."""
    starts = np.flatnonzero(corridor.leaves_s > -NEVER)
    rest, forms = _least_to_come(corridor, terms, fares_s, discounts_s)[starts], np.arange(_FORMS)
    walked_s = corridor.access_s[starts, None] - terms.walk_s
    bounds = (rest - forms % 2 * terms.fare_s + forms // 2 * walked_s).max(axis=1)
    return bool((bounds - terms.time_weight * corridor.leaves_s[starts] < to_beat).any())


@compiled
def _least_to_come(
    corridor: Corridor, terms: Terms, fares_s: Floats, discounts_s: Floats
) -> Floats:
    """From boarding each node, the least of each form of the handicap."""
    rest = np.full((len(fares_s), _FORMS), np.inf)
    for node in corridor.backwards:
        walk_s, own = corridor.egress_s[node], rest[node]
        if walk_s < NEVER:
            end_s = corridor.arrives_s[node] + walk_s
            ending = handicap_s(terms, 0.0, 0, corridor.changes[node], end_s)
            for form in range(_FORMS):
                own[form] = ending + form // 2 * walk_s
        for edge in range(corridor.edge_starts[node], corridor.edge_starts[node + 1]):
            for form in range(_FORMS):
                onward = rest[corridor.heads[edge], form] + form // 2 * corridor.walk_s[edge]
                own[form] = min(own[form], onward)
        for form in range(_FORMS):
            own[form] += form % 2 * fares_s[node] - discounts_s[node]
    return rest


@compiled_inner
def _bound(terms: Terms, rest: Floats, label: _Label) -> float:
    greatest = -np.inf
    for form in range(_FORMS):
        so_far = form % 2 * (label.fare_s - terms.fare_s) + form // 2 * (
            label.walk_s - terms.walk_s
        )
        greatest = max(greatest, so_far + rest[label.node, form])
    return greatest - label.discount_s - terms.time_weight * label.leaves_s


@compiled
def _search(
    corridor: Corridor,
    terms: Terms,
    fares_s: Floats,
    discounts_s: Floats,
    rest: Floats,
    watched: Bools,
    to_beat: float,
) -> tuple[Ints, bool]:
    """The best hops, and whether more vehicles had to be watched."""
    labels, queue = [_Label(0, 0, 0, 0, 0.0, 0, 0.0)][:0], [(0.0, 0)][:0]
    earlier_here, last_taken = [0][:0], np.full(len(fares_s), _NONE)
    best, again = _NONE, False

    def offer(label: _Label, bound: float) -> None:
        heapq.heappush(queue, (bound, len(labels)))
        labels.append(label)
        earlier_here.append(_NONE)

    for node in range(len(fares_s)):
        if corridor.leaves_s[node] == -NEVER:
            continue
        first = _Label(
            node, _NONE, _NONE, corridor.leaves_s[node], 0.0, corridor.access_s[node], 0.0
        )
        if _bound(terms, rest, first) < to_beat:
            offer(first, _bound(terms, rest, first))
    while queue and queue[0][0] < to_beat:
        number = heapq.heappop(queue)[1]
        label = labels[number]
        node, rival = label.node, last_taken[label.node]
        while rival != _NONE and not _covers(corridor, terms, labels, watched, rival, number):
            rival = earlier_here[rival]
        if rival != _NONE:
            continue
        earlier_here[number], last_taken[node] = last_taken[node], number

        fare_s, discount_s = label.fare_s + fares_s[node], label.discount_s + discounts_s[node]
        until_s = min(corridor.deadline_s, label.leaves_s + terms.limit_s)
        end_s = corridor.arrives_s[node] + corridor.egress_s[node]
        walk_s = label.walk_s + corridor.egress_s[node]
        if end_s <= until_s and not walks_instead(terms, fare_s, walk_s):
            whole = fare_s, walk_s, corridor.changes[node], end_s - label.leaves_s
            if handicap_s(terms, *whole) - discount_s < to_beat:
                best, to_beat = number, handicap_s(terms, *whole) - discount_s - 1e-9
        for edge in range(corridor.edge_starts[node], corridor.edge_starts[node + 1]):
            head, walk_s = corridor.heads[edge], label.walk_s + corridor.walk_s[edge]
            vehicle = corridor.vehicle[head]
            left = label.left if vehicle == corridor.vehicle[node] else number
            onward = _Label(head, number, left, label.leaves_s, fare_s, walk_s, discount_s)
            bound = _bound(terms, rest, onward)
            if corridor.soonest_s[head] > until_s or bound >= to_beat:
                continue
            if left == number and _has_left(corridor, labels, number, vehicle):
                again |= not watched[vehicle]
                watched[vehicle] = True
            else:
                offer(onward, bound)

    hops = [0][:0]
    while best != _NONE:
        hops.append(corridor.hops[labels[best].node])
        best = labels[best].before
    return np.array(hops[::-1], np.int64), again


@compiled
def _covers(
    corridor: Corridor, terms: Terms, labels: list[_Label], watched: Bools, one: int, other: int
) -> bool:
    """Whether every way on is open to one label, and as good, as it is to another at its node."""
    own, rival = labels[one], labels[other]
    # Short of the solo fare, a lower one may yet fall foul of the rule on walking.
    as_cheap = (
        min(terms.fare_s, rival.fare_s) - ROUNDING_S / 100 <= own.fare_s <= rival.fare_s + 1e-9
    )
    covers = as_cheap and own.leaves_s >= rival.leaves_s and own.walk_s <= rival.walk_s
    covers &= own.discount_s >= rival.discount_s - 1e-9
    left = own.left
    while covers and left != _NONE:
        vehicle = corridor.vehicle[labels[left].node]
        covers = not watched[vehicle] or _has_left(corridor, labels, other, vehicle)
        left = labels[left].left
    return covers


@compiled
def _has_left(corridor: Corridor, labels: list[_Label], number: int, vehicle: int) -> bool:
    left = labels[number].left
    while left != _NONE and corridor.vehicle[labels[left].node] != vehicle:
        left = labels[left].left
    return left != _NONE
