"""What each person does on a day of a rota, and how that differs from another rota."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from ...model.documents.car_reports import CarStopReport
from ...model.documents.rota_reports import (
    ChangeReport,
    RotaCarReport,
    RotaDayReport,
    RotaReport,
    riders_in,
)
from ..words import listing, time_of_day

Part = Literal["drives", "rides", "alone", "stranded", "away", "off"]
_PLAIN = {"alone": "goes alone", "stranded": "has no lift", "away": "is away", "off": "is not in"}


class Duty(NamedTuple):
    who: str
    part: Part
    cars: Sequence[RotaCarReport] = ()  # out first; a driver may have only one

    @property
    def drivers(self) -> list[str]:
        return list(dict.fromkeys(car["driver"] for car in self.cars))

    def stops(self, car: RotaCarReport) -> list[CarStopReport]:
        return [stop for stop in car["stops"] if stop["person"] == self.who]

    def leaves_s(self, leg: str) -> int | None:
        """When they set out or get in."""
        return next((self.stops(car)[0]["time_s"] for car in self.cars if car["leg"] == leg), None)

    @property
    def words(self) -> str:
        """To follow their name."""
        if not self.cars:
            return _PLAIN[self.part]
        times = " and ".join(time_of_day(self.stops(car)[0]["time_s"]) for car in self.cars)
        if self.part == "drives":
            riders = sorted({who for car in self.cars for who in riders_in(car)})
            return f"drives {listing(riders)} at {times}"
        return f"rides with {' and back with '.join(self.drivers)} at {times}"


class Duties:
    def __init__(self, day: RotaDayReport) -> None:
        self.day, self._cars = day, defaultdict(list)
        self._away, self._stranded = set(day["away"]), set(day["stranded"])
        for car in sorted(day["cars"], key=lambda car: car["leg"]):
            for who in (car["driver"], *riders_in(car)):
                self._cars[who].append(car)

    def of(self, who: str) -> Duty:
        if cars := self._cars.get(who):
            return Duty(who, "drives" if cars[0]["driver"] == who else "rides", cars)
        if who in self.day["travelling"]:
            return Duty(who, "stranded" if who in self._stranded else "alone")
        return Duty(who, "away" if who in self._away else "off")


def changes(old: RotaReport, new: RotaReport) -> list[ChangeReport]:
    """Of anyone who must do something else: to the minute, and to the spot."""
    news = {day["date"]: day for day in new["days"]}
    return [
        change
        for day in old["days"]
        if day["date"] <= new["last"] and news.get(day["date"]) != day
        for change in _changes(day, news.get(day["date"]) or _emptied(day))
    ]


def _emptied(day: RotaDayReport) -> RotaDayReport:
    return day | {"travelling": {}, "away": [], "stranded": [], "cars": []}


def _changes(old: RotaDayReport, new: RotaDayReport) -> Iterator[ChangeReport]:
    before, after = Duties(old), Duties(new)
    for who in {**new["travelling"], **old["travelling"]}:
        was, now = before.of(who), after.of(who)
        if was.words != now.words or _spots(was) != _spots(now):
            moved = ", by other stops" * (was.words == now.words)
            yield {"date": new["date"], "id": who, "was": was.words, "now": now.words + moved}


def _spots(duty: Duty) -> list[tuple[float, float]]:
    stops = (car["stops"] if duty.part == "drives" else duty.stops(car) for car in duty.cars)
    return [(stop["lat"], stop["lon"]) for own in stops for stop in own]
