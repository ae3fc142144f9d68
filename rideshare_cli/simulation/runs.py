"""Plays the runs, here or on a cluster. Each has its own seed, so where makes no difference."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.documents.logs import LoggedEvent
from ..model.documents.simulation_reports import TrackReport
from ..model.timetable.timetable import Ints
from ..sharing.runs.workers import run_here
from .logbook import events_of, tracks_of
from .scenario import Scenario
from .world.world import World

_BATCH_TRIPS = 5000  # trips of all its runs, for which it pays to send a batch elsewhere


class Outcome(NamedTuple):
    """Of one run."""

    run: int
    arrives_s: NDArray[np.int32]  # by trip, like the next
    mishaps: NDArray[np.uint8]
    extra_cost: dict[int, float]
    failed_changes: list[int]
    figures: dict[str, float]
    vehicles: Ints  # those that carried anyone, with their peaks in the next field
    peaks: Ints
    full: list[int]  # vehicles
    log: tuple[list[LoggedEvent], list[TrackReport]] | None


@dataclass(frozen=True)
class Player:
    scenario: Scenario
    seed: int
    logged_run: int | None

    def run(self, runs: range) -> list[Outcome]:
        return list(map(self._outcome, runs))

    def _outcome(self, run: int) -> Outcome:
        world = World(self.scenario, self.seed, run, logs=run == self.logged_run).run()
        peaks, full = np.zeros(0, np.int64), []
        if timetable := self.scenario.timetable:
            peaks = np.maximum.reduceat(world.vehicles.loads(), timetable.first_calls[:-1])
            full = sorted({timetable.vehicle[call] for call in world.vehicles.turned_away})
        outcome = Outcome(
            run=run,
            arrives_s=np.array(world.arrives_s, np.int32),
            mishaps=np.array(world.mishaps, np.uint8),
            extra_cost=dict(world.extra_cost),
            failed_changes=sorted(world.failed_changes),
            figures=dict(world.figures),
            vehicles=np.flatnonzero(peaks),
            peaks=peaks[peaks > 0],
            full=full,
            log=(events_of(world), tracks_of(world)) if world.logs else None,
        )
        world.agents.clear()  # which frees most of it at once, with no search for cycles
        return outcome


def play(
    player: Player, runs: int, jobs: int, scheduler: str | None, finished: Callable[[Outcome], None]
) -> None:
    """Runs are numbered from 1, and finish in any order."""
    scenario = player.scenario
    size = max(int(_BATCH_TRIPS / (scenario.effort * max(len(scenario.trips), 100))), 1)
    batches = {n: range(n, min(n + size, runs + 1)) for n in range(1, runs + 1, size)}

    def collect(_: int, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            finished(outcome)

    if scheduler:
        from ..sharing.runs.cluster import run_on_cluster

        run_on_cluster(player, batches, scheduler, collect)
    else:
        run_here(player, batches, collect, processes=jobs)


@contextmanager
def rarely_collecting() -> Iterator[None]:
    """A large plan is millions of objects, which the collector would search again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000, *thresholds[1:])
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
