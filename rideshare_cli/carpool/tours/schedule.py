"""The one rule for whether a tour is feasible, when it makes its stops, and what it costs.

1. Every stop is made as early as the windows and the limits on rides allow. If there is no such
   timing, the tour is infeasible. A break goes into a drive with nobody aboard that allows one.
2. The start, and then each pick-up, is put off for as long as that removes waiting and makes nobody
   who is already aboard any later.
3. The whole tour is moved to the time that is the least trouble. Where a car idles between its
   jobs, as a taxi does, each job is moved apart.
"""

import numpy as np

from ...model.compiled import compiled, compiled_inner
from ...model.timetable.timetable import Ints
from .problem import Problem, Records, fields, has_room, metres_between

#: `busy_s` is the time from the start with no waiting, `mate` is the place of the same person's
#: other stop, and `aboard` counts the riders as the car leaves. `closes_s` allows for a break.
VISIT = fields("at_s closes_s busy_s mate aboard")


@compiled_inner
def price(problem: Problem, car: int, stops: Ints, length: int, visits: Records) -> float:
    """Its cost, or infinity. `visits` gets the times."""
    cost = _drive(problem, car, stops, length, visits)
    if cost == np.inf or not _time_early(problem, stops, length, visits):
        return np.inf
    if problem.cars[car].break_s and not _fit_break(problem, car, stops, length, visits):
        return np.inf
    if problem.cars[car].any_time:
        return cost
    if _waited_s(visits, 0, length - 1):
        _remove_waiting(problem, car, stops, length, visits)
    if problem.cars[car].idles:
        _move_each_job(problem, stops, length, visits)
    else:
        _move(problem, stops, visits, 0, length - 1, _room_s(problem, stops, visits, 0, length - 1))
    for place in range(length):
        meeting, visit = problem.meetings[stops[place]], visits[place]
        if meeting.is_dropoff:
            aboard_s = visit.at_s - visits[visit.mate].at_s
            cost += problem.trips[meeting.trip].riding * aboard_s
    return cost + _trouble(problem, stops, visits, 0, length - 1, 0)


@compiled_inner
def least_price(problem: Problem, car: int, stops: Ints, length: int, visits: Records) -> float:
    """A bound on `price` that no further rider can lower, but for that rider's reward."""
    cost = _drive(problem, car, stops, length, visits)
    if cost == np.inf or not _time_early(problem, stops, length, visits):
        return np.inf
    for place in range(length):
        dropoff, last = problem.meetings[stops[place]], visits[place]
        if dropoff.is_dropoff:
            trip, busy_s = problem.trips[dropoff.trip], last.busy_s - visits[last.mate].busy_s
            wanted_s = trip.preferred_s + problem.meetings[stops[last.mate]].access_s + busy_s
            # Whoever arrives later than they would like has either left late or waited.
            late = min(trip.riding, trip.delay) * (last.at_s - wanted_s)
            early = trip.delay * (wanted_s - dropoff.closes_s)
            cost += trip.riding * busy_s + max(late, early, 0.0)
    return cost


@compiled
def timed(problem: Problem, car: int, stops: Ints) -> tuple[float, Ints]:
    """A tour's price, and when boarding or alighting starts at each stop."""
    visits, times_s = np.zeros(len(stops), VISIT), np.zeros(len(stops), np.int64)
    cost = price(problem, car, stops, len(stops), visits)
    for place in range(len(stops)):
        times_s[place] = visits[place].at_s
    return cost, times_s


@compiled_inner
def _drive(problem: Problem, car: int, stops: Ints, length: int, visits: Records) -> float:
    """Lays the tour out. Returns the costs that times do not change, or infinity if it is full."""
    own, before = problem.cars[car], problem.meetings[stops[0]]
    if length > 2 + 2 * own.most_riders:
        return np.inf
    cost, busy_s, aboard, wheelchairs = -own.alone, 0, 0, 0
    for place in range(length):
        meeting, visit = problem.meetings[stops[place]], visits[place]
        if place:
            seconds = problem.seconds[before.point, meeting.point]
            busy_s += before.boarding_s + seconds
            cost += own.moving * seconds
            cost += own.metre * metres_between(problem, before.point, meeting.point)
        aboard, wheelchairs = aboard + meeting.boards, wheelchairs + meeting.wheelchairs
        if not has_room(problem, car, aboard, wheelchairs):
            return np.inf
        visit.at_s, visit.busy_s, visit.aboard = meeting.opens_s, busy_s, aboard
        visit.closes_s, cost, before = meeting.closes_s, cost + meeting.cost, meeting
        if meeting.is_dropoff:
            mate = place - 1 if meeting.boards else 0
            while problem.meetings[stops[mate]].trip != meeting.trip:
                mate -= 1
            visit.mate, visits[mate].mate = mate, place
            cost -= problem.trips[meeting.trip].reward
    return float(cost)


@compiled_inner
def _time_early(problem: Problem, stops: Ints, length: int, visits: Records) -> bool:
    """Step 1. A ride that is too long has its pick-up put off, and all after it is timed again."""
    place = 0
    while place < length:
        meeting, visit = problem.meetings[stops[place]], visits[place]
        if place:
            before = visits[place - 1]
            visit.at_s = max(visit.at_s, before.at_s + visit.busy_s - before.busy_s)
        if visit.at_s > visit.closes_s:
            return False
        place += 1
        if meeting.is_dropoff:
            mate = visits[visit.mate]
            longest_s = problem.trips[meeting.trip].longest_s
            longest_s += problem.meetings[stops[visit.mate]].boarding_s
            if visit.busy_s - mate.busy_s > longest_s:
                return False
            if visit.at_s - mate.at_s > longest_s:
                mate.at_s, place = visit.at_s - longest_s, visit.mate
    return True


@compiled_inner
def _fit_break(problem: Problem, car: int, stops: Ints, length: int, visits: Records) -> bool:
    """Step 1 again, with the break after each stop in turn, or before the first.

    A break on the way from the start or to the end is the last resort.
    """
    own, is_spoilt = problem.cars[car], False
    over_s = own.break_opens_s + own.break_s
    for turn in range(length + 3):
        after = length - 1 - turn if turn <= length else (turn - length - 1) * (length - 2)
        if turn <= length and after in (0, length - 2):
            continue
        if is_spoilt:
            _drive(problem, car, stops, length, visits)
            is_spoilt = not _time_early(problem, stops, length, visits)
        if after + 1 < length and visits[after + 1].closes_s < over_s:
            continue
        if after >= 0:
            visit = visits[after]
            closes_s = own.break_closes_s - problem.meetings[stops[after]].boarding_s
            if visit.aboard or visit.at_s > closes_s:
                continue
            visit.closes_s = min(visit.closes_s, closes_s)
        if after + 1 < length:
            visits[after + 1].at_s = max(visits[after + 1].at_s, over_s)
        for place in range(after + 1, length if after >= 0 else 0):
            visits[place].busy_s += own.break_s
        if _time_early(problem, stops, length, visits):
            return True
        is_spoilt = True
    return False


@compiled_inner
def _remove_waiting(problem: Problem, car: int, stops: Ints, length: int, visits: Records) -> None:
    """Step 2."""
    for first in range(length - 1):
        if problem.meetings[stops[first]].is_dropoff:
            continue
        last = first + 1
        if first == 0 and not problem.cars[car].idles:
            last = length - 1
        while visits[last].aboard:
            last += 1
        delay_s = _waited_s(visits, first, last)
        for place in range(first, last + 1 if delay_s else 0):
            spare_s = _spare_s(problem, stops, visits, place) if visits[place].mate >= first else 0
            delay_s = min(delay_s, _waited_s(visits, first, place) + spare_s)
        for place in range(last, first - 1 if delay_s else last, -1):
            visits[place].at_s += max(delay_s - _waited_s(visits, first, place), 0)


@compiled_inner
def _move_each_job(problem: Problem, stops: Ints, length: int, visits: Records) -> None:
    """Step 3 for a car that idles. The last job goes first, which makes room for the others."""
    start, end = visits[0], visits[length - 1]
    duty_s = problem.trips[problem.meetings[stops[0]].trip].longest_s
    last = length - 1
    for first in range(length - 2, 0, -1):
        if visits[first - 1].aboard == 0:
            is_last = last == length - 1
            free_s = (
                start.at_s + duty_s - end.at_s if is_last else _waited_s(visits, last, last + 1)
            )
            room_s = min(free_s, _room_s(problem, stops, visits, first, last))
            _move(problem, stops, visits, first, last, room_s)
            last = first - 1
    start.at_s += min(_waited_s(visits, 0, 1), _spare_s(problem, stops, visits, 0))


@compiled_inner
def _move(
    problem: Problem, stops: Ints, visits: Records, first: int, last: int, room_s: int
) -> None:
    """Step 3. Trouble is linear between the shifts that are tried here."""
    least, best_s, tried_s = np.inf, 0, -1
    for place in range(first, last + 1 if room_s else 0):
        meeting = problem.meetings[stops[place]]
        trip, door_s = problem.trips[meeting.trip], _at_door_s(problem, stops, visits, place)
        # Each end of each appointment; and before them, for a pick-up, the preferred time.
        edges = 2 * trip.first_appointment
        for edge in range(edges - 1 + meeting.is_dropoff, 2 * trip.end_appointment):
            time_s = trip.preferred_s if edge < edges else problem.appointments_s[edge]
            shift_s = min(max(time_s - door_s, 0), room_s)
            if shift_s != tried_s:
                trouble = _trouble(problem, stops, visits, first, last, shift_s)
                tried_s = shift_s
                if trouble < least - 1e-12:
                    least, best_s = trouble, shift_s
    for place in range(first, last + 1 if best_s else 0):
        visits[place].at_s += best_s


@compiled_inner
def _trouble(
    problem: Problem, stops: Ints, visits: Records, first: int, last: int, shift_s: int
) -> float:
    """The cost of delay, lateness and missed appointments, were these stops so much later."""
    cost = 0.0
    for place in range(first, last + 1):
        meeting, visit = problem.meetings[stops[place]], visits[place]
        if meeting.is_dropoff and visit.mate >= first:
            trip = problem.trips[meeting.trip]
            leaves_s = _at_door_s(problem, stops, visits, visit.mate) + shift_s
            arrives_s = visit.at_s + meeting.access_s + shift_s
            late_s = max(visit.at_s + shift_s - meeting.due_s, 0)
            cost += trip.delay * abs(leaves_s - trip.preferred_s)
            cost += meeting.lateness * late_s * late_s
            for each in range(trip.first_appointment, trip.end_appointment):
                from_s, until_s = problem.appointments_s[2 * each : 2 * each + 2]
                cost += trip.missed * max(min(until_s, arrives_s) - max(from_s, leaves_s), 0)
    return cost


@compiled_inner
def _at_door_s(problem: Problem, stops: Ints, visits: Records, place: int) -> int:
    """When the person who makes this stop leaves their origin, or reaches their destination."""
    meeting = problem.meetings[stops[place]]
    return int(visits[place].at_s + (meeting.access_s if meeting.is_dropoff else -meeting.access_s))


@compiled_inner
def _waited_s(visits: Records, first: int, last: int) -> int:
    one, other = visits[first], visits[last]
    return int(other.at_s - one.at_s - other.busy_s + one.busy_s)


@compiled_inner
def _spare_s(problem: Problem, stops: Ints, visits: Records, place: int) -> int:
    """By how much a stop could be put off, and not be late."""
    due_s = min(problem.meetings[stops[place]].due_s, visits[place].closes_s)
    return int(max(due_s - visits[place].at_s, 0))


@compiled_inner
def _room_s(problem: Problem, stops: Ints, visits: Records, first: int, last: int) -> int:
    room_s = _spare_s(problem, stops, visits, first)
    for place in range(first + 1, last + 1):
        room_s = min(room_s, _spare_s(problem, stops, visits, place))
    return room_s
