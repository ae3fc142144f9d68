"""Puts a trace on its owner's clock, whether its times had offsets, were in UTC or neither."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import cache, cached_property
from importlib.resources import files
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from ..model.geo import distance_m
from ..model.timetable.clock import DAY_S
from ..model.traces import WALL_CLOCK, Fixes

_EPOCH = datetime(1970, 1, 1)
_QUARTER_S = 900  # clocks change on a quarter of an hour
_FROM_SUN_S = 3 * 3600  # nearly everyone's clock is within this of the sun's
_CITIES_TRIED = 40


@dataclass(repr=False)
class Trace:
    person: str
    fixes: Fixes  # in order, each with its Unix time and its real offset
    given_zone: tzinfo | None = None
    #: Where the times were in UTC and no zone was given: the one that was taken, in words.
    guess: str = ""

    @cached_property
    def zone(self) -> tzinfo | None:
        """For dates beyond the trace. None is this machine's."""
        if self.given_zone:
            return self.given_zone
        sample = self.fixes[:: 1 + len(self.fixes) // 50]
        fixed = timezone(timedelta(seconds=int(np.sort(sample["offset_s"])[len(sample) // 2])))
        agreeing = (
            zone
            for zone in _likely_zones(sample)
            if np.mean(_offsets_s(sample["time_s"], zone) == sample["offset_s"]) > 0.75
        )
        return next(agreeing, fixed)

    @cached_property
    def _changes(self) -> tuple[NDArray[np.int64], list[int]]:
        changes = self.fixes[np.diff(self.fixes["offset_s"], prepend=WALL_CLOCK) != 0]
        return changes["time_s"].copy(), changes["offset_s"].tolist()

    def offset_s(self, time_s: int) -> int:
        times_s, offsets_s = self._changes
        return offsets_s[max(int(times_s.searchsorted(time_s, "right")) - 1, 0)]

    def wall_s(self, time_s: int) -> int:
        """As Unix time would be, were the local clock UTC."""
        return time_s + self.offset_s(time_s)

    def moment(self, time_s: int) -> datetime:
        return datetime.fromtimestamp(time_s, timezone(timedelta(seconds=self.offset_s(time_s))))


def day_of(wall_s: int) -> date:
    return (_EPOCH + timedelta(days=wall_s // DAY_S)).date()


def on_own_clock(person: str, fixes: Fixes, given: tzinfo | None) -> Trace:
    """Many programs write UTC as +00:00, so an offset of nothing says nothing of the clock."""
    fixes, zone, guess = fixes.copy(), given, ""
    times_s, offsets_s = fixes["time_s"], fixes["offset_s"]
    is_wall = offsets_s == WALL_CLOCK
    is_unknown = (offsets_s == 0) | (given is not None)
    if (is_wall | is_unknown).any():
        if given is None:
            stated = fixes[~is_wall & ~is_unknown]
            zone = Trace(person, stated).zone if len(stated) else next(_likely_zones(fixes))
            if is_unknown.any() and not len(stated):
                guess = str(zone) if zone else "this machine's time zone"
        times_s[is_wall] -= _offsets_s(times_s[is_wall], zone, is_wall=True)
        offsets_s[is_wall | is_unknown] = _offsets_s(times_s[is_wall | is_unknown], zone)
    return Trace(person, fixes.take(np.argsort(times_s, kind="stable")), zone, guess)


def _offsets_s(
    times_s: NDArray[np.int64], zone: tzinfo | None, *, is_wall: bool = False
) -> NDArray[np.int64]:
    def offset_s(time_s: int) -> int:
        moment = _EPOCH + timedelta(seconds=time_s)
        moment = moment.replace(tzinfo=zone if is_wall else UTC).astimezone(zone)
        return int((moment.utcoffset() or timedelta()).total_seconds())

    days, which = np.unique(times_s // DAY_S, return_inverse=True)
    ends = np.array([[offset_s(d * DAY_S), offset_s((d + 1) * DAY_S)] for d in days.tolist()], int)
    found, later = ends.reshape(-1, 2)[which].T
    for place in np.flatnonzero(found != later):  # the days on which the clocks change
        found[place] = offset_s(int(times_s[place]) // _QUARTER_S * _QUARTER_S)
    return np.asarray(found, np.int64)


def _likely_zones(fixes: Fixes) -> Iterator[tzinfo | None]:
    """This machine's if it could be theirs, then those of the nearest cities.

    A machine that is on UTC all year is likely to be a server, and so tells nothing.
    """
    lon, lat = np.median(fixes["lon"]), np.median(fixes["lat"])
    own_s = _offsets_s(fixes["time_s"][0] + np.array([0, 182 * DAY_S]), None)
    if own_s.any() and abs(own_s.min() - lon / 360 * DAY_S) <= _FROM_SUN_S:
        yield None
    names, lats, lons = _cities()
    for city in distance_m(lons, lats, lon, lat).argsort()[:_CITIES_TRIED]:
        yield ZoneInfo(names[city])


@cache
def _cities() -> tuple[list[str], list[float], list[float]]:
    """The time zone database gives the position of the city that names each zone."""
    table = files("tzdata").joinpath("zoneinfo", "zone1970.tab").read_text("utf-8")
    position = r"([-+]\d\d)(\d\d)\d*([-+]\d{3})(\d\d)\d*"
    rows = re.findall(rf"^[A-Z,]+\t{position}\t(\S+)", table, re.MULTILINE)

    def degrees(whole: str, minutes: str) -> float:
        return int(whole) + int(whole[0] + minutes) / 60

    return (
        [row[4] for row in rows],
        [degrees(*row[:2]) for row in rows],
        [degrees(*row[2:4]) for row in rows],
    )
