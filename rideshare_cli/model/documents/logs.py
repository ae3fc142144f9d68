"""An event log: what happened to whom, in order of time. docs/reference/simulate.md describes it.

As CSV it has `LOG_COLUMNS`, and as GeoJSON each event is a point with the rest as its properties.
"""

from typing import TypedDict


class LoggedEvent(TypedDict):
    time_s: int  # from the midnight that starts the day
    time: str  # HH:MM:SS, whose hours go on past midnight
    agent: str  # the id of a person, or of a vehicle
    event: str  # such as set_out, board, alight, miss, arrive
    trip: str  # which of a person's, where they make several
    place: str
    lat: float | None
    lon: float | None
    vehicle: str  # a timetable's trip id, or the id of a car's driver
    detail: str


LOG_COLUMNS = tuple(LoggedEvent.__annotations__)
