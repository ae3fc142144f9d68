"""Someone's usual days and times, and how sure they are; or why they have no commute."""

from calendar import day_name
from collections import Counter
from collections.abc import Mapping, Sequence
from math import dist
from statistics import median

import numpy as np
from numpy.typing import NDArray

from ..model.commutes import Commute, Hours
from ..model.timetable.clock import DAY_S
from .habits import Habit, commonest_time_s, habit_of
from .history import History, spans_night
from .shifts import SHORTEST_S, Shift, find_work
from .stays import typical_s

_FEWEST_DAYS = 3
_MONDAY = 4  # the first, in days of Unix time
_ON_TIME_S = 1800
_ROUND_S = 300
#: The least and the most by which a window reaches past a usual time; between, twice the spread.
_EARLY_S, _LATE_S, _HOME_LATE_S = (1200, 2700), (600, 1800), (1800, 3600)
_LONG_NIGHT_S = 10 * 3600
_SLOW_M_PER_S = 4.5
_ALL_DAY_HOURS = 10  # with a fix in them, of a device that also logs at rest


def learn_commute(history: History) -> Commute | str:
    """Or the reason for having none."""
    days_seen = len(np.unique(_wall_times_s(history) // DAY_S))
    if days_seen < _FEWEST_DAYS:
        days = "1 day" if days_seen == 1 else f"{days_seen} days"
        return f"The trace covers only {days}. Record a week or more."
    work, shifts = find_work(history)
    if not work or len(shifts) < _FEWEST_DAYS:
        return (
            f"In {days_seen} days, no place but home has {_FEWEST_DAYS} visits of "
            f"{SHORTEST_S // 3600} hours or more. They may work at home, or in many places."
        )
    metres = dist(history.home.spot, work.spot)
    outs_s, backs_s = [s.out_s for s in shifts if s.out_s], [s.back_s for s in shifts if s.back_s]
    out_s = round(median(outs_s or backs_s or [typical_s(metres)]))
    back_s = round(median(backs_s or [out_s]))
    # A shift belongs to the day on which they would usually set out for it.
    commonest_s = commonest_time_s([shift.starts_s - out_s for shift in shifts])
    day_starts_s = min(commonest_s - 3 * 3600, 0) + max(commonest_s - 21 * 3600, 0)
    worked = {(shift.starts_s - out_s - day_starts_s) // DAY_S: shift for shift in shifts[::-1]}
    chances = _chances(history, worked)
    weekdays = _usual_weekdays(worked, chances)
    usual = {day: shift for day, shift in worked.items() if _weekday(day) in weekdays}
    sets_out = _by_weekday({d: s.arrives_s and s.arrives_s - out_s for d, s in usual.items()})
    goes_home = _by_weekday({day: shift.leaves_s for day, shift in usual.items()})
    if len(sets_out) < 2:
        return "The trace has gaps where they go to work, so their times are unknown."
    out, back = habit_of(sets_out), habit_of(goes_home) if len(goes_home) > 1 else None

    expected = [day for day in chances if _weekday(day) in weekdays]
    punctual = sum(abs(time_s - out.on(day)) <= _ON_TIME_S for day, time_s in sets_out)
    kept = round(len(usual) * punctual / len(sets_out))
    has_lapsed = history.trace.wall_s(history.ends_s) // DAY_S - max(worked) > 21
    others = Counter(_weekday(day) for day in worked.keys() - usual.keys())
    sometimes = ", ".join(f"{day_name[day]}s" for day in sorted(others) if others[day] > 1)
    doubts = {
        "The trace is short.": len(expected) < 10,
        "Their days vary.": len(usual) < 0.7 * max(len(expected), len(worked)),
        f"They also went on some {sometimes}.": bool(sometimes),
        "Their times vary; they may work shifts.": punctual < 0.7 * len(sets_out),
        "Gaps hide their way home.": back is None,
        "No trip straight between home and work was seen.": not outs_s + backs_s,
        "They may walk, cycle or take a bus.": metres / out_s < _SLOW_M_PER_S,
        "They have not been there in the trace's last three weeks.": has_lapsed,
    }
    return Commute(
        home=history.home.point,
        work=work.point,
        weekdays=weekdays,
        hours={
            weekday: _hours(out, out_s, back, back_s, weekday)
            for weekday in (None, *sorted({*out.by_weekday, *(back.by_weekday if back else ())}))
        },
        out_s=out_s,
        back_s=back_s,
        spread_s=out.spread_s,
        return_spread_s=back.spread_s if back else None,
        days_expected=len(expected),
        days_kept=kept,
        sleeps_there=_sleeps_there(shifts),
        has_lapsed=has_lapsed,
        doubts=[doubt for doubt, holds in doubts.items() if holds],
    )


def _weekday(day: int) -> int:
    return (day - _MONDAY) % 7


def _by_weekday(times_s: Mapping[int, int | None]) -> list[tuple[int, int]]:
    known = sorted((day, time_s) for day, time_s in times_s.items() if time_s is not None)
    return [(_weekday(day), time_s - day * DAY_S) for day, time_s in known]


def _wall_times_s(history: History) -> NDArray[np.int64]:
    fixes = history.trace.fixes
    return np.asarray((fixes["time_s"] + fixes["offset_s"])[fixes["time_s"] >= history.starts_s])


def _chances(history: History, worked: Mapping[int, Shift]) -> list[int]:
    """The days on which a commute would have been seen, since the week of the first.

    Up to a quarter of the weeks may have none, as leave. A device that logs only on the move is
    silent on a day at home; any other was off, unless that weekday is often silent.
    """
    hours = np.unique(_wall_times_s(history) // 3600)
    logged = Counter((hours // 24).tolist())
    logs_at_rest = median(logged.values()) >= _ALL_DAY_HOURS
    first, last = min(logged), max(logged)
    if hours[-1] % 24 < median(shift.starts_s % DAY_S for shift in worked.values()) / 3600 + 3:
        last -= 1  # the trace ends before that day's shift would count
    weeks = {(day - _MONDAY) // 7 for day in worked}
    idle = set(range(min(weeks), (last - _MONDAY) // 7 + 1)) - weeks
    weeks |= set(sorted(idle)[max(len(weeks) // 3, 1) :])
    days = [day for day in range(first, last + 1) if (day - _MONDAY) // 7 in weeks]
    silent = Counter(_weekday(day) for day in days if day not in logged)
    was_off = {d for d in days if d not in logged and 2 * silent[_weekday(d)] < len(weeks)}
    return sorted(worked.keys() | set(days) - (was_off if logs_at_rest else set()))


def _usual_weekdays(worked: Mapping[int, Shift], chances: Sequence[int]) -> tuple[int, ...]:
    """Those worked at least half the time, and enough of the likeliest to make up their week."""
    went, could = Counter(map(_weekday, worked)), Counter(map(_weekday, chances))
    shares = {weekday: went[weekday] / could[weekday] for weekday in sorted(went)}
    usual = [d for d, share in shares.items() if share > 0.5 or (share == 0.5 and went[d] > 1)]
    ranked = sorted(shares, key=shares.__getitem__, reverse=True)
    in_a_week = max(round(sum(shares.values())), 1)
    return tuple(sorted({*usual, *ranked[:in_a_week]}))


def _sleeps_there(shifts: Sequence[Shift]) -> bool:
    """A long night elsewhere may be a shift, or may be spent at someone's home."""
    nights = (s for s in shifts if s.seconds > _LONG_NIGHT_S and spans_night(s.starts_s, s.seconds))
    return 2 * len(list(nights)) > len(shifts)


def _hours(out: Habit, out_s: int, back: Habit | None, back_s: int, weekday: int | None) -> Hours:
    def reach_s(habit: Habit, bounds: tuple[int, int]) -> int:
        return min(max(2 * habit.spread_s, bounds[0]), bounds[1])

    def up(time_s: int) -> int:
        return -(-time_s // _ROUND_S) * _ROUND_S

    preferred_s = max(round(out.on(weekday) / 60) * 60, 0)
    hours = Hours(
        earliest_s=max(-up(reach_s(out, _EARLY_S) - preferred_s), 0),
        preferred_s=preferred_s,
        latest_s=up(preferred_s + out_s + reach_s(out, _LATE_S)),
    )
    if back is None:
        return hours
    leaves_s = max(round(back.on(weekday) / 60) * 60, hours.latest_s)
    home_s = up(leaves_s + back_s + reach_s(back, _HOME_LATE_S))
    return hours._replace(return_earliest_s=leaves_s, return_latest_s=home_s)
