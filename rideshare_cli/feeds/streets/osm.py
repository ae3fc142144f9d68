"""Reads streets, addresses, towns and park-and-ride car parks from OpenStreetMap."""

import bz2
import shutil
import tempfile
import zlib
from array import array
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...model.gazetteer import NamedPlace
from ...model.streets.building import build_streets, pieces_m, point_count
from ...model.streets.extract import MARK, PIECE, Address, Extract, Restriction, StreetBatch
from ...model.streets.graph import WAY, Access, Feature, Parking, Records, Streets
from ...model.timetable.feed import Feed, Note
from ..files import limits
from ..files.files import READ_ERRORS, File
from ..files.limits import LimitError
from ..files.markup import root_name
from ..options import Box
from . import cycling_tags
from .street_names import street_middles, town_of
from .tags import WAY_KEYS, Tags, WayRules, barrier_access, duration_s, restrictions, way_rules

_ADDRESS_KEYS = ("addr:housenumber", "addr:housename", "addr:street", "addr:postcode")
_WAY_KINDS = ("highway", "route", "railway", "public_transport", "man_made")
_PER_DEGREE, _UNKNOWN = 10**7, 2**31 - 1  # of osmium's coordinates
_CUT = (
    "Cut out your region, as with `osmium extract --bbox MINLON,MINLAT,MAXLON,MAXLAT "
    "big.osm.pbf -o region.osm.pbf`, or download a county from download.geofabrik.de"
)


def format_of(file: File) -> str | None:
    """As osmium names it; None if the file is no map."""
    head = file.head
    if head[4:15] == b"\n\tOSMHeader":
        return "pbf"
    if head.startswith(b"\x1f\x8b"):
        with suppress(zlib.error):
            return "osm.gz" if b"<osm" in zlib.decompressobj(31).decompress(head, 4096) else None
    if head.startswith(b"BZh"):
        with file.open() as stream, suppress(OSError, EOFError):
            return "osm.bz2" if b"<osm" in bz2.BZ2File(stream).read(4096) else None
    return "osm" if root_name(file) == "osm" else None


def checked_format(file: File) -> str:
    """Refuses what is no map, or too large a one."""
    if (form := format_of(file)) is None:
        raise InputError("it is not OpenStreetMap data. Give a whole .osm.pbf or .osm file")
    if file.size > (most := limits.MAP_XML_BYTES if form == "osm" else limits.MAP_BYTES):
        raise LimitError(
            f"it is {file.size // 2**20:,} MB, and the limit for such a map is "
            f"{most // 2**20:,} MB. {_CUT}"
        )
    return form


def read_streets(path: Path) -> Streets:
    """A map that is not imported."""
    if not path.is_file():
        raise InputError(f"The map {path} does not exist. Check the path.")
    try:
        extract = read(File.at(path), "", addresses=False).extract
    except READ_ERRORS as error:
        raise InputError(f"The map {path} cannot be read: {error}.") from None
    assert extract
    return build_streets([extract])[0]


def read(
    file: File, folder: str, area: Box | None = None, *, addresses: bool = True
) -> StreetBatch:
    import osmium

    form = checked_format(file)
    reader = _Reader(area, addresses)
    try:
        with _on_disk(file) as path:
            reader.read(osmium.io.File(str(path), form))
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"it is damaged or cut short ({error}). Download it again, as .osm.pbf or .osm"
        ) from None
    extract = reader.extract()
    batch = StreetBatch(Feed("osm", f"{folder}/{file.name}".lstrip("/")), extract)
    if addresses:
        batch.addresses = [*reader.addresses, *street_middles(extract)]
        batch.towns = reader.towns
    if reader.broken_ways:
        where = f"{file.path}: {reader.broken_ways:,} ways"
        batch.notes.append(Note("ways have nodes outside the map, and end where it does", where))
    return batch


@contextmanager
def _on_disk(file: File) -> Iterator[Path]:
    """osmium opens files itself, and would take a relative "http:..." for an address."""
    if Path(file.path).is_file():
        yield Path(file.path).resolve()
        return
    with tempfile.TemporaryDirectory() as folder:
        with file.open() as stream, Path(folder, "map").open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        yield Path(folder, "map")


class _Reader:
    def __init__(self, area: Box | None, addresses: bool) -> None:
        self._area, self._address_keys = area, _ADDRESS_KEYS if addresses else ()
        self._source: Any = None
        self._drafts: dict[int, tuple[int, int]] | None = None
        self._rules: dict[tuple[tuple[str, str], ...], WayRules | None] = {}
        self._ways: list[tuple[Any, ...]] = []
        self._durations_s: dict[int, int] = {}
        self._nodes, self._sizes = array("q"), array("q")  # id, y and x in turn; nodes a way
        self._names = {"": 0}
        self._marks: list[tuple[int, int, int, int]] = []
        self._restrictions: list[Restriction] = []
        self._car_parks: list[Parking] = []
        self.addresses: list[Address] = []
        self.towns: list[NamedPlace] = []
        self.broken_ways = 0

    def read(self, source: Any) -> None:
        """Nodes are read first, as Overpass writes them after their ways."""
        import osmium
        from osmium.filter import KeyFilter

        self._source = source
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        keys = ("park_ride", *self._address_keys)
        nodes = osmium.FileProcessor(source, osmium.osm.NODE).with_filter(locations)
        for node in nodes.with_filter(KeyFilter("barrier", "highway", "place", *keys)):
            self._add_node(node)
        others: Any = osmium.FileProcessor(source, osmium.osm.WAY | osmium.osm.RELATION)
        wanted = KeyFilter(*_WAY_KINDS, "type", *keys)
        for item in others.with_filter(wanted).with_filter(locations):
            if item.is_way():
                self._add_way(item)
            elif item.tags.get("type", "").startswith("restriction"):
                self._add_restriction(item)

    def extract(self) -> Extract:
        nodes = np.frombuffer(self._nodes, np.int64).reshape(-1, 3)
        ids, points = nodes[:, 0], nodes[:, 1:] / _PER_DEGREE
        way = np.repeat(np.arange(len(self._sizes)), self._sizes)
        placed = (abs(points[:, 0]) <= 90) & (abs(points[:, 1]) <= 180)
        self.broken_ways = len(np.unique(way[~placed]))
        starts = np.flatnonzero(
            (way[1:] == way[:-1]) & placed[1:] & placed[:-1] & (ids[1:] != ids[:-1])
        )
        pieces, ends = np.zeros(len(starts), PIECE), np.column_stack([starts, starts + 1])
        pieces["way"], pieces["nodes"], pieces["points"] = way[starts], ids[ends], points[ends]
        ways, metres = np.array(self._ways, WAY), pieces_m(pieces["points"])
        self._time_ferries(ways, np.bincount(pieces["way"], metres, len(ways)))
        inside = np.broadcast_to(self._holds(*pieces["points"].T[::-1]), (2, len(pieces))).any(0)
        if point_count(pieces[inside]) > limits.MAP_POINTS:
            raise _too_many_points()
        if not inside.any():
            raise InputError(
                "it has no street in --area. Give longitude first" if len(pieces)
                else "its ways have no nodes. Export those too: in Overpass, `(._;>;); out;`"
                if self._ways else "it has no street or path. Give an extract with highways"
            )  # fmt: skip
        marks = np.array(self._marks, MARK)
        return Extract(
            ways, pieces[inside], marks, list(self._names), self._restrictions, self._car_parks
        )

    def _time_ferries(self, ways: Records, metres: Records) -> None:
        for way, seconds in self._durations_s.items():
            ways["kmh"][way] = 3.6 * metres[way] / seconds

    def _holds(self, lon: Any, lat: Any) -> Any:
        west, south, east, north = self._area or (-180, -90, 180, 90)
        return (west <= lon) & (lon <= east) & (south <= lat) & (lat <= north)

    def _add_node(self, node: Any) -> None:
        tags = dict(node.tags)
        access, waits_s = barrier_access(tags), cycling_tags.waits_s(tags)
        if access != ~Access.ACCESS_ONLY or any(waits_s):
            self._marks.append((node.id, access, *waits_s))
        if node.location.valid():
            self._add_place(tags, node.lon, node.lat)
            if self._holds(node.lon, node.lat) and (town := town_of(tags, node.lon, node.lat)):
                self.towns.append(town)

    def _add_way(self, way: Any) -> None:
        tags = dict(way.tags)
        rules = self._rules_of(tags) if any(key in tags for key in _WAY_KINDS) else None
        is_place = "park_ride" in tags or any(key in tags for key in self._address_keys)
        if not rules and not is_place:
            return
        nodes = [(node.ref, node.y, node.x) for node in way.nodes]
        if nodes and min(nodes)[0] < 0:
            nodes = [(ref, *self._draft(ref)) if ref < 0 else (ref, y, x) for ref, y, x in nodes]
        if rules:
            if rules.features & Feature.FERRY and (seconds := duration_s(tags.get("duration", ""))):
                self._durations_s[len(self._ways)] = seconds
            name = self._names.setdefault(tags.get("name") or tags.get("ref", ""), len(self._names))
            self._ways.append((way.id, name, *rules))
            self._sizes.append(len(nodes))
            for node in nodes:
                self._nodes.extend(node)
            if len(self._nodes) > 3 * limits.MAP_POINTS:
                raise _too_many_points()
        elif corners := {node for node in nodes if node[2] != _UNKNOWN}:
            _, lat, lon = (sum(each) / len(corners) for each in zip(*corners, strict=True))
            self._add_place(tags, lon / _PER_DEGREE, lat / _PER_DEGREE)

    def _rules_of(self, tags: Tags) -> WayRules | None:
        key = tuple(item for item in tags.items() if item[0] in WAY_KEYS)
        if key not in self._rules:
            self._rules[key] = way_rules(dict(key))
        return self._rules[key]

    def _draft(self, node_id: int) -> tuple[int, int]:
        """Editors give new nodes negative ids, whose positions osmium does not keep."""
        import osmium

        if self._drafts is None:
            nodes: Any = osmium.FileProcessor(self._source, osmium.osm.NODE)
            self._drafts = {n.id: (n.location.y, n.location.x) for n in nodes if n.id < 0}
        return self._drafts.get(node_id, (_UNKNOWN, _UNKNOWN))

    def _add_place(self, tags: Tags, lon: float, lat: float) -> None:
        if not self._holds(lon, lat):
            return
        lon, lat = round(lon, 7), round(lat, 7)
        is_open = tags.get("access") not in ("private", "no")
        if tags.get("park_ride", "no") != "no" and tags.get("amenity") == "parking" and is_open:
            self._car_parks.append(Parking(tags.get("name", ""), lat, lon))
        number, name = tags.get("addr:housenumber", ""), tags.get("name", "")
        name = name or tags.get("addr:housename", "")
        if (number or name) and any(key in tags for key in self._address_keys):
            street = tags.get("addr:street") or tags.get("addr:place", "")
            postcode, town = tags.get("addr:postcode", ""), tags.get("addr:city", "")
            self.addresses.append(Address(street, number, postcode, town, name, lon, lat))

    def _add_restriction(self, relation: Any) -> None:
        def members(role: str, kind: str) -> list[int]:
            return [m.ref for m in relation.members if (m.role, m.type) == (role, kind)]

        via_nodes, via_ways = members("via", "n"), members("via", "w")
        via_node = via_nodes[0] if via_nodes and not via_ways else None
        # no_entry may have several ways from, and no_exit several to.
        turns = [(a, b) for a in members("from", "w")[:20] for b in members("to", "w")[:20]]
        self._restrictions += [
            Restriction(modes, only, from_way, via_node, via_ways, to_way)
            for modes, only in restrictions(dict(relation.tags))
            for from_way, to_way in turns
        ]


def _too_many_points() -> LimitError:
    return LimitError(
        f"its streets have more than {limits.MAP_POINTS:,} points, which is the limit. {_CUT}"
    )
