"""Phases 2 and 3: each traveller's own route, then best responses to an equilibrium (4.2, 4.3)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm

import numpy as np

from ..model.fares import share_of_fare
from ..model.problems import Edge, Engine, RoutingProblem
from ..model.timetable import Bools
from ..model.trips import Traveller
from .relaxed import RelaxedDomain, Route, Step

# Planners spend their time reading, so they get only routes within this factor of the shortest.
_CORRIDOR = 1.25


class Router:
    """Routes one traveller."""

    def __init__(self, domain: RelaxedDomain, traveller: Traveller, engine: Engine) -> None:
        self._domain, self._traveller, self._engine = domain, traveller, engine
        self._through_s = domain.least_through(traveller.origin, traveller.destination)
        self._least_s = self._through_s.min(initial=np.inf)

    def alone(self) -> Route:
        """Empty where the relaxed domain has no route."""
        if self._least_s == np.inf:
            return ()
        return self._solve(self._through_s <= _CORRIDOR * self._least_s, {})

    def best_response(self, current: Route, others: Mapping[Step, int]) -> Route:
        """The cheapest route given how many others take each step; of equals, the current one."""
        paying = route_cost(current, others)
        discounts = {step: step.seconds - step_cost(step, n) for step, n in others.items()}
        # No route gains more than every discount on offer, or than the best rate on all of it.
        best_rate = share_of_fare(1 + max(others.values(), default=0))
        reach_s = min(paying + sum(discounts.values()), paying / best_rate)
        corridor = self._through_s <= int(reach_s)
        within = {self._domain.steps[tail, head] for tail, head in self._edges(corridor)}
        elsewhere = sum(discounts[step] for step in within.intersection(others).difference(current))
        if int(self._least_s) - elsewhere >= sum(step.seconds for step in current):
            return current
        response = self._solve(corridor, others)
        return response if route_cost(response, others) < paying else current

    def _edges(self, corridor: Bools) -> list[list[int]]:
        edges: list[list[int]] = self._domain.edges[corridor].tolist()
        return edges

    def _solve(self, corridor: Bools, others: Mapping[Step, int]) -> Route:
        steps, goal = self._domain.steps, self._traveller.destination
        scale = lcm(*(share_of_fare(1 + count).denominator for count in others.values()))
        edges = [
            Edge(tail, head, int(scale * step_cost(step := steps[tail, head], others.get(step, 0))))
            for tail, head in self._edges(corridor)
        ]
        if any(edge.head == self._domain.on_foot(goal) for edge in edges):
            edges.append(Edge(self._domain.on_foot(goal), goal, 0))
        problem = RoutingProblem(self._traveller.origin, goal, tuple(edges))
        nodes = self._engine.route(problem, self._domain.names)
        return tuple(steps[edge] for edge in pairwise(nodes) if edge in steps)


def step_cost(step: Step, others: int) -> Fraction:
    """Equation 5.1. A walk has no ticket, so company makes it no cheaper."""
    return step.seconds * share_of_fare(1 if step.on_foot else 1 + others)


def route_cost(route: Route, others: Mapping[Step, int]) -> Fraction:
    return sum((step_cost(step, others.get(step, 0)) for step in route), Fraction(0))


def equilibrium(
    routers: Sequence[Router], initial: Sequence[Route]
) -> tuple[list[Route], list[Fraction]]:
    """The routes from which nobody would move, and the joint cost before and after each round.

    This is a congestion game, in which every strict improvement lowers one potential. So it ends,
    even with a planner that is not optimal.
    """
    routes = list(initial)

    def others(index: int) -> Counter[Step]:
        return Counter(step for n, route in enumerate(routes) if n != index for step in route)

    def joint_cost() -> Fraction:
        return sum((route_cost(route, others(n)) for n, route in enumerate(routes)), Fraction(0))

    round_costs = [joint_cost()]
    while True:
        before = list(routes)
        for index, router in enumerate(routers):
            if routes[index]:
                routes[index] = router.best_response(routes[index], others(index))
        round_costs.append(joint_cost())
        if routes == before:
            return routes, round_costs
