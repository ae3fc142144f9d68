"""Whose turn it is, by Fagin and Williams' rule: whoever is furthest behind their share drives."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from ...model.people.commuters import Credits
from ..detour.packing import connected
from ..programs import Program

Takers = Sequence[str]  # of one car on one day
_MOST_NODES = 200
_LEEWAY = Fraction(3, 2)  # turns, by which one absence in a full car changes no other day


def add_turn(credits: Credits, takers: Takers, driver: str) -> None:
    for who in takers:
        credits[who] = credits.get(who, 0) + (who == driver) - Fraction(1, len(takers))


def fair_drivers(cars: Sequence[Takers], credits: Credits, recent: Sequence[str] = ()) -> list[str]:
    """Of equals, it is the one who drove longest ago. `recent` are the drivers before these."""
    credits, drivers = dict(credits), []
    last = {who: place - len(recent) for place, who in enumerate(recent)}
    for place, takers in enumerate(cars):
        driver = min(takers, key=lambda who: (credits.get(who, 0), last.get(who, -np.inf)))
        add_turn(credits, takers, driver)
        drivers.append(driver)
        last[driver] = place
    return drivers


def kept_drivers(
    cars: Sequence[Takers],
    credits: Credits,
    recent: Sequence[str],
    wanted: Sequence[Sequence[str]],
    allowed: Mapping[str, Fraction],
    deadline: float,
) -> list[str]:
    """Drivers who are `wanted` for as many cars as can be, with turns that stay fair.

    Nobody passes the rule's bound. Nor do they get further from fair than the most of a leeway,
    what the rule would give them, and what they are `allowed`.
    """
    drivers = fair_drivers(cars, credits, recent)
    parts, places = connected(cars), defaultdict(list)
    for place, takers in enumerate(cars):
        places[parts[takers[0]]].append(place)
    for part, own in places.items():
        takers_of, fair = [cars[n] for n in own], [drivers[n] for n in own]
        people, furthest = parts.subset(part), peaks(takers_of, credits, fair)
        start = max(abs(credits.get(who, Fraction())) for who in people)
        bound = Fraction(max(len(people) - 1, 2), 2) + start
        limits = {
            w: min(max(furthest[w], allowed.get(w, 0), _LEEWAY), bound) for w in sorted(people)
        }
        hoped = [next((w for w in wanted[n] if w in cars[n]), drivers[n]) for n in own]
        if any(peak > limits[w] for w, peak in peaks(takers_of, credits, hoped).items()):
            choices = [wanted[n] for n in own]
            hoped = _fewest_changes(takers_of, credits, choices, limits, fair, deadline)
        for place, driver in zip(own, hoped, strict=True):
            drivers[place] = driver
    return drivers


def peaks(cars: Sequence[Takers], credits: Credits, drivers: Sequence[str]) -> Credits:
    """The furthest that each gets ahead or behind."""
    credits, furthest = dict(credits), dict[str, Fraction]()
    for takers, driver in zip(cars, drivers, strict=True):
        add_turn(credits, takers, driver)
        furthest |= {who: max(abs(credits[who]), furthest.get(who, Fraction())) for who in takers}
    return furthest


def _fewest_changes(
    cars: Sequence[Takers],
    credits: Credits,
    wanted: Sequence[Sequence[str]],
    limits: Mapping[str, Fraction | int],
    fair: Sequence[str],
    deadline: float,
) -> list[str]:
    """Of two ways with as few changes, the one that changes later days gives more notice."""
    program, choices = Program(), []
    turns: dict[str, list[int]] = defaultdict(list)
    due = {who: -credits.get(who, Fraction()) for who in limits}
    for place, takers in enumerate(cars):
        gain = 1 + (1 - place / len(cars)) / len(cars)
        choices.append(own := program.variables(len(takers), _each(takers, wanted[place], gain)))
        program.add(program.rows(1, 1, 1), own)
        for who, choice in zip(takers, own.tolist(), strict=True):
            turns[who].append(choice)
            due[who] += Fraction(1, len(takers))
            least, most = -((limits[who] - due[who]) // 1), (due[who] + limits[who]) // 1
            program.add(program.rows(1, least, most), turns[who])
    start = [own[t.index(who)] for own, t, who in zip(choices, cars, fair, strict=True)]
    if (values := program.solve(deadline, start, mip_max_nodes=_MOST_NODES).values) is None:
        return list(fair)
    return [takers[int(values[own].argmax())] for own, takers in zip(choices, cars, strict=True)]


def _each(takers: Takers, wanted: Sequence[str], gain: float) -> list[float]:
    return [gain * (who in wanted) for who in takers]
