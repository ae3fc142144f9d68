"""Compares each cell of an experiment with its baseline, repetition by repetition."""

from collections.abc import Iterator, Mapping
from statistics import fmean

from ..model.documents.reports import Comparison, Difference
from ..model.scenario import Cell
from .results import Results, interval

_DRAW_THE_TRIPS = {"demand", "modes", "proportion"}
_SHARES = ("cost_improvement", "prolongation")
# Between different trips, these would say more about the trips than about the change.
_AMOUNTS = ("planned", "sharing", "saving", "mean_duration_s", "revenue")


def comparisons(
    results: Results, baseline: Cell, currencies: Mapping[str, str]
) -> Iterator[Comparison]:
    """Those that change the fewest factors come first."""
    for cell in sorted(results, key=lambda cell: len(_changes(cell, baseline)))[1:]:
        changes = _changes(cell, baseline)
        same_trips = _DRAW_THE_TRIPS.isdisjoint(changes)
        measures = [*_SHARES, *_AMOUNTS * same_trips]
        if same_trips and currencies[cell.fares] != currencies[baseline.fares]:
            measures.remove("revenue")
        runs = [
            (before["measures"], after["measures"])
            for before, after in zip(results[baseline], results[cell], strict=True)
        ]
        # A run in which nobody travels has no mean journey and no saving, though it records 0.
        travelled = [(one, other) for one, other in runs if one["planned"] and other["planned"]]
        differences = {
            name: _difference([(before[name], after[name]) for before, after in pairs])
            for name in measures
            if (pairs := travelled if name in (*_SHARES, "mean_duration_s") else runs)
        }
        yield {"changes": changes, "same_trips": same_trips, "measures": differences}


def _changes(cell: Cell, baseline: Cell) -> dict[str, str | float]:
    return {name: own for name, own in cell._asdict().items() if own != getattr(baseline, name)}


def _difference(pairs: list[tuple[float, float]]) -> Difference:
    """Pairing takes out the luck of the draw, which both cells share."""
    steps = [after - before for before, after in pairs]
    ends = interval(steps)
    low, high = ends["ci_low"], ends["ci_high"]
    return {
        "baseline": round(fmean(before for before, _ in pairs), 6),
        "mean": round(fmean(after for _, after in pairs), 6),
        "difference": round(fmean(steps), 6),
        "ci_low": low,
        "ci_high": high,
        "clear": None if low is None or high is None else not low <= 0 <= high,
    }
