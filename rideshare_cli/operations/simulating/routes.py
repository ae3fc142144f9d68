"""Routes, ready to be played: one of each person's journeys."""

from typing import Any

import numpy as np
import polyline

from ...model.documents.reports import LegReport
from ...model.documents.route_reports import JourneyReport, RouteReport, RoutesReport
from ...model.people.cars import Drive as Distance
from ...model.people.trips import Needs
from ...model.settings import Settings
from ...model.timetable.clock import DAY_S, Clock
from ...model.timetable.ways import USUAL_WALK_M
from ...model.travel import Route, StraightLines, as_points
from ...simulation.agents.traveller import travellers
from ...simulation.itinerary import Drive, Leg, Trip
from ...simulation.plans.legs import Legs, clock_of, is_ride, spot_of
from ...simulation.plans.tours import drive_between
from ...simulation.scenario import Scenario
from ...simulation.world.roads import Roads, metres_along
from ...simulation.world.senses import GIVE_UP_S
from .given import Given

_BY_CAR = ("car", "taxi")


def scenario(plan: RoutesReport, given: Given) -> Scenario:
    used, choice = plan["settings"], given.settings.choice
    chosen = [
        (r, r["journeys"][choice - 1]) for r in plan["routes"] if len(r["journeys"]) >= choice
    ]
    every = [leg for _, journey in chosen for leg in journey["legs"]]
    clock: Clock = clock_of(plan["date"], every[0]["departs"] if every else None)
    timetable = None
    ends: list[int | None] = [None] * len(chosen)
    if any(map(is_ride, every)):
        last_s = max(map(Legs(clock, None).seconds, (j["arrives"] for _, j in chosen)))
        journeys = [
            _ends(route, journey, used.get("step_free", False)) for route, journey in chosen
        ]
        walk_m = USUAL_WALK_M if used["max_walk"] is None else used["max_walk"]
        timetable, found, _ = given.timetable(
            {plan["date"]: (last_s + GIVE_UP_S) * (last_s > DAY_S)},
            Settings(min_change=used["min_change"], walks="straight"),
            [each | {"max_walk": min(walk_m, 2000)} for each in journeys],
            used=used,
        )
        clock, ends = (
            timetable.network.day.clock,
            [found.station(j["destination"]) for j in journeys],
        )
    legs, roads = Legs(clock, timetable), Roads(StraightLines(60))

    def by_car(leg: LegReport) -> Drive | None:
        return _drive(leg, legs, roads) if leg["mode"] in _BY_CAR else None

    trips = [
        Trip(
            person=route["id"],
            origin=spot_of(route["origin"]),
            destination=spot_of(route["destination"]),
            steps=legs.steps(journey["legs"], end, by_car),
            leaves_s=legs.seconds(journey["departs"]),
            arrives_s=legs.seconds(journey["arrives"]),
            arrives=journey["arrives"],
            latest_s=legs.seconds(route["arrive"]) if route["arrive"] else None,
            needs=Needs(step_free=used.get("step_free", False)),
        )
        for (route, journey), end in zip(chosen, ends, strict=True)
    ]
    return Scenario(
        conditions=given.conditions,
        trips=trips,
        casts=[travellers],
        timetable=timetable,
        roads=roads if any(leg["mode"] in _BY_CAR for leg in every) else None,
        changes=legs.changes,
        clock=clock,
        left_out={
            route["id"]: route.get("reason", f"They have no choice {choice}.")
            for route in plan["routes"]
            if len(route["journeys"]) < choice
        },
    )


def _ends(route: RouteReport, journey: JourneyReport, step_free: bool) -> dict[str, Any]:
    """Wherever the journey ends with a walk from a stop, a new way may end with another."""
    end = journey["legs"][-1]["to"]
    is_door = not is_ride(journey["legs"][-1]) and end["lat"] is not None
    place = {**end, "kind": "position"} if is_door else end
    return {"origin": place, "destination": place, "step_free": step_free}


def _drive(leg: LegReport, legs: Legs, roads: Roads) -> Drive:
    leaves_s = legs.seconds(leg["departs"])
    own = Leg(legs.seconds(leg["arrives"]) - leaves_s, leg.get("distance_m", 0))
    drive = drive_between(spot_of(leg["from"]), spot_of(leg["to"]), own, leaves_s)
    if len(points := as_points(polyline.decode(leg.get("shape", "")))) > 1:
        along_m = metres_along(points)
        seconds = own.seconds * along_m / max(along_m[-1], 1)
        route = Route(points, seconds, np.ones(len(points), bool), Distance(*own))
        roads.know(drive.halts[0].point, drive.halts[1].point, route)
    roads.expect(drive.halts)
    return drive
