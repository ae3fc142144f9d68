"""A plan of journeys, ready to be played."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ...checking.promises import next_morning_of
from ...model.documents.reports import PlanReport, TravellerReport
from ...model.people.trips import Needs
from ...model.settings import Settings
from ...simulation.agents.traveller import travellers
from ...simulation.fares import Fares, Group, GroupTicket, planned_hops
from ...simulation.itinerary import Trip
from ...simulation.plans.legs import Legs, arrange_meetings, parties_of, spot_of
from ...simulation.scenario import Scenario
from ..verifying.plan import fare_model
from .given import Given


def scenario(plan: PlanReport, given: Given) -> Scenario:
    used, going = plan["settings"], [entry for entry in plan["travellers"] if entry["legs"]]
    names = ("min_change", "max_walk", "modes")
    settings = Settings(**{name: used[name] for name in names}, walks=used.get("walks", "straight"))
    # Only a window that ends or starts on another date can reach the next morning.
    overnight = (
        e for e in going if not (e["latest"] or e["earliest"] or "").startswith(plan["date"])
    )
    morning_s = max((next_morning_of(plan, entry) for entry in overnight), default=0)
    timetable, ends, tariff = given.timetable(
        {plan["date"]: morning_s * ("rules" in plan)},
        settings,
        going,
        fares=fare_model(used["fare_model"]),
        used=used,
    )
    legs = Legs(clock := timetable.network.day.clock, timetable)
    parties = parties_of({e["id"]: (e.get("party", ""), e.get("joined_to", ())) for e in going})
    trips = [
        _trip(e, legs, ends.station(e["destination"]), parties.get(e["id"], "")) for e in going
    ]
    numbers = {trip.person: number for number, trip in enumerate(trips)}
    groups = list(_groups(going, trips, numbers, legs))
    if given.settings.wait_for == "group":
        arrange_meetings(trips, (group.members for group in groups))
    elif given.settings.wait_for == "party":
        arrange_meetings(trips)
    return Scenario(
        conditions=given.conditions,
        trips=trips,
        casts=[travellers],
        closers=[Fares(tariff, groups)],
        timetable=timetable,
        changes=legs.changes,
        clock=clock,
        currency=used.get("currency", ""),
        left_out={e["id"]: e.get("reason", "") for e in plan["travellers"] if not e["legs"]},
    )


def _trip(entry: TravellerReport, legs: Legs, end: int | None, party: str) -> Trip:
    own, solo = entry["legs"], entry["solo"]
    return Trip(
        person=entry["id"],
        origin=spot_of(entry["origin"]),
        destination=spot_of(entry["destination"]),
        steps=legs.steps(own, end),
        leaves_s=legs.seconds(own[0]["departs"]),
        arrives_s=legs.seconds(own[-1]["arrives"]),
        arrives=own[-1]["arrives"],
        latest_s=legs.seconds(entry["latest"]) if entry["latest"] else None,
        party=party,
        needs=Needs(entry.get("max_walk"), entry.get("step_free", False)),
        cost=entry["cost"],
        alone_cost=solo["cost"] if solo else None,
    )


def _groups(
    going: Sequence[TravellerReport], trips: Sequence[Trip], numbers: Mapping[str, int], legs: Legs
) -> Iterator[Group]:
    members: dict[object, list[int]] = defaultdict(list)
    for number, entry in enumerate(going):
        members[entry["group"] or entry["id"]].append(number)
    for own in members.values():
        tickets = (
            GroupTicket(
                tuple(numbers[who] for who in ticket["party"]),
                legs.stretch(ticket, planned_hops(trips[member])),
            )
            for member in own
            for ticket in going[member].get("tickets", ())
            if ticket["kind"] == "group" and ticket["party"][0] == going[member]["id"]
        )
        yield Group(tuple(own), tuple(tickets))
