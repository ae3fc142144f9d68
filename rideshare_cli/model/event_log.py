"""What happened to whom in one run, whichever command recorded it."""

from typing import Literal, NamedTuple

Source = Literal["dispatcher", "simulation", "car plan"]
#: The events that every source records.
RIDES = ("board", "alight")


class Setup(NamedTuple):
    """How many people a run has at each level, from the most real."""

    live: int = 0
    recorded: int = 0
    simulated: int = 0


class LogEvent(NamedTuple):
    time_s: int  # from the midnight that starts the log
    person: str
    event: str
    vehicle: str = ""
    trip: str = ""  # which of a person's, where they make several


class EventLog(NamedTuple):
    name: str
    source: Source
    events: list[LogEvent]
    people: set[str]  # and any vehicles that have events of their own
    setup: Setup
    batch: bool | None = None  # whether a dispatcher decided only at steps, if the log says
    notes: tuple[str, ...] = ()
