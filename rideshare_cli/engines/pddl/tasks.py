"""Problems as PDDL, and plans as answers. Every name in the PDDL is generated."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import gcd
from typing import NamedTuple

import jinja2

from ...model.problems import Part, RoutingProblem, TimetablingProblem
from ...resources import data_folder
from .plans import Plan

_MAX_PATH_COST = 2**28  # Fast Downward keeps path costs in 30 signed bits


class WrongPlanError(ValueError):
    pass


@dataclass(frozen=True)
class Task:
    label: str
    domain: str
    problem: str
    #: Checks a plan, and gives its cost and the answer that it stands for.
    read: Callable[[Plan], tuple[int, tuple[int, ...]]]
    known_solvable: bool = True
    durative: bool = False


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(data_folder("pddl_templates")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    # People's text appears only in comments, and cannot leave them.
    environment.filters["comment"] = lambda text: re.sub(r"[^A-Za-z0-9,.'&/-]+", " ", text).strip()[
        :80
    ]
    return environment


def _render(form: str, **values: object) -> tuple[str, str]:
    domain, problem = (
        _templates().get_template(f"{form}-{file}.pddl.j2").render(values)
        for file in ("domain", "problem")
    )
    return domain, problem


def routing_task(problem: RoutingProblem, names: Mapping[int, str]) -> Task:
    costs = {(f"n{tail}", f"n{head}"): cost for tail, head, cost in problem.edges}
    dearest_out: dict[int, int] = {}
    for tail, _, cost in problem.edges:
        dearest_out[tail] = max(cost, dearest_out.get(tail, 0))
    # Exact, unless a very large group's fractions would overflow.
    unit = max(gcd(*costs.values()), -(-sum(dearest_out.values()) // _MAX_PATH_COST), 1)

    def read(plan: Plan) -> tuple[int, tuple[int, ...]]:
        path = [f"n{problem.origin}"]
        for action in plan:
            if (
                action.name != "go"
                or action.arguments not in costs
                or action.arguments[0] != path[-1]
            ):
                raise WrongPlanError(f"({action.name} {' '.join(action.arguments)}) cannot be done")
            reached = action.arguments[1]
            path = [
                *path[: path.index(reached) if reached in path else None],
                reached,
            ]  # cuts loops
        if path[-1] != f"n{problem.destination}":
            raise WrongPlanError("it does not reach the destination")
        cost = sum(costs[edge] for edge in pairwise(path))
        return cost, tuple(int(node[1:]) for node in path)

    files = _render(
        "relaxed",
        origin=problem.origin,
        destination=problem.destination,
        nodes=sorted({node for edge in problem.edges for node in edge[:2]}),
        edges=[(tail, head, (cost + unit // 2) // unit) for tail, head, cost in problem.edges],
        names=names,
    )
    return Task("route", *files, read)


class _Stage(NamedTuple):
    name: str
    parts: tuple[int, ...]
    chooses: int | None
    forgets: set[int]
    options: list[tuple[str, int]]  # the runs allowed together, and their cost


def classical_task(problem: TimetablingProblem, names: Mapping[int, str]) -> Task:
    stages = _stages(problem)
    files = _render("full-classical", parts=problem.parts, stages=stages, names=names)
    read = _timetable_reader(problem, {stage.name: stage.parts for stage in stages})
    return Task("timetable", *files, read, problem.known_solvable)


def _stages(problem: TimetablingProblem) -> list[_Stage]:
    first, later = problem.stages()
    options = [(f"p{first}r{r}", run.cost) for r, run in enumerate(problem.parts[first].runs)]
    stages = [_Stage(f"choose-part{first}", (first,), first, set(), options)]
    for stage in later:
        before, after = pair = stage.link.before, stage.link.after
        options = [
            (f"p{before}r{b} p{after}r{a}", problem.stage_cost(stage, b, a))
            for b, a in sorted(stage.link.catchable)
        ]
        stages.append(
            _Stage(f"link-part{before}-part{after}", pair, stage.chooses, stage.forgets, options)
        )
    return stages


class _Go(NamedTuple):
    name: str
    part: Part
    after: list[int]  # the parts that its agents come from
    starting: list[int]
    next_station: dict[int, int]  # a walk to the next part is counted in the wait for it


def durative_task(problem: TimetablingProblem, names: Mapping[int, str]) -> Task:
    actions = []
    for number, part in enumerate(problem.parts):
        incoming = [link for link in problem.links if link.after == number]
        onward = {
            agent: problem.parts[link.after].origin
            for link in problem.links
            if link.before == number
            for agent in link.travellers
        }
        agents = "-".join(map(str, part.travellers))
        actions.append(
            _Go(
                f"go-agent-{agents}_n{part.origin}-n{part.destination}-part{number}",
                part,
                [link.before for link in incoming],
                [a for a in part.travellers if not any(a in link.travellers for link in incoming)],
                dict.fromkeys(part.travellers, part.destination) | onward,
            )
        )
    files = _render(
        "full-durative",
        actions=actions,
        links=problem.links,
        agents=sorted({agent for part in problem.parts for agent in part.travellers}),
        stations=sorted({s for part in problem.parts for s in (part.origin, part.destination)}),
        names=names,
    )
    read = _timetable_reader(problem, {go.name: (n, *go.after) for n, go in enumerate(actions)})
    return Task("timetable", *files, read, problem.known_solvable, durative=True)


def _timetable_reader(
    problem: TimetablingProblem, signatures: Mapping[str, tuple[int, ...]]
) -> Callable[[Plan], tuple[int, tuple[int, ...]]]:
    """`signatures` gives, for each action, the parts whose runs are its arguments."""
    runs = {
        f"p{p}r{r}": (p, r) for p, part in enumerate(problem.parts) for r in range(len(part.runs))
    }

    def read(plan: Plan) -> tuple[int, tuple[int, ...]]:
        if sorted(action.name for action in plan) != sorted(signatures):
            raise WrongPlanError("it does not cover each part of the journey once")
        chosen: dict[int, int] = {}
        for action in plan:
            named = [runs.get(argument, (-1, -1)) for argument in action.arguments]
            if tuple(part for part, _ in named) != signatures[action.name]:
                raise WrongPlanError(f"{action.name} is given a service that it cannot use")
            if any(chosen.setdefault(part, run) != run for part, run in named):
                raise WrongPlanError("it uses two services for one part")
        choice = tuple(chosen[part] for part in range(len(problem.parts)))
        if not problem.allows(choice):
            raise WrongPlanError("it has a change that cannot be made")
        return problem.cost(choice), choice

    return read
