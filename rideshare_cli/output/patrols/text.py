"""Rosters as text, and the words that their page and duty sheets share."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from ...model.documents.patrol_reports import PatrolDayReport, PatrolReport, TeamReport
from ...model.documents.reports import PlaceReport
from ..plan.directions import Step, directions, step_lines
from ..plan.names import Names
from ..words import amount, count, long_date, minutes, some_of

_MOST_RIDES, _MOST_SHIFTS = 30, 40  # that are printed in brief
_SAMPLE = 100  # riders, below which a table is plainly a trial
_REST = timedelta(hours=11)


class Task(NamedTuple):
    """One line of a duty sheet."""

    starts: str
    ends: str
    kind: str  # ride, walk, check or break
    start: PlaceReport
    end: PlaceReport
    what: str


def names_of(patrol: PatrolReport) -> Names:
    base = patrol["base"]
    teams = [team for day in patrol["days"] for team in day["teams"]]
    as_plan: Any = {"travellers": [{"origin": base, "destination": base, **t} for t in teams]}
    return Names(as_plan)


def tasks(team: TeamReport, names: Names) -> list[Task]:
    found = []
    for leg in team["legs"]:
        kind, what = "walk" if leg["trip"] is None else "ride", "; ".join(directions(leg, names))
        found.append(Task(leg["departs"], leg["arrives"], kind, leg["from"], leg["to"], what))
    for kind, stays in (("check", team["checks"]), ("break", team["breaks"])):
        for stay in stays:
            what = "Break" if kind == "break" else "Check those who leave the station"
            what += f", until {datetime.fromisoformat(stay['ends']):%H:%M}"
            found.append(Task(stay["starts"], stay["ends"], kind, stay["at"], stay["at"], what))
    return sorted(found, key=lambda task: tuple(map(datetime.fromisoformat, task[:2])))


class Moment(NamedTuple):
    time: datetime
    place: PlaceReport
    directions: list[str]


def moments(team: TeamReport, base: PlaceReport, names: Names) -> list[Moment]:
    """From signing on to signing off, with each time at which they board or alight."""
    own = [Moment(datetime.fromisoformat(team["starts"]), base, ["Sign on"])]
    for task in tasks(team, names):
        starts, last = datetime.fromisoformat(task.starts), own[-1]
        follows_alighting = task.kind in ("check", "break") and not last.directions
        if (last.time, last.place) != (starts, task.start) and not follows_alighting:
            own.append(Moment(starts, task.start, []))
        own[-1].directions.append(task.what)
        if task.kind in ("ride", "walk"):
            own.append(Moment(datetime.fromisoformat(task.ends), task.end, []))
    return [*own, Moment(datetime.fromisoformat(team["ends"]), base, ["Sign off"])]


def place_name(place: PlaceReport, names: Names) -> str:
    try:
        return names.platform(place)
    except KeyError:  # a base that nobody leaves
        return names(place["name"])


def steps(team: TeamReport, base: PlaceReport, names: Names) -> list[Step]:
    return [
        Step(f"{time:%H:%M}", place_name(place, names), onward)
        for time, place, onward in moments(team, base, names)
    ]


def day_name(day: PatrolDayReport) -> str:
    when = long_date(date.fromisoformat(day["date"])) if day["date"] else "no date yet"
    return f"Day {day['day']}, {when}"


def headline(patrol: PatrolReport) -> str:
    summary, teams = patrol["summary"], patrol["settings"]["teams"]
    currency = patrol["settings"]["currency"]
    return (
        f"{count(teams, 'team')} would collect {summary['revenue_share']:.1%} of the fares: "
        f"{amount(summary['revenue'], currency)} of {amount(summary['fares'], currency)} a day."
    )


def findings(patrol: PatrolReport) -> list[str]:
    summary = patrol["summary"]
    lines = [
        f"The best simple rule ({summary['random_rule']}) collects {summary['random_share']:.1%}.",
        f"For {summary['paying_share']:.0%} of the {count(summary['riders'], 'rider')}, a ticket "
        "costs no more than the fine that they can expect.",
    ]
    if summary["bound"] < 1:
        lines.insert(0, f"No rosters on these terms can collect more than {summary['bound']:.1%}.")
    if summary["left_out"]:
        lines.append(
            f"Left out: {count(summary['left_out'], 'trip')} with no ride, no fare or a bad row."
        )
    if 2 * sum(own["count"] == 1 for own in patrol["riders"]) > summary["riders"] >= _SAMPLE:
        lines.append(
            "Most riders in the table travel like nobody else in it. If it is only a sample, the "
            "rosters are fitted to it, and will collect less from the rest."
        )
    if short := list(_short_rests(patrol)):
        lines.append(
            f"There is under 11 hours' rest for {some_of(short, 3)}. Staff those shifts with other "
            "people, or narrow --earliest and --latest."
        )
    return lines


def _short_rests(patrol: PatrolReport) -> Iterator[str]:
    for before, day in pairwise(day for day in patrol["days"] if day["date"]):
        for was, team in zip(before["teams"], day["teams"], strict=True):
            if datetime.fromisoformat(team["starts"]) - datetime.fromisoformat(was["ends"]) < _REST:
                yield f"{team['id']} before day {day['day']}"


def notes(patrol: PatrolReport) -> list[str]:
    used = patrol["settings"]
    rest = f"{minutes(used['break_s'])} off after at most {minutes(used['work_s'])}"
    lines = [
        f"Riders are taken to know the odds, keep their routes, and pay the lesser of their fare "
        f"and their expected fine of {amount(used['fine'], used['currency'])}. Fines count too.",
        f"A team checks {100 * used['check_rate']:g}% of those aboard each minute, and "
        f"{100 * used['station_check']:g}% of those who leave a station where it waits. Shifts "
        f"are {minutes(used['shift_s'])}, with {rest if used['break_s'] else 'no break'}.",
        f"Fares: the full fares of {used['fares']}. {used['fares_description']}".rstrip(". ") + ".",
        f"The days are drawn from {count(patrol['summary']['rosters'], 'roster')}, with the seed "
        f"{used['seed']}. Keep them secret, and plan again for more: do not repeat them.",
    ]
    if used["spacing_s"]:
        lines.append(
            f"The network is large, so teams use a vehicle's busiest stop in each "
            f"{minutes(used['spacing_s'])}, and its ends. The bound is for such rosters."
        )
    return lines


def patrol_lines(patrol: PatrolReport, *, brief: bool) -> Iterator[str]:
    names = names_of(patrol)
    yield headline(patrol)
    yield from findings(patrol)
    others = (f"{own['teams']}: {own['revenue_share']:.0%}" for own in patrol["curve"])
    yield f"By the number of teams, at least {', '.join(others)}."
    duties = [(day, team) for day in patrol["days"] for team in day["teams"]]
    is_short = brief and sum(len(team["legs"]) for _, team in duties) > _MOST_RIDES
    for day, team in duties[: _MOST_SHIFTS if is_short else None]:
        yield from ["", day_name(day)] * (team is day["teams"][0])
        if is_short:
            yield f"  {team['id']}: {_outline(team, names)}"
        else:
            yield f"  {team['id']}"
            yield from step_lines(steps(team, patrol["base"], names))
    if is_short:
        yield from ("", f"Add --full for every ride of the {count(len(duties), 'shift')}.")
    yield from ("", *notes(patrol))


def _outline(team: TeamReport, names: Names) -> str:
    def clock(written: str) -> str:
        return f"{datetime.fromisoformat(written):%H:%M}"

    rides = count(sum(bool(leg["trip"]) for leg in team["legs"]), "ride")
    breaks = (
        f"break at {names(b['at']['name'])} from {clock(b['starts'])}" for b in team["breaks"]
    )
    return ", ".join([f"{clock(team['starts'])} to {clock(team['ends'])}", rides, *breaks])
