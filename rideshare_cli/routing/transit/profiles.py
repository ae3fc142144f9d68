"""A connection scan for the least effort from every hop, for many travellers at once.

Each traveller has a *lane*. The hops and changes are the same for all, so the processor works on
many lanes in one instruction.
"""

from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled, compiled_inline
from ...model.timetable.timetable import Ints
from .catches import Catches
from .scan import Int32s, Scan

#: A label is an arrival plus the penalties for its changes, with their number in its low bits.
CHANGE_BITS = 8
NO_LABEL = 2**30 - 1  # the sum of two still fits
MOST_LANES = 64  # the bits of a mask


class Arrivals(NamedTuple):
    """Each lane's last hops, and when its destination is reached from them."""

    lane: Ints
    rank: Ints
    arrives_s: Ints


class Profile(NamedTuple):
    first: int
    labels: Int32s  # by rank from `first`, and by lane


@compiled
def fill_profile(
    scan: Scan,
    catches: Catches,
    arrivals: Arrivals,
    changes_s: Ints,
    found: Profile,
    waiting: Int32s,
) -> None:
    """`changes_s` has each lane's penalty. `waiting` is scratch, with one more row than the labels.

    It holds the best of each departure and the later ones from its gate. Its last row stands for
    all that are too late.
    """
    count, lanes = found.labels.shape
    found.labels.reshape(-1)[:] = NO_LABEL
    for number, rank in enumerate(arrivals.rank):
        if 0 <= rank - found.first < count:
            label = arrivals.arrives_s[number] << CHANGE_BITS
            found.labels[rank - found.first, arrivals.lane[number]] = label
    penalties, changing = np.empty(lanes, np.int32), np.empty(lanes, np.int32)
    for lane in range(lanes):
        penalties[lane] = (changes_s[lane] << CHANGE_BITS) + 1
        waiting[count, lane] = NO_LABEL
    _scan_back(scan, catches, found, waiting, penalties, changing)


@compiled_inline
def _scan_back(
    scan: Scan,
    catches: Catches,
    found: Profile,
    waiting: Int32s,
    penalties: Int32s,
    changing: Int32s,
) -> None:
    """One instant after another."""
    high = len(found.labels)
    while high:
        low, now_s = high, scan.departs_s[found.first + high - 1]
        while low and scan.departs_s[found.first + low - 1] == now_s:
            low -= 1
            for lane in range(len(changing)):
                waiting[low, lane] = NO_LABEL
        again = True
        while again:  # a hop and a change that take no time may lead to another of this instant
            any_fell = any_backwards = False
            for place in range(high - 1, low - 1, -1):
                any_backwards |= _best_change(catches, found, place, waiting, changing)
                _ride(scan, found, place, penalties, changing)
                any_fell |= _wait(catches, found, place, waiting)
            again = any_fell and any_backwards
        high = low


@compiled_inline
def _best_change(
    catches: Catches, found: Profile, place: int, waiting: Int32s, changing: Int32s
) -> bool:
    """Fills `changing` for someone who alights. True if it leads to a hop not yet scanned."""
    own, backwards = found.first + place - catches.first, False
    for lane in range(len(changing)):
        changing[lane] = NO_LABEL
    for change in range(catches.starts[own], catches.starts[own + 1]):
        caught = min(catches.caught[change] - found.first, len(found.labels))
        backwards |= caught <= place
        for lane in range(len(changing)):
            changing[lane] = min(changing[lane], waiting[caught, lane])
    return backwards


@compiled_inline
def _ride(scan: Scan, found: Profile, place: int, penalties: Int32s, changing: Int32s) -> None:
    labels, rank = found.labels, found.first + place
    for lane in range(len(changing)):
        changing[lane] += penalties[lane]
    for stay in range(scan.stay_starts[rank], scan.stay_starts[rank + 1]):
        following = scan.stays[stay] - found.first
        if following < len(labels):
            for lane in range(len(changing)):
                changing[lane] = min(changing[lane], labels[following, lane])
    for lane in range(len(changing)):
        labels[place, lane] = min(labels[place, lane], changing[lane])


@compiled_inline
def _wait(catches: Catches, found: Profile, place: int, waiting: Int32s) -> bool:
    """True if any label fell."""
    later = catches.later[found.first + place - catches.first] - found.first
    later, any_fell = min(later, len(found.labels)), False
    for lane in range(waiting.shape[1]):
        best = min(found.labels[place, lane], waiting[later, lane])
        any_fell |= best < waiting[place, lane]
        waiting[place, lane] = best
    return any_fell


@compiled
def lanes_within(ahead: Profile, back: Profile, ranks_back: Int32s, efforts_s: Ints) -> Ints:
    """For each hop ahead, a bit for each lane that has a journey through it within its effort.

    `back` is of the mirror, where each rank ahead has one of `ranks_back`.
    """
    masks, ceilings = np.zeros(len(ahead.labels), np.int64), np.empty(len(efforts_s), np.int32)
    for lane, effort_s in enumerate(efforts_s):
        ceilings[lane] = min(effort_s + 1 << CHANGE_BITS, NO_LABEL // 8 * 7)
    for place in range(len(masks)):
        other, mask = ranks_back[ahead.first + place] - back.first, np.int64(0)
        if 0 <= other < len(back.labels):
            for lane in range(len(ceilings)):
                through = ahead.labels[place, lane] + back.labels[other, lane]
                mask |= np.int64(through < ceilings[lane]) << lane
        masks[place] = mask
    return masks


@compiled
def ranks_in_lane(masks: Ints, lane: int, first: int) -> Ints:
    ranks, count = np.empty(len(masks) + 1, np.int64), 0
    for place in range(len(masks)):
        ranks[count] = first + place
        count += masks[place] >> lane & 1
    return ranks[:count].copy()
