"""XML Schema dates, times and durations, as real files write them."""

import re
from datetime import date
from functools import lru_cache

_NUMBER = r"(-?\d+(?:[.,]\d+)?)"
_DURATION = re.compile(
    rf"(-)?P(?:0+Y)?(?:0+M)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?"
)
_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?(?:Z|[-+]\d\d:\d\d)?")


@lru_cache(maxsize=4096)
def duration_s(text: str) -> float:
    if len(text) > 40 or not (match := _DURATION.fullmatch(text.upper())):
        raise ValueError(f"{text!r} is not a duration such as PT5M")
    amounts = (float(part.replace(",", ".")) if part else 0.0 for part in match.groups()[1:])
    total = sum(a * unit for a, unit in zip(amounts, (86_400, 3600, 60, 1), strict=True))
    return -total if match[1] else total


def time_s(text: str) -> int:
    if not (match := _TIME.fullmatch(text)):
        raise ValueError(f"{text!r} is not a time such as 08:05:00")
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def day(text: str) -> date:
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        raise ValueError(f"{text!r} is not a date such as 2025-01-16") from None
