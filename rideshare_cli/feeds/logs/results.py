"""Reads `simulate`'s event log, as a table, GeoJSON or JSON, and the rides of a car plan."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Annotated
from unicodedata import normalize

import msgspec

from ...errors import InputError
from ...model.event_log import EventLog, LogEvent, Setup
from ..files.files import File
from ..files.tables import Columns, has_columns, read_table
from ..files.text import guessed_encoding, open_text
from ..files.values import parse_number
from .dispatcher import PASSED_OVER, seconds_of

_WHAT_IS = (
    "Give what `carpool dispatch` or `carpool rehearse` printed, the --log of `simulate`, "
    "or the JSON of `carpool simulate`"
)
_COLUMNS = Columns(
    {"time_s": (), "time": (), "agent": ("id", "person"), "event": (), "vehicle": (), "trip": ()},
    required=["time_s", "agent", "event"],
    instead={"time_s": ["time"]},
)
_LONGEST_S = 10**9
_CLOCK_CHANGE_S = 1800  # or a multiple, by which `time` may rightly differ from `time_s`
_FORMULA_GUARD = re.compile(r"(?:^|(?<=;))'(?=[ \"]*[-=+@＝＋－＠])")  # noqa: RUF001
#: Every person has one of these, and no vehicle does.
_OF_PEOPLE = ("set_out", "no_show", "stranded", "accepted", "unmatched")
_ACTIONS = {"pickup": "board", "dropoff": "alight"}
_Seconds = Annotated[int, msgspec.Meta(ge=-_LONGEST_S, le=_LONGEST_S)]


class _Kind(msgspec.Struct):
    kind: str = ""
    type: str = ""


class _Logged(msgspec.Struct):
    time_s: _Seconds
    agent: str
    event: str
    vehicle: str | None = None
    trip: str | None = None

    def plain(self) -> LogEvent:
        return LogEvent(self.time_s, self.agent, self.event, self.vehicle or "", self.trip or "")


class _Simulation(msgspec.Struct):
    log: list[_Logged] | None = None


class _Feature(msgspec.Struct):
    properties: _Logged


class _Collection(msgspec.Struct):
    features: list[_Feature]


class _Stop(msgspec.Struct):
    person: str
    action: str
    time_s: _Seconds


class _Car(msgspec.Struct):
    driver: str
    stops: list[_Stop]


class _Person(msgspec.Struct):
    id: str


class _CarPlan(msgspec.Struct):
    people: list[_Person]
    cars: list[_Car]


def read_result(file: File) -> EventLog:
    """Only the fields that are needed are built, as a log may be large."""
    with open_text(file) as stream:
        text = stream.read()
    try:
        head = msgspec.json.decode(text, type=_Kind)
        if head.kind in ("simulate", "match"):
            return _rides(file, msgspec.json.decode(text, type=_CarPlan), head.kind)
        if head.type == "FeatureCollection":
            features = msgspec.json.decode(text, type=_Collection).features
            return _simulated(file, (feature.properties.plain() for feature in features))
        if head.kind == "simulation":
            if (log := msgspec.json.decode(text, type=_Simulation).log) is None:
                raise InputError("this simulation kept no event log. Run it again with --log")
            return _simulated(file, map(_Logged.plain, log))
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"it is not an event log ({error}). {_WHAT_IS}") from None
    raise InputError(f"it is not an event log. {_WHAT_IS}")


def read_log_table(file: File) -> EventLog:
    if not has_columns(file, _COLUMNS):
        raise InputError(f"no row names the columns time_s, agent and event. {_WHAT_IS}")
    notes = [f"In {note.where}, {note.what}." for note in guessed_encoding(file)]
    doubtful: list[int] = []

    def events() -> Iterator[LogEvent]:
        for number, cells in read_table(file, _COLUMNS).records():
            try:
                time_s = _time_s(cells)
                if not cells["event"]:
                    raise ValueError("it has no event. Mend or remove it")
            except ValueError as error:
                raise InputError(f"row {number}: {error}") from None
            if not (doubtful or _agrees(cells.get("time", ""), time_s)):
                doubtful.append(number)
            cells["event"] = _event_name(cells["event"])
            names = (cells.get(name, "") for name in ("agent", "event", "vehicle", "trip"))
            yield LogEvent(time_s, *map(_name, names))

    log = _simulated(file, events())
    notes += [
        f"In {file.path}, row {n}, time and time_s disagree. time_s is used." for n in doubtful
    ]
    return log._replace(notes=tuple(notes))


@lru_cache(2**16)
def _name(text: str) -> str:
    """Without the mark that keeps it from being a formula. The cache also shares the strings."""
    return _FORMULA_GUARD.sub("", text)


@lru_cache(2**8)
def _event_name(text: str) -> str:
    """Someone may have typed the log of a real day."""
    return normalize("NFKC", text).casefold().rstrip(".").replace(" ", "_")


def _time_s(cells: dict[str, str]) -> int:
    if not (text := cells.get("time_s")):
        return seconds_of(cells.get("time", ""))
    if len(text) < 9 and text.isdecimal():
        return int(text)
    try:
        # A spreadsheet may mark the thousands.
        seconds = parse_number(re.sub(r"(?<=\d)[ ,.'’](?=\d{3}(?!\d))", "", text))
    except ValueError:
        seconds = _LONGEST_S
    if abs(seconds) >= _LONGEST_S:
        raise ValueError(f"its time_s {text[:40]!r} is not a time. Give seconds from midnight")
    return round(seconds)


def _agrees(text: str, time_s: int) -> bool:
    """A spreadsheet may drop the seconds, or write the time in a way of its own."""
    try:
        return (time_s - seconds_of(text)) % _CLOCK_CHANGE_S < 60
    except ValueError:
        return True


def _simulated(file: File, logged: Iterable[LogEvent]) -> EventLog:
    events = [event for event in logged if event.event not in PASSED_OVER]
    people = {event.person for event in events if event.event in _OF_PEOPLE}
    agents = {event.person for event in events}
    return EventLog(file.path, "simulation", events, agents, Setup(simulated=len(people or agents)))


def _rides(file: File, plan: _CarPlan, kind: str) -> EventLog:
    events = [
        LogEvent(stop.time_s, stop.person, _ACTIONS[stop.action], car.driver)
        for car in plan.cars
        for stop in car.stops
        if stop.action in _ACTIONS
    ]
    people = {person.id for person in plan.people}
    batch = True if kind == "simulate" else None
    return EventLog(file.path, "car plan", events, people, Setup(recorded=len(people)), batch)
