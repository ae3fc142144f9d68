"""What one person is handed, whichever kind of plan it comes from.

Their page, calendar and message are made from this alone, so whatever is left out of it stays
private. All of it is plain text, addressed to them: "Pay Ann 2.40 GBP."
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from .sections import Section

#: A time with its offset from UTC; or seconds on the wall clock from the midnight that starts the
#: journey's day, which may be negative or go on past 24:00.
When = datetime | int


class Stop(NamedTuple):
    """A point of a journey, and what to do from there on."""

    time: When
    place: str
    directions: Sequence[str] = ()
    position: tuple[float, float] | None = None  # lat and lon, of somewhere they must find
    on_foot: bool = False  # whether they walk on from it


@dataclass(frozen=True, kw_only=True)
class Journey:
    """One entry in their calendar, from its first stop to its last. With no stops it has none."""

    #: Such as "out" or "back". It is theirs only once a day, and the same when they are planned
    #: again, so that the new entry replaces the old.
    key: str
    day: date | None  # None in a plan with no date
    title: str  # short, and clear in a calendar: "Drive to work"
    stops: Sequence[Stop] = ()
    #: The gist, for the message: "Ann picks you up at your door at 08:10." The default is when
    #: and where it starts and ends.
    summary: str = ""
    notes: Sequence[str] = ()
    is_tentative: bool = False  # as an offer is


class Contact(NamedTuple):
    """Someone they travel with."""

    name: str
    role: str  # "Your driver"
    email: str = ""
    phone: str = ""


@dataclass(frozen=True, kw_only=True)
class Handout:
    id: str  # a person's or a vehicle's, which names the files
    title: str  # what it is about: "Car pool, 2 to 27 March"
    name: str = ""  # if it is not the id
    email: str = ""  # their own, for whoever sends it
    warnings: Sequence[str] = ()  # what they must not miss, such as having no way home
    summary: Sequence[str] = ()  # a sentence or two, to open the page and the message
    overview: Sequence[Section] = ()  # before the journeys, such as a grid of weeks
    journeys: Sequence[Journey] = ()  # in order. Those that differ only by day are shown once
    payments: Sequence[str] = ()  # what to pay or buy, and what they are owed
    contacts: Sequence[Contact] = ()
    sections: Sequence[Section] = ()  # after all that
    closing: Sequence[str] = ()  # to end the page and the message, such as whom to ring
    notes: Sequence[str] = ()  # small print
    timezone: str = ""  # of times in seconds, if the plan knows it
