"""Who on a sign-up sheet is one person twice, and who comes with whom.

Each function adds to `notes` what the organiser should know.
"""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .guests import Guest
from .parties import parties_of
from .trips import Trip

_BETWEEN_NAMES = re.compile(r"\s*(?:[;,&+/|\n]|\band\b)\s*", re.IGNORECASE)
_RELATION = re.compile(r"^(?:with )?(?:my \w+ )?", re.IGNORECASE)


def _key(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold())) or text


def once_each(
    guests: Sequence[Guest], rows: Sequence[int], has_ids: bool, notes: list[str]
) -> dict[int, Guest]:
    """By place in the list, with distinct ids. A later answer replaces an earlier one."""
    kept: dict[int, Guest] = {}
    first_places: dict[int, int] = {}  # so that they keep their place on the sheet
    namesakes: dict[str, list[int]] = defaultdict(list)
    for place, guest in enumerate(guests):
        earlier = namesakes[guest.id if has_ids else _key(guest.name)]
        same = next((n for n in earlier if has_ids or _is_one_person(kept[n], guest)), None)
        if same is not None:
            notes.append(
                f"{guest.name} signed up twice, on rows {rows[same]} and {rows[place]}. "
                "The later row is used."
            )
            earlier.remove(same)
            del kept[same]
        first_places[place] = place if same is None else first_places[same]
        earlier.append(place)
        kept[place] = guest
    taken = {guest.id for guest in kept.values()}
    for first, *others in namesakes.values():
        for number, place in enumerate(others, start=2):
            while (own := f"{kept[place].name} ({number})") in taken:
                number += 1
            taken.add(own)
            kept[place] = replace(kept[place], id=own)
            notes.append(
                f"{kept[first].name} is on rows {rows[first]} and {rows[place]}, with other "
                f"details, and is taken as two people: the later is {own}. If they signed up "
                "twice, delete a row."
            )
    notes += _look_alikes(kept, rows)
    return {place: kept[place] for place in sorted(kept, key=first_places.__getitem__)}


def _is_one_person(one: Guest, other: Guest) -> bool:
    if one.email and other.email and one.email.casefold() == other.email.casefold():
        return True
    if one.phone and re.sub(r"\D", "", one.phone) == re.sub(r"\D", "", other.phone):
        return True
    return _key(one.home).replace(" ", "") == _key(other.home).replace(" ", "")


def _look_alikes(kept: dict[int, Guest], rows: Sequence[int]) -> Iterator[str]:
    """A household may share an address, so these are only pointed out."""
    firsts: dict[tuple[str, ...], int] = {}
    for place, guest in kept.items():
        marks = [(guest.email.casefold(),)] * bool(guest.email) + [(_key(guest.name), guest.home)]
        if (first := min(firsts.setdefault(mark, place) for mark in marks)) != place:
            yield (
                f"{kept[first].id} and {guest.id}, on rows {rows[first]} and {rows[place]}, have "
                "the same details. Both are planned. If one signed up twice, delete a row."
            )


def joined(
    guests: Sequence[Guest], wishes: Sequence[tuple[str, str]], notes: list[str]
) -> list[Guest]:
    """With their companions. `wishes` has each one's `party` and `with`, as typed."""
    called: dict[str, set[int]] = defaultdict(set)
    for place, guest in enumerate(guests):
        for name in (guest.id, guest.name, guest.email):
            called[_key(name)].add(place)
    first_names: dict[str, set[int]] = defaultdict(set)
    for place, guest in enumerate(guests):
        first_names[_key(guest.name).partition(" ")[0]].add(place)
    exact = {guest.id: place for place, guest in enumerate(guests)}

    def meant(name: str, asker: int) -> set[int]:
        if name in exact:
            return {exact[name]}
        key = _key(_RELATION.sub("", re.sub(r"\(\D*\)", "", name)))
        found = (called.get(_key(name)) or called.get(key) or first_names.get(key, set())) - {asker}
        return {n for n in found if guests[n].home == guests[asker].home} or found

    trips = []
    for place, (party, cell) in enumerate(wishes):
        names = [cell] if cell and meant(cell, place) else _BETWEEN_NAMES.split(cell)
        others = set[int]()
        for name in filter(None, names):
            if len(found := meant(name, place)) == 1:
                others |= found
            else:
                notes.append(_unknown(guests, place, name, found))
        # Rows go by their numbers, as a name may hold whatever divides names.
        companions = ";".join(f"#{other}" for other in sorted(others))
        if party and not party.isdigit() and party in exact:
            companions = ";".join(filter(None, (companions, f"#{exact[party]}")))
        trips.append(
            Trip(f"#{place}", "", "", party=party and f"the {party}", companions=companions)
        )
    result = list(guests)
    for members in parties_of(trips)[0]:
        for place in members:
            ids = tuple(guests[other].id for other in members if other != place)
            result[place] = replace(guests[place], companions=ids)
    return result


def _unknown(guests: Sequence[Guest], asker: int, name: str, found: set[int]) -> str:
    start = f"{guests[asker].id} comes with {name!r}, who"
    if found:
        either = " or ".join(guests[place].id for place in sorted(found)[:4])
        return f"{start} could be {either}. Write the whole name to keep them together."
    others = [guest.id for place, guest in enumerate(guests) if place != asker]
    close = difflib.get_close_matches(name[:100], others, n=1, cutoff=0.75)
    fix = f"Did they mean {close[0]}?" if close else "To hold a seat for them, give them a row."
    return f"{start} is not on the sheet. {fix}"
