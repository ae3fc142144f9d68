"""Bounds on what `learn` reads. docs/reference/learn.md lists them."""

from ..files.files import File
from ..files.limits import LimitError

POINTS = 50_000_000  # in one run; a point every second for a year is 31,622,400
TRACE_BYTES = 8 * 2**30
TRACE_WORKBOOK_BYTES = 32 * 2**20  # a workbook is held in memory
CALENDAR_BYTES = 32 * 2**20
REPEATS = 100_000  # of one event, from its first to the end of the period
OCCURRENCES = 100_000  # of one calendar, in the period
PERIOD_DAYS = 366


def check_size(file: File, most: int, fix: str) -> None:
    if file.size > most:
        raise LimitError(f"it is over the limit of {most // 2**20:,} MB. {fix}")


def check_points(points: int) -> None:
    if points > POINTS:
        raise LimitError(
            f"the traces pass the limit of {POINTS:,} points. Learn from fewer people at a time, "
            "or from their last few months"
        )
