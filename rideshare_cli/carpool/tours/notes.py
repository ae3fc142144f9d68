"""What the search remembers: the cars as they were before this step, and the best plan so far."""

from typing import NamedTuple

import numpy as np

from ...model.compiled import compiled_inner
from ...model.timetable.timetable import Ints
from .insertion import Plan, refresh
from .problem import NOBODY, Problem, Records, fields

_TALLY = fields("touched out changed", "total least")
#: A car as it was before this step, and in the best plan; and whether it differs from those.
_PAST = fields("is_touched length is_changed best_length", "cost")


class Notes(NamedTuple):
    tally: Records  # one: the lengths of the three lists, and the cost now and at best
    touched: Ints  # the cars changed in this step
    out: Ints  # the riders who lost their car in it
    changed: Ints  # the cars changed since the best plan
    past: Records
    saved: Ints  # their tours
    best: Ints
    seen: Ints  # a hash table of tours that were accepted, each as its car, length and stops
    keys: Ints  # for hashing each trip
    absences: Ints  # by trip, the steps for which it has had no car while the search pressed


def new_notes(problem: Problem, plan: Plan, kept: int) -> Notes:
    cars, trips = len(problem.cars), len(problem.trips)
    notes = Notes(
        tally=np.zeros(1, _TALLY),
        touched=np.zeros(cars, np.int64),
        out=np.zeros(trips, np.int64),
        changed=np.zeros(cars, np.int64),
        past=np.zeros(cars, _PAST),
        saved=plan.stops.copy(),
        best=plan.stops.copy(),
        seen=np.zeros((kept, 2 + plan.stops.shape[1]), np.int64),
        keys=np.random.default_rng(0).integers(2**40, size=trips),
        absences=np.zeros(trips, np.int64),
    )
    notes.past["best_length"] = plan.states["length"]
    return notes


@compiled_inner
def touch(plan: Plan, notes: Notes, car: int) -> None:
    past, state, tally = notes.past[car], plan.states[car], notes.tally[0]
    if not past.is_touched:
        past.is_touched, past.length, past.cost = True, state.length, state.cost
        copy_stops(plan.stops[car], notes.saved[car], state.length)
        notes.touched[tally.touched] = car
        tally.touched += 1


@compiled_inner
def step_change(plan: Plan, notes: Notes) -> float:
    change = 0.0
    for car in notes.touched[: notes.tally[0].touched]:
        change += plan.states[car].cost - notes.past[car].cost
    return change


@compiled_inner
def end_step(problem: Problem, plan: Plan, notes: Notes, is_kept: bool) -> None:
    tally, change = notes.tally[0], step_change(plan, notes)
    touched = notes.touched[: tally.touched]
    for car in touched:
        notes.past[car].is_touched = False
    tally.touched = tally.out = 0
    if is_kept:
        tally.total += change
        _remember(problem, plan, notes, touched)
        return
    for car in touched:
        _unseat(problem, plan, car)
    for car in touched:
        plan.states[car].length = notes.past[car].length
        copy_stops(notes.saved[car], plan.stops[car], plan.states[car].length)
        refresh(problem, plan, car)


@compiled_inner
def go_back_to_best(problem: Problem, plan: Plan, notes: Notes) -> None:
    for car in range(len(problem.cars)):
        _unseat(problem, plan, car)
        copy_stops(notes.best[car], plan.stops[car], notes.past[car].best_length)
        plan.states[car].length = notes.past[car].best_length
    for car in range(len(problem.cars)):
        refresh(problem, plan, car)
    notes.tally[0].total = notes.tally[0].least


@compiled_inner
def _remember(problem: Problem, plan: Plan, notes: Notes, cars: Ints) -> None:
    tally = notes.tally[0]
    for car in cars:
        length, key = plan.states[car].length, 0
        if not notes.past[car].is_changed:
            notes.past[car].is_changed, notes.changed[tally.changed] = True, car
            tally.changed += 1
        if len(notes.seen) and length > 2:
            for stop in plan.stops[car, :length]:
                key += notes.keys[problem.meetings[stop].trip] + problem.meetings[stop].lot
            row = notes.seen[key % len(notes.seen)]
            row[0], row[1] = car, length
            copy_stops(plan.stops[car], row[2:], length)
    if tally.total < tally.least - 1e-9:
        for car in notes.changed[: tally.changed]:
            past = notes.past[car]
            past.is_changed, past.best_length = False, plan.states[car].length
            copy_stops(plan.stops[car], notes.best[car], past.best_length)
        tally.least, tally.changed = tally.total, 0


@compiled_inner
def _unseat(problem: Problem, plan: Plan, car: int) -> None:
    for stop in plan.stops[car, : plan.states[car].length]:
        plan.seats[problem.meetings[stop].trip].car = NOBODY


@compiled_inner
def copy_stops(source: Ints, target: Ints, length: int) -> None:
    for place in range(length):
        target[place] = source[place]
