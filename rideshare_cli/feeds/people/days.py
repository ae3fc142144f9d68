"""Days of the week, dates away, and cells whose values differ by day.

Each parser raises ValueError with a message that follows the value.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from ..files.values import parse_date, parse_time, parse_yes_or_no

DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WORKING_DAYS = frozenset(range(5))
Period = tuple[date, date]  # both ends are in it
_SETS = {
    **dict.fromkeys(("weekdays", "weekday", "workdays", "working days", "full time"), WORKING_DAYS),
    **dict.fromkeys(("daily", "every day", "everyday", "all week"), frozenset(range(7))),
    **dict.fromkeys(("weekends", "weekend"), frozenset((5, 6))),
    **dict.fromkeys(("none", "never"), frozenset[int]()),
}
_IN, _OUT = ("in", "office", "on site"), ("off", "out", "home", "wfh", "remote")
_LETTERS = {"m": 0, "w": 2, "f": 4, "weds": 2}
_TO = r"\s*(?:[-–—]|\.\.+|\b(?:to|until|till|through|thru)\b)\s*"
_DAY = r"(?:mon|tues?|wed(?:ne)?s?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:days?)?\b\.?"
_ISO = r"\d{4}-\d\d-\d\d"
_WHEN = re.compile(
    rf"(?<![\w-])(?:({_ISO})|({_DAY}(?:(?:{_TO}|[ ,/&]+(?:and )?){_DAY})*|weekdays|weekends))"
    r"[:\s]\s*(?=\S)",
    re.IGNORECASE,
)
_DAYS_OF_A_MONTH = re.compile(rf"\d\d?\w*{_TO}\d\d?\w* [a-z]+|[a-z]+ \d\d?\w*{_TO}\d\d?\w*")
_TIMES = ("earliest", "latest", "preferred", "return_earliest", "return_latest")
_PLACES = ("origin", "destination")
HOURLY_COSTS = ("time_cost", "delay_cost", "missed_cost")
_RETURN_COSTS = tuple(f"return_{name}" for name in HOURLY_COSTS)
_VARYING = (
    *_TIMES,
    *_PLACES,
    *HOURLY_COSTS,
    *_RETURN_COSTS,
    "appointments",
    "role",
    "car",
    "seats",
)
#: Such as fri_latest, each with its weekday and the column that it stands in for.
_DAY_COLUMNS = {f"{day[:3]}_{name}": (n, name) for n, day in enumerate(DAYS) for name in _VARYING}
HEADINGS = {
    "days": ["weekdays", "work days", "working days", "office days", "days in", "which days"],
    "away": ["dates away", "days away", "days off", "absent", "absences", "holidays", "on leave"],
    **{day: [day[:3], day[:4], day[:5], f"{day}s"] for day in DAYS},
    **{
        column: [f"{DAYS[n]} {name}", f"{name} {DAYS[n]}", f"{name} {DAYS[n][:3]}"]
        for column, (n, name) in _DAY_COLUMNS.items()
    },
}


def parse_weekdays(text: str) -> frozenset[int]:
    """Monday is 0. A range may run over the weekend: Fri-Mon."""
    text = text.casefold().strip(" .")
    if text in _SETS:
        return _SETS[text]
    if len(parts := re.split(r"[\s,(]*\b(?:except|but not|not)\b", text.rstrip(")"))) == 2:
        return parse_weekdays(parts[0] or "weekdays") - parse_weekdays(parts[1])
    days: set[int] = set()
    for part in re.split(r"(?:[\s,;/&+|]|\band\b|\bonly\b)+", re.sub(_TO, "-", text)):
        if part in _SETS:
            days |= _SETS[part]
        elif part:
            first, *rest = map(_weekday, part.split("-"))
            is_range = len(rest) == 1  # Mon-Wed-Fri is a list
            days |= {first, *rest}
            days |= {(first + n) % 7 for n in range((rest[0] - first) % 7 if is_range else 0)}
    return frozenset(days or [_weekday(text)])


def parse_attendance(text: str) -> bool:
    """A cell under the name of a day."""
    if (word := text.casefold()) in (*_IN, *_OUT):
        return word in _IN
    try:
        return parse_yes_or_no(text)
    except ValueError as error:
        raise ValueError(
            f"{error}. For that day's times, add a column such as fri_latest"
        ) from None


def _weekday(word: str) -> int:
    word = word.rstrip(".")
    if word in _LETTERS:
        return _LETTERS[word]
    for number, name in enumerate(DAYS):
        if len(word) > 1 and f"{name}s".startswith(word):
            return number
    raise ValueError('is not days of the week. Write them as Mon-Thu, or "Tue, Fri"')


def parse_periods(text: str, near: date) -> tuple[Period, ...]:
    """A date with no year is the one nearest to `near`. "15-19 March" has one month for both."""
    text = re.sub(r",(?= ?\d{4}(?![-/.\d]))", " ", text.casefold())
    text = re.sub(rf"({_DAY}),", r"\1", text)
    text = re.sub(rf"({_ISO})(?: 00:00:00)?\s+(?={_ISO})", r"\1;", text)
    periods: list[Period] = []
    later = None
    for part in reversed([part.strip() for part in re.split(r"[;,&|]|\band\b", text)]):
        if ending := re.fullmatch(r"(?:until|till|to|up to) (.+)", part):
            periods.append((date.min, _date(ending[1], near, later)))
        elif part:
            first, last = _period(part.removeprefix("from "), near, later)
            is_open = part.startswith("from ") and first == last and " to " not in part
            periods.append((first, date.max if is_open else last))
            later = first
    return tuple(sorted(periods))


def _period(text: str, near: date, later: date | None) -> Period:
    doubt = ValueError("is not a date")
    if not _DAYS_OF_A_MONTH.fullmatch(text):
        try:
            return (day := _date(text, near, later)), day
        except ValueError as error:
            doubt = error
    for cut in re.finditer(rf"{_TO}|(?<=-\d\d)/(?=\d{{4}})", text[:100]):
        before, after = text[: cut.start()], text[cut.end() :]
        try:
            if after.isdecimal() and len(after) <= 2 and re.search("[a-z]{3}", before):
                first = _date(before, near, None)  # March 15-19
                last = _date(after, near, first)
            else:
                last = _date(after, near, later)
                first = _date(before, last, last)
        except ValueError as error:
            doubt = error if "could be" in str(error) or "weekday" in str(error) else doubt
            continue
        if last < first:
            raise ValueError(f"ends on {last}, before it starts on {first}. Check the dates")
        return first, last
    if "not a date" not in str(doubt):
        raise doubt
    raise ValueError("is not dates. Write them as 2027-03-05; 2027-03-15 to 2027-03-19")


def _date(text: str, near: date, same_month: date | None) -> date:
    if same_month and re.fullmatch(rf"(?:{_DAY} )?\d\d?(?:st|nd|rd|th)?", text):
        return parse_date(f"{text} {same_month:%B %Y}")
    numbers, has_month = re.findall(r"\d+", text), re.search("[a-z]{3}", re.sub(_DAY, "", text))
    if len(numbers) + bool(has_month) != 2 or (not has_month and "-" in text):
        return parse_date(text)
    days, doubts = [], []
    for year in (near.year, near.year + 1, near.year - 1):
        try:
            days.append(parse_date(f"{re.sub(_DAY, '', text)} {year}"))
        except ValueError as error:
            doubts.append(error)
    if not days:
        raise doubts[0]
    return parse_date(f"{text} {min(days, key=lambda day: abs(day - near)).year}")


class _Entry(NamedTuple):
    when: date | frozenset[int] | None  # None for every day
    text: str


class DailyCells:
    """A row's cells, as they are on any day. A date beats a weekday, which beats a plain value."""

    def __init__(self, cells: Mapping[str, str]) -> None:
        self._cells, self.problems = cells, list[str]()
        self._entries: dict[str, list[_Entry]] = {}
        for name in (name for name in _VARYING if cells.get(name)):
            try:
                entries = _entries(name, cells[name])
                self._entries |= {name: entries} if any(when for when, _ in entries) else {}
            except ValueError as error:
                self.problems.append(f"{name} {cells[name]!r} {error}")
                self._entries[name] = []
        for column in sorted(cells.keys() & _DAY_COLUMNS.keys()):
            if cells[column].casefold() not in ("", "-", "–", "n/a"):
                weekday, name = _DAY_COLUMNS[column]
                own = self._entries.setdefault(name, [_Entry(None, cells.get(name, ""))])
                own.append(_Entry(frozenset([weekday]), cells[column]))

    def on(self, day: date | None) -> dict[str, str]:
        """Those that differ by day. With no day, their usual values."""
        found = {}
        for name, entries in self._entries.items():
            plain = [text for when, text in entries if when is None and text]
            weekly = [(when, text) for when, text in entries if isinstance(when, frozenset)]
            weekly.sort(key=lambda entry: -len(entry[0]))  # so that Fri beats Mon-Fri
            if day:
                plain += (text for when, text in weekly if day.weekday() in when)
                plain += (text for when, text in entries if when == day)
            elif not plain:
                plain = [text for when, text in weekly[:1] if len(when) > 2 or name in _PLACES]
            found[name] = "; ".join(plain) if name == "appointments" else "".join(plain[-1:])
        return found


def _entries(name: str, text: str) -> list[_Entry]:
    if name in _PLACES and ";" not in text:  # such as Sun Street
        return [_Entry(None, text)]
    if name in _TIMES and _WHEN.search(text):
        with suppress(ValueError):
            parse_time(text)  # one time with its date is the row's own
            return [_Entry(None, text)]
    entries = []
    for place, piece in enumerate(map(str.strip, text.split(";"))):
        marks = list(_WHEN.finditer(piece))
        if name in _PLACES:
            marks = [mark for mark in marks if place and not mark.start()]
        starts = [*(mark.start() for mark in marks), len(piece)]
        trimmed = " " if name in _PLACES else " ,()"
        if plain := piece[: starts[0]].strip(trimmed):
            entries.append(_Entry(None, plain))
        for mark, end in zip(marks, starts[1:], strict=True):
            when = parse_date(mark[1]) if mark[1] else parse_weekdays(mark[2])
            entries.append(_Entry(when, piece[mark.end() : end].strip(trimmed)))
    usual = sum(when is None for when, _ in entries)
    if name != "appointments" and 1 < usual < len(entries):
        raise ValueError("has two values for every day. Write it as 08:00; Fri 07:30")
    return entries
