"""Made-up lives with known commutes, and the noisy traces that devices would make of them."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from math import cos, hypot, radians
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from rideshare_cli import LearnSettings
from rideshare_cli.feeds.traces.batches import thinned
from rideshare_cli.learning.blurring import Veil
from rideshare_cli.learning.clocks import on_own_clock
from rideshare_cli.learning.destinations import Forecaster
from rideshare_cli.learning.history import History
from rideshare_cli.model.traces import FIX, Diary

MONDAY = date(2027, 2, 1)
HOME, WORK = (53.9012, -1.6507), (53.7991, -1.5486)
GYM, SHOP, FRIEND = (53.8305, -1.4702), (53.9121, -1.7203), (53.9804, -1.5507)
M_PER_DEGREE = 111_195


class Device(NamedTuple):
    moving_s: int = 20  # between fixes
    resting_s: int | None = 120  # None for a logger that stops when it is parked
    noise_m: float = 20
    jumps: float = 0.01  # of the fixes
    indoors: float = 0.4  # the chance that a stay has no fixes
    cold_start_s: int = 0


DEVICES = {
    "phone": Device(),
    "poor phone": Device(60, 300, noise_m=45, jumps=0.04, indoors=0.6, cold_start_s=120),
    "sparse phone": Device(300, 900, noise_m=30, jumps=0.01, indoors=0.3),
    "car logger": Device(10, None, noise_m=8, jumps=0.001, cold_start_s=60),
}


class Planted(NamedTuple):
    starts_s: float
    ends_s: float
    destination: tuple[float, float]


@dataclass
class Life:
    """Hours are on the local clock. With no work, they only run errands."""

    home: tuple[float, float] = HOME
    work: tuple[float, float] | None = WORK
    days: tuple[int, ...] = (0, 1, 2, 3, 4)
    leaves: float = 8
    hours: float = 8.5
    spread_min: float = 6
    leaves_on: dict[int, float] = field(default_factory=dict)
    at_home: float = 0.08  # the chance of staying in on a working day
    errands: bool = True
    speed: float = 11  # metres a second
    zone: str = "Europe/London"
    first: date = MONDAY
    weeks: int = 4


def apart_m(one, other):
    return M_PER_DEGREE * hypot(one[0] - other[0], (one[1] - other[1]) * cos(radians(one[0])))


class Lived:
    """A life as it turned out: its trips, and where they were at any time."""

    def __init__(self, life, seed=0):
        self.life, self.trips, self._chance = life, [], np.random.default_rng(seed)
        self._course = [(self._at(0, 0), *life.home)]
        for day in range(7 * life.weeks):
            self._live(day)
        self._course.append((max(self._at(7 * life.weeks, 0) - 1, self._course[-1][0]), *life.home))

    def _at(self, day, hour):
        midnight = datetime.combine(
            self.life.first + timedelta(day), time(), ZoneInfo(self.life.zone)
        )
        return (midnight + timedelta(hours=hour)).timestamp()

    def _near(self, place):
        """Errands keep their bearings from wherever home is."""
        return tuple(
            own + other - usual
            for own, other, usual in zip(self.life.home, place, HOME, strict=True)
        )

    def _live(self, day):
        life, chance = self.life, self._chance
        weekday, errand = (life.first.weekday() + day) % 7, life.errands and chance.random()
        if life.work and weekday in life.days and chance.random() >= life.at_home:
            hour = life.leaves_on.get(weekday, life.leaves) + chance.normal(0, life.spread_min / 60)
            arrived_s = self._go(self._at(day, hour), life.work)
            leaves_s = arrived_s + 3600 * life.hours + chance.normal(0, 90 * life.spread_min)
            if errand > (0.25 if weekday == 1 else 0.9):
                leaves_s = self._go(leaves_s, self._near(GYM)) + chance.uniform(2700, 5400)
            self._go(leaves_s, life.home)
        elif errand > 0.35:
            hour, place = (10, SHOP) if errand > 0.65 else (14, FRIEND)
            if errand > 0.92:  # somewhere new
                place = np.add(HOME, chance.uniform(0.02, 0.1, 2) * chance.choice([-1, 1], 2))
            starts_s = max(self._at(day, hour + chance.normal(0, 0.7)), self._course[-1][0] + 3600)
            self._go(self._go(starts_s, self._near(place)) + chance.uniform(1200, 7200), life.home)

    def _go(self, starts_s, place):
        """On foot at each end, round two corners, and perhaps with a wait at one."""
        chance, origin = self._chance, np.array(self._course[-1][1:])
        line = np.subtract(place, origin)
        door, across = 60 / apart_m(origin, place), line[::-1] * [0.1, -0.2]
        speed = self.life.speed * chance.uniform(0.85, 1.15)
        self._course.append((starts_s, *origin))
        for share, bend, pace in (
            (door, 0, 1.3),
            (0.3, 1, speed),
            (0.7, -0.5, speed),
            (1 - door, 0, speed),
            (1, 0, 1.3),
        ):
            now_s, *here = self._course[-1]
            there = origin + share * line + bend * across
            self._course.append((now_s := now_s + apart_m(here, there) / pace, *there))
            if bend == 1 and chance.random() < 0.2:
                self._course.append((now_s + chance.uniform(60, 480), *there))
        self.trips.append(Planted(starts_s, self._course[-1][0], tuple(place)))
        return self._course[-1][0]

    def fixes(self, device=DEVICES["phone"]):
        """Rows of Unix time, lat and lon."""
        chance, (times_s, lats, lons) = self._chance, np.array(self._course).T
        edges = [times_s[0], *(edge for trip in self.trips for edge in trip[:2]), times_s[-1]]
        taken = [
            np.arange(a + device.cold_start_s * chance.random(), b, device.moving_s)
            for a, b, _ in self.trips
        ]
        for arrives_s, leaves_s in zip(edges[::2], edges[1::2], strict=True):
            taken.append([arrives_s])
            if device.resting_s and chance.random() >= device.indoors:
                taken.append(np.arange(arrives_s, leaves_s, device.resting_s))
        at_s = np.unique(np.concatenate(taken).round())
        # Errors last for some minutes, and a few are far larger than the rest.
        knots_s = np.arange(at_s[0], at_s[-1] + 600, 600)
        errors = [np.interp(at_s, knots_s, chance.normal(0, 0.7, len(knots_s))) for _ in "xy"]
        errors = device.noise_m * (errors + 0.6 * chance.standard_t(4, (2, len(at_s))))
        errors += (chance.random(len(at_s)) < device.jumps) * chance.normal(0, 2000, (2, len(at_s)))
        lat = np.interp(at_s, times_s, lats) + errors[0] / M_PER_DEGREE
        lon = np.interp(at_s, times_s, lons) + errors[1] / M_PER_DEGREE / cos(radians(lats[0]))
        return np.column_stack([at_s, lat.round(6), lon.round(6)])


def write_csv(path, people, zone="Europe/London"):
    """`people` has each one's fixes."""
    clock = ZoneInfo(zone)
    rows = [
        f"{who},{datetime.fromtimestamp(time_s, clock).isoformat()},{lat},{lon}\n"
        for who, fixes in people.items()
        for time_s, lat, lon in np.asarray(fixes).tolist()
    ]
    Path(path).write_text("person,time,lat,lon\n" + "".join(rows))
    return Path(path)


def write_gpx(path, fixes):
    points = "".join(
        f'<trkpt lat="{lat}" lon="{lon}"><time>{datetime.fromtimestamp(time_s, UTC):%FT%TZ}</time></trkpt>\n'
        for time_s, lat, lon in np.asarray(fixes).tolist()
    )
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(
        '<?xml version="1.0" encoding="UTF-8"?>\n<gpx version="1.1" creator="sample" xmlns="http://www.topografix.com/GPX/1/1">\n'
        f"<trk><trkseg>\n{points}</trkseg></trk></gpx>\n"
    )
    return Path(path)


def matched(logged, found):
    """How many (start, end) pairs have one of their own that overlaps by over half of both together."""
    return sum(
        any(min(end, b) - max(start, a) > (max(end, b) - min(start, a)) / 2 for a, b in found)
        for start, end in logged
    )


#: An hour's cost, as a planted person would have it.
PLANTED_RATES = {
    ("time_cost", "morning"): 8, ("time_cost", "evening"): 20,
    ("delay_cost", "morning"): 5, ("delay_cost", "evening"): 5,
    ("missed_cost", "client"): 90, ("missed_cost", "team"): 15,
}  # fmt: skip


def planted_examples(person, count, seed, rates=PLANTED_RATES, noise=0.25, slips=0.03):
    """Rows for a table of examples. A slip is an answer ten times too large."""
    chance, rows = np.random.default_rng(seed), []
    for _ in range(count):
        when, kind = chance.choice(["morning", "evening"]), chance.choice(["client", "team"])
        minutes = chance.integers(5, 45, 3) * (np.arange(3) == chance.integers(3))
        minutes += chance.integers(5, 20, 3) * (chance.random(3) < 0.2)
        hourly = rates["time_cost", when], rates["delay_cost", when], rates["missed_cost", kind]
        cost = (
            minutes
            @ hourly
            / 60
            * chance.lognormal(0, noise)
            * (10 if chance.random() < slips else 1)
        )
        hour = chance.integers(7, 10) + 9 * (when == "evening")
        rows.append(
            f"{person},{hour}:15,{','.join(map(str, minutes))},{kind if minutes[2] else ''},{cost:.2f}\n"
        )
    return rows


def write_examples(path, rows):
    Path(path).write_text("person,time,travel,delay,missed,kind,cost\n" + "".join(rows))
    return Path(path)


def as_fixes(rows):
    fixes = np.zeros(len(rows), FIX)
    fixes["time_s"], fixes["lat"], fixes["lon"] = np.transpose(rows)
    return thinned(fixes)


def off_m(point, planted):
    return apart_m((point["lat"], point["lon"]), planted)


def hour_of(written):
    hours, minutes = written.split(":")
    return int(hours) + int(minutes) / 60


def write_calendar(path, *events, head=""):
    """An event is its lines, between spaces; a tilde in one stands for a space."""
    text = ""
    for number, event in enumerate(events):
        lines = [
            "BEGIN:VEVENT",
            *[f"UID:{number}"] * ("UID:" not in event),
            *event.split(),
            "END:VEVENT",
        ]
        text += "".join(f"{line.replace('~', ' ')}\n" for line in lines)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(f"BEGIN:VCALENDAR\nVERSION:2.0\n{head}{text}END:VCALENDAR\n")
    return Path(path)


def held_out_hits(life, device, seed, shares, test_weeks=3):
    """Of the last weeks' trips: how many there are, how many end at the most frequent place other
    than their own start, and how many at the likeliest one after each share of the trip."""
    lived = Lived(life, seed)
    fixes = as_fixes(lived.fixes(device))
    split_s = fixes["time_s"][-1] - test_weeks * 7 * 86_400
    zone, settings = ZoneInfo(life.zone), LearnSettings()
    history = History(on_own_clock("", fixes[fixes["time_s"] < split_s], zone), settings)
    forecaster = Forecaster(history, None, Veil(0, [], []))
    frequent = Counter(t.destination for t in lived.trips if t.ends_s < split_s).most_common(2)
    hits = Counter()
    for before, trip in pairwise(lived.trips):
        if before.ends_s < split_s:
            continue
        hits["trips"] += 1
        hits["most frequent"] += trip.destination == frequent[0][0]
        hits["most frequent other"] += (
            trip.destination == frequent[frequent[0][0] == before.destination][0]
        )
        for share in shares:
            now_s = trip.starts_s + share * (trip.ends_s - trip.starts_s)
            own = fixes[(fixes["time_s"] > trip.starts_s) & (fixes["time_s"] <= now_s)]
            begun = np.concatenate([as_fixes([(trip.starts_s, *before.destination)]), own])
            likely = forecaster.outlook(on_own_clock("", begun, zone), Diary()).destinations
            hits[share] += bool(likely) and apart_m(likely[0].point, trip.destination) < 300
    return hits


def matched_by_person(logged, found):
    """Of trips with a person, a start and an end."""

    def spans(trips, who):
        return [
            [datetime.fromisoformat(t[end]).timestamp() for end in ("start", "end")]
            for t in trips
            if t["person"] == who
        ]

    return sum(
        matched(spans(logged, who), spans(found, who))
        for who in {trip["person"] for trip in logged}
    )
