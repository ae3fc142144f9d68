"""What each traveller would do alone: the shortest journey in their window, then the cheapest."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..model.changes import NEVER
from ..model.journeys import Journey
from ..model.network import Network
from ..model.trips import NO_DEADLINE, Traveller
from .connection_scan import Onward, Scan, onward


def solo_journeys(network: Network, travellers: Sequence[Traveller]) -> list[Journey | str]:
    """For each traveller a journey, or the reason why there is none."""
    scan = Scan.of(network)
    every_call = np.arange(len(network.calls))
    heading_to = defaultdict(list)
    for index, traveller in enumerate(travellers):
        heading_to[traveller.destination].append(index)
    results: dict[int, Journey | str] = {}
    for destination, indices in heading_to.items():
        best = onward(scan, network.egress_s(destination, every_call), 0, NO_DEADLINE)
        for index in indices:
            results[index] = _solo(network, travellers[index], best)
    return [results[index] for index in range(len(travellers))]


def _solo(network: Network, traveller: Traveller, best: Onward) -> Journey | str:
    origin, destination = (
        network.day.stations[station].name for station in (traveller.origin, traveller.destination)
    )
    if traveller.origin == traveller.destination:
        return f"The origin and the destination are the same place, {origin}."
    calls = network.calls_near(traveller.origin)
    access_s = network.access_s(traveller.origin, calls)
    usable = (access_s < NEVER) & (best.arrives_s[calls] < NEVER)
    calls, leaves_s = calls[usable], (network.calls.departs_s[calls] - access_s)[usable]
    arrives_s = best.arrives_s[calls]
    late_enough = leaves_s >= traveller.ready_s
    fits = np.flatnonzero(late_enough & (arrives_s <= traveller.deadline_s))

    walk = network.on_foot(traveller)
    if len(fits):
        keys = (leaves_s, best.ride_count[calls], best.fare_s[calls], arrives_s - leaves_s)
        board = calls[fits[np.lexsort([key[fits] for key in keys])[0]]]
        journey = network.journey(traveller, best.rides_from(int(board)))
        return walk if walk and walk.duration_s <= journey.duration_s else journey
    if walk:
        return walk

    if late_enough.any():
        soonest = network.time_at(traveller.destination, int(arrives_s[late_enough].min()))
        return f"No journey fits the window: the first reaches {destination} at {soonest}."
    if len(calls):
        last = network.time_at(traveller.origin, int(leaves_s.max()))
        return f"No journey fits the window: the last one leaves {origin} at {last}."
    for name, station in ((origin, traveller.origin), (destination, traveller.destination)):
        if not len(network.calls.at(station)):
            return f"No service calls at {name} on this date."
    return f"No services connect {origin} to {destination} on this date."
