"""Says why a text is no known place, and what to do about it."""

from collections.abc import Mapping, Sequence

from ..model.people import address_parts, addresses, postcodes
from ..model.people.places import Places
from ..model.people.stop_names import alike
from ..model.people.towns import Towns, town_key
from ..store.places import StoredPlaces

LOOK_IT_UP = "Look it up with `rideshare stops`"
_SUGGESTED = 3
_GET_POSTCODES = (
    "Download Code-Point Open (CSV) from the Ordnance Survey Data Hub, and run `rideshare import` "
    "on the zip"
)


def why_unknown(
    text: str, places: Places, towns: Towns, stored: StoredPlaces, *, has_store: bool
) -> str:
    code = postcodes.normal_form(text)
    if not postcodes.is_british(code):
        code = postcodes.split_off(text)[1] or code
    slips = postcodes.near_misses(code) if postcodes.may_be_postcode(code) else []
    known = stored.postcodes(slips)
    close = [slip for slip in slips if slip in known][:_SUGGESTED]
    if postcodes.is_british(code) and not stored.has_postcodes:
        what = "is" if code == postcodes.normal_form(text) else "has"
        return f"{what} a postcode, and no postcodes are imported. {_GET_POSTCODES}"
    if close or postcodes.is_british(code):
        fix = "Check it, or import a newer list of postcodes that covers its area"
        return f"is not a known postcode. {_asking(close) or fix}"
    if not has_store:
        return (
            'is not a position, and nothing is imported. Write "latitude,longitude", or '
            "`rideshare import` a list of places, postcodes or a map"
        )
    head = next(iter(address_parts.parts_of(text)), text)
    street = next((street for street, _ in addresses.readings(head)), None)
    if street and not stored.has_streets:
        return (
            "looks like an address, and no map is imported. Import an OpenStreetMap extract "
            "(.osm.pbf), or give a postcode or a position"
        )
    names = _like(street or head, towns.names | stored.names)
    if head != text and town_key(street or head) in map(town_key, names):
        return f"is not known: no {street or head} is near the rest of it. Give a postcode"
    stations = [] if street and names else places.suggestions(text)
    fix = LOOK_IT_UP
    if not stored.names:
        fix += ", or import GeoNames for towns"
    others = [name for name in names if not any(s.startswith(name) for s in stations[:1])]
    close = [*others[:2], *stations][:_SUGGESTED]
    return f"is not a known stop or place. {_asking(close) or fix}"


def _like(text: str, names: Mapping[str, str]) -> list[str]:
    """The names of towns, streets and other places that a misspelt one may mean."""
    key = town_key(text)
    longer = [each for each in names if each.endswith(f" on {key}")]  # Kingston upon Hull
    return [names[each] for each in (*longer[:1], *alike(key, list(names), _SUGGESTED, 75))]


def _asking(close: Sequence[str]) -> str:
    return f"Did you mean {' or '.join(close)}?" if close else ""
