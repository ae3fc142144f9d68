"""Reads a plan that any command wrote as JSON."""

import json
import math
from functools import cache
from types import NoneType, UnionType
from typing import (
    Any,
    Literal,
    NamedTuple,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

from ..errors import InputError
from ..model.documents.kinds import KINDS, kind_of
from .files.files import File, explained
from .files.text import open_text

_REMAKE = "Make one with `rideshare plan`, `event`, `carpool` or the like, and --format json."
_hints = cache(get_type_hints)


class Saved(NamedTuple):
    kind: str  # in KINDS
    plan: Any  # of that kind's shape


def read_plan(file: File) -> Saved:
    try:
        with explained(file), open_text(file) as stream:
            plan = json.load(stream)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file.path} is not JSON ({error}). {_REMAKE}") from None
    return as_plan(plan, file.path)


def as_plan(plan: object, name: str) -> Saved:
    """Checks the shape of every field that is known. Others are left alone."""
    fields = plan if isinstance(plan, dict) else {}
    kind, version = kind_of(fields) or "plan", fields.get("format")
    if isinstance(version, int) and version > KINDS[kind].newest:
        raise InputError(
            f"{name} is in format {version}, from a newer rideshare. Upgrade rideshare."
        )
    if fault := _fault(plan, KINDS[kind].document.shape):
        raise InputError(f"{name} is not a whole plan: {fault.lstrip('. ')}. {_REMAKE}")
    return Saved(kind, plan)


def _fault(value: Any, kind: Any) -> str:
    if kind in (str, int, bool, NoneType):
        return "" if type(value) is kind else " has the wrong type"
    if kind is float:
        return "" if type(value) in (int, float) and math.isfinite(value) else " is not a number"
    if is_typeddict(kind):
        if not isinstance(value, dict):
            return " is not an object"
        for key, inner in _hints(kind).items():
            if key in value and (fault := _fault(value[key], inner)):
                return f".{key}{fault}"
            if key not in value and key in kind.__required_keys__:
                return f".{key} is missing"
        return ""
    shape, inner = get_origin(kind), get_args(kind)
    if shape in (Union, UnionType):
        return "" if value is None else _fault(value, inner[0])
    if shape is Literal:
        return "" if value in inner else f" is not one of {', '.join(inner)}"
    if not isinstance(value, shape):
        return " has the wrong type"
    items = enumerate(value) if shape is list else ()
    return next((f"[{n}]{fault}" for n, item in items if (fault := _fault(item, inner[0]))), "")
