"""Inspectors' duties, and the riders whom they check. Seconds are on the timetable's clock."""

from collections.abc import Sequence
from typing import NamedTuple

from .timetable.timetable import Floats

Rides = tuple[tuple[int, int], ...]  # the calls at which each is boarded and left


class Terms(NamedTuple):
    base: int  # a station
    shift_s: int
    break_s: int  # 0 for none
    work_s: int  # the most without a break
    earliest_s: int | None
    latest_s: int | None
    fine: float
    check_rate: float  # the share of those aboard that is checked in a minute
    station_check: float  # and of those who leave a station
    min_ride_s: int = 0


class Riders(NamedTuple):
    """Those with the same rides are one kind. Nothing says who they are."""

    rides: Sequence[Rides]
    counts: Floats
    fares: Floats

    def revenue_share(self, chances: Floats, fine: float) -> float:
        """Each pays the lesser of their fare and their expected fine."""
        return float(
            self.counts @ (fine * chances).clip(0, self.fares) / (self.counts @ self.fares)
        )


class Stay(NamedTuple):
    """At the station of a stop."""

    stop: int
    from_s: int
    until_s: int


class Duty(NamedTuple):
    """One team's shift."""

    starts_s: int
    rides: Rides
    checks: tuple[Stay, ...]  # of those who leave the station after its first second
    breaks: tuple[Stay, ...]


class Patrols(NamedTuple):
    """A mixed strategy. A roster has a duty for each team."""

    rosters: Sequence[Sequence[Duty]]
    chances: Floats  # of each roster
    checked: Floats  # each kind of rider's chance
    bound: float
    random_shares: dict[str, float]  # by rule
    curve: Sequence[tuple[int, float, float]]  # teams, a share that they can collect, and at random
    spacing_s: int  # between the calls that teams may use, where there are too many
