"""Companions who reach one vehicle by different ways wait for each other, within a limit.

They go on if the other says that they are not coming, or if that vehicle is their last way.
"""

from typing import TYPE_CHECKING

from ..core.agent import Activity, Listen
from ..itinerary import Goal, Ride
from ..messages import Says
from ..world.senses import Whereabouts

if TYPE_CHECKING:
    from ..agents.traveller import Traveller


def platform(traveller: "Traveller", step: Ride) -> Whereabouts:
    timetable = traveller.world.vehicles.timetable
    return Whereabouts(timetable.station[step.board], timetable.stop[step.board])


def tell(traveller: "Traveller", step: Ride, says: Says) -> None:
    for other in step.meets:
        traveller.world.send(other, (step.board, traveller.number), says)


def arrive(traveller: "Traveller", step: Ride) -> None:
    tell(traveller, step, Says.HERE)


def lets_it_go(traveller: "Traveller", step: Ride) -> Activity[bool]:
    """Asked as the vehicle is about to leave."""
    now_s = traveller.engine.now_s
    if _is_anyone_missing(traveller, step):
        yield Listen(now_s)  # for anyone who comes this very second
    if now_s >= (limit_s := _limit_s(traveller, step)) or not _is_anyone_missing(traveller, step):
        return False
    here, needs = platform(traveller, step), traveller.trip.needs
    return traveller.world.senses.way(here, traveller.spot, step.goal, needs, limit_s) is not None


def wait_for_the_rest(traveller: "Traveller", step: Ride) -> Activity[None]:
    limit_s, here = _limit_s(traveller, step), platform(traveller, step)
    senses, needs = traveller.world.senses, traveller.trip.needs
    while _is_anyone_missing(traveller, step) and traveller.engine.now_s < limit_s:
        if senses.way(here, traveller.spot, step.goal, needs, limit_s) is None:
            return
        yield Listen(limit_s)


def heads_for_meeting(traveller: "Traveller", here: Whereabouts) -> bool:
    """For someone who has lost their way: they make for the next meeting, or call it off."""
    world, ahead = traveller.world, traveller.ahead[::-1]
    meetings = [(n, step) for n, step in enumerate(ahead) if isinstance(step, Ride) and step.meets]
    for place, step in meetings[:1]:
        there, timetable = platform(traveller, step), world.vehicles.timetable
        due_s = timetable.departs_s[step.board]
        goal = Goal(there.station, timetable.spot(step.board), 0, due_s)
        way = world.senses.way(here, traveller.spot, goal, traveller.trip.needs)
        if way and way.arrives_s + step.change_s <= _limit_s(traveller, step):
            traveller.note("replan", detail="To meet their companions")
            # Should this way fail too, they are to search for their own goal.
            steps = (s._replace(goal=step.goal) if isinstance(s, Ride) else s for s in way.steps)
            traveller.follow((*steps, *ahead[place:]))
            return True
    for _, step in meetings:
        tell(traveller, step, Says.NOT_COMING)
    return False


def _limit_s(traveller: "Traveller", step: Ride) -> int:
    world = traveller.world
    return world.vehicles.timetable.departs_s[step.board] + world.conditions.max_wait_s


def _is_anyone_missing(traveller: "Traveller", step: Ride) -> bool:
    return any((step.board, other) not in traveller.heard for other in step.meets)
