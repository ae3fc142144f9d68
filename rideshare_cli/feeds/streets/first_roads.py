"""Reads roads for cars as the first release did. Its saved plans are checked by these rules.

So they must not change, and share nothing with `tags`, which may.
"""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from math import cos, hypot, radians
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...model.geo import EARTH_RADIUS_M
from ...model.people.cars import Point
from ...model.streets.first_roads import RoadMap
from ..files.files import READ_ERRORS, File
from .osm import checked_format

#: The usual speed in km/h, where no limit is mapped.
_SPEEDS = {
    "motorway": 100, "trunk": 75, "primary": 55, "secondary": 50, "tertiary": 40,
    "unclassified": 35, "road": 30, "residential": 25, "service": 15, "living_street": 10,
}  # fmt: skip
_MAIN = ("trunk", "primary", "secondary", "tertiary")
_OF_LIMIT = 0.8  # junctions and traffic keep cars below it
_NAMED_LIMITS = {"nsl_single": 96, "nsl_dual": 112, "walk": 7, "urban": 50, "none": 130}
_OPEN = ("yes", "permissive", "designated", "destination", "customers", "unknown")
_BLOCKS = (
    "bollard",
    "block",
    "bus_trap",
    "cycle_barrier",
    "jersey_barrier",
    "planter",
    "sump_buster",
)
_SPACING_M = 60  # of the nodes kept between junctions


class _Way(NamedTuple):
    nodes: list[int]
    kind: str
    name: str
    speeds: tuple[float, float]  # km/h forwards and backwards; 0 for no entry


def read_first_roads(path: Path) -> RoadMap:
    import osmium

    if not path.is_file():
        raise InputError(f"The map {path} does not exist. Check the path.")
    ways: list[_Way] = []
    points: dict[int, Point] = {}
    blocked: set[int] = set()
    try:
        source = osmium.io.File(str(path.resolve()), checked_format(File.at(path)))
        reader = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY)
        for item in reader.with_locations().with_filter(
            osmium.filter.KeyFilter("highway", "barrier")
        ):
            tags = dict(item.tags)
            if isinstance(item, osmium.osm.Node):
                if "barrier" in tags and not _is_open(tags, tags["barrier"] not in _BLOCKS):
                    blocked.add(item.id)
            elif isinstance(item, osmium.osm.Way) and any(speeds := _speeds(tags)):
                points |= {n.ref: Point(n.lat, n.lon) for n in item.nodes if n.location.valid()}
                name = tags.get("name") or tags.get("ref", "")
                ways.append(_Way([node.ref for node in item.nodes], tags["highway"], name, speeds))
    except READ_ERRORS as error:
        raise InputError(f"The map {path} cannot be read: {error}.") from None
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"The map {path} cannot be read ({error}). Give a whole .osm.pbf or .osm file."
        ) from None
    roads = _join(ways, {node: point for node, point in points.items() if node not in blocked})
    if not roads.arcs:
        raise InputError(f"The map {path} has no road for cars. Give an extract with highways.")
    return roads


def _is_open(tags: Mapping[str, str], usually: bool) -> bool:
    """The most particular tag decides."""
    given = (tags[key] for key in ("motorcar", "motor_vehicle", "vehicle", "access") if key in tags)
    return next((any(each.strip() in _OPEN for each in rule.split(";")) for rule in given), usually)


def _speeds(tags: Mapping[str, str]) -> tuple[float, float]:
    usual = _SPEEDS.get(tags.get("highway", "").removesuffix("_link"))
    implied = tags.get("highway") == "motorway" or tags.get("junction") in (
        "roundabout",
        "circular",
    )
    one_way = tags.get("oneway", "yes" if implied else "no")
    if (
        not usual
        or not _is_open(tags, True)
        or tags.get("area") == "yes"
        or one_way == "reversible"
    ):
        return 0, 0
    forwards, backwards = (
        _OF_LIMIT * _limit(tags.get(f"maxspeed:{way}") or tags.get("maxspeed", "")) or usual
        for way in ("forward", "backward")
    )
    return forwards * (one_way not in ("-1", "reverse")), backwards * (
        one_way not in ("yes", "true", "1")
    )


def _limit(text: str) -> float:
    if match := re.match(r"(\d{1,3}(?:\.\d+)?) ?(mph)?", text):
        return float(match[1]) * (1.609344 if match[2] else 1)
    return _NAMED_LIMITS.get(text.rpartition(":")[2], 0)


def _join(ways: list[_Way], points: Mapping[int, Point]) -> RoadMap:
    """A way is broken at any node that is not among the points."""
    uses = Counter(node for way in ways for node in way.nodes)
    numbers: dict[int, int] = {}
    streets: dict[int, str] = {}
    arcs, on_motorway, on_main = [], set(), set()
    for nodes, kind, name, (forwards, backwards) in ways:
        start, metres = None, 0.0
        for (one, other), following in zip(pairwise(nodes), [*nodes[2:], None], strict=False):
            if one not in points or other not in points:
                continue
            start = one if start is None else start
            metres += _metres(points[one], points[other])
            if uses[other] > 1 or metres >= _SPACING_M or following not in points:
                tail, head = (numbers.setdefault(node, len(numbers)) for node in (start, other))
                for a, b, speed in ((tail, head, forwards), (head, tail, backwards)):
                    if speed and a != b:
                        arcs.append((a, b, metres, 3.6 * metres / speed))
                streets |= dict.fromkeys((start, other), name) if name else {}
                if kind.startswith("motorway"):
                    on_motorway |= {start, other}
                elif kind in _MAIN:
                    on_main |= {start, other}
                start, metres = None, 0.0
    return RoadMap(
        [points[node] for node in numbers],
        [node not in on_motorway for node in numbers],
        [node in on_main for node in numbers],
        [streets.get(node, "") for node in numbers],
        arcs,
    )


def _metres(one: Point, other: Point) -> float:
    east = ((other.lon - one.lon + 180) % 360 - 180) * cos(radians((one.lat + other.lat) / 2))
    return EARTH_RADIUS_M * radians(hypot(east, other.lat - one.lat))
