"""Why a request is left out: the first rule that keeps it out of every vehicle."""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

from ..carpool.tours.problem import Problem, Tour
from ..carpool.tours.solving import changes
from ..model.people.cars import LONGEST_DRIVE_S, longest_s
from ..model.people.fleets import Promise, Request, Run, Vehicle
from ..output.words import count, time_of_day
from .layout import Layout
from .service import Aim, Reason, Service

_SHIFTS_MIN = (5, 10, 15, 20, 30, 45, 60, 90, 120)  # that are tried, to suggest another time


def why_left_out(
    service: Service,
    requests: Sequence[Request],
    runs: Sequence[Run],
    promises: Mapping[str, Promise] | None = None,
) -> dict[str, Reason]:
    served = {who for run in runs for who in run.served}
    left = [request for request in requests if request.id not in served]
    reasons = {each.id: reason for each in left if (reason := _own_fault(service, each))}
    if len(reasons) < len(left):
        able = [request for request in requests if request.id not in reasons]
        layout = Layout(service, able, Aim(), promises or {})
        riders = [number for number, request in enumerate(able) if request.id not in served]
        alone = {rider: why for rider in riders if (why := _against_vehicles(layout, rider))}
        others = [rider for rider in riders if rider not in alone]
        found = alone | _against_others(layout, others, layout.tours(runs))
        reasons |= {able[rider].id: reason for rider, reason in found.items() if reason}
    for back in (request for request in left if request.return_of):
        for own, other, way in (
            (back.id, back.return_of, "way out"),
            (back.return_of, back.id, "return"),
        ):
            is_barred = other in reasons and reasons[other].cause not in ("busy", "other_way")
            is_held = own not in reasons or (is_barred and reasons[own].cause == "busy")
            if other in reasons and own not in served and is_held:
                text = f"Its {way} cannot be served, and nobody is taken only one way."
                reasons[own] = Reason("other_way", text)
    unfound = Reason("busy", "No plan was found that serves it as well as the others.")
    return {request.id: reasons.get(request.id, unfound) for request in left}


def _own_fault(service: Service, request: Request) -> Reason | None:
    if fault := service.fault(request):
        return Reason("place", fault)
    direct_s, pickup, dropoff = service.direct(request).seconds, request.pickup, request.dropoff
    limit_s, drive = longest_s(request.max_ride, direct_s), f"The drive takes {_minutes(direct_s)}"
    if (soonest_s := pickup.opens_s + request.boarding_s + direct_s) > dropoff.closes_s:
        return Reason(
            "times",
            f"{drive}, so a pick-up at {time_of_day(pickup.opens_s)} arrives at {_up(soonest_s)} "
            f"at the soonest, and it must by {time_of_day(dropoff.closes_s)}. Widen its times.",
        )
    limit = f"its limit on a ride is {limit_s // 60} min"
    if direct_s > limit_s:
        return Reason("ride", f"{drive}, and {limit}. Raise max_ride.")
    if (ride_s := dropoff.opens_s - pickup.closes_s - request.boarding_s) > limit_s:
        text = f"Its times call for {_minutes(ride_s)} aboard, and {limit}. Change one of them."
        return Reason("ride", text)
    fitted = [each for each in service.vehicles if each.wheelchairs >= request.wheelchairs]
    if not fitted:
        most = max(each.wheelchairs for each in service.vehicles)
        has = f"no vehicle has more than {most}" if most else "no vehicle has one"
        needs = count(request.wheelchairs, "wheelchair place")
        return Reason("wheelchairs", f"It needs {needs}, and {has}.")
    if (seats := request.passengers - request.wheelchairs) > (most := max(v.seats for v in fitted)):
        which = "vehicle that takes its wheelchair" if request.wheelchairs else "vehicle"
        text = f"It needs {count(seats, 'seat')}, and the largest {which} has {most}."
        return Reason("seats", f"{text} Split the booking.")
    return None


def _against_vehicles(layout: Layout, rider: int) -> Reason | None:
    """If no vehicle could serve it even with nothing else to do."""
    problem, request = layout.problem, layout.requests[rider]
    if _fits(problem, [rider]).any():
        return None
    lifted = problem._replace(trips=problem.trips.copy(), cars=problem.cars.copy())
    lifted.cars["break_s"] = 0
    if _fits(lifted, [rider]).any():
        return Reason("break", "Each driver who could take it would miss their break.")
    lifted.trips["longest_s"][lifted.cars["drive"]] = LONGEST_DRIVE_S
    if _fits(lifted, [rider]).any():
        text = "From the depot and back, it takes longer than the max_duty of any vehicle for it."
        return Reason("duty", text)
    seats = request.passengers - request.wheelchairs
    roomy = [
        v
        for v in layout.service.vehicles
        if v.seats >= seats and v.wheelchairs >= request.wheelchairs
    ]
    over_s, text = min(_misses_shift(layout, rider, vehicle) for vehicle in roomy)
    if over_s == inf:
        return Reason("place", "No drive is known between it and a depot. Add the matrix's rows.")
    which = "vehicle" if len(roomy) == len(layout.service.vehicles) else "vehicle with room for it"
    return Reason("shift", f"It fits the shift of no {which}. {text}")


def _misses_shift(layout: Layout, rider: int, vehicle: Vehicle) -> tuple[float, str]:
    """By how many seconds, and how."""
    service, request, trip = layout.service, layout.requests[rider], layout.problem.trips[rider]
    first, last = (layout.problem.meetings[trip[end]] for end in ("first_pickup", "first_dropoff"))
    out_s = service.drive(vehicle.depot, service.kerbs[request.origin].point).seconds
    back_s = service.drive(service.kerbs[request.destination].point, vehicle.end).seconds
    if max(out_s, back_s) > LONGEST_DRIVE_S:
        return inf, ""
    there_s, closes_s = vehicle.shift.opens_s + out_s, int(first["closes_s"])
    if there_s > closes_s:
        return there_s - closes_s, (
            f"{vehicle.id} could be there at {_up(there_s)}, "
            f"and the pick-up must be by {time_of_day(max(closes_s, 0))}."
        )
    aboard_s = max(there_s, int(first["opens_s"])) + request.boarding_s
    arrives_s = max(aboard_s + service.direct(request).seconds, int(last["opens_s"]))
    home_s = arrives_s + request.alighting_s + back_s
    return home_s - vehicle.shift.closes_s, (
        f"{vehicle.id} would be back at {_up(home_s)}, "
        f"and its shift ends at {time_of_day(vehicle.shift.closes_s)}."
    )


def _against_others(
    layout: Layout, riders: Sequence[int], tours: Sequence[Tour]
) -> dict[int, Reason]:
    """For those that fit into no run as it is; with the nearest time at which they would."""
    problem, vehicles = layout.problem, layout.service.vehicles
    riders = [
        r for r, row in zip(riders, _fits(problem, riders, tours), strict=True) if not row.any()
    ]
    hints: dict[int, str] = {}
    for minutes in (sign * each for each in _SHIFTS_MIN for sign in (1, -1)):
        waiting = [rider for rider in riders if rider not in hints]
        moved = problem._replace(meetings=problem.meetings.copy())
        for edge in ("opens_s", "due_s", "closes_s"):
            moved.meetings[edge][np.isin(moved.meetings["trip"], waiting)] += 60 * minutes
        hint = f" It would fit {abs(minutes)} min {'later' if minutes > 0 else 'earlier'}."
        hints |= {
            r: hint
            for r, row in zip(waiting, _fits(moved, waiting, tours), strict=True)
            if row.any()
        }
    roomy = problem._replace(cars=problem.cars.copy())
    roomy.cars["seats"] = roomy.cars["wheelchairs"] = problem.trips["passengers"].sum()
    reasons = {}
    for rider, alone, with_room in zip(
        riders, _fits(problem, riders), _fits(roomy, riders, tours), strict=True
    ):
        state = (
            "full or busy with other bookings"
            if (alone & with_room).any()
            else "busy with other bookings"
        )
        who = f"All {alone.sum()} vehicles that could take it are"
        if alone.sum() == 1:
            who = f"Only {vehicles[alone.argmax()].id} could take it, and that is"
            state = "full" if (alone & with_room).any() else state
        elif alone.sum() == 2:
            who = "Both vehicles that could take it are"
        reasons[rider] = Reason("busy", f"{who} {state} then.{hints.get(rider, '')}")
    return reasons


def _fits(problem: Problem, riders: Sequence[int], tours: Sequence[Tour] = ()) -> NDArray[np.bool_]:
    """By rider and car."""
    if not riders:
        return np.zeros((0, len(problem.cars)), bool)
    return changes(problem, np.array(riders), np.arange(len(problem.cars)), tours) < inf


def _minutes(seconds: int) -> str:
    return f"{-(-seconds // 60)} min"


def _up(time_s: int) -> str:
    """To the next minute, so that what is late looks it."""
    return time_of_day(-(-time_s // 60) * 60)
