"""A duty sheet for each team. It has nothing of the others, or of the mix and its seed."""

from collections.abc import Iterator
from datetime import date

from ...model.documents.patrol_reports import PatrolReport
from ..handout import Handout, Journey, Stop
from ..words import count
from .text import moments, names_of, place_name

_NOTES = (
    "Check tickets all through each ride.",
    "If you miss a vehicle, rejoin the sheet where you can. Keep your breaks.",
    "Tell nobody where you will be: the checks work only while they cannot be guessed.",
)


def duty_sheets(patrol: PatrolReport) -> Iterator[Handout]:
    names, base = names_of(patrol), patrol["base"]
    for number, first in enumerate(patrol["days"][0]["teams"]):
        journeys = []
        for day in patrol["days"]:
            own = moments(day["teams"][number], base, names)
            hours = f"{own[0].time:%H:%M} to {own[-1].time:%H:%M}"
            midnight = own[0].time.replace(hour=0, minute=0, second=0)
            stops = [
                Stop(
                    time if day["date"] else int((time - midnight).total_seconds()),
                    place_name(place, names),
                    onward,
                )
                for time, place, onward in own
            ]
            journeys.append(
                Journey(
                    key="duty" if day["date"] else f"duty {day['day']}",
                    day=date.fromisoformat(day["date"]) if day["date"] else None,
                    title="Inspection duty" + f" {day['day']}" * (not day["date"]),
                    stops=stops,
                    summary=f"{hours}, from {names(base['name'])}.",
                )
            )
        yield Handout(
            id=first["id"],
            title="Inspection duties",
            summary=[f"You have {count(len(journeys), 'shift')}, from {names(base['name'])}."],
            journeys=journeys,
            notes=_NOTES,
        )
