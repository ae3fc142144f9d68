"""The unit of work that goes to a thread, a process or another machine."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, TypeVar

from ...model.journeys import GroupPlan
from ...model.problems import Engine
from ...model.settings import Settings

#: A group's travellers, by index, each with the (boarding call, alighting call) pairs that
#: grouping had in mind. None stand for the solo journey.
Group = dict[int, list[tuple[int, int]]]
Task = TypeVar("Task", contravariant=True)
Result = TypeVar("Result", covariant=True)
_BATCHES = 64  # enough to share out evenly, and to lose little to an interruption
_MOST_GROUPS = {"pddl": 16, "native": 128}


class Method(Protocol):
    def groups(self, threads: int, progress: Callable[[int, int], None]) -> list[Group]: ...

    def plan(self, group: Group, engine: Engine, *, insist: bool) -> GroupPlan:
        """With `insist`, the engine is asked even what a bound has already answered."""

    def reasons(self, groups: Sequence[Group]) -> dict[int, str]:
        """Given every finished group, better reasons for going alone than one group could tell."""


class Work(Protocol[Task, Result]):
    """It may also have an `engine`, whose planners are then stopped with it."""

    def run(self, task: Task, /) -> Result: ...


def engine_of(job: Work[Any, Any]) -> Engine | None:
    return getattr(job, "engine", None)


class Stopwatch:
    def __init__(self) -> None:
        self._marks = [time.perf_counter()]

    def lap(self) -> tuple[float, ...]:
        """Ends a phase, and gives the seconds that each has taken."""
        self._marks.append(time.perf_counter())
        return tuple(end - start for start, end in pairwise(self._marks))


class Batch(NamedTuple):
    groups: list[Group]
    trial: int | None  # the place of the group for which to insist


class Outcome(NamedTuple):
    plans: list[Any]  # as the job describes them
    groups: list[Group]  # with the rides that they ended on
    questions: set[str]  # digests of the problems put to planners
    notes: list[str]


@dataclass(frozen=True)
class Job:
    """All that a worker needs besides its batches."""

    method: Method
    engine: Engine
    describe: Callable[[GroupPlan], object]

    def run(self, batch: Batch) -> Outcome:
        plans = [
            self.method.plan(group, self.engine, insist=n == batch.trial)
            for n, group in enumerate(batch.groups)
        ]
        groups = [
            {index: own.journey.rides for index, own in zip(group, plan.members, strict=True)}
            for group, plan in zip(batch.groups, plans, strict=True)
        ]
        return Outcome(list(map(self.describe, plans)), groups, *self.engine.account())


def batches_of(groups: Sequence[Group], settings: Settings) -> list[Batch]:
    """One group always goes to the planners, so that a broken one shows on the first run."""
    trial = max(range(len(groups)), key=lambda n: len(groups[n]), default=0)
    size = min(1 + len(groups) // _BATCHES, _MOST_GROUPS[settings.engine])
    return [
        Batch(
            list(groups[first : first + size]), trial - first if 0 <= trial - first < size else None
        )
        for first in range(0, len(groups), size)
    ]
