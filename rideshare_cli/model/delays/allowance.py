"""What a plan allows for: margins, and how its days are running. A plan records all of it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..timetable.clock import DAY_S
from ..timetable.margins import Margins
from ..timetable.network import Network
from ..timetable.timetable import Calls, ServiceDay
from .running import Running, as_it_runs, first_calls


class Run(NamedTuple):
    """A vehicle journey that is not keeping to its timetable. The lists are by call."""

    trip: str
    stop: str  # its first
    starts_s: int  # by the timetable
    arrives_late_s: Sequence[int]
    departs_late_s: Sequence[int]
    skipped: Sequence[int]  # all of its calls, if it is cancelled


class Allowance(NamedTuple):
    margins: Margins | None = None
    running: Mapping[str, Sequence[Run]] | None = None  # by date

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Allowance":
        """From a saved plan's settings."""
        margins = Margins(**settings["margins"]) if "margins" in settings else None
        tables = (margins.change_s, margins.arrival_s) if margins else ()
        if not all(0 <= each <= DAY_S for own in tables for row in own.values() for each in row):
            raise ValueError("a margin is negative, or over a day")
        running = settings.get("running", {})
        return cls(margins, {day: [Run(**run) for run in running[day]] for day in running} or None)

    def written(self) -> dict[str, Any]:
        written: dict[str, Any] = {"margins": self.margins._asdict()} if self.margins else {}
        if self.running:
            written["running"] = {
                day: [run._asdict() for run in runs] for day, runs in self.running.items()
            }
        return written

    def applied(self, network: Network) -> Network:
        """To a network that has no doors yet."""
        if not (self.margins or self.running):
            return network
        return network.allowing(self.running_day(network.day), self.margins)

    def running_day(self, day: ServiceDay) -> ServiceDay:
        runs = {run[:3]: run for run in (self.running or {}).get(str(day.clock.day), ())}
        if not runs:
            return day
        firsts = first_calls(calls := Calls(day))
        running = Running(calls.arrives_s.copy(), calls.departs_s.copy(), np.ones(len(calls), bool))
        for number in range(len(day.vehicles)):
            if run := runs.get(_name(day, number)):
                own = slice(firsts[number], firsts[number + 1])
                running.arrives_s[own] += run.arrives_late_s
                running.departs_s[own] += run.departs_late_s
                running.served[own][list(run.skipped)] = False
        return as_it_runs(day, calls, running)


def runs_of(network: Network, running: Running) -> list[Run]:
    calls, firsts = network.calls, first_calls(network.calls)
    late_s = running.arrives_s - calls.arrives_s, running.departs_s - calls.departs_s
    runs = []
    for number in np.unique(calls.vehicle[np.any(late_s, axis=0) | ~running.served]).tolist():
        own = slice(firsts[number], firsts[number + 1])
        runs.append(
            Run(
                *_name(network.day, number),
                arrives_late_s=late_s[0][own].tolist(),
                departs_late_s=late_s[1][own].tolist(),
                skipped=np.flatnonzero(~running.served[own]).tolist(),
            )
        )
    return runs


def _name(day: ServiceDay, number: int) -> tuple[str, str, int]:
    """Feeds may share an id, and the runs of a frequency do."""
    vehicle = day.vehicles[number]
    return vehicle.code, day.stops[vehicle.stops[0]].code, int(vehicle.start_s)
