"""Shrinks a timetabling problem to the runs that could be in its optimum.

Each traveller's shortest journey through a run, ignoring the others, bounds the group's cost from
below. A greedy timetable bounds it from above. What cannot beat that timetable is dropped.
"""

from itertools import pairwise

import numpy as np

from ...model.problems import Link, Part, Run, TimetablingProblem
from ...model.timetable.timetable import Floats, Ints
from .full_domain import Ends, FullDomain

_GREEDY_STARTS = 40


class Shortlist:
    def __init__(self, domain: FullDomain) -> None:
        self._domain, self._chains = domain, domain.journey.chains
        self._runs = [domain.undominated_runs(part) for part in range(len(domain.timetables))]
        self._catchable = {
            (before, after): matrix[self._runs[before][1]][:, self._runs[after][0]]
            for (before, after), matrix in domain.catchable.items()
        }
        #: A part that no service covers within its travellers' windows.
        self.uncovered = next(
            (p for p, (starts, _) in enumerate(self._runs) if not len(starts)), None
        )
        self._run_bounds: list[Floats] = []
        self._link_bounds: dict[tuple[int, int], Floats] = {}
        self._bound()

    @property
    def least_cost(self) -> float:
        """A lower bound on the sum of durations; exact for one traveller. Infinite if none fits."""
        return float(max(bounds.min(initial=np.inf) for bounds in self._run_bounds))

    def problem(self) -> TimetablingProblem:
        known = self._greedy()
        self._tighten(known)
        links = tuple(
            Link(
                *pair,
                self._domain.links[pair],
                frozenset((b, a) for b, a in np.argwhere(matrix).tolist()),
            )
            for pair, matrix in self._catchable.items()
        )
        return TimetablingProblem(
            tuple(map(self._part, range(len(self._runs)))), links, bool(known)
        )

    def runs(self, choice: tuple[int, ...]) -> list[Ends]:
        return [(int(s[run]), int(e[run])) for (s, e), run in zip(self._runs, choice, strict=True)]

    def _leaves_s(self, traveller: int) -> Floats:
        return self._domain.leaves_s[traveller][self._runs[self._chains[traveller][0]][0]]

    def _reaches_s(self, traveller: int) -> Floats:
        return self._domain.reaches_s[traveller][self._runs[self._chains[traveller][-1]][1]]

    def _cost(self, choice: list[int]) -> float:
        return float(
            sum(
                self._domain.reaches_s[t][self._runs[chain[-1]][1][choice[chain[-1]]]]
                - self._domain.leaves_s[t][self._runs[chain[0]][0][choice[chain[0]]]]
                for t, chain in self._chains.items()
            )
        )

    def _part(self, part: int) -> Part:
        calls, timetable = self._domain.network.calls, self._domain.timetables[part]
        travellers, stations = self._domain.journey.parts[part]
        departs_s = calls.departs_s[timetable.starts[self._runs[part][0]]]
        arrives_s = calls.arrives_s[timetable.ends[self._runs[part][1]]]
        cost = sum(
            (self._reaches_s(t) if self._chains[t][-1] == part else arrives_s)
            - (self._leaves_s(t) if self._chains[t][0] == part else departs_s)
            for t in travellers
        )
        rows = np.column_stack([departs_s, arrives_s, cost]).astype(np.int64).tolist()
        return Part(travellers, stations[0], stations[-1], tuple(map(Run._make, rows)))

    def _tighten(self, known: list[int] | None) -> None:
        """Keep the known timetable and what could cost less, until stable."""
        ceiling = self._cost(known) if known else np.inf
        while True:
            size = sum(int(matrix.sum()) for matrix in self._catchable.values())
            kept = [bounds < ceiling for bounds in self._run_bounds]
            catchable = {pair: bounds < ceiling for pair, bounds in self._link_bounds.items()}
            if known:
                for part, run in enumerate(known):
                    kept[part][run] = True
                for (before, after), matrix in catchable.items():
                    matrix[known[before], known[after]] = True
                known = [int(mask[:run].sum()) for mask, run in zip(kept, known, strict=True)]
            self._runs = [(s[mask], e[mask]) for (s, e), mask in zip(self._runs, kept, strict=True)]
            self._catchable = {(b, a): m[kept[b]][:, kept[a]] for (b, a), m in catchable.items()}
            unchanged = size == sum(int(matrix.sum()) for matrix in self._catchable.values())
            if all(mask.sum() <= 1 for mask in kept) or (
                unchanged and all(mask.all() for mask in kept)
            ):
                return
            self._bound()

    def _bound(self) -> None:
        self._run_bounds = [np.zeros(len(starts)) for starts, _ in self._runs]
        self._link_bounds = {pair: np.where(m, 0.0, np.inf) for pair, m in self._catchable.items()}
        for traveller, alike in self._domain.alike.items():
            chain = self._chains[traveller]
            # For each run of each part, the latest start that catches it and the soonest finish.
            leaves = {chain[0]: self._leaves_s(traveller)}
            reaches = {chain[-1]: self._reaches_s(traveller)}
            for before, after in pairwise(chain):
                caught = np.where(self._catchable[before, after], leaves[before][:, None], -np.inf)
                leaves[after] = caught.max(axis=0, initial=-np.inf)
            for after, before in pairwise(reversed(chain)):
                caught = np.where(self._catchable[before, after], reaches[after], np.inf)
                reaches[before] = caught.min(axis=1, initial=np.inf)
            through = {part: reaches[part] - leaves[part] for part in chain}
            least = through[chain[0]].min(initial=np.inf)

            for part, bounds in enumerate(self._run_bounds):
                bounds += alike * through.get(part, least)
            for (before, after), bounds in self._link_bounds.items():
                if traveller in self._domain.links[before, after]:
                    bounds += alike * (reaches[after] - leaves[before][:, None])
                else:
                    bounds += alike * (
                        through[before][:, None] if before in through else through.get(after, least)
                    )

    def _greedy(self) -> list[int] | None:
        parts = self._domain.journey.parts
        anchor = max(range(len(parts)), key=lambda part: len(parts[part].travellers))
        starts: Ints = np.argsort(self._run_bounds[anchor], kind="stable")[:_GREEDY_STARTS]
        best, least = None, np.inf
        # Of equal bounds the earliest comes first, and only a better timetable replaces it.
        for run in starts.tolist():
            if self._run_bounds[anchor][run] >= least:
                break
            if (choice := self._spread(anchor, run)) and (cost := self._cost(choice)) < least:
                best, least = choice, cost
        return best

    def _spread(self, anchor: int, run: int) -> list[int] | None:
        """Fix one run, then give each neighbouring part the run that looks best beside it."""
        choice = {anchor: run}
        while len(choice) < len(self._runs):
            options: dict[int, Floats] = {}
            for (before, after), bounds in self._link_bounds.items():
                if before in choice and after not in choice:
                    options[after] = options.get(after, 0) + bounds[choice[before]]
                if after in choice and before not in choice:
                    options[before] = options.get(before, 0) + bounds[:, choice[after]]
            part, scores = next(iter(options.items()))
            if scores.min() == np.inf:
                return None
            choice[part] = int(scores.argmin())
        return [choice[part] for part in range(len(self._runs))]
