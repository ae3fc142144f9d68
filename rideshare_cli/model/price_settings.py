"""The options that put a price on a fleet's journeys."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal

USUAL_TOLERANCE = "beta:3,1,30"


@dataclass(frozen=True, kw_only=True)
class PriceSettings:
    """Each field is the option of `rideshare fleet quote` with the same name."""

    willingness: str | None = None  # a distribution of the most that people pay for a kilometre
    history: tuple[str | PathLike[str], ...] = ()
    rate: float | None = None  # None: the one with the most expected profit
    min_fare: float = 0
    priced_by: Literal["drive", "straight-line"] = "drive"
    currency: str = ""

    fuel_cost: float = 0.15
    driving_cost: float = 3
    vehicle_cost: float = 0

    mechanism: Literal["clusters", "deviations"] = "clusters"
    tolerance: str | None = None  # None: fitted to the history, or else USUAL_TOLERANCE
    max_refusal: str = "40%"

    binding: bool = False
    replan: bool = True
    reply_by: str | None = None
    samples: int | None = None  # None: fewer, the more requests there are
