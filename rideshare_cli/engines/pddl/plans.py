"""Reads plans in the competition's format, among whatever else a planner prints."""

import re
from typing import NamedTuple

_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_STEP = re.compile(
    r"\s*(?:(?P<start>\d+(?:\.\d+)?)\s*:\s*)?\(\s*(?P<words>[a-z][\w\- \t]*)\)"
    r"\s*(?:\[(?:d:)?\s*(?P<duration>\d+(?:\.\d+)?)[^\]]*\])?\s*(?:;.*)?"
)


class Action(NamedTuple):
    name: str
    arguments: tuple[str, ...]
    start: str = ""
    duration: str = ""


Plan = tuple[Action, ...]


def read_plans(text: str) -> list[Plan]:
    """Each unbroken block of steps, in order. The last may be cut short, so all need checking."""
    plans: list[list[Action]] = [[]]
    for line in _COLOUR.sub("", text).lower().splitlines():
        if step := _STEP.fullmatch(line):
            name, *arguments = step["words"].split()
            plans[-1].append(
                Action(name, tuple(arguments), step["start"] or "", step["duration"] or "")
            )
        elif line.strip() and plans[-1]:
            plans.append([])
    return [tuple(sorted(plan, key=lambda a: float(a.start or 0))) for plan in plans if plan]
