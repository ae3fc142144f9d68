import random
from itertools import pairwise

from rideshare_cli.engines.native import NativeEngine
from rideshare_cli.model.problems import Edge, RoutingProblem
from tests.support.planners import NAMES, least_cost, random_timetabling


def test_routes_cost_the_same_as_fast_downwards(engine):
    for seed in range(40):
        chance = random.Random(seed)
        pairs = {*pairwise(range(12)), *(tuple(chance.sample(range(12), 2)) for _ in range(30))}
        costs = {pair: chance.choice([0, *range(1, 40)]) for pair in sorted(pairs)}
        problem = RoutingProblem(0, 11, tuple(Edge(*pair, cost) for pair, cost in costs.items()))

        native, planned = (
            sum(map(costs.get, pairwise(each.route(problem, NAMES))))
            for each in (NativeEngine(), engine)
        )

        assert native == planned, seed


def test_timetables_cost_the_least_that_is_possible():
    for seed in range(400):
        problem = random_timetabling(random.Random(seed))

        choice = NativeEngine().timetable(problem, NAMES)

        assert choice is None or problem.allows(choice), seed
        assert (choice and problem.cost(choice)) == least_cost(problem), seed
