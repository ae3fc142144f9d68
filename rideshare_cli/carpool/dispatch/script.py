"""What a dispatcher will be told, where that is known beforehand."""

from collections.abc import Iterable
from typing import NamedTuple

from ...model.people.cars import Person
from ...model.travel import Travel
from .requests import announcement_s


class Cue(NamedTuple):
    """A request, or with no `person` the cancelling of one."""

    time_s: int
    id: str
    person: Person | None = None
    is_breakdown: bool = False


def cues_of(people: Iterable[Person], travel: Travel, notice_min: float) -> list[Cue]:
    """In order of time. Within a second, requests come first."""
    cues = []
    for person in people:
        cues.append(Cue(known_s := announcement_s(travel, person, notice_min), person.id, person))
        if person.cancelled_s is not None:
            cues.append(Cue(max(person.cancelled_s, known_s), person.id))
    return sorted(cues, key=lambda cue: (cue.time_s, cue.person is None))
