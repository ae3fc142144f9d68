"""What there is to work with here: the data folders, and the cores."""

import os
from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def data_folder(
    name: Literal[
        "pddl_templates", "planners", "migrations", "sample", "fares", "scenarios", "page"
    ],
) -> Path:
    """They sit inside the package in a wheel, and some are beside it in a checkout."""
    packaged = _PACKAGE / name
    return packaged if packaged.is_dir() else _PACKAGE.parent / name


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
