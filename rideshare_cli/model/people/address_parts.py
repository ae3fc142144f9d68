"""Divides a typed address at its commas, into what may name the place and what surrounds it."""

import re
from collections.abc import Iterator

from . import addresses

BETWEEN = re.compile(r"[,;()\n]|\s(?:near|nr\.?|-)\s", re.IGNORECASE)
_COUNTRY = re.compile(r"uk|u\.k\.?|gb|united kingdom|great britain", re.IGNORECASE)


def parts_of(text: str) -> list[str]:
    parts: list[str] = []
    for part in filter(None, map(str.strip, BETWEEN.split(text))):
        if parts and addresses.is_number(parts[-1]) and part[0].isdigit():
            parts[-1] = part  # "85, 87 High Street"
        elif (
            parts and addresses.is_number(parts[-1]) != addresses.is_number(part) and len(parts) < 2
        ):
            parts[-1] += f" {part}"  # "12, High Street" and "Rua da Praia, 12"
        elif not _COUNTRY.fullmatch(part):
            parts.append(part)
    return parts


def heads(parts: list[str]) -> Iterator[tuple[str, list[str], tuple[str, ...] | None]]:
    """Which words may name the place, those that follow, and the kinds that it may then be."""
    on_street = ("address", "street")
    for number, part in enumerate(parts):
        yield part, parts[number + 1 :], on_street if number else None
    words = parts[0].split()
    for cut in range(len(words) - 1, max(len(words) - 4, 0), -1):  # "12 High Street Newport"
        yield " ".join(words[:cut]), [" ".join(words[cut:]), *parts[1:]], on_street
