"""Turns the columns of some rows into fixes, and keeps few enough for a year to fit in memory."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.traces import FIX, SLOT_S, Fixes
from ..files.tables import clean
from ..files.values import parse_number
from .instants import UNREAD, Instants, Texts

ROWS = 50_000
Numbers = Sequence[str] | NDArray[Any]


class Batch(NamedTuple):
    rows: Sequence[int]  # or lines, for messages
    times: Texts
    lats: Numbers
    lons: Numbers
    accuracies: Numbers | None = None
    people: Sequence[str] | None = None


def fixes_of(batch: Batch, instants: Instants) -> tuple[Fixes, dict[str, NDArray[np.bool_]]]:
    """Also the rows that each fault spoils."""
    fixes = np.zeros(len(batch.rows), FIX)
    fixes["time_s"], fixes["offset_s"] = instants.read(batch.times)
    lats, lons = _numbers(batch.lats), _numbers(batch.lons)
    fixes["lat"], fixes["lon"] = lats, lons
    if batch.accuracies is not None:
        fixes["accuracy_m"] = np.nan_to_num(_numbers(batch.accuracies)).clip(0, 10**6)
    # A device that has no fix may say 0,0.
    is_placed = (abs(lats) <= 90) & (abs(lons) <= 180) & ((lats != 0) | (lons != 0))
    return fixes, {"time": fixes["time_s"] == UNREAD, "position": ~is_placed}


def thinned(fixes: Fixes) -> Fixes:
    """In order of time, with the most accurate fix of each slot."""
    slots = fixes["time_s"] // SLOT_S
    order = np.lexsort((fixes["time_s"], fixes["accuracy_m"], slots))
    kept: Fixes = fixes.take(order[np.diff(slots[order], prepend=-1) > 0])
    return kept


def _numbers(column: Numbers) -> NDArray[np.float64]:
    try:
        return np.asarray(column, float)
    except ValueError:
        return np.array([_number(text) if text else np.nan for text in column])


def _number(text: str) -> float:
    with suppress(ValueError):
        return parse_number(clean(text).removeprefix("'").removesuffix("°"))
    return np.nan
