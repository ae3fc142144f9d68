"""The first release's map, which only `--map-rules first` and that release's plans use."""

from collections.abc import Sequence
from typing import NamedTuple


class RoadMap(NamedTuple):
    """Nodes, and the arcs that a car may take between them."""

    points: Sequence[tuple[float, float]]  # (lat, lon)
    can_stop: Sequence[bool]
    is_main: Sequence[bool]
    streets: Sequence[str]  # a name for each node, or none
    arcs: Sequence[tuple[int, int, float, float]]  # tail, head, metres, seconds
