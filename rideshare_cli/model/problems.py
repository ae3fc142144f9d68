"""The two questions that the phases put to an engine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol


class Edge(NamedTuple):
    tail: int
    head: int
    cost: int


@dataclass(frozen=True, slots=True)
class RoutingProblem:
    """Find the cheapest path. At least one exists, and no two edges join the same nodes."""

    origin: int
    destination: int
    edges: tuple[Edge, ...]


class Run(NamedTuple):
    """One way to cover a part, from its first departure to its last arrival."""

    departs_s: int
    arrives_s: int
    #: The part's travellers × its duration, plus the walks of those who start or end with it.
    cost: int


@dataclass(frozen=True, slots=True)
class Part:
    """A stretch that one set of travellers ride together."""

    travellers: tuple[int, ...]
    origin: int
    destination: int
    runs: tuple[Run, ...]


@dataclass(frozen=True, slots=True)
class Link:
    """Some travellers go on from one part to another."""

    before: int
    after: int
    travellers: tuple[int, ...]
    catchable: frozenset[tuple[int, int]]  # (run of `before`, run of `after`)


class Stage(NamedTuple):
    """One link's turn, when links are taken one at a time."""

    link: Link
    chooses: int | None  # its part that has no run yet
    forgets: set[int]  # its parts that have no link left


@dataclass(frozen=True, slots=True)
class TimetablingProblem:
    """Choose one run of each part so that the travellers' durations have the least sum.

    The links connect all parts and form no cycle. Every run keeps its travellers' windows.
    """

    parts: tuple[Part, ...]
    links: tuple[Link, ...]
    known_solvable: bool = False

    def wait_cost(self, link: Link, before: int, after: int) -> int:
        arrives_s = self.parts[link.before].runs[before].arrives_s
        return len(link.travellers) * (self.parts[link.after].runs[after].departs_s - arrives_s)

    def cost(self, choice: Sequence[int]) -> int:
        """The sum of durations, given the run chosen for each part."""
        riding = sum(part.runs[run].cost for part, run in zip(self.parts, choice, strict=True))
        return riding + sum(
            self.wait_cost(link, choice[link.before], choice[link.after]) for link in self.links
        )

    def stages(self) -> tuple[int, list[Stage]]:
        """A first part, and an order that remembers few runs at once: each multiplies states."""
        waiting = list(self.links)

        def degree(part: int) -> int:
            return sum(part in (link.before, link.after) for link in waiting)

        def urgency(link: Link) -> tuple[int, int]:
            new = {link.before, link.after} - chosen
            return len(new), sum(map(degree, new))

        first = max(range(len(self.parts)), key=degree)
        chosen, stages = {first}, []
        while waiting:
            waiting.remove(link := min(waiting, key=urgency))
            pair = {link.before, link.after}
            stages.append(
                Stage(link, min(pair - chosen, default=None), {p for p in pair if not degree(p)})
            )
            chosen |= pair
        return first, stages

    def stage_cost(self, stage: Stage, before: int, after: int) -> int:
        waiting = self.wait_cost(stage.link, before, after)
        if stage.chooses is None:
            return waiting
        return (
            waiting
            + self.parts[stage.chooses]
            .runs[before if stage.chooses == stage.link.before else after]
            .cost
        )

    def allows(self, choice: Sequence[int]) -> bool:
        return all(
            (choice[link.before], choice[link.after]) in link.catchable for link in self.links
        )


class Engine(Protocol):
    """Solves problems, from any thread. It raises an error when it cannot tell the answer."""

    def route(self, problem: RoutingProblem, names: Mapping[int, str]) -> tuple[int, ...]:
        """The nodes of the path. `names` describes the nodes, for people reading the files."""

    def timetable(
        self, problem: TimetablingProblem, names: Mapping[int, str]
    ) -> tuple[int, ...] | None:
        """The run chosen for each part, or None where it is proven that no choice fits."""

    def account(self) -> tuple[set[str], list[str]]:
        """Since it was last asked: digests of the problems put to planners, and any warnings."""

    def rest(self) -> None:
        """End idle helper processes, as a forked copy must not share them."""

    def close(self) -> None:
        """Stop whatever is under way, for good."""
