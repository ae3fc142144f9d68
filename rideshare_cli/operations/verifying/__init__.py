"""Checks any kind of plan. Each subject has a module here, with `verify(plan, given)`."""

from collections.abc import Mapping
from importlib import import_module

from ...errors import InputError
from ...model.documents.kinds import KINDS
from ...model.documents.reports import VerifyReport
from .. import Pathish, Progress, no_progress
from ..saved_plans import opened
from .given import Given

_NO_PROMISES = {
    "route": "Routes",
    "commutes": "Learnt commutes",
    "simulation": "Simulated days",
    "comparison": "Compared logs",
    "game": "Solved games",
}


def verify_plan(
    plan: Mapping[str, object] | Pathish,
    *,
    db: Pathish | None = None,
    roads: Pathish | None = None,
    matrix: Pathish | None = None,
    progress: Progress = no_progress,
) -> VerifyReport:
    """Check a plan, or its JSON file. `roads` or `matrix` is where a car plan's has moved to."""
    with opened(plan) as (kind, checked):
        if kind in _NO_PROMISES:
            raise InputError(f"{_NO_PROMISES[kind]} make no promises to check. Give a plan.")
        subject = import_module(f".{KINDS[kind].subject}", __name__)
        report: VerifyReport = subject.verify(checked, Given(db, roads, matrix, progress))
        return report
