"""The errors that users can act on. Each message names the cause and the fix."""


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
    return InputError("\n  ".join([f"{len(problems)} problems:", *problems]))
