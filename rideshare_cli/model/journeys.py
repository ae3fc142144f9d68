"""What travellers are given. Seconds are on the timetable's clock and may pass 24 hours."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from .trips import Traveller


@dataclass(frozen=True, slots=True)
class Walk:
    from_stop: int
    to_stop: int
    departs_s: int
    arrives_s: int


@dataclass(frozen=True, slots=True)
class Ride:
    from_stop: int
    to_stop: int
    departs_s: int
    arrives_s: int
    board: int  # calls of one vehicle
    alight: int

    @property
    def hops(self) -> range:
        return range(self.board, self.alight)


@dataclass(frozen=True, slots=True)
class Journey:
    legs: tuple[Ride | Walk, ...]

    @property
    def duration_s(self) -> int:
        return self.legs[-1].arrives_s - self.legs[0].departs_s

    def hops(self) -> Iterator[int]:
        for leg in self.legs:
            if isinstance(leg, Ride):
                yield from leg.hops


@dataclass(frozen=True, slots=True)
class Assignment:
    """One traveller's result. Costs are in seconds of full fare."""

    traveller: Traveller
    journey: Journey
    cost: Fraction
    solo: Journey
    solo_cost: Fraction
    reason: str = ""  # why they share nothing


@dataclass(frozen=True, slots=True)
class PaperFigures:
    """A group's sums for equations 5.2 and 5.3, in seconds."""

    initial_cost: Fraction = Fraction(0)
    final_cost: Fraction = Fraction(0)
    initial_duration_s: int = 0
    final_duration_s: int = 0


@dataclass(frozen=True, slots=True)
class GroupPlan:
    members: tuple[Assignment, ...]
    #: The joint plan's cost in the relaxed domain: at the start, then after each round.
    round_costs: tuple[Fraction, ...] = ()
    paper: PaperFigures = field(default_factory=PaperFigures)
