"""Finds, for many queries at once, the few hops that lie on a journey good enough to matter.

That takes one scan back from the destinations and one forward from the origins. The exact searches
then run on those hops alone.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.compiled import compiled
from ...model.timetable.timetable import Ints
from .catches import Catches, catches_of
from .onward import WAY
from .profiles import (
    CHANGE_BITS,
    MOST_LANES,
    NO_LABEL,
    Arrivals,
    Profile,
    fill_profile,
    lanes_within,
    ranks_in_lane,
)
from .queries import Ends, Query, Starts
from .scan import Int32s, Scan

_MOST_LABELS = 2**24  # in one profile; a survey holds three such arrays


class Lane(NamedTuple):
    query: Query
    starts: Starts
    ends: Ends
    change_s: int


class Surveyor:
    """Scans a network one way. It prepares changes for its first period, and then for the day."""

    def __init__(self, scan: Scan) -> None:
        self.scan = scan
        self._catches: Catches | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return Surveyor, (self.scan,)

    def profile(
        self, spans: Ints, arrivals: Arrivals, changes_s: Ints, labels: Int32s, scratch: Int32s
    ) -> Profile:
        """Over all the spans. It is kept in `labels`."""
        first, stop, lanes = int(spans.min()), int(spans.max()), len(changes_s)
        if (catches := self._catches) is None:
            catches = self._catches = catches_of(self.scan, first, stop)
        elif not catches.cover(first, stop):
            catches = self._catches = catches_of(self.scan, 0, len(self.scan.hop))
        found = Profile(first, labels[: (stop - first) * lanes].reshape(-1, lanes))
        waiting = scratch[: (stop - first + 1) * lanes].reshape(-1, lanes)
        fill_profile(self.scan, catches, arrivals, changes_s, found, waiting)
        return found


class Room(NamedTuple):
    """Memory for one survey after another, as fresh pages cost as much as a scan."""

    ahead: Int32s
    back: Int32s
    scratch: Int32s

    @classmethod
    def for_scan(cls, scan: Scan, queries: int) -> "Room":
        """Only the part that is used takes up any."""
        size = (len(scan.hop) + 1) * min(queries, MOST_LANES)
        return cls(*(np.empty(size, np.int32) for _ in cls._fields))


class Survey:
    def __init__(self, surveyor: Surveyor, lanes: Sequence[Lane], room: Room) -> None:
        self._lanes, self._room, scan = lanes, room, surveyor.scan
        self._changes_s = np.array([lane.change_s for lane in lanes])
        self._spans = spans_of(scan, [lane.query for lane in lanes])
        numbers = _numbered([lane.ends.ranks for lane in lanes])
        ranks, egress_s = map(np.concatenate, zip(*(lane.ends for lane in lanes), strict=True))
        arrives_s = scan.arrives_s[ranks] + egress_s
        in_time = arrives_s <= np.array([lane.query.until_s for lane in lanes])[numbers]
        arrivals = Arrivals(numbers[in_time], ranks[in_time], arrives_s[in_time])
        self._ahead = surveyor.profile(
            self._spans, arrivals, self._changes_s, room.ahead, room.scratch
        )

    def ways(self, number: int) -> NDArray[Any]:
        """From each of a lane's first hops, the times and changes of the way of least effort."""
        lane = self._lanes[number]
        return _ways(self._ahead, number, lane.starts.boards, lane.starts.leaves_s, lane.change_s)

    def ranks_within(
        self, efforts_s: Sequence[int], mirror: Surveyor, ranks_back: Int32s
    ) -> Iterator[Ints]:
        """For each lane, the hops on its journeys of at most so much effort."""
        boards, leaves_s, _ = zip(*(lane.starts for lane in self._lanes), strict=True)
        ranks = ranks_back[np.concatenate(boards)].astype(np.int64)
        arrivals = Arrivals(_numbered(boards), ranks, -np.concatenate(leaves_s))
        spans = spans_of(mirror.scan, [lane.query.mirrored() for lane in self._lanes])
        back = mirror.profile(spans, arrivals, self._changes_s, self._room.back, self._room.scratch)
        masks = lanes_within(self._ahead, back, ranks_back, np.array(efforts_s))
        for number, (first, stop) in enumerate(self._spans.tolist()):
            own = masks[first - self._ahead.first : stop - self._ahead.first]
            yield ranks_in_lane(own, number, first)


def spans_of(scan: Scan, queries: Sequence[Query]) -> Ints:
    """For each query, the first and the end of the ranks that leave within its window."""
    times_s = np.array([(each.from_s, max(each.from_s, each.until_s + 1)) for each in queries])
    return scan.departs_s.searchsorted(times_s.reshape(-1, 2).astype(np.int32))


def in_surveys(scan: Scan, queries: Sequence[Query]) -> Iterator[list[int]]:
    """The queries, by place, in sets whose windows overlap."""
    spans = spans_of(scan, queries)
    places: list[int] = []
    low = high = 0
    for place in np.argsort(spans.sum(axis=1), kind="stable").tolist():
        first, stop = spans[place].tolist()
        labels = (max(high, stop) - min(low, first)) * (len(places) + 1)
        if places and (len(places) == MOST_LANES or labels > _MOST_LABELS or first > high):
            yield places
            places = []
        low, high = (min(low, first), max(high, stop)) if places else (first, stop)
        places.append(place)
    if places:
        yield places


def _numbered(arrays: Sequence[Ints]) -> Ints:
    return np.repeat(np.arange(len(arrays)), list(map(len, arrays)))


@compiled
def _ways(ahead: Profile, lane: int, boards: Ints, leaves_s: Ints, change_s: int) -> NDArray[Any]:
    ways, count = np.zeros(len(boards), WAY), 0
    for start, board in enumerate(boards):
        place = board - ahead.first
        if place < len(ahead.labels) and ahead.labels[place, lane] < NO_LABEL:
            label = ahead.labels[place, lane]
            way, count = ways[count], count + 1
            way.board, way.leaves_s = board, leaves_s[start]
            way.changes = label & (1 << CHANGE_BITS) - 1
            way.arrives_s = (label >> CHANGE_BITS) - change_s * way.changes
    return ways[:count]
