"""Test timetables are small, so the searches for large ones run only when they are asked for."""

import random

import pytest

from rideshare_cli.model.timetable.network import Network
from rideshare_cli.routing.transit import searches

from .timetables import service_day


def as_if_large(monkeypatch):
    monkeypatch.setattr(searches, "_SMALL_BYTES", 0)


@pytest.fixture(params=["small", "large"])
def either_size(request, monkeypatch):
    if request.param == "large":
        as_if_large(monkeypatch)


def town(seed, change_s):
    """Buses that wander over a grid of 25 stops, each a short walk from its neighbours."""
    chance, side = random.Random(seed), 5
    stops = [f"{row}{column}" for row in "ABCDE" for column in range(side)]
    pairs = [(n, n + 1) for n in range(len(stops)) if (n + 1) % side]
    pairs += [(n, n + side) for n in range(len(stops) - side)]
    vehicles = {}
    for line in range(14):
        way = [chance.randrange(len(stops))]
        for _ in range(8):
            onward = [a + b - way[-1] for a, b in pairs if way[-1] in (a, b)]
            way += chance.sample(new := [n for n in onward if n not in way], min(len(new), 1))
        for run in range(5):
            time_s, calls = 8 * 3600 + 1200 * run + 60 * chance.randrange(25), []
            for stop in way:
                calls.append((time_s, time_s, stops[stop], 3))
                time_s += 60 * chance.choice([0, 1, 2, 3, 4])
            vehicles[f"L{line}-{run}"] = calls
    walks = [(stops[a], stops[b], chance.randint(100, 400)) for a, b in pairs]
    return Network(service_day(stops, vehicles, walks=walks), min_change_s=change_s)
