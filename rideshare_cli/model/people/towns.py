"""Finds the towns of a name, and the stations of each."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ..gazetteer import NamedPlace
from ..geo import clusters, distance_m
from ..timetable.names import loose_key, loose_keys, without_ending
from .place import Candidate, Place
from .places import Places

#: A town's own stations lie this near it: Bristol Parkway does, and Manchester Airport does not.
TOWN_M = 8000
_SAME_TOWN_M = 3000  # between two gazetteers' centres
_CENTRE_M = 500
_LEAST_RADIUS_M = 1500
_PEOPLE_PER_KM2 = 4000
_MOST_NEARBY = 20
_CENTRE_WORDS = re.compile(r" (?:city|town) cent(?:re|er)$", re.IGNORECASE)
_CENTRE = re.compile(r" (?:(?:city|town) )?ctr$")
_LONGER = re.compile(r" (?:on|under|in|le|by|next|super|am|an der|im|sur|en) .*")
_STREET = re.compile(r"(?:rd|ln|av|dr|way|close|cres|ter|str)\b|st$")
_MAIN_STATION = re.compile(r"\b(?:hbf|hb|centraal|centrale|central|interchange)$")
# These begin the names of many towns, and are none.
_NO_TOWN = re.compile(
    r"[nsew]|ste?|san|santa|sao|l[ae]|el|l[ao]s|the|bad|new|old|port|[mfg]t|little|long|high|upper"
    r"|lower|kings|queens|royal|grand|union|central|city|town|pk|market|church|castle"
)


def town_key(name: str) -> str:
    """'manchester' for 'Manchester City Centre'."""
    return _CENTRE.sub("", loose_key(name))


def short_key(key: str) -> str:
    """'newcastle' for 'newcastle on tyne'."""
    return _LONGER.sub("", key)


def radius_m(population: int | None) -> float:
    """How far a town is taken to reach, as gazetteers give no boundaries."""
    return max(_LEAST_RADIUS_M, 1000 * math.sqrt((population or 0) / _PEOPLE_PER_KM2 / math.pi))


def towns_around(name: str, points: Sequence[tuple[float, float]]) -> Iterator[NamedPlace]:
    """The towns that are made by the stops of every locality of one name."""
    for group in clusters(points, TOWN_M):
        lon, lat = np.median([points[member] for member in group], axis=0).tolist()
        yield NamedPlace("town", _CENTRE_WORDS.sub("", name), round(lon, 6), round(lat, 6))


class Towns:
    def __init__(self, places: Places) -> None:
        self._places = places
        self._lon, self._lat = (
            np.array([(s.lon, s.lat) for s in places.stations], float).reshape(-1, 2).T
        )
        self._served = np.array(places.calls, bool)

    def called(self, text: str, listed: Sequence[NamedPlace]) -> list[Candidate]:
        """`listed` are the towns that gazetteers have under that name."""
        key = town_key(text)
        towns: list[tuple[NamedPlace, int | None]] = []
        for town in sorted(listed, key=lambda town: (-town.population, not town.within, town)):
            if not _is_among(town, towns, _SAME_TOWN_M):
                towns.append((town, town.population or None))
        unplaced = []
        for name, stations in self._localities.get(key, {}).items():
            for town in towns_around(name, points := self._points(sorted(stations))):
                if not _is_among(town, towns, TOWN_M):
                    towns.append((town, None))
            if not points and town_key(name) == key:
                unplaced.append(Place("town", name, stations=self._ranked(stations)))
        found = [self._candidate(town, population, key) for town, population in towns]
        # Newcastle upon Tyne has as good a claim to "Newcastle" as any smaller town has.
        largest = max((c.population or 0 for c in found if not c.by_other_name), default=0)
        found = [
            each._replace(by_other_name=False) if (each.population or 0) > largest else each
            for each in found
        ]
        if all(each.by_other_name for each in found):
            found += map(Candidate, unplaced or self._from_names(text, key, found))
        return found

    def has_locality(self, text: str) -> bool:
        return town_key(text) in self._localities

    def _candidate(self, town: NamedPlace, population: int | None, key: str) -> Candidate:
        own_key = town_key(town.name)
        metres = np.where(
            self._served, distance_m(self._lon, self._lat, town.lon, town.lat), np.inf
        )
        spellings = self._localities.get(own_key, {})
        local = {s for name in spellings if town_key(name) == own_key for s in spellings[name]}
        reach_m = max(TOWN_M, radius_m(population))
        own = {s for s in local | self._named_after(own_key).keys() if metres[s] <= reach_m}
        if not own & local:
            # Without localities, only distance tells which of the other stops are in the town.
            nearest = np.argsort(metres, kind="stable")[:_MOST_NEARBY].tolist()
            own |= {s for s in nearest if metres[s] <= (_CENTRE_M if own else radius_m(population))}
        place = Place("town", town.name, town.lon, town.lat, self._ranked(own))
        # Newport (Essex) says where it is.
        names = " ".join(self._places.stations[station].name for station in sorted(own & local))
        regions = [
            *filter(None, [town.within]),
            *re.findall(rf"{re.escape(town.name)} \((.+?)\)", names),
        ]
        return Candidate(place, ", ".join(regions), population, by_other_name=own_key != key)

    def _from_names(self, text: str, key: str, known: list[Candidate]) -> list[Place]:
        """A town that only its stations' names tell of, as most that begin so lie together."""
        named = {} if _NO_TOWN.fullmatch(key) else self._named_after(key)
        stations = [s for s in sorted(named) if not math.isnan(self._lon[s])] or sorted(named)
        groups = clusters(points, TOWN_M) if (points := self._points(stations)) else []
        own = [stations[n] for n in max(groups, key=len)] if groups else stations
        # Düsseldorf Hbf makes a town, however far off Düsseldorf Flughafen is.
        mains = [g for g in groups if any(_MAIN_STATION.fullmatch(named[stations[n]]) for n in g)]
        own = [stations[n] for n in mains[0]] if len(mains) == 1 else own
        is_most = len(mains) == 1 or 2 * len(own) > len(stations)
        if not is_most or any({*own} <= {*c.place.stations} for c in known):
            return []
        written_so = any(
            town_key(self._places.stations[s].name.partition(",")[0]) == key for s in own
        )
        # Bus stops that begin alike are named after anything: Royal Oak and Royal Infirmary.
        if not written_so and not (
            (len(own) > 1 or _MAIN_STATION.search(named[own[0]]))
            and any(set(self._places.modes(station)) != {"bus"} for station in own)
        ):
            return []
        names = [self._places.stations[station].name for station in self._ranked(set(own))]
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        centre = np.median(self._points(own), axis=0).tolist() if points else (None, None)
        return [
            Place(
                "town",
                text.title() if text.islower() or text.isupper() else text,
                centre[0],
                centre[1],
                self._ranked(set(own)),
                note=f"is taken as the town of {', '.join(names[:3])}{more}",
            )
        ]

    def _named_after(self, key: str) -> dict[int, str]:
        """Stations whose name is the town's and more, with that rest."""
        found = {}
        for name, station in self._by_first_word.get(key.partition(" ")[0], ()):
            if name == key or name.startswith(f"{key} "):
                rest = name.removeprefix(key)
                if not _LONGER.match(rest) and not _STREET.match(rest.strip()):
                    found[station] = rest.strip()
        return found

    def _points(self, stations: Sequence[int]) -> list[tuple[float, float]]:
        return [(self._lon[s], self._lat[s]) for s in stations if not math.isnan(self._lon[s])]

    def _ranked(self, stations: set[int]) -> tuple[int, ...]:
        return tuple(self._places.busiest_first(stations))

    @cached_property
    def names(self) -> dict[str, str]:
        """Those of the localities, by their keys."""
        return {town_key(name): name for names in self._localities.values() for name in names}

    @cached_property
    def _localities(self) -> dict[str, dict[str, set[int]]]:
        """By its key and its short key, each locality's name and its stations with service."""
        stations = defaultdict(set)
        for stop in self._places.stops:
            if stop.locality and self._served[stop.station]:
                stations[stop.locality].add(stop.station)
        index: dict[str, dict[str, set[int]]] = defaultdict(dict)
        for name in sorted(stations):
            for key in {town_key(name), short_key(town_key(name))}:
                index[key][name] = stations[name]
        return index

    @cached_property
    def _by_first_word(self) -> dict[str, list[tuple[str, int]]]:
        index = defaultdict(list)
        for number, station in enumerate(self._places.stations):
            if self._served[number]:
                for key in sorted(loose_keys(station.name)):
                    index[key.partition(" ")[0]].append((without_ending(key)[0], number))
        return index


def _is_among(town: NamedPlace, towns: list[tuple[NamedPlace, int | None]], metres: float) -> bool:
    return any(distance_m(town.lon, town.lat, other.lon, other.lat) <= metres for other, _ in towns)
