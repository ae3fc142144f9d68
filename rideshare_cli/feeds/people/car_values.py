"""The limits and prices of cars, as they are typed in any table or option."""

import re

from ...model.people.cars import Limit
from ..files.values import number_from, parse_delay

MOST_SEATS = 100
NO_LIMIT = ("none", "any", "no limit", "unlimited")


def parse_detour(text: str) -> Limit | None:
    if text.strip().casefold() in NO_LIMIT:
        return None
    try:
        delay = parse_delay(text)
    except ValueError as error:
        if "could be" in str(error):
            raise
        raise ValueError("is not a limit. Write it as 25%, 10min or none") from None
    return Limit(delay.percent, delay.seconds)


def parse_ride(text: str) -> Limit | None:
    """A bare number is minutes aboard in all."""
    limit = parse_detour(text)
    return limit and limit._replace(is_total=bool(re.fullmatch(r"[\d.,]+", text.strip())))


def parse_minutes(text: str) -> int | None:
    """In seconds, or None for no limit."""
    if (limit := parse_detour(text)) and limit.percent:
        raise ValueError("is not a length of time. Write it as 5min, or none")
    return limit and limit.seconds


def parse_price(text: str) -> float:
    return number_from(0, 100_000)(text.strip("£€$ "))
