"""Inspectors' rosters and their riders, ready to be played."""

from collections.abc import Iterator

import numpy as np

from ...checking.patrol_days import NotFoundError, PatrolDay
from ...errors import InputError
from ...model.documents.patrol_reports import PatrolReport
from ...model.patrols import Riders, Rides, Terms
from ...model.settings import Settings
from ...simulation.agents.traveller import travellers
from ...simulation.itinerary import Goal, Ride, Trip
from ...simulation.plans.patrols import Inspections
from ...simulation.scenario import Figure, Scenario
from ...simulation.world.timetable import Timetable
from .given import Given

_EFFORT = 0.2  # less than is true, as a day's fines vary much and so need more runs


def scenario(patrol: PatrolReport, given: Given) -> Scenario:
    used, kinds, summary = patrol["settings"], patrol["riders"], patrol["summary"]
    settings = Settings(
        **{name: used[name] for name in ("min_change", "max_walk", "modes", "walks")}
    )
    timetable = given.timetable({patrol["date"]: used["next_morning_s"]}, settings, []).timetable
    day = PatrolDay(timetable.network, patrol)
    try:
        rosters = [list(map(day.duty_of, roster["duties"])) for roster in patrol["mix"]]
        rides, base = [day.rides_of(own["rides"]) for own in kinds], day.stop(patrol["base"])
    except NotFoundError as error:
        raise InputError(f"In this store, {error}. Give the patrol's own with --db.") from None
    counts, fares, checked = np.array([(k["count"], k["fare"], k["checked"]) for k in kinds]).T
    chances = np.array([roster["chance"] for roster in patrol["mix"]])
    inspections = Inspections(
        rosters,
        chances / chances.sum(),
        Riders(rides, counts, fares),
        pays=used["fine"] * checked >= fares,
        terms=Terms(day.station(base), *(used[name] for name in Terms._fields[1:])),
    )
    return Scenario(
        conditions=given.conditions,
        trips=[_trip(timetable, n, own, kinds[n]["count"]) for n, own in enumerate(rides)],
        casts=[travellers, inspections.cast],
        closers=[inspections.settle],
        figures={
            "revenue_share": Figure(
                "Share of the fares collected", "share", summary["revenue_share"]
            ),
            "revenue": Figure("Fares and fines", "money", summary["revenue"]),
            "fined": Figure("Riders fined"),
            "teams_astray": Figure("Teams that miss a ride", "share", 0),
        },
        timetable=timetable,
        clock=timetable.network.day.clock,
        currency=used["currency"],
        notes=["Each run draws a roster from the mix. Riders with the same rides count as one."],
        effort=_EFFORT,
        draws_more=True,
    )


def _trip(timetable: Timetable, number: int, rides: Rides, people: int) -> Trip:
    first, last, network = rides[0][0], rides[-1][1], timetable.network
    arrives_s, station = timetable.arrives_s[last], timetable.station[last]
    goal = Goal(station, timetable.spot(last), resume=len(rides), due_s=arrives_s)

    def steps() -> Iterator[Ride]:
        for before, (board, alight) in zip([None, *rides], rides, strict=False):
            change = before and network.changes.between(before[1], board)
            change_s, is_seated = (change.seconds, change.aboard) if change else (0, False)
            yield Ride(board, alight, goal, change_s, stays_aboard=is_seated)

    return Trip(
        person=f"Riders {number + 1}",
        origin=timetable.spot(first),
        destination=goal.spot,
        steps=tuple(steps()),
        leaves_s=timetable.departs_s[first],
        arrives_s=arrives_s,
        arrives=network.day.clock.local(arrives_s, network.timezone(station)).isoformat(),
        people=people,
    )
