"""The times of fixes, a column at a time. No message repeats one, as it would place a person."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...model.timetable.clock import DAY_S
from ...model.traces import WALL_CLOCK
from ..files.tables import clean
from ..files.values import parse_date, parse_time

Texts = Sequence[str] | NDArray[np.bytes_]
WIDTH = 48  # of the longest time
UNREAD = -1
_FIRST_S, _LAST_S = 631_152_000, 4_102_444_800  # 1990 to 2100; a device with no fix may say 1970
_EPOCH = date(1970, 1, 1).toordinal()
_ISO = np.frombuffer(b"0000-00-00T00:00:00", np.uint8)
_RANGES = np.where(np.equal(_ISO, ord("0")), 9, 0).astype(np.uint8)
_OFFSET = r"(?:z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?"
_WRITTEN = re.compile(
    r"'?(?P<day>.+?),?[ t](?P<time>(?:\d\d?:\d\d(?::\d\d)?|\d{6})(?:[.,]\d+)?(?: ?[ap]\.?m\.?)?)"
    rf" ?(?P<offset>{_OFFSET})"
)
_DAY_AND_MONTH = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4}|\d\d)\b")


class Instants:
    """Reads one file's times. It keeps what they have shown of the order of day and month."""

    def __init__(self) -> None:
        self._is_day_first: bool | None = None

    def read(self, texts: Texts) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        """Unix times, which are UNREAD where the text is no time, and their offsets."""
        times_s, offsets_s = _iso_times(_as_bytes(texts))
        if len(rest := np.flatnonzero(times_s == UNREAD)):
            others = [_plain(texts[place]) for place in rest.tolist()]
            self._find_order(others)
            times_s[rest], offsets_s[rest] = zip(*map(self._one, others), strict=True)
        times_s[(times_s < _FIRST_S) | (times_s > _LAST_S)] = UNREAD
        return times_s, offsets_s

    def _find_order(self, texts: Sequence[str]) -> None:
        starts = {text[:10] for text in texts}
        pairs = {(int(m[1]), int(m[2])) for m in map(_DAY_AND_MONTH.match, starts) if m}
        if self._is_day_first is not None or all(one == other for one, other in pairs):
            return
        firsts, seconds = zip(*pairs, strict=True)
        if (max(firsts) > 12) == (max(seconds) > 12):
            raise InputError(
                "its dates could have the day or the month first. Write times as "
                "2027-03-01T08:05:00+01:00"
            )
        self._is_day_first = max(firsts) > 12

    def _one(self, text: str) -> tuple[int, int]:
        if number := re.fullmatch(r"(\d{9,10})(?:\d{3}){0,3}(?:[.,]\d+)?", text):
            return int(number[1]), 0
        try:
            if written := _WRITTEN.fullmatch(text):
                clock = re.sub(r"^(\d\d)(\d\d)(\d\d)", r"\1:\2:\3", written["time"])
                day, time_s = _day(written["day"], self._is_day_first), parse_time(clock)[0]
                offset_s = _offset_s(written["offset"])
            else:
                (time_s, day), offset_s = parse_time(text), WALL_CLOCK  # a spreadsheet's number
        except ValueError:
            return UNREAD, 0
        if day is None or offset_s is None:
            return UNREAD, 0
        wall_s = (day.toordinal() - _EPOCH) * DAY_S + time_s
        return wall_s - (0 if offset_s == WALL_CLOCK else offset_s), offset_s


def _plain(text: str | bytes) -> str:
    return clean(text.decode("latin-1") if isinstance(text, bytes) else text).casefold()


def _as_bytes(texts: Texts) -> NDArray[np.bytes_]:
    try:
        return np.ascontiguousarray(texts, f"S{WIDTH}")
    except UnicodeEncodeError:
        return np.array([str(text).encode("ascii", "replace") for text in texts], f"S{WIDTH}")


def _iso_times(texts: NDArray[np.bytes_]) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """Nearly every device writes this form, which needs no loop."""
    letters = texts.view(np.uint8).reshape(len(texts), WIDTH)
    head = letters[:, : len(_ISO)].copy()
    head[head[:, 10] == ord(" "), 10] = ord("T")
    is_off = (head - _ISO) > _RANGES
    fits = ~is_off.any(axis=1) if is_off.any() else slice(None)
    times_s, offsets_s = np.full(len(texts), UNREAD), np.zeros(len(texts), np.int32)
    try:
        wall_s = head[fits].view(f"S{len(_ISO)}").ravel().astype("M8[s]").astype(np.int64)
    except ValueError:  # such as a 13th month
        return times_s, offsets_s
    if not len(wall_s):
        return times_s, offsets_s
    tails = letters[fits, len(_ISO) :].view(f"S{WIDTH - len(_ISO)}").ravel()
    if np.isin(letters[:, len(_ISO)], list(b".,")).any():  # fractions of a second
        tails = np.strings.lstrip(tails, b".,0123456789")
    changes = np.flatnonzero(np.append(True, tails[1:] != tails[:-1]))
    found = np.array([_offset_s(_plain(tail)) for tail in tails[changes].tolist()], float)
    own_s = np.repeat(found, np.diff(changes, append=len(tails)))
    shift_s = np.where(own_s == WALL_CLOCK, 0, own_s)
    times_s[fits] = np.nan_to_num(wall_s - shift_s, nan=UNREAD)
    offsets_s[fits] = np.nan_to_num(own_s)
    return times_s, offsets_s


@lru_cache(maxsize=256)
def _offset_s(text: str) -> int | None:
    if not text:
        return WALL_CLOCK
    if not (match := re.fullmatch(_OFFSET, text)):
        return None
    seconds = 3600 * int(match["hours"] or 0) + 60 * int(match["minutes"] or 0)
    return -seconds if match["sign"] == "-" else seconds


@lru_cache(maxsize=1024)
def _day(text: str, is_day_first: bool | None) -> date | None:
    if match := _DAY_AND_MONTH.fullmatch(text):
        day, month = (match[1], match[2]) if is_day_first else (match[2], match[1])
        return date(int(match[3]) + 2000 * (len(match[3]) == 2), int(month), int(day))
    return parse_date(text)
