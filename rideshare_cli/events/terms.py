"""The settings, as the planner uses them."""

from typing import NamedTuple

from ..model.event_settings import EventSettings
from ..model.people.cars import Limit
from ..model.people.trips import Delay

WAITING = 0.5  # a minute's wait at the venue, in minutes on the move
LONGEST_CHANGE_S = 2 * 3600  # beyond which a journey is a night at a station
LONGEST_WAY_S = 16 * 3600


class Terms(NamedTuple):
    settings: EventSettings
    max_delay: Delay
    max_ride: Limit | None
    detours: dict[str, Limit | None]  # by how a guest wrote it; "" is the plan's own

    @property
    def max_wait_s(self) -> int:
        return round(60 * self.settings.max_wait)

    @property
    def slack_s(self) -> int:
        return round(60 * self.settings.slack)

    @property
    def margin_s(self) -> int:
        return round(60 * self.settings.margin)

    @property
    def boarding_s(self) -> int:
        return round(60 * self.settings.boarding)

    @property
    def change_s(self) -> int:
        return round(60 * self.settings.change_penalty)

    @property
    def rate(self) -> float:
        return self.settings.fuel_cost if self.settings.rate is None else self.settings.rate

    @property
    def second(self) -> float:
        """The weight of one person's."""
        return self.settings.time_weight / 60

    @property
    def metre(self) -> float:
        return self.settings.km_weight / 1000

    def taxi_price(self, metres: float) -> float:
        return self.settings.taxi_fare + self.settings.taxi_rate * metres / 1000
