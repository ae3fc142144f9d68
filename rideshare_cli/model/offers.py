"""What a fleet offers, what passengers will accept, and what they have said."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .documents.sale_reports import Meaning
from .money import decimals_of, rounded
from .people.fleets import Request, Run
from .timetable.timetable import Floats

Family = Literal["uniform", "triangular", "normal", "lognormal", "beta"]


class Distribution(NamedTuple):
    """Of the most that a passenger will bear: a rate, or minutes from the times they asked for."""

    family: Family
    parameters: tuple[float, ...]

    def __str__(self) -> str:
        return f"{self.family}:{','.join(f'{each:g}' for each in self.parameters)}"

    def accepting(self, amounts: ArrayLike) -> Floats:
        """The share of people who will bear each amount."""
        law, shape = self._law()
        return np.asarray(law.sf(amounts, *shape), float)

    def accepted_by(self, shares: ArrayLike) -> Floats:
        """The amount that each share of people will bear."""
        law, shape = self._law()
        return np.asarray(law.isf(shares, *shape), float)

    @property
    def mean(self) -> float:
        law, shape = self._law()
        return float(law.mean(*shape))

    def _law(self) -> tuple[Any, tuple[float, ...]]:
        from scipy import stats  # here, as it takes half a second

        first, second, last = *self.parameters[:2], self.parameters[-1]
        match self.family:
            case "uniform":
                return stats.uniform, (first, last - first)
            case "triangular":
                return stats.triang, ((second - first) / (last - first), first, last - first)
            case "normal":  # nobody's limit is below nothing
                return stats.truncnorm, (-first / second, np.inf, first, second)
            case "lognormal":
                return stats.lognorm, (second, 0, first)
            case "beta":
                return stats.beta, (first, second, 0, last)


class Terms(NamedTuple):
    """The same for every passenger."""

    currency: str = ""
    rate: float = 0
    min_fare: float = 0
    priced_by: Literal["drive", "straight-line"] = "drive"
    binding: bool = False
    replan: bool = True
    reply_by: str | None = None
    fuel_cost: float = 0
    driving_cost: float = 0
    vehicle_cost: float = 0

    def money(self, amount: float) -> float:
        return rounded(amount, decimals_of(self.currency))

    def price(self, km: float, passengers: int) -> float:
        """It is told nothing of who they are, or of what they need."""
        return self.money(passengers * self.money(max(self.rate * km, self.min_fare)))

    def cost(self, runs: Sequence[Run]) -> float:
        return sum(
            self.vehicle_cost
            + self.fuel_cost * run.metres / 1000
            + self.driving_cost * run.driving_s / 3600
            for run in runs
        )


class Offer(NamedTuple):
    number: int  # of its request
    asked: Request
    offered: Request  # the same, but that its windows may be wider
    km: float
    deviation_s: int = 0

    @property
    def id(self) -> str:
        return self.asked.id


class PastOffer(NamedTuple):
    rate: float  # a kilometre, for each passenger
    deviation_min: float
    is_accepted: bool


class Moment(NamedTuple):
    """On the wall clock."""

    time_s: int
    day: date | None

    def __str__(self) -> str:
        minutes, seconds = divmod(self.time_s, 60)
        clock = f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
        return f"{self.day} {clock}" if self.day else clock


class Reply(NamedTuple):
    row: int
    id: str
    said: str
    meaning: Meaning
    received: Moment | None = None
    price: float | None = None  # that it answers, where the table says
