"""What a search is asked."""

from typing import NamedTuple

from ...model.people.trips import ANY_CHANGES, NO_DEADLINE, Traveller
from ...model.timetable.timetable import Ints


class Query(NamedTuple):
    origin: int
    destination: int
    from_s: int
    until_s: int

    @classmethod
    def of(cls, traveller: Traveller) -> "Query":
        return cls(traveller.origin, traveller.destination, traveller.ready_s, traveller.deadline_s)

    def mirrored(self) -> "Query":
        return Query(self.destination, self.origin, -self.until_s, -self.from_s)


class Limits(NamedTuple):
    """On the journeys that a search must be right for."""

    duration_s: int = NO_DEADLINE
    changes: int = ANY_CHANGES
    change_s: int = 0  # weighs the two into one effort; it affects only the search's speed

    @property
    def effort_s(self) -> int:
        return self.duration_s + self.change_s * self.changes

    def cover(self, other: "Limits") -> bool:
        return self.duration_s >= other.duration_s and self.changes >= other.changes


UNLIMITED = Limits()


class Starts(NamedTuple):
    """The hops that can be boarded first, by rank, in order of when to set out for them."""

    boards: Ints
    leaves_s: Ints
    access_s: Ints


class Ends(NamedTuple):
    """The hops from which the destination can be walked to, in order of rank."""

    ranks: Ints
    egress_s: Ints
