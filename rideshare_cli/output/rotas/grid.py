"""A rota as a grid of weeks, pool by pool, which its text, workbook and page all show."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from ...model.documents.rota_reports import RotaCarReport, RotaReport, by_driver
from ..cars.steps import members
from ..sections import Cell
from ..words import on_the_clock, some_of
from .duties import Duties, Duty

_LARGEST_POOL = 8  # that is shown as one, unless a car holds more
_CELLS = {
    "alone": Cell("alone", "quiet"),
    "stranded": Cell("NO LIFT", "warning"),
    "away": Cell("away", "quiet"),
    "off": Cell(""),
}


class Pool(NamedTuple):
    number: int
    people: list[str]

    @property
    def title(self) -> str:
        return f"Pool {self.number}: {some_of(self.people, _LARGEST_POOL)}"


class Grid:
    def __init__(self, rota: RotaReport) -> None:
        self.days = {date.fromisoformat(day["date"]): Duties(day) for day in rota["days"]}
        self.closed = {date.fromisoformat(each["date"]): each["name"] for each in rota["closed"]}
        dates = sorted({*self.days, *self.closed})
        self.weekdays = sorted({day.weekday() for day in dates})
        mondays = dict.fromkeys(day - timedelta(day.weekday()) for day in dates)
        self.weeks = [[monday + timedelta(n) for n in self.weekdays] for monday in mondays]
        self.pools = _pools(rota)

    def cell(self, who: str, day: date) -> Cell:
        """What they do; and on a second line, when they set out or get in each way."""
        if day not in self.days:
            return Cell("closed", "quiet") if day in self.closed else Cell("")
        if not (duty := self.days[day].of(who)).cars:
            return _CELLS[duty.part]
        if duty.part == "drives":
            return Cell(f"DRIVES\n{_times(duty)}", "strong")
        return Cell(f"with {', then '.join(duty.drivers)}\n{_times(duty)}")

    def rows(self, pool: Pool, week: Sequence[date]) -> list[tuple[str, list[Cell]]]:
        """Of those who have any days that week."""
        rows = ((who, [self.cell(who, day) for day in week]) for who in pool.people)
        return [(who, cells) for who, cells in rows if any(cell.text for cell in cells)]

    def cars(self, pool: Pool) -> Iterator[tuple[list[date], list[RotaCarReport]]]:
        """Each different day's driving by its people, with its dates."""
        found: list[tuple[list[date], list[RotaCarReport]]] = []
        for who in pool.people:
            for day, duties in self.days.items():
                if (duty := duties.of(who)).part == "drives":
                    stops = [car["stops"] for car in duty.cars]
                    same = (days for days, cars in found if [c["stops"] for c in cars] == stops)
                    if days := next(same, None):
                        days.append(day)
                    else:
                        found.append(([day], list(duty.cars)))
        return iter(found)


def _times(duty: Duty) -> str:
    times_s = map(duty.leaves_s, ("out", "return"))
    return ", ".join("alone" if each is None else on_the_clock(each) for each in times_s)


def _pools(rota: RotaReport) -> list[Pool]:
    """Those who share most often are put together first."""
    crews = Counter(
        tuple(sorted({who for car in cars for who in members(car)}))
        for day in rota["days"]
        for cars in by_driver(day).values()
    )
    pools: dict[str, set[str]] = {}
    for crew, _ in crews.most_common():
        joined = {*crew}.union(*(pools.get(who, ()) for who in crew))
        if len(joined) > max(_LARGEST_POOL, len(crew)):
            new = {who for who in crew if who not in pools}
            smallest = min((pools[who] for who in crew if who in pools), key=len)
            joined = new if len(new) > 1 else new | smallest
        pools |= dict.fromkeys(joined, joined)
    ordered = defaultdict(list)
    for who in (person["id"] for person in rota["people"] if person["id"] in pools):
        ordered[id(pools[who])].append(who)
    return [Pool(number, people) for number, people in enumerate(ordered.values(), start=1)]


def short_date(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def some_dates(days: Sequence[date]) -> str:
    return some_of(list(map(short_date, days)), 6)


def period(rota: RotaReport) -> str:
    first, last = date.fromisoformat(rota["first"]), date.fromisoformat(rota["last"])
    month = f" {first:%B}" * (first.replace(day=1) != last.replace(day=1))
    start = f"{first.day}{month}{f' {first.year}' * (first.year != last.year)} to "
    return start * (first != last) + f"{last.day} {last:%B %Y}"
