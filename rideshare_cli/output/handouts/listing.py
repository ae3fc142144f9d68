"""What a run of `handouts` wrote, for whoever sends them."""

from collections.abc import Iterator

from ...model.documents.handout_reports import HandoutsReport
from ..tables import csv_text
from ..words import count, one_line, some_of

_COLUMNS = ("id", "name", "email", "status", "page", "calendar", "text", "message")
_MOST_NAMED = 20


def handouts_lines(report: HandoutsReport, *, brief: bool) -> Iterator[str]:
    own = report["handouts"]

    def named(ids: list[str]) -> str:
        return some_of(list(map(one_line, ids)), _MOST_NAMED if brief else len(ids))

    each = ", each a page (.html), a calendar (.ics) and a message (.txt)" * bool(own)
    yield f"{report['folder']} has {count(len(own), 'handout')}{each}. Nothing was sent."
    ids = {
        status: [handout["id"] for handout in own if handout["status"] == status]
        for status in ("new", "changed", "same")
    }
    if ids["changed"]:
        yield f"Changed, so send again: {named(ids['changed'])}."
    if ids["new"] and len(ids["new"]) < len(own):
        yield f"New: {named(ids['new'])}."
    if ids["same"]:
        yield f"As they were: {len(ids['same']):,}."
    if dropped := [handout["id"] for handout in own if handout["cancelled"]]:
        yield f"Their calendar cancels a journey that was handed out before: {named(dropped)}."
    if report["removed"]:
        yield f"No longer in the plan, so their files are deleted: {named(report['removed'])}."
    if warned := [handout["id"] for handout in own if handout["warnings"]]:
        yield f"These open with a warning, such as of having no journey: {named(warned)}."


def handouts_csv(report: HandoutsReport) -> str:
    return csv_text(_COLUMNS, report["handouts"])
