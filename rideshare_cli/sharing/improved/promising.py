"""Rules out the hops on which no journey could beat a traveller's present one, given their company.

A handicap is the greatest of a few sums, its *forms*. A scan each way finds the least of each form
through every hop, less discounts. Mostly that leaves nothing, and the traveller is content.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled, compiled_inline, record
from ...model.timetable.changes import NEVER
from ...model.timetable.timetable import Bools, Floats, Ints
from ...routing.transit.queries import Ends, Starts
from ...routing.transit.scan import Int32s, Scan
from ..terms import FORMS, Forms, Terms, forms_of

_NONE = -1
_CAUGHT = record([("place", np.uint32), ("walk_s", np.float64)])


class Discounts(NamedTuple):
    hops: Ints
    seconds: Floats


class _Hops(NamedTuple):
    """The hops in question, by place. Each gate's are chained, and every chain ends at one more."""

    ranks: Ints
    place_of: Int32s  # by rank, from the first
    fares_s: Floats
    discounts_s: Floats
    earliest: Int32s  # by gate in
    later: Int32s
    departs_s: Int32s
    changes: NDArray[Any]  # scratch


@compiled
def promising(
    scan: Scan,
    ranks: Ints,
    starts: Starts,
    ends: Ends,
    until_s: int,
    terms: Terms,
    fares_s: Floats,
    discounts: Discounts,
    to_beat: float,
) -> Ints:
    """Of some ascending ranks, all on a journey whose handicap less discount is below `to_beat`."""
    ranks = _near_company(scan, ranks, discounts.hops, terms.limit_s)
    if not len(ranks):
        return ranks
    hops, forms = _hops(scan, ranks, fares_s, discounts), forms_of(terms)
    if hops.discounts_s.sum() <= -to_beat:  # no handicap is below nothing
        return ranks[:0]
    to_come = np.full((len(ranks), FORMS), np.inf)  # from boarding each hop
    for end, rank in enumerate(ends.ranks):
        place, egress_s = _place(hops, rank), ends.egress_s[end]
        arrives_s = scan.arrives_s[rank] + egress_s
        if place != _NONE and arrives_s <= until_s:
            for form in range(FORMS):
                to_come[place, form] = terms.time_weight * arrives_s + forms.walk[form] * egress_s
    waiting = np.full((len(ranks) + 1, FORMS), np.inf)
    if not _scan_back(scan, hops, forms, to_come, waiting):
        return ranks

    so_far, any_start = np.full((len(ranks), FORMS), np.inf), False  # until boarding each hop
    for start, rank in enumerate(starts.boards):
        place = _place(hops, rank)
        if place != _NONE:
            for form in range(FORMS):
                so_far[place, form] = forms.base[form] + forms.walk[form] * starts.access_s[start]
                so_far[place, form] -= terms.time_weight * starts.leaves_s[start]
            any_start |= _bound(so_far, to_come, place) < to_beat
    kept = np.zeros(len(ranks), np.bool_)
    if any_start:
        waiting.fill(np.inf)
        _scan_forward(scan, hops, forms, to_come, waiting, so_far, to_beat, kept)
    return ranks[kept]


@compiled
def _near_company(scan: Scan, ranks: Ints, company: Ints, limit_s: int) -> Ints:
    """Nothing beats the solo journey without some discount."""
    from_s, until_s = NEVER, -NEVER
    for hop in company:
        rank = scan.rank_of[hop]
        if rank >= 0:
            from_s = min(from_s, scan.arrives_s[rank] - limit_s)
            until_s = max(until_s, scan.departs_s[rank] + limit_s)
    first, stop = 0, len(ranks)
    while first < stop and scan.departs_s[ranks[first]] < from_s:
        first += 1
    while first < stop and scan.departs_s[ranks[stop - 1]] > until_s:
        stop -= 1
    return ranks[first:stop]


@compiled
def _hops(scan: Scan, ranks: Ints, fares_s: Floats, discounts: Discounts) -> _Hops:
    count = len(ranks)
    hops = _Hops(
        ranks=ranks,
        place_of=np.full(ranks[-1] - ranks[0] + 1, _NONE, np.int32),
        fares_s=np.empty(count),
        discounts_s=np.zeros(count),
        earliest=np.full(len(scan.edges_in.starts), count, np.int32),
        later=np.empty(count, np.int32),
        departs_s=np.full(count + 1, NEVER, np.int32),
        changes=np.empty(len(scan.edges_in.starts), _CAUGHT),
    )
    for place, rank in enumerate(ranks):
        hops.place_of[rank - ranks[0]] = place
        hops.fares_s[place], hops.departs_s[place] = fares_s[scan.hop[rank]], scan.departs_s[rank]
    for number, hop in enumerate(discounts.hops):
        place = _place(hops, scan.rank_of[hop])
        if place != _NONE:
            hops.discounts_s[place] = discounts.seconds[number]
    return hops


@compiled_inline
def _place(hops: _Hops, rank: int) -> int:
    offset = rank - hops.ranks[0]
    return int(hops.place_of[offset]) if 0 <= offset < len(hops.place_of) else _NONE


@compiled_inline
def _list_changes(scan: Scan, hops: _Hops, rank: int) -> int:
    """Fills `changes` from a hop. Returns how many there are, or _NONE if one takes no time."""
    edges, gate, count = scan.edges_out, scan.gate_out[rank], 0
    departs_s, arrives_s = scan.departs_s[rank], scan.arrives_s[rank]
    for edge in range(edges.starts[gate], edges.starts[gate + 1]):
        ready_s, caught = arrives_s + edges.seconds[edge], hops.earliest[edges.gate[edge]]
        if ready_s == departs_s:
            return _NONE
        while hops.departs_s[caught] < ready_s:
            caught = hops.later[caught]
        hops.changes[count].place, hops.changes[count].walk_s = caught, edges.walk_s[edge]
        count += caught < len(hops.ranks)
    return count


@compiled_inline
def _less(one: float, other: float) -> float:
    """One instruction, which `min` of floats is not."""
    return one if one < other else other


@compiled_inline
def _bound(so_far: Floats, to_come: Floats, place: int) -> float:
    greatest = -np.inf
    for form in range(FORMS):
        greatest = max(greatest, so_far[place, form] + to_come[place, form])
    return greatest


@compiled_inline
def _scan_back(scan: Scan, hops: _Hops, forms: Forms, to_come: Floats, waiting: Floats) -> bool:
    """False if a hop and a change take no time, when the order of hops gives no bound."""
    for place in range(len(hops.ranks) - 1, -1, -1):
        rank = hops.ranks[place]
        for stay in range(scan.stay_starts[rank], scan.stay_starts[rank + 1]):
            following = _place(hops, scan.stays[stay])
            if following != _NONE:
                for form in range(FORMS):
                    to_come[place, form] = _less(to_come[place, form], to_come[following, form])
        changes = _list_changes(scan, hops, rank)
        if changes == _NONE:
            return False
        later = hops.later[place] = hops.earliest[scan.gate_in[rank]]
        hops.earliest[scan.gate_in[rank]] = place
        for form in range(FORMS):
            least, walk = to_come[place, form], forms.walk[form]
            for change in range(changes):
                caught = hops.changes[change]
                least = _less(least, waiting[caught.place, form] + walk * caught.walk_s)
            least += forms.fare[form] * hops.fares_s[place] - hops.discounts_s[place]
            to_come[place, form] = least
            waiting[place, form] = _less(waiting[later, form], least + forms.change[form])
    return True


@compiled_inline
def _scan_forward(
    scan: Scan,
    hops: _Hops,
    forms: Forms,
    to_come: Floats,
    waiting: Floats,
    so_far: Floats,
    to_beat: float,
    kept: Bools,
) -> None:
    """Only the hops that are kept lead on."""
    for place, rank in enumerate(hops.ranks):
        later = hops.earliest[scan.gate_in[rank]] = hops.later[place]
        for form in range(FORMS):
            waiting[later, form] = _less(waiting[later, form], waiting[place, form])
            so_far[place, form] = _less(so_far[place, form], waiting[place, form])
        if not _bound(so_far, to_come, place) < to_beat:
            continue
        kept[place] = True
        for form in range(FORMS):
            so_far[place, form] += forms.fare[form] * hops.fares_s[place] - hops.discounts_s[place]
        for stay in range(scan.stay_starts[rank], scan.stay_starts[rank + 1]):
            following = _place(hops, scan.stays[stay])
            if following != _NONE:
                for form in range(FORMS):
                    so_far[following, form] = _less(so_far[following, form], so_far[place, form])
        for caught in hops.changes[: _list_changes(scan, hops, rank)]:
            for form in range(FORMS):
                there = so_far[place, form] + forms.change[form] + forms.walk[form] * caught.walk_s
                waiting[caught.place, form] = _less(waiting[caught.place, form], there)
