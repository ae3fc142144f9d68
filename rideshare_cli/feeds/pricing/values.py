"""Distributions, prices and replies as people type them. A ValueError's words follow the value."""

import re
import unicodedata
from contextlib import suppress

from ...model.documents.sale_reports import Meaning
from ...model.offers import Distribution, Family, Moment
from ..files.values import parse_date, parse_number, parse_time, parse_yes_or_no

LARGEST_AMOUNT = 10**9
_FAMILIES: dict[Family, tuple[str, str]] = {
    "uniform": ("LOW,HIGH", "LOW below HIGH"),
    "triangular": ("LOW,LIKELIEST,HIGH", "them in that order, and LOW below HIGH"),
    "normal": ("MEAN,DEVIATION", "both above 0"),
    "lognormal": ("MEDIAN,SIGMA", "both above 0, and SIGMA at most 2"),
    "beta": ("A,B,TOP", "all above 0, and A and B at most 1,000"),
}
_WORDS: dict[Meaning, tuple[str, ...]] = {
    "yes": (
        *("accept", "accepts", "accepted", "i accept", "ok", "okay", "agree", "agreed", "confirm"),
        *("confirmed", "book", "booked", "book it", "yep", "yeah"),
    ),
    "no": (
        *("decline", "declines", "declined", "i decline", "reject", "rejects", "rejected", "nope"),
        *("refuse", "refused", "cancel", "cancelled", "canceled", "turned down"),
    ),
}
_COURTESY = r"\b(?:please|sorry|(?:many )?thanks|thank you)\b"
_DAY_AND_HOUR = (
    r"(?P<day>today|tomorrow|.*\d{4}.*?),? (?:at )?"
    r"(?P<time>\d\d?(?:[:.]\d\d)? ?[ap]m|\d\d?:\d\d|noon)"
)
_AMOUNT = r"[^\d.,(−-]{0,4}([\d.,][\d.,' ]*(?:[eE][-+]?\d+)?)[^\d.,]{0,4}"
_SILENCE = ("", "-", "–", "n/a", "na", "none", "null", "no reply", "no answer", "no response")


def parse_distribution(text: str) -> Distribution:
    plain = "".join(unicodedata.normalize("NFKC", text).casefold().split())
    if ends := re.fullmatch(r"([\d.]+)(?:-|–|to)([\d.]+)", plain):
        plain = f"uniform:{ends[1]},{ends[2]}"
    match = re.fullmatch(r"([a-z]+)[:(]([^()]*)\)?", plain)
    family = next((name for name in _FAMILIES if match and match[1] == name), None)
    if not (match and family):
        forms = ", ".join(f"{name}:{fields}" for name, (fields, _) in _FAMILIES.items())
        raise ValueError(f"is not a distribution. Write a range such as 1-3, or one of {forms}")
    fields, rule = _FAMILIES[family]
    with suppress(ValueError):
        numbers = tuple(map(parse_number, match[2].split(",")))
        if len(numbers) == len(fields.split(",")) and _is_sound(family, numbers):
            return Distribution(family, numbers)
    raise ValueError(f"cannot be used. Write {family}:{fields}, with {rule}")


def _is_sound(family: Family, numbers: tuple[float, ...]) -> bool:
    if min(numbers) < 0 or max(numbers) > LARGEST_AMOUNT:
        return False
    if family in ("uniform", "triangular"):
        return list(numbers) == sorted(numbers) and numbers[0] < numbers[-1]
    is_too_wide = family == "lognormal" and numbers[1] > 2
    is_too_sharp = family == "beta" and max(numbers[:2]) > 1000
    return min(numbers) > 0 and not is_too_wide and not is_too_sharp


def parse_amount(text: str) -> float:
    """Money, with any sign or code of its currency, and any marks between its thousands."""
    plain = unicodedata.normalize("NFKC", text)
    match = re.fullmatch(_AMOUNT, plain.strip())
    if not match or re.search(r"\d ?(?:p|c|ct|k|%)$", plain.casefold()):
        raise ValueError("is not an amount. Write it as 4.50")
    digits = re.sub(r"[' ]", "", match[1])
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise ValueError(f"could be {whole} or {decimal}. Write one of those")
    if grouped := re.fullmatch(r"\d{1,3}([.,])\d{3}(?:\1\d{3})*(?:\1\d{3}|(?!\1)[.,]\d+)", digits):
        digits = digits.replace(grouped[1], "")
    if (amount := parse_number(digits)) > LARGEST_AMOUNT:
        raise ValueError(f"is more than {LARGEST_AMOUNT:,}")
    return amount


def meaning_of(text: str) -> Meaning | None:
    """None where nothing was said. "Yes, if it is cheaper" is unclear, and is not guessed at."""
    if text.casefold() in _SILENCE:
        return None
    words = " ".join(re.sub(rf"[,!_]|\.(?!\d)|{_COURTESY}", " ", text.casefold()).split())
    with suppress(ValueError):
        # A cross ticks a box, but in a column of replies it is as likely to be a refusal.
        return "unclear" if words in ("x", "") else "yes" if parse_yes_or_no(words) else "no"
    return next((meaning for meaning, own in _WORDS.items() if words in own), "unclear")


def parse_moment(text: str) -> Moment:
    """A time, with or without its date. A date alone is the end of that day."""
    if not re.fullmatch(r"[\d.,]+", text):
        with suppress(ValueError):
            return Moment(86_399, parse_date(text))
    if spoken := re.fullmatch(_DAY_AND_HOUR, text.casefold().strip()):
        return Moment(parse_time(spoken["time"])[0], parse_date(spoken["day"]))
    return Moment(*parse_time(text))
