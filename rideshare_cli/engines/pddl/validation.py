"""A second opinion from unified-planning, which reads the PDDL and the plan for itself."""

import threading
import warnings

from .plans import Plan
from .tasks import Task, WrongPlanError

_ONE_AT_A_TIME = threading.Lock()  # its parser and expression store are global


def validate(task: Task, plan: Plan) -> None:
    with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
        from unified_planning.engines.plan_validator import (
            SequentialPlanValidator,
            TimeTriggeredPlanValidator,
        )
        from unified_planning.io import PDDLReader

        steps = []
        for action in plan:
            step = f"({' '.join((action.name, *action.arguments))})"
            steps.append(f"{action.start}: {step} [{action.duration}]" if task.durative else step)
        try:
            reader = PDDLReader()
            problem = reader.parse_problem_string(task.domain, task.problem)
            validator = TimeTriggeredPlanValidator() if task.durative else SequentialPlanValidator()
            validator.skip_checks = True  # it wrongly holds that it cannot check these features
            result = validator.validate(
                problem, reader.parse_plan_string(problem, "\n".join(steps))
            )
        except Exception as error:  # its parsers share no base class
            raise WrongPlanError(f"unified-planning cannot read it or its PDDL: {error}") from error
        if result.status.name != "VALID":
            said = "; ".join(message.message for message in result.log_messages or ())
            raise WrongPlanError(f"unified-planning rejects it: {said or result.reason}")
