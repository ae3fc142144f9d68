"""An index from what people write to the stations whose names it fits."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from anyascii import anyascii

from ..timetable import names
from ..timetable.stops import Station, Stop

_ALIKE = 60  # percent
_Index = dict[str, set[int]]


class Fit(NamedTuple):
    stations: set[int]
    #: Those of them that fit only as locals speak: "Westgate" for Wakefield Westgate.
    familiar: set[int]
    exact: bool = False

    def only(self, stations: Iterable[int]) -> "Fit":
        kept = self.stations.intersection(stations)
        return Fit(kept, self.familiar & kept, self.exact)


class StopNames:
    def __init__(
        self,
        stops: Sequence[Stop],
        stations: Sequence[Station],
        modes: Callable[[int], Collection[str]],
    ) -> None:
        """`modes` gives those that call at a station, or none if that is not known."""
        self._modes = modes
        self._named: dict[tuple[str, str], set[int]] = defaultdict(set)
        self._names_of: dict[int, set[str]] = defaultdict(set)
        for stop in stops:
            for name in {stop.name, stations[stop.station].name, *stop.other_names}:
                self._named[name, stop.locality].add(stop.station)
                self._names_of[stop.station].add(name)

    def fits(self, text: str) -> list[Fit]:
        """The ways in which a text fits some stations, from the closest."""
        key = names.loose_key(text)
        spelt = self._spelt.get(names.spelling_key(text), set())
        unaccented = self._unaccented.get(names.name_key(text), set())
        found = [Fit(spelt or unaccented, set(), exact=True), *self._loose_fits(key)]
        bare, modes = names.without_ending(key)
        if modes is not None:
            # "Leeds station" is a stop that is called a station, or failing that one called Leeds.
            loose = self._loose_fits(bare)
            fitting = _union(fit.stations for fit in loose)
            suited = {s for s in fitting if self._is_named_for(s, modes)}
            if not suited and not any(fit.stations for fit in found):
                suited = {s for s in fitting if self._may_be_for(s, modes)}
            found += [fit.only(suited) for fit in loose]
        if spelt:  # Laka is not Łąka where both exist
            found = [fit.only(fit.stations - (unaccented - spelt)) for fit in found]
        found = [fit for fit in found if fit.stations]
        # Howwood is not How Wood either, but "Besses o' th' Barn" has one meaning.
        respaced = [] if found else self._spacings.get(_joined(key), [])
        return self._loose_fits(respaced[0]) if len(respaced) == 1 else found

    def called(self, name: str) -> set[int]:
        return self._unaccented.get(names.name_key(name), set())

    def sharing_words(self, text: str) -> set[int]:
        """Stations whose name begins or ends with the words of a text."""
        key = names.without_ending(names.loose_key(text))[0]
        return _union(
            stations
            for name, stations in self._words.items()
            if f"{name} ".startswith(f"{key} ") or name.endswith(f" {key}")
        )

    def containing(self, text: str) -> set[int]:
        """Stations whose name and locality hold every word of a text, whole or in part."""
        words = names.name_key(text).split()
        forms = [(word, f" {names.loose_key(word)} ") for word in words]
        return _union(
            stations
            for name, stations in self._texts.items()
            if forms and all(word in name or short in name for word, short in forms)
        )

    def like(self, text: str, limit: int) -> list[set[int]]:
        """The stations of the names most like a misspelt one, in any script."""
        key = names.without_ending(names.loose_key(text))[0]
        return [self._words[name] for name in alike(key, list(self._words), limit)]

    def _loose_fits(self, key: str) -> list[Fit]:
        bare, unbracketed, familiar = (index.get(key, set()) for index in self._loose)
        if unbracketed:  # Frankfurt(Main)Hbf is a rival of Frankfurt(Oder)
            unbracketed = unbracketed | self._before_brackets.get(key, set())
        familiar = familiar - bare - unbracketed
        if bare:
            fits = [Fit(bare | unbracketed, set()), Fit(familiar, familiar)]
        else:  # Waterloo (Merseyside) has no better claim to "Waterloo" than London Waterloo has
            fits = [Fit(unbracketed | familiar, familiar)]
        return [fit for fit in fits if fit.stations]

    def _is_named_for(self, station: int, modes: frozenset[str]) -> bool:
        if modes:
            return bool(modes & self._modes_named(station))
        keys = map(names.loose_key, self._names_of[station])
        return bool(self._modes_named(station)) or any(key.endswith(" stn") for key in keys)

    def _may_be_for(self, station: int, modes: frozenset[str]) -> bool:
        known = self._modes_named(station) | set(self._modes(station))
        return not modes or not known or bool(modes & known)

    def _modes_named(self, station: int) -> frozenset[str]:
        return frozenset().union(*map(names.modes_named, self._names_of[station]))

    def _index(self, keys: Callable[[str, str], Iterable[str]]) -> _Index:
        index: _Index = defaultdict(set)
        for (name, locality), stations in self._named.items():
            for key in keys(name, locality):
                index[key] |= stations
        index.pop("", None)
        return index

    @cached_property
    def _spelt(self) -> _Index:
        return self._index(lambda name, _: [names.spelling_key(name)])

    @cached_property
    def _unaccented(self) -> _Index:
        return self._index(lambda name, _: [names.name_key(name)])

    @cached_property
    def _loose(self) -> list[_Index]:
        forms = (names.bare_keys, names.unbracketed_keys, names.familiar_keys)
        return [self._index(keys) for keys in forms]

    @cached_property
    def _before_brackets(self) -> _Index:
        return self._index(lambda name, _: names.keys_before_brackets(name))

    @cached_property
    def _spacings(self) -> dict[str, list[str]]:
        spacings = defaultdict(list)
        for key in set().union(*self._loose):
            spacings[_joined(key)].append(key)
        return spacings

    @cached_property
    def _words(self) -> _Index:
        return self._index(
            lambda name, town: (
                names.bare_keys(name)
                | names.unbracketed_keys(name)
                | names.familiar_keys(name, town)
            )
        )

    @cached_property
    def _texts(self) -> _Index:
        return self._index(
            lambda *parts: [f" {names.name_key(text := ' '.join(parts))} {names.loose_key(text)} "]
        )


def alike(key: str, keys: list[str], limit: int, least: int = _ALIKE) -> list[str]:
    """The keys most like one, in any script, from the likest."""
    from rapidfuzz import fuzz, process

    close = process.extract(
        key,
        keys,
        scorer=fuzz.ratio,
        processor=lambda each: anyascii(each).lower(),
        limit=limit,
        score_cutoff=least,
    )
    return [each for each, _, _ in close]


def _joined(key: str) -> str:
    """People split and join words freely, but not numbers."""
    return re.sub(r"(?<!\d) | (?!\d)", "", key)


def _union(sets: Iterable[set[int]]) -> set[int]:
    return set().union(*sets)
