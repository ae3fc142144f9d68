"""Small phrases that several outputs share."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime

from ..model.documents.reports import Period
from ..model.money import decimals_of

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_PERIODS_SHOWN = 6


def printable(text: str) -> str:
    """Names from files must not be able to drive the terminal."""
    return _CONTROL.sub("\ufffd", text).encode(errors="replace").decode()


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def amount(value: float, currency: str) -> str:
    return f"{value:,.{decimals_of(currency)}f} {currency}".rstrip()


def count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def listing(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def some_of(items: Sequence[str], most: int = 8) -> str:
    return listing([*items[:most], *[f"{len(items) - most:,} more"] * (len(items) > most)])


def time_of_day(seconds: int) -> str:
    """Past midnight, the hours go on: 25:30."""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}"


def on_the_clock(seconds: int) -> str:
    """As a clock shows it, on whichever day: 01:30."""
    return time_of_day(seconds % 86_400)


def clock_time(seconds: int) -> str:
    return f"{time_of_day(seconds)}:{seconds % 60:02}"


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(w) for cell, w in zip(row, widths, strict=True) if w).rstrip()


def long_date(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def seconds_between(start: str, end: str) -> int:
    """Of two times as a plan writes them."""
    return int((datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds())


def minutes(seconds: int) -> str:
    hours, rest = divmod(round(seconds / 60), 60)
    return f"{hours} h {rest:02} min" if hours else f"{rest} min"


def periods_text(periods: Sequence[Period]) -> str:
    shown = [
        f"{period['first']} to {period['last']}" if period["last"] else f"{period['first']} onwards"
        for period in periods
    ]
    if len(shown) > _PERIODS_SHOWN:
        shown[2:-2] = [f"{len(shown) - 4} other periods"]
    return listing(shown) if shown else "no dates"
