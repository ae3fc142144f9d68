"""Finds the data folders, which sit inside the package in a wheel and beside it in a checkout."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def data_folder(
    name: Literal[
        "pddl_templates", "planners", "migrations", "sample", "fares", "scenarios", "page"
    ],
) -> Path:
    packaged = _PACKAGE / name
    return packaged if packaged.is_dir() else _PACKAGE.parent / name
