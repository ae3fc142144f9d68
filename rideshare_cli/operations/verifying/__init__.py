"""Checks any kind of plan. Each subject has a module here, with `verify(plan, given)`."""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec

from ...errors import InputError
from ...model.documents.kinds import KINDS
from ...model.documents.reports import VerifyReport
from .. import Pathish, Progress, no_progress
from ..saved_plans import opened
from .given import Given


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
        if not find_spec(module := f"{__name__}.{KINDS[kind].subject}"):
            raise InputError(
                f"A result of the kind {kind!r} makes no promises to check. Give a plan."
            )
        subject = import_module(module)
        report: VerifyReport = subject.verify(checked, Given(db, roads, matrix, progress))
        return report
