"""The errors that users can act on. Each message names the cause and the fix."""

import re

_FEWEST_REPEATS, _ROWS_NAMED = 3, 20


class RideshareError(Exception):
    """Base of every expected failure."""

    exit_status = 1


class InputError(RideshareError):
    """A file, place, date or option cannot be used."""


class PlannerError(RideshareError):
    """A planner is missing, crashed, reached a limit or returned a wrong plan."""

    exit_status = 3


class StoreError(RideshareError):
    """The database cannot be reached, read or written."""

    exit_status = 3


def all_problems(problems: list[str]) -> InputError:
    """One error for every bad row, so that a file is mended in one go."""
    if len(problems) == 1:
        return InputError(problems[0])
    return InputError("\n  ".join([f"{len(problems)} problems:", *_without_repeats(problems)]))


def _without_repeats(problems: list[str]) -> list[str]:
    """A fault in a whole column is told once, so that it hides no other."""
    rows: dict[tuple[str, str], list[str]] = {}
    for problem in problems:
        file, row, fault = _split(problem)
        rows.setdefault((file, fault), []).append(row)
    lines = []
    for problem in problems:
        file, row, fault = _split(problem)
        first, *others = rows[file, fault]
        if len(others) < _FEWEST_REPEATS:
            lines.append(problem)
        elif row == first:
            more = f" and {rest:,} more" if (rest := len(others[_ROWS_NAMED:])) else ""
            lines.append(f"{problem} Likewise {', '.join(others[:_ROWS_NAMED])}{more}.")
    return lines


def _split(problem: str) -> tuple[str, str, str]:
    found = re.fullmatch(r"(.*?), (row \d+): (.*)", problem, re.DOTALL)
    return (found[1], found[2], found[3]) if found else ("", "", problem)
