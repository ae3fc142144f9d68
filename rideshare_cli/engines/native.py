"""The engine that solves the phases' problems exactly, in this process."""

import heapq
from collections import defaultdict
from collections.abc import Mapping

from ..model.problems import RoutingProblem, TimetablingProblem


class NativeEngine:
    calls = 0  # of planners

    def close(self) -> None:
        """There is nothing to stop."""

    def route(self, problem: RoutingProblem, names: Mapping[int, str]) -> tuple[int, ...]:
        onward = defaultdict(list)
        for tail, head, cost in problem.edges:
            onward[tail].append((head, cost))
        previous: dict[int, int] = {}
        queue = [(0, problem.origin, problem.origin)]
        while problem.destination not in previous:
            paid, node, before = heapq.heappop(queue)
            if node not in previous:
                previous[node] = before
                for head, cost in onward[node]:
                    heapq.heappush(queue, (paid + cost, head, node))
        path = [problem.destination]
        while path[-1] != problem.origin:
            path.append(previous[path[-1]])
        return tuple(reversed(path))

    def timetable(
        self, problem: TimetablingProblem, names: Mapping[int, str]
    ) -> tuple[int, ...] | None:
        """Dynamic programming over the links. A state is the runs of parts with links left."""
        first, stages = problem.stages()
        states: dict[tuple[int, ...], tuple[int, dict[int, int]]]
        states = {(r,): (run.cost, {first: r}) for r, run in enumerate(problem.parts[first].runs)}
        remembered = {first}
        for stage in stages:
            link = stage.link
            known = link.after if stage.chooses == link.before else link.before
            beside = defaultdict(list)
            for before, after in sorted(link.catchable):
                beside[after if known == link.after else before].append((before, after))
            remembered = (remembered | {link.before, link.after}) - stage.forgets
            reached: dict[tuple[int, ...], tuple[int, dict[int, int]]] = {}
            for cost, choice in states.values():
                for before, after in beside[choice[known]]:
                    if choice.get(link.after, after) == after:
                        extended = choice | {link.before: before, link.after: after}
                        total = cost + problem.stage_cost(stage, before, after)
                        key = tuple(extended[part] for part in remembered)
                        if key not in reached or total < reached[key][0]:
                            reached[key] = total, extended
            states = reached
        if not states:
            return None
        _, choice = min(states.values(), key=lambda state: state[0])
        return tuple(choice[part] for part in range(len(problem.parts)))
