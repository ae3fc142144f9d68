"""Finds one point for each named street and town."""

import numpy as np

from ...model.gazetteer import NamedPlace
from ...model.geo import on_sphere_m
from ...model.streets.extract import Address, Extract
from ...model.streets.graph import Feature
from .tags import Tags

_SAME_STREET_M = 300  # ways of one name that end this near each other are one street
_OTHER_NAME_M = 10**4  # along a fourth axis, which keeps names apart
_TOWNS = ("city", "town", "village", "hamlet", "suburb")


def town_of(tags: Tags, lon: float, lat: float) -> NamedPlace | None:
    if tags.get("place") not in _TOWNS or not (name := tags.get("name")):
        return None
    written = tags.get("population", "")
    population = int(written) if written.isdecimal() and len(written) < 9 else 0
    others = (own for key, own in tags.items() if key.startswith(("name:", "alt_name")))
    names = sorted({each for own in others for each in own.split(";")} - {name})
    return NamedPlace("town", name, round(lon, 7), round(lat, 7), "", population, tuple(names))


def street_middles(extract: Extract) -> list[Address]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    ways = extract.ways[extract.pieces["way"]]
    named = (ways["name"] > 0) & (ways["features"] & int(Feature.FERRY | Feature.MOTORWAY) == 0)
    if not named.any():
        return []
    points = extract.pieces["points"][named].reshape(-1, 2)
    way, names = (np.repeat(each[named], 2) for each in (extract.pieces["way"], ways["name"]))
    spots = on_sphere_m(points[:, ::-1])
    ends = np.flatnonzero((np.diff(way, prepend=-1) != 0) | (np.diff(way, append=-1) != 0))
    tree = KDTree(np.column_stack([spots[ends], _OTHER_NAME_M * names[ends].astype(float)]))
    pairs = way[ends[tree.query_pairs(_SAME_STREET_M, output_type="ndarray")]]
    joins = coo_array((np.ones(len(pairs), bool), pairs.T), shape=(len(extract.ways),) * 2)
    street = np.unique(connected_components(joins, directed=False)[1][way], return_inverse=True)[1]
    centres = np.column_stack([np.bincount(street, axis) for axis in spots.T])
    off_centre = ((spots - (centres / np.bincount(street)[:, None])[street]) ** 2).sum(axis=1)
    order = np.lexsort((off_centre, street))
    middles = order[np.diff(street[order], prepend=-1) != 0]
    return [
        Address(extract.names[name], "", "", "", "", lon, lat)
        for name, (lat, lon) in zip(names[middles].tolist(), points[middles].tolist(), strict=True)
    ]
