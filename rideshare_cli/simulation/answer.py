"""Builds a simulation's document from its tally."""

from collections import Counter
from typing import Any

import numpy as np

from ..model.documents.simulation_reports import (
    CHANCES,
    SIMULATION_FORMAT,
    ChangeReport,
    FigureReport,
    Interval,
    LoadReport,
    SimulationReport,
    SimulationSummary,
)
from ..model.timetable.timetable import Floats
from ..output.words import on_the_clock
from .intervals import of_mean, wilson
from .itinerary import Lift, Ride
from .logbook import wall_s
from .people import people_of
from .tally import Tally
from .world.world import ABSENT, UNDER_WAY

_MOST_SAMPLED = 5_000_000  # arrivals, for the percentiles of everyone together


def simulation_report(
    tally: Tally, kind: str, day: str | None, settings: dict[str, Any]
) -> SimulationReport:
    scenario = tally.scenario
    summary = _summary(tally)  # first, while the arrivals are still in order of run
    people = people_of(tally)
    mismatches = scenario.timetable.delays.mismatches if scenario.timetable else []
    report: SimulationReport = {
        "format": SIMULATION_FORMAT,
        "kind": "simulation",
        "of": kind,
        "date": day,
        "settings": settings | {"currency": scenario.currency},
        "summary": summary,
        "notes": scenario.notes,
        "mismatches": [
            {"what": what, "count": count, "examples": examples}
            for what, count, examples in mismatches
        ],
        "people": people,
        "left_out": [{"id": who, "reason": why} for who, why in scenario.left_out.items()],
        "changes": _changes(tally),
        "loads": _loads(tally),
    }
    if tally.logged and tally.logged.log:
        report["log"], report["tracks"] = tally.logged.log
    return report


def _summary(tally: Tally) -> SimulationSummary:
    scenario, series = tally.scenario, tally.series
    summary: Any = {"runs": tally.runs, "people": len({trip.person for trip in scenario.trips})}
    summary |= {name: round(float(series[name].mean()), 6) for name in CHANCES}
    intervals = {name: _interval_of_share(tally, name) for name in CHANCES}
    arrives_s = tally.arrives_s[:, : max(_MOST_SAMPLED // max(len(scenario.trips), 1), 1)]
    late_s = np.where(arrives_s < UNDER_WAY, arrives_s - tally.planned_s[:, None], UNDER_WAY)
    late_s = late_s[arrives_s != ABSENT]
    for name, share in (("median_late_s", 0.5), ("p90_late_s", 0.9)):
        found = int(np.quantile(late_s, share, method="inverted_cdf")) if len(late_s) else UNDER_WAY
        summary[name] = found if found < UNDER_WAY else None
    if (planned := tally.saving()) is not None:
        summary["planned_saving"] = round(planned, 6) + 0.0
        summary["saving"] = round(float(series["saving"].mean()), 6) + 0.0
        intervals["saving"] = _rounded(of_mean(series["saving"]))
    figures: list[FigureReport] = [
        {
            "name": name,
            "label": figure.label,
            "unit": figure.unit,
            "planned": None if figure.planned is None else round(figure.planned, 6),
            "mean": round(float(series[name].mean()), 6),
            "interval": _interval_of_figure(series[name]),
        }
        for name, figure in scenario.figures.items()
    ]
    whole: SimulationSummary = summary | {"intervals": intervals, "figures": figures}
    return whole


def _interval_of_share(tally: Tally, name: str) -> Interval:
    """People's luck is shared within a run, so it is the runs that are the sample.

    It is never narrower than if everyone's luck were their own, as a rare event may not have come.
    """
    values = tally.series[name]
    low, high = of_mean(values)
    if tally.scenario.is_random and len(tally.theres):
        trials = tally.runs * (len(tally.theres) if np.ptp(values) else 1)
        least, most = wilson(np.array(values.mean()), trials)
        low, high = min(low, float(least)), max(high, float(most))
    return _rounded((max(low, 0), min(high, 1)))


def _interval_of_figure(values: Floats) -> Interval:
    """Of what is never negative, it stops at 0."""
    low, high = of_mean(values)
    return _rounded((max(low, 0) if values.min() >= 0 else low, high))


def _rounded(ends: tuple[float, float]) -> Interval:
    return [round(end, 6) + 0.0 for end in ends]


def _changes(tally: Tally) -> list[ChangeReport]:
    """Those that ever fail, the costliest in people first."""
    scenario, people = tally.scenario, Counter[int]()
    for trip in scenario.trips:
        for step in trip.steps:
            if isinstance(step, Ride | Lift):
                people[step.change] += trip.people
    shares = tally.failures / tally.runs
    lows, highs = wilson(shares, tally.runs) if scenario.is_random else (shares, shares)
    failing = sorted(np.flatnonzero(shares).tolist(), key=lambda n: -shares[n] * people[n])
    return [
        {
            "at": change.at.name,
            "off": change.off,
            "onto": change.onto,
            "departs": on_the_clock(wall_s(scenario.clock, change.departs_s)),
            "spare_s": change.spare_s,
            "people": people[number],
            "fails": round(float(shares[number]), 6),
            "interval": _rounded((float(lows[number]), float(highs[number]))),
        }
        for number in failing
        for change in [scenario.changes[number]]
    ]


def _loads(tally: Tally) -> list[LoadReport]:
    """Of the vehicle journeys that ever carry anyone, the fullest first."""
    if not (timetable := tally.scenario.timetable):
        return []
    steps = [0] * len(timetable.stop)
    for trip in tally.scenario.trips:
        for step in trip.steps:
            if isinstance(step, Ride):
                steps[step.board] += trip.people
                steps[step.alight] -= trip.people
    planned = np.maximum.reduceat(np.cumsum(steps), timetable.first_calls[:-1])
    used = np.flatnonzero(planned + tally.most + tally.full)
    return [
        {
            "trip": timetable.code(first),
            "service": timetable.service(first),
            "departs": on_the_clock(wall_s(tally.scenario.clock, timetable.departs_s[first])),
            "planned": int(planned[vehicle]),
            "mean": round(float(tally.peaks[vehicle] / tally.runs), 3),
            "most": int(tally.most[vehicle]),
            "full": round(float(tally.full[vehicle] / tally.runs), 6),
        }
        for vehicle in used[np.argsort(-tally.peaks[used], kind="stable")]
        for first in [int(timetable.first_calls[vehicle])]
    ]
