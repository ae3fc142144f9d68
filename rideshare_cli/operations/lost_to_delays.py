"""Tells someone with no journey if the margins, or the day's delays, are what took it away."""

from collections.abc import Callable
from functools import cache

from ..model.journeys import Journey
from ..model.people.trips import Traveller
from ..model.timetable.network import Network
from ..routing.transit.searches import Searches
from ..routing.transit.solo_journeys import solo_journey


class Losses:
    def __init__(self, network: Network) -> None:
        self._network, self._searches = network, cache(self._without_margins)

    def why(self, traveller: Traveller, suits: Callable[[Journey], bool] = bool) -> str:
        """Nothing, if they would have no journey anyway."""
        network, plain = self._network, traveller._replace(margin_s=0)
        for as_timetabled, applies, sentence in (
            (
                False,
                network.margins,
                "No journey has enough time to spare for delays. With less, they could {}: "
                "--reliability is too high for that.",
            ),
            (
                True,
                network.timetabled is not network.calls,
                "No journey is left on the day as it is running. By the timetable, they could {}.",
            ),
        ):
            solo = solo_journey(self._searches(as_timetabled), plain) if applies else None
            if solo and suits(solo.journey):
                leaves = network.time_at(traveller.origin, solo.journey.leaves_s)
                arrives = network.time_at(traveller.destination, solo.journey.arrives_s)
                return sentence.format(f"leave at {leaves} and arrive at {arrives}")
        return ""

    def _without_margins(self, as_timetabled: bool) -> Searches:
        network = self._network.without_margins(as_timetabled=as_timetabled)
        return Searches(network, network.calls.hop_s.astype(float))
