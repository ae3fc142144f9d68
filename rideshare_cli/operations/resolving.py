"""Reads the places that people type, in any table or option."""

import logging
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from functools import cached_property

from ..errors import InputError
from ..feeds.files.values import parse_point
from ..model.people.namesakes import Sign, choose
from ..model.people.place import Candidate, Place, PlaceError
from ..model.people.towns import town_key
from ..store.address import Address
from ..store.database import reading
from . import Pathish
from .place_finder import PlaceFinder

Resolved = dict[str, Place | PlaceError]
_log = logging.getLogger(__name__)


def resolve_places(texts: Iterable[str], db: Pathish | None = None) -> Resolved:
    """Places with positions, for what needs no timetable. Positions need no store either."""
    texts = list(texts)
    with ExitStack() as stack:
        connection = None
        if not all(map(_is_position, texts)):
            address = Address.of(db)
            with suppress(InputError):  # nothing has been imported
                connection = stack.enter_context(reading(address))
        return Resolver(connection, by_road=True).resolve(texts)


def complaint(where: str, text: str, error: ValueError) -> str:
    return f"{where} {text!r} {error}" + ("" if str(error).endswith("?") else ".")


def warn_of_choices(found: Mapping[str, Place | PlaceError]) -> None:
    for text, place in found.items():
        if isinstance(place, Place) and place.note:
            _log.warning("%r %s.", text, place.note)


class Resolver(PlaceFinder):
    def resolve(self, texts: Iterable[str]) -> Resolved:
        """Give a table's texts together, as the others choose between places of one name."""
        found: Resolved = {}
        several: dict[str, list[Candidate]] = {}
        for text in (distinct := list(dict.fromkeys(texts))):
            try:
                candidates = self.candidates(text)
            except ValueError as error:
                found[text] = PlaceError(*error.args)
                continue
            if len(candidates) == 1:
                found[text] = self._chosen(text, candidates[0], candidates, "")
            else:
                several[text] = candidates
        # What the first round settles may point the way in the second.
        for is_last in (False, True):
            others = [place for place in found.values() if isinstance(place, Place)]
            for text in [text for text in several if text not in found]:
                left, why = choose(several[text], others, *self._signs)
                if why:
                    found[text] = self._chosen(text, left[0], several[text], why)
                elif is_last:
                    found[text] = self._ambiguity(left, several[text])
        return {text: found[text] for text in distinct}

    @cached_property
    def _signs(self) -> tuple[list[Sign], list[Sign]]:
        served: Sign = self._places.serves, "the only one that the timetable serves"
        mapped: Sign = self._stored.is_on_map, "the only one on the map"
        return ([], [mapped, served]) if self._by_road else ([served], [mapped])

    def _chosen(self, text: str, one: Candidate, among: list[Candidate], why: str) -> Place:
        if rivals := sum(not each.by_other_name for each in among if each is not one):
            label = self.describe(one, among)
            return one.place.noting(f"is taken as {label}, which of {rivals + 1} is {why}")
        if one.place.kind == "town" and town_key(one.place.name) not in town_key(text):
            return one.place.noting(f"is taken as {one.place.name}")
        return one.place


def _is_position(text: str) -> bool:
    try:
        return parse_point(text) is not None
    except ValueError:
        return True
