"""How the names of stops are compared, from the strictest key to the loosest."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

from anyascii import anyascii

_BAY = re.compile(
    r"[\s,(/-]*\b(?:bay|stand|stance|platform|gate|stop|gleis)\s+(?:[a-z]{0,2}\d{1,3}[a-z]?|[a-z]{1,2})"
    r"\)?\s*$",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"\(([^()]*)\)")
_APOSTROPHES = "'’`\u2018\u02bb\u02bc\u00b4"
# Where marks are accents or optional vowels. In kana, Devanagari or Thai they make another word.
_SCRIPTS_WITH_ACCENTS = ("LATIN", "GREEK", "HEBREW", "ARABIC", "COMBINING")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_ABBREVIATIONS = {
    word: short
    for short, words in {
        "st": "saint street", "ste": "sainte", "x": "cross", "rd": "road", "ln": "lane",
        "av": "avenue ave avenida", "sq": "square", "pk": "park", "pl": "place", "dr": "drive",
        "gdns": "gardens", "blvd": "boulevard", "mt": "mount", "ft": "fort", "gt": "great",
        "jn": "junction jct jcn", "intl": "international", "pkwy": "parkway", "on": "upon",
        "ctr": "centre center", "hosp": "hospital", "stn": "station", "hbf": "hauptbahnhof",
        "n": "north", "s": "south", "e": "east", "w": "west", "ne": "northeast", "nw": "northwest",
        "se": "southeast", "sw": "southwest", "ct": "court", "hwy": "highway",
        "ter": "terrace terr", "cres": "crescent",
    }.items()
    for word in words.split()
}  # fmt: skip

#: The modes that a word in a stop's name may stand for. Feeds differ on what a light railway is.
MODES_OF_WORD = {
    word: frozenset(modes.split())
    for words, modes in {
        "rail railway train": "rail",
        "underground tube subway": "metro",
        "metro dlr": "metro tram",
        "tram metrolink supertram tramlink trams tramway": "tram",
        "bus": "bus coach",
    }.items()
    for word in words.split()
}
_SYSTEM = "|".join(word for word in MODES_OF_WORD if word != "bus")
# A bus station is a place of its own, so "Leeds Bus Station" is never just "Leeds".
_ENDING = re.compile(
    rf"(?: spt)? (?P<system>{_SYSTEM}|bus(?= stop))(?: stn| stop)?$"
    r"| (?:stn|stop)$|(?<=\w)駅$"
)
_AFTER_TOWN = re.compile(r" (?:(?:city|town) ctr|on .*)$")
# These name nothing without their town: London Bridge is not "Bridge".
_COMMON_WORDS = frozenset(
    {"rd", "st", "ln", "sq", "pk", "x", "jn", "intl", "pkwy", "ctr", "n", "s", "e", "w"}
    | {"bridge", "fields", "central", "town", "city", "hill", "green", "common", "bus", "stn"}
)


def without_bay(name: str) -> str:
    """'Bus Station (Bay 3)' is 'Bus Station'."""
    return _BAY.sub("", name) or name


def spelling_key(name: str) -> str:
    """A name without its case and punctuation."""
    text = name.replace("&", " and ").replace("\u00b4", "")  # which NFKC would make a space
    text = unicodedata.normalize("NFKC", text).casefold()
    return " ".join("".join(map(_in_word, text)).split())


@cache
def _in_word(character: str) -> str:
    category = unicodedata.category(character)
    if character in _APOSTROPHES or category == "Cf":
        return ""
    return character if category[0] in "LNM" else " "


def name_key(name: str) -> str:
    """A name without its case, accents and punctuation: 'laka' for 'Łąka'."""
    key = spelling_key(name)
    return key if key.isascii() else "".join(map(_unaccented, key))


@cache
def _unaccented(character: str) -> str:
    script = unicodedata.name(character, "")
    if script.startswith("LATIN"):
        return "".join(filter(str.isalnum, anyascii(character).lower()))
    if script.startswith(_SCRIPTS_WITH_ACCENTS) or character == "ё":
        parts = unicodedata.normalize("NFD", character)
        return "".join(part for part in parts if not unicodedata.combining(part))
    return character


def loose_key(name: str) -> str:
    """`name_key` with the usual abbreviations made: 'kings x' for "King's Cross"."""
    key = " ".join(_ABBREVIATIONS.get(word, word) for word in name_key(name).split())
    return re.sub(r"strasse\b", "str", key)


def loose_keys(name: str) -> set[str]:
    """Also as it is typed without its letters: 'dusseldorf' and 'duesseldorf'."""
    return {loose_key(name), loose_key(spelling_key(name).translate(_SPELT_OUT))}


def without_ending(key: str) -> tuple[str, frozenset[str] | None]:
    """A loose key without 'Rail Station' or the like, and the modes which that stands for.

    They are empty for a plain 'Station', and None where there is no such ending.
    """
    if ending := _ENDING.search(key):
        return key[: ending.start()], MODES_OF_WORD.get(ending["system"], frozenset())
    return key, None


def modes_named(name: str) -> frozenset[str]:
    """The modes that a stop's name says it is for, at its end or in brackets."""
    endings = (_BRACKETS.sub(" ", without_bay(name)), *_BRACKETS.findall(name))
    found = (without_ending(f"_ {loose_key(text)}")[1] for text in endings)
    return frozenset().union(*filter(None, found))


def bare_keys(name: str, locality: str = "") -> set[str]:
    """A stop's name with and without its bay, ending and locality: 'leeds', 'otley market pl'."""
    keys = {*loose_keys(name), loose_key(without_bay(name))}
    return _in_town(keys | {without_ending(key)[0] for key in keys}, loose_key(locality))


def unbracketed_keys(name: str, locality: str = "") -> set[str]:
    """The same without what is in brackets: 'newport' for 'Newport (Essex)'."""
    return bare_keys(_BRACKETS.sub(" ", without_bay(name)), locality) if "(" in name else set()


def keys_before_brackets(name: str) -> set[str]:
    """'frankfurt' for 'Frankfurt(Main)Hbf'."""
    return loose_keys(name.partition("(")[0]) if "(" in name else set()


def familiar_keys(name: str, locality: str = "") -> set[str]:
    """What those who know the town call a stop: 'st pancras', 'temple meads'."""
    whole = without_ending(loose_key(_BRACKETS.sub(" ", without_bay(name))))[0]
    keys = set(_without_town(whole, name, locality))
    for note in _BRACKETS.findall(without_bay(name)):  # 'glasgow charing x'
        keys |= _in_town({whole}, without_ending(loose_key(note))[0]) - {whole}
    return {key for key in keys if not set(key.split()) <= _COMMON_WORDS}


def _without_town(key: str, name: str, locality: str) -> Iterator[str]:
    town = loose_key(locality)
    # NaPTAN puts London's termini in their districts, and many feeds write "Town, Stop".
    towns = {town, _AFTER_TOWN.sub("", town), "london", loose_key(name.rpartition(",")[0])}
    for each in towns - {""}:
        if key.startswith(f"{each} "):
            yield (rest := key.removeprefix(f"{each} "))
            yield rest.removesuffix(" intl")


def _in_town(keys: set[str], town: str) -> set[str]:
    keys = keys - {""}
    towns = {town, _AFTER_TOWN.sub("", town)} - {""}
    return keys | {form for key in keys for t in towns for form in (f"{t} {key}", f"{key} {t}")}
