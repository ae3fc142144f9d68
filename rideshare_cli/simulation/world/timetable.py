"""The day's timetable, in the forms that runs read quickly."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.delays.delays import Delays
from ...model.delays.running import first_calls
from ...model.people.trips import Needs
from ...model.timetable.network import Network
from ...model.timetable.timetable import Bools, Ints
from ...output.words import time_of_day
from ...routing.transit.memo import Memo
from ..itinerary import Spot

_PLACES = 2**16  # whose walks are remembered


class Printed(NamedTuple):
    """What the printed timetable tells someone with certain needs. Most arrays are by call."""

    hops: Ints  # in order of departure
    hops_depart_s: Ints
    first_calls: Ints  # by vehicle
    vehicle: Ints
    stop: Ints
    arrives_s: Ints
    departs_s: Ints
    can_alight: Bools
    gate_in: Ints
    gate_out: Ints
    edge_starts: Ints
    edge_gate: Ints
    edge_s: Ints
    gates_in: int
    stops: int


class Timetable:
    def __init__(self, network: Network, delays: Delays) -> None:
        self.network, self.delays, calls = network, delays, network.calls
        self.first_calls = first_calls(calls)
        self.vehicle: list[int] = calls.vehicle.tolist()
        self.stop: list[int] = calls.stop.tolist()
        self.station: list[int] = calls.station.tolist()
        self.arrives_s: list[int] = calls.arrives_s.tolist()
        self.departs_s: list[int] = calls.departs_s.tolist()
        self._printed: dict[Needs, Printed] = {}
        self._walks: Memo[tuple[int, bool, Needs], tuple[Ints, Ints]] = Memo(_PLACES)

    @cached_property
    def _spots(self) -> list[Spot]:
        return [Spot(stop.name, stop.lat, stop.lon) for stop in self.network.day.stops]

    def spot(self, call: int) -> Spot:
        return self._spots[self.stop[call]]

    def code(self, call: int) -> str:
        """Its trip's id, with when it sets out if several vehicles of the day have that id."""
        return self._codes[self.vehicle[call]]

    @cached_property
    def _codes(self) -> list[str]:
        vehicles = self.network.day.vehicles
        uses = Counter(each.code for each in vehicles if each.start_s >= 0)
        return [
            f"{each.code}@{time_of_day(each.start_s)}" if uses[each.code] > 1 else each.code
            for each in vehicles
        ]

    def service(self, call: int) -> str:
        """In words, such as "rail Red to Leeds"."""
        line = self.network.day.vehicles[self.vehicle[call]].line
        return f"{line.mode} {line.name} to {self.network.calls.headsign(call)}"

    def printed(self, needs: Needs) -> Printed:
        if needs not in self._printed:
            network = self.network.suited_to(needs)
            calls, changes, hops = network.calls, network.changes, np.flatnonzero(network.open)
            hops = hops[np.argsort(calls.departs_s[hops], kind="stable")]
            self._printed[needs] = Printed(
                hops=hops,
                hops_depart_s=calls.departs_s[hops],
                first_calls=self.first_calls,
                vehicle=calls.vehicle,
                stop=calls.stop,
                arrives_s=calls.arrives_s,
                departs_s=calls.departs_s,
                can_alight=network.can_alight,
                gate_in=changes.gate_in,
                gate_out=changes.gate_out,
                edge_starts=changes.edge_starts,
                edge_gate=changes.edge_gate,
                edge_s=changes.edge_s,
                gates_in=changes.gates_in,
                stops=len(network.day.stops),
            )
        return self._printed[needs]

    def within_a_walk(self, station: int, needs: Needs, *, boarding: bool) -> tuple[Ints, Ints]:
        """A call for each gate near a station or a door, and the walks."""

        def find() -> tuple[Ints, Ints]:
            network = self.network.suited_to(needs)
            calls, walks_s = network.calls_within_a_walk(station, boarding=boarding)
            gates = network.changes.gate_in if boarding else network.calls.stop
            kept = np.unique(gates[calls], return_index=True)[1]
            return calls[kept], walks_s[kept]

        return self._walks.get((station, boarding, needs), find)
