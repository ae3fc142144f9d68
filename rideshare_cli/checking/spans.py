"""Narrows a city's events down to those on a traveller's short journeys."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.compiled import compiled, compiled_inline, record
from ..model.people.trips import Traveller
from ..model.timetable.changes import NEVER
from ..model.timetable.network import Network
from ..model.timetable.timetable import Ints
from .rounds import Events, Period


class Span(NamedTuple):
    """For each of some events, the last start and the soonest end of any journey through it."""

    places: Ints
    leaves_s: Ints
    arrives_s: Ints


#: The latest start of anyone who is at a gate in now, and of the last one on their way there.
_GATE = record([
    ("here_s", np.int32),
    ("coming_s", np.int32),
    ("missed_s", np.int32),  # the last departure that that one is too late for
    ("slot", np.int32),  # in its queue: no departure before this is still to come
])  # fmt: skip


def span_of(
    network: Network,
    sides: tuple[Events, Events],
    traveller: Traveller,
    period: tuple[int, int],
    limit_s: int,
) -> Span:
    """Of the journeys that take no longer than the limit. `sides` are events and their mirror."""
    ahead = Period(network, sides[0], traveller, *period)
    behind = Period(network, sides[1], traveller, *period, mirrored=True)
    by_hop = np.full(len(network.calls), -NEVER, np.int32)
    by_hop[ahead.hops] = leaves_s = _latest_starts_s(ahead, ahead.arrives_s - limit_s)
    ends_s = -_latest_starts_s(behind, -limit_s - by_hop[behind.hops].astype(np.int64))
    by_hop[ahead.hops] = NEVER
    by_hop[behind.hops] = ends_s
    places = np.flatnonzero(by_hop[ahead.hops] < NEVER)
    return Span(ahead.first + places, leaves_s[places], by_hop[ahead.hops[places]].astype(np.int64))


def _latest_starts_s(period: Period, floors_s: Ints) -> Ints:
    """For each hop, with any number of changes; minus NEVER if that is below its floor."""
    aboard_s, waiting_s, latest_s = np.full((3, len(period.hops)), -NEVER)
    aboard_s[period.starts] = period.departs_s[period.starts] - period.access_s[period.starts]
    while _sweep(period.events, period.first, floors_s, aboard_s, waiting_s, latest_s):
        pass
    return latest_s  # type: ignore[no-any-return]


@compiled
def _sweep(
    events: Events, first: int, floors_s: Ints, aboard_s: Ints, waiting_s: Ints, latest_s: Ints
) -> bool:
    """True if a change that takes no time led to a hop that had been passed."""
    gates, again = np.empty(len(events.queue_starts), _GATE), False
    for number, gate in enumerate(gates):
        gate.here_s, gate.coming_s, gate.missed_s = -NEVER, -NEVER, NEVER
        gate.slot = events.queue_starts[number]
    told_start_s = np.full(len(events.edge_starts), -NEVER, np.int32)
    told_s = told_start_s.copy()
    for place in range(len(latest_s)):
        event = first + place
        gate, out = gates[events.gate_in[event]], events.gate_out[event]
        gate.here_s = max(gate.here_s, waiting_s[place])
        start_s = max(aboard_s[place], gate.here_s)
        if start_s <= latest_s[place] or start_s < floors_s[place]:
            continue
        latest_s[place] = start_s
        if events.then[event] >= 0:
            _raise(aboard_s, events.then[event] - first, start_s)
        # Someone who got here no later, and set out no sooner, has made these changes already.
        if start_s > told_start_s[out] or events.arrives_s[event] < told_s[out]:
            told_start_s[out], told_s[out] = start_s, events.arrives_s[event]
            again |= _alight(events, first, place, start_s, gates, aboard_s, waiting_s)
    return again


@compiled_inline
def _alight(
    events: Events,
    first: int,
    place: int,
    start_s: int,
    gates: NDArray[Any],
    aboard_s: Ints,
    waiting_s: Ints,
) -> bool:
    out, backwards = events.gate_out[first + place], False
    now_s, arrives_s = events.departs_s[first + place], events.arrives_s[first + place]
    for edge in range(events.edge_starts[out], events.edge_starts[out + 1]):
        onto, ready_s = events.edge_gate[edge], arrives_s + events.edge_s[edge]
        gate = gates[onto]
        is_beaten = (gate.here_s >= start_s) | (gate.coming_s >= start_s) & (
            ready_s > gate.missed_s
        )
        # Whoever is at the gate now may have come after the hops of this same instant had gone.
        if is_beaten & (ready_s > now_s):
            continue
        end = events.queue_starts[onto + 1]
        gate.slot = slot = _first_from(events.queued_s, gate.slot, end, now_s)
        slot = _first_from(events.queued_s, slot, end, ready_s)
        if events.edge_aboard[edge]:
            for later in events.queued[slot:end]:
                backwards |= _raise(aboard_s, later - first, start_s) and later - first <= place
        else:
            is_first = slot == events.queue_starts[onto]
            gate.coming_s, gate.missed_s = (
                start_s,
                -NEVER if is_first else events.queued_s[slot - 1],
            )
            later = events.queued[slot] - first if slot < end else -1
            backwards |= _raise(waiting_s, later, start_s) and later <= place
    return backwards


@compiled_inline
def _first_from(times_s: Ints, slot: int, end: int, time_s: int) -> int:
    """It is seldom far, so this looks at one after another."""
    while slot < end and times_s[slot] < time_s:
        slot += 1
    return slot


@compiled_inline
def _raise(starts_s: Ints, place: int, start_s: int) -> bool:
    if 0 <= place < len(starts_s) and start_s > starts_s[place]:
        starts_s[place] = start_s
        return True
    return False
