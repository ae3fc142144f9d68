"""The result of checking a plan, as text."""

from collections.abc import Iterator

from ..model.documents.reports import VerifyReport
from .words import count

_PROMISES = (
    "Wrong figure",
    "Promise 1, a journey that can be made",
    "Promise 2, no worse off than alone",
    "Promise 3, nothing better to switch to",
    "Promise 4, a journey or a reason",
    "Promise 5, no vehicle boarded twice",
    "Promise 6, the best solo journey",
    "Promise 7, saving from company alone",
    "Promise 8, at most one more vehicle",
    "Promise 9, near their time",
    "Promise 10, a party rides together",
)


def verify_lines(report: VerifyReport) -> Iterator[str]:
    for breach in report["breaches"]:
        who = "" if breach["traveller"] is None else f" {breach['traveller']}:"
        yield f"{breach.get('name') or _PROMISES[breach['promise']]}:{who} {breach['what']}."
    yield from (f"Not checked: {why}." for why in report["unchecked"])
    faults = len(report["breaches"])
    verdict = (
        f"The plan fails, with {count(faults, 'fault')}"
        if faults
        else "The plan keeps its promises"
    )
    yield f"{verdict}: {count(report['checked'], report.get('noun', 'traveller'))} checked."
