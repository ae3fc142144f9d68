"""Runs an engine of unified-planning as a planner, so that it is under the same limits.

Usage: unified_planning_runner.py ENGINE DOMAIN PROBLEM PLAN
"""

import sys
from pathlib import Path

_EXIT_CODES = {"UNSOLVABLE_PROVEN": 10, "TIMEOUT": 11, "MEMOUT": 11}


def main(name: str, domain_file: str, problem_file: str, plan_file: str) -> int | str:
    from unified_planning.environment import get_environment
    from unified_planning.io import PDDLReader

    environment = get_environment()
    environment.credits_stream = None
    factory = environment.factory
    installed = [each for each in factory.engines if factory.engine(each).is_oneshot_planner()]
    if name not in installed:
        plain = ", ".join(each for each in installed if "[" not in each) or "none"
        return f"unified-planning has no planner called {name!r}. Installed: {plain}"
    problem = PDDLReader().parse_problem(domain_file, problem_file)
    with factory.OneshotPlanner(name=name) as planner:
        planner.skip_checks = True  # costs are defined only where there is a connection
        result = planner.solve(problem)
    if result.plan is None:
        return _EXIT_CODES.get(result.status.name, f"{name} ended with {result.status.name}")
    with Path(plan_file).open("w", encoding="utf-8") as plan:
        for step in result.plan.actions:
            print(f"({step.action.name} {' '.join(map(str, step.actual_parameters))})", file=plan)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
