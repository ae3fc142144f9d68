"""What the reader finds in one map file, before it is joined with any others."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..gazetteer import NamedPlace
from ..timetable.feed import Feed, Note
from .graph import Dock, Parking, Records
from .heights import HeightGrid

#: The straight stretch between two neighbouring nodes of a way.
PIECE = np.dtype([("way", np.int32), ("nodes", np.int64, 2), ("points", np.float64, (2, 2))])
#: A node that bars or delays somebody. `access` is what may pass.
MARK = np.dtype([
    ("node", np.int64),
    ("access", np.uint8),
    ("road_wait_s", np.float32),
    ("path_wait_s", np.float32),
])  # fmt: skip


class Restriction(NamedTuple):
    """A turn restriction, in the map's own ids. It has a via node or via ways."""

    modes: int
    only: bool
    from_way: int
    via_node: int | None
    via_ways: Sequence[int]
    to_way: int


class Address(NamedTuple):
    """With only a street, it is that street's middle."""

    street: str
    number: str
    postcode: str
    town: str
    name: str
    lon: float
    lat: float


@dataclass(frozen=True, eq=False)
class Extract:
    ways: Records
    pieces: Records  # in order along each way
    marks: Records
    names: Sequence[str]
    restrictions: Sequence[Restriction]
    car_parks: Sequence[Parking]


@dataclass
class StreetBatch:
    """One file of streets, heights or docks."""

    feed: Feed
    extract: Extract | None = None
    addresses: Sequence[Address] = ()
    towns: Sequence[NamedPlace] = ()
    heights: HeightGrid | None = None
    docks: Sequence[Dock] = ()
    notes: list[Note] = field(default_factory=list)

    def is_empty(self) -> bool:
        return not (self.extract or self.heights or self.docks)
