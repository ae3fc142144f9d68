"""One day's vehicles, as flat arrays of calls that search loops can scan."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..feed_fares.rules import FareSource
from .clock import Clock
from .feed import PICK_UP, SET_DOWN, Line, Timing, TransferKind, arrangement
from .stops import Footpath, Station, Stop

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
STREET = -1


class Vehicle(NamedTuple):
    """A vehicle journey on one date."""

    code: str
    line: Line
    headsign: str
    stops: Sequence[int]
    activities: Sequence[int]
    timing: Timing
    start_s: int  # on the timetable's clock
    day: int = 0  # its service day: -1 is the day before the timetable's
    step_free: bool | None = None  # it carries a wheelchair; None is unknown
    bicycles: bool | None = None
    number: str = ""  # what passengers know this run by, such as a train number
    headsigns: Sequence[str] = ()  # none, or one a call; "" is `headsign`
    block: str = ""
    feed: int = 0  # the same for vehicles that were read together

    def arrives_s(self, call: int) -> int:
        return self.start_s + self.timing.arrivals_s[call]

    def departs_s(self, call: int) -> int:
        return self.start_s + self.timing.departures_s[call]


class ChangeRule(NamedTuple):
    """A feed's transfer rule, with its stops as indices."""

    from_stops: tuple[int, ...]
    to_stops: tuple[int, ...]
    kind: TransferKind
    seconds: int | None = None
    from_line: str = ""
    to_line: str = ""
    from_journey: str = ""
    to_journey: str = ""
    days: tuple[int, int] | None = None  # the two journeys' service days, where they matter
    times_s: tuple[int, int] | None = None  # the one arrival and departure that it joins
    mode: str = ""  # these three are a link's, as in `Transfer`, with its hours on the day's clock
    hours_s: tuple[int, int] | None = None
    priority: int = 0
    at_link_ends: bool = False  # a station's change time, which going to another like it also takes
    #: Imported by the first release, whose saved plans let --min-change and --max-walk overrule it.
    advisory: bool = False

    @property
    def is_general(self) -> bool:
        return not (self.from_line or self.to_line or self.from_journey or self.to_journey)


class StationWay(NamedTuple):
    """A feed's `Pathway`, with its stops as indices or STREET."""

    one: int
    other: int
    seconds: int | None
    step_free_s: int | None


@dataclass(frozen=True, slots=True)
class ServiceDay:
    """Everything that runs on one date."""

    clock: Clock
    stops: Sequence[Stop]
    stations: Sequence[Station]
    vehicles: Sequence[Vehicle]
    footpaths: Sequence[Footpath] = ()
    rules: Sequence[ChangeRule] = ()
    duplicates: int = 0  # vehicles left out because another is the same
    pathways: Sequence[StationWay] = ()
    #: Where the footpaths follow a map that tells steps apart.
    step_free_footpaths: Sequence[Footpath] | None = None
    #: Of each feed that has a vehicle here.
    fares: Mapping[int, FareSource] = field(default_factory=dict, compare=False)


class Calls:
    """Every call of every vehicle, one vehicle after another.

    A hop is named by the call that it leaves from: hop `c` runs from call `c` to call `c + 1`.
    """

    def __init__(self, day: ServiceDay) -> None:
        self._day, vehicles = day, day.vehicles
        lengths = [len(vehicle.stops) for vehicle in vehicles]

        def column(rows: list[Sequence[int]]) -> Ints:
            """Many vehicles have the very same row."""
            distinct = {id(row): row for row in rows}
            arrays = {key: np.array(row, np.int64) for key, row in distinct.items()}
            return np.concatenate([np.empty(0, np.int64), *(arrays[id(row)] for row in rows)])

        self.vehicle: Ints = np.repeat(np.arange(len(vehicles)), lengths)
        starts = np.array([vehicle.start_s for vehicle in vehicles], np.int64)[self.vehicle]
        self.arrives_s: Ints = starts + column([v.timing.arrivals_s for v in vehicles])
        self.departs_s: Ints = starts + column([v.timing.departures_s for v in vehicles])
        self.stop = column([vehicle.stops for vehicle in vehicles])
        self.station: Ints = np.array([stop.station for stop in day.stops], np.int64)[self.stop]
        self.activity = column([vehicle.activities for vehicle in vehicles])

        self.continues: Bools = np.diff(self.vehicle, append=-1) == 0
        self.can_board: Bools = (self.activity & PICK_UP > 0) & self.continues
        self.can_alight: Bools = (self.activity & SET_DOWN > 0) & np.roll(self.continues, 1)
        self.hops: Ints = np.flatnonzero(self.continues)
        self.hop_s: Ints = np.where(self.continues, np.roll(self.arrives_s, -1) - self.departs_s, 0)

        self._by_station = np.argsort(self.station, kind="stable")
        self._station_starts = np.searchsorted(
            self.station[self._by_station], np.arange(len(day.stations) + 1)
        )

    def __len__(self) -> int:
        return len(self.stop)

    def at(self, station: int) -> Ints:
        """The calls at a station, in ascending order of index."""
        if station + 1 >= len(self._station_starts):  # a door
            return self._by_station[:0]
        return self._by_station[self._station_starts[station] : self._station_starts[station + 1]]

    def at_stops(self, stops: Iterable[int]) -> tuple[Ints, list[int]]:
        """The calls at one stop after another, and how many each has."""
        order, starts = self._by_stop
        last = len(starts) - 1  # doors come after the timetable's stops, and have no calls
        found = [order[starts[min(stop, last)] : starts[min(stop + 1, last)]] for stop in stops]
        return np.concatenate([order[:0], *found]), list(map(len, found))

    @cached_property
    def _by_stop(self) -> tuple[Ints, list[int]]:
        order = np.argsort(self.stop, kind="stable")
        return order, np.searchsorted(
            self.stop[order], np.arange(len(self._day.stops) + 1)
        ).tolist()

    def headsign(self, call: int) -> str:
        """What the vehicle shows as it leaves a call, or else the name of its last stop."""
        vehicle, shown = self._day.vehicles[number := self.vehicle[call]], ""
        if vehicle.headsigns:
            shown = vehicle.headsigns[call - self.vehicle.searchsorted(number)]
        return shown or vehicle.headsign or self._day.stops[vehicle.stops[-1]].name

    def arrangement(self, call: int, *, boarding: bool) -> int:
        """What a passenger must do to get on or off here: PHONE_AHEAD, ASK_DRIVER or 0."""
        return arrangement(int(self.activity[call]), PICK_UP if boarding else SET_DOWN)
