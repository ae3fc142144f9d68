"""Taking buses and trains, and finding another way when one is missed, cancelled or full."""

from typing import TYPE_CHECKING

from ..core.agent import Activity
from ..itinerary import NOWHERE, FindWay, Goal, Move, Ride
from ..world.senses import Whereabouts
from ..world.world import Mishap
from . import meeting

if TYPE_CHECKING:
    from ..agents.traveller import Traveller

PATIENCE_S = 1800  # after which someone whose vehicle has not come looks for another way
_MISHAPS = {"miss": Mishap.MISSED_CHANGE, "cancelled": Mishap.CANCELLED, "full": Mishap.LEFT_BEHIND}


def ride(traveller: "Traveller", step: Ride) -> Activity[None]:
    world, trip, engine = traveller.world, traveller.trip, traveller.engine
    vehicles, senses, timetable = world.vehicles, world.senses, world.vehicles.timetable
    if step.change_s and (ready_s := traveller.alighted_s + step.change_s) > engine.now_s:
        yield ready_s
    traveller.spot = timetable.spot(step.board)
    if step.meets:
        meeting.arrive(traveller, step)
    if not (trouble := _trouble(traveller, step)):
        patience_s = max(timetable.departs_s[step.board], engine.now_s) + PATIENCE_S
        yield from vehicles.wait_for(step.board, patience_s)
        if not senses.is_leaving(step.board):
            trouble = _trouble(traveller, step) or "overdue"
        elif step.meets and (yield from meeting.lets_it_go(traveller, step)):
            trouble = "wait"
        else:
            calls, seated = range(step.board, step.alight), step.stays_aboard
            if not (
                yield from vehicles.board(
                    traveller, calls, trip.people, trip.party, is_seated=seated
                )
            ):
                trouble = "full"
    if trouble:
        _suffer(traveller, step, trouble)
        if trouble in ("full", "wait"):
            yield engine.now_s + 1  # by when it has gone
        if step.meets:
            yield from meeting.wait_for_the_rest(traveller, step)
        _go_another_way(traveller, meeting.platform(traveller, step), step.goal)
        return

    if world.logs:
        traveller.note("board", timetable.code(step.board), timetable.service(step.board))
    alight = yield from vehicles.stay_aboard(traveller, step.board)
    traveller.spot, traveller.alighted_s = timetable.spot(alight), engine.now_s
    traveller.ridden.append(range(step.board, alight))
    if world.logs:
        traveller.note("alight", timetable.code(alight))
    if alight != step.alight:
        _suffer(traveller, step, "cancelled", "It did not call at their stop")
    elif (onward := _next_ride(traveller)) and (trouble := _trouble(traveller, onward)):
        _suffer(traveller, onward, trouble)
    else:
        return
    here = Whereabouts(timetable.station[alight], timetable.stop[alight], alight)
    _go_another_way(traveller, here, step.goal)


def find_way(traveller: "Traveller", step: FindWay) -> None:
    _go_another_way(traveller, Whereabouts(step.station), step.goal)


def _next_ride(traveller: "Traveller") -> Ride | None:
    """One that they can see the fate of as they alight. Where they meet someone, they go anyway."""
    for step in reversed(traveller.ahead):
        if not isinstance(step, Move):
            return step if isinstance(step, Ride) and not step.meets else None
    return None


def _trouble(traveller: "Traveller", step: Ride) -> str:
    senses = traveller.world.senses
    return "cancelled" if senses.is_cancelled(step.board) else "miss" * senses.has_left(step.board)


def _suffer(traveller: "Traveller", step: Ride, trouble: str, detail: str = "") -> None:
    world, timetable = traveller.world, traveller.world.vehicles.timetable
    world.mishaps[traveller.number] |= _MISHAPS.get(trouble, 0)
    if trouble == "miss" and step.change != NOWHERE:
        world.failed_changes.add(step.change)
    if world.logs:
        traveller.note(trouble, timetable.code(step.board), detail or timetable.service(step.board))


def _go_another_way(traveller: "Traveller", here: Whereabouts, goal: Goal) -> None:
    world, trip = traveller.world, traveller.trip
    world.diverted[traveller.number] = traveller.ridden
    if meeting.heads_for_meeting(traveller, here):
        return
    if way := world.senses.way(here, traveller.spot, goal, trip.needs):
        traveller.note("replan")
        traveller.follow((*way.steps, *trip.steps[goal.resume :]))
    else:
        traveller.give_up("There is no way on")
