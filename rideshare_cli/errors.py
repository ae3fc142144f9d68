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
    alike: dict[object, list[tuple[int, str]]] = {}
    keys: list[object] = []
    for number, problem in enumerate(problems):
        found = re.fullmatch(r"(.*?), (row \d+): (.*)", problem, re.DOTALL)
        keys.append((found[1], found[3]) if found else number)
        alike.setdefault(keys[-1], []).append((number, found[2] if found else ""))
    lines = []
    for number, (problem, key) in enumerate(zip(problems, keys, strict=True)):
        if len(own := alike[key]) <= _FEWEST_REPEATS:
            lines.append(problem)
        elif own[0][0] == number:
            named = ", ".join(row for _, row in own[1 : 1 + _ROWS_NAMED])
            more = f" and {rest:,} more" if (rest := len(own) - 1 - _ROWS_NAMED) > 0 else ""
            lines.append(f"{problem} Likewise {named}{more}.")
    return lines
