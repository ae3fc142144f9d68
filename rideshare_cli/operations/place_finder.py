"""Finds all that a typed place may mean, and tells namesakes apart."""

import re
from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from ..feeds.files.values import parse_point
from ..model.gazetteer import NamedPlace
from ..model.people import address_parts, addresses, postcodes
from ..model.people.namesakes import apart_m, beside, inside
from ..model.people.place import Candidate, Place, PlaceError
from ..model.people.places import Places
from ..model.people.towns import TOWN_M, Towns, short_key, town_key, towns_around
from ..store.days import Timetables
from ..store.gazetteer import NaptanStops
from ..store.places import StoredPlaces
from .unknown_places import why_unknown

_LISTED, _SUGGESTED = 6, 3
_LONGEST = 300
_ONE_POSTCODE_M = 30_000  # further apart, equal codes are different countries'
_DESCRIBED = re.compile(r"(?P<name>[^[]{1,200}?) ?\[(?P<exact>[^[\]]{1,100})\]")
_NATION = re.compile(r"england|scotland|wales|northern ireland", re.IGNORECASE)


class PlaceFinder:
    def __init__(
        self, connection: Connection | None, places: Places | None = None, *, by_road: bool = False
    ) -> None:
        """`places` are a day's stations; without them, the store's are used, whatever the date.

        `by_road` is for travel that needs a position, and no timetable.
        """
        self._connection, self._by_road = connection, by_road
        if places is None:
            places = Timetables(connection).places() if connection else Places([], [], [])
        self._places, self._towns = places, Towns(places)
        self._stored, self._naptan = StoredPlaces(connection), NaptanStops(connection)
        self._named: dict[str, list[NamedPlace]] = {}

    def candidates(self, text: str) -> list[Candidate]:
        """All that a text may mean. If there is nothing, a ValueError says why."""
        stations = self._stations(text)
        if len(stations) == 1:
            return self._instead_of(stations[0].place.stations[0], text) or stations
        if not stations:
            if point := parse_point(text):
                return [Candidate(Place.at(*point))]
            if found := self._as_described(text):
                return found
            if len(text) > _LONGEST:
                raise PlaceError("is too long for a place. Give a name, an address or a postcode")
            if found := self._naptan_stop(text) or self._postcode(text):
                return found
        if found := next(self._by_name(text, stations), []) or self._in_parts(text):
            return found
        has_store = self._connection is not None
        raise PlaceError(
            why_unknown(text, self._places, self._towns, self._stored, has_store=has_store)
        )

    def describe(self, candidate: Candidate, namesakes: Sequence[Candidate] = ()) -> str:
        """What tells a place from its namesakes, in words that can be typed."""
        place = candidate.place
        if place.kind == "station":
            return self._places.label(place.stations[0])
        rivals = [c.place for c in namesakes if c != candidate and not c.by_other_name]
        keys = {
            key for each in rivals for key in (town_key(each.name), short_key(town_key(each.name)))
        }
        if town_key(place.name) not in keys and all(each.kind != "station" for each in rivals):
            return place.name
        for region in filter(None, candidate.within.split(", ")):
            if len(inside(namesakes, region)) <= 1:
                return f"{place.name}, {region}"
        for landmark in self._landmarks(place):
            if self._narrowed(list(namesakes), landmark) == [candidate]:
                return f"{place.name} near {landmark}"
        return (
            place.name if place.lon is None else f"{place.name} [{place.lat:.5f},{place.lon:.5f}]"
        )

    def _as_described(self, text: str) -> list[Candidate]:
        """What `describe` writes: a name, with a position or a stop's id in square brackets."""
        if not (written := _DESCRIBED.fullmatch(text)):
            return []
        if point := parse_point(written["exact"]):
            return [Candidate(Place.at(*point)._replace(kind="place", name=written["name"]))]
        return self._stations(written["exact"])

    def _landmarks(self, place: Place) -> list[str]:
        """The towns that are largest and nearest, and then a station."""
        near = sorted(
            (-town.population / max(apart_m(place, _point(town)), 3000) ** 3, town.name)
            for town in self._stored.towns_near(place.lon or 0, place.lat or 0)
            if place.kind != "town" or town_key(town.name) != town_key(place.name)
        )
        names = [name for _, name in near[:_SUGGESTED]]
        names += [self._places.stations[station].name for station in place.stations[:1]]
        return [name for name in names if not address_parts.BETWEEN.search(name)]

    def _instead_of(self, station: int, text: str) -> list[Candidate]:
        """Glasgow is the town, and not a stop called Glasgow Subway at which nothing calls."""
        if self._places.calls[station]:
            return []
        towns = [each for each in self._towns_called(text) if each.place.stations]
        if not self._places.is_named(station, text):
            return towns
        # A station that is shut today is still the one that is meant, but not a far-off namesake.
        own = self._places.place(station)
        far = [each for each in towns if own.lon is not None and apart_m(own, each.place) > TOWN_M]
        note = "is taken as the town, as nothing calls at the far-off stop of that name"
        noted = [each._replace(place=each.place.noting(note)) for each in far]
        return noted if len(far) == len(towns) else []

    def _stations(self, text: str) -> list[Candidate]:
        found = (Candidate(self._places.place(each)) for each in self._places.meant(text))
        return [each for each in found if each.place.lon is not None or not self._by_road]

    def _naptan_stop(self, text: str) -> list[Candidate]:
        known = self._naptan.with_code(text)
        for stop in known:
            if (station := self._places.station_of(stop)) is not None:
                return [Candidate(self._places.place(station))]
        usable = (stop for stop in known if stop.lon is not None or not self._by_road)
        return [Candidate(Place("stop", s.name, s.lon, s.lat, stop=s)) for s in usable][:1]

    def _postcode(self, text: str) -> list[Candidate]:
        if not postcodes.may_be_postcode(code := postcodes.normal_form(text)):
            return []
        district = postcodes.district_of(code)
        known = self._stored.postcodes({code, district})
        note = ""
        if code not in known and (mapped := self._stored.postcode_on_map(code)):
            known[code] = mapped
        if code not in known:
            # Where the district's own postcodes are known, one that is missing is a slip.
            if district not in known or any(each.derived for each in known[district]):
                return []
            note = f"is placed in the middle of {district}, as only that half is imported"
        own = known[district if note else code]
        return [
            Candidate(Place("postcode", code, lon, lat, note=note))
            for lon, lat in postcodes.positions(own, _ONE_POSTCODE_M)
        ]

    def _by_name(self, text: str, stations: list[Candidate]) -> Iterator[list[Candidate]]:
        """Each kind of thing that goes by a name, from the likeliest."""
        towns = self._towns_called(text)
        if len(stations) == 1 or (stations and all(each.by_other_name for each in towns)):
            yield stations
        sites = [
            Candidate(
                _point(each), each.within, by_other_name=town_key(each.name) != town_key(text)
            )
            for each in self._listed(text)
            if each.kind == "place"
        ]
        found = list(towns)
        for each in (*stations, *_distinct(sites)):
            if not any(_is_in(each.place, town.place) for town in towns):
                found.append(each)
        if found:
            yield found
        for street, number in ((text, ""), *addresses.readings(text)):
            pieces = [each for each in self._listed(street) if each.kind in ("street", "address")]
            if pieces:
                yield addresses.on_streets(pieces, number)

    def _towns_called(self, text: str) -> list[Candidate]:
        listed = [each for each in self._listed(text) if each.kind == "town"]
        if not listed and not self._towns.has_locality(text):
            for name, points in (
                self._naptan.localities(text) or self._stored.towns_on_map(text)
            ).items():
                listed += towns_around(name, points)
        towns = self._towns.called(text, listed)
        return [each for each in towns if each.place.lon is not None or not self._by_road]

    def _listed(self, text: str) -> list[NamedPlace]:
        if text not in self._named:
            self._named[text] = self._stored.named(text)
        return self._named[text]

    def _in_parts(self, text: str) -> list[Candidate]:
        """A name or address with what surrounds it: 'Flat 2, 12 High Street, Newport NP20 1AA'."""
        rest, code = postcodes.split_off(text)
        parts = address_parts.parts_of(rest)
        if not parts:
            return []
        coded = self._postcode(code) if code else []
        exact = coded if postcodes.is_whole(code) and coded and not coded[0].place.note else []
        for head, after, kinds in address_parts.heads(parts):
            for found in self._by_name(head, self._stations(head)):
                found = [each for each in found if kinds is None or each.place.kind in kinds]
                if coded:
                    found = beside(found, coded)
                if found := self._qualified(found, after, strictly=head not in parts):
                    # A postcode is some fifteen houses, and so says more than a street or a town.
                    sure = len(found) == 1 and found[0].place.kind in ("address", "place")
                    return found if not exact or (sure and not found[0].place.note) else exact
        if coded and not exact:
            note = coded[0].place.note or f"is placed in the middle of {code}"
            return [Candidate(each.place._replace(note=note)) for each in coded]
        return exact or self._in_region(rest)

    def _in_region(self, text: str) -> list[Candidate]:
        """'Newport Wales'. Without a comma no town may follow: Leeds Bradford is not Leeds."""
        words = text.split()
        for cut in range(len(words) - 1, max(len(words) - 3, 0), -1):
            if found := inside(self._towns_called(" ".join(words[:cut])), " ".join(words[cut:])):
                return found
        return []

    def _qualified(
        self, found: list[Candidate], after: Sequence[str], *, strictly: bool
    ) -> list[Candidate]:
        unknown = []
        for part in after:
            if (narrowed := self._narrowed(found, part)) is None:
                unknown.append(part)
            else:
                found = narrowed
        if not unknown or len(unknown) < len(after) or not found:
            return found
        if strictly:
            return []
        if len(found := [each for each in found if not each.by_other_name] or found) > 1:
            # "Newport, Shropshire" must not become the only Newport that has trains.
            cause = f"has {unknown[0]!r}, which is not a known place, so it "
            raise PlaceError(cause + str(self._ambiguity(found, found)))
        label = ", ".join(filter(None, (found[0].place.name, found[0].within)))
        note = f"is taken as {label}, as {unknown[0]!r} is not a known place"
        return [found[0]._replace(place=found[0].place.noting(note))]

    def _narrowed(self, found: list[Candidate], part: str) -> list[Candidate] | None:
        """Those in or near a region or place, or None if nothing is known of it."""
        if own := inside(found, part):
            return own
        if _NATION.fullmatch(part):  # and not the village of Wales, in Yorkshire
            return [] if all(each.population for each in found) else None
        landmarks = self._postcode(part) or self._towns_called(part) or self._stations(part)
        if landmarks:
            return beside(found, landmarks)
        # "Rose Cottage, Mill Lane" is not the Rose Cottage of another street.
        is_street = any(each.kind == "street" for each in self._listed(part))
        return [] if is_street and all(each.place.kind == "place" for each in found) else None

    def _ambiguity(self, found: list[Candidate], among: list[Candidate]) -> PlaceError:
        if all(each.place.kind == "station" for each in found):
            return self._places.ambiguity([each.place.stations[0] for each in found])
        found = sorted(found, key=lambda each: each.by_other_name)
        labels = [self.describe(each, among) for each in found[:_LISTED]]
        more = f"; or {len(found) - _LISTED} more" if len(found) > _LISTED else ""
        fix = ", or only what is in its brackets" if any("[" in each for each in labels) else ""
        return PlaceError(f"could be {'; or '.join(labels)}{more}. Write one of those{fix}")


def _point(named: NamedPlace) -> Place:
    return Place(named.kind, named.name, named.lon, named.lat)


def _distinct(sites: list[Candidate]) -> Iterator[Candidate]:
    """Two lists may have the same place."""
    for number, site in enumerate(sites):
        if not any(apart_m(site.place, other.place) <= 250 for other in sites[:number]):
            yield site


def _is_in(place: Place, town: Place) -> bool:
    return bool({*place.stations} & {*town.stations}) or apart_m(place, town) <= TOWN_M
