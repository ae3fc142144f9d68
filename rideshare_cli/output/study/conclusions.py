"""What an experiment found, in sentences."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...model.documents.reports import Comparison, Difference
from ..words import listing
from .terms import MEASURES, described, is_visible, varying

_MOST_TOLD_IN_FULL = 5


def leading(comparisons: Sequence[Comparison]) -> Sequence[Comparison]:
    """Of a large grid, only those that change one factor."""
    if len(comparisons) <= _MOST_TOLD_IN_FULL:
        return comparisons
    return [each for each in comparisons if len(each["changes"]) == 1]


def conclusions(
    cells: Sequence[Mapping[str, Any]], comparisons: Sequence[Comparison], repetitions: int
) -> list[str]:
    """A paragraph on the baseline, which is the first cell, then one for each what-if."""
    told = leading(comparisons)
    opening = list(_baseline(cells))
    if told and repetitions == 1:
        opening.append("With one repetition, any change below could be chance.")
    if len(told) < len(comparisons):
        opening.append(f"The page also has the {len(comparisons) - len(told):,} mixes of changes.")
    return [" ".join(opening), *(" ".join(finding(each)) for each in told)]


def _baseline(cells: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    first, factors = cells[0], varying(cells)
    if not factors:
        yield "The grid has no what-if, so the only comparison is with travelling alone."
    else:
        why = "" if factors == ["network"] else "the first value of each list: "
        yield f"The baseline is {why}{described({each: first[each] for each in factors})}."
    saving, delay = first["cost_improvement"], first["prolongation"]
    yield (
        f"{'There,' if factors else 'In it,'} {first['sharing']:,.0f} of "
        f"{first['travellers']:,.0f} share, so that fares are {abs(saving):.1%} "
        f"{'lower' if saving >= 0 else 'higher'} and journeys {abs(delay):.1%} "
        f"{'longer' if delay >= 0 else 'shorter'} than if all travelled alone."
    )
    if (savers := round(first["saving"])) < round(first["sharing"]):
        yield f"Of those who share, the number who save money is {savers:,}."


def finding(comparison: Comparison) -> tuple[str, str]:
    """The words that name the what-if, and those that follow them."""
    other_trips = " (so other trips)" * (not comparison["same_trips"])
    return f"With {described(comparison['changes'])}{other_trips},", " ".join(_effects(comparison))


def _effects(comparison: Comparison) -> Iterator[str]:
    measures = comparison["measures"]
    if "planned" in measures and not measures["planned"]["mean"]:
        yield "nobody has a journey."
        return
    moved = [
        name
        for name in MEASURES
        if name in measures and is_visible(name, measures[name])
        if name != "prolongation" or "mean_duration_s" not in measures  # which includes it
        if name != "saving" or measures[name] != measures["sharing"]
    ]
    doubtful = [name for name in moved if measures[name]["clear"] is False]
    if found := [_clause(name, measures[name]) for name in moved if name not in doubtful]:
        yield f"{listing(found)}."
    else:
        yield "no change is clear." if doubtful else "the figures are the same as the baseline's."
    if doubtful:
        nouns = listing([_aside(name, measures[name]) for name in doubtful])
        yield f"The change{'s' * (len(doubtful) > 1)} in {nouns} could be chance."
    if "planned" in moved and len(moved) > 1:
        yield "Those with no journey are left out of the other figures."


def _clause(name: str, difference: Difference) -> str:
    measure, before, step = MEASURES[name], difference["baseline"], difference["difference"]
    if name == "revenue":  # its unit may be a made-up one
        amount = f"by {measure.step(step, before)[1:]}"
    else:
        amount = f"from {measure.shown(before)} to {measure.shown(difference['mean'])}"
    return f"{measure.noun} {'rises' if step > 0 else 'falls'} {amount}"


def _aside(name: str, difference: Difference) -> str:
    measure, before = MEASURES[name], difference["baseline"]
    if name == "revenue":
        return f"{measure.noun} ({measure.step(difference['difference'], before)})"
    return f"{measure.noun} ({measure.shown(before)} to {measure.shown(difference['mean'])})"
