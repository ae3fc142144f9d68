"""An event's plan, ready to be played, there and back."""

from ...model.documents.event_reports import DIRECTIONS, EventReport
from ...model.partial_map import PartialMap
from ...model.settings import Settings
from ...model.timetable.clock import Clock
from ...simulation.agents.traveller import travellers
from ...simulation.fares import Fares
from ...simulation.plans.events import EventTrips
from ...simulation.plans.legs import Legs, arrange_meetings
from ...simulation.scenario import Figure, Scenario
from ...simulation.world.roads import Roads
from ..dates import as_date
from ..verifying.plan import fare_model
from .given import Given


def scenario(plan: EventReport, given: Given) -> Scenario:
    used, venue = plan["settings"], plan["event"]["venue"]
    going = [g for g in plan["people"] if any(w and w["legs"] for w in (g[d] for d in DIRECTIONS))]
    clock, loaded = Clock(as_date(plan["date"]), plan["event"]["timezone"]), None
    if mornings_s := used["timetables"]:
        loaded = given.timetable(
            mornings_s,
            Settings(**{name: used[name] for name in ("min_change", "max_walk", "modes")}),
            [{**guest, "origin": guest["home"], "destination": venue} for guest in going],
            fares=fare_model(used["fare_model"]),
            used=used,
        )
        clock = loaded.timetable.network.day.clock
    legs = Legs(clock, loaded.timetable if loaded else None)
    roads = Roads(PartialMap(given.roads_of(used).travel, used["speed"]))
    event = EventTrips(plan, legs, roads, loaded.ends.station if loaded else lambda place: None)
    groups = list(event.groups())
    if given.settings.wait_for != "nobody":
        arrange_meetings(event.trips)
    if given.settings.wait_for == "group":
        arrange_meetings(event.trips, (group.members for group in groups))
    tariff = loaded.tariff if loaded else None
    return Scenario(
        conditions=given.conditions,
        trips=event.trips,
        casts=[travellers, event.taxis],
        closers=[Fares(tariff if tariff and tariff.model.has_tickets else None, groups)],
        figures={"vehicle_km": Figure("Driven", "km", plan["summary"]["vehicle_km"])},
        timetable=loaded.timetable if loaded else None,
        roads=roads if plan["cars"] else None,
        changes=legs.changes,
        clock=clock,
        currency=used["currency"],
        left_out={
            g["id"]: g["out"].get("reason", "") for g in plan["people"] if not g["out"]["legs"]
        },
        effort=2,
    )
