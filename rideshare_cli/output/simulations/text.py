"""A simulation in words. The page shows the same sentences and tables."""

from collections.abc import Iterator, Sequence
from datetime import date
from math import ceil, floor

from ...model.documents.simulation_reports import (
    ChangeReport,
    FigureReport,
    LoadReport,
    MismatchReport,
    SimulatedPerson,
    SimulatedTrip,
    SimulationReport,
)
from ..sections import Cell, Section, Table, Tone
from ..words import aligned, amount, count, long_date, minutes, on_the_clock, some_of

_ALL_SHOWN_UP_TO, _FEW = 30, 10
_OF_FIGURES = "patrol"  # the kind of plan whose people stand for a crowd, and have no names
AT_RISK = 0.9  # a chance of being on time below which someone is pointed out
MISHAPS = {
    "missed_change": "miss a change",
    "cancelled": "meet a cancellation",
    "left_behind": "are left behind by a full vehicle",
    "lost_companion": "lose a companion",
    "lost_lift": "lose their lift",
    "broken_ticket": "pay again for a broken group ticket",
    "stranded": "are stranded",
    "no_show": "do not turn up",
}
_RISKS = {
    "stranded": "stranded",
    "missed_change": "missed change",
    "lost_lift": "no lift",
    "cancelled": "cancellation",
    "left_behind": "full vehicle",
    "broken_ticket": "broken ticket",
    "lost_companion": "lost companion",
}


def simulation_lines(report: SimulationReport, *, brief: bool) -> Iterator[str]:
    yield headline(report)
    yield from sentences(report)
    yield from report["notes"]
    is_cut = brief and len(report["people"]) > _ALL_SHOWN_UP_TO
    for section in sections(report, _FEW if is_cut else None, _FEW if brief else None):
        yield from ("", section.title)
        yield from (f"  {line}" for line in section.lines)
        if table := section.table:
            cells = [[c if isinstance(c, str) else c.text for c in row] for row in table.rows]
            yield from (f"  {line}" for line in aligned([table.headings, *cells]))
    if is_cut and report["of"] != _OF_FIGURES:
        yield from ("", "For everyone, add --full, or write a page with --output day.html.")


def percent(share: float) -> str:
    """Only what always happened is 100%, and only what never did is 0%."""
    if 0 < share < 0.001:
        return "<0.1%"
    is_fine = 0 < share < 0.0995 or 0.99 < share < 1
    return f"{min(share, 0.999):.1%}" if is_fine else f"{share:.0%}"


def _between(interval: Sequence[float | None]) -> str:
    low, high = (end or 0 for end in interval)
    scale = 1000 if high < 0.0995 or high - low < 0.01 else 100
    ends = floor(scale * low + 1e-6), ceil(scale * high - 1e-6)
    return "" if low == high else " ({:g} to {:g}%)".format(*(100 * end / scale for end in ends))


def when(report: SimulationReport) -> str:
    if report["date"] is None:
        return ""
    return "From " * (report["of"] == "rota") + long_date(date.fromisoformat(report["date"]))


def headline(report: SimulationReport) -> str:
    summary = report["summary"]
    if not summary["people"]:
        return "Nobody in the plan has a journey."
    if report["of"] == _OF_FIGURES:
        first = summary["figures"][0]
        value = figure_text(first, report["settings"]["currency"])
        return f"{count(summary['runs'], 'run')}. {first['label']}: {value}."
    people = f"{summary['people']:,} {'person' if summary['people'] == 1 else 'people'}"
    chance = percent(summary["on_time"]) + _between(summary["intervals"]["on_time"])
    return f"{people}, {count(summary['runs'], 'run')}: {chance} are on time."


def sentences(report: SimulationReport) -> Iterator[str]:
    summary, intervals = report["summary"], report["summary"]["intervals"]
    median_s, p90_s = summary["median_late_s"], summary["p90_late_s"]
    if median_s is not None and p90_s != 0:
        most = "" if p90_s is None else f", and nine in ten within {_late(p90_s)}"
        yield f"Half arrive within {_late(median_s)} of their planned time{most}."
    for name, words in MISHAPS.items():
        if share := summary[name]:  # type: ignore[literal-required]
            yield f"{percent(share)}{_between(intervals[name])} {words}."
    if (planned := summary.get("planned_saving", 0)) > 0:
        left = summary["saving"]
        low, high = intervals["saving"]
        within = f" ({100 * low:.1f} to {high:.1%})" * (low != high)
        yield f"The plan saves {planned:.1%} against going alone. {left:.1%}{within} is left."
    for figure in summary["figures"][report["of"] == _OF_FIGURES :]:
        if figure["mean"] or figure["planned"]:
            yield f"{figure['label']}: {figure_text(figure, report['settings']['currency'])}."


def _late(seconds: int) -> str:
    return minutes(60 * ceil(max(seconds, 1) / 60))


def figure_text(figure: FigureReport, currency: str) -> str:
    def text(value: float, *, bare: bool = False) -> str:
        if figure["unit"] == "money":
            return amount(value, "" if bare else currency)
        if figure["unit"] == "share":
            return f"{value:.1%}"
        return f"{value:,.1f}" + " km" * (figure["unit"] == "km" and not bare)

    low, high = (text(end, bare=True) for end in figure["interval"])
    planned = "" if figure["planned"] is None else f", against {text(figure['planned'])} planned"
    return text(figure["mean"]) + f" ({low} to {high})" * (low != high) + planned


def sections(report: SimulationReport, people: int | None, others: int | None) -> Iterator[Section]:
    """With at most so many rows of people, and of anything else."""
    everyone = [] if report["of"] == _OF_FIGURES else by_risk(report)
    if everyone and (people is None or len(everyone) <= people):
        yield Section(title="Each person", table=_people(report, everyone))
    elif unsure := [person for person in everyone[:people] if person["on_time"] < 1]:
        yield Section(title="Least likely to be on time", table=_people(report, unsure))
    if changes := report["changes"][:others]:
        yield Section(title="Changes that fail most", table=_changes(changes))
    if loads := report["loads"][: others and others // 2]:
        has_limit = report["settings"]["capacity"] is not None
        yield Section(title="Fullest vehicles", table=_loads(loads, has_limit=has_limit))
    if left_out := [each["id"] for each in report["left_out"]]:
        lines = [f"The plan has no journey for {some_of(left_out)}."]
        yield Section(title="Not counted", lines=lines, tone="warning")
    if report["mismatches"]:
        yield Section(title="In the delays", lines=list(map(_mismatch, report["mismatches"])))


def _mismatch(each: MismatchReport) -> str:
    what, examples = each["what"], ", ".join(each["examples"])
    return f"{what[:1].upper()}{what[1:]} ({each['count']:,}): {examples}"


def _changes(changes: Sequence[ChangeReport]) -> Table:
    headings = ("Fails", "People", "To spare", "At", "Onto", "Off")
    rows = [
        (
            *(percent(each["fails"]), f"{each['people']:,}", _spare(each["spare_s"])),
            *(each["at"], f"{each['departs']} {each['onto']}", each["off"]),
        )
        for each in changes
    ]
    return Table(headings, rows, headings[:3])


def _loads(loads: Sequence[LoadReport], *, has_limit: bool) -> Table:
    headings = ("Vehicle", "Planned", "Mean", "Most", *["Leaves someone"] * has_limit)
    rows = [
        (
            f"{each['departs']} {each['service']}",
            *(f"{each['planned']:,}", f"{each['mean']:,.1f}", f"{each['most']:,}"),
            *[percent(each["full"])] * has_limit,
        )
        for each in loads
    ]
    return Table(headings, rows, headings[1:])


def _spare(seconds: int) -> str:
    return f"{seconds} s" if 0 < seconds < 60 else minutes(seconds // 60 * 60)


def by_risk(report: SimulationReport) -> list[SimulatedPerson]:
    return sorted(report["people"], key=lambda p: (p["on_time"], -p["stranded"]))


def _people(report: SimulationReport, people: Sequence[SimulatedPerson]) -> Table:
    headings = ["Who", "On time", "Due by", "Planned", "Median", "9 in 10 by", "Main risks"]
    rows: list[list[str | Cell]] = [
        [
            Cell(person["id"], person=person["id"] if "log" in report else None),
            Cell(percent(person["on_time"]), _tone(person)),
            *map(arrival, (person["deadline"], person["planned_arrival"])),
            *map(arrival, (person["median_arrival"], person["p90_arrival"])),
            risks(person),
        ]
        for person in people
    ]
    if not any(row[-1] for row in rows):
        headings, rows = headings[:-1], [row[:-1] for row in rows]
    return Table(headings, rows, headings[1:6])


def _tone(person: SimulatedPerson) -> Tone:
    return "warning" if person["on_time"] < AT_RISK * (1 - person["no_show"]) else ""


def arrival(written: str | None) -> str:
    if written is None:
        return "never"
    if "T" in written:
        return written[11:16]
    hours, rest = written.split(":")[:2]
    return on_the_clock(3600 * int(hours) + 60 * int(rest))


def risks(person: SimulatedPerson | SimulatedTrip) -> str:
    """The two likeliest, and whether they are only on the way home."""
    trips: Sequence[SimulatedTrip] = person.get("trips", ())  # type: ignore[assignment]
    shares: dict[str, float] = {name: person[name] for name in _RISKS}  # type: ignore[literal-required]
    named = [name for name in _RISKS if shares[name] >= 0.005]
    named.sort(key=lambda name: (name != "stranded", -shares[name]))
    theres = [trip for trip in trips if trip.get("way") != "back"]
    words = []
    for name in named[:2]:
        is_homeward = trips and not any(trip.get(name) for trip in theres)
        words.append(f"{_RISKS[name]}{' going home' * bool(is_homeward)} {percent(shares[name])}")
    return ", ".join(words)
