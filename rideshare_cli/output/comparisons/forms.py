from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...model.documents.comparison_reports import (
    ComparisonReport,
    DistanceReport,
    PartingReport,
    SetupReport,
    SideReport,
)
from ..forms import Forms
from ..tables import csv_text
from ..words import aligned, count, listing, one_line

_SHOWN = 5
_COLUMNS = ("log", "id", "distance_min", "event", "trip")
_COLUMNS_OF_SIDES = ("time", "vehicle", "reference_time", "reference_vehicle")


def comparison_lines(report: ComparisonReport, *, brief: bool) -> Iterator[str]:
    summary, distances, setups = report["summary"], report["distances"], report["setups"]
    reference, missing = summary["reference"] or "", report["settings"]["missing"]
    parts = [list(_distance(each, reference, missing, brief=brief)) for each in distances]
    if len(set(map(_levels, setups))) > 1 or not distances:
        parts.insert(len(distances) == 1, list(_order(setups, distances)))
    if len(distances) > 1:
        mean = _apart(summary["distance_min"] or 0, summary["fidelity"] or 0, reference)
        parts.insert(0, [f"On average, the {len(distances)} logs are {mean}"])
    for number, part in enumerate(filter(None, [*parts, report["notes"]])):
        yield from [""] * bool(number) + part


def _minutes(minutes: float) -> str:
    """The smallest of differences must not read as none."""
    return f"{minutes:,.2f}" if minutes >= 0.005 or not minutes else "under 0.01"


def _apart(minutes: float, fidelity: float, reference: str) -> str:
    return f"{_minutes(minutes)} minutes from {reference}, a fidelity of {fidelity:.3f}."


def _distance(own: DistanceReport, reference: str, missing: float, *, brief: bool) -> Iterator[str]:
    yield f"{own['log']} is {_apart(own['distance_min'], own['fidelity'], reference)}"
    if not (first := own["first_parting"]):
        yield f"They never part, in {count(own['events'], 'event')}."
        return
    counts = (
        (own["same"], "the same"),
        (own["other_time"], "at another time"),
        (own["other_vehicle"], "in another vehicle"),
        (own["only_in_log"], f"only in {own['log']}"),
        (own["only_in_reference"], f"only in {reference}"),
    )
    said = listing([f"{number:,} {what}" for number, what in counts if number])
    yield f"Of {count(own['events'], 'event')}: {said}."
    if own["events"] > own["same"] + own["other_time"]:
        yield f"An event that is missing, or in another vehicle, counts as {missing:g} minutes."
    yield f"They first part over {one_line(first['id'])}:"
    sides = (own["log"], first["log"]), (reference, first["reference"])
    yield from _indented([[name, _told(first, side)] for name, side in sides])
    yield "Furthest apart:"
    shown = own["people"][: _SHOWN if brief else None]
    yield from _indented(
        [[one_line(each["id"]), f"{_minutes(each['distance_min'])} min"] for each in shown]
    )
    if rest := len(own["people"]) - len(shown):
        yield f"  and {rest:,} more. Add --full for them all."


def _told(parting: PartingReport, side: SideReport | None) -> str:
    if side is None:
        return "no such event"
    details = ", ".join(filter(None, (side["vehicle"], parting["trip"])))
    return one_line(f"{side['time']} {parting['event']}" + f" ({details})" * bool(details))


def _order(setups: Sequence[SetupReport], distances: Sequence[DistanceReport]) -> Iterator[str]:
    yield "From least to most real:"
    fidelities = {each["log"]: f"{each['fidelity']:.3f}" for each in distances}
    rows = [["Set-up", "Live", "Recorded", "Simulated", "Mean level", "Fidelity" * bool(distances)]]
    rows += [
        [
            one_line(each["name"]),
            *(f"{number:,}" for number in _levels(each)),
            f"{each['mean_level']:.2f}",
            fidelities.get(each["name"], ""),
        ]
        for each in setups
    ]
    yield from _indented(rows)
    for one, other in pairwise(setups):
        if one["name"] not in other["more_real_than"] and _levels(one) != _levels(other):
            yield (
                f"Neither {one['name']} nor {other['name']} is more real in every way, so they go "
                f"by their {'size' if one['mean_level'] == other['mean_level'] else 'mean level'}."
            )


def _levels(setup: SetupReport) -> tuple[int, int, int]:
    return setup["live"], setup["recorded"], setup["simulated"]


def _indented(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    return (f"  {line.strip()}" for line in aligned(rows))


def comparison_csv(report: ComparisonReport) -> str:
    """A row for each person on whom a log differs, with where it first does."""
    rows = (
        {
            **person,
            **parting,
            **(parting["log"] or {}),
            **{f"reference_{name}": each for name, each in (parting["reference"] or {}).items()},
            "log": own["log"],
        }
        for own in report["distances"]
        for person in own["people"]
        for parting in [person["first_parting"]]
    )
    return csv_text((*_COLUMNS, *_COLUMNS_OF_SIDES), rows)


FORMS = Forms(lines=comparison_lines, csv=comparison_csv)
